"""The classical, linear methods: Wiener and spiking deconvolution."""

import numpy as np

from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.traces import Floats


def wiener_filter(wavelet: Wavelet, damping: float = 0.01) -> Wavelet:
    """The two-sided inverse of a known wavelet, ŵ* / (|ŵ|² + damping · max|ŵ|²)."""
    size = wavelet.fft_size
    spectrum = np.fft.rfft(wavelet.samples, size)
    power = np.abs(spectrum) ** 2
    taps = np.fft.irfft(spectrum.conj() / (power + damping * power.max()))
    middle = size // 2 + len(wavelet.samples) // 2
    return Wavelet(np.roll(taps, middle), wavelet.interval_s, middle - wavelet.zero)


def spiking_operator(autocorrelation: Floats, prewhitening: float = 1e-3) -> Floats:
    """Robinson's (1957) causal inverse of a minimum-phase wavelet, with a first tap of 1.

    It solves Σⱼ r[i − j] f[j] = δ[i] with r[0] raised by ``prewhitening``, and has one tap for
    each lag of ``autocorrelation``. For dead traces it changes nothing.
    """
    from scipy.linalg import solve_toeplitz

    spike = np.eye(1, len(autocorrelation))[0]
    if not autocorrelation[0] > 0:
        return spike
    operator = solve_toeplitz(autocorrelation / autocorrelation[0] + prewhitening * spike, spike)
    return operator / operator[0]
