"""A gather's live traces, in the order and the units that the kernels work in."""

from typing import NamedTuple

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.errors import VelpickError
from velpick.core.traces import Floats, Gather, Integers, Location, location_label

MARGIN = 18
"""Samples added at each end of a trace, for the interpolators to reach into."""

# The largest sample becomes _PEAK and those under _FAINTEST become zero, so that every sum of
# squares is a normal float32: none overflows, and none is a slow subnormal number.
_PEAK = 2.0**40
_FAINTEST = 2.0**-50
WIDEST_RANGE = 1e22
"""Traces weaker than the strongest sample by more than this factor lose their smaller values."""
# In samples. A curve that meets the first or last live sample exactly must survive rounding.
_SLACK = 1e-3
# In samples. Up to here, float32 holds a time to better than a tenth of a sample.
_LATEST = 250_000


class Spread(NamedTuple):
    """Live traces by rising absolute offset. Times count samples from time zero.

    Attributes:
        samples: scaled, with ``MARGIN`` more at each end.
        offsets: absolute, over ``farthest``.
        starts, ends: the times of each trace's first and last non-zero sample.
        origin: the time of the record's first sample.
        farthest: the largest absolute offset, in the gather's length unit.
        swamped: whether most traces are past ``WIDEST_RANGE``.
    """

    samples: Floats
    offsets: Floats
    starts: Floats
    ends: Floats
    origin: float
    farthest: float
    swamped: bool


def live_spread(gather: Gather) -> Spread:
    samples = np.require(gather.samples, np.float32, ["C", "W"])
    offsets = np.abs(gather.offsets, dtype=float)
    if samples.shape != (len(offsets), gather.time.count):
        raise VelpickError(
            f"The gather at {location_label(gather.location)} has samples of shape "
            f"{samples.shape}: give one row of {gather.time.count} for each of its "
            f"{len(offsets)} offsets."
        )
    _check_time(gather)
    extents, peaks = np.empty((2, len(samples)), np.int64), np.empty(len(samples), np.float32)
    _measure(samples.view(np.int32), extents, peaks.view(np.int32))
    peak, farthest = float(peaks.max(initial=0.0)), float(offsets.max(initial=0.0))
    if not np.isfinite(peak + farthest):
        raise VelpickError(
            f"The gather at {location_label(gather.location)} holds NaN or infinity: "
            "give finite offsets, and set such samples to zero."
        )
    rows = offsets.argsort(kind="stable")
    rows = rows[extents[0, rows] <= extents[1, rows]]
    scaled = np.empty((len(rows), gather.time.count + 2 * MARGIN), np.float32)
    _scale(samples, rows, _PEAK / (peak or 1.0), scaled)
    origin = gather.time.first / gather.time.step
    starts, ends = extents[0, rows] + (origin - _SLACK), extents[1, rows] + (origin + _SLACK)
    swamped = bool(2 * np.count_nonzero(peaks[rows] < peak / WIDEST_RANGE) > len(rows))
    offsets = offsets[rows] / (farthest or 1.0)
    return Spread(scaled, offsets, starts, ends, origin, farthest, swamped)


def _check_time(gather: Gather) -> None:
    time, place = gather.time, location_label(gather.location)
    if not (time.step > 0 and np.isfinite(time.last)):
        raise VelpickError(
            f"The gather at {place} starts at {time.first:g} s and steps by {time.step:g} s: "
            "give a finite start, and an interval above zero with --interval."
        )
    if time.last > _LATEST * time.step:
        raise VelpickError(
            f"The gather at {place} ends {time.last / time.step:,.0f} samples from time zero, and "
            f"the limit is {_LATEST:,}: check its recording delay and --interval."
        )


def spread_notes(spread: Spread, location: Location, min_fold: int) -> tuple[str, ...]:
    """Why a spectrum of this spread will be blank, or say nothing of velocity."""
    fold, place = len(spread.offsets), location_label(location)
    if fold < min_fold:
        traces = "1 live trace" if fold == 1 else f"{fold} live traces"
        return (
            f"The spectrum is blank: {place} has {traces}, and the minimum fold is {min_fold}. "
            "Join neighbouring CDPs with --span, or lower --min-fold.",
        )
    if spread.offsets[0] == spread.offsets[-1]:
        return (
            f"The live traces of {place} all have one offset, so the spectrum cannot tell "
            "velocities apart. Check --offset-byte and --cdp-byte.",
        )
    if spread.swamped:
        return (
            f"A sample of {place} is over {WIDEST_RANGE:g} times as strong as most traces, and "
            "hides them from the spectrum. Check --sample-format, or apply --agc.",
        )
    return ()


@kernel()
def _measure(bits: Integers, extents: Integers, peaks: Integers) -> None:
    """Find each trace's first and last non-zero sample, and the bits of its peak.

    Without its sign, a float's bits sort as its size does, with NaN last; and a maximum of
    integers vectorises, which one of floats does not.
    """
    size = np.int32(0x7FFFFFFF)
    for row in range(len(bits)):
        first, last, peak = 0, bits.shape[1] - 1, np.int32(0)
        for column in range(bits.shape[1]):
            peak = max(peak, np.int32(bits[row, column] & size))
        while first <= last and not bits[row, first] & size:
            first += 1
        while first <= last and not bits[row, last] & size:
            last -= 1
        extents[0, row], extents[1, row], peaks[row] = first, last, peak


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
