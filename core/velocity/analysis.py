"""Everything that is computed for one location before it is picked."""

from dataclasses import dataclass, replace

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.project import Preparation
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import Spectra, velocity_spectra
from velpick.core.traces import Gather, Location


@dataclass(frozen=True)
class Recipe:
    """All that an analysis depends on besides its location.

    Attributes:
        binned: show the gathers binned by offset. The spectra always use every trace.
        unmuted: show the input gather whole, trace by trace, so that mutes can be drawn on it.
    """

    span: int
    preparation: Preparation
    spectrum: SpectrumSettings
    binned: bool = False
    unmuted: bool = False


@dataclass(frozen=True, eq=False)
class Analysis:
    """A prepared gather and its spectra.

    Attributes:
        gather: what the spectra were computed from.
        shown, to_correct: the gathers to draw before and after the moveout correction.
        spectra: None if they were refused; ``refusal`` then says why.
        peak: a semblance that few values exceed, to set the colours by.
        span: how many CDPs wide the supergather is.
    """

    location: Location
    gather: Gather
    shown: Gather
    to_correct: Gather
    spectra: Spectra | None = None
    peak: float = 1.0
    warnings: tuple[str, ...] = ()
    refusal: str = ""
    span: int = 1


def analyse(
    survey: Survey,
    location: Location,
    recipe: Recipe,
    progress: Progress = no_progress,
    threads: int | None = None,
) -> Analysis:
    # These load the compiler, which the window's own thread must not wait for.
    from velpick.core.autopick.checks import spectrum_warnings
    from velpick.core.velocity.preparation import bin_by_offset, prepare_gather

    gather = prepare_gather(survey, location, recipe.span, recipe.preparation)
    shown = to_correct = gather
    if recipe.binned and survey.has_offsets:
        shown = to_correct = bin_by_offset(gather, span=recipe.span)
    if recipe.unmuted:
        whole = replace(recipe.preparation, top_mutes={}, inner_mutes={})
        shown = prepare_gather(survey, location, recipe.span, whole)
    gathers = Analysis(location, gather, shown, to_correct, span=recipe.span)
    try:
        spectra = velocity_spectra(gather, recipe.spectrum, progress, threads)
    except VelpickError as error:
        return replace(gathers, refusal=str(error))
    warnings = (*spectra.notes, *spectrum_warnings(gather, spectra))
    return replace(gathers, spectra=spectra, peak=_peak(spectra), warnings=warnings)


def _peak(spectra: Spectra) -> float:
    """The level, in tenths, that one conventional value in a thousand exceeds; at least 0.3."""
    values = spectra.conventional[:: spectra.time.count // 300 + 1]
    return float(np.clip(np.ceil(10 * np.quantile(values, 0.999) + 0.5) / 10, 0.3, 1.0))
