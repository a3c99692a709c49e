"""1/Q from the spectra of two windows: the window-corrected spectral ratio, and cross-checks."""

from dataclasses import dataclass

import numpy as np

from velpick.core.attenuation.windows import Mask
from velpick.core.traces import Floats, Sampling

_NOISE_FROM_NYQUIST = 0.8
_FEWEST_INDEPENDENT_BINS = 3


@dataclass(frozen=True, eq=False)
class Spectrum:
    """Mean power spectra, along the last axis, made ready for a ratio.

    Attributes:
        power: less the noise floor, and held at or above 10⁻⁶ of its peak.
        noise: the floor, which is the mean above 0.8 of the Nyquist frequency.
        strong: the bins within 20 dB of the peak and above twice the noise.
    """

    power: Floats
    log_power: Floats
    noise: Floats
    strong: Mask

    @classmethod
    def of(cls, power: Floats) -> "Spectrum":
        """``power`` runs from 0 Hz to the Nyquist frequency; all zero where there is no trace."""
        first_noise_bin = int(np.ceil(_NOISE_FROM_NYQUIST * (power.shape[-1] - 1)))
        noise = power[..., first_noise_bin:].mean(axis=-1, keepdims=True)
        power = power - noise
        peak = power.max(axis=-1, keepdims=True)
        strong = power > np.maximum(0.01 * peak, 2 * noise)
        np.maximum(power, np.maximum(1e-6 * peak, 1e-300), out=power)
        return cls(power, np.log(power), noise, strong)


@dataclass(frozen=True, eq=False)
class RatioFit:
    """The fit of each pair of spectra.

    Attributes:
        inverse_q, error: 1/Q, with its sign, and its standard error; NaN with too narrow a band.
        log_ratio, residual, band: Y, Y less the fit, and the bins fitted, by frequency.
    """

    inverse_q: Floats
    error: Floats
    log_ratio: Floats
    residual: Floats
    band: Mask


def _smear_hz2(sigma_s: float) -> float:
    """The variance with which a Gaussian window smears a power spectrum."""
    return 1 / (8 * np.pi**2 * sigma_s**2)


def fit_ratio(
    upper: Spectrum,
    lower: Spectrum,
    frequency: Sampling,
    separation_s: float | Floats,
    sigma_s: float,
    limits_hz: tuple[float, float] | None = None,
) -> RatioFit:
    """Fit Y = ln(P₁/P₂) = 2πT·f_e/Q + constant, where both spectra are strong.

    f_e = f + v·d/df[(ln P₁ + ln P₂)/2] is the mean frequency of the energy that the window, of
    spectral variance v = 1/(8π²σ²), gathers into the bin at f. With u = f − mean f and D = Σu·f_e,
    the slope is k = Σu·Y/D, and 1/Q = k/(2πT). Bins are correlated over B = 1/(σ√(2π)), so the
    band holds n independent ones, and with residuals r the standard error of 1/Q is
    √[(B/δf)·Σu²r²·n/(n − 2)]/(2πT·D).
    """
    f = frequency.values
    band = upper.strong & lower.strong
    if limits_hz is not None:
        band &= (f >= limits_hz[0]) & (f <= limits_hz[1])
    weight = band.astype(float)
    bins = weight.sum(axis=-1)
    log_ratio = upper.log_power - lower.log_power
    tilt = np.gradient(upper.log_power + lower.log_power, frequency.step, axis=-1)
    effective_hz = f + _smear_hz2(sigma_s) / 2 * tilt
    bins_correlated = 1 / (sigma_s * np.sqrt(2 * np.pi) * frequency.step)
    independent = bins / bins_correlated
    with np.errstate(divide="ignore", invalid="ignore"):
        u = (f - (np.vecdot(weight, f) / bins)[..., None]) * weight
        leverage = np.vecdot(u, effective_hz)
        slope = np.vecdot(u, log_ratio) / leverage
        residual = log_ratio - slope[..., None] * effective_hz
        residual -= (np.vecdot(weight, residual) / bins)[..., None]
        u *= residual
        variance = bins_correlated * np.vecdot(u, u) * independent / (independent - 2)
        enough = (independent >= _FEWEST_INDEPENDENT_BINS) & (leverage > 0)
        scale = np.where(enough, 1 / (2 * np.pi * separation_s), np.nan)
        error = np.sqrt(variance) / leverage * scale
    return RatioFit(slope * scale, error, log_ratio, residual, band)


def centroid_look_up(
    upper: Floats, lower: Floats, f: Floats, band: Mask, separation_s: float, sigma_s: float
) -> float:
    """1/Q = k/(2πT) for the k at which P₁(f − kv)·exp(−kf) has the centroid of P₂, or NaN."""
    inside = f[band]
    target_hz = np.average(inside, weights=lower[band])

    def too_high(k: float) -> bool:
        exponent = np.interp(inside - k * _smear_hz2(sigma_s), f, np.log(upper)) - k * inside
        return bool(np.average(inside, weights=np.exp(exponent - exponent.max())) > target_hz)

    low, high = -0.5, 0.5
    if not too_high(low) or too_high(high):
        return np.nan
    for _ in range(40):
        middle = (low + high) / 2
        low, high = (middle, high) if too_high(middle) else (low, middle)
    return low / (2 * np.pi * separation_s)


def centroid_shift(
    upper: Floats, lower: Floats, f: Floats, band: Mask, separation_s: float
) -> float:
    """1/Q = (c₁ − c₂)/(πT·s₁²) from the amplitude spectra, if Gaussian (Quan and Harris 1997)."""
    inside, above, below = f[band], np.sqrt(upper[band]), np.sqrt(lower[band])
    centroid_hz = np.average(inside, weights=above)
    variance = np.average((inside - centroid_hz) ** 2, weights=above)
    shift_hz = centroid_hz - np.average(inside, weights=below)
    return float(shift_hz / (np.pi * separation_s * variance))


def peak_shift(
    upper: Floats, lower: Floats, f: Floats, band: Mask, separation_s: float, ricker_hz: float
) -> float:
    """1/Q = 2[p(f₂) − p(f₁)]/(πT), p = 1/f − f/f_m², for a Ricker (Zhang and Ulrych 2002)."""

    def p(power: Floats) -> float:
        top = int(np.where(band, power, 0).argmax())
        if not 0 < top < len(f) - 1 or power[top] < max(power[top - 1], power[top + 1]):
            return np.nan
        before, at, after = np.sqrt(power[top - 1 : top + 2])
        peak_hz = f[top] + (f[1] - f[0]) * (before - after) / (2 * (before - 2 * at + after))
        return 1 / peak_hz - peak_hz / ricker_hz**2

    return float(2 * (p(lower) - p(upper)) / (np.pi * separation_s))
