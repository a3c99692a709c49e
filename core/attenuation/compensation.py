"""The stabilised inverse-Q filter (Wang 2002, 2006)."""

from collections.abc import Iterable, Iterator
from functools import lru_cache

import numpy as np
from scipy import fft

from velpick.core.attenuation.absorption import QProfile, loss_rate
from velpick.core.attenuation.settings import CompensationSettings
from velpick.core.attenuation.windows import live_samples
from velpick.core.errors import VelpickError
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.traces import Floats, Integers, Sampling

MOST_SAMPLES = 16_384
_MOST_SAMPLES_KEPT = 4096
_ROWS = 64


def compensate(
    samples: Floats,
    time: Sampling,
    profile: QProfile,
    settings: CompensationSettings,
    progress: Progress = no_progress,
) -> Floats:
    """Undo absorption and dispersion, trace by time; mutes stay zero.

    With E(t, f) the loss down to time t and β = exp(−Re E), the output at t is the inverse Fourier
    sum at time zero of X(f)·Λ·exp(i·Im E). The gain Λ = (β + s)/(β² + s) follows 1/β until it
    nears the limit of G dB, and then falls back to 1; s = exp(−0.23·G − 1.63).
    """
    if time.count > MOST_SAMPLES:
        raise VelpickError(
            f"Traces of {time.count} samples are too long for the inverse-Q filter: "
            f"cut or resample them to {MOST_SAMPLES} at most."
        )
    build = _kept_rows if time.count <= _MOST_SAMPLES_KEPT else _rows
    blocks: Iterable[Floats] = build(time, profile, settings)
    traces = np.asarray(samples, np.float64)
    filtered = np.empty_like(traces)
    for start, rows in zip(range(0, time.count, _ROWS), blocks, strict=True):
        progress(start / time.count)
        filtered[:, start : start + _ROWS] = traces @ rows.T
    return np.where(live_samples(samples, time.step), filtered, 0).astype(samples.dtype)


def compensate_traces(
    profile: QProfile, settings: CompensationSettings, survey: Survey, indices: Integers
) -> Floats:
    """``compensate`` as an operation on a survey, once the first two arguments are bound."""
    return compensate(survey.read_traces(indices), survey.time, profile, settings)


def _rows(time: Sampling, profile: QProfile, settings: CompensationSettings) -> Iterator[Floats]:
    """The filter's matrix, output sample by input sample, a few rows at a time."""
    size = 2 * fft.next_fast_len(time.count, real=True)
    frequencies_hz = fft.rfftfreq(size, time.step)
    delay_rate = 2j * np.pi * frequencies_hz
    floor = np.exp(-0.23 * settings.gain_limit - 1.63)

    def excess(tops_s: Floats, thickness_s: float) -> np.ndarray:
        """What intervals add to E beyond their delay. Nothing is absorbed before time zero."""
        q, layer = np.unique(profile.at(tops_s + thickness_s / 2), return_inverse=True)
        rates = loss_rate(frequencies_hz, q, settings.reference_frequency) - delay_rate
        return rates[layer] * np.clip(tops_s + thickness_s, 0, thickness_s)[:, None]

    unrecorded_s = max(time.first, 0.0) / _ROWS
    above = excess(unrecorded_s * np.arange(_ROWS), unrecorded_s).sum(axis=0)
    for start in range(0, time.count, _ROWS):
        times_s = time.values[start : start + _ROWS]
        steps = excess(times_s, time.step)
        loss = above + np.cumsum(steps, axis=0) - steps
        above = loss[-1] + steps[-1]
        beta = np.exp(-loss.real)
        gain = 1.0 if settings.phase_only else (beta + floor) / (beta**2 + floor)
        phase = loss.imag + np.outer(times_s - time.first, delay_rate.imag)
        yield fft.irfft(gain * np.exp(-1j * phase), size)[:, : time.count].copy()


@lru_cache(maxsize=1)
def _kept_rows(
    time: Sampling, profile: QProfile, settings: CompensationSettings
) -> tuple[Floats, ...]:
    return tuple(_rows(time, profile, settings))
