"""What follows the pointer over a plot: the crosshair, and lines and symbols that can be dragged.

They are painted directly, since pyqtgraph's items cost several times as much for each move.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from functools import cache
from itertools import groupby
from typing import Any, Literal

from PyQt6.QtCore import QLineF, QPointF, QRectF, Qt
from PyQt6.QtGui import QColor, QPainter, QPen, QPolygonF, QRegion

from velpick.core.traces import Floats

_CROSSHAIR = "#ff5fa2"
_SYMBOL_LINE_PX = 1.8
_OUTLINES = {
    "d": [(0, -0.5), (0.4, 0), (0, 0.5), (-0.4, 0), (0, -0.5)],
    "t": [(-0.5, -0.4), (0.5, -0.4), (0, 0.55), (-0.5, -0.4)],
    "x": [(-0.35, -0.35), (0.35, 0.35), (0, 0), (0.35, -0.35), (-0.35, 0.35)],
}


@dataclass(frozen=True)
class Style:
    """How a kind of mark looks, and what a key calls it.

    With a symbol it is not a line, and ``width`` is its size. Symbols are hollow, so as not to
    hide what they mark.
    """

    name: str
    colour: str
    width: float = 1.0
    dashed: bool = False
    symbol: Literal["", "o", "d", "x", "t"] = ""


Stroke = tuple[Style, Floats, Floats]
"""A style, and the x and y of its points; in a line, NaN lifts the pen."""


class Sketch:
    """The strokes and the crosshair of one canvas, in the coordinates of its data."""

    def __init__(self, canvas: Any) -> None:
        self._canvas = canvas
        self.strokes: Sequence[Stroke] = ()
        self.crosshair: tuple[float | None, float | None] = (None, None)

    def set_strokes(self, strokes: Sequence[Stroke]) -> None:
        self.strokes = strokes
        self._canvas.viewport().update(self._area().toAlignedRect())

    def set_crosshair(self, x: float | None, y: float | None) -> None:
        before, self.crosshair = self._hairs(), (x, y)
        region = QRegion()
        for hair in before + self._hairs():
            region += QRectF(hair.p1(), hair.p2()).adjusted(-2, -2, 2, 2).toAlignedRect()
        self._canvas.viewport().update(region)

    def paint(self, painter: QPainter) -> None:
        if not self.strokes and self.crosshair == (None, None):
            return
        painter.save()
        painter.setClipRect(self._area(), Qt.ClipOperation.IntersectClip)
        painter.setRenderHint(QPainter.RenderHint.Antialiasing)
        painter.setBrush(Qt.BrushStyle.NoBrush)
        mapping = self._canvas.view.childGroup.sceneTransform()
        for style, x, y in self.strokes:
            across, down = mapping.m11() * x + mapping.dx(), mapping.m22() * y + mapping.dy()
            _draw(painter, style, across.tolist(), down.tolist(), self._canvas.devicePixelRatioF())
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(_pen(Style("", _CROSSHAIR)))
        for hair in self._hairs():
            painter.drawLine(hair)
        painter.restore()

    def _area(self) -> QRectF:
        return self._canvas.view.mapRectToScene(self._canvas.view.rect())

    def _hairs(self) -> list[QLineF]:
        x, y = self.crosshair
        if x is None and y is None:
            return []
        area, mapping = self._area(), self._canvas.view.childGroup.sceneTransform()
        point = mapping.map(QPointF(x or 0, y or 0))
        hairs = []
        if x is not None and area.left() <= point.x() <= area.right():
            hairs.append(QLineF(point.x(), area.top(), point.x(), area.bottom()))
        if y is not None and area.top() <= point.y() <= area.bottom():
            hairs.append(QLineF(area.left(), point.y(), area.right(), point.y()))
        return hairs


def _draw(
    painter: QPainter, style: Style, across: list[float], down: list[float], ratio: float
) -> None:
    painter.setPen(_pen(style))
    # Qt draws hairlines many times faster than wider ones, so a line is several side by side.
    count = math.ceil(style.width * ratio)
    shifts = [(i / max(count - 1, 1) - 0.5) * (style.width - 1 / ratio) for i in range(count)]
    for lifted, run in groupby(zip(across, down, strict=True), lambda xy: math.isnan(sum(xy))):
        points = [] if lifted else [QPointF(x, y) for x, y in run]
        if not style.symbol:
            for shift in shifts:
                painter.drawPolyline(QPolygonF(points).translated(shift, shift))
        elif style.symbol == "o":
            for point in points:
                painter.drawEllipse(point, style.width / 2, style.width / 2)
        else:
            for point in points:
                painter.drawPolyline(_outline(style).translated(point))


@cache
def _pen(style: Style) -> QPen:
    dashes = Qt.PenStyle.DashLine if style.dashed else Qt.PenStyle.SolidLine
    return QPen(QColor(style.colour), _SYMBOL_LINE_PX if style.symbol else 0, dashes)


@cache
def _outline(style: Style) -> QPolygonF:
    return QPolygonF([QPointF(x, y) * style.width for x, y in _OUTLINES[style.symbol]])
