"""What the import and the export dialog share: remarks above a preview, kept current by a job."""

import re
from collections.abc import Iterable

from PyQt6.QtGui import QFontDatabase
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPlainTextEdit,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from velpick.app.kit.labels import plain_label, plain_tip
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import JobStrip
from velpick.core.errors import VelpickError
from velpick.core.velocity.picks import PickTable

PREVIEW_LINES = 300
_PREVIEW_WIDTH = 300
_SHOWN_NOTES = 6
_FLAG = re.compile(r" \(--[a-z-]+\)")


class TableDialog(QDialog):
    """A subclass fills ``body`` from these parts; ``accept_button`` starts disabled."""

    def __init__(self, parent: QWidget | None, title: str, accept_text: str) -> None:
        super().__init__(parent)
        self.setWindowTitle(title)
        self.jobs = JobRunner(self)
        self.jobs.cancelled.connect(self.reject)
        self.summary = plain_label()
        self.notes = plain_label()
        self.problem = plain_label(role="problem")
        self.text = QPlainTextEdit()
        self.text.setReadOnly(True)
        self.text.setTabChangesFocus(True)
        self.text.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.text.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.buttons = QDialogButtonBox(QDialogButtonBox.StandardButton.Cancel)
        self.buttons.rejected.connect(self.reject)
        for cancel in self.buttons.findChildren(QPushButton):
            cancel.setAutoDefault(False)
        self.accept_button = QPushButton(accept_text)
        self.buttons.addButton(self.accept_button, QDialogButtonBox.ButtonRole.AcceptRole)
        self.accept_button.setDefault(True)
        self.accept_button.setEnabled(False)
        strip = JobStrip(self.jobs)
        strip.cancel_button.setText("Stop")
        self.body, self.footer = QVBoxLayout(), QHBoxLayout()
        self.footer.addStretch()
        self.footer.addWidget(strip)
        self.footer.addWidget(self.buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(self.body, 1)
        layout.addLayout(self.footer)
        self.resize(760, 480)

    def run(self) -> bool:
        """Show the dialog until it is closed, and say whether it was accepted."""
        accepted = self.exec()
        self.deleteLater()
        return bool(accepted)

    def done(self, result: int) -> None:
        self.jobs.close()
        super().done(result)

    def show_remarks(self, notes: Iterable[str] = (), error: VelpickError | None = None) -> None:
        lines = [f"• {note}" for note in notes]
        self.notes.setToolTip(plain_tip("\n".join(lines)))
        if len(lines) > _SHOWN_NOTES:
            lines[_SHOWN_NOTES - 1 :] = [f"… and {len(lines) - _SHOWN_NOTES + 1} more"]
        self.notes.setText("\n".join(lines))
        self.problem.setText(_FLAG.sub("", str(error or "")))
        for label in (self.summary, self.notes, self.problem):
            label.setVisible(bool(label.text()))


def preview_of(lines: list[str]) -> str:
    """The start of a file, cut to what a text view lays out at once."""
    shown = [
        line if len(line) <= _PREVIEW_WIDTH else line[:_PREVIEW_WIDTH] + " …"
        for line in lines[:PREVIEW_LINES]
    ]
    if len(lines) > PREVIEW_LINES:
        shown.append(f"… and {len(lines) - PREVIEW_LINES:,} more lines")
    return "\n".join(shown)


def size_of(table: PickTable) -> str:
    """Such as "90 picks at 9 locations"."""
    picks, locations = table.pick_count, len(table)
    return f"{picks:,} pick{'s' * (picks != 1)} at {locations:,} location{'s' * (locations != 1)}"
