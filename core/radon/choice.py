"""Which engine suits a gather. Importing this loads no compiler and no FFT library."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from velpick.core.radon.layout import Scan, best_coordinates
from velpick.core.traces import Gather, Sampling

FINEST_STEP = 0.5
"""In samples. Grids this fine serve a band that reaches the Nyquist frequency."""

_STEPS = (2.0, 1.4, 1.0, 0.7)
_WINDOW_SAMPLES, _TRACES_TRIED = 128, 48


class Unsuited(Exception):
    """The direct engine must serve instead; the message says why, as a note for the user."""


def log_polar_pays(gather: Gather, velocity: Sampling, stretch: float | None) -> bool:
    """Whether the log-polar engine is expected to be the faster."""
    return min(len(gather.offsets), velocity.count) >= 1500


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
    """The frequency below which 99 % of the energy lies, with faint times counted as strong ones."""
    length = min(_WINDOW_SAMPLES, gather.time.count)
    traces = gather.samples[:: len(gather.samples) // _TRACES_TRIED + 1].astype(float)
    windows = sliding_window_view(traces, length, axis=1)[:, :: max(length // 2, 1)]
    power = np.abs(np.fft.rfft(windows * np.hanning(length))) ** 2
    power = power.sum(axis=0)
    energies = power.sum(axis=1, keepdims=True)
    if not energies.any():
        return 0.5 / gather.time.step
    below = (power / np.maximum(energies, 1e-8 * energies.max())).sum(axis=0).cumsum()
    edges_hz = (np.arange(len(below)) + 0.5) / (length * gather.time.step)
    return float(np.interp(0.99 * below[-1], below, edges_hz))
