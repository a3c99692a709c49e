"""The mis-tie of traces against reference traces, and the two filters that remove it."""

import math
from dataclasses import dataclass

import numpy as np
from scipy import fft

from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.matching.bandpass import Pair, band_amplitude
from velpick.core.matching.spectra import FrequencyGrid, Spectrum, cross_spectrum
from velpick.core.traces import Floats

_INTERPOLATION = 32


@dataclass(frozen=True)
class Mistie:
    """How traces b differ from reference traces a, with C(τ) their analytic cross-correlation.

    Attributes:
        correlation: Re C(0).
        shift_s: where |C| peaks; positive if b is late.
        rotation_deg: arg C there.
        nrms: 200 rms(a − b) / (rms a + rms b) in percent, once their RMS is equal.
        attainable: |C| at its peak: the correlation once shift and rotation are removed.
        farther_s: where |C| peaks instead, if that is outside the shifts that were searched.
    """

    correlation: float
    shift_s: float
    rotation_deg: float
    nrms: float
    attainable: float
    farther_s: float | None = None


def measure_mistie(a: Floats, b: Floats, interval_s: float, max_shift_s: float = 0.05) -> Mistie:
    """The pooled mis-tie of the rows of ``b`` against those of ``a``. Neither is all zero."""
    count = a.shape[1]
    size = 2 * fft.next_fast_len(count, real=True)
    norms = math.prod(math.sqrt(np.einsum("ij,ij", x, x, dtype=float)) for x in (a, b))
    one_sided = cross_spectrum(a, b, size) / norms
    one_sided[1:-1] *= 2
    analytic = fft.ifft(one_sided, size * _INTERPOLATION) * _INTERPOLATION
    envelope, step_s = np.abs(analytic), interval_s / _INTERPOLATION
    reach = min(round(max_shift_s / step_s), (count - 1) * _INTERPOLATION)
    lags = np.arange(-reach, reach + 1)
    lag = int(lags[np.argmax(envelope[lags])])
    before, peak, after = envelope[[lag - 1, lag, lag + 1]]
    bend = before - 2 * peak + after
    refined = lag + ((before - after) / (2 * bend) if peak > max(before, after) else 0.0)
    at_peak = np.sum(
        one_sided * np.exp(2j * np.pi * fft.rfftfreq(size, interval_s) * refined * step_s)
    )
    highest = (int(np.argmax(envelope)) + len(envelope) // 2) % len(envelope) - len(envelope) // 2
    correlation = float(np.clip(analytic[0].real, -1, 1))
    return Mistie(
        correlation,
        float(refined * step_s),
        float(np.angle(at_peak, deg=True)),
        100 * math.sqrt(2 - 2 * correlation),
        min(float(peak), 1.0),
        highest * step_s if abs(highest) > reach and envelope[highest] > max(peak, 0.3) else None,
    )


def shift_and_rotation(grid: FrequencyGrid, mistie: Mistie) -> Spectrum:
    """exp(−iφ + 2πifτ), which takes a measured shift τ and rotation φ out of b."""
    return np.exp(2j * np.pi * grid.hertz * mistie.shift_s - 1j * math.radians(mistie.rotation_deg))


def common_band(grid: FrequencyGrid, a: Floats, b: Floats, level_db: float = -20.0) -> Pair:
    """The frequencies at which the geometric mean of both spectra is within this of its peak."""
    shared = np.sqrt(grid.smooth_power(a) * grid.smooth_power(b))
    inside = grid.hertz[shared >= shared.max() * 10 ** (level_db / 10)]
    return max(float(inside[0]), 1.0), max(float(inside[-1]), 2.0)


def match_filter(
    grid: FrequencyGrid,
    a: Floats,
    b: Floats,
    band_hz: Pair,
    reach_s: float = 0.04,
    centre_s: float = 0.0,
    prewhitening: float = 1e-3,
) -> Wavelet:
    """The filter g that minimises Σ‖B∗a − g∗B∗b‖² over the pairs, B being the band-pass.

    It solves Σⱼ r[i − j] g[j] = c[i], with r the autocorrelation of B∗b and c the
    cross-correlation. B only weights the fit: g∗b has the wavelet of a as recorded.

    Args:
        reach_s, centre_s: g has the lags within ``reach_s`` of ``centre_s``.
    """
    from scipy.linalg import solve_toeplitz

    interval_s = grid.interval_s
    reach, centre = max(round(reach_s / interval_s), 1), round(centre_s / interval_s)
    size = 2 * fft.next_fast_len(a.shape[1] + 2 * reach + abs(centre), real=True)
    weight = band_amplitude(fft.rfftfreq(size, interval_s), band_hz) ** 2
    auto = fft.irfft(cross_spectrum(b, b, size) * weight)[: 2 * reach + 1]
    cross = fft.irfft(cross_spectrum(b, a, size) * weight)[centre + np.arange(-reach, reach + 1)]
    auto[0] *= 1 + prewhitening
    return Wavelet(solve_toeplitz(auto, cross), interval_s, reach - centre)
