"""The first page of the file check: what is odd, what was found, and the line's profile."""

import numpy as np
from PyQt6.QtWidgets import QFrame, QGridLayout, QHBoxLayout, QScrollArea, QVBoxLayout, QWidget

from velpick.app.filecheck.inspection import Inspection
from velpick.app.kit.labels import plain_label
from velpick.app.kit.theme import BLUE, ORANGE
from velpick.app.kit.wording import in_window_words
from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.core.io.summary import Profile, remarks

_DOTTED_UP_TO = 3
_PLOT_HEIGHT_LINES = 10


class Overview(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.problems = plain_label(role="problem")
        self.notes = plain_label(role="hint")
        self.facts: dict[str, str] = {}
        self._grid = QGridLayout()
        self._grid.setVerticalSpacing(2)
        self._grid.setHorizontalSpacing(12)
        self._grid.setColumnStretch(1, 1)
        words = QWidget()
        column = QVBoxLayout(words)
        column.addWidget(self.problems)
        column.addLayout(self._grid)
        column.addWidget(self.notes)
        column.addStretch()
        scroller = QScrollArea()
        scroller.setWidget(words)
        scroller.setWidgetResizable(True)
        scroller.setFrameShape(QFrame.Shape.NoFrame)

        self.fold_plot, self.offset_plot = CurvePanel("Fold"), CurvePanel("Offsets")
        plots = QHBoxLayout()
        for plot in (self.fold_plot, self.offset_plot):
            plot.legend.hide()
            plot.setMinimumHeight(_PLOT_HEIGHT_LINES * self.fontMetrics().height())
            plots.addWidget(plot)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 4)
        layout.setSpacing(2)
        layout.addWidget(scroller, 3)
        layout.addLayout(plots, 2)
        self.setAutoFillBackground(True)

    def show_inspection(self, found: Inspection) -> None:
        findings = remarks(found.survey) if found.survey else ()
        serious = [str(found.error)] if found.error else [f.text for f in findings if f.serious]
        mild = [finding.text for finding in findings if not finding.serious]
        for label, sentences in ((self.problems, serious), (self.notes, mild)):
            label.setText("\n\n".join(in_window_words(s, found.path) for s in sentences))
            label.setVisible(bool(sentences))
        self._show_facts(found.facts)
        for plot in (self.fold_plot, self.offset_plot):
            plot.setVisible(found.profile is not None)
        if found.profile and found.survey:
            self._show_profile(found.profile, found.survey.length_unit)

    def _show_facts(self, facts: list[tuple[str, str]]) -> None:
        self.facts = dict(facts)
        while item := self._grid.takeAt(0):
            if widget := item.widget():
                widget.hide()
                widget.deleteLater()
        for row, (name, value) in enumerate(facts):
            self._grid.addWidget(plain_label(name, wrap=False, role="hint"), row, 0)
            self._grid.addWidget(plain_label(value), row, 1)

    def _show_profile(self, profile: Profile, length_unit: str) -> None:
        x, dots = profile.numbers, len(profile.numbers) <= _DOTTED_UP_TO
        margin = max(0.02 * float(np.ptp(x)), 1.0)
        along = (x[0] - margin, x[-1] + margin)
        self.fold_plot.set_axis_names(profile.name, "Traces")
        self.fold_plot.show_curves(
            [Curve(x, profile.folds, colour=BLUE, dots=dots)],
            along,
            (0, 1.1 * max(float(profile.folds.max()), 2)),
        )
        self.offset_plot.set_title("Least and greatest offset")
        self.offset_plot.set_axis_names(profile.name, f"Offset ({length_unit})")
        ends = ((profile.offset_min, BLUE), (profile.offset_max, ORANGE))
        self.offset_plot.show_curves([Curve(x, y, colour=c, dots=dots) for y, c in ends], along)
