"""The panels beside the input, and the plot of their spectra."""

import numpy as np
from PyQt6.QtCore import QSize, pyqtSignal
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from velpick.app.deconvolution.runs import Outcome
from velpick.app.kit.theme import BLUE, GREEN, GREY, ORANGE, PINK, RED
from velpick.app.plots.colours import clip_level
from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.app.plots.image_panel import DisplaySettings, ImagePanel
from velpick.app.plots.wavelet_view import FLOOR_DB, level_db
from velpick.core.deconvolution.settings import METHOD_NAMES, Method, Result, has_result
from velpick.core.traces import Floats

COLOURS: dict[Method, str] = {
    "gold": ORANGE,
    "gold-plain": PINK,
    "gold-classical": RED,
    "wiener": BLUE,
    "spiking": GREEN,
}
_PARTS_OF_THE_INPUT = ("denoised", "residual")


def name_of(method: Method, result: Result) -> str:
    return METHOD_NAMES[method] + (f" {result}" if result != "reflectivity" else "")


def _rms(samples: Floats) -> float:
    return float(np.sqrt(np.mean(np.square(samples[:: len(samples) // 100 + 1], dtype=float))))


class ResultPanel(ImagePanel):
    """One result of one method. The last picture stays, marked, while the next is on its way."""

    def __init__(self, input_panel: ImagePanel) -> None:
        super().__init__()
        self._input_panel = input_panel
        self.holds: tuple[Method, Result] | None = None
        self._outcome: Outcome | None = None

    def show_result(
        self, method: Method, result: Result, outcome: Outcome | None, is_coming: bool, tip: str
    ) -> None:
        same, self.holds = self.holds == (method, result), (method, result)
        name = name_of(method, result)
        if not has_result(method, result):
            self.clear()
            self.set_title(f"Spiking has no {result} result", "It uses no wavelet.")
            return
        self.set_title(f"{name} (updating)" if is_coming and not outcome else name, tip)
        if outcome and not (same and outcome is self._outcome):
            self._outcome = outcome
            self._paint()
        elif not outcome and not (same and is_coming):
            self.clear()

    def clear(self) -> None:
        self._outcome = None
        super().clear()

    def set_display(self, display: DisplaySettings) -> None:
        super().set_display(display)
        self._paint()

    def _paint(self) -> None:
        outcome = self._outcome
        if not (outcome and self.holds):
            return
        result, traces = self.holds[1], outcome.traces
        values = outcome.results.result(result)
        assert values is not None
        clip = self._input_panel.clip
        if result not in _PARTS_OF_THE_INPUT:
            # A percentile of a few spikes among many zeros would lie in the noise.
            gain = _rms(values) / (_rms(traces) or 1.0)
            percentile = self.display.clip
            clip = max(clip_level(values, percentile), gain * clip_level(traces, percentile))
        self.show_traces(values, outcome.time, outcome.area.part, clip=clip)


class LowPane(QWidget):
    """Holds the plots of a dock under the sections, and asks for a quarter of the height."""

    def __init__(self, plots: QWidget) -> None:
        super().__init__()
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 0)
        layout.addWidget(plots)

    def sizeHint(self) -> QSize:
        window = self.window()
        return QSize(600, window.height() // 4 if window else 0)


class SpectraPlot(CurvePanel):
    """Mean amplitude spectra. Parts of the input count from its peak, the rest from their own."""

    pointed = pyqtSignal(str)

    def __init__(self) -> None:
        super().__init__("", "Frequency (Hz)", "Level (dB)")
        self.setToolTip("Mean amplitude spectra of the box or, with no box, of the section")
        self.canvas.hovered.connect(self._read_out)

    def show_spectra(self, shown: list[tuple[Method, Result, Outcome]], where: str) -> None:
        curves: list[Curve] = []
        for method, result, outcome in shown:
            frequencies, of_input = outcome.spectra["input"]
            if not curves:
                curves.append(Curve(frequencies, level_db(of_input), f"Input, {where}", GREY))
            if result in outcome.spectra:
                peak = float(of_input.max()) if result in _PARTS_OF_THE_INPUT else None
                levels = level_db(outcome.spectra[result][1], peak)
                name, dashed = name_of(method, result), result == "residual"
                curves.append(Curve(frequencies, levels, name, COLOURS[method], dashed))
        self.show_curves(curves, y_span=(FLOOR_DB, 3.0))

    def _read_out(self, frequency_hz: float, y: float) -> None:
        parts = [f"{frequency_hz:.1f} Hz"]
        for curve in self.curves:
            level = np.interp(frequency_hz, np.asarray(curve.x, float), np.asarray(curve.y, float))
            parts.append(f"{curve.name}: {level:.1f} dB")
        self.pointed.emit("     ".join(parts))
