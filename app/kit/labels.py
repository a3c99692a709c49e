"""Labels that show users' text as text, never as markup."""

import html

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtGui import QPainter, QPaintEvent
from PyQt6.QtWidgets import QLabel, QSizePolicy


def plain_label(text: str = "", wrap: bool = True, role: str = "") -> QLabel:
    """A label of plain, selectable text. ``role`` is "hint", "heading" or "problem"."""
    label = QLabel()
    label.setTextFormat(Qt.TextFormat.PlainText)
    label.setTextInteractionFlags(Qt.TextInteractionFlag.TextSelectableByMouse)
    label.setFocusPolicy(Qt.FocusPolicy.NoFocus)
    label.setWordWrap(wrap)
    label.setProperty("role", role)
    label.setText(text)
    return label


def plain_tip(text: str) -> str:
    """``text`` made safe for a tooltip, which wraps it."""
    return f"<p>{html.escape(text)}</p>".replace("\n", "<br>")


def menu_text(text: str) -> str:
    """``text`` made safe for a menu entry or a button, where & marks a shortcut."""
    return text.replace("&", "&&")


class OneLine(QLabel):
    """Plain text that is shortened to fit, and never widens its parent."""

    def __init__(self, text: str = "") -> None:
        super().__init__()
        self.setTextFormat(Qt.TextFormat.PlainText)
        self.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Fixed)
        self._text = text

    def text(self) -> str:
        return self._text

    def setText(self, text: str | None) -> None:
        """A label's own would lay the whole window out again, at every move of the pointer."""
        if (text or "") != self._text:
            self._text = text or ""
            self.update()

    def clear(self) -> None:
        self.setText("")

    def minimumSizeHint(self) -> QSize:
        return QSize(0, self.fontMetrics().height() + 4)

    def sizeHint(self) -> QSize:
        return self.minimumSizeHint()

    def paintEvent(self, event: QPaintEvent | None) -> None:
        area = self.contentsRect()
        text = self.fontMetrics().elidedText(self.text(), Qt.TextElideMode.ElideRight, area.width())
        with QPainter(self) as painter:
            painter.drawText(area, self.alignment(), text)
