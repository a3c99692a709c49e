"""Keeps sections up to date in the background."""

from collections.abc import Mapping
from dataclasses import dataclass

from PyQt6.QtCore import QObject, QTimer, pyqtSignal

from velpick.app.kit.runner import JobRunner
from velpick.core.io.survey import Survey
from velpick.core.project import Project
from velpick.core.traces import Floats
from velpick.core.velocity.memory import TraceMemory
from velpick.core.velocity.sections import Quantity, SectionMaker, give_the_same
from velpick.core.velocity.transect import Transect

_PREVIEW_MS = 500
_DOING: dict[Quantity, str] = {
    "stack": "Stacking",
    "rms": "Interpolating velocities",
    "interval": "Interpolating velocities",
    "ab": "Measuring amplitude against offset",
    "residual": "Measuring residual moveout",
}


@dataclass(eq=False)
class Result:
    """One quantity of ``project`` at the positions ``part`` of ``line``; a job fills ``values``."""

    project: Project
    line: Transect
    part: range
    values: Floats
    complete: bool = False

    def answers(self, quantity: Quantity, project: Project, line: Transect, part: range) -> bool:
        covers = part.step == self.part.step and part[0] in self.part and part[-1] in self.part
        same = give_the_same(quantity, project, self.project)
        return covers and same and line is self.line


class SectionFeed(QObject):
    """Runs one job for each quantity that is wanted, and keeps what they give.

    Attributes:
        results: what to draw. An old result stays until its successor is complete; a first one
            grows as it is computed.
    """

    arrived = pyqtSignal(str)

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__(jobs)
        self.memory = TraceMemory()
        self.results: dict[Quantity, Result] = {}
        self._jobs = jobs
        self._asked: dict[Quantity, Result] = {}
        self._preview = QTimer(self)
        self._preview.setInterval(_PREVIEW_MS)
        self._preview.timeout.connect(self._show_progress)

    def want(
        self, survey: Survey, projects: Mapping[Quantity, Project], line: Transect, part: range
    ) -> None:
        """Bring these quantities up to date, each for its project, and stop work on the others."""
        for quantity in set(self._asked) - set(projects):
            self._stop(quantity)
        for quantity, project in projects.items():
            known, asked = self.results.get(quantity), self._asked.get(quantity)
            if known and known.complete and known.answers(quantity, project, line, part):
                self._stop(quantity)
            elif not (
                asked and self.is_running(quantity) and asked.answers(quantity, project, line, part)
            ):
                self._start(survey, quantity, project, line, part)

    def is_running(self, quantity: Quantity) -> bool:
        return self._jobs.is_running(f"section {quantity}")

    def stop(self) -> None:
        for quantity in list(self._asked):
            self._stop(quantity)

    def forget(self, everything: bool = False) -> None:
        """Drop what was drawn and, for another survey, ``everything`` that was computed."""
        self.stop()
        self.results.clear()
        if everything:
            self.memory = TraceMemory()

    def _stop(self, quantity: Quantity) -> None:
        self._jobs.cancel(f"section {quantity}")
        self._asked.pop(quantity, None)

    def _start(
        self, survey: Survey, quantity: Quantity, project: Project, line: Transect, part: range
    ) -> None:
        maker = SectionMaker(survey, project, quantity, self.memory)
        result = self._asked[quantity] = Result(project, line, part, maker.blank(len(part)))
        locations = line.locations[part.start : part.stop : part.step]

        def done(values: Floats) -> None:
            result.complete = True
            self.results[quantity] = self._asked.pop(quantity)
            self.arrived.emit(quantity)

        self._jobs.start(
            f"section {quantity}",
            lambda progress: maker.fill(locations, result.values, progress),
            done,
            _DOING[quantity],
        )
        self._preview.start()

    def _show_progress(self) -> None:
        running = [quantity for quantity in self._asked if self.is_running(quantity)]
        for quantity in running:
            if quantity not in self.results or not self.results[quantity].complete:
                self.results[quantity] = self._asked[quantity]
                self.arrived.emit(quantity)
        if not running:
            self._preview.stop()
