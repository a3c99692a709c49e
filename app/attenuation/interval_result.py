"""An interval Q laid out for judgement: its value, its spectra, their ratio and the checks."""

import numpy as np
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QWidget

from velpick.app.kit.labels import plain_label
from velpick.app.kit.theme import BLUE, GREEN, GREY, ORANGE, RED
from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.core.attenuation.estimate import IntervalQ

_DB_PER_NEPER = 10 / np.log(10)
_DEEPEST_DB = -50.0


class IntervalResult(QWidget):
    """``ratio_plot.band_changed`` gives the band that the user has dragged."""

    def __init__(self) -> None:
        super().__init__()
        self.headline = plain_label(role="heading")
        self.headline.setStyleSheet("font-size: 14pt")
        self.details, self.checks = plain_label(), plain_label(wrap=False)
        self.notes = plain_label()
        self.ratio_plot = CurvePanel("Spectral ratio: drag the band", "Frequency (Hz)", "ln(P₁/P₂)")
        self.spectra_plot = CurvePanel("Mean spectra", "Frequency (Hz)", "Power (dB)")
        plots = QHBoxLayout()
        plots.addWidget(self.ratio_plot, 3)
        plots.addWidget(self.spectra_plot, 2)
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 2, 4, 0)
        grid.setVerticalSpacing(3)
        grid.addWidget(self.headline, 0, 0, 1, 2)
        grid.addWidget(self.details, 1, 0)
        grid.addWidget(self.checks, 1, 1)
        grid.addLayout(plots, 2, 0, 1, 2)
        grid.addWidget(self.notes, 3, 0, 1, 2)
        grid.setRowStretch(2, 1)
        grid.setColumnStretch(0, 1)

    def show_estimate(self, estimate: IntervalQ | None) -> None:
        self.headline.setText(estimate.headline if estimate else "No estimate")
        for label, rows in (
            (self.details, estimate.details if estimate else {}),
            (self.checks, estimate.check_texts if estimate else {}),
        ):
            label.setText("\n".join(f"{k[0].upper()}{k[1:]}: {text}" for k, text in rows.items()))
        self.notes.setText("\n".join(f"⚠ {note}" for note in (estimate.notes if estimate else ())))
        self.notes.setVisible(bool(self.notes.text()))
        if estimate:
            self._plot(estimate)
        else:
            self.ratio_plot.show_band(None)
            for plot in (self.ratio_plot, self.spectra_plot):
                plot.show_curves([])

    def _plot(self, estimate: IntervalQ) -> None:
        spectra, fit = estimate.spectra, estimate.fit
        f = spectra.frequency.values
        strong = f[spectra.upper.strong | spectra.lower.strong]
        span = 0.0, min(1.3 * strong.max(initial=f[-1] / 8), f[-1])
        seen = f <= span[1]
        curves = [
            Curve(f[seen], fit.log_ratio[seen], colour=GREY, width=1),
            Curve(f[fit.band], fit.log_ratio[fit.band], "in the band", GREEN, dots=True),
        ]
        if np.isfinite(estimate.inverse_q):
            line = np.where(fit.band, fit.log_ratio - fit.residual, np.nan)
            curves.append(Curve(f, line, "fit", RED, width=2))
        usable = spectra.upper.strong & spectra.lower.strong
        ratios = fit.log_ratio[usable if usable.any() else seen]
        margin = 0.3 * np.ptp(ratios) + 0.2
        self.ratio_plot.show_curves(curves, span, (ratios.min() - margin, ratios.max() + margin))
        self.ratio_plot.show_band(estimate.limits_hz or estimate.band_hz or span)

        peak = max(spectra.upper.log_power.max(), spectra.lower.log_power.max())
        upper, lower = (
            _DB_PER_NEPER * (s.log_power - peak) for s in (spectra.upper, spectra.lower)
        )
        self.spectra_plot.show_curves(
            [Curve(f, upper, "top, P₁", BLUE), Curve(f, lower, "base, P₂", ORANGE)],
            span,
            (_DEEPEST_DB + min(upper.max(), lower.max()), 3.0),
        )
