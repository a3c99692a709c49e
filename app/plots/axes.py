"""Axes whose labels never collide, and that can name traces."""

import html
import math
from typing import Any

import numpy as np
import pyqtgraph as pg
from PyQt6.QtCore import QRectF, Qt
from PyQt6.QtGui import QColor, QFontMetrics, QPainter

from velpick.core.traces import Floats

_GAP_PX = 6


class Axis(pg.AxisItem):
    """Ticks at round values. With ``numbers``, position i is labelled as trace i is numbered."""

    def __init__(self, side: str, metrics: QFontMetrics) -> None:
        super().__init__(side, maxTickLength=4)
        self._metrics = metrics
        self._numbers: Floats = np.empty(0)
        self._labels: dict[float, str] = {}
        self.enableAutoSIPrefix(False)
        self.setStyle(hideOverlappingLabels=True, tickAlpha=255)
        if side == "left":
            self.setWidth(metrics.horizontalAdvance("−0.000") + metrics.height() + 6)
        else:
            self.setHeight(2 * metrics.height() + 10)

    def set_name(self, name: str) -> None:
        if html.escape(name) != self.labelText:
            self.setLabel(html.escape(name))
            self.resizeEvent()

    def set_numbers(self, numbers: Floats | None) -> None:
        new = np.asarray([] if numbers is None else numbers, float)
        if not np.array_equal(new, self._numbers):
            self._numbers, self.picture = new, None
            self.update()

    def set_colour(self, colour: QColor) -> None:
        self.setPen(colour)
        self.setTextPen(colour)

    def tickValues(
        self, low: float, high: float, size_px: float
    ) -> list[tuple[float, list[float]]]:
        low, high = sorted((low, high))
        self._labels = {}
        if high > low and size_px > 0:
            last_px = -math.inf
            for place, value in self._candidates(low, high, size_px):
                label = f"{value:.8g}".replace("-", "−")
                place_px = (place - low) / (high - low) * size_px
                if place_px - last_px >= 0.8 * self._room_px(label):
                    self._labels[place], last_px = label, place_px
        return [(1.0, list(self._labels))]

    def generateDrawSpecs(self, painter: QPainter) -> Any:
        """pyqtgraph drops a label that overhangs an end, which may leave one, and no scale."""
        specs = super().generateDrawSpecs(painter)
        if specs is None:
            return None
        texts: list[tuple[QRectF, Qt.AlignmentFlag, str]] = []
        for place, label in self._labels.items():
            box = self._box_of(place, label)
            if not (texts and texts[-1][0].adjusted(-4, 0, 4, 0).intersects(box)):
                texts.append((box, Qt.AlignmentFlag.AlignCenter, label))
        return *specs[:2], texts

    def tickStrings(self, places: list[float], scale: float, spacing: float) -> list[None]:
        return [None] * len(places)

    def _box_of(self, place: float, label: str) -> QRectF:
        """Beside the tick, but never past an end of the axis."""
        (low, high), size = self.range, self.size()
        share = (place - low) / (high - low)
        width, height = self._metrics.horizontalAdvance(label) + 2, self._metrics.height()
        if self.orientation == "left":
            top = min(max((1 - share) * size.height() - height / 2, 0), size.height() - height)
            return QRectF(size.width() - width - _GAP_PX, top, width, height)
        left = min(max(share * size.width() - width / 2, 0), size.width() - width)
        return QRectF(left, _GAP_PX - 1, width, height)

    def _room_px(self, label: str) -> float:
        if self.orientation == "left":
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
