"""The tool-bar control that chooses an inline or a crossline of a cube."""

from typing import Literal

import numpy as np
from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.app.kit.editors import ChoiceBox, NumberBox
from velpick.core.io.survey import Survey
from velpick.core.traces import Integers

LineAxis = Literal["inline", "crossline"]


class LineChooser(QWidget):
    """Offers only the lines that the survey has."""

    changed = pyqtSignal()

    def __init__(self) -> None:
        super().__init__()
        self._numbers: dict[LineAxis, Integers] = {}
        self.number = 0
        self.axis_box = ChoiceBox()
        self.axis_box.addItems(["Inline", "Crossline"])
        self.axis_box.setToolTip("Direction of the line on view")
        self.number_box = NumberBox(whole=True)
        self.number_box.setToolTip("Number of the line on view (Page Up, Page Down)")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 8, 0)
        layout.addWidget(self.axis_box)
        layout.addWidget(self.number_box)
        self.axis_box.activated.connect(lambda: self.choose(self.axis))
        self.number_box.valueChanged.connect(self._typed)

    @property
    def axis(self) -> LineAxis:
        return "crossline" if self.axis_box.currentIndex() else "inline"

    def set_survey(self, survey: Survey) -> None:
        """Start at the middle inline, without sending ``changed``."""
        axes: tuple[LineAxis, ...] = ("inline", "crossline") if survey.is_3d else ()
        self._numbers = {axis: np.asarray(survey.line_numbers(axis)) for axis in axes}
        if self._numbers:
            self._show("inline", None)

    def choose(self, axis: LineAxis, number: float | None = None) -> None:
        """Go to the nearest line that exists; with no number, to the middle one."""
        if self._numbers:
            self._show(axis, number)
            self.changed.emit()

    def step(self, lines: int) -> None:
        if self._numbers:
            numbers = self._numbers[self.axis]
            place = np.clip(np.searchsorted(numbers, self.number) + lines, 0, len(numbers) - 1)
            self.choose(self.axis, numbers[place])

    def _typed(self, number: float) -> None:
        if abs(number - self.number) == 1:
            self.step(int(number - self.number))
        elif number != self.number:
            self.choose(self.axis, number)

    def _show(self, axis: LineAxis, number: float | None) -> None:
        numbers = self._numbers[axis]
        place = len(numbers) // 2 if number is None else np.abs(numbers - number).argmin()
        self.number = int(numbers[place])
        self.axis_box.setCurrentIndex(axis == "crossline")
        self.number_box.blockSignals(True)
        self.number_box.setRange(numbers[0], numbers[-1])
        self.number_box.setValue(self.number)
        self.number_box.blockSignals(False)
