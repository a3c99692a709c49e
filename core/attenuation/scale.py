"""The modified Morlet transform and its centroid of scale (Li et al. 2006).

The wavelet is exp(imt − c²t²/2) with w₀ = m/c, and scale a stands for the frequency m/(2πa).
"""

from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import as_strided
from scipy import fft

from velpick.core.attenuation.windows import CUT, half_length
from velpick.core.errors import SettingError
from velpick.core.traces import Floats

MODULATION_RAD_S = 100.0
_LOWEST_HZ = 4.0
_PER_OCTAVE = 4
_HALF_TAPS = 6
_OFFSETS = np.arange(-_HALF_TAPS, _HALF_TAPS) + 0.5
_MIDPOINT = np.sinc(_OFFSETS) * np.kaiser(2 * _HALF_TAPS, 6.0)
_DOUBLING = np.array([_OFFSETS == -0.5, _MIDPOINT / _MIDPOINT.sum()], np.float32)
"""From twelve samples, the sixth and the value half way to the seventh."""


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

    G varies slowly, so each octave is correlated with its wavelets only twice in a period, as one
    matrix product, and the sums are interpolated from octave to octave. On broad-band data f_w
    stays within 0.1 Hz of that of ``scalogram``.
    """
    octaves = _octaves(step_s, w0)
    traces, count = samples.shape
    stride = octaves[0][0]
    margin = (2 * _HALF_TAPS + 1) * stride + octaves[0][1].shape[1] // 2
    padded = np.zeros((count + 2 * margin, traces), np.float32)
    padded[margin : margin + count] = samples.T

    def nodes(stride: int) -> int:
        return -(-count // stride) + 4 * _HALF_TAPS

    # Node k of the sums lies at sample (k − 2·_HALF_TAPS)·stride.
    sums: Floats = np.zeros((nodes(stride), 2, traces), np.float32)
    for wanted_stride, wavelets, weights in (*octaves, (1, None, None)):
        while stride > wanted_stride:
            stride //= 2
            pieces = _pieces(sums.reshape(len(sums), -1)[1:], 2 * _HALF_TAPS, 1)
            sums = (_DOUBLING @ pieces).reshape(-1, 2, traces)[: nodes(stride)]
        if wavelets is not None:
            taps = wavelets.shape[1]
            start = margin - 2 * _HALF_TAPS * stride - taps // 2
            parts = wavelets @ _pieces(padded[start:], taps, stride)[: len(sums)]
            sums += weights @ np.square(parts, out=parts)
    kept = sums[2 * _HALF_TAPS : 2 * _HALF_TAPS + count]
    return kept[:, 0].T, kept[:, 1].T


def _pieces(rows: Floats, length: int, stride: int) -> Floats:
    """Every ``stride``-th run of rows, as a stack of matrices that share their memory."""
    count = (len(rows) - length) // stride + 1
    shape, strides = (count, length, rows.shape[1]), (stride * rows.strides[0], *rows.strides)
    return as_strided(rows, shape, strides, writeable=False)


@lru_cache(maxsize=8)
def _octaves(step_s: float, w0: float) -> tuple[tuple[int, Floats, Floats], ...]:
    """From the lowest: the stride, the wavelets' real and imaginary parts, and their weights."""
    frequencies_hz = scale_frequencies(step_s)
    strides = 2 ** np.floor(np.log2(w0 / (13.5 * step_s * frequencies_hz))).clip(0).astype(int)
    octaves = []
    for stride in np.unique(strides)[::-1]:
        centres_hz = frequencies_hz[strides == stride, None]
        sigmas_s = w0 / (2 * np.pi * centres_hz)
        half = half_length(sigmas_s.max(), step_s)
        times_s = step_s * np.arange(-half, half + 1)
        wavelets = np.exp(-0.5 * (times_s / sigmas_s) ** 2 + 2j * np.pi * centres_hz * times_s)
        wavelets *= step_s / (sigmas_s * np.sqrt(2 * np.pi * centres_hz))
        parts = np.vstack([wavelets.real, wavelets.imag]).astype(np.float32)
        weights = np.tile(np.hstack([centres_hz, np.ones_like(centres_hz)]).T, 2)
        octaves.append((int(stride), parts, weights.astype(np.float32)))
    return tuple(octaves)
