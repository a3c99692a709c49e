"""One semblance by velocity and time, under the marks of picking."""

from velpick.app.plots.colours import ColourScale
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.velocity.marks import NOTHING, STYLES, Marks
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

    def show_spectra(self, spectra: Spectra, scale: ColourScale) -> None:
        self.set_axis_names(f"Velocity ({spectra.length_unit}/s)")
        self.show_grid(getattr(spectra, self.kind).T, spectra.velocity, spectra.time, scale)

    def show_marks(self, marks: Marks) -> None:
        """Draw these marks, and take away all others."""
        self.marks = marks
        drawn = ((style, *marks.get(name, NOTHING)) for name, style in STYLES.items())
        self.canvas.sketch.set_strokes([stroke for stroke in drawn if len(stroke[1])])
