"""Wavelet formulas that the models and the methods share."""

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.traces import Floats


def ricker(times_s: ArrayLike, peak_hz: float) -> Floats:
    """The Ricker wavelet (1 − 2a) exp(−a), with a = (π f t)²: zero phase, and 1 at time zero."""
    a = (np.pi * peak_hz * np.asarray(times_s)) ** 2
    return (1 - 2 * a) * np.exp(-a)


def minimum_phase_spectrum(amplitude: Floats) -> np.ndarray:
    """The Kolmogorov (1939) factor: the minimum-phase spectrum with this amplitude.

    Args:
        amplitude: above zero, on the frequencies of a real FFT of even length.
    """
    cepstrum = np.fft.irfft(np.log(amplitude))
    middle = len(cepstrum) // 2
    cepstrum[1:middle] *= 2
    cepstrum[middle + 1 :] = 0
    return np.exp(np.fft.rfft(cepstrum))
