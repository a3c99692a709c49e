"""Turns clicks on the gather into mutes and killed traces."""

from typing import Literal, TypeAlias

from PyQt6.QtCore import QObject, pyqtSignal

from velpick.app.session import Session
from velpick.app.velocity.analyses import Analyses
from velpick.app.velocity.gather_panel import GatherPanel
from velpick.core.project import MuteCurve
from velpick.core.traces import Location
from velpick.core.velocity.mutes import mute_at

Tool: TypeAlias = Literal["", "top_mutes", "inner_mutes", "killed"]
"""The field of ``Preparation`` that clicks on the gather edit."""

_MUTES = {"top_mutes": "top mute", "inner_mutes": "inner mute"}


class TraceEditor(QObject):
    """A click starts this location's own mute; a drag makes the interpolated one its own."""

    remarked = pyqtSignal(str)

    def __init__(self, session: Session, analyses: Analyses, panel: GatherPanel) -> None:
        super().__init__(panel)
        self.tool: Tool = ""
        self._session, self._analyses, self._panel = session, analyses, panel
        self._others: MuteCurve | None = None
        self._dragged: MuteCurve | None = None
        panel.canvas.grabber = self._grab
        panel.canvas.clicked.connect(self._click)
        panel.canvas.right_clicked.connect(self._right_click)
        panel.canvas.dragged.connect(self._drag)
        panel.canvas.dropped.connect(self._drop)
        analyses.ready.connect(self._redraw)
        session.changed.connect(self._redraw)
        session.location_changed.connect(self._let_go)

    def set_tool(self, tool: Tool) -> None:
        self.tool = tool
        self._let_go()
        self._analyses.set_unmuted(bool(tool))
        self._redraw()

    def clear_mutes(self) -> None:
        """Remove the mutes picked at this location."""
        here = self._session.location
        rest = {k: {at: c for at, c in self._picked(k).items() if at != here} for k in _MUTES}
        self._session.edit_preparation("Clear mutes", **rest)

    def _picked(self, kind: str) -> dict[Location, MuteCurve]:
        return dict(getattr(self._session.project.preparation, kind))

    def _curve(self, kind: str) -> MuteCurve:
        return mute_at(self._picked(kind), self._session.location) or ()

    def _redraw(self, *unused: object) -> None:
        if self._analyses.current:
            for kind in _MUTES:
                edited = kind == self.tool
                self._panel.show_mute(kind, (edited and self._dragged) or self._curve(kind), edited)
            self._panel.show_killed(self._session.project.preparation.killed)

    def _point(self, x: float, time_s: float) -> tuple[float, float]:
        return round(self._panel.offset_at(x), 3), round(time_s, 4)

    def _without_point_near(self, x: float, time_s: float) -> MuteCurve | None:
        """The edited curve less the point under the pointer; None if there is no such point."""
        curve = self._curve(self.tool) if self.tool in _MUTES and self._analyses.current else ()
        places = self._panel.place_of([offset for offset, _ in curve])
        index = self._panel.point_near(x, time_s, places, [time for _, time in curve])
        return None if index is None else curve[:index] + curve[index + 1 :]

    def _store(self, curve: MuteCurve) -> None:
        mutes = self._picked(self.tool) | {self._session.location: curve}
        kept = {location: curve for location, curve in mutes.items() if curve}
        self._session.edit_preparation(f"Edit {_MUTES[self.tool]}", **{self.tool: kept})

    def _click(self, x: float, time_s: float) -> None:
        gather = self._panel.gather
        if gather is None or self._analyses.current is None:
            return
        if self.tool in _MUTES:
            own = self._picked(self.tool).get(self._session.location, ())
            self._store(_with_point(own, self._point(x, time_s)))
        elif self.tool == "killed" and len(gather.trace_indices):
            trace = int(gather.trace_indices[self._panel.trace_at(x)])
            killed = self._session.project.preparation.killed
            text = "Restore trace" if trace in killed else "Kill trace"
            self._session.edit_preparation(text, killed=killed ^ {trace})
        else:
            self.remarked.emit("Pick on a spectrum. To edit the gather, press T, I or K first.")

    def _right_click(self, x: float, time_s: float) -> None:
        if (rest := self._without_point_near(x, time_s)) is not None:
            self._store(rest)

    def _grab(self, x: float, time_s: float) -> bool:
        self._others = self._without_point_near(x, time_s)
        return self._others is not None

    def _drag(self, x: float, time_s: float) -> None:
        if self._others is not None:
            self._dragged = _with_point(self._others, self._point(x, time_s))
            self._redraw()

    def _drop(self) -> None:
        curve = self._dragged
        self._let_go()
        if curve:
            self._store(curve)

    def _let_go(self) -> None:
        self._others = self._dragged = None


def _with_point(curve: MuteCurve, point: tuple[float, float]) -> MuteCurve:
    return tuple(sorted((dict(curve) | {point[0]: point[1]}).items()))
