"""The level of the noise in traces: read from the top of their band, or from a stated S/N."""

import math
from dataclasses import dataclass
from typing import Literal

import numpy as np

from velpick.core.deconvolution.filtering import live_traces, tukey
from velpick.core.traces import Floats

ASSUMED_SNR = 5.0
_CREDIBLE_SNR = (0.3, 50.0)
_FLAT_WITHIN = 4.0
"""White noise has the same power, to this factor, in the two halves of the top band."""


@dataclass(frozen=True)
class NoiseLevel:
    """How much noise the traces hold.

    Attributes:
        snr: the RMS of the signal over that of the noise.
        source: where that figure comes from.
        rms: the measured level; None where only ``snr`` is known.
        note: a sentence, if the level had to be assumed.
    """

    snr: float
    source: Literal["measured", "given", "assumed"] = "given"
    rms: float | None = None
    note: str = ""

    def rms_in(self, traces: Floats) -> Floats:
        """σ for each trace of a window, from that trace alone; muted samples do not count.

        A measured level holds wherever the trace's own top band agrees with it within the scatter
        of so short an estimate; so traces or times with another gain get their own level. A
        stated S/N holds everywhere, so that σ follows the traces' RMS.
        """
        if self.rms is None:
            return np.sqrt(_live_power(traces) / (1 + self.snr**2))
        band = _top_band(traces)
        own, scatter = np.sqrt(band.mean(axis=1)), math.exp(3 / math.sqrt(band.shape[1]))
        return np.clip(self.rms, own / scatter, own * scatter)


def estimate_noise(traces: Floats) -> NoiseLevel:
    """Take σ² as the median, over the top quarter of the band, of the traces' mean periodogram.

    That holds for white noise. Where the top band is empty, sloping or as strong as the rest, it
    says nothing of the noise under the signal, and ``ASSUMED_SNR`` stands in.
    """
    live = live_traces(traces)
    if not len(live):
        return _assumed("The traces are dead")
    power = _live_power(live)
    periodograms = _top_band(live)
    # Weights keep a few strong traces from speaking for all, and are level for ordinary ones.
    weights = 1 / np.maximum(power, 4 * np.median(power))
    band = np.average(periodograms, axis=0, weights=weights)
    median_of_mean = (1 - 1 / (9 * len(live))) ** 3
    variance = float(np.median(band)) / median_of_mean
    total = float(np.average(power, weights=weights))
    snr = math.sqrt(max(total / max(variance, 1e-30 * total) - 1, 0))
    if snr > _CREDIBLE_SNR[1]:
        return _assumed("The top of the band is empty, as after a high-cut filter")
    if snr < _CREDIBLE_SNR[0]:
        return _assumed("The top of the band is as strong as the rest")
    if band.size * len(live) >= 32 and band.size > 1:
        lower, upper = np.array_split(band, 2)
        if np.median(lower) > _FLAT_WITHIN * np.median(upper):
            return _assumed("The top of the band slopes, as after a high-cut filter")
    return NoiseLevel(snr, "measured", math.sqrt(variance))


def _assumed(cause: str) -> NoiseLevel:
    note = (
        f"{cause}, so the noise cannot be measured: S/N {ASSUMED_SNR:g} is assumed; "
        "give the S/N (--snr) if you know better."
    )
    return NoiseLevel(ASSUMED_SNR, "assumed", note=note)


def _live_power(traces: Floats) -> Floats:
    return np.sum(traces**2, axis=1) / np.maximum(_unmuted(traces).sum(axis=1), 1)


def _unmuted(traces: Floats) -> np.ndarray:
    """True from each trace's first sample that is not zero to its last."""
    begun = np.logical_or.accumulate(traces != 0, axis=1)
    return begun & np.logical_or.accumulate(traces[:, ::-1] != 0, axis=1)[:, ::-1]


def _top_band(traces: Floats) -> Floats:
    """Each trace's periodogram above 0.75 of Nyquist, scaled to give σ² for white noise.

    The taper spans the unmuted samples, since the step at the edge of a mute would pass for noise.
    """
    unmuted = _unmuted(traces)
    taper = np.zeros(traces.shape)
    for row, span in zip(taper, unmuted, strict=True):
        row[span] = tukey(int(span.sum()), 0.5)
    power = np.abs(np.fft.rfft(traces * taper)) ** 2
    energy = np.maximum(np.sum(taper**2, axis=1, keepdims=True), 1.0)
    return power[:, 3 * (power.shape[1] - 1) // 4 :] / energy
