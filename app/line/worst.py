"""Pick here next: going to the largest residual moveout."""

from collections.abc import Sequence

import numpy as np
from PyQt6.QtCore import QObject, pyqtSignal

from velpick.app.kit.runner import JobRunner, one_shot
from velpick.app.session import Session
from velpick.core.errors import VelpickError
from velpick.core.jobs.progress import Progress
from velpick.core.project import Project
from velpick.core.traces import Floats, Location, location_label
from velpick.core.velocity.memory import TraceMemory
from velpick.core.velocity.sections import SectionMaker, can_stack, give_the_same, worst_location
from velpick.core.velocity.transect import spread_over

_KEY = "worst"
_MOST_LOCATIONS = 2000
_DOING = "Measuring residual moveout"
_REMARK_MS = 400
_LEAST_REACH = 2
"""CDPs on each side of a place already offered that count as the same place."""


class WorstFinder(QObject):
    """Each call goes to the next worst place, until the project changes."""

    remarked = pyqtSignal(str)
    arrived = pyqtSignal()

    def __init__(self, session: Session, jobs: JobRunner) -> None:
        super().__init__(jobs)
        self._session, self._jobs = session, jobs
        self._offered: list[Location] = []
        self._ticker = one_shot(self, _REMARK_MS, self._tell_progress)
        # A jump that came after the user had gone back to picking would misplace the next click.
        session.location_changed.connect(self._give_up)
        jobs.cancelled.connect(lambda key: self.remarked.emit("") if key == _KEY else None)
        session.survey_changed.connect(self._start_over)
        session.changed.connect(self._on_edit)

    def go(self, memory: TraceMemory, among: Sequence[Location] | None = None) -> None:
        """Measure what is not known yet ``among`` some locations, or all over the survey."""
        survey, project = self._session.survey, self._session.project
        if survey is None or not can_stack(survey, project):
            self.remarked.emit(
                "Residual moveout needs gathers with offsets, and at least one pick."
            )
            return
        maker = SectionMaker(survey, project, "residual", memory)

        def measure(progress: Progress) -> tuple[Sequence[Location], Floats, bool]:
            locations = spread_over(survey, _MOST_LOCATIONS) if among is None else among
            thinned = among is None and len(locations) < np.count_nonzero(survey.folds)
            return locations, maker.fill(locations, progress=progress), bool(thinned)

        self._jobs.start(_KEY, measure, lambda found: self._arrive(*found), _DOING, self._fail)
        self._tell_progress()

    def _tell_progress(self) -> None:
        if self._jobs.is_running(_KEY):
            title, fraction = self._jobs.shown(0) or ("", 0.0)
            self.remarked.emit(_DOING + (f": {fraction:.0%}" if title == _DOING else "…"))
            self._ticker.start()

    def _arrive(self, locations: Sequence[Location], residuals_ms: Floats, thinned: bool) -> None:
        reach = max(self._session.project.analysis.every // 2, _LEAST_REACH)
        found = worst_location(locations, residuals_ms, self._offered, reach)
        if found is None and self._offered:
            self._offered.clear()
            found = worst_location(locations, residuals_ms, [], reach)
        if found is None:
            self.remarked.emit(
                "No gather has a reflection near enough to flat to measure: check the picks, or "
                "widen the supergather."
            )
            return
        location, residual_ms = found
        rank = "next largest" if self._offered else "largest"
        self._offered.append(location)
        self._session.go_to(location)
        self.arrived.emit()
        among = f" of {len(locations):,} locations tried" * thinned
        self.remarked.emit(
            f"The {rank} residual moveout{among}, {residual_ms:.1f} ms, is at "
            f"{location_label(location)}."
        )

    def _fail(self, error: VelpickError) -> None:
        self.remarked.emit(str(error))

    def _on_edit(self, before: Project, after: Project) -> None:
        if not give_the_same("residual", before, after):
            self._start_over()

    def _start_over(self) -> None:
        self._give_up()
        self._offered.clear()

    def _give_up(self) -> None:
        if self._jobs.is_running(_KEY):
            self._jobs.cancel(_KEY)
            self.remarked.emit("")
