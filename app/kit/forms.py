"""Forms made from settings classes."""

from collections.abc import Collection
from dataclasses import replace
from typing import Any

from PyQt6.QtCore import QSize, Qt, pyqtSignal
from PyQt6.QtWidgets import (
    QFormLayout,
    QFrame,
    QGroupBox,
    QLabel,
    QScrollArea,
    QVBoxLayout,
    QWidget,
)

from velpick.app.kit import preferences
from velpick.app.kit.editors import Editor, editor_for
from velpick.app.kit.labels import plain_label, plain_tip
from velpick.app.kit.wording import in_window_words
from velpick.core.errors import SettingError
from velpick.core.settings import Settings, fields_of


class SettingsForm(QWidget):
    """One row for each field. ``changed`` carries the settings after each valid edit.

    Settings that contradict each other are explained under the form, and not sent.

    Args:
        skip: fields to leave out; they keep their values.
        remember_as: a key under which the settings come back at the next start.
    """

    changed = pyqtSignal(object)

    def __init__(
        self,
        settings: Settings,
        length_unit: str = "m",
        skip: Collection[str] = (),
        remember_as: str = "",
    ) -> None:
        super().__init__()
        self.settings: Any = preferences.recall(remember_as, settings) if remember_as else settings
        self.editors: dict[str, Editor] = {}
        self._remember_as = remember_as
        self._filling = False
        self._edited: set[str] = set()
        self._rows = QFormLayout(self)
        self._rows.setContentsMargins(0, 0, 0, 0)
        self._rows.setVerticalSpacing(4)
        self._rows.setRowWrapPolicy(QFormLayout.RowWrapPolicy.WrapLongRows)
        self._rows.setFieldGrowthPolicy(QFormLayout.FieldGrowthPolicy.AllNonFixedFieldsGrow)
        for field in fields_of(type(settings)):
            if field.name not in skip:
                self._add_row(editor_for(field))
        self.problem = plain_label(role="problem")
        self._rows.addRow(self.problem)
        self.set_length_unit(length_unit)
        self.set_settings(self.settings)

    def set_settings(self, settings: Settings) -> None:
        """Show ``settings`` without sending ``changed``."""
        self.settings = settings
        self._filling = True
        for name, editor in self.editors.items():
            editor.set_value(getattr(settings, name))
        self._filling = False
        self._edited.clear()
        self._complain("")

    def set_length_unit(self, length_unit: str) -> None:
        for editor in self.editors.values():
            field = editor.field
            editor.set_length_unit(length_unit)
            tip = field.help
            if field.unit:
                tip += f"\nUnit: {field.unit_in(length_unit)}."
            if editor.switch:
                tip += f"\nUnticked: {field.none_text}."
            for widget in (editor, self._rows.labelForField(editor), *editor.controls):
                if widget:
                    widget.setToolTip(plain_tip(tip))

    def set_row_visible(self, name: str, visible: bool) -> None:
        self._rows.setRowVisible(self.editors[name], visible)

    def commit(self) -> bool:
        """Take the controls' values; False if they are not valid together."""
        # Only edited fields are read back, since a control rounds what it shows.
        try:
            settings = replace(self.settings, **{n: self.editors[n].value() for n in self._edited})
        except SettingError as error:
            self._complain(in_window_words(str(error), fields=fields_of(type(self.settings))))
            return False
        self._complain("")
        if settings != self.settings:
            self.settings = settings
            if self._remember_as:
                preferences.remember(self._remember_as, settings)
            self.changed.emit(settings)
        return True

    def _add_row(self, editor: Editor) -> None:
        field = editor.field
        self.editors[field.name] = editor
        editor.edited.connect(lambda: self._on_edit(field.name))
        if field.kind is bool:
            self._rows.addRow(editor)
        else:
            self._rows.addRow(editor.switch or QLabel(field.label), editor)

    def _on_edit(self, name: str) -> None:
        if not self._filling:
            self._edited.add(name)
            self.commit()

    def _complain(self, text: str) -> None:
        self.problem.setText(text)
        self._rows.setRowVisible(self.problem, bool(text))


def group(title: str, *widgets: QWidget, hint: str = "") -> QGroupBox:
    """Widgets under a heading, with an optional line that says what they affect."""
    box = QGroupBox(title)
    layout = QVBoxLayout(box)
    layout.setContentsMargins(0, 5, 0, 0)
    layout.setSpacing(4)
    if hint:
        layout.addWidget(plain_label(hint, role="hint"))
    for widget in widgets:
        layout.addWidget(widget)
    return box


class Column(QScrollArea):
    """Groups one above another, as the body of a dock: as wide as they need, and scrolling."""

    def __init__(self, *widgets: QWidget) -> None:
        super().__init__()
        self._body = QWidget()
        layout = QVBoxLayout(self._body)
        layout.setContentsMargins(8, 2, 8, 8)
        for widget in widgets:
            layout.addWidget(widget)
        layout.addStretch()
        self.setWidget(self._body)
        self.setWidgetResizable(True)
        self.setFrameShape(QFrame.Shape.NoFrame)
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)

    def minimumSizeHint(self) -> QSize:
        bar = self.verticalScrollBar()
        assert bar
        width = max(self._body.minimumSizeHint().width(), self.fontMetrics().height() * 17)
        return QSize(width + bar.sizeHint().width(), 80)

    def sizeHint(self) -> QSize:
        return QSize(self.minimumSizeHint().width(), self._body.sizeHint().height())
