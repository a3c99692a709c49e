"""The panels of the Line workspace. They draw what they are given and compute nothing."""

import math
from collections.abc import Mapping

import numpy as np
from PyQt6.QtCore import pyqtSignal

from velpick.app.kit.theme import BLUE
from velpick.app.line.marks import Marks
from velpick.app.plots.colours import ColourScale
from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.plots.panel import Panel
from velpick.app.plots.row import PanelRow
from velpick.core.traces import Floats, Sampling
from velpick.core.velocity.picks import VelocityFunction
from velpick.core.velocity.sections import Quantity
from velpick.core.velocity.transect import Transect

TITLES: dict[Quantity, str] = {
    "stack": "Stack",
    "rms": "RMS velocity",
    "interval": "Interval velocity",
    "ab": "AB − conventional",
    "residual": "Residual moveout",
}
AB_SCALE = ColourScale(0.0, 1.0, "magma", "of the energy")

_LEAST_RESIDUAL_AXIS_MS = 10.0


class LinePlots(PanelRow):
    """The sections side by side, and ``residual``, a curve for a dock, on the same line."""

    clicked = pyqtSignal(int)
    """The position along the line of a click on any panel."""

    def __init__(self) -> None:
        super().__init__()
        names: tuple[Quantity, ...] = ("stack", "rms", "interval", "ab")
        self.sections = {name: ImagePanel(TITLES[name]) for name in names}
        self.stack = self.sections["stack"]
        self.residual = CurvePanel(y_name="Residual (ms)")
        self.residual.legend.hide()
        self.residual.setMinimumHeight(self.fontMetrics().height() * 8)
        self.marks = {
            name: Marks(panel, dots=name == "rms") for name, panel in self.sections.items()
        }
        self.marks["residual"] = Marks(self.residual)
        self._count = 0
        for name, section in self.sections.items():
            self.add_panel(section, stretch=16 if name == "stack" else 10)
        for panel in (*self.sections.values(), self.residual):
            panel.canvas.clicked.connect(self._click)
        self.stack.view.sigXRangeChanged.connect(lambda: _follow(self.residual, self.stack))
        self.residual.view.sigXRangeChanged.connect(self._follow_residual)

    def set_line(self, line: Transect, time: Sampling) -> None:
        """Empty the panels, and lay out their axes."""
        self._count = len(line.locations)
        for panel in self.sections.values():
            panel.clear()
            panel.set_traces(line.numbers, line.name, time)
        self.residual.canvas.x_axis.set_numbers(line.numbers.astype(float))
        self.residual.set_axis_names(line.name)
        self.show_residuals(np.empty(0), range(0))

    def show_residuals(self, residuals_ms: Floats, part: range) -> None:
        values = residuals_ms.ravel()
        top = 1.2 * np.nanmax(values, initial=_LEAST_RESIDUAL_AXIS_MS)
        # A value between two blanks has no line to lie on.
        blank = np.isnan(np.concatenate([[np.nan], values, [np.nan]]))
        alone = ~blank[1:-1] & blank[:-2] & blank[2:]
        places = np.array(part, float)
        curves = [
            Curve(places, values, colour=BLUE),
            Curve(places[alone], values[alone], colour=BLUE, dots=True),
        ]
        self.residual.blockSignals(True)
        self.residual.show_curves(curves, (-0.5, self._count - 0.5), (0.0, math.ceil(top)))
        self.residual.blockSignals(False)
        _follow(self.residual, self.stack)

    def residual_at(self, x: float) -> float:
        places, values = np.asarray(self.residual.curves[0].x), self.residual.curves[0].y
        return float(np.asarray(values)[np.abs(places - x).argmin()]) if places.size else math.nan

    def show_picked(self, functions: Mapping[int, VelocityFunction]) -> None:
        for marks in self.marks.values():
            marks.show_picked(functions)

    def show_current(self, place: int | None) -> None:
        for marks in self.marks.values():
            marks.show_current(place)

    def _follow_residual(self) -> None:
        if not self.residual.signalsBlocked():
            _follow(self.stack, self.residual)

    def _click(self, x: float, y: float) -> None:
        if 0 <= round(x) < self._count:
            self.clicked.emit(round(x))


def _follow(panel: Panel, leader: Panel) -> None:
    span = leader.view.viewRange()[0]
    if not np.allclose(panel.view.viewRange()[0], span, rtol=0, atol=1e-9):
        panel.view.setXRange(*span, padding=0)


def velocity_scale(values: Floats, length_unit: str) -> ColourScale:
    """Round ends, so that a small edit seldom changes the colours of the rest."""
    fitted = ColourScale.fitting(values)
    step = 10.0 ** math.floor(math.log10(max(fitted.high / 10, 1)))
    low, high = math.floor(fitted.low / step), math.ceil(fitted.high / step)
    return ColourScale(low * step, max(high, low + 1) * step, "viridis", f"{length_unit}/s")
