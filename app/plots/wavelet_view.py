"""Wavelets or filters overlaid, with their amplitude and phase spectra."""

from collections.abc import Sequence
from dataclasses import dataclass
from functools import partial

import numpy as np
from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QBoxLayout, QSizePolicy, QWidget

from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.app.plots.panel import Span
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.traces import Floats

FLOOR_DB = -60.0
PHASE_FLOOR_DB = -30.0
"""Phase is drawn only where the amplitude is within this of its peak; below, it is noise."""

_MOST_FREQUENCIES = 512


@dataclass(frozen=True)
class NamedWavelet:
    """A wavelet and how it is drawn. With no colour it takes the next of the theme's series."""

    wavelet: Wavelet
    name: str = ""
    colour: str = ""
    dashed: bool = False


class WaveletView(QWidget):
    """Three plots, side by side or ``stacked``: the signals, their amplitude and their phase.

    Each wavelet is drawn with a peak of 1 and of 0 dB, and its phase counts from time zero.
    """

    pointed = pyqtSignal(str)
    """The read-out for the point under the cursor."""

    def __init__(self, stacked: bool = False) -> None:
        super().__init__()
        self.wavelets: Sequence[NamedWavelet] = ()
        self.time_panel = CurvePanel("", "Time (ms)", "Amplitude")
        self.amplitude_panel = CurvePanel("", "Frequency (Hz)", "Level (dB)")
        self.phase_panel = CurvePanel("", "Frequency (Hz)", "Phase (°)")
        self.panels = (self.time_panel, self.amplitude_panel, self.phase_panel)
        directions = QBoxLayout.Direction
        layout = QBoxLayout(directions.TopToBottom if stacked else directions.LeftToRight, self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        units = (("ms", ""), ("Hz", " dB"), ("Hz", "°"))
        for panel, (x_unit, y_unit) in zip(self.panels, units, strict=True):
            layout.addWidget(panel, 1)
            if not stacked:
                panel.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            panel.canvas.hovered.connect(partial(self._read_out, panel, x_unit, y_unit))

    def show_wavelets(
        self,
        wavelets: Sequence[NamedWavelet],
        span_s: Span | None = None,
        highest_hz: float | None = None,
    ) -> None:
        """Replace what is drawn; an empty list clears it.

        Args:
            span_s: the times to draw; by default all. The spectra are of the whole wavelets.
            highest_hz: where the frequency axes end; by default at the Nyquist frequency.
        """
        self.wavelets = wavelets
        signals, levels, phases = [], [], []
        for named in wavelets:
            curve = partial(Curve, colour=named.colour, dashed=named.dashed)
            wavelet = named.wavelet.normalised()
            drawn = wavelet.time.between(*span_s) if span_s else slice(None)
            times_ms = 1e3 * wavelet.time.values[drawn]
            signals.append(curve(times_ms, wavelet.samples[drawn], name=named.name))
            frequencies, level, phase_deg = _spectra(wavelet, highest_hz)
            levels.append(curve(frequencies, level))
            phases.append(curve(*_broken_at_wraps(frequencies, phase_deg)))
        span_ms = (1e3 * span_s[0], 1e3 * span_s[1]) if span_s else None
        self.time_panel.show_curves(signals, span_ms, (-1.1, 1.1))
        self.amplitude_panel.show_curves(levels, y_span=(FLOOR_DB, 3.0))
        self.phase_panel.show_curves(phases, self.amplitude_panel.extents[0], (-190.0, 190.0))

    def zoom_to_fit(self) -> None:
        for panel in self.panels:
            panel.zoom_to_fit()

    def _read_out(self, panel: CurvePanel, x_unit: str, y_unit: str, x: float, y: float) -> None:
        parts = [f"{x:.1f} {x_unit}"]
        for named, curve in zip(self.wavelets, panel.curves, strict=True):
            places, values = np.asarray(curve.x, float), np.asarray(curve.y, float)
            value = float(np.interp(x, places, values, left=np.nan, right=np.nan))
            if np.isfinite(value):
                parts.append(f"{named.name}: {value:.3g}{y_unit}".removeprefix(": "))
        self.pointed.emit("     ".join(parts))


def level_db(amplitude: Floats, peak: float | None = None) -> Floats:
    """Decibels from ``peak``, which is by default the largest amplitude."""
    return 20 * np.log10(np.maximum(amplitude / (peak or amplitude.max() or 1.0), 1e-6))


def _spectra(wavelet: Wavelet, highest_hz: float | None) -> tuple[Floats, Floats, Floats]:
    frequencies, spectrum = wavelet.spectrum()
    levels = level_db(np.abs(spectrum))
    phase_deg = np.where(levels > PHASE_FLOOR_DB, np.angle(spectrum, deg=True), np.nan)
    # Rounding would throw a reversed polarity between −180° and 180°.
    phase_deg[phase_deg < -179.99] = 180.0
    count = int(np.searchsorted(frequencies, highest_hz or np.inf, "right"))
    drawn = slice(0, count, max(count // _MOST_FREQUENCIES, 1))
    return frequencies[drawn], levels[drawn], phase_deg[drawn]


def _broken_at_wraps(frequencies: Floats, phase_deg: Floats) -> tuple[Floats, Floats]:
    wraps = np.flatnonzero(np.abs(np.diff(phase_deg)) > 180) + 1
    return np.insert(frequencies, wraps, frequencies[wraps]), np.insert(phase_deg, wraps, np.nan)
