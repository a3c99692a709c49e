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

_GATE_LEVEL = 0.1
# Where an impulsive source is taken to fade, if the traces have not by then, and below what share
# of the band-pass's low corner. Both were chosen on models; the manual gives the ties they reach.
_FADES_ABOVE_HZ = 125.0
_FADES_BELOW = 0.2


def vibroseis_filter(power: Floats, level: float = 1e-3) -> Spectrum:
    """1/M*, with M the Kolmogorov factor of √(P + level · mean P): it turns P into S₀F₀.

    A band-limited sweep has no one minimum phase, so ``level`` also sets the time of the result.
    """
    return 1 / minimum_phase_spectrum(np.sqrt(power + level * power.mean())).conj()


def sweep_gate(power: Floats) -> Floats:
    """The zero-phase weight P² / (P² + (0.1 mean P)²): 1 where the sweep has energy, else 0.

    ``vibroseis_filter`` and the spiking operator are each some 30 dB stronger outside the sweep,
    where a record holds only later noise and the leakage of its cut ends.
    """
    return power**2 / (power**2 + (_GATE_LEVEL * power.mean()) ** 2)


def impulsive_filter(response: Spectrum) -> Spectrum:
    """The all-pass F₀/F = exp i(arg F₀ − arg F), which makes a response minimum phase."""
    return np.exp(1j * (np.angle(minimum_phase(np.abs(response), 1e-6)) - np.angle(response)))


def mean_power(grid: FrequencyGrid, traces: Floats) -> Floats:
    """The power spectrum, balanced and tapered so that no loud trace or cut end has a say."""
    rows = balanced(traces) * tukey(traces.shape[1], 0.2)
    return cross_spectrum(rows, rows, grid.size).real


def unswept_power(hertz: Floats, heard: Floats, gate: Floats, low_corner_hz: float) -> Floats:
    """What to add to the power of gated vibroseis, so that it is spiked as impulsive records are.

    Minimum phase depends on every frequency, so the power at the top of the sweep is carried on
    outside it. Spiking cannot restore the two ends at which an impulsive source fades under the
    noise, which leaves it late and rotated; extra power there does the same to the vibroseis.

    Args:
        heard: the power spectrum once the sweep is divided out and ``gate`` applied.
    """
    swept = np.flatnonzero(gate > 0.9)
    top = heard[swept[-len(swept) // 12 :]].mean()
    fade_hz = max(_FADES_ABOVE_HZ, 1.1 * hertz[swept[-1]])
    outside = (1 - gate**2) * (1 + np.minimum(hertz / fade_hz, 2) ** 8)
    return top * (outside + 2 * (hertz < _FADES_BELOW * low_corner_hz))


def spiking_filter(grid: FrequencyGrid, power: Floats, length_s: float) -> Spectrum:
    """The Wiener spiking operator for traces with this power spectrum, prewhitening included."""
    lags = np.fft.irfft(power)[: max(round(length_s / grid.interval_s), 2)]
    return grid.spectrum(Wavelet(spiking_operator(lags, 0.0), grid.interval_s))


def signature_filter(wavelet: Spectrum, hertz: Floats, cut_hz: tuple[float, float]) -> Spectrum:
    """X* / (|X|² + 10⁻⁴ max|X|²) with a cosine high cut: the inverse of a known wavelet X."""
    power = np.abs(wavelet) ** 2
    cut = np.cos(np.pi / 2 * np.interp(hertz, cut_hz, (0, 1))) ** 2
    return cut * wavelet.conj() / (power + 1e-4 * power.max())
