"""Deconvolution of a whole survey, which is read and written a part at a time."""

from collections.abc import Sequence
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from velpick.core.deconvolution.design import Design, design_deconvolution
from velpick.core.deconvolution.methods import Deconvolved, deconvolve
from velpick.core.deconvolution.settings import (
    METHOD_NAMES,
    RESULTS,
    DeconvolutionSettings,
    DesignRegion,
    WaveletSettings,
    has_result,
)
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.errors import VelpickError
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import LOCAL, Execution, run_parts
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.jobs.transform import transform_survey
from velpick.core.traces import Floats, Integers

DESIGN_TRACES = 600
"""A design reads at most this many traces, spread evenly through its region."""

_DESIGN_SAMPLES = 2_000_000
_SAMPLE_ITERATIONS_PER_PART = 65_536_000


def design_traces(survey: Survey, region: DesignRegion) -> Floats:
    """The traces and times of a region that a design is made from."""
    inside = np.ones(survey.trace_count, bool)
    for name in ("cdps", "inlines", "crosslines", "traces"):
        if ends := getattr(region, name):
            numbers = np.arange(1, len(inside) + 1) if name == "traces" else getattr(survey, name)
            inside &= (numbers >= ends[0]) & (numbers <= ends[1])
            if not inside.any():
                raise VelpickError(
                    f"{survey.path} has no traces to design on with --design-{name} {ends[0]:g} "
                    f"{ends[1]:g}: choose within {numbers.min()} to {numbers.max()}."
                )
    time = survey.time
    first_s, last_s = region.times or (time.first, time.last)
    if first_s > time.last or last_s < time.first:
        raise VelpickError(
            f"{survey.path} has no samples from {first_s:g} to {last_s:g} s: "
            f"choose --design-times within {time.first:g} to {time.last:g} s."
        )
    indices = np.flatnonzero(inside & survey.live if survey.live[inside].any() else inside)
    count = min(len(indices), DESIGN_TRACES, max(_DESIGN_SAMPLES // time.count, 1))
    indices = indices[np.linspace(0, len(indices) - 1, count).round().astype(np.int64)]
    return survey.read_traces(indices)[:, time.between(first_s, last_s)]


def region_around(survey: Survey, indices: Integers, times_s: tuple[float, float]) -> DesignRegion:
    """The region that spans these traces of one line, in the numbers that a user knows them by."""

    def ends(numbers: Integers) -> tuple[float, float]:
        return float(numbers.min()), float(numbers.max())

    times = round(times_s[0], 6), round(times_s[1], 6)
    if survey.is_3d:
        inlines, crosslines = ends(survey.inlines[indices]), ends(survey.crosslines[indices])
        return DesignRegion(times, inlines=inlines, crosslines=crosslines)
    if survey.is_stacked:
        return DesignRegion(times, cdps=ends(survey.cdps[indices]))
    return DesignRegion(times, traces=ends(indices + 1))


def design_for_survey(
    survey: Survey,
    wavelet: WaveletSettings | Wavelet,
    region: DesignRegion,
    settings: DeconvolutionSettings,
) -> Design:
    traces = design_traces(survey, region)
    design = design_deconvolution(traces, survey.time.step, wavelet, settings, str(survey.path))
    peak = int(np.argmax(np.abs(design.wavelet.samples))) - design.wavelet.zero
    if isinstance(wavelet, WaveletSettings) and wavelet.file and abs(peak) >= survey.time.count:
        raise VelpickError(
            f"The wavelet in {wavelet.file} lies {peak * survey.time.step:g} s from time zero, "
            "more than a trace's length: check its times, or give --wavelet-zero."
        )
    return design


def design_notes(design: Design, settings: DeconvolutionSettings) -> tuple[str, ...]:
    """What a user should hear about a design, leaving out what the method makes no use of."""
    notes = design.notes if settings.method != "spiking" else ()
    return (*notes, design.noise.note) if design.noise.note and uses_noise(settings) else notes


def uses_noise(settings: DeconvolutionSettings) -> bool:
    return settings.method in ("gold", "gold-plain") and settings.threshold is None


def describe(design: Design, settings: DeconvolutionSettings) -> list[str]:
    """A few short lines that say what was done, for a text header or a terminal."""
    lines = [f"{METHOD_NAMES[settings.method]} deconvolution: {settings.result}"]
    if settings.method == "spiking":
        taps = len(design.spiking.samples)
        lines.append(f"Operator: {taps} samples, prewhitening {settings.prewhitening:g}")
    else:
        time = design.wavelet.time
        lines.append(f"Wavelet: {design.origin}, {time.first:g} to {time.last:g} s")
    if settings.method == "wiener":
        lines.append(f"Wiener damping: {settings.damping:g}")
    elif uses_noise(settings):
        noise = design.noise
        lines.append(f"S/N: {noise.snr:.3g}, {noise.source}; sparseness {settings.sparseness:g}")
    elif settings.method in ("gold", "gold-plain"):
        lines.append(f"Threshold: {settings.threshold:g}")
    if settings.result == "broadband":
        lines.append("Broad band: " + "-".join(f"{f:g}" for f in design.broad_band_hz) + " Hz")
    return lines


def deconvolve_survey(
    survey: Survey,
    design: Design,
    settings: DeconvolutionSettings,
    path: Path | str,
    *,
    inputs: Sequence[Path | str] = (),
    traces_per_part: int | None = None,
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """Write ``settings.result`` for every trace to a SEG-Y file with the survey's headers."""
    transform_survey(
        survey,
        partial(_result_for, design, settings),
        path,
        describe(design, settings),
        traces_per_part=traces_per_part or _part_size(survey, settings),
        inputs=inputs,
        execution=execution,
        progress=progress,
    )


def deconvolve_part(
    survey: Survey,
    indices: Integers,
    design: Design,
    settings: DeconvolutionSettings,
    samples: slice = slice(None),
    progress: Progress = no_progress,
) -> Deconvolved:
    """Every result for some traces and times, on all processors; ``solves`` is left empty."""
    size = _part_size(survey, settings)
    parts = [indices[first : first + size] for first in range(0, len(indices), size)]

    reached = 0.0

    def report(fraction: float) -> None:
        nonlocal reached
        progress(reached := fraction)

    def solve(part: Integers) -> Deconvolved:
        # Reporting from within a part lets a cancel stop it at once.
        traces = survey.read_traces(part)
        solved = deconvolve(traces, design, settings, samples, lambda _: progress(reached))
        return replace(solved, solves=())

    solved = list(run_parts(solve, parts, progress=report))
    kept = [name for name in RESULTS if has_result(settings.method, name)]
    joined = {name: np.concatenate([vars(part)[name] for part in solved]) for name in kept}
    return Deconvolved(
        joined["reflectivity"],
        joined["broadband"],
        joined.get("denoised"),
        joined.get("residual"),
        (),
    )


def _part_size(survey: Survey, settings: DeconvolutionSettings) -> int:
    """Traces to solve together: few enough to stop within a second, enough to be efficient."""
    iterations = max(settings.iterations, 1000) if settings.method.startswith("gold") else 1000
    return max(_SAMPLE_ITERATIONS_PER_PART // (iterations * survey.time.count), 1)


def _result_for(
    design: Design, settings: DeconvolutionSettings, survey: Survey, indices: Integers
) -> Floats:
    traces = survey.read_traces(indices)
    try:
        result = deconvolve(traces, design, settings).result(settings.result)
    except VelpickError as error:
        raise VelpickError(f"{survey.path}: {error}") from error
    assert result is not None
    return result
