"""Fixtures for the window: the theme, file dialogs, and checks that nothing leaks."""

import gc
import threading

import pytest
from PyQt6.QtCore import QEvent
from PyQt6.QtWidgets import QApplication, QFileDialog

from velpick.app.kit.theme import apply_theme


@pytest.fixture(scope="session")
def themed_app(qapp):
    apply_theme("light")
    return qapp


@pytest.fixture
def show(qtbot, themed_app):
    """Show a widget as the active window. At the end, nothing of it may be left running."""
    shown = []
    windows_before = set(QApplication.topLevelWidgets())
    # As in the application, Qt objects must not be collected on a worker thread.
    gc.disable()

    def show_widget(widget, size=(1366, 720)):
        shown.append(widget)
        widget.resize(*size)
        with qtbot.waitActive(widget):
            widget.show()
            widget.activateWindow()
        return widget

    yield show_widget
    for widget in shown:
        getattr(widget, "close_without_asking", widget.close)()
        widget.deleteLater()
    shown.clear()
    QApplication.processEvents()
    QApplication.sendPostedEvents(None, QEvent.Type.DeferredDelete)
    gc.collect(1)
    gc.enable()
    assert not [w for w in set(QApplication.topLevelWidgets()) - windows_before if w.isVisible()]
    assert not [t.name for t in threading.enumerate() if t.name.startswith("velpick-job")]


@pytest.fixture
def choose_file(monkeypatch):
    """``choose_file(a, b)`` makes the next file dialogs answer with these paths, in order."""
    answers = []

    def answer(parent, caption, folder, file_filter):
        return (str(answers.pop(0)) if answers else ""), file_filter.split(";;")[0]

    monkeypatch.setattr(QFileDialog, "getOpenFileName", answer)
    monkeypatch.setattr(QFileDialog, "getSaveFileName", answer)
    return lambda *paths: answers.extend(paths)
