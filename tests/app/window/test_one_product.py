"""What holds in all five workspaces alike."""

import shlex
from collections import Counter

import pytest
from PyQt6.QtWidgets import (
    QAbstractButton,
    QAbstractSlider,
    QAbstractSpinBox,
    QComboBox,
    QDockWidget,
    QLineEdit,
    QScrollBar,
    QTabBar,
    QTableView,
    QTextBrowser,
)

from support.gestures import answering, click_button, press, settle, wait_until
from support.picking import ready
from velpick.app.cli.main import COMMANDS
from velpick.app.window import TITLES, Window

CONTROLS = (QAbstractButton, QAbstractSlider, QAbstractSpinBox, QComboBox, QLineEdit)
QT_PARTS = (QAbstractSpinBox, QComboBox, QDockWidget, QTabBar, QTableView)


def entries(actions):
    for action in actions:
        if action.menu():
            yield from entries(action.menu().actions())
        elif not action.isSeparator():
            yield action


def has_tip(widget, top):
    return widget is not top and (bool(widget.toolTip()) or has_tip(widget.parent(), top))


def is_ours(control):
    return not (
        isinstance(control, QScrollBar)
        or isinstance(control.parent(), QT_PARTS)
        or control.objectName().startswith("qt_")
    )


@pytest.mark.parametrize("title", TITLES)
def test_a_workspace_offers_a_demo_and_explains_itself(show, title, tmp_path):
    window = show(Window(), (960, 540))
    press(window, f"Ctrl+{TITLES.index(title) + 1}")
    space = window.front
    assert space.title == title and space.invitation and not space.has_content
    click_button(space.empty_page, "Try the demo")
    wait_until(lambda: space.has_content)
    assert window.front is space
    settle(*window.workspaces.values())

    assert (window.width(), window.height()) == (960, 540)
    controls = filter(is_ours, space.findChildren(CONTROLS))
    assert [control for control in controls if not has_tip(control, space)] == []
    in_menus = list(entries(window.menu_bar.actions()))
    own = [action for action in space.actions() if not action.isSeparator()]
    assert [a.text() for a in own if a not in in_menus or not a.shortcuts()] == []
    keys = Counter(key.toString() for action in in_menus for key in action.shortcuts())
    assert [key for key, count in keys.items() if count > 1] == []
    commands = [line for line in space.command_line().splitlines() if not line.startswith("#")]
    assert commands and all(shlex.split(line)[1] in COMMANDS for line in commands)

    def read_keys(dialog):
        assert "Show command line" in dialog.findChild(QTextBrowser).toPlainText()
        dialog.reject()

    with answering(read_keys):
        press(window, "F1")


def test_the_layout_and_the_switches_come_back(window, show, line_file):
    was_shown = window.velocity.docks["Picks"].isVisible()
    for key in ("F7", "F6", "S"):
        press(window, key)
    window.close()
    later = show(Window())
    later.open_path(line_file)
    ready(later)
    assert later.velocity.docks["Slices"].isVisible()
    assert later.velocity.docks["Picks"].isVisible() != was_shown
    assert later.velocity.picker.snapping


def test_a_stack_goes_on_to_the_next_workspace_with_no_file_of_the_user(window, model):
    window.session.edit("Pick", picks=model.true_picks(every=5))
    line = window.bring_to_front("Line")
    settle(line)
    for title in ("Attenuation", "Deconvolution"):
        window.bring_to_front("Line")
        (send,) = (a for a in line.actions() if title in a.text())
        press(window, send.shortcut().toString())
        wait_until(lambda title=title: window.front.title == title and window.front.has_content)
        assert window.front.survey.trace_count == 24
