"""A gather's live traces, in the order and the units that the kernels work in."""

from typing import NamedTuple

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.errors import VelpickError
from velpick.core.traces import Floats, Gather, Integers, location_label

MARGIN = 18
"""Samples added at each end of a trace, for the interpolators to reach into."""

# The largest sample becomes _PEAK and those under _FAINTEST become zero, so that every sum of
# squares is a normal float32: none overflows, and none is a slow subnormal number.
_PEAK = 2.0**40
_FAINTEST = 2.0**-50
# In samples. A curve that meets the first or last live sample exactly must survive rounding.
_SLACK = 1e-3


class Spread(NamedTuple):
    """Live traces by rising absolute offset. Times count samples from time zero.

    Attributes:
        samples: scaled, with ``MARGIN`` more at each end.
        offsets: absolute, over ``farthest``.
        starts, ends: the times of each trace's first and last non-zero sample.
        origin: the time of the record's first sample.
        farthest: the largest absolute offset, in the gather's length unit.
    """

    samples: Floats
    offsets: Floats
    starts: Floats
    ends: Floats
    origin: float
    farthest: float


def live_spread(gather: Gather) -> Spread:
    samples = np.require(gather.samples, np.float32, "CW")
    offsets = np.abs(gather.offsets, dtype=float)
    if samples.shape != (len(offsets), gather.time.count):
        raise VelpickError(
            f"The gather at {location_label(gather.location)} has samples of shape "
            f"{samples.shape}: give one row of {gather.time.count} for each of its "
            f"{len(offsets)} offsets."
        )
    extents = np.empty((2, len(samples)), np.int64)
    peak = np.int32(_measure(samples.view(np.int32), extents)).view(np.float32)
    farthest = float(offsets.max(initial=0.0))
    if not np.isfinite(float(peak) + farthest):
        raise VelpickError(
            f"The gather at {location_label(gather.location)} holds NaN or infinity: "
            "give finite offsets, and set such samples to zero."
        )
    rows = offsets.argsort(kind="stable")
    rows = rows[extents[0, rows] <= extents[1, rows]]
    scaled = np.empty((len(rows), gather.time.count + 2 * MARGIN), np.float32)
    _scale(samples, rows, _PEAK / (float(peak) or 1.0), scaled)
    origin = gather.time.first / gather.time.step
    starts, ends = extents[0, rows] + (origin - _SLACK), extents[1, rows] + (origin + _SLACK)
    return Spread(scaled, offsets[rows] / (farthest or 1.0), starts, ends, origin, farthest)


@kernel()
def _measure(bits: Integers, extents: Integers) -> int:
    """Find each trace's first and last non-zero sample, and return the bits of the peak.

    Without its sign, a float's bits sort as its size does, with NaN last; and a maximum of
    integers vectorises, which one of floats does not.
    """
    peak, size = np.int32(0), np.int32(0x7FFFFFFF)
    for row in range(len(bits)):
        first, last = 0, bits.shape[1] - 1
        for column in range(bits.shape[1]):
            peak = max(peak, np.int32(bits[row, column] & size))
        while first <= last and not bits[row, first] & size:
            first += 1
        while first <= last and not bits[row, last] & size:
            last -= 1
        extents[0, row], extents[1, row] = first, last
    return int(peak)


@kernel()
def _scale(samples: Floats, rows: Integers, factor: float, scaled: Floats) -> None:
    count = samples.shape[1]
    for trace in range(len(rows)):
        source, target = samples[rows[trace]], scaled[trace]
        for column in range(count):
            value = source[column] * factor
            target[MARGIN + column] = value if abs(value) > _FAINTEST else 0.0
        for column in range(MARGIN):
            target[column] = target[MARGIN]
            target[MARGIN + count + column] = target[MARGIN + count - 1]
