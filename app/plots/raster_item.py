"""A picture in a plot that is drawn at the screen's own resolution."""

import math
from collections.abc import Callable

import pyqtgraph as pg
from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QImage, QPainter, QTransform

from velpick.app.plots.raster import Grid
from velpick.core.traces import Sampling

Draw = Callable[[Grid, Sampling, Sampling], QImage]
"""Makes the pixels whose centres lie at the given columns and rows."""


class RasterItem(pg.GraphicsObject):
    """Redraws when its data, the zoom or the size change, and is a plain copy otherwise."""

    def __init__(self) -> None:
        super().__init__()
        self.grid: Grid | None = None
        self._draw: Draw | None = None
        self._bounds = QRectF()
        self._drawn: tuple[tuple[Sampling, Sampling], QImage] | None = None

    def set_picture(self, grid: Grid | None, draw: Draw | None = None) -> None:
        self.prepareGeometryChange()
        self.grid, self._draw, self._drawn = grid, draw, None
        self._bounds = QRectF()
        if grid and grid.values.size:
            x, y = grid.x, grid.y
            left, top = x.first - x.step / 2, y.first - y.step / 2
            self._bounds = QRectF(left, top, x.step * x.count, y.step * y.count)
        self.update()

    def boundingRect(self) -> QRectF:
        return self._bounds

    def paint(self, painter: QPainter, *unused: object) -> None:
        view = self.getViewBox()
        if self.grid is None or self._draw is None or view is None or self._bounds.isEmpty():
            return
        to_screen = painter.deviceTransform()
        area = to_screen.mapRect(self._bounds.intersected(view.viewRect()))
        to_data, invertible = to_screen.inverted()
        left, top = math.floor(area.left() + 0.5), math.floor(area.top() + 0.5)
        width, height = round(area.right()) - left, round(area.bottom()) - top
        if not invertible or width < 1 or height < 1:
            return
        columns = Sampling(to_data.m11() * (left + 0.5) + to_data.dx(), to_data.m11(), width)
        rows = Sampling(to_data.m22() * (top + 0.5) + to_data.dy(), to_data.m22(), height)
        if self._drawn is None or self._drawn[0] != (columns, rows):
            self._drawn = (columns, rows), self._draw(self.grid, columns, rows)
        painter.save()
        # Free of rounding errors, this undoes the screen's scale exactly, and Qt merely copies.
        m = to_data * painter.worldTransform()
        parts = (m.m11(), 0, 0, m.m22(), m.dx(), m.dy())
        painter.setWorldTransform(QTransform(*(round(part, 6) for part in parts)))
        painter.drawImage(QRectF(left, top, width, height), self._drawn[1])
        painter.restore()
