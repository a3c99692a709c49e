"""Says where in the survey the user is, and takes them elsewhere."""

from bisect import bisect_left

import numpy as np
from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QWidget

from velpick.app.kit.editors import NumberBox
from velpick.app.kit.labels import plain_label
from velpick.app.session import Session
from velpick.core.traces import Location, location_label


class Navigator(QWidget):
    remarked = pyqtSignal(str)
    entered = pyqtSignal()
    """The user has finished typing a location."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self._session = session
        self.boxes = [NumberBox(whole=True), NumberBox(whole=True)]
        self._names = [plain_label(wrap=False), plain_label("Crossline", wrap=False)]
        layout = QHBoxLayout(self)
        layout.setContentsMargins(2, 0, 2, 0)
        layout.setSpacing(4)
        for name, box in zip(self._names, self.boxes, strict=True):
            box.setRange(-(2**31), 2**32)
            box.setButtonSymbols(NumberBox.ButtonSymbols.NoButtons)
            box.setToolTip("Type a number and press Enter to go there (Ctrl+G)")
            box.valueChanged.connect(self._go)
            box.editingFinished.connect(self._finish)
            layout.addWidget(name)
            layout.addWidget(box)
        session.survey_changed.connect(self._show_survey)
        session.location_changed.connect(self._show_location)

    def take_focus(self) -> None:
        self.boxes[0].setFocus()
        self.boxes[0].selectAll()

    def step(self, direction: int) -> None:
        """To the next analysis location, or the previous one."""
        self._go_if_any(self._session.stop_beside(direction), direction)

    def step_one(self, direction: int) -> None:
        """To the very next CDP, or the previous one."""
        survey = self._session.survey
        assert survey
        place = bisect_left(survey.locations, self._session.location) + direction
        inside = 0 <= place < len(survey.locations)
        self._go_if_any(survey.locations[place] if inside else None, direction)

    def _go_if_any(self, location: Location | None, direction: int) -> None:
        if location is None:
            self.remarked.emit(f"This is the {'last' if direction > 0 else 'first'} location.")
        else:
            self._session.go_to(location)

    def _show_survey(self) -> None:
        survey = self._session.survey
        assert survey
        self._names[0].setText("Inline" if survey.is_3d else survey.location_name)
        self._names[1].setVisible(survey.is_3d)
        self.boxes[1].setVisible(survey.is_3d)
        self._show_location()

    def _show_location(self) -> None:
        for box, number in zip(self.boxes, np.atleast_1d(self._session.location), strict=False):
            box.blockSignals(True)
            box.setValue(number)
            box.blockSignals(False)

    def _go(self) -> None:
        survey = self._session.survey
        assert survey
        numbers = survey.location_numbers
        asked = [box.value() for box in self.boxes[: numbers.shape[1]]]
        distances = np.square(numbers - asked).sum(axis=1)
        nearest = survey.locations[int(distances.argmin())]
        self._session.go_to(nearest)
        self._show_location()
        if distances.min():
            self.remarked.emit(
                f"The survey has no traces there; {location_label(nearest)} is nearest."
            )

    def _finish(self) -> None:
        if any(box.hasFocus() for box in self.boxes):
            self.entered.emit()
