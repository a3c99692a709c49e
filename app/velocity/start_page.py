"""What the Velocity workspace offers before a survey is open: models and recent files."""

from collections.abc import Callable
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QMenu, QToolButton

from velpick.app.kit.empty_page import EmptyPage
from velpick.app.kit.labels import menu_text, plain_label, plain_tip
from velpick.app.kit.preferences import recent_files

MODELS = {
    "events": "37 events",
    "events-noisy": "37 events in noise",
    "events-multiples": "37 events with multiples",
    "avo-constant": "Amplitude constant with offset",
    "avo-fading": "Amplitude that fades with offset",
    "avo-reversing": "Polarity that reverses with offset",
    "anelliptic": "Long offsets, with η = 0.1",
    "dense-512": "A dense gather, for the log-polar engine",
    "line-no-multiples": "The demo line without multiples",
    "survey-3d": "A 3D survey",
}
"""The name of each in ``velpick synth``, and in the menu."""

_RECENT_SHOWN = 5


def fill_models_menu(menu: QMenu, open_model: Callable[[str], None]) -> QMenu:
    for name, text in MODELS.items():
        menu.addAction(text, partial(open_model, name))
    return menu


def furnish(
    page: EmptyPage, open_model: Callable[[str], None], open_file: Callable[[Path], None]
) -> None:
    button = page.add_button("Other models", "Generated data with known answers", None)
    button.setMenu(fill_models_menu(QMenu(button), open_model))
    paths = recent_files()[:_RECENT_SHOWN]
    if paths:
        page.column.addSpacing(12)
        page.column.addWidget(plain_label("Recent", role="heading"))
    for path in paths:
        link = QToolButton()
        link.setAutoRaise(True)
        text = f"{path.name}   in {path.parent}"
        room_px = 36 * link.fontMetrics().height()
        link.setText(
            menu_text(link.fontMetrics().elidedText(text, Qt.TextElideMode.ElideRight, room_px))
        )
        link.setToolTip(plain_tip(str(path)))
        link.clicked.connect(partial(_open, open_file, path))
        page.column.addWidget(link)


def _open(open_file: Callable[[Path], None], path: Path, *unused: object) -> None:
    open_file(path)
