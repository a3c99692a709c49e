"""Keeps the current location's analysis at hand, and its neighbours' computed ahead."""

from functools import partial

from PyQt6.QtCore import QObject, pyqtSignal

from velpick.app.kit.runner import JobRunner, one_shot
from velpick.app.session import Session
from velpick.core.errors import VelpickError
from velpick.core.traces import Location, location_label
from velpick.core.velocity.analysis import Analysis, Recipe, analyse

_PAINT_FIRST_MS = 30
"""The pause before computing ahead, in which the window draws what it was just given."""
_STALE_MS = 300
"""How long another location's pictures may stay on view."""


class Analyses(QObject):
    """``current`` always belongs to the session's location, or is None while that is computed."""

    ready = pyqtSignal()
    missing = pyqtSignal()
    """What is on view belongs to another location, and nothing will replace it at once."""
    failed = pyqtSignal(str)

    def __init__(self, session: Session, jobs: JobRunner) -> None:
        super().__init__(jobs)
        self.current: Analysis | None = None
        self._session, self._jobs = session, jobs
        self._binned = self._unmuted = False
        self._recipe: Recipe | None = None
        self._kept: dict[Location, Analysis] = {}
        self._under_way: set[Location] = set()
        self._ahead = one_shot(self, _PAINT_FIRST_MS, self._compute_ahead)
        self._stale = one_shot(self, _STALE_MS, self.missing.emit)
        session.survey_changed.connect(self.recompute)
        session.location_changed.connect(self._follow_location)
        session.changed.connect(self._follow_recipe)
        jobs.cancelled.connect(self._cancelled)

    @property
    def is_ahead(self) -> bool:
        """Whether the locations on both sides are ready."""
        return all(location in self._kept for location in self._wanted())

    def set_binned(self, binned: bool) -> None:
        self._binned = binned
        self._follow_recipe()

    def set_unmuted(self, unmuted: bool) -> None:
        self._unmuted = unmuted
        self._follow_recipe()

    def recompute(self) -> None:
        self.current = self._recipe = None
        self.missing.emit()
        self._follow_recipe()

    def _follow_recipe(self, *unused: object) -> None:
        project = self._session.project
        recipe = Recipe(
            project.analysis.span,
            project.preparation,
            project.spectrum,
            self._binned,
            self._unmuted,
        )
        if recipe != self._recipe and self._session.survey:
            self._recipe = recipe
            self._keep_only([])
            self._follow_location()

    def _follow_location(self) -> None:
        location = self._session.location
        self._keep_only(self._wanted())
        if location in self._kept:
            self._arrived(self._kept[location])
            return
        if self.current and self.current.location != location:
            self.current = None
            self._stale.start()
        title = f"Computing the spectra of {location_label(location)}"
        if not self._jobs.retitle(_key(location), title):
            self._start(location, title, threads=None)

    def _wanted(self) -> list[Location]:
        session = self._session
        around = (session.location, session.stop_beside(1), session.stop_beside(-1))
        return [location for location in around if location is not None]

    def _keep_only(self, wanted: list[Location]) -> None:
        self._kept = {at: analysis for at, analysis in self._kept.items() if at in wanted}
        for location in self._under_way - set(wanted):
            self._jobs.cancel(_key(location))
            self._under_way.remove(location)

    def _start(self, location: Location, title: str, threads: int | None) -> None:
        survey, recipe = self._session.survey, self._recipe
        assert survey and recipe
        self._under_way.add(location)
        work = partial(analyse, survey, location, recipe, threads=threads)
        self._jobs.start(_key(location), work, self._arrived, title, partial(self._fail, location))

    def _arrived(self, analysis: Analysis) -> None:
        self._kept[analysis.location] = analysis
        if analysis.location == self._session.location:
            self.current = analysis
            self._stale.stop()
            self.ready.emit()
        self._ahead.start()

    def _compute_ahead(self) -> None:
        """One location at a time and on one thread, which leaves a processor for the window."""
        lacking = [location for location in self._wanted() if location not in self._kept]
        if self.current and lacking and not self._jobs.is_running(_key(lacking[0])):
            self._start(lacking[0], "", threads=1)

    def _fail(self, location: Location, error: VelpickError) -> None:
        if location == self._session.location:
            self.current = None
            self.missing.emit()
            self.failed.emit(str(error))

    def _cancelled(self, key: str) -> None:
        if key == _key(self._session.location):
            error = VelpickError("The spectra were cancelled: press F5 to compute them.")
            self._fail(self._session.location, error)


def _key(location: Location) -> str:
    return f"analysis {location}"
