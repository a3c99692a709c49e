"""The open project, the current location and the undo stack."""

from bisect import bisect_left, bisect_right
from dataclasses import replace
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QObject, pyqtSignal
from PyQt6.QtGui import QUndoCommand, QUndoStack

from velpick.core.io.survey import Survey
from velpick.core.project import Project
from velpick.core.traces import Location
from velpick.core.velocity.field import VelocityField
from velpick.core.velocity.locations import analysis_locations
from velpick.core.velocity.picks import VelocityFunction


class Session(QObject):
    """What the Velocity and Line workspaces share. Views redraw from its signals.

    ``project`` is immutable and safe to hand to a job; every change to it goes through ``edit``.
    A part of it that an edit left alone is the same object afterwards.
    """

    survey_changed = pyqtSignal()
    """Everything is new: the survey, the project and the location."""
    changed = pyqtSignal(object, object)
    """The project before and after an edit, an undo or a redo."""
    location_changed = pyqtSignal()
    open_requested = pyqtSignal(Path)
    demo_requested = pyqtSignal(bool)
    """Whether the demo line is to come with its true picks."""
    model_requested = pyqtSignal(str)
    check_requested = pyqtSignal()

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self.survey: Survey | None = None
        self.project = Project(Path())
        self.project_path: Path | None = None
        self.location: Location = 0
        self.undo_stack = QUndoStack(self)
        self._field: VelocityField | None = None
        self._stops: tuple[Location, ...] | None = None

    def load(
        self,
        survey: Survey,
        project: Project,
        project_path: Path | None = None,
        changed: bool = False,
    ) -> None:
        """Start on a project; ``changed`` says that it differs from what was last saved."""
        self.survey, self.project_path = survey, project_path
        if project.picks.length_unit != survey.length_unit:
            project = replace(project, picks=project.picks.converted(survey.length_unit))
        self.project = project
        self._field = self._stops = None
        known = project.location in survey.locations and project.location is not None
        self.location = survey.locate(project.location if known else survey.fullest_location)  # type: ignore[arg-type]
        # Announcing a clean stack would take away the autosave of work that is not saved.
        self.undo_stack.blockSignals(changed)
        self.undo_stack.clear()
        self.undo_stack.blockSignals(False)
        if changed:
            self.undo_stack.resetClean()
            self.undo_stack.canUndoChanged.emit(False)
            self.undo_stack.canRedoChanged.emit(False)
        self.survey_changed.emit()

    @property
    def function(self) -> VelocityFunction:
        """The picks made at the current location."""
        return self.project.picks.at(self.location)

    @property
    def field(self) -> VelocityField:
        if self._field is None:
            self._field = VelocityField(self.project.picks, self.project.stack.interpolation)
        return self._field

    @property
    def surrounding_field(self) -> VelocityField:
        """The field as it would be with no picks at the current location."""
        if not self.function:
            return self.field
        others = self.project.picks.with_functions({self.location: VelocityFunction()})
        return VelocityField(others, self.project.stack.interpolation)

    @property
    def stops(self) -> tuple[Location, ...]:
        """The analysis locations, in order."""
        if self._stops is None:
            assert self.survey
            self._stops = analysis_locations(self.survey, self.project.analysis.every)
        return self._stops

    def stop_beside(self, direction: int) -> Location | None:
        """The next analysis location (1) or the previous one (−1), if there is one."""
        search = bisect_right if direction > 0 else bisect_left
        place = search(self.stops, self.location) - (direction < 0)  # type: ignore[arg-type]
        return self.stops[place] if 0 <= place < len(self.stops) else None

    def go_to(self, location: Location) -> None:
        if location != self.location:
            self.location = location
            self.location_changed.emit()

    def edit(self, text: str, **fields: Any) -> None:
        """Replace fields of the project as one step of undo, which ``text`` names."""
        project = replace(self.project, **fields)
        if project != self.project:
            self.undo_stack.push(_Edit(self, text, project))

    def set_function(self, text: str, function: VelocityFunction) -> None:
        """Replace the picks at the current location."""
        self.edit(text, picks=self.project.picks.with_functions({self.location: function}))

    def edit_preparation(self, text: str, **fields: Any) -> None:
        self.edit(text, preparation=replace(self.project.preparation, **fields))

    def annotate(self, location: Location, function: VelocityFunction) -> None:
        """Replace picks with the same ones, measured. That is no step of undo."""
        picks = self.project.picks.with_functions({location: function})
        self._replace(replace(self.project, picks=picks))

    def restore(self, project: Project, location: Location) -> None:
        """Put a project in place, outside the undo stack, and show where its picks changed."""
        before = self.project
        self._replace(project)
        if before.picks.at(location) != project.picks.at(location):
            self.go_to(location)

    def _replace(self, project: Project) -> None:
        before, self.project = self.project, project
        if before.picks is not project.picks or before.stack is not project.stack:
            self._field = None
        if before.analysis is not project.analysis:
            self._stops = None
        self.changed.emit(before, project)


class _Edit(QUndoCommand):
    def __init__(self, session: Session, text: str, after: Project) -> None:
        super().__init__(text)
        self._session, self._location = session, session.location
        self._before, self._after = session.project, after

    def redo(self) -> None:
        self._session.restore(self._after, self._location)

    def undo(self) -> None:
        self._session.restore(self._before, self._location)
