"""One trace seen through every time-frequency transform, with its three centroids."""

from dataclasses import dataclass, replace

import numpy as np
from scipy import ndimage

from velpick.core.attenuation import wigner, windows
from velpick.core.attenuation.attributes import CENTROIDS, Attribute, attribute_traces
from velpick.core.attenuation.gradient import spectrogram
from velpick.core.attenuation.scale import scale_of, scalogram
from velpick.core.attenuation.settings import AttributeSettings
from velpick.core.attenuation.volume import LineVolume
from velpick.core.traces import Floats, Sampling

MOST_SAMPLES = 4096
_SCALES_DRAWN = 128


@dataclass(frozen=True, eq=False)
class Distribution:
    """Energy, frequency by time, with a largest value of 1. Cross-terms swing below zero."""

    energy: Floats
    frequency: Sampling


@dataclass(frozen=True, eq=False)
class TraceAnalysis:
    """``centroids_hz`` goes by attribute name; the centroid of scale appears as its frequency."""

    trace: Floats
    time: Sampling
    distributions: dict[str, Distribution]
    centroids_hz: dict[str, Floats]


def part_around(time: Sampling, around_s: float) -> slice:
    """The samples that are analysed."""
    start = max(min(time.nearest(around_s) - MOST_SAMPLES // 2, time.count - MOST_SAMPLES), 0)
    return slice(start, start + MOST_SAMPLES)


def analyse_trace(
    trace: Floats, time: Sampling, settings: AttributeSettings, around_s: float = 0.0
) -> TraceAnalysis:
    """Of a trace longer than ``MOST_SAMPLES``, only that many about ``around_s`` are analysed."""
    part = part_around(time, around_s)
    volume, settings = LineVolume(trace[None], time), replace(settings, smooth_traces=1)
    centroids_hz = {
        name: attribute_traces(volume, np.zeros(1, int), Attribute(name, settings), part).values[0]
        for name in CENTROIDS
    }
    centroids_hz["scale-centroid"] = scale_of(centroids_hz["scale-centroid"])

    step_s, samples = time.step, windows.unit_peak(trace[part])[0]
    if settings.high_cut is not None:
        samples = windows.high_cut(samples, step_s, settings.high_cut)
    bins, amplitude = spectrogram(samples, step_s, settings.spectrum_window, range(len(samples)))
    spacing_hz = 1 / (2 * step_s * _SCALES_DRAWN)
    scales = Sampling(2 * spacing_hz, spacing_hz, _SCALES_DRAWN - 1)
    raw_bins, raw = wigner.raw_distribution(samples, step_s)
    lag_bins, smoothed, reassigned = wigner.distributions(
        samples, step_s, settings.time_window, settings.lag_window
    )
    panels = {
        "Spectrogram": (amplitude.T**2, bins),
        "Scalogram": (scalogram(samples, step_s, scales.values, settings.morlet), scales),
        "Wigner-Ville": (raw.T, raw_bins),
        "Smoothed": (smoothed.T, lag_bins),
        # Reassigned energy gathers in single cells, which a screen would drop.
        "Reassigned": (ndimage.gaussian_filter(reassigned.T, 1.0), lag_bins),
    }
    distributions = {
        name: Distribution((energy / (energy.max() or 1)).astype(np.float32), frequency)
        for name, (energy, frequency) in panels.items()
    }
    return TraceAnalysis(trace[part], time.part(part), distributions, centroids_hz)
