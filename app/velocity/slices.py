"""The three semblances overlaid, at the pointer's time and at its velocity."""

from PyQt6.QtCore import QSize
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.app.plots.panel import Panel, extent
from velpick.app.velocity.panels import VelocityPanels
from velpick.app.velocity.spectrum_panel import KINDS, SpectrumPanel

_SEMBLANCE = (0.0, 1.0)


class SlicesView(QWidget):
    def __init__(self, panels: VelocityPanels) -> None:
        super().__init__()
        self._panels = panels
        self.at_time = CurvePanel("Point at a spectrum", "Velocity", "Semblance")
        self.at_velocity = CurvePanel("Point at a spectrum", "Time (s)", "Semblance")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 4, 0)
        layout.addWidget(self.at_time, 2)
        layout.addWidget(self.at_velocity, 3)
        panels.hovered.connect(self._follow_pointer)

    def sizeHint(self) -> QSize:
        return QSize(600, self.fontMetrics().height() * 12)

    def _follow_pointer(self, panel: Panel, velocity: float, time_s: float) -> None:
        spectra = self._panels.analysis and self._panels.analysis.spectra
        if not (spectra and self.isVisible() and isinstance(panel, SpectrumPanel)):
            return
        velocity, time_s = self._panels.as_read_out(panel, velocity, time_s)
        times, velocities = spectra.time, spectra.velocity
        row, column = times.nearest(time_s), velocities.nearest(velocity)
        semblances = [(name, getattr(spectra, kind)) for kind, (name, _) in KINDS.items()]
        unit = f"{spectra.length_unit}/s"

        self.at_time.set_title(f"At {times.values[row]:.3f} s")
        self.at_time.set_axis_names(f"Velocity ({unit})")
        curves = [Curve(velocities.values, values[row], name) for name, values in semblances]
        self.at_time.show_curves(curves, extent(velocities), _SEMBLANCE)
        self.at_time.show_cursor(velocity, None)

        self.at_velocity.set_title(f"At {velocities.values[column]:.0f} {unit}")
        curves = [Curve(times.values, v[:, column], name, width=1) for name, v in semblances]
        self.at_velocity.show_curves(curves, extent(times), _SEMBLANCE)
        self.at_velocity.show_cursor(time_s, None)
