"""The Help menu's pages."""

import html
from collections.abc import Iterable, Iterator
from importlib.metadata import version
from importlib.resources import files

from PyQt6.QtGui import QAction, QKeySequence
from PyQt6.QtWidgets import QMenu, QTextBrowser, QWidget

from velpick.app.kit import dialogs
from velpick.app.kit.workspace import Workspace


def show_keys(workspace: Workspace, menus: Iterable[QAction]) -> None:
    """The gestures, and every shortcut that the menus hold while this workspace is in front."""
    page = files("velpick.resources").joinpath("gestures.html").read_text("utf-8")
    rows = map(_row, _leaves(menus))
    view = QTextBrowser()
    view.setHtml(page.format(title=workspace.title, keys="".join(rows)))
    dialogs.show_page(workspace, "Mouse and keys", view)


def show_about(parent: QWidget) -> None:
    parts = ("velpick", "PyQt6", "pyqtgraph", "numpy", "scipy", "numba")
    dialogs.show_text(
        parent,
        "About velpick",
        "Seismic velocity analysis. The window uses PyQt6, which is licensed under the GPL-3.",
        "\n".join(f"{name} {version(name)}" for name in parts),
    )


def _leaves(actions: Iterable[QAction]) -> Iterator[QAction]:
    for action in actions:
        if isinstance(menu := action.menu(), QMenu):
            yield from _leaves(menu.actions())
        elif action.shortcuts():
            yield action


def _row(action: QAction) -> str:
    native = QKeySequence.SequenceFormat.NativeText
    keys = " or ".join(key.toString(native) for key in action.shortcuts()[:2])
    text = action.text().replace("&", "").rstrip("…")
    return f"<tr><td><b>{html.escape(keys)}</b></td><td>{html.escape(text)}</td></tr>"
