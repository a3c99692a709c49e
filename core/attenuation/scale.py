"""The modified Morlet transform and its centroid of scale (Li et al. 2006).

The wavelet is exp(imt − c²t²/2) with w₀ = m/c, and scale a stands for the frequency m/(2πa).
"""

from functools import lru_cache

import numpy as np
from scipy import fft

from velpick.core.attenuation.windows import CUT, half_length, zero_padded
from velpick.core.errors import SettingError
from velpick.core.traces import Floats, Integers

MODULATION_RAD_S = 100.0
_LOWEST_HZ = 4.0
_PER_OCTAVE = 4


def scale_of(frequency_hz: Floats) -> Floats:
    """The scale m/(2πf) of a frequency; being its own inverse, also the frequency of a scale."""
    return MODULATION_RAD_S / (2 * np.pi) / frequency_hz


def scale_frequencies(step_s: float, per_octave: int = _PER_OCTAVE) -> Floats:
    """From 4 Hz up to half the Nyquist frequency, or over the eight octaves below that."""
    top_hz = 1 / (4 * step_s)
    if top_hz < 2 * _LOWEST_HZ:
        raise SettingError(
            f"Samples {step_s:g} s apart are too coarse for wavelets: check --interval."
        )
    lowest_hz = max(_LOWEST_HZ, top_hz / 256)
    return lowest_hz * 2 ** (
        np.arange(int(per_octave * np.log2(top_hz / lowest_hz)) + 1) / per_octave
    )


def scalogram(trace: Floats, step_s: float, frequencies_hz: Floats, w0: float = 6.0) -> Floats:
    """G of one trace, frequency by time.

    G = |inverse FFT of X(f)·f_a^(−1/2)·exp(−w₀²(f/f_a − 1)²/2) over f > 0|².
    """
    reach_s = CUT * w0 / (2 * np.pi * frequencies_hz.min())
    size = fft.next_fast_len(len(trace) + int(reach_s / step_s) + 1)
    centres_hz = frequencies_hz[:, None]
    bands = np.exp(-0.5 * (w0 * (fft.rfftfreq(size, step_s) / centres_hz - 1)) ** 2)
    spectra = fft.rfft(np.asarray(trace, float), size) * bands / np.sqrt(centres_hz)
    return np.abs(fft.ifft(spectra, size)[:, : len(trace)]) ** 2


def scale_moments(samples: Floats, step_s: float, w0: float = 6.0) -> tuple[Floats, Floats]:
    """ΣG·f_a and ΣG over ``scale_frequencies``, trace by time. Their ratio is f_w, in Hz.

    G varies slowly, so each octave is correlated with its wavelets only twice in a period, and the
    sums are interpolated from octave to octave. On broad-band data f_w stays within 0.5 % of that
    of ``scalogram``.
    """
    # numba is slow to import.
    from velpick.core.attenuation.scale_kernel import LEAD, sum_energies
    from velpick.core.lanes import WIDTH, aligned_empty

    groups, taps, centres_hz = _wavelets_by_fours(step_s, w0)
    count, (widest_stride, _, longest) = samples.shape[1], groups[0]
    column = aligned_empty(count + 2 * ((LEAD + 1) * widest_stride + longest), WIDTH)
    column.fill(0)
    sums = aligned_empty(2, 2, count + 2 * LEAD + 1, WIDTH)
    moments = np.empty((2, *samples.shape), np.float32)
    traces = np.ascontiguousarray(samples, np.float32)
    sum_energies(traces, groups, taps, centres_hz, column, sums, moments)
    return moments[0], moments[1]


@lru_cache(maxsize=8)
def _wavelets_by_fours(step_s: float, w0: float) -> tuple[Integers, Floats, Floats]:
    """The ``groups``, ``taps`` and ``centres_hz`` of ``sum_energies``; a spare wavelet is zero."""
    frequencies_hz = scale_frequencies(step_s)
    groups, taps, centres, first = [], [], [], 0
    for start in range(0, len(frequencies_hz), 4):
        own_hz = frequencies_hz[start : start + 4]
        sigmas_s = w0 / (2 * np.pi * own_hz)
        times_s = step_s * np.arange(half_length(sigmas_s[0], step_s) + 1)[:, None]
        wavelets = np.exp(-0.5 * (times_s / sigmas_s) ** 2 + 2j * np.pi * own_hz * times_s)
        wavelets *= step_s / (sigmas_s * np.sqrt(2 * np.pi * own_hz))
        wavelets[0] /= 2  # The centre is met from both sides.
        wavelets = zero_padded(wavelets, 0, 4 - len(own_hz))
        stride = 2 ** max(int(np.log2(w0 / (13.5 * step_s * own_hz[-1]))), 0)
        groups.append((stride, first, first := first + len(wavelets)))
        taps.append(np.hstack([wavelets.real, wavelets.imag]))
        centres.append(zero_padded(own_hz, 0, 4 - len(own_hz)))
    return np.array(groups), np.vstack(taps, dtype=np.float32), np.array(centres, np.float32)
