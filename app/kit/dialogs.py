"""The small questions that any part of the window may ask."""

from pathlib import Path
from typing import TypeVar

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QFontDatabase
from PyQt6.QtWidgets import (
    QApplication,
    QDialog,
    QDialogButtonBox,
    QFileDialog,
    QMessageBox,
    QPlainTextEdit,
    QVBoxLayout,
    QWidget,
)

from velpick.app.kit.forms import SettingsForm
from velpick.app.kit.labels import plain_label
from velpick.app.kit.preferences import preferences
from velpick.core.settings import Settings

S = TypeVar("S", bound=Settings)

SURVEY_FILES = "Seismic files (*.sgy *.segy *.su *.SGY *.SEGY *.SU);;All files (*)"
SEGY_FILES = "SEG-Y (*.sgy *.segy)"

_Button = QDialogButtonBox.StandardButton


def ask_open_path(parent: QWidget, caption: str, file_filter: str) -> Path | None:
    name, _ = QFileDialog.getOpenFileName(parent, caption, _last_folder(), file_filter)
    return _chosen(name)


def ask_save_path(
    parent: QWidget, caption: str, file_filter: str, suggested: str | Path
) -> Path | None:
    """Ask where to write. A name with no ending gets that of the chosen filter."""
    start = str(Path(_last_folder()) / suggested)
    name, kind = QFileDialog.getSaveFileName(parent, caption, start, file_filter)
    path = _chosen(name)
    if path is None or path.suffix:
        return path
    ending = kind.partition("*")[2].split(" ")[0].rstrip(")") or Path(suggested).suffix
    path = path.with_name(path.name + ending)
    # The file dialog asked about the name without its ending.
    if path.exists() and not ask(parent, f"{path.name} exists. Replace it?", "Replace"):
        return None
    return path


def _last_folder() -> str:
    return str(preferences().value("folder", ""))


def _chosen(name: str) -> Path | None:
    if not name:
        return None
    preferences().setValue("folder", str(Path(name).parent))
    return Path(name)


def ask(parent: QWidget, question: str, *answers: str, cancel: str = "Cancel") -> str | None:
    """Ask a question in plain text. Returns one of ``answers``, or None if it is waved away."""
    box = QMessageBox(parent)
    box.setWindowTitle("velpick")
    box.setIcon(QMessageBox.Icon.Question)
    box.setTextFormat(Qt.TextFormat.PlainText)
    box.setText(question)
    buttons = [box.addButton(answer, QMessageBox.ButtonRole.AcceptRole) for answer in answers]
    box.setEscapeButton(box.addButton(cancel, QMessageBox.ButtonRole.RejectRole))
    box.setDefaultButton(buttons[0])
    box.exec()
    clicked = box.clickedButton()
    box.deleteLater()
    return next((a for a, button in zip(answers, buttons, strict=True) if button is clicked), None)


def ask_settings(
    parent: QWidget, title: str, settings: S, explanation: str = "", length_unit: str = "m"
) -> S | None:
    """Ask for a few settings in a dialog of their own."""
    form = SettingsForm(settings, length_unit)
    buttons = QDialogButtonBox(_Button.Ok | _Button.Cancel)
    dialog = _dialog(parent, title, explanation, form, buttons)
    buttons.accepted.connect(lambda: dialog.accept() if form.commit() else None)
    accepted = dialog.exec()
    dialog.deleteLater()
    return form.settings if accepted else None


def show_text(parent: QWidget | None, title: str, explanation: str, text: str) -> None:
    """Show text that the user will want to copy."""
    view = QPlainTextEdit()
    view.setPlainText(text)
    view.setReadOnly(True)
    view.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
    buttons = QDialogButtonBox(_Button.Close)
    copy = buttons.addButton("Copy", QDialogButtonBox.ButtonRole.ActionRole)
    clipboard = QApplication.clipboard()
    assert copy and clipboard
    copy.setToolTip("Copy the text to the clipboard")
    copy.clicked.connect(lambda: clipboard.setText(text))
    dialog = _dialog(parent, title, explanation, view, buttons)
    dialog.resize(720, 420 if text.count("\n") > 6 else 240)
    dialog.exec()
    dialog.deleteLater()


def show_page(parent: QWidget, title: str, page: QWidget) -> None:
    """Show something long to read."""
    dialog = _dialog(parent, title, "", page, QDialogButtonBox(_Button.Close))
    screen = parent.screen()
    assert screen
    dialog.resize(QSize(680, 760).boundedTo(screen.availableSize() * 0.9))
    dialog.exec()
    dialog.deleteLater()


def _dialog(
    parent: QWidget | None, title: str, explanation: str, body: QWidget, buttons: QDialogButtonBox
) -> QDialog:
    dialog = QDialog(parent)
    dialog.setWindowTitle(title)
    dialog.setMinimumWidth(380)
    layout = QVBoxLayout(dialog)
    if explanation:
        layout.addWidget(plain_label(explanation))
    layout.addWidget(body)
    layout.addWidget(buttons)
    buttons.rejected.connect(dialog.reject)
    return dialog
