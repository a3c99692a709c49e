"""Traces as cubic B-splines, and the other small formulas that the kernels share."""

from typing import NamedTuple, TypeAlias

import numpy as np
from scipy.ndimage import spline_filter1d

from velpick.core.compiled import kernel
from velpick.core.traces import Floats

FAST_MATH = {"contract", "arcp", "nsz", "nnan"}
"""Infinities stand for limits that are off, so they must keep their meaning."""

RUN = 64
"""Points go through the kernels in runs: vector loops find their weights, then each is used."""

TAP_TABLE = 5 * RUN
"""The length of a run's table: the first cell of each point, then each of its four weights."""

MARGIN = 20
"""Coefficients added at each end of a trace: room for the taps of the widest vector."""

UNIT = 2.0**-10
"""Stands in for q in the last field, so that its rounding does not swamp a faint qx²/t."""

STACK, OFFSET_STACK, ENERGY, LEVER_ENERGY, LEVER_STACK, LEVER = range(6)

_NEGLIGIBLE = 1e-15

Singles: TypeAlias = tuple[np.float32, ...]

_inlined = kernel(fastmath=FAST_MATH, forceinline=True)


class Traces(NamedTuple):
    """Traces in order of offset.

    Attributes:
        coefficients: float32, trace by time, with a mirrored margin at each end.
        starts_s, ends_s: between which times each is live; a dead one ends before it starts.
        per_offset, last_s: in the fields, x and t are fractions of the farthest offset and of
            the record's end, so that no unit changes their size.
    """

    coefficients: Floats
    offsets: Floats
    starts_s: Floats
    ends_s: Floats
    first_s: float
    step_s: float
    per_offset: float
    last_s: float


def to_coefficients(samples: Floats) -> Floats:
    """The splines through samples whose largest is about 1."""
    inner = spline_filter1d(samples, 3, output=np.float32, mode="reflect")
    # The squares of the filter's tails would be denormal, which many processors handle slowly.
    inner[np.abs(inner) < _NEGLIGIBLE] = 0
    return np.pad(inner, ((0, 0), (MARGIN, MARGIN)), "symmetric")


def to_coefficients_adjoint(coefficients: Floats) -> Floats:
    inner = coefficients[:, MARGIN:-MARGIN].copy()
    sources = np.pad(np.arange(inner.shape[1]), MARGIN, "symmetric")
    for column in range(-MARGIN, MARGIN):
        inner[:, sources[column]] += coefficients[:, column]
    return np.asarray(spline_filter1d(inner, 3, output=np.float32, mode="reflect"))


@_inlined
def put_taps(table: Floats, start: int, position: float) -> None:
    """Enter the four cells around a position of at least 1, and their B-spline weights."""
    cell = np.floor(position)
    f = np.float32(position - cell)
    g = np.float32(1) - f
    sixth, half, top = np.float32(1 / 6), np.float32(0.5), np.float32(2 / 3)
    table[start] = cell - 1
    table[start + RUN] = sixth * g * g * g
    table[start + 2 * RUN] = top - f * f + half * f * f * f
    table[start + 3 * RUN] = top - g * g + half * g * g * g
    table[start + 4 * RUN] = sixth * f * f * f


@_inlined
def get_taps(table: Floats, start: int) -> tuple[int, Singles]:
    return int(table[start]), (
        table[start + RUN],
        table[start + 2 * RUN],
        table[start + 3 * RUN],
        table[start + 4 * RUN],
    )


@_inlined
def sample(coefficients: Floats, trace: int, table: Floats, start: int) -> np.float32:
    first, w = get_taps(table, start)
    j, i = np.uintp(trace), np.uintp(first)
    return (w[0] * coefficients[j, i] + w[1] * coefficients[j, i + np.uintp(1)]) + (
        w[2] * coefficients[j, i + np.uintp(2)] + w[3] * coefficients[j, i + np.uintp(3)]
    )


@_inlined
def sample_adjoint(coefficients: Floats, trace: int, table: Floats, start: int, q: float) -> None:
    first, weights = get_taps(table, start)
    for tap in range(4):
        coefficients[trace, first + tap] += weights[tap] * q


@_inlined
def fields(q: np.float32, x: np.float32, lever: np.float32) -> Singles:
    """What is summed along a hyperbola. The lever, x²/t, gives weighted semblance its weights.

    Two neighbours share their rounding errors in the convolution, so they are of like size.
    """
    # Interpolate, then square: q² has twice the bandwidth of q.
    energy = q * q
    return q, x * q, energy, lever * energy, lever * q, lever * np.float32(UNIT)


@_inlined
def ramp(position: float) -> np.float32:
    """3z² − 2z³, from 0 below z = 0 to 1 above z = 1."""
    z = min(max(np.float32(position), np.float32(0)), np.float32(1))
    return z * z * (np.float32(3) - np.float32(2) * z)


@_inlined
def end_taper(time_s: float, start_s: float, end_s: float, per_ramp: float) -> np.float32:
    """The weight with which the blocks take a trace that they use between two times."""
    return ramp((time_s - start_s) * per_ramp) * ramp((end_s - time_s) * per_ramp)
