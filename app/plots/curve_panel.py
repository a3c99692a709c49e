"""A plot of overlaid curves, with a legend and an optional band that can be dragged."""

import html
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import pyqtgraph as pg
from numpy.typing import ArrayLike
from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QLabel, QSizePolicy

from velpick.app.kit.theme import BLUE, SERIES
from velpick.app.plots.panel import GRAB_PX, Panel, Span, pen


@dataclass(frozen=True)
class Curve:
    """One line, or one set of dots. With no colour it takes the next of the theme's series."""

    x: ArrayLike
    y: ArrayLike
    name: str = ""
    colour: str = ""
    dashed: bool = False
    dots: bool = False
    width: float = 1.5


class CurvePanel(Panel):
    """Curves on axes that fit them."""

    band_changed = pyqtSignal(float, float)
    """The user let go of the band with these ends."""

    def __init__(
        self, title: str = "", x_name: str = "", y_name: str = "", downward: bool = False
    ) -> None:
        super().__init__(title, downward)
        self.curves: Sequence[Curve] = ()
        self._items: list[Any] = []
        self._held: tuple[float, Span, Sequence[int]] | None = None
        self.set_axis_names(x_name, y_name)
        self.heading.setVisible(bool(title))
        self.legend = QLabel()
        self.legend.setTextFormat(Qt.TextFormat.RichText)
        self.legend.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self.legend.setWordWrap(True)
        self.legend.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.legend.setMinimumHeight(self.fontMetrics().height() + 4)
        self.column.addWidget(self.legend)
        self.canvas.grid.setContentsMargins(0, 6, 12, 0)
        self._band = pg.LinearRegionItem(movable=False, brush=BLUE + "28", pen=pen(BLUE, 2))
        self.add_item(self._band, z=5).hide()
        self.canvas.grabber = self._grab_band
        self.canvas.dragged.connect(self._drag_band)
        self.canvas.dropped.connect(self._drop_band)

    def show_curves(
        self, curves: Sequence[Curve], x_span: Span | None = None, y_span: Span | None = None
    ) -> None:
        """Replace the curves. An axis with no span given fits them."""
        for item in self._items:
            self.view.removeItem(item)
        self.curves, self._items, keys = curves, [], []
        for place, curve in enumerate(curves):
            colour = curve.colour or SERIES[place % len(SERIES)]
            if curve.dots:
                item = self.add_markers(colour, size=6)
            else:
                item = self.add_curve(colour, curve.width, curve.dashed)
            item.setData(np.asarray(curve.x, float), np.asarray(curve.y, float))
            self._items.append(item)
            if curve.name:
                mark = "●" if curve.dots else "╍" if curve.dashed else "━"
                name = html.escape(curve.name).replace(" ", "&nbsp;")
                keys.append(f'<span style="color:{colour}">{mark}</span>&nbsp;{name}')
        self.legend.setText("&nbsp; ".join(keys))
        if curves or (x_span and y_span):
            self.set_extents(
                x_span or _span([c.x for c in curves], 0.02 * any(c.dots for c in curves)),
                y_span or _span([c.y for c in curves], 0.05),
            )

    @property
    def band(self) -> Span:
        low, high = self._band.getRegion()
        return float(low), float(high)

    def show_band(self, band: Span | None) -> None:
        """Shade a range of x whose edges, or whose whole, the user can drag."""
        self._band.setVisible(band is not None)
        if band:
            self._band.setRegion(band)

    def _grab_band(self, x: float, y: float) -> bool:
        if not self._band.isVisible():
            return False
        distances = [abs(edge - x) / self.view.viewPixelSize()[0] for edge in self.band]
        if min(distances) <= GRAB_PX:
            self._held = x, self.band, [int(np.argmin(distances))]
        elif self.band[0] < x < self.band[1]:
            self._held = x, self.band, [0, 1]
        return self._held is not None

    def _drag_band(self, x: float, y: float) -> None:
        if self._held:
            start, band, moving = self._held
            self._band.setRegion(
                [edge + (x - start) * (i in moving) for i, edge in enumerate(band)]
            )

    def _drop_band(self) -> None:
        held, self._held = self._held, None
        if held and held[1] != self.band:
            self.band_changed.emit(*self.band)


def _span(arrays: Sequence[ArrayLike], margin: float) -> Span:
    values = np.concatenate([np.ravel(np.asarray(array, float)) for array in arrays])
    values = values[np.isfinite(values)]
    if not values.size:
        return 0.0, 1.0
    low, high = float(values.min()), float(values.max())
    pad = margin * (high - low) if high > low else abs(high) * 0.1 or 1.0
    return low - pad, high + pad
