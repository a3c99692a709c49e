"""The two-sided shaping filters of Brötz, Marschall and Knecht (1987), as spectra.

S is the sweep, F the recording filter, X₀ the minimum-phase signal with the amplitude of X, and
X* the conjugate. Correlated vibroseis carries P = |SF|², and an impulsive record QF.
"""

import numpy as np

from velpick.core.deconvolution.filtering import balanced, tukey
from velpick.core.deconvolution.linear import spiking_operator
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.matching.spectra import FrequencyGrid, Spectrum, cross_spectrum, minimum_phase
from velpick.core.traces import Floats
from velpick.core.wavelets import minimum_phase_spectrum


def vibroseis_filter(power: Floats, level: float = 1e-3) -> Spectrum:
    """1/M*, with M the Kolmogorov factor of √(P + level · mean P): it turns P into S₀F₀.

    A band-limited sweep has no one minimum phase, so ``level`` also sets the time of the result.
    """
    return 1 / minimum_phase_spectrum(np.sqrt(power + level * power.mean())).conj()


def sweep_gate(power: Floats, level: float) -> Floats:
    """The zero-phase weight P / (P + level · mean P): 1 where the sweep has energy, else 0.

    ``vibroseis_filter`` and the spiking operator are each some 30 dB stronger outside the sweep,
    where a record holds only later noise and the leakage of its cut ends.
    """
    return power / (power + level * power.mean())


def impulsive_filter(response: Spectrum) -> Spectrum:
    """The all-pass F₀/F = exp i(arg F₀ − arg F), which makes a response minimum phase."""
    return np.exp(1j * (np.angle(minimum_phase(np.abs(response), 1e-6)) - np.angle(response)))


def spiking_filter(
    grid: FrequencyGrid, traces: Floats, shaping: Spectrum, length_s: float, floor: Floats
) -> Spectrum:
    """One spiking operator for all the traces, as they are once ``shaping`` has been applied.

    The traces are balanced and tapered, and shaped in the spectrum, so that neither a loud trace
    nor a cut end has a say in the operator's phase.

    Args:
        floor: the prewhitening at each frequency, as a share of the mean power.
    """
    rows = balanced(traces) * tukey(traces.shape[1], 0.2)
    power = cross_spectrum(rows, rows, grid.size).real * np.abs(shaping) ** 2
    lags = np.fft.irfft(power + floor * power.mean())[: max(round(length_s / grid.interval_s), 2)]
    return grid.spectrum(Wavelet(spiking_operator(lags, 0.0), grid.interval_s))


def signature_filter(wavelet: Spectrum, hertz: Floats, cut_hz: tuple[float, float]) -> Spectrum:
    """X* / (|X|² + 10⁻⁴ max|X|²) with a cosine high cut: the inverse of a known wavelet X."""
    power = np.abs(wavelet) ** 2
    cut = np.cos(np.pi / 2 * np.interp(hertz, cut_hz, (0, 1))) ** 2
    return cut * wavelet.conj() / (power + 1e-4 * power.max())
