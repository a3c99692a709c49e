"""The gather, its three spectra and the corrected gather, side by side."""

import math
from dataclasses import dataclass
from typing import Literal

from PyQt6.QtCore import pyqtSignal

from velpick.app.plots.colours import ColourScale
from velpick.app.plots.panel import Panel
from velpick.app.plots.row import PanelRow
from velpick.app.velocity.gather_panel import GatherPanel
from velpick.app.velocity.marks import Marks
from velpick.app.velocity.spectrum_panel import KINDS, SpectrumPanel
from velpick.core.settings import Settings, setting
from velpick.core.traces import location_label
from velpick.core.velocity.analysis import Analysis


@dataclass(frozen=True)
class SpectrumDisplay(Settings):
    colours: Literal["viridis", "magma", "inferno", "cividis"] = setting(
        "viridis", "Spectrum colours", "Colour map of the spectra; all are perceptually uniform."
    )
    ceiling: float | None = setting(
        None, "Full colour at", "The semblance, from 0 to 1, that gets the brightest colour.",
        minimum=0.05, maximum=1, step=0.05, none_text="auto", when_on=1.0,
    )  # fmt: skip


class VelocityPanels(PanelRow):
    """It draws what it is given, and reads out what lies under the pointer."""

    read_out = pyqtSignal(str)

    def __init__(self) -> None:
        self.gather = GatherPanel("Gather")
        self.spectra = {kind: SpectrumPanel(kind) for kind in KINDS}
        self.corrected = GatherPanel("Corrected")
        super().__init__()
        self.analysis: Analysis | None = None
        self._look = SpectrumDisplay()
        self.add_panel(self.gather, link="")
        for panel in self.spectra.values():
            self.add_panel(panel, link="velocity")
        self.add_panel(self.corrected, link="")
        self.hovered.connect(self._follow_pointer)
        self.left.connect(lambda: self.gather.show_hyperbola(None))

    def show_analysis(self, analysis: Analysis | None) -> None:
        """Draw all but the corrected gather; None empties every panel."""
        self.analysis = analysis
        if analysis is None:
            self.gather.clear()
            self.gather.set_title("Gather")
            self.corrected.clear()
        else:
            fold = f"{analysis.gather.fold} live traces"
            self.gather.set_title(_short_label(analysis), fold)
            self.gather.show_gather(analysis.shown)
            self.gather.show_hyperbola(None)
        self._show_spectra()

    def set_spectrum_display(self, look: SpectrumDisplay) -> None:
        self._look = look
        self._show_spectra()

    def show_marks(self, marks: Marks) -> None:
        for panel in self.spectra.values():
            panel.show_marks(marks)

    def as_read_out(self, panel: Panel, velocity: float, time_s: float) -> tuple[float, float]:
        """A point's velocity and time, rounded to digits that still tell its pixel."""
        velocity_digits, time_digits = _digits(panel)
        return round(velocity, velocity_digits), round(time_s, time_digits)

    def _show_spectra(self) -> None:
        analysis = self.analysis
        for panel in self.spectra.values():
            if analysis and analysis.spectra:
                ceiling = self._look.ceiling or analysis.peak
                panel.show_spectra(analysis.spectra, ColourScale(0, ceiling, self._look.colours))
            else:
                panel.clear()

    def _follow_pointer(self, panel: Panel, x: float, time_s: float) -> None:
        if self.analysis is None:
            return
        unit = self.analysis.gather.length_unit
        velocity_digits, time_digits = _digits(panel)
        parts = [f"{time_s:.{time_digits}f} s"]
        if isinstance(panel, SpectrumPanel) and self.analysis.spectra:
            x, time_s = self.as_read_out(panel, x, time_s)
            self.gather.show_hyperbola(time_s, x)
            parts.append(f"{x:.{velocity_digits}f} {unit}/s")
            for kind, spectrum in self.spectra.items():
                parts.append(f"{KINDS[kind][0]} {spectrum.value_at(x, time_s):.2f}")
        elif isinstance(panel, GatherPanel) and panel.gather:
            trace = panel.trace_at(x)
            parts.append(f"offset {panel.gather.offsets[trace]:.0f} {unit}")
            if len(panel.gather.trace_indices):
                parts.append(f"trace {panel.gather.trace_indices[trace] + 1} of the file")
            if math.isfinite(amplitude := panel.value_at(x, time_s)):
                parts.append(f"amplitude {amplitude:.3g}")
        self.read_out.emit("     ".join(parts))


def _digits(panel: Panel) -> tuple[int, int]:
    """Decimals of x and of time: whole units and milliseconds, or more when zoomed far in."""
    x, y = (math.ceil(-math.log10(size or 1)) for size in panel.view.viewPixelSize())
    return max(x, 0), max(y, 3)


def _short_label(analysis: Analysis) -> str:
    at = analysis.location
    label = f"IL {at[0]}, XL {at[1]}" if isinstance(at, tuple) else location_label(at)
    return label + f" ± {analysis.span // 2}" * (analysis.span > 1)
