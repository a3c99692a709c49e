"""Kernels for what is summed directly: the edges of the live zone.

The blocks take each live sample with a weight that fades smoothly to zero at the stretch mute and
at the ends of its trace. The rest of the weight lies on a few samples at each end of every trace's
live range. Adding it here makes those edges exact, for O(N²) work. Where few traces are live, the
blocks' errors would weigh most, and there the whole sum is formed here.
"""

import math

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.radon.cells import FIELD_COUNT
from velpick.core.radon.layout import Coverage
from velpick.core.radon.splines import FAST_MATH, MARGIN, STACK, UNIT, Traces
from velpick.core.semblance.lanes import (
    WIDTH,
    Lanes,
    at_least,
    at_most,
    floor,
    gather,
    inlined,
    load,
    ramp,
    sqrt,
    store,
    where,
)
from velpick.core.traces import Floats, Integers

# As in the direct engine: a hyperbola that meets a trace's end exactly must survive rounding.
_END_SLACK_SAMPLES = 1e-3


@kernel(fastmath=FAST_MATH)
def _ranges(
    traces: Traces, starts_s: Floats, slack_s: float, velocity: float, ratios: Floats, out: Integers
) -> None:
    """For each trace, the first index and the stop of the τ at which it lies between two times.

    The times are ``starts_s`` and the trace's end, each moved outward by ``slack_s``. ``ratios``
    holds the greatest x / (vτ) allowed on each trace. Where there is no such τ, both are 0.
    """
    offsets, ends_s, firsts, stops = traces.offsets, traces.ends_s, out[0], out[1]
    first_s, per_step = traces.first_s, 1 / traces.step_s
    for j in range(len(offsets)):
        moveout = offsets[j] / velocity
        start, end = max(starts_s[j] - slack_s, 0.0), ends_s[j] + slack_s
        earliest = max(math.sqrt(max(start**2 - moveout**2, 0.0)), moveout / ratios[j])
        latest = math.sqrt(max(end**2 - moveout**2, 0.0))
        first = max(np.ceil((earliest - first_s) * per_step - 1e-9), 0.0)
        stop = np.floor((latest - first_s) * per_step + 1e-9) + 1
        is_live = (end >= max(moveout, start)) & (first < stop)
        firsts[j], stops[j] = (
            np.int32(first if is_live else 0.0),
            np.int32(stop if is_live else 0.0),
        )


@kernel(fastmath=FAST_MATH, forceinline=True)
def live_ranges(traces: Traces, velocity: float, ratios: Floats, out: Integers) -> None:
    """For each trace, the first index and the stop of the τ at which it is live."""
    _ranges(traces, traces.starts_s, _END_SLACK_SAMPLES * traces.step_s, velocity, ratios, out)


@kernel()
def _well_filled(live: Integers, length: int, few: int) -> tuple[int, int]:
    """The first index and the stop of the τ at which more than ``few`` traces are live."""
    changes = np.zeros(length + 1, np.int32)
    for j in range(live.shape[1]):
        changes[live[0, j]] += 1
        changes[live[1, j]] -= 1
    first, stop, fold = length, 0, 0
    for index in range(length):
        fold += changes[index]
        if fold > few:
            first, stop = min(first, index), index + 1
    return first, stop


@kernel(fastmath=FAST_MATH)
def _mute_parts(
    coverage: Coverage, offsets: Floats, velocity: float, parts: Integers, ratios: Floats
) -> None:
    """For each trace, the later of the two parts in which it may meet the log-log curves' mute,
    and the x / (vτ) below which neither fades it.
    """
    rises, part = coverage.rises_s, 1
    slowness = math.sqrt(1 + coverage.mute_ratio**-2) / velocity
    for j in range(len(offsets)):
        while part + 1 < len(rises) and rises[part] + coverage.ramp_s < offsets[j] * slowness:
            part += 1
        parts[j], ratios[j] = part, coverage.mute_ratio * (1 - coverage.mute_ramps[part - 1])


@inlined
def _rise(position: Lanes) -> Lanes:
    z = at_most(at_least(position, 0), 1)
    return z * z * (3 - 2 * z)


@inlined
def _taps(f: Lanes) -> tuple[Lanes, Lanes, Lanes, Lanes]:
    """The four B-spline weights at the fraction ``f`` of a sample."""
    g = 1 - f
    ff, gg = f * f, g * g
    return (
        gg * g * (1 / 6),
        ff * (0.5 * f - 1) + 2 / 3,
        gg * (0.5 * g - 1) + 2 / 3,
        ff * f * (1 / 6),
    )


@inlined
def _add(planes: Floats, at: int, values: Lanes) -> None:
    store(planes, at, load(planes, at) + values)


