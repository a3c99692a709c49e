"""The frequency axis on which operators are designed, and the way back to their taps."""

from dataclasses import dataclass
from typing import Self, TypeAlias

import numpy as np
from numpy.typing import NDArray
from scipy import fft

from velpick.core.deconvolution.filtering import balanced, mean_autocorrelation, tukey
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.traces import Floats
from velpick.core.wavelets import minimum_phase_spectrum

Spectrum: TypeAlias = NDArray[np.inexact]

_PAIRS_AT_ONCE = 64


@dataclass(frozen=True)
class FrequencyGrid:
    """The frequencies of a real FFT of ``size`` samples; phase counts from time zero."""

    interval_s: float
    size: int = 16384

    @classmethod
    def holding(cls, interval_s: float, trace_samples: int, *signals: Wavelet | None) -> Self:
        """A grid of at least four trace lengths, and twice the length of each signal."""
        lengths = [2 * (len(signal.samples) + abs(signal.zero)) for signal in signals if signal]
        return cls(interval_s, 1 << (max(16384, 4 * trace_samples, *lengths) - 1).bit_length())

    @property
    def hertz(self) -> Floats:
        return np.fft.rfftfreq(self.size, self.interval_s)

    @property
    def ones(self) -> Floats:
        return np.ones(self.size // 2 + 1)

    def spectrum(self, signal: Wavelet) -> Spectrum:
        return signal.spectrum(self.size)[1]

    def taps(self, spectrum: Spectrum, reach: int) -> Wavelet:
        """The lags −reach … reach. For traces of N samples, N − 1 loses nothing."""
        lags = np.arange(-reach, reach + 1)
        return Wavelet(np.fft.irfft(spectrum, self.size)[lags], self.interval_s, reach)

    def smooth_power(self, traces: Floats, reach_s: float = 0.1) -> Floats:
        """The balanced traces' power spectrum, from their autocorrelation tapered at this lag."""
        reach = min(max(round(reach_s / self.interval_s), 2), self.size // 4)
        lags = mean_autocorrelation(balanced(traces), reach + 1)
        tapered = np.concatenate([lags[:0:-1], lags]) * tukey(2 * reach + 1, 1.0)
        return np.maximum(self.spectrum(Wavelet(tapered, self.interval_s, reach)).real, 0)


def cross_spectrum(a: Floats, b: Floats, size: int) -> Spectrum:
    """FFT(b) · FFT(a)*, summed over the pairs of rows."""
    total = np.zeros(size // 2 + 1, complex)
    for first in range(0, len(a), _PAIRS_AT_ONCE):
        of_a, of_b = (
            fft.rfft(np.asarray(x[first : first + _PAIRS_AT_ONCE], float), size) for x in (a, b)
        )
        total += (of_b * of_a.conj()).sum(axis=0)
    return total


def minimum_phase(amplitude: Floats, floor: float) -> Spectrum:
    """The Kolmogorov factor of an amplitude that is held above ``floor`` times its peak."""
    return minimum_phase_spectrum(np.maximum(amplitude, floor * amplitude.max()))
