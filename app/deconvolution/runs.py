"""The workspace's background work: a design, then each method on the box and on the section."""

from dataclasses import dataclass, replace
from functools import partial

from PyQt6.QtCore import QObject, pyqtSignal

from velpick.app.kit.runner import JobRunner
from velpick.core.deconvolution.design import Design
from velpick.core.deconvolution.filtering import mean_spectrum
from velpick.core.deconvolution.methods import Deconvolved
from velpick.core.deconvolution.settings import (
    METHOD_NAMES,
    RESULTS,
    DeconvolutionSettings,
    DesignRegion,
    Method,
    WaveletSettings,
)
from velpick.core.deconvolution.survey import deconvolve_part, design_for_survey
from velpick.core.errors import VelpickError
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress
from velpick.core.traces import Floats, Integers, Sampling


@dataclass(frozen=True)
class Area:
    """Positions along the line on view, and samples of their traces."""

    part: range
    first: int
    stop: int

    @property
    def samples(self) -> slice:
        return slice(self.first, self.stop)

    def indices(self, line: Integers) -> Integers:
        return line[self.part.start : self.part.stop : self.part.step]


@dataclass(frozen=True, eq=False)
class Outcome:
    """One method's results over an area.

    Attributes:
        traces: the input there.
        spectra: frequencies and amplitudes, of the "input" and of each result.
    """

    area: Area
    time: Sampling
    traces: Floats
    results: Deconvolved
    spectra: dict[str, tuple[Floats, Floats]]


class Runs(QObject):
    """Computes what is wanted and not yet there: first the box, which is quick, then the section.

    Attributes:
        box, section: the areas that are wanted, if any.
        errors: why the design, or a method, cannot be had.
    """

    designed = pyqtSignal()
    changed = pyqtSignal()

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__(jobs)
        self.design: Design | None = None
        self.settings = DeconvolutionSettings()
        self.methods: tuple[Method, ...] = ()
        self.box: Area | None = None
        self.section: Area | None = None
        self.errors: dict[str, str] = {}
        self._jobs = jobs
        self._survey: Survey | None = None
        self._line: Integers | None = None
        self._outcomes: dict[tuple[Method, Area], Outcome] = {}
        self._started: set[tuple[Method, Area]] = set()

    def outcome(self, method: Method, area: Area | None) -> Outcome | None:
        return self._outcomes.get((method, area)) if area else None

    def is_coming(self, method: Method) -> bool:
        keys = [_key(method, area) for area in (self.box, self.section) if area]
        return any(map(self._jobs.is_running, ["design", *keys]))

    def redesign(
        self,
        survey: Survey,
        wavelet: WaveletSettings,
        region: DesignRegion,
        settings: DeconvolutionSettings,
    ) -> None:
        """Drop the design and every result, and start again."""
        self._survey, self.settings, self.design = survey, settings, None
        self.errors.clear()
        self._keep(set())

        def end(design: Design | VelpickError) -> None:
            if isinstance(design, Design):
                self.design = design
            else:
                self.errors["design"] = str(design)
            self.designed.emit()
            self._advance()

        def work(progress: Progress) -> Design:
            return design_for_survey(survey, wavelet, region, settings)

        self._jobs.start("design", work, end, "Finding the wavelet", end)
        self.changed.emit()

    def want(
        self, line: Integers, methods: tuple[Method, ...], box: Area | None, section: Area | None
    ) -> None:
        """Say what is on view. Results that are still wanted stay."""
        if line is not self._line:
            self._keep(set())
            self.errors = {key: text for key, text in self.errors.items() if key == "design"}
        self._line, self.methods, self.box, self.section = line, methods, box, section
        self._keep({(method, area) for method in methods for area in (box, section) if area})
        self._advance()

    def _keep(self, wanted: set[tuple[Method, Area]]) -> None:
        for run in self._started - wanted:
            self._jobs.cancel(_key(*run))
            self._outcomes.pop(run, None)
        self._started &= wanted

    def _advance(self) -> None:
        for area, what in ((self.box, "the box"), (self.section, "the section")):
            missing = [
                m for m in self.methods if m not in self.errors and not self.outcome(m, area)
            ]
            if not (area and missing and self.design and self._survey and self._line is not None):
                continue
            for method in missing:
                if self._jobs.is_running(key := _key(method, area)):
                    continue
                self._started.add((method, area))
                settings = replace(self.settings, method=method)
                work = partial(_compute, self._survey, self._line, area, self.design, settings)
                end = partial(self._end, method)
                self._jobs.start(key, work, end, f"{METHOD_NAMES[method]}: {what}", end)
            break
        self.changed.emit()

    def _end(self, method: Method, outcome: Outcome | VelpickError) -> None:
        if isinstance(outcome, Outcome):
            self._outcomes[method, outcome.area] = outcome
        else:
            self.errors[method] = str(outcome)
        self._advance()


def _key(method: Method, area: Area) -> str:
    return f"{method} {area}"


def _compute(
    survey: Survey,
    line: Integers,
    area: Area,
    design: Design,
    settings: DeconvolutionSettings,
    progress: Progress,
) -> Outcome:
    indices = area.indices(line)
    results = deconvolve_part(survey, indices, design, settings, area.samples, progress)
    traces = survey.read_traces(indices)[:, area.samples]
    arrays = {"input": traces} | {name: results.result(name) for name in RESULTS}
    spectra = {n: mean_spectrum(a, survey.time.step) for n, a in arrays.items() if a is not None}
    return Outcome(area, survey.time.part(area.samples), traces, results, spectra)
