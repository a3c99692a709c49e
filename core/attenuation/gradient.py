"""Short-time amplitudes: the absorption gradient (Mitchell et al. 1996) and single frequencies."""

import numpy as np
from scipy import ndimage

from velpick.core.attenuation.windows import (
    between_nodes,
    gaussian,
    short_time_power,
    transform_length,
)
from velpick.core.errors import SettingError
from velpick.core.traces import Floats, Sampling

_HOP_S = 0.02


def spectrogram(
    samples: Floats, step_s: float, sigma_s: float, centres: range
) -> tuple[Sampling, Floats]:
    """The frequency axis and A = 2|X|/Σw, so that a tone reads as its amplitude."""
    _, window = gaussian(sigma_s, step_s)
    size = transform_length(sigma_s, step_s, spacing_hz=1.0)
    power = short_time_power(samples, centres, 2 * window / window.sum(), size)
    return Sampling(0.0, 1 / (size * step_s), size // 2 + 1), np.sqrt(power, out=power)


def absorption_gradient(samples: Floats, step_s: float, sigma_s: float) -> Floats:
    """[A(f₆₅) − A(f₈₅)]/(f₈₅ − f₆₅) in amplitude per Hz, trace by time.

    Below f₆₅ and f₈₅ lie 65 % and 85 % of the short-time power. It is measured every 20 ms, or
    every σ if that is less, and interpolated.
    """
    count = samples.shape[-1]
    hop = max(round(min(_HOP_S, sigma_s) / step_s), 1)
    frequency, amplitude = spectrogram(samples, step_s, sigma_s, range(0, count + hop - 1, hop))
    power = amplitude**2
    cumulative = np.cumsum(power, axis=-1)
    total = cumulative[..., -1:].copy()
    cumulative -= power / 2

    def crossing(share: float) -> tuple[Floats, Floats]:
        above = (cumulative >= share * total).argmax(axis=-1, keepdims=True).clip(1)
        c0, c1, a0, a1 = (
            np.take_along_axis(values, index, -1)
            for values in (cumulative, amplitude)
            for index in (above - 1, above)
        )
        along = (share * total - c0) / (c1 - c0)
        return (above - 1 + along) * frequency.step, a0 + along * (a1 - a0)

    with np.errstate(divide="ignore", invalid="ignore"):
        (low_hz, low), (high_hz, high) = crossing(0.65), crossing(0.85)
        gradient = ((low - high) / (high_hz - low_hz))[..., 0]
    gradient = np.where(np.isfinite(gradient), gradient, 0).astype(samples.dtype)
    return between_nodes(gradient, 0, hop, np.arange(count))


def frequency_amplitude(samples: Floats, step_s: float, sigma_s: float, hz: float) -> Floats:
    """A = 2|X|/Σw at one frequency and at every sample, trace by time."""
    if hz >= 1 / (2 * step_s):
        raise SettingError(
            f"{hz:g} Hz is not below the Nyquist frequency, {1 / (2 * step_s):g} Hz: "
            "lower --frequency."
        )
    times_s, window = gaussian(sigma_s, step_s)
    window, phase = 2 * window / window.sum(), 2 * np.pi * hz * times_s
    even = ndimage.correlate1d(samples, window * np.cos(phase), mode="constant")
    odd = ndimage.correlate1d(samples, window * np.sin(phase), mode="constant")
    return np.hypot(even, odd)
