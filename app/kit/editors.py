"""The control that edits one setting, for each kind of setting."""

import math
from typing import Any

from PyQt6.QtCore import QLocale, QSignalBlocker, QSize, Qt, pyqtSignal
from PyQt6.QtGui import QPainter, QPaintEvent, QValidator, QWheelEvent
from PyQt6.QtWidgets import (
    QAbstractSpinBox,
    QCheckBox,
    QComboBox,
    QDoubleSpinBox,
    QFileDialog,
    QGridLayout,
    QHBoxLayout,
    QLineEdit,
    QToolButton,
    QWidget,
)

from velpick.core.settings import Field


class NumberBox(QDoubleSpinBox):
    """A spin box that shows no trailing zeros, and takes a decimal point or a decimal comma."""

    def __init__(self, whole: bool = False) -> None:
        super().__init__()
        self.setLocale(QLocale.c())
        self.setDecimals(0 if whole else 6)
        self.setKeyboardTracking(False)
        self.setCorrectionMode(QAbstractSpinBox.CorrectionMode.CorrectToNearestValue)
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)
        self.stand_in = ""

    def set_stand_in(self, word: str) -> None:
        """Show a word such as "auto" in place of a number that is not in force; "" ends that."""
        self.stand_in, line = word, self.lineEdit()
        assert line
        line.setVisible(not word)
        self.update()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        super().paintEvent(event)
        if self.stand_in:
            area = self.rect().adjusted(5, 0, -18, 0)
            word = self.fontMetrics().elidedText(
                self.stand_in, Qt.TextElideMode.ElideRight, area.width()
            )
            QPainter(self).drawText(area, Qt.AlignmentFlag.AlignVCenter, word)

    def textFromValue(self, value: float) -> str:
        return f"{value:.6f}".rstrip("0").rstrip(".")

    def validate(self, text: str | None, position: int) -> tuple[QValidator.State, str, int]:
        return super().validate((text or "").replace(",", "."), position)

    def minimumSizeHint(self) -> QSize:
        digits = "00000" if self.decimals() else "0000"
        text_width = self.fontMetrics().horizontalAdvance(digits + self.suffix())
        return QSize(text_width + 26, super().minimumSizeHint().height())

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        # Scrolling a panel must not change the settings that pass under the pointer.
        if self.hasFocus():
            super().wheelEvent(event)
        elif event:
            event.ignore()


class ChoiceBox(QComboBox):
    """A drop-down list that ignores the wheel until it has the focus."""

    def __init__(self) -> None:
        super().__init__()
        self.setFocusPolicy(Qt.FocusPolicy.StrongFocus)

    def wheelEvent(self, event: QWheelEvent | None) -> None:
        if self.hasFocus():
            super().wheelEvent(event)
        elif event:
            event.ignore()


class Editor(QWidget):
    """Edits one field. ``controls`` are its inputs, and ``switch`` turns an optional one on."""

    edited = pyqtSignal()

    def __init__(self, field: Field) -> None:
        super().__init__()
        self.field = field
        self.controls: list[Any] = []
        self.switch: QCheckBox | None = None

    def value(self) -> Any:
        raise NotImplementedError

    def set_value(self, value: Any) -> None:
        raise NotImplementedError

    def set_length_unit(self, length_unit: str) -> None:
        """Only numbers have units."""

    def set_automatic(self, value: Any) -> None:
        """Say what number is in force while an optional field is unticked."""

    def _lay_out(self, *controls: QWidget) -> None:
        self.controls = list(controls)
        self.setFocusProxy(controls[0])
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for control in controls:
            layout.addWidget(control)


class _FlagEditor(Editor):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._box = QCheckBox(field.label)
        self._box.toggled.connect(self.edited)
        self._lay_out(self._box)

    def value(self) -> bool:
        return self._box.isChecked()

    def set_value(self, value: bool) -> None:
        self._box.setChecked(value)


class _ChoiceEditor(Editor):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._values = [None] * field.optional + list(field.choices)
        self._box = ChoiceBox()
        self._box.addItems([value or field.none_text for value in self._values])
        self._box.currentIndexChanged.connect(self.edited)
        self._lay_out(self._box)

    def value(self) -> str | None:
        return self._values[self._box.currentIndex()]

    def set_value(self, value: str | None) -> None:
        self._box.setCurrentIndex(self._values.index(value))


class _TextEditor(Editor):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        self._line = QLineEdit()
        self._line.editingFinished.connect(self.edited)
        if field.file_filter:
            browse = QToolButton()
            browse.setText("…")
            browse.clicked.connect(self._browse)
            self._lay_out(self._line, browse)
        else:
            self._lay_out(self._line)

    def value(self) -> str | None:
        return self._line.text() or (None if self.field.optional else "")

    def set_value(self, value: str | None) -> None:
        self._line.setText(value or "")

    def _browse(self) -> None:
        field = self.field
        name, _ = QFileDialog.getOpenFileName(
            self, field.label, self._line.text(), field.file_filter
        )
        if name:
            self._line.setText(name)
            self.edited.emit()


class _NumberEditor(Editor):
    def __init__(self, field: Field) -> None:
        super().__init__(field)
        layout = QGridLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        for place in range(field.count or 1):
            box = NumberBox(whole=field.kind is int)
            low = -1e9 if field.minimum is None else field.minimum
            box.setRange(low, 1e9 if field.maximum is None else field.maximum)
            box.setSingleStep(field.step or _natural_step(field))
            box.valueChanged.connect(self.edited)
            layout.addWidget(box, place // 2, place % 2)
            self.controls.append(box)
        self.setFocusProxy(self.controls[0])
        self._automatic: Any = None
        if field.optional:
            self.switch = QCheckBox(field.label)
            self.switch.setMinimumHeight(self.controls[0].sizeHint().height())
            self.switch.toggled.connect(self._follow_switch)
            self.switch.toggled.connect(self.edited)
            self._show(next(v for v in (field.when_on, field.default, 0) if v is not None))
            self._follow_switch(False)

    def value(self) -> Any:
        if self.switch and not self.switch.isChecked():
            return None
        values = tuple(self.field.kind(box.value()) for box in self.controls)
        return values if self.field.count else values[0]

    def set_value(self, value: Any) -> None:
        if self.switch:
            self.switch.setChecked(value is not None)
        if value is not None:
            self._show(value)

    def set_length_unit(self, length_unit: str) -> None:
        unit = self.field.unit_in(length_unit)
        for box in self.controls:
            box.setSuffix(f" {unit}" if unit else "")

    def set_automatic(self, value: Any) -> None:
        self._automatic = value
        self._follow_switch(self.value() is not None)

    def _follow_switch(self, ticked: bool) -> None:
        known = self._automatic is not None
        if known and not ticked:
            with QSignalBlocker(self):
                self._show(self._automatic)
        self.setEnabled(ticked)
        for box in self.controls:
            box.set_stand_in("" if ticked or known else self.field.none_text)

    def _show(self, value: Any) -> None:
        values = value if isinstance(value, tuple) else [value] * len(self.controls)
        for box, part in zip(self.controls, values, strict=True):
            box.setValue(part)


def _natural_step(field: Field) -> float:
    if field.kind is int or not isinstance(field.default, float | int) or not field.default:
        return 1
    return 10.0 ** math.floor(math.log10(abs(field.default)))


def editor_for(field: Field) -> Editor:
    if field.kind is bool:
        return _FlagEditor(field)
    if field.choices:
        return _ChoiceEditor(field)
    return _TextEditor(field) if field.kind is str else _NumberEditor(field)
