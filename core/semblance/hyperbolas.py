"""The exact loop: every sample of every hyperbola, by linear interpolation.

Since t rises no faster than τ, the samples for ``WIDTH`` neighbouring τ lie among ``WIDTH``
neighbours of the trace. One load and one permutation fetch them all.
"""

from typing import Any

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.lanes import (
    WIDTH,
    Lanes,
    at_least,
    at_most,
    inlined,
    inverse_sqrt,
    item,
    load,
    pick,
    ramp,
    sqrt,
    store,
    whole,
)
from velpick.core.semblance.spread import MARGIN
from velpick.core.semblance.squares import SQUARE, new_tables, sum_square
from velpick.core.semblance.sums import TERMS
from velpick.core.traces import Floats

# Keeps 1/t finite at τ = 0 and x = 0.
_LEAST_TT = 1e-12
# More than the rounding of t, so that the last lane never points past the neighbours loaded.
_NUDGE = 1 + 1e-6


@kernel()
def sum_hyperbolas(
    samples: Floats,
    offsets: Floats,
    starts: Floats,
    ends: Floats,
    moveouts: Floats,
    terms: Floats,
    block: tuple[int, int, int, int],
    origin: float,
    limit: float,
    min_fold: int,
) -> None:
    """Fill a block of ``terms`` along t² = τ² + m, with m = x²/v². No τ in it is below zero.

    Args:
        samples, offsets, starts, ends, origin: of a ``Spread``.
        moveouts: m at the farthest offset, for each column.
        block: the first row, the row past the last, and the same of the columns.
        limit: the largest t/τ that is live; infinite for no stretch mute.
    """
    _, rows, columns = terms.shape
    count, pitch, per_stretch = len(offsets), samples.shape[1], 1 / (limit * limit - 1)
    tables, squares = new_tables(offsets), np.empty(TERMS * SQUARE, np.float32)
    m, bases = np.empty(count * WIDTH, np.float32), np.empty(count * WIDTH, np.float32)
    indices = np.empty(count * WIDTH, np.int32)
    for column in range(block[2], block[3], WIDTH):
        for k in range(count):
            moveout, at = load(moveouts, column) * item(tables.xx, k), k * WIDTH
            start, end = max(starts[k], 0.0), ends[k]
            store(m, at, moveout)
            store(tables.lows, at, at_least(start * start - moveout, moveout * per_stretch))
            store(tables.highs, at, end * abs(end) - moveout)

        for row in range(block[0], block[1], WIDTH):
            tau = origin + row
            taus = at_least(ramp() + tau, 0)
            tt = taus * taus + _LEAST_TT
            first, last = np.float32(tau * tau), np.float32((tau + WIDTH) * (tau + WIDTH))
            for at in range(0, count * WIDTH, WIDTH):
                place = sqrt(load(m, at) + first) * _NUDGE - origin
                index = whole(at_most(at_least(place, 0), pitch - 2 * MARGIN - 1))
                store(indices, at, index)
                store(bases, at, index + origin)
            source = samples, pitch, indices, bases, m, tt
            sum_square(_look_up, source, tables, (tt, first, last), taus, min_fold, squares, 0)
            for term in range(TERMS):
                for lane in range(min(WIDTH, block[1] - row)):
                    at = (term * rows + row + lane) * columns + column
                    store(terms, at, load(squares, term * SQUARE + lane * WIDTH))


@inlined
def _look_up(source: Any, k: int, lane: int) -> tuple[Lanes, Lanes]:
    samples, pitch, indices, bases, m, tt = source
    entry = k * WIDTH + lane
    squared = tt + item(m, entry)
    inverse_t = inverse_sqrt(squared)
    place = squared * inverse_t - item(bases, entry)
    at = k * pitch + MARGIN + item(indices, entry)
    before = load(samples, at)
    rise = load(samples, at + 1) - before
    return pick(before, place) + (place - whole(place)) * pick(rise, place), inverse_t
