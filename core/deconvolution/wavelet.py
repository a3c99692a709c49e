"""A short signal that knows its time zero, and the wavelets that have a formula."""

import math
from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from velpick.core.deconvolution.filtering import apply_filter, tukey
from velpick.core.traces import Floats, Sampling
from velpick.core.wavelets import minimum_phase_spectrum, ricker

_SINC_LOBES = 16
_KAISER_SHAPE = 8.0


@dataclass(frozen=True, eq=False)
class Wavelet:
    """A wavelet, a sweep or a filter's taps.

    Attributes:
        samples: float64.
        interval_s: the time between samples.
        zero: the index of the sample at time zero; 0 for a causal signal, negative for a late one.
    """

    samples: Floats
    interval_s: float
    zero: int = 0

    @property
    def time(self) -> Sampling:
        return Sampling(-self.zero * self.interval_s, self.interval_s, len(self.samples))

    @property
    def fft_size(self) -> int:
        """A power of two at which the spectrum is finely sampled."""
        return max(4096, 1 << (2 * len(self.samples) - 1).bit_length())

    def convolve(self, traces: Floats) -> Floats:
        """W x: each sample of the traces replaced by this wavelet."""
        return apply_filter(traces, self.samples, self.zero)

    def correlate(self, traces: Floats) -> Floats:
        """Wᵀ y: z[i] = Σⱼ w[j] y[i + j − zero]."""
        return apply_filter(traces, self.samples[::-1], len(self.samples) - 1 - self.zero)

    def autocorrelation(self) -> Floats:
        """t[k] = Σⱼ w[j] w[j + k], from lag 0."""
        return np.correlate(self.samples, self.samples, "full")[len(self.samples) - 1 :]

    def spectrum(self, size: int | None = None) -> tuple[Floats, NDArray[np.complexfloating]]:
        """Frequencies in Hz and the complex spectrum, with its phase counted from time zero.

        Args:
            size: the length of the FFT, at least that of the wavelet.
        """
        size = size or self.fft_size
        cycles = np.fft.rfftfreq(size)
        spectrum = np.fft.rfft(self.samples, size) * np.exp(2j * np.pi * cycles * self.zero)
        return cycles / self.interval_s, spectrum

    def band_hz(self, level_db: float = -20.0) -> tuple[float, float]:
        """The lowest and highest frequencies within ``level_db`` of the spectrum's peak."""
        frequencies, spectrum = self.spectrum()
        amplitude = np.abs(spectrum)
        inside = frequencies[amplitude >= amplitude.max() * 10 ** (level_db / 20)]
        return float(inside[0]), float(inside[-1])

    def normalised(self) -> Self:
        """Scaled so that the largest sample is ±1."""
        return replace(self, samples=self.samples / (np.abs(self.samples).max() or 1.0))

    def trimmed(self, level: float = 1e-7) -> Self:
        """Without the samples at either end that are below ``level`` of the peak."""
        sizes = np.abs(self.samples)
        kept = np.flatnonzero(sizes >= level * sizes.max())
        first, last = int(kept[0]), int(kept[-1])
        return replace(self, samples=self.samples[first : last + 1], zero=self.zero - first)

    def rotated(self, degrees: float) -> Self:
        """w cos φ − H(w) sin φ, H the Hilbert transform: φ is added to the phase at every f > 0."""
        if not degrees:
            return self
        spectrum = np.fft.rfft(self.samples, self.fft_size) * np.exp(1j * math.radians(degrees))
        return replace(self, samples=np.fft.irfft(spectrum)[: len(self.samples)])

    def minimum_phase(self, floor: float = 1e-3) -> Self:
        """The causal wavelet with this length and, down to ``floor`` of its peak, this spectrum."""
        amplitude = np.abs(self.spectrum()[1])
        factor = minimum_phase_spectrum(np.maximum(amplitude, floor * amplitude.max()))
        return replace(self, samples=np.fft.irfft(factor)[: len(self.samples)], zero=0)

    def resampled(self, interval_s: float) -> "Wavelet":
        """The same signal at another interval; see ``wavelet_on_grid``."""
        return wavelet_on_grid(self.samples, self.time, interval_s)


def wavelet_on_grid(samples: Floats, time: Sampling, interval_s: float) -> Wavelet:
    """A signal at whole multiples of ``interval_s``, by Kaiser-windowed sinc interpolation.

    Amplitudes hold to 0.1 % below 80 % of the lower Nyquist frequency, and what the new interval
    cannot hold is filtered out. A signal that is already on the grid keeps its samples.
    """
    samples = np.asarray(samples, np.float64)
    start, end = time.first / interval_s, time.last / interval_s
    if max(abs(start - round(start)), abs(end - round(start) - time.count + 1)) < 1e-3:
        return Wavelet(samples, interval_s, -round(start))
    indices = np.arange(math.floor(start + 1e-6), math.ceil(end - 1e-6) + 1)
    positions = (indices * interval_s - time.first) / time.step
    widening = max(interval_s / time.step, 1.0)
    reach = min(math.ceil(_SINC_LOBES * widening), time.count)
    nearest = np.clip(np.round(positions), 0, time.count - 1).astype(np.int64)
    padded = np.pad(samples, reach)
    out = np.zeros(len(indices))
    for shift in range(-reach, reach + 1):
        lobes = (positions - nearest - shift) / widening
        inside = np.maximum(1 - (lobes / _SINC_LOBES) ** 2, 0)
        window = np.i0(_KAISER_SHAPE * np.sqrt(inside)) / np.i0(_KAISER_SHAPE) * (inside > 0)
        out += padded[nearest + shift + reach] * np.sinc(lobes) * window
    return Wavelet(out / widening, interval_s, -int(indices[0]))


def ricker_wavelet(peak_hz: float, interval_s: float, half_length_s: float) -> Wavelet:
    """A zero-phase Ricker wavelet with a peak of 1, from −``half_length_s`` to +."""
    times = _centred_times(interval_s, half_length_s)
    return Wavelet(ricker(times, peak_hz), interval_s, len(times) // 2)


def ormsby_wavelet(
    corners_hz: tuple[float, float, float, float], interval_s: float, half_length_s: float
) -> Wavelet:
    """A zero-phase wavelet with a peak of 1, whose spectrum is the trapezium f₁ < f₂ ≤ f₃ < f₄.

    w = (g₄ − g₃)/(f₄ − f₃) − (g₂ − g₁)/(f₂ − f₁) with gₖ = fₖ² sinc²(fₖ t), tapered at its ends.
    """
    times = _centred_times(interval_s, half_length_s)
    f1, f2, f3, f4 = corners_hz
    g1, g2, g3, g4 = ((f * np.sinc(f * times)) ** 2 for f in corners_hz)
    samples = ((g4 - g3) / (f4 - f3) - (g2 - g1) / (f2 - f1)) * tukey(len(times), 0.5)
    return Wavelet(samples, interval_s, len(times) // 2).normalised()


def _centred_times(interval_s: float, half_length_s: float) -> Floats:
    half = max(round(half_length_s / interval_s), 2)
    return interval_s * np.arange(-half, half + 1)
