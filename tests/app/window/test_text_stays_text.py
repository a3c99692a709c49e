"""A file's name is never read as markup."""

import shutil
import sys

import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel

from support.gestures import answering, press, wait_until
from support.picking import pick, ready
from velpick.app.window import Window

NAME = "<h1>R&D [*]"


def marked_up(window):
    labels = (label for label in window.findChildren(QLabel) if NAME in label.text())
    return [label.text() for label in labels if label.textFormat() != Qt.TextFormat.PlainText]


@pytest.mark.skipif(sys.platform == "win32", reason="no file can have this name")
def test_a_name_that_looks_like_markup(empty_window, line_file, choose_file, show, tmp_path):
    window = empty_window
    window.open_path(shutil.copy(line_file, tmp_path / f"{NAME}.sgy"))
    ready(window)
    pick(window, (1, 1900))
    choose_file(tmp_path / f"{NAME}.velpick")
    press(window, "Ctrl+S")
    assert window.windowHandle().title().startswith(f"{NAME}.velpick")
    window.open_path(tmp_path / f"{NAME}.gone")
    wait_until(lambda: NAME in window.velocity.notices.text)
    assert NAME in window.velocity.readout.text()
    assert marked_up(window) == []

    (tmp_path / f"{NAME}.sgy").unlink()
    later = show(Window())
    later.menu_bar.recent.aboutToShow.emit()
    assert "R&&D" in later.menu_bar.recent.actions()[0].text()

    def check(box):
        assert NAME in box.text() and box.textFormat() == Qt.TextFormat.PlainText
        box.reject()

    with answering(check):
        later.open_path(tmp_path / f"{NAME}.velpick")
    assert marked_up(later) == []
