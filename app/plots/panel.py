"""A titled plot with a crosshair, on which curves and markers can be drawn."""

from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PyQt6.QtCore import QEvent, QRectF, Qt, pyqtSignal
from PyQt6.QtGui import QPen
from PyQt6.QtWidgets import QGraphicsRectItem, QVBoxLayout, QWidget

from velpick.app.kit.labels import OneLine, plain_tip
from velpick.app.kit.theme import GREY, ORANGE
from velpick.app.plots.canvas import Canvas
from velpick.core.traces import Sampling

Span = tuple[float, float]

GRAB_PX = 7
"""How near the pointer must be to take hold of something."""

_DEEPEST_ZOOM = 1e-4


def pen(colour: str, width: float = 1.0, dashed: bool = False) -> QPen:
    style = Qt.PenStyle.DashLine if dashed else Qt.PenStyle.SolidLine
    return QPen(pg.mkPen(colour, width=width, style=style))


def extent(axis: Sampling) -> Span:
    """From the outer edge of the first cell to that of the last."""
    return axis.first - axis.step / 2, axis.last + axis.step / 2


class Panel(QWidget):
    """The base of every plot. Its signals and ``grabber`` are those of ``canvas``.

    Args:
        downward: y is time, rising down the screen.
    """

    extents_set = pyqtSignal()

    def __init__(self, title: str = "", downward: bool = True) -> None:
        super().__init__()
        self.heading = OneLine()
        self.heading.setProperty("role", "heading")
        self.heading.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.canvas = Canvas(downward)
        self.view: Any = self.canvas.view
        self.extents: list[Span | None] = [None, None]
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(0, 0, 0, 0)
        self.column.setSpacing(0)
        self.column.addWidget(self.heading)
        self.column.addWidget(self.canvas, 1)
        self._box = self.add_item(QGraphicsRectItem(), z=20)
        self._box.setPen(pen(ORANGE, 2))
        self._box.hide()
        self.set_title(title)
        self.take_palette()

    def set_title(self, title: str, tip: str = "") -> None:
        self.heading.setText(title)
        self.heading.setToolTip(plain_tip(f"{title}\n{tip}".strip()))

    def set_axis_names(self, x: str | None = None, y: str | None = None) -> None:
        for axis, name in ((self.canvas.x_axis, x), (self.canvas.y_axis, y)):
            if name is not None:
                axis.set_name(name)

    def set_extents(self, x: Span, y: Span) -> None:
        """Say how far the data reach. An axis whose extent is unchanged keeps its zoom."""
        before, self.extents = self.extents, [x, y]
        for name, span, old in zip("xy", (x, y), before, strict=True):
            if span != old:
                limits = {"Min": span[0], "Max": span[1]}
                self.view.setLimits(
                    **{name + end: value for end, value in limits.items()},
                    **{f"min{name.upper()}Range": (span[1] - span[0]) * _DEEPEST_ZOOM},
                )
                self.view.setRange(**{f"{name}Range": span}, padding=0)
        self.extents_set.emit()

    def zoom_to_fit(self) -> None:
        if any(self.extents):
            self.view.setRange(xRange=self.extents[0], yRange=self.extents[1], padding=0)

    def show_cursor(self, x: float | None, y: float | None) -> None:
        self.canvas.sketch.set_crosshair(x, y)

    def show_box(self, box: QRectF | None) -> None:
        """Outline the part of the data that the user has chosen."""
        self._box.setVisible(box is not None)
        self._box.setRect(box or QRectF())

    def point_near(self, x: float, y: float, xs: ArrayLike, ys: ArrayLike) -> int | None:
        """Which of the points is nearest to (x, y), if it is within reach of a click."""
        width, height = self.view.viewPixelSize()
        distances_px = np.hypot(np.subtract(xs, x) / width, np.subtract(ys, y) / height)
        return int(distances_px.argmin()) if distances_px.min(initial=np.inf) <= GRAB_PX else None

    def add_item(self, item: Any, z: float = 10) -> Any:
        item.setZValue(z)
        self.view.addItem(item, ignoreBounds=True)
        return item

    def add_curve(self, colour: str, width: float = 1.5, dashed: bool = False) -> Any:
        """A line to fill with ``setData(x, y)``; NaN breaks it."""
        line = pg.PlotCurveItem(pen=pen(colour, width, dashed), connect="finite", antialias=True)
        return self.add_item(line)

    def add_markers(
        self, colour: str, symbol: str = "o", size: int = 8, filled: bool = True
    ) -> Any:
        """Symbols to place with ``setData(x, y)``."""
        brush, outline = (colour, pen("#000000")) if filled else (None, pen(colour, 1.8))
        markers = pg.ScatterPlotItem(symbol=symbol, size=size, brush=brush, pen=outline)
        return self.add_item(markers, z=15)

    def add_text(self, text: str, x: float, y: float, colour: str = "#ffffff") -> Any:
        """Plain text on a dark ground, to the right of a point."""
        label = pg.TextItem(text, colour, anchor=(0, 0.5), fill=(0, 0, 0, 150))
        label.setPos(x, y)
        return self.add_item(label, z=18)

    def take_palette(self) -> None:
        palette = self.palette()
        self.canvas.setBackground(palette.window().color())
        self.view.setBackgroundColor(palette.base().color())
        self.view.setBorder(pen(GREY))
        for axis in (self.canvas.x_axis, self.canvas.y_axis):
            axis.set_colour(palette.windowText().color())

    def changeEvent(self, event: QEvent | None) -> None:
        if event and event.type() == QEvent.Type.PaletteChange and hasattr(self, "_box"):
            self.take_palette()
        super().changeEvent(event)
