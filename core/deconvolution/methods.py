"""Deconvolve traces by any of the methods, given a design."""

from dataclasses import dataclass
from typing import TypeAlias

import numpy as np

from velpick.core.deconvolution.design import Design
from velpick.core.deconvolution.gold import (
    LEAST_THRESHOLD,
    GoldSolution,
    classical_gold,
    refit_amplitudes,
    signed_gold,
    sparseness_weight,
)
from velpick.core.deconvolution.linear import wiener_filter
from velpick.core.deconvolution.settings import DeconvolutionSettings, Result
from velpick.core.deconvolution.windows import Window, level_at, overlapping_windows
from velpick.core.jobs.progress import Progress, no_progress, stage
from velpick.core.traces import Floats

Solves: TypeAlias = tuple[tuple[slice, GoldSolution], ...]
"""The samples of each window that Gold solved, with its solution there."""


@dataclass(frozen=True, eq=False)
class Deconvolved:
    """The results for some traces, over the samples that were asked for; float32, trace by time.

    Attributes:
        broadband: the reflectivity through the design's broad zero-phase wavelet.
        denoised: the reflectivity through the wavelet, Wx; None for spiking, which has no wavelet.
        residual: the input less ``denoised``.
    """

    reflectivity: Floats
    broadband: Floats
    denoised: Floats | None
    residual: Floats | None
    solves: Solves

    def result(self, name: Result) -> Floats | None:
        return getattr(self, name)


def deconvolve(
    traces: Floats,
    design: Design,
    settings: DeconvolutionSettings,
    samples: slice = slice(None),
    progress: Progress = no_progress,
) -> Deconvolved:
    """Find x in y = w ∗ x + noise for each trace y, by ``settings.method``.

    A trace's result depends on that trace and the design alone.

    Args:
        traces: whole traces, at the design's interval.
        samples: the times wanted. Only the windows that bear on them are solved, and the results
            are those that the whole traces give there.
    """
    y = np.atleast_2d(np.asarray(traces, np.float64))
    solves: Solves = ()
    if settings.method == "spiking":
        x = design.spiking.convolve(y)
    elif settings.method == "wiener":
        x = wiener_filter(design.wavelet, settings.damping).convolve(y)
    elif settings.method == "gold-classical":
        solution = classical_gold(y, design.wavelet, settings.iterations, progress)
        x, solves = solution.reflectivity, ((slice(0, y.shape[1]), solution),)
    else:
        x, solves = _windowed_gold(y, design, settings, samples, progress)

    def kept(values: Floats) -> Floats:
        limit = np.finfo(np.float32).max
        return np.clip(values[:, samples], -limit, limit).astype(np.float32)

    broadband = kept(design.broad.convolve(x))
    if settings.method == "spiking":
        return Deconvolved(kept(x), broadband, None, None, solves)
    denoised = design.wavelet.convolve(x)
    return Deconvolved(kept(x), broadband, kept(denoised), kept(y - denoised), solves)


def _windowed_gold(
    y: Floats, design: Design, settings: DeconvolutionSettings, samples: slice, progress: Progress
) -> tuple[Floats, Solves]:
    wavelet = design.wavelet
    taps = len(wavelet.samples)
    reach = max(taps, wavelet.zero, taps - wavelet.zero)
    windows = overlapping_windows(y.shape[1], settings.window / wavelet.interval_s, reach)
    noise = np.column_stack([design.noise.rms_in(y[:, window.core]) for window in windows])
    weights = _weights(y, design, settings, windows, noise)
    sparse, plain = bool(weights.any()), settings.method == "gold-plain"

    first, stop, _ = samples.indices(y.shape[1])
    margin = max(reach, design.broad.zero) + max(reach, 16)
    wanted = [w for w in windows if w.core.stop + margin > first and w.core.start - margin < stop]
    x, solves = np.zeros_like(y), []
    for done, window in enumerate(wanted):
        part = y[:, window.solved]
        solution = signed_gold(
            part,
            wavelet,
            level_at(windows, weights, window.solved),
            iterations=settings.iterations,
            tolerance=settings.tolerance if sparse and not plain else None,
            accelerated=sparse and not plain,
            stop_rms=None if sparse or plain else level_at(windows, noise, window.solved),
            progress=stage(progress, done / len(wanted), (done + 1) / len(wanted)),
        )
        found = solution.reflectivity
        if settings.refit:
            found = refit_amplitudes(part, wavelet, found)
        x[:, window.solved] += window.share * found
        solves.append((window.core, solution))
    return x, tuple(solves)


def _weights(
    y: Floats, design: Design, settings: DeconvolutionSettings, windows: list[Window], noise: Floats
) -> Floats:
    """λ, trace by window."""
    if settings.threshold is None and not settings.sparseness:
        return np.zeros_like(noise)
    z = np.abs(design.wavelet.correlate(y))
    peaks = np.column_stack([z[:, window.core].max(axis=1) for window in windows])
    from_noise = sparseness_weight(design.wavelet, noise, settings.sparseness)
    weights = np.maximum(from_noise, LEAST_THRESHOLD * peaks)
    if settings.threshold is not None:
        weights = settings.threshold * peaks
    return weights * np.column_stack([y[:, window.core].any(axis=1) for window in windows])
