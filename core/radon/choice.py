"""Which engine suits a gather. Importing this loads no compiler and no FFT library."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from velpick.core.radon.layout import (
    MOST_GRID_BYTES,
    Scan,
    best_coordinates,
    cell_count,
    grid_bytes,
    lay_out,
    offset_ratio,
)
from velpick.core.traces import Gather, Integers, Sampling

FINEST_STEP = 0.5
"""In samples. Grids this fine serve a band that reaches the Nyquist frequency."""

_STEPS = (2.0, 1.4, 1.0, 0.7)
_WINDOW_SAMPLES, _TRACES_TRIED, _VELOCITIES_TRIED = 128, 48, 16

# The log-polar engine's work, in samples that the direct engine sums in the same time. These are
# fitted to the times of both on gathers of many shapes, with a tenth added for planning.
_PER_GRID_CELL = 110
_PER_HYPERBOLA = 460
_PER_TRACE_STEP = 290
_PER_EDGE = 190
_MUTED_COST = 1.35
"""Log-log sums are read across the grid's rows, and more of them are summed again."""


class Unsuited(Exception):
    """The direct engine must serve instead; the message says why, as a note for the user."""


def log_polar_pays(gather: Gather, velocity: Sampling, stretch: float | None) -> bool:
    """Whether the log-polar engine is expected to be the faster.

    The answer rests on counts and never on a clock, so a gather always gets the same spectrum.
    """
    traces, times = gather.samples.shape
    work = velocity.count * (_PER_HYPERBOLA * times + _PER_EDGE * traces)
    most = traces * times * velocity.count
    if work + _PER_TRACE_STEP * traces * times / _STEPS[0] >= most:
        return False
    scan = scan_of(gather, velocity, stretch)
    work += _PER_TRACE_STEP * traces * times * gather.time.step / scan.resolution_s
    cells = cell_count(lay_out(scan)[0])
    work = (work + _PER_GRID_CELL * cells) * (1 if stretch is None else _MUTED_COST)
    fits = cells > 0 and grid_bytes(scan) <= MOST_GRID_BYTES
    return fits and work < live_samples(gather, velocity, stretch)


def live_samples(gather: Gather, velocity: Sampling, stretch: float | None) -> float:
    """About how many samples a direct sum reads, from a few traces and velocities."""
    time, rows = gather.time, _some_live(gather)
    is_signal = gather.samples[rows] != 0
    starts_s = np.maximum(time.first + time.step * is_signal.argmax(axis=1), 0)
    ends_s = np.maximum(time.last - time.step * is_signal[:, ::-1].argmax(axis=1), 0)
    tried = np.linspace(velocity.first, velocity.last, _VELOCITIES_TRIED)
    squares = (gather.offsets[rows] / tried[:, None]) ** 2
    earliest = np.maximum(starts_s**2 - squares, squares / offset_ratio(stretch) ** 2)
    earliest = np.maximum(earliest, max(time.first, 0) ** 2)
    spans_s = np.sqrt(np.maximum(ends_s**2 - squares, earliest)) - np.sqrt(earliest)
    return float(spans_s.mean() / time.step * gather.fold * velocity.count)


def scan_of(gather: Gather, velocity: Sampling, stretch: float | None) -> Scan:
    """The scan that suits a gather's band and the mute."""
    offsets = np.sort(np.abs(gather.offsets, dtype=float))
    resolution_s = resolution_for(top_frequency_hz(gather), gather.time.step)
    return Scan(gather.time, offsets, velocity, stretch, resolution_s, best_coordinates(stretch))


def resolution_for(frequency_hz: float, interval_s: float) -> float:
    """The grids' time step: q² reaches twice the top frequency, and needs two steps to a period.

    There are few steps to choose from, so that like gathers share a plan.
    """
    fitting = (step for step in _STEPS if 4 * frequency_hz * step * interval_s <= 1)
    return next(fitting, FINEST_STEP) * interval_s


def top_frequency_hz(gather: Gather) -> float:
    """The frequency below which 99 % of the energy lies; faint times count as much as strong."""
    length = min(_WINDOW_SAMPLES, gather.time.count)
    traces = gather.samples[_some_live(gather)].astype(float)
    windows = sliding_window_view(traces, length, axis=1)[:, :: max(length // 2, 1)]
    power = np.abs(np.fft.rfft(windows * np.hanning(length))) ** 2
    power = power.sum(axis=0)
    energies = power.sum(axis=1, keepdims=True)
    if not energies.any():
        return 0.5 / gather.time.step
    below = (power / np.maximum(energies, 1e-8 * energies.max())).sum(axis=0).cumsum()
    edges_hz = (np.arange(len(below)) + 0.5) / (length * gather.time.step)
    return float(np.interp(0.99 * below[-1], below, edges_hz))


def _some_live(gather: Gather) -> Integers:
    """A few live traces, from all over the range of offsets."""
    order = np.abs(gather.offsets).argsort(kind="stable")
    live = order[gather.live[order]]
    return live[:: len(live) // _TRACES_TRIED + 1]
