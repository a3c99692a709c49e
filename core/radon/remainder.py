"""Kernels for what is summed directly: the edges of the live zone.

The blocks take each live sample with a weight that fades smoothly to zero at the stretch mute and
at the ends of its trace. The rest of the weight lies on a few samples at each end of every trace's
live range. Adding it here makes those edges exact, for O(N²) work. Where few traces are live, the
blocks' errors would weigh most, and there the whole sum is formed here.
"""

import math
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from velpick.core.compiled import kernel
from velpick.core.lanes import (
    WIDTH,
    Lanes,
    at_least,
    at_most,
    inlined,
    load,
    pick,
    ramp,
    sqrt,
    store,
    where,
    whole,
)
from velpick.core.radon.cells import FIELD_COUNT
from velpick.core.radon.layout import Coverage
from velpick.core.radon.splines import (
    ENERGY,
    FAST_MATH,
    LEVER,
    LEVER_ENERGY,
    LEVER_STACK,
    MARGIN,
    OFFSET_STACK,
    STACK,
    UNIT,
    Traces,
)
from velpick.core.traces import Floats, Integers

# As in the direct engine: a hyperbola that meets a trace's end exactly must survive rounding.
_END_SLACK_SAMPLES = 1e-3


class Edges(NamedTuple):
    """Who sums what, for each of some velocities. A range of τ is a first index and a stop.

    Attributes:
        live: the range in which each trace is live.
        covered: the range in which the blocks take all of it.
        filled: the range in which the blocks' sums are used at all.
        starts_s: where the blocks begin to take each trace.
        parts: the later of the two parts in which each trace may meet the log-log curves' mute.
    """

    live: Integers
    covered: Integers
    filled: Integers
    starts_s: Floats
    parts: Integers

    @classmethod
    def empty(cls, velocities: int, traces: int) -> "Edges":
        live, covered = np.empty((2, velocities, 2, traces), np.int32)
        filled, parts = (np.empty((velocities, count), np.int32) for count in (2, traces))
        return cls(live, covered, filled, np.empty((velocities, traces)), parts)

    def is_filled(self, length: int) -> NDArray[np.bool_]:
        """``filled`` as flags, velocity by time."""
        indices = np.arange(length)
        return (self.filled[:, :1] <= indices) & (indices < self.filled[:, 1:])

    def only(self, first: int, stop: int) -> "Edges":
        """These edges within one range of τ, with nothing left to the blocks."""
        return self._replace(live=self.live.clip(first, stop), filled=np.zeros_like(self.filled))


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


@kernel()
def _well_filled(covered: Integers, length: int, few: int) -> tuple[int, int]:
    """The first index and the stop of the τ at which more than ``few`` traces are covered."""
    changes = np.zeros(length + 1, np.int32)
    for j in range(covered.shape[1]):
        changes[covered[0, j]] += 1
        changes[covered[1, j]] -= 1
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
    """Fill ``Edges.parts``, and the x / (vτ) below which neither part fades the trace."""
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
def find_edges(
    coverage: Coverage, traces: Traces, velocities: Floats, ratio: float, few: int, edges: Edges
) -> None:
    """Fill ``edges`` for some velocities, to which the coverage's ``mute_slownesses`` belong.

    Args:
        ratio: the x / (vτ) at the stretch mute.
        few: the blocks' sums are dropped before and after the τ at which they cover more traces.
    """
    offsets, slack_s = traces.offsets, _END_SLACK_SAMPLES * traces.step_s
    length = traces.coefficients.shape[1] - 2 * MARGIN
    live_ratios, covered_ratios = np.empty(len(offsets)), np.empty(len(offsets))
    for k in range(len(velocities)):
        velocity, starts_s = velocities[k], edges.starts_s[k]
        for j in range(len(offsets)):
            cut_s = coverage.mute_slownesses[k] * offsets[j]
            starts_s[j], live_ratios[j] = max(traces.starts_s[j], coverage.first_s, cut_s), ratio
        _mute_parts(coverage, offsets, velocity, edges.parts[k], covered_ratios)
        _ranges(traces, traces.starts_s, slack_s, velocity, live_ratios, edges.live[k])
        _ranges(traces, starts_s, -coverage.ramp_s, velocity, covered_ratios, edges.covered[k])
        edges.filled[k, 0], edges.filled[k, 1] = _well_filled(edges.covered[k], length, few)


