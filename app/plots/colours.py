"""How values become colours, and the bar that shows it."""

from dataclasses import dataclass
from functools import cache

import numpy as np
import pyqtgraph as pg
from numpy.typing import NDArray
from PyQt6.QtCore import QRect, Qt
from PyQt6.QtGui import QImage, QPainter, QPaintEvent
from PyQt6.QtWidgets import QWidget

from velpick.core.traces import Floats

BLANK = 255
"""The colour-table entry of NaN; values take the entries below it."""

_Format = QImage.Format
_ALIASES = {"blue-red": "CET-D1A", "diverging": "CET-D1"}


@dataclass(frozen=True)
class ColourScale:
    """A range of values and its colours.

    Attributes:
        colours: "viridis", "magma", "inferno", "plasma" or "cividis", which are perceptually
            uniform, or "diverging", "blue-red" or "grey". A trailing "_r" reverses the map.
        unit: written on the colour bar.
    """

    low: float
    high: float
    colours: str = "viridis"
    unit: str = ""

    @classmethod
    def fitting(cls, values: Floats, colours: str = "viridis", unit: str = "") -> "ColourScale":
        """The scale from the 1st to the 99th percentile of the finite values."""
        sample = _finite_sample(values)
        low, high = np.percentile(sample, [1, 99]) if sample.size else (0.0, 1.0)
        return cls(
            float(low), float(high if high > low else low + max(abs(low), 1) * 0.01), colours, unit
        )


def clip_level(samples: Floats, percentile: float = 99.0) -> float:
    """The amplitude that this share of the live samples stays under."""
    magnitudes = np.abs(_finite_sample(samples))
    magnitudes = magnitudes[magnitudes > 0]
    if not magnitudes.size:
        return float(np.abs(np.nan_to_num(samples)).max(initial=0.0)) or 1.0
    rank = round(percentile / 100 * (magnitudes.size - 1))
    return float(np.partition(magnitudes, rank)[rank])


def _finite_sample(values: Floats) -> Floats:
    flat = np.ravel(values, order="K")
    # An odd stride seldom divides the trace length, so every time is sampled.
    sample = flat[:: flat.size // 30_000 | 1]
    return sample[np.isfinite(sample)]


@cache
def colour_table(colours: str) -> list[int]:
    """256 ARGB words; the last is transparent."""
    name = colours.removesuffix("_r")
    if name == "grey":
        rgb = np.linspace(255, 0, BLANK).round()[:, None].repeat(3, axis=1)
    else:
        rgb = pg.colormap.get(_ALIASES.get(name, name)).getLookupTable(nPts=BLANK, alpha=False)
    red, green, blue = rgb[:: 1 if name == colours else -1].astype(np.uint32).T
    return [*(0xFF000000 | red << 16 | green << 8 | blue).tolist(), 0]


def as_image(entries: NDArray[np.uint8], table: list[int]) -> QImage:
    """Rows of entries in a colour table, in the format that is quickest to draw."""
    entries = np.ascontiguousarray(entries)
    height, width = entries.shape
    image = QImage(entries.data, width, height, width, _Format.Format_Indexed8)  # type: ignore[call-overload]
    image.setColorTable(table)
    is_opaque = table[0] >> 24 == 255 and entries.max() < BLANK
    return image.convertToFormat(
        _Format.Format_RGB32 if is_opaque else _Format.Format_ARGB32_Premultiplied
    )


class ColourBar(QWidget):
    """One line under a panel: the lowest value, the ramp, the highest value and the unit."""

    def __init__(self) -> None:
        super().__init__()
        self.scale: ColourScale | None = None
        self.setFixedHeight(self.fontMetrics().height() + 4)

    def set_scale(self, scale: ColourScale | None) -> None:
        if scale != self.scale:
            self.scale = scale
            self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        if self.scale is None:
            return
        metrics = self.fontMetrics()
        low, high = _short(self.scale.low), f"{_short(self.scale.high)} {self.scale.unit}".strip()
        area = self.rect().adjusted(4, 0, -4, -2)
        if (spare := area.width() - 26 * metrics.height()) > 0:
            area.adjust(spare // 2, 0, -spare // 2, 0)
        left = area.left() + metrics.horizontalAdvance(low) + 5
        right = max(area.right() - metrics.horizontalAdvance(high) - 5, left + 16)
        ramp = as_image(np.arange(BLANK, dtype=np.uint8)[None], colour_table(self.scale.colours))
        bar = QRect(left, area.center().y() - 4, right - left, 9)
        with QPainter(self) as painter:
            painter.drawImage(bar, ramp)
            painter.drawText(area, Qt.AlignmentFlag.AlignVCenter, low)
            area.setLeft(right + 5)
            painter.drawText(area.adjusted(0, 0, 4, 0), Qt.AlignmentFlag.AlignVCenter, high)
            painter.setPen(self.palette().mid().color())
            painter.drawRect(bar)


def _short(value: float) -> str:
    text = (
        f"{value:.0f}"
        if 100 <= abs(value) < 1e5
        else f"{value:.3g}"
        if 0.01 <= abs(value) < 100
        else f"{value:.2g}"
    )
    return text.replace("e+0", "e").replace("e+", "e").replace("e-0", "e-").replace("-", "−")
