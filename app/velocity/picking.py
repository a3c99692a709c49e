"""Turns clicks and drags on the spectra into edits of the current function."""

from dataclasses import replace
from functools import partial

from PyQt6.QtCore import QObject, pyqtSignal

from velpick.app.session import Session
from velpick.app.velocity.analyses import Analyses
from velpick.app.velocity.panels import VelocityPanels
from velpick.app.velocity.spectrum_panel import SpectrumPanel
from velpick.core.autopick.snapping import snap_to_peak
from velpick.core.project import Project
from velpick.core.velocity.picks import Pick, VelocityFunction

_SAME_TIME_PX = 2


class Picker(QObject):
    """Holds the selection, and the function as it stands in the middle of a drag."""

    changed = pyqtSignal()
    """``function`` or ``selected`` is new."""

    def __init__(self, session: Session, analyses: Analyses, panels: VelocityPanels) -> None:
        super().__init__(panels)
        self.snapping = False
        self._session, self._analyses, self._panels = session, analyses, panels
        self._selected_s: float | None = None
        self._held: int | None = None
        self._moved: Pick | None = None
        self._dragged = VelocityFunction()
        for panel in panels.spectra.values():
            canvas = panel.canvas
            canvas.grabber = partial(self._grab, panel)
            canvas.clicked.connect(partial(self._click, panel))
            canvas.right_clicked.connect(partial(self._right_click, panel))
            canvas.dragged.connect(partial(self._drag, panel))
            canvas.dropped.connect(partial(self._drop, panel))
        session.survey_changed.connect(self._start_afresh)
        session.location_changed.connect(self._start_afresh)
        session.changed.connect(self._follow_edit)

    @property
    def function(self) -> VelocityFunction:
        return self._session.function if self._moved is None else self._dragged

    @property
    def is_dragging(self) -> bool:
        return self._moved is not None

    @property
    def selected(self) -> int | None:
        times_s = [pick.time_s for pick in self.function.picks]
        return times_s.index(self._selected_s) if self._selected_s in times_s else None

    @property
    def selected_pick(self) -> Pick | None:
        return None if self.selected is None else self.function.picks[self.selected]

    def select(self, index: int | None) -> None:
        self._selected_s = None if index is None else self.function.picks[index].time_s
        self.changed.emit()

    def select_beside(self, direction: int) -> None:
        if count := len(self.function):
            start = self.selected if self.selected is not None else -1 if direction > 0 else 0
            self.select((start + direction) % count)

    def add(self, pick: Pick, within_s: float = 0.0) -> None:
        """Add a pick, in place of one that lies within ``within_s`` of its time."""
        gaps_s = [abs(other.time_s - pick.time_s) for other in self.function.picks]
        if gaps_s and min(gaps_s) <= within_s:
            self.put(gaps_s.index(min(gaps_s)), pick, "Move pick")
        else:
            self._selected_s = pick.time_s
            self._session.set_function("Add pick", self.function.with_pick(pick))

    def put(self, index: int, pick: Pick, text: str) -> bool:
        """Replace a pick with one of the user's own; False if another has that time."""
        others = self._session.function.without(index)
        if pick.time_s in others.times_s:
            return False
        self._selected_s = pick.time_s
        own = replace(pick, automatic=False, uncertainty=None)
        self._session.set_function(text, others.with_pick(own))
        return True

    def nudge(self, velocity_steps: float, time_steps: int) -> None:
        """Move the selected pick by steps of the spectrum's axes."""
        analysis, index, pick = self._analyses.current, self.selected, self.selected_pick
        if analysis and analysis.spectra and pick and index is not None:
            velocity = pick.velocity + velocity_steps * analysis.spectra.velocity.step
            time_s = round(pick.time_s + time_steps * analysis.spectra.time.step, 9)
            if velocity > 0 and time_s >= 0:
                self.put(index, replace(pick, time_s=time_s, velocity=velocity), "Move pick")

    def delete_selected(self) -> None:
        if self.selected is not None and self._held is None:
            self._session.set_function("Delete pick", self.function.without(self.selected))

    def _start_afresh(self) -> None:
        self._selected_s = self._held = self._moved = None
        self.changed.emit()

    def _follow_edit(self, before: Project, after: Project) -> None:
        # An undo in the middle of a drag may take away the pick that is held.
        old, new = (project.picks.at(self._session.location) for project in (before, after))
        if old.times_s.tolist() != new.times_s.tolist():
            self._held = self._moved = None
        self.changed.emit()

    def _can_pick(self) -> bool:
        """Only on this location's own spectra, not on those that they are about to replace."""
        analysis = self._analyses.current
        return bool(analysis and analysis.spectra)

    def _near(self, panel: SpectrumPanel, velocity: float, time_s: float) -> int | None:
        if not self._can_pick():
            return None
        function = self._session.function
        return panel.point_near(velocity, time_s, function.velocities, function.times_s)

    def _pick_at(self, panel: SpectrumPanel, velocity: float, time_s: float, snap: bool) -> Pick:
        analysis = self._analyses.current
        if snap and analysis and (spectra := analysis.spectra):
            time_s, velocity = snap_to_peak(
                getattr(spectra, panel.kind), spectra.time, spectra.velocity, time_s, velocity
            )
        velocity, time_s = self._panels.as_read_out(panel, float(velocity), float(time_s))
        return Pick(max(time_s, 0.0), max(velocity, 1.0))

    def _click(self, panel: SpectrumPanel, velocity: float, time_s: float) -> None:
        if self._can_pick():
            pick = self._pick_at(panel, velocity, time_s, self.snapping)
            known = self._session.field.function_at(self._session.location)
            eta = float(known.eta_at(pick.time_s)) if known else 0.0
            within_s = _SAME_TIME_PX * abs(panel.view.viewPixelSize()[1])
            self.add(replace(pick, eta=round(eta, 4)), within_s)

    def _right_click(self, panel: SpectrumPanel, velocity: float, time_s: float) -> None:
        if (index := self._near(panel, velocity, time_s)) is not None:
            self._session.set_function("Delete pick", self.function.without(index))

    def _grab(self, panel: SpectrumPanel, velocity: float, time_s: float) -> bool:
        self._held, self._moved = self._near(panel, velocity, time_s), None
        if self._held is not None:
            self.select(self._held)
        return self._held is not None

    def _drag(
        self, panel: SpectrumPanel, velocity: float, time_s: float, snap: bool = False
    ) -> None:
        if self._held is None:
            return
        function, pick = self._session.function, self._pick_at(panel, velocity, time_s, snap)
        if pick.time_s not in (others := function.without(self._held)).times_s:
            self._moved = replace(pick, eta=function.picks[self._held].eta)
            self._dragged = others.with_pick(self._moved)
            self._selected_s = pick.time_s
            self.changed.emit()

    def _drop(self, panel: SpectrumPanel) -> None:
        if self._moved and self.snapping:
            self._drag(panel, self._moved.velocity, self._moved.time_s, snap=True)
        held, moved, self._held, self._moved = self._held, self._moved, None, None
        if held is not None and moved:
            self.put(held, moved, "Move pick")
