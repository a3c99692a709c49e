"""Fixtures for the window: the theme, file dialogs, and checks that nothing leaks."""

import gc
import threading

import pytest
from PyQt6.QtCore import QEvent
from PyQt6.QtWidgets import QApplication, QFileDialog

from support.picking import ready
from velpick.app.kit.theme import apply_theme
from velpick.app.window import Window
from velpick.core.synthetic.lines import demo_line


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


@pytest.fixture(scope="session")
def model():
    """The small demo line: CDPs 101 to 124, with known velocities."""
    return demo_line(small=True)


@pytest.fixture(scope="session")
def line_file(model, tmp_path_factory):
    path = tmp_path_factory.mktemp("line") / "line.sgy"
    model.write(path)
    return path


@pytest.fixture
def empty_window(show):
    return show(Window())


@pytest.fixture
def window(empty_window, line_file):
    """The window on the small demo line, at CDP 115, with analysis locations every 5 CDPs."""
    empty_window.open_path(line_file)
    ready(empty_window)
    return empty_window
