"""The loop for anelliptic moveout: each lane is one velocity, and fetches its own samples."""

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.lanes import (
    WIDTH,
    at_least,
    at_most,
    gather,
    largest,
    load,
    splat,
    sqrt,
    where,
    whole,
)
from velpick.core.semblance.spread import MARGIN
from velpick.core.semblance.sums import no_amplitudes, store_terms, with_offset, with_sample
from velpick.core.traces import Floats


@kernel()
def sum_curves(
    samples: Floats,
    offsets: Floats,
    starts: Floats,
    ends: Floats,
    moveouts: Floats,
    terms: Floats,
    block: tuple[int, int, int, int],
    origin: float,
    first_tau: float,
    limit: float,
    min_fold: int,
    eta: float,
) -> None:
    """Fill a block of ``terms`` along t² = τ² + m (τ² + m) / (τ² + (1 + 2η) m), with m = x²/v².

    ``first_tau`` is τ of row 0. For the rest, see ``sum_hyperbolas``.
    """
    _, rows, columns = terms.shape
    last = samples.shape[1] - 2 * MARGIN - 1
    for row in range(block[0], block[1]):
        tau = first_tau + row
        latest = origin + last + 1
        if tau < -1e-6:
            latest = -1.0
        elif limit < np.inf:
            latest = min(latest, limit * abs(tau))
        for column in range(block[2], block[3], WIDTH):
            amplitudes, nearest = no_amplitudes(), splat(0)
            geometry = (nearest, nearest, nearest)
            for trace in range(len(offsets)):
                x = offsets[trace]
                m = load(moveouts, column) * (x * x)
                m = m * ((m + tau * tau) / at_least(m * (1 + 2 * eta) + tau * tau, 1e-30))
                t = sqrt(m + tau * tau)
                if largest(latest - t) < 0:
                    break
                live = (t > starts[trace]) & (t <= min(ends[trace], latest))
                place = at_most(at_least(t - origin, 0), last)
                index, start = whole(place), trace * samples.shape[1] + MARGIN
                before, after = gather(samples, start, index), gather(samples, start + 1, index)
                q = where(live, before + (place - index) * (after - before), 0)
                nearest = where(geometry[0] < 1, x, nearest)
                w = where(live, (x * x) / at_least(t, 1e-6), 0)
                amplitudes = with_sample(amplitudes, q, x - nearest, w)
                geometry = with_offset(geometry, live, x - nearest)
            at, stride = row * columns + column, rows * columns
            store_terms(terms, at, stride, amplitudes, geometry, nearest, splat(tau), min_fold)
