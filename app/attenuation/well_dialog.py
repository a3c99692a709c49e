"""The dialog that places a well on a trace and in time."""

from dataclasses import dataclass

import numpy as np
from PyQt6.QtWidgets import QDialog, QDialogButtonBox, QFormLayout, QVBoxLayout, QWidget

from velpick.app.kit.editors import ChoiceBox, NumberBox
from velpick.app.kit.forms import SettingsForm, group
from velpick.app.kit.labels import plain_label
from velpick.core.attenuation.well_ties import TieSettings
from velpick.core.attenuation.wells import WellLog
from velpick.core.io.survey import Survey
from velpick.core.traces import Integers

_SONIC_FIELDS = ("tie_depth", "tie_time", "replacement")


@dataclass(frozen=True)
class WellChoice:
    """A log, the curve to draw, the index of the trace that it stands on, and its tie."""

    log: WellLog
    curve: str
    trace: int
    tie: TieSettings


class WellDialog(QDialog):
    """``choice`` holds the answers once the dialog is accepted."""

    def __init__(self, parent: QWidget, survey: Survey, choice: WellChoice) -> None:
        super().__init__(parent)
        self.choice = choice
        self.setWindowTitle("Place a well")
        self.setMinimumWidth(420)
        self._numbers: dict[str, Integers] = (
            {"Inline": survey.inlines, "Crossline": survey.crosslines}
            if survey.is_3d
            else {survey.location_name: survey.cdps}
        )
        self.curve_box = ChoiceBox()
        self.curve_box.addItems(choice.log.curve_names)
        self.curve_box.setCurrentText(choice.curve)
        self.curve_box.setToolTip("The curve that is drawn; P impedance is density times velocity")
        rows = QFormLayout()
        self.number_boxes = {name: NumberBox(whole=True) for name in self._numbers}
        for name, box in self.number_boxes.items():
            numbers = self._numbers[name]
            box.setRange(numbers.min(), numbers.max())
            box.setValue(numbers[choice.trace])
            box.setToolTip(f"The {name} number of the trace at the well")
            rows.addRow(name, box)
        rows.addRow("Curve", self.curve_box)
        self.form = SettingsForm(choice.tie)
        self.form.changed.connect(self._show_rows)
        self._show_rows()
        self.problem = plain_label(role="problem")
        kinds = QDialogButtonBox.StandardButton
        buttons = QDialogButtonBox(kinds.Ok | kinds.Cancel)
        buttons.accepted.connect(self._finish)
        buttons.rejected.connect(self.reject)
        at_sea_bed = choice.log.sea_bed_tie() and choice.tie == TieSettings.suiting(choice.log)
        hint = "The well is taken as vertical. " + (
            "The tie is the sea bed, from the heights in the log's header."
            if at_sea_bed
            else "Give a time-depth table, or one depth whose time you know."
        )
        layout = QVBoxLayout(self)
        layout.addWidget(plain_label(choice.log.name, role="heading"))
        layout.addLayout(rows)
        for widget in (group("In time", self.form, hint=hint), self.problem, buttons):
            layout.addWidget(widget)

    def _show_rows(self) -> None:
        for name in _SONIC_FIELDS:
            self.form.set_row_visible(name, not self.form.settings.time_depth)

    def _finish(self) -> None:
        there = [self._numbers[name] == box.value() for name, box in self.number_boxes.items()]
        traces = np.flatnonzero(np.all(there, axis=0))
        if not len(traces):
            self.problem.setText("The survey has no trace there: choose a neighbouring one.")
        elif self.form.commit():
            curve = self.curve_box.currentText()
            self.choice = WellChoice(self.choice.log, curve, int(traces[0]), self.form.settings)
            self.accept()