@kernel(fastmath=FAST_MATH)
def add_remainder(
    coverage: Coverage,
    traces: Traces,
    velocities: Floats,
    ratio: float,
    few: int,
    sums: Floats,
    planes: Floats,
    adjoint: bool,
) -> None:
    """Complete the blocks' ``sums``, velocity by time by field.

    The adjoint adds the first field of ``sums`` to the traces' coefficients, and clears what the
    blocks must not see.

    Args:
        ratio: the x / (vτ) at the stretch mute.
        few: the blocks' sums are dropped before and after the τ with more live traces than this.
        planes: room for one velocity, field by time, in whole vectors.
    """
    coefficients, offsets, count = traces.coefficients, traces.offsets, len(traces.offsets)
    length, plane, pitch = sums.shape[1], planes.shape[1], coefficients.shape[1]
    per_step, per_ramp = 1 / traces.step_s, traces.step_s / coverage.ramp_s
    origin, flat = np.float32(traces.first_s * per_step), planes.ravel()
    live, whole = np.empty((2, count), np.int32), np.empty((2, count), np.int32)
    starts_s, parts = np.empty(count), np.empty(count, np.int32)
    live_ratios, whole_ratios = np.full(count, ratio), np.empty(count)
    shares = np.empty(5 * WIDTH, np.float32)
    for k in range(len(velocities)):
        velocity = velocities[k]
        for j in range(count):
            cut_s = coverage.mute_slownesses[k] * offsets[j]
            starts_s[j] = max(traces.starts_s[j], coverage.first_s, cut_s)
        _mute_parts(coverage, offsets, velocity, parts, whole_ratios)
        live_ranges(traces, velocity, live_ratios, live)
        _ranges(traces, starts_s, -coverage.ramp_s, velocity, whole_ratios, whole)
        filled, unfilled = _well_filled(live, length, few)
        for index in range(len(flat)):
            flat[index] = 0
        for index in range(length):
            if adjoint:
                planes[STACK, index] = sums[k, index, STACK]
            if not filled <= index < unfilled:
                for field in range(FIELD_COUNT):
                    sums[k, index, field] = 0

        # From here on, times count samples.
        for j in range(count):
            left, right = max(whole[0, j], filled), min(whole[1, j], unfilled)
            if left >= right:
                left = right = 0
            start, end = starts_s[j] * per_step, traces.ends_s[j] * per_step
            moveout, x = offsets[j] * (per_step / velocity), offsets[j] * traces.per_offset
            square, reach = np.float32(moveout**2 + 1e-12), x * x * traces.last_s * per_step
            for zone in range(2):
                low = max(right, live[0, j]) if zone else live[0, j]
                high = live[1, j] if zone else min(left, live[1, j])
                if low >= high:
                    continue
                meets_mute = coverage.mute_ratio < np.inf and (low < left or right == 0)
                for first in range(low - low % WIDTH, high, WIDTH):
                    indices = ramp() + first
                    tau = at_least(indices + origin, 1e-9)
                    t = sqrt(tau * tau + square)
                    taken = _rise((t - start) * per_ramp) * _rise((end - t) * per_ramp)
                    if meets_mute:
                        part, room = parts[j], 1 - (moveout / coverage.mute_ratio) / tau
                        earlier = _rise(room * (1 / coverage.mute_ramps[part - 1]))
                        later = _rise(room * (1 / coverage.mute_ramps[part]))
                        change = _rise((t - coverage.rises_s[part] * per_step) * per_ramp)
                        taken = taken * (earlier + change * (later - earlier))
                    taken = where((filled <= indices) & (indices < unfilled), taken, 0)
                    rest = where((low <= indices) & (indices < high), 1 - taken, 0)

                    # t grows no faster than τ, so one vector holds each tap of all the lanes.
                    first_tau = max(np.float32(first) + origin, np.float32(0))
                    base = int(np.sqrt(first_tau * first_tau + square) - origin)
                    place = t - (origin + np.float32(base))
                    cell = at_most(at_least(floor(place), 0), WIDTH - 1)
                    w0, w1, w2, w3 = _taps(place - cell)
                    at = base + MARGIN - 1
                    if adjoint:
                        rest = rest * load(planes, first)
                        store(shares, 0, rest * w0)
                        store(shares, WIDTH, rest * w1)
                        store(shares, 2 * WIDTH, rest * w2)
                        store(shares, 3 * WIDTH, rest * w3)
                        store(shares, 4 * WIDTH, cell)
                        for i in range(4 * WIDTH):
                            tap = at + int(shares[4 * WIDTH + i % WIDTH]) + i // WIDTH
                            coefficients[j, tap] += shares[i]
                        continue
                    at += j * pitch
                    q = w0 * gather(coefficients, at, cell)
                    q += w1 * gather(coefficients, at + 1, cell)
                    q += w2 * gather(coefficients, at + 2, cell)
                    q += w3 * gather(coefficients, at + 3, cell)
                    stack, lever = rest * q, reach / t
                    energy = stack * q
                    _add(planes, first, stack)
                    _add(planes, first + plane, stack * x)
                    _add(planes, first + 2 * plane, energy)
                    _add(planes, first + 3 * plane, energy * lever)
                    _add(planes, first + 4 * plane, stack * lever)
                    _add(planes, first + 5 * plane, rest * lever * UNIT)
        for index in range(0 if adjoint else length):
            for field in range(FIELD_COUNT):
                sums[k, index, field] += planes[field, index]
