"""One semblance by velocity and time, under the marks of picking."""

from typing import Any

from velpick.app.plots.colours import ColourScale
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.velocity.marks import NOTHING, STYLES, Marks, Style
from velpick.core.semblance.spectra import Spectra

KINDS = {
    "conventional": ("Conventional", "Semblance: how well one amplitude fits along the hyperbola."),
    "weighted": ("Weighted", "Weighted semblance: far offsets count more, which sharpens peaks."),
    "ab": ("AB", "AB semblance: how well a line in offset fits, so polarity may reverse."),
}
"""The attribute of ``Spectra`` that holds each semblance, its name, and what it measures."""


class SpectrumPanel(ImagePanel):
    def __init__(self, kind: str) -> None:
        super().__init__()
        self.kind = kind
        self.set_title(*KINDS[kind])
        self.marks: Marks = {}
        self._items: dict[str, Any] = {}

    def show_spectra(self, spectra: Spectra, scale: ColourScale) -> None:
        self.set_axis_names(f"Velocity ({spectra.length_unit}/s)")
        self.show_grid(getattr(spectra, self.kind).T, spectra.velocity, spectra.time, scale)

    def show_marks(self, marks: Marks) -> None:
        """Draw these marks, and take away all others."""
        for name in self.marks.keys() | marks.keys():
            points, before = marks.get(name, NOTHING), self.marks.get(name, NOTHING)
            if points is not before and (len(points[0]) or len(before[0])):
                if name not in self._items:
                    self._items[name] = self._new_item(name, STYLES[name])
                self._items[name].setData(*points)
        self.marks = marks

    def _new_item(self, name: str, style: Style) -> Any:
        if not style.symbol:
            item = self.add_curve(style.colour, style.width, style.dashed)
        else:
            filled = style.symbol == "x"
            item = self.add_markers(style.colour, style.symbol, int(style.width), filled)
        item.setZValue(10 + list(STYLES).index(name))
        return item
