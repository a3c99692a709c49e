"""Linear filtering and autocorrelation of traces, along their last axis and in float64."""

import numpy as np
from scipy import fft

from velpick.core.traces import Floats


def apply_filter(traces: Floats, taps: Floats, zero: int = 0) -> Floats:
    """Convolve linearly and keep the traces' own times: out[i] = Σⱼ taps[j] · trace[i − j + zero].

    Args:
        zero: the index of the tap at lag zero; 0 is a causal filter. It may lie outside the taps.
    """
    traces = np.asarray(traces, np.float64)
    count = traces.shape[-1]
    out = np.zeros(traces.shape)
    first, stop = max(zero - count + 1, 0), min(zero + count, len(taps))
    if first >= stop:
        return out
    taps, zero = np.asarray(taps[first:stop], np.float64), zero - first
    length = count + len(taps) - 1
    size = fft.next_fast_len(length, real=True)
    full = fft.irfft(fft.rfft(traces, size) * fft.rfft(taps, size), size)
    start, end = max(zero, 0), min(zero + count, length)
    out[..., start - zero : end - zero] = full[..., start:end]
    return out


def mean_autocorrelation(traces: Floats, lags: int) -> Floats:
    """r[k] = Σₙ y[n] y[n + k] / N for k = 0 … lags − 1, averaged over the live traces.

    r[0] is the mean power of a sample. Dead traces alone give zeros.
    """
    live = live_traces(traces)
    if not len(live):
        return np.zeros(lags)
    size = fft.next_fast_len(live.shape[1] + lags, real=True)
    power = np.mean(np.abs(fft.rfft(live, size)) ** 2, axis=0)
    return fft.irfft(power, size)[:lags] / live.shape[1]


def live_traces(traces: Floats) -> Floats:
    """The traces that are not all zero, as float64 rows."""
    rows = np.atleast_2d(np.asarray(traces, np.float64))
    return rows[rows.any(axis=1)]


def balanced(traces: Floats) -> Floats:
    """The live traces, each scaled to an RMS of 1, so that a wild one cannot rule an average."""
    live = live_traces(traces)
    return live / np.sqrt(np.mean(live**2, axis=1, keepdims=True))


def tukey(count: int, fraction: float) -> Floats:
    """A flat taper whose two cosine ends together take ``fraction`` of it; 1 is a Hann taper."""
    from_end = 1 - np.abs(np.linspace(-1, 1, count)) if count > 2 else np.ones(count)
    return np.sin(np.pi / 2 * np.minimum(from_end / fraction, 1)) ** 2


def mean_spectrum(traces: Floats, interval_s: float) -> tuple[Floats, Floats]:
    """Frequencies in Hz, and the RMS over the traces of their tapered amplitude spectra."""
    rows = np.atleast_2d(np.asarray(traces, np.float64))
    size = max(256, fft.next_fast_len(rows.shape[1], real=True))
    power = np.abs(fft.rfft(rows * tukey(rows.shape[1], 0.2), size)) ** 2
    return fft.rfftfreq(size, interval_s), np.sqrt(power.mean(axis=0))
