"""Horizons and wells as they are drawn on sections."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg

from velpick.app.attenuation.view import Line
from velpick.app.plots.panel import Panel
from velpick.core.attenuation.well_ties import TiedWell
from velpick.core.io.horizon_files import Horizon

HORIZON_COLOURS = ("#00e5ff", "#76ff03", "#ff6ec7", "#ffea00", "#ff9100")
"""Bright enough for every colour map, given the dark edge that each line has."""

_WELL_COLOUR, _EDGE_COLOUR = "#ffffff", "#000000b0"
_WELL_WIDTH_PX = 44
_MOST_POINTS = 4000


@dataclass(frozen=True, eq=False)
class DrawnWell:
    """A tied well at one trace of the survey."""

    name: str
    curve: str
    trace: int
    tied: TiedWell

    @property
    def limits(self) -> tuple[float, float]:
        """The values at the left and the right edge of the track."""
        low, high = np.nanpercentile(self.tied.values, [1, 99])
        return float(low), float(high if high > low else low + 1)

    @property
    def legend(self) -> str:
        low, high = (f"{v:.0f}" if abs(v) >= 100 else f"{v:.3g}" for v in self.limits)
        return f"{self.curve}, {low} to {high} {self.tied.unit}".strip()


class Overlay:
    """Draws on one panel. A well's track keeps its width in pixels at every zoom."""

    def __init__(self, panel: Panel, labelled: bool) -> None:
        self._panel, self._labelled = panel, labelled
        self.items: list[Any] = []
        self.labels: list[list[Any]] = []
        self._tracks: list[Any] = []
        panel.view.sigTransformChanged.connect(self._fit)

    def show(self, line: Line, horizons: Sequence[Horizon], wells: Sequence[DrawnWell]) -> None:
        for item in self.items:
            self._panel.view.removeItem(item)
        self.items, self.labels, self._tracks = [], [], []
        places = np.arange(0, len(line.indices), len(line.indices) // _MOST_POINTS + 1)
        for number, horizon in enumerate(horizons):
            colour = HORIZON_COLOURS[number % len(HORIZON_COLOURS)]
            self._add_line(places, horizon.times_s[line.indices[places]], colour)
        for well in wells:
            for place in np.flatnonzero(line.indices == well.trace):
                self._add_well(well, int(place))
        self._fit()

    def _add_line(self, x: Any, y: Any, colour: str) -> list[Any]:
        edge, curve = (self._panel.add_curve(c, 1) for c in (_EDGE_COLOUR, colour))
        edge.setPen(pg.mkPen(_EDGE_COLOUR, width=3))
        for item in (edge, curve):
            item.setData(np.asarray(x, float), np.asarray(y, float), antialias=False)
            self.items.append(item)
        return [edge, curve]

    def _add_well(self, well: DrawnWell, place: int) -> None:
        tied, (low, high) = well.tied, well.limits
        across = np.clip((tied.values - low) / (high - low), -0.1, 1.1) - 0.5
        tops_s = np.array([time_s for _, time_s in tied.tops])
        ticks = np.tile([-0.6, 0.6, np.nan], len(tops_s)), tops_s.repeat(3)
        top_s = max(self._panel.extents[1][0] if self._panel.extents[1] else 0.0, 0.0)
        path = [0, 0], [top_s, tied.times_s[-1]]
        for x, y, colour in (
            (*path, _WELL_COLOUR),
            (across, tied.times_s, _WELL_COLOUR),
            (*ticks, "#ffea00"),
        ):
            for item in self._add_line(x, y, colour):
                item.setPos(place, 0)
                self._tracks.append(item)
        if self._labelled:
            names = [(well.name, top_s), *tied.tops]
            self.labels.append(
                [self._panel.add_text(text, place, time_s) for text, time_s in names]
            )
            self.items += self.labels[-1]

    def _fit(self, *unused: object) -> None:
        if not self._tracks:
            return
        view = self._panel.view
        (left, right), (top, bottom) = view.viewRange()
        per_px, s_per_px = (
            (right - left) / max(view.width(), 1),
            (bottom - top) / max(view.height(), 1),
        )
        for item in self._tracks:
            item.setTransform(pg.QtGui.QTransform.fromScale(_WELL_WIDTH_PX * per_px, 1))
        for labels in self.labels:
            last_s = -np.inf
            for label in labels:
                size = label.textItem.boundingRect()
                gap = 0.65 * _WELL_WIDTH_PX / size.width()
                on_left = label.x() > (left + right) / 2
                is_name = label is labels[0]
                label.setAnchor((0.5, 0) if is_name else (1 + gap if on_left else -gap, 0.5))
                label.setVisible(label.y() - last_s >= 0.8 * size.height() * s_per_px)
                last_s = label.y() if label.isVisible() else last_s
