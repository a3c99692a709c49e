"""Axes whose labels never collide, and that can name traces."""

import html
import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QLineF, QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QPainter
from PyQt6.QtWidgets import QStyleOptionGraphicsItem

from velpick.core.traces import Floats

_TICK_PX = 4


class Axis(pg.AxisItem):
    """Ticks at round values. With ``numbers``, position i is labelled as trace i is numbered."""

    def __init__(self, side: str, metrics: QFontMetrics) -> None:
        super().__init__(side, maxTickLength=_TICK_PX)
        self._metrics = metrics
        self._numbers: Floats = np.empty(0)
        self.picture: Any = None
        self.is_upright = side == "left"
        self.enableAutoSIPrefix(False)
        self.setStyle(hideOverlappingLabels=True)
        self.setFlag(self.GraphicsItemFlag.ItemUsesExtendedStyleOption)
        if self.is_upright:
            self.setWidth(metrics.horizontalAdvance("−0.000") + metrics.height() + 6)
        else:
            self.setHeight(2 * metrics.height() + 8)

    def set_name(self, name: str) -> None:
        if html.escape(name) != self.labelText:
            self.setLabel(html.escape(name))
            self.resizeEvent()

    def resizeEvent(self, event: object = None) -> None:
        super().resizeEvent(event)
        if self.label is not None and self.orientation == "bottom":
            self.label.moveBy(0, -2)  # Otherwise the canvas cuts off the tails of its letters.

    def set_numbers(self, numbers: Floats | None) -> None:
        new = np.asarray([] if numbers is None else numbers, float)
        if not np.array_equal(new, self._numbers):
            self._numbers, self.picture = new, None
            self.update()

    def set_colour(self, colour: QColor) -> None:
        self.setPen(colour)
        self.setTextPen(colour)

    def paint(self, painter: QPainter, option: QStyleOptionGraphicsItem, widget: object) -> None:
        """pyqtgraph's own would drop a label that overhangs an end, and so may leave no scale.

        It also sets all its text again whenever the plot beside it changes.
        """
        if self.picture is None:
            self.picture = self._lay_out()
        lines, labels = self.picture
        painter.setRenderHint(QPainter.RenderHint.Antialiasing, False)
        painter.setPen(self.pen())
        painter.drawLines(lines)
        for box, label in labels:
            if box.intersects(option.exposedRect):
                painter.drawText(box, Qt.AlignmentFlag.AlignCenter, label)

    def _lay_out(self) -> tuple[list[QLineF], list[tuple[QRectF, str]]]:
        """The line with its ticks, and each label beside its tick but within the axis."""
        width, height, upright = self.size().width(), self.size().height(), self.is_upright
        lines = [QLineF(width - 1, 0, width - 1, height) if upright else QLineF(0, 0, width, 0)]
        labels: list[tuple[QRectF, str]] = []
        for at, label in self._ticks(height if upright else width):
            box = QRectF(0, 0, self._metrics.horizontalAdvance(label) + 2, self._metrics.height())
            if upright:
                lines.append(QLineF(width - 1 - _TICK_PX, height - at, width - 1, height - at))
                top = min(max(height - at - box.height() / 2, 0), height - box.height())
                box.moveTo(width - box.width() - _TICK_PX - 2, top)
            else:
                lines.append(QLineF(at, 0, at, _TICK_PX))
                box.moveTo(min(max(at - box.width() / 2, 0), width - box.width()), _TICK_PX + 1)
            if not (labels and labels[-1][0].adjusted(-4, 0, 4, 0).intersects(box)):
                labels.append((box, label))
        return lines, labels

    def _ticks(self, size_px: float) -> list[tuple[float, str]]:
        """Each tick's distance in pixels from the left or the bottom, and its label."""
        (start, end), ticks = self.range, []
        low, high = sorted(self.range)
        if high > low and size_px > self._metrics.height():
            last_px = math.inf
            for place, value in self._candidates(low, high, size_px):
                label, at = (
                    f"{value:.8g}".replace("-", "−"),
                    (place - start) / (end - start) * size_px,
                )
                if -0.5 <= at <= size_px + 0.5 and abs(at - last_px) >= 0.8 * self._room_px(label):
                    ticks.append((last_px := at, label))
        return ticks

    def _room_px(self, label: str) -> float:
        if self.is_upright:
            return 2.2 * self._metrics.height()
        return 1.1 * self._metrics.horizontalAdvance(label) + 0.8 * self._metrics.height()

    def _candidates(self, low: float, high: float, size_px: float) -> list[tuple[float, float]]:
        """(position, value) of the ticks that there may be room for."""
        if not len(self._numbers):
            return [(value, value) for value in self._round_values(low, high, size_px, 0)]
        first, last = max(math.floor(low), 0), min(math.ceil(high), len(self._numbers) - 1)
        places = np.unique(np.linspace(first, max(last, first), 2000).round().astype(int))
        numbers = self._numbers[places.clip(0, len(self._numbers) - 1)]
        if numbers[0] > numbers[-1]:
            places, numbers = places[::-1], numbers[::-1]
        if len(places) > 8 and numbers[0] < numbers[-1] and np.all(np.diff(numbers) >= 0):
            values = self._round_values(numbers[0], numbers[-1], size_px, 1)
            return sorted(zip(np.interp(values, numbers, places).tolist(), values, strict=True))
        shown = [int(p) for p in self._round_values(first, last + 0.5, size_px, 1)]
        return [(place, round(self._numbers[place])) for place in shown if place <= last]

    def _round_values(self, low: float, high: float, size_px: float, finest: float) -> list[float]:
        if high <= low:
            return []
        decade = 10.0 ** math.floor(math.log10(max((high - low) / max(size_px / 20, 1), finest)))
        for step in (factor * decade for factor in (1, 2, 5, 10, 20, 50, 100)):
            values = [k * step for k in range(math.ceil(low / step), math.floor(high / step) + 1)]
            widest = max(
                (f"{value:.8g}" for value in values[:2] + values[-2:]), key=len, default=""
            )
            if step / (high - low) * size_px >= self._room_px(widest):
                break
        return values
