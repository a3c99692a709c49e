"""The common minimum-phase band-pass: exact, or as a Yule-Walker recursive filter."""

import numpy as np

from velpick.core.deconvolution.filtering import tukey
from velpick.core.matching.spectra import FrequencyGrid, Spectrum, minimum_phase
from velpick.core.traces import Floats

Pair = tuple[float, float]

_DB_PER_ORDER = 6.02


def band_amplitude(hertz: Floats, band_hz: Pair, slopes_db: Pair = (20.0, 40.0)) -> Floats:
    """1 within the band, falling by ``slopes_db`` for each octave below and above it."""
    below = np.minimum(hertz / band_hz[0], 1) ** (slopes_db[0] / _DB_PER_ORDER)
    above = np.maximum(hertz / band_hz[1], 1) ** (-slopes_db[1] / _DB_PER_ORDER)
    return below * above


def exact_band_pass(grid: FrequencyGrid, band_hz: Pair, slopes_db: Pair = (20.0, 40.0)) -> Spectrum:
    """The Kolmogorov factor of ``band_amplitude``, which is held above −80 dB."""
    return minimum_phase(band_amplitude(grid.hertz, band_hz, slopes_db), 1e-4)


def recursive_band_pass(
    grid: FrequencyGrid, band_hz: Pair, slopes_db: Pair, order: int
) -> Spectrum:
    """The response of the ``yule_walker`` filter for ``band_amplitude``."""
    numerator, denominator = yule_walker(band_amplitude(grid.hertz, band_hz, slopes_db), order)
    return np.fft.rfft(numerator, grid.size) / np.fft.rfft(denominator, grid.size)


def yule_walker(amplitude: Floats, order: int) -> tuple[Floats, Floats]:
    """Numerator and denominator of a stable, minimum-phase filter with about this amplitude.

    The denominator a solves the modified Yule-Walker equations Σⱼ a[j] r[k − j] = 0, k > order,
    by least squares (Friedlander and Porat 1984), r being the tapered autocorrelation. The
    numerator is the Kolmogorov factor of the lags of a ∗ r ∗ a reversed that remain.

    Args:
        amplitude: on the frequencies of a real FFT of even length.
    """
    size, reach = 2 * (len(amplitude) - 1), 6 * order
    lags = np.fft.irfft(amplitude**2)[: reach + 1] * tukey(2 * reach + 1, 1.0)[reach:]
    rows = np.arange(order + 1, reach + 1)
    earlier = lags[rows[:, None] - np.arange(1, order + 1)]
    poles = np.roots([1.0, *np.linalg.lstsq(earlier, -lags[rows], rcond=None)[0]])
    outside = np.abs(poles) > 1
    poles[outside] = 1 / poles[outside].conj()
    denominator = np.poly(poles).real
    # The causal half of r, as a ratio over the same denominator, has half the power as real part.
    half = np.convolve([lags[0] / 2, *lags[1:]], denominator)[: order + 1]
    power = 2 * (np.fft.rfft(half, size) * np.fft.rfft(denominator, size).conj()).real
    numerator = np.fft.irfft(minimum_phase(np.sqrt(np.abs(power)), 1e-9))[: order + 1]
    return numerator, denominator
