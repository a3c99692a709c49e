"""Windows along traces: Gaussians, running sums and maxima, and where a trace is live.

Arrays are trace by time, and a trace counts as zero beyond its ends.
"""

from typing import TypeAlias

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from numpy.typing import NDArray
from scipy import fft, ndimage

from velpick.core.errors import SettingError
from velpick.core.traces import Floats, Integers

Mask: TypeAlias = NDArray[np.bool_]

CUT = 4.0
"""Every Gaussian ends at this many σ."""

_WIDEST_SIGMA_SAMPLES = 2000
_SHORTEST_MUTE_S = 0.04


def half_length(sigma_s: float, step_s: float) -> int:
    """The samples on each side of a Gaussian's centre."""
    if sigma_s > _WIDEST_SIGMA_SAMPLES * step_s:
        raise SettingError(
            f"A window of σ = {sigma_s:.3g} s spans over {_WIDEST_SIGMA_SAMPLES} samples of "
            f"{step_s:g} s: shorten it, or check --interval."
        )
    return max(int(CUT * sigma_s / step_s + 1e-6), 1)


def gaussian(sigma_s: float, step_s: float) -> tuple[Floats, Floats]:
    """The times t from the centre, and exp(−t²/2σ²) at them."""
    half = half_length(sigma_s, step_s)
    times_s = step_s * np.arange(-half, half + 1)
    return times_s, np.exp(-0.5 * (times_s / sigma_s) ** 2)


def smooth(values: Floats, sigma_s: float, step_s: float) -> Floats:
    """Convolve the last axis with a Gaussian of unit area."""
    _, weights = gaussian(sigma_s, step_s)
    return ndimage.correlate1d(values, weights / weights.sum(), mode="constant")


def zero_padded(values: np.ndarray, before: int, after: int) -> np.ndarray:
    """A copy with zeros at both ends of the last axis, in the same memory order."""
    count = values.shape[-1]
    padded = np.zeros_like(values, shape=(*values.shape[:-1], before + count + after))
    padded[..., before : before + count] = values
    return padded


def running(combine: np.ufunc, values: np.ndarray, width: int, axis: int = -1) -> np.ndarray:
    """Reduce every run of ``width`` neighbours, which leaves the axis ``width − 1`` shorter.

    Runs are built by doubling. Unlike a difference of cumulative sums, each result depends on its
    own run alone, to the last bit.
    """
    runs = np.moveaxis(values, axis, -1)
    count = runs.shape[-1] - width + 1
    total, covered, length = None, 0, 1
    while True:
        if width & length:
            piece = runs[..., covered : covered + count]
            total = piece if total is None else combine(total, piece)
            covered += length
        if covered == width and total is not None:
            return np.moveaxis(total, -1, axis)
        runs = combine(runs[..., :-length], runs[..., length:])
        length *= 2


def largest_nearby(values: np.ndarray, half: int) -> np.ndarray:
    """The largest of values that are not negative, within ``half`` samples."""
    half = min(half, values.shape[-1])
    padded = zero_padded(values, half, half)
    # The padding keeps the traces apart, so they can be taken as one; and runs may overlap.
    runs, spare, length = padded.ravel(), np.empty(padded.size, padded.dtype), 1
    while shift := min(length, 2 * half + 1 - length):
        np.maximum(runs[:-shift], runs[shift:], out=spare[:-shift])
        spare[-shift:] = 0
        runs, spare, length = spare, runs, length + shift
    return runs.reshape(padded.shape)[..., : values.shape[-1]]


def live_samples(samples: Floats, step_s: float) -> Mask:
    """False in mutes: zeros that reach an end of the trace, or last 40 ms or more."""
    gap = min(max(round(_SHORTEST_MUTE_S / step_s), 3), samples.shape[-1] + 1)
    near_signal = running(np.logical_or, zero_padded(samples != 0, gap - 1, gap - 1), gap)
    return running(np.logical_and, near_signal, gap)


def distance_to_edge(live: Mask, step_s: float) -> Floats:
    """Seconds from each sample to the nearest mute or end of its trace."""
    index = np.arange(live.shape[-1], dtype=np.float32)
    above = np.maximum.accumulate(np.where(live, -1, index), axis=-1)
    below = np.minimum.accumulate(np.where(live, len(index), index)[..., ::-1], axis=-1)
    return step_s * np.minimum(index - above, below[..., ::-1] - index)


def unit_peak(samples: Floats) -> tuple[Floats, Floats]:
    """Float32 traces with a peak of 1, whose squares cannot overflow, and each one's factor."""
    peaks = np.abs(samples).max(axis=-1, keepdims=True)
    scaled = samples / np.where(peaks > 0, peaks, 1)
    return scaled.astype(np.float32, copy=False), peaks.astype(np.float64)


def high_cut(samples: Floats, step_s: float, corners_hz: tuple[float, float]) -> Floats:
    """A zero-phase cos² taper from the first frequency to the second."""
    count = samples.shape[-1]
    size = fft.next_fast_len(2 * count, real=True)
    low, high = corners_hz
    through = np.clip((fft.rfftfreq(size, step_s) - low) / (high - low), 0, 1)
    response = (np.cos(np.pi / 2 * through) ** 2).astype(samples.dtype)
    return fft.irfft(fft.rfft(samples, size) * response, size)[..., :count]


def transform_length(sigma_s: float, step_s: float, spacing_hz: float) -> int:
    """A power of two that holds the window and gives bins about ``spacing_hz`` apart.

    A window far shorter than usual has a smooth spectrum, and is padded only eightfold.
    """
    window = 2 * half_length(sigma_s, step_s) + 1
    wanted = max(window, min(1 / (spacing_hz * step_s), 8 * window))
    return 2 ** int(np.ceil(np.log2(wanted)))


def frames(values: np.ndarray, centres: range, half: int) -> np.ndarray:
    """The samples around each centre, as a view of a padded copy: trace by centre by offset."""
    first, last = centres[0] - half, centres[-1] + half + 1
    count = values.shape[-1]
    inside = values[..., max(first, 0) : min(last, count)]
    padded = zero_padded(inside, max(-first, 0), max(last - count, 0))
    return sliding_window_view(padded, 2 * half + 1, axis=-1)[..., :: centres.step, :]


def short_time_power(samples: Floats, centres: range, window: Floats, size: int) -> Floats:
    """|X|² of the windowed trace at each centre: trace by centre by frequency."""
    pieces = frames(samples, centres, len(window) // 2)
    padded = np.zeros((*pieces.shape[:-1], size), samples.dtype)
    np.multiply(pieces, window.astype(samples.dtype), out=padded[..., : len(window)])
    spectra = fft.rfft(padded, overwrite_x=True)
    return spectra.real**2 + spectra.imag**2


def between_nodes(values: Floats, first: float, step: int, at: Integers) -> Floats:
    """Interpolate the last axis, given at samples ``first + k·step``; NaN beyond the nodes."""
    position = (at - first) / step
    last = values.shape[-1] - 1
    below = np.clip(np.floor(position), 0, last).astype(int)
    above = np.clip(np.ceil(position), 0, last).astype(int)
    share = np.where((position < 0) | (position > last), np.nan, position - below)
    return values[..., below] + share.astype(values.dtype) * (
        values[..., above] - values[..., below]
    )