@kernel(fastmath=FAST_MATH)
def sum_edges(
    coverage: Coverage,
    traces: Traces,
    velocities: Floats,
    edges: Edges,
    planes: Floats,
    run: tuple[int, int],
    adjoint: bool,
) -> None:
    """Add what the blocks leave of a run of traces to ``planes``, velocity by field by time.

    The adjoint adds the first field of ``planes`` to the traces' coefficients instead. Times count
    samples here, and ``planes`` holds whole vectors of them.
    """
    coefficients, live, covered = traces.coefficients, edges.live, edges.covered
    plane, pitch = planes.shape[2], coefficients.shape[1]
    per_step, per_ramp = 1 / traces.step_s, traces.step_s / coverage.ramp_s
    origin, has_mute = np.float32(traces.first_s * per_step), coverage.mute_ratio < np.inf
    shares = np.empty(5 * WIDTH, np.float32)
    for k in range(len(velocities)):
        filled, unfilled, slowness = (
            edges.filled[k, 0],
            edges.filled[k, 1],
            per_step / velocities[k],
        )
        for j in range(np.uintp(run[0]), np.uintp(run[1])):
            left, right = max(covered[k, 0, j], filled), min(covered[k, 1, j], unfilled)
            if left >= right:
                left = right = live[k, 1, j]
            start, end = edges.starts_s[k, j] * per_step, traces.ends_s[j] * per_step
            moveout, x = traces.offsets[j] * slowness, traces.offsets[j] * traces.per_offset
            square, reach = np.float32(moveout**2 + 1e-12), x * x * traces.last_s * per_step
            part = edges.parts[k, j]
            for is_late in (False, True):
                low, high = (right, live[k, 1, j]) if is_late else (live[k, 0, j], left)
                for first in range(low & -WIDTH, high if low < high else 0, WIDTH):
                    indices = ramp() + first
                    tau = at_least(indices + origin, 1e-9)
                    t = sqrt(tau * tau + square)
                    taken = _rise((t - start) * per_ramp) * _rise((end - t) * per_ramp)
                    if has_mute and not is_late:
                        room = 1 - (moveout / coverage.mute_ratio) / tau
                        earlier = _rise(room / coverage.mute_ramps[part - 1])
                        later = _rise(room / coverage.mute_ramps[part])
                        change = _rise((t - coverage.rises_s[part] * per_step) * per_ramp)
                        taken = taken * (earlier + change * (later - earlier))
                    taken = where((filled <= indices) & (indices < unfilled), taken, 0)
                    rest = where((low <= indices) & (indices < high), 1 - taken, 0)

                    # t grows no faster than τ, so one vector holds each tap of all the lanes.
                    first_tau = max(np.float32(first) + origin, np.float32(0))
                    base = int(np.sqrt(first_tau * first_tau + square) - origin)
                    place = t - (origin + np.float32(base))
                    cell = whole(at_most(place, WIDTH - 1))
                    w0, w1, w2, w3 = _taps(place - cell)
                    at, to = base + MARGIN - 1, k * FIELD_COUNT * plane + first
                    if adjoint:
                        rest = rest * load(planes, to)
                        store(shares, 0, rest * w0)
                        store(shares, WIDTH, rest * w1)
                        store(shares, 2 * WIDTH, rest * w2)
                        store(shares, 3 * WIDTH, rest * w3)
                        store(shares, 4 * WIDTH, cell)
                        for i in range(4 * WIDTH):
                            tap = at + int(shares[4 * WIDTH + i % WIDTH]) + i // WIDTH
                            coefficients[j, tap] += shares[i]
                        continue
                    at += np.intp(j) * pitch
                    q = w0 * pick(load(coefficients, at), cell)
                    q += w1 * pick(load(coefficients, at + 1), cell)
                    q += w2 * pick(load(coefficients, at + 2), cell)
                    q += w3 * pick(load(coefficients, at + 3), cell)
                    stack, lever = rest * q, reach / t
                    energy = stack * q
                    _add(planes, to + STACK * plane, stack)
                    _add(planes, to + OFFSET_STACK * plane, stack * x)
                    _add(planes, to + ENERGY * plane, energy)
                    _add(planes, to + LEVER_ENERGY * plane, energy * lever)
                    _add(planes, to + LEVER_STACK * plane, stack * lever)
                    _add(planes, to + LEVER * plane, rest * lever * UNIT)
