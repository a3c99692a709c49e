"""What a workspace shows before anything is open."""

from collections.abc import Callable

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from velpick.app.kit.labels import menu_text, plain_label, plain_tip


class EmptyPage(QWidget):
    """A title, a sentence that says what to open, and buttons. ``column`` takes anything more."""

    def __init__(self, title: str, invitation: str) -> None:
        super().__init__()
        self.buttons: dict[str, QPushButton] = {}
        body = QWidget()
        body.setFixedWidth(self.fontMetrics().height() * 38)
        self.column = QVBoxLayout(body)
        self.column.setSpacing(10)
        self.column.addWidget(plain_label(title, role="title"))
        self.column.addWidget(plain_label(invitation))
        self._button_row = QHBoxLayout()
        self._button_row.addStretch()
        self.column.addLayout(self._button_row)
        page = QVBoxLayout(self)
        page.addStretch(2)
        page.addWidget(body, alignment=Qt.AlignmentFlag.AlignHCenter)
        page.addStretch(3)

    def add_button(self, text: str, tip: str, slot: Callable[[], object] | None) -> QPushButton:
        button = self.buttons[text] = QPushButton(menu_text(text))
        button.setToolTip(plain_tip(tip))
        button.setMinimumHeight(self.fontMetrics().height() * 2)
        if slot:
            button.clicked.connect(lambda: slot())
        self._button_row.insertWidget(self._button_row.count() - 1, button)
        return button
