"""A 3D survey from above: its fold, its velocities at one time, and where it is picked."""

import math
from dataclasses import dataclass
from typing import Any

import numpy as np
from PyQt6.QtCore import pyqtSignal
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from velpick.app.kit.labels import plain_label
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.theme import RED
from velpick.app.plots.colours import ColourScale
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.session import Session
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress
from velpick.core.traces import Floats, Integers, Location, Sampling, location_label
from velpick.core.velocity.maps import VelocitySlicer, disagreements

_MOST_CELLS = 160
"""Along each side; a larger survey is drawn from every few bins."""
_MOST_MARKERS = 4000
_ODD_SHARE = 0.03
_KEY = "● picked    ○ to pick    □ here\n▲ at odds with its neighbours"


@dataclass(frozen=True, eq=False)
class _Cells:
    """A grid over the survey, and one of its locations for each cell that has any."""

    crosslines: Sampling
    inlines: Sampling
    chosen: Integers
    places: tuple[Integers, Integers]

    def image(self, values: Floats | Integers) -> Floats:
        grid = np.full((self.crosslines.count, self.inlines.count), np.nan, np.float32)
        grid[self.places] = values
        return grid


class SurveyMap(QWidget):
    read_out = pyqtSignal(str)

    def __init__(self, session: Session, jobs: JobRunner) -> None:
        super().__init__()
        self._session, self._jobs = session, jobs
        self._time_s = 1.0
        self._cells: _Cells | None = None
        self._slicer: VelocitySlicer | None = None
        self._basis: tuple[object, ...] = ()
        self.at_odds: dict[Location, float] = {}
        self.velocity, self.fold = ImagePanel("Velocity", False), ImagePanel("Fold", False)
        self._markers: list[dict[str, Any]] = []
        layout = QVBoxLayout(self)
        layout.setContentsMargins(2, 0, 6, 4)
        for panel in (self.velocity, self.fold):
            panel.set_axis_names("Crossline", "Inline")
            panel.canvas.clicked.connect(self._go)
            panel.canvas.hovered.connect(self._read_out)
            self._markers.append(_markers_on(panel))
            layout.addWidget(panel, 1)
        layout.addWidget(plain_label(_KEY, role="hint"))
        session.survey_changed.connect(self._forget)
        session.changed.connect(self._refresh)
        session.location_changed.connect(self._show_markers)

    def set_time(self, time_s: float) -> None:
        self._time_s = time_s
        if self.isVisible():
            self._show_slice()

    def showEvent(self, event: QShowEvent | None) -> None:
        self._refresh()

    def _forget(self) -> None:
        self._cells, self._slicer, self._basis = None, None, ()
        self.velocity.clear()
        self.fold.clear()
        self._refresh()

    def _refresh(self, *unused: object) -> None:
        session, survey, known = self._session, self._session.survey, self._cells
        if not (self.isVisible() and survey and survey.is_3d):
            return
        field = session.field
        if (field, session.project.analysis) == self._basis:
            return
        self._basis = field, session.project.analysis

        def work(progress: Progress) -> tuple[_Cells, VelocitySlicer, dict[Location, float]]:
            cells = known or _cells_of(survey)
            slicer = VelocitySlicer(field, survey.location_numbers[cells.chosen])
            return cells, slicer, _standing_out(disagreements(field))

        def done(result: tuple[_Cells, VelocitySlicer, dict[Location, float]]) -> None:
            cells, self._slicer, self.at_odds = result
            self._cells = cells
            scale = ColourScale(0, max(int(survey.folds.max()), 1), "cividis", "traces")
            folds = cells.image(survey.folds[cells.chosen])
            self.fold.show_grid(folds, cells.crosslines, cells.inlines, scale)
            self._show_slice()
            self._show_markers()

        self._jobs.start("map", work, done, "Drawing the map")

    def _show_slice(self) -> None:
        if self._cells and self._slicer:
            cells, values = self._cells, self._slicer.at(self._time_s)
            scale = ColourScale.fitting(values, unit=f"{self._session.project.picks.length_unit}/s")
            self.velocity.show_grid(cells.image(values), cells.crosslines, cells.inlines, scale)
            self.velocity.set_title(f"RMS velocity at {self._time_s:.2f} s")
            if not self._session.project.picks:
                self.velocity.clear()
                self.velocity.set_title("Velocity: no picks yet")

    def _show_markers(self) -> None:
        session, picked = self._session, self._session.project.picks.functions
        if self._cells is None:
            return
        few = len(session.stops) <= _MOST_MARKERS
        groups = {
            "to pick": [at for at in session.stops if at not in picked] if few else [],
            "picked": list(picked),
            "at odds": list(self.at_odds),
            "here": [session.location],
        }
        for name, locations in groups.items():
            inlines, crosslines = np.reshape(locations, (-1, 2)).T
            for markers in self._markers:
                markers[name].setData(crosslines, inlines)

    def _location_at(self, crossline: float, inline: float) -> Location | None:
        """A marked location under the pointer, or else the nearest bin."""
        session, survey = self._session, self._session.survey
        if survey is None or self._cells is None:
            return None
        marked = [*session.project.picks.functions, *session.stops[:_MOST_MARKERS]]
        inlines, crosslines = np.reshape(marked, (-1, 2)).T
        near = self.fold.point_near(crossline, inline, crosslines, inlines)
        if near is not None:
            inline, crossline = inlines[near], crosslines[near]
        distances = np.abs(survey.location_numbers - [inline, crossline]).sum(axis=1)
        return survey.locations[int(distances.argmin())]

    def _go(self, crossline: float, inline: float) -> None:
        if location := self._location_at(crossline, inline):
            self._session.go_to(location)

    def _read_out(self, crossline: float, inline: float) -> None:
        place = round(inline), round(crossline)
        parts = [location_label(place)]
        for panel, name in ((self.fold, "fold"), (self.velocity, "velocity")):
            if math.isfinite(value := panel.value_at(crossline, inline)) and panel.scale:
                parts.append(f"{name} {value:.0f} {panel.scale.unit}")
        if place in self.at_odds:
            parts.append(f"{100 * self.at_odds[place]:.1f} % from its neighbours")
        self.read_out.emit("     ".join(parts))


def _markers_on(panel: ImagePanel) -> dict[str, Any]:
    return {
        "to pick": panel.add_markers("#9aa0aa", size=6, filled=False),
        "picked": panel.add_markers("#ffffff", size=6),
        "at odds": panel.add_markers(RED, "t1", 13),
        "here": panel.add_markers("#ff5fa2", "s", 14, filled=False),
    }


def _cells_of(survey: Survey) -> _Cells:
    axes, places = [], []
    for numbers in survey.location_numbers.T[::-1]:
        first = int(numbers.min())
        step = int(np.gcd.reduce(numbers - first)) or 1
        stride = int(numbers.max() - first) // step // _MOST_CELLS + 1
        places.append((numbers - first) // (step * stride))
        axes.append(
            Sampling(first + step * (stride - 1) / 2, step * stride, int(places[-1].max()) + 1)
        )
    _, chosen = np.unique(places[0] * axes[1].count + places[1], return_index=True)
    return _Cells(axes[0], axes[1], chosen, (places[0][chosen], places[1][chosen]))


def _standing_out(scores: dict[Location, float]) -> dict[Location, float]:
    """Those over 3 % and well over the usual. An odd pick raises its neighbours' scores less."""
    if not scores:
        return {}
    level = max(_ODD_SHARE, 3 * float(np.median(list(scores.values()))))
    return {location: score for location, score in scores.items() if score > level}
