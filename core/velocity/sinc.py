"""Band-limited interpolation between the samples of a trace.

Eight-point operators, fitted by least squares up to 60 % of the Nyquist frequency; in that band
the error is under 1 %. Between two zero samples the result is zero, so a mute stays a mute.
"""

from functools import cache

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.lanes import (
    PICK_IS_FAST,
    WIDTH,
    Lanes,
    all_of,
    at_least,
    gather,
    inlined,
    item,
    load,
    padded,
    pick,
    splat,
    store,
    where,
    whole,
)
from velpick.core.traces import Floats

LEAD = 3
"""The zeros before a trace that is to be interpolated; ``TRAIL`` of them follow it."""
TRAIL = WIDTH + 4

_TAPS = 8
_BAND = 0.62


@cache
def operators() -> Floats:
    """What the operator adds to linear interpolation, as a polynomial for each pair of taps.

    At a fraction f past sample i, with u = f − ½, sample i − 3 + k has the further weight
    f(1 − f)(c₀ + c₁u + c₂u² + c₃u³), where c is row k. Its mirror image has the same at −u.
    """
    lags, f = np.arange(_TAPS) - LEAD, np.linspace(0, 1, 33)[1:-1]
    targets = np.sinc(_BAND * (lags[:, None] - f))
    weights = np.linalg.solve(np.sinc(_BAND * (lags[:, None] - lags)), targets)
    weights /= weights.sum(axis=0)
    weights[LEAD : LEAD + 2] -= 1 - f, f
    powers = np.vander(f - 0.5, 4, increasing=True) * (f * (1 - f))[:, None]
    return np.ascontiguousarray(np.linalg.lstsq(powers, weights[:4].T)[0].T, np.float32)


def resample(samples: Floats, positions: Floats) -> Floats:
    """The value of each trace at its row of fractional sample numbers; zero outside the trace."""
    count, last = positions.shape[1], samples.shape[1] - 1
    spare = (0, 0), (0, padded(count) - count)
    weights = np.pad((positions >= 0) & (positions <= last), spare).astype(np.float32, order="C")
    held = np.pad(np.nan_to_num(positions).clip(0, last), spare, "edge")
    traces = np.pad(samples, ((0, 0), (LEAD, TRAIL))).astype(np.float32, order="C")
    result = np.zeros_like(weights)
    for trace, *rows in zip(
        traces, held.astype(np.float32, order="C"), weights, result, strict=True
    ):
        add_interpolated(trace, operators(), *rows)
    return np.ascontiguousarray(result[:, :count])


@kernel()
def add_interpolated(
    trace: Floats, table: Floats, positions: Floats, weights: Floats, out: Floats
) -> None:
    """Add the weighted value at each of ``positions`` to ``out``; zero the weights in a mute.

    ``trace`` has its zeros at both ends, and every position lies within it. The other arrays hold
    a whole number of vectors.
    """
    for i in range(0, out.size, WIDTH):
        weight = load(weights, i)
        if all_of(weight <= 0):
            continue
        position = load(positions, i)
        first, below = int(item(positions, i)), whole(position)
        steps, f = below - first, position - below
        close = PICK_IS_FAST and all_of((steps > -1) & (steps < WIDTH))
        u = f - 0.5
        bend = left = right = splat(0)
        for k in range(_TAPS // 2):
            left = _taken(trace, first + k, steps, close)
            right = _taken(trace, first + _TAPS - 1 - k, steps, close)
            even = item(table, 4 * k) + item(table, 4 * k + 2) * (u * u)
            odd = (item(table, 4 * k + 1) + item(table, 4 * k + 3) * (u * u)) * u
            bend += (even + odd) * left + (even - odd) * right
        size = at_least(at_least(left, 0 - left), at_least(right, 0 - right))
        weight = where(size > 0, weight, 0)
        store(weights, i, weight)
        store(out, i, load(out, i) + weight * ((1 - f) * (left + f * bend) + f * right))


@inlined
def _taken(trace: Floats, first: int, steps: Lanes, close: bool) -> Lanes:
    """Samples that lie within one vector's reach are loaded together."""
    return pick(load(trace, first), steps) if close else gather(trace, first, steps)
