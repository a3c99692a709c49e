"""Band-limited interpolation between the samples of a trace.

Eight-point operators, fitted by least squares up to 60 % of the Nyquist frequency; in that band
the error is under 1 %. Between two zero samples the result is zero, so a mute stays a mute.
"""

from functools import cache

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.traces import Floats, Integers

TAPS = 8
FRACTIONS = 512
_BAND = 0.62


@cache
def operators() -> Floats:
    """Row f weighs samples i − 3 to i + 4 to give the value at i + f / FRACTIONS; flattened."""
    lags = np.arange(TAPS) - 3
    targets = np.sinc(_BAND * (lags[:, None] - np.arange(FRACTIONS) / FRACTIONS))
    rows = np.linalg.solve(np.sinc(_BAND * (lags[:, None] - lags)), targets).T
    rows[0] = lags == 0
    return np.ascontiguousarray(rows / rows.sum(axis=1, keepdims=True), np.float32).ravel()


def resample(samples: Floats, positions: Floats) -> Floats:
    """The value of each trace at its row of fractional sample numbers; zero outside the trace."""
    inside = (positions >= 0) & (positions <= samples.shape[1] - 1)
    ticks = np.rint(np.where(inside, positions, 0) * FRACTIONS).astype(np.uint32)
    weights = inside.astype(np.float32)
    result = np.zeros(positions.shape, np.float32)
    padded = np.zeros(samples.shape[1] + TAPS, np.float32)
    for trace, *rows in zip(samples, ticks, weights, result, strict=True):
        padded[3 : 3 + len(trace)] = trace
        add_interpolated(padded, operators(), *rows)
    return result


@kernel(fastmath={"reassoc", "contract"})
def add_interpolated(
    padded: Floats, table: Floats, ticks: Integers, weights: Floats, out: Floats
) -> None:
    """Add the weighted value at each of ``ticks`` to ``out``; zero the weights in a mute.

    ``padded`` is the trace after three zeros, and a tick is 1 / FRACTIONS of a sample. Unsigned
    indices spare the test for wrapping around.
    """
    for i in range(out.size):
        if weights[i] == 0:
            continue
        first = np.uint64(ticks[i] // FRACTIONS)
        row = np.uint64(ticks[i] % FRACTIONS * TAPS)
        if padded[first + np.uint64(3)] == 0 and padded[first + np.uint64(4)] == 0:
            weights[i] = 0
            continue
        value = np.float32(0)
        for tap in range(TAPS):
            value += padded[first + np.uint64(tap)] * table[row + np.uint64(tap)]
        out[i] += weights[i] * value
