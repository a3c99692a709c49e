"""The strip above a section that marks each trace's source."""

from itertools import pairwise

import numpy as np
from PyQt6.QtGui import QColor, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from velpick.app.kit.theme import BLUE, ORANGE
from velpick.app.plots.panel import Panel
from velpick.core.matching.records import Records
from velpick.core.traces import Integers

HEIGHT_PX = 7


def side_colours(records: Records) -> list[str]:
    """Blue for vibroseis or a reference, and orange for the other side."""
    return [ORANGE] if records.sides[0].source == "impulsive" else [BLUE, ORANGE]


class SourceStrip(QWidget):
    """Lies between a panel's heading and its plot, and follows its pan and zoom."""

    def __init__(self, panel: Panel) -> None:
        super().__init__()
        self._panel = panel
        self._sides: Integers = np.empty(0, np.int8)
        self._colours: list[str] = []
        self.setFixedHeight(HEIGHT_PX)
        self.setToolTip("The source of each trace")
        panel.column.insertWidget(1, self)
        panel.view.sigXRangeChanged.connect(lambda: self.update())

    def show_sides(self, sides: Integers, colours: list[str]) -> None:
        """``sides[i]`` chooses the colour of the trace at x = i."""
        self._sides, self._colours = sides, colours
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if not len(self._sides):
            return
        canvas, (low, high) = self._panel.canvas, self._panel.view.viewRange()[0]
        left, right = (round(canvas.to_pixel(x, 0).x()) for x in (low, high))
        width = max(right - left, 1)
        traces = np.rint(low + (np.arange(width) + 0.5) / width * (high - low)).astype(np.int64)
        sides = self._sides[traces.clip(0, len(self._sides) - 1)]
        edges = [0, *(np.flatnonzero(np.diff(sides)) + 1).tolist(), width]
        with QPainter(self) as painter:
            for start, stop in pairwise(edges):
                colour = QColor(self._colours[sides[start]])
                painter.fillRect(left + start, 0, stop - start, HEIGHT_PX - 1, colour)
