"""The statistical wavelet: what the traces' spectrum says of it, if the reflectivity is white."""

from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.deconvolution.filtering import balanced, live_traces, mean_autocorrelation, tukey
from velpick.core.deconvolution.gold import signed_gold
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.traces import Floats
from velpick.core.wavelets import minimum_phase_spectrum

Phase: TypeAlias = Literal["zero", "minimum", "constant"]

PERIODS = 3.0
"""A wavelet reaches this many dominant periods to each side of its centre."""

FLOORS = (1e-3, 3e-3, 0.01, 0.03, 0.06)
_TRIAL_TRACES, _TRIAL_SAMPLES = 50, 600


def estimate_wavelet(
    traces: Floats,
    interval_s: float,
    half_length_s: float,
    phase: Phase = "zero",
    *,
    floor: float | None = None,
    subtract_noise: bool = True,
) -> Wavelet:
    """The wavelet with amplitude A = √max(P − σ², 0), and a peak of ±1.

    P is the spectrum of the balanced traces' mean autocorrelation, tapered to ±``half_length_s``,
    and σ² its median over the top quarter of the band. Neither polarity nor scale can be found
    from the traces. At least one trace must be live.

    Args:
        phase: "constant" is the rotation that ``kurtosis_phase`` finds.
        floor: for minimum phase, the least amplitude as a fraction of the peak. It sets the phase.
            None takes the one of ``FLOORS`` whose wavelet explains the traces most sparsely.
    """
    half = max(round(half_length_s / interval_s), 2)
    taper = tukey(2 * half + 1, 0.5)
    lags = mean_autocorrelation(balanced(traces), half + 1)
    two_sided = Wavelet(np.concatenate([lags[:0:-1], lags]) * taper, interval_s, half)
    power = two_sided.spectrum()[1].real
    amplitude = np.sqrt(_above_noise(power) if subtract_noise else np.maximum(power, 0))
    if phase == "minimum":

        def factored(least: float) -> Wavelet:
            spectrum = minimum_phase_spectrum(np.maximum(amplitude, least * amplitude.max()))
            return Wavelet(np.fft.irfft(spectrum)[: 2 * half + 1], interval_s).normalised()

        if floor is not None:
            return factored(floor)
        wavelets, trial = [factored(least) for least in FLOORS], _trial_part(traces)
        costs = np.array([_sparse_cost(trial, wavelet) for wavelet in wavelets])
        # A higher floor gains a little just by fitting noise, so it must win clearly.
        costs[0] /= 1.02
        return wavelets[int(costs.argmin())]
    radians = np.radians(kurtosis_phase(traces)) if phase == "constant" else 0.0
    samples = np.roll(np.fft.irfft(amplitude * np.exp(1j * radians)), half)[: 2 * half + 1]
    return Wavelet(samples * taper, interval_s, half).normalised()


def kurtosis_phase(traces: Floats) -> float:
    """The rotation φ, from −90° to 89°, whose removal leaves the traces spikiest.

    It maximises mean(v⁴) / mean(v²)² for v = Re(H e^(−iφ)), H the analytic traces (Levy and
    Oldenburg 1987). Expect an error of 10° from ten traces of twenty reflectors, and 2° from fifty.
    """
    real = balanced(traces)
    size = 2 * real.shape[1]
    h = real + 1j * np.fft.irfft(-1j * np.fft.rfft(real, size), size)[:, : real.shape[1]]
    # Both means are short Fourier series in φ, so five moments of H serve every angle.
    square, power = h * h, np.abs(h) ** 2
    degrees = np.arange(-90, 90)
    turn = np.exp(-2j * np.radians(degrees))
    second = power.mean() + (square.mean() * turn).real
    fourth = 3 * np.mean(power**2) + (
        4 * np.mean(power * square) * turn + np.mean(square**2) * turn**2
    ).real  # fmt: skip
    return float(degrees[np.argmax(fourth / np.maximum(second, 1e-12) ** 2)])


def dominant_frequency(traces: Floats, interval_s: float) -> float:
    """The mean frequency, in Hz, of the balanced traces' power above the noise."""
    rows = balanced(traces)
    size = max(rows.shape[1], 16)
    power = _above_noise(np.mean(np.abs(np.fft.rfft(rows, size)) ** 2, axis=0))
    # Squared weights keep what is left of the noise from pulling the mean towards Nyquist.
    return float(np.average(np.fft.rfftfreq(size, interval_s), weights=power**2))


def _trial_part(traces: Floats) -> Floats:
    """The middle of a few traces from all over, balanced: enough to compare wavelets on."""
    rows = live_traces(traces)
    rows = rows[:: -(-len(rows) // _TRIAL_TRACES)]
    first = max((rows.shape[1] - _TRIAL_SAMPLES) // 2, 0)
    middle = rows[:, first : first + _TRIAL_SAMPLES]
    return balanced(middle if middle.any() else rows)


def _sparse_cost(traces: Floats, wavelet: Wavelet) -> float:
    """Gold's objective for traces of unit RMS, with λ as for S/N 5 and a wavelet of unit energy."""
    unit = replace(wavelet, samples=wavelet.samples / np.linalg.norm(wavelet.samples))
    x = signed_gold(traces, unit, 0.1, iterations=100).reflectivity
    return float(np.sum((traces - unit.convolve(x)) ** 2) / 2 + 0.1 * np.abs(x).sum())


def _above_noise(power: Floats) -> Floats:
    """Power less its median over the top quarter of the band, unless the spectrum is flat."""
    noise = max(float(np.median(power[3 * len(power) // 4 :])), 0.0)
    return np.maximum(power - noise * (power.max() > 2 * noise), 0)
