"""Work comes back after a kill, and survives a fault."""

import json
import subprocess
import sys
from dataclasses import replace

import pytest
from PyQt6.QtWidgets import QApplication, QPlainTextEdit

from support.gestures import answering, click_button
from support.picking import pick, picked, ready
from support.processes import environment
from support.tables import pairs_of, table_of
from velpick.app.launch import FaultReporter
from velpick.core.io.autosave import Autosave, abandoned_autosaves
from velpick.core.io.project_file import read_project
from velpick.core.project import Project


def test_every_pick_is_recovered_after_a_kill_in_the_middle_of_a_drag(empty_window):
    command = [sys.executable, "-m", "support.doomed_window"]
    with subprocess.Popen(command, stdout=subprocess.PIPE, env=environment()) as process:
        made = json.loads(process.stdout.readline())
        assert not abandoned_autosaves()
        process.kill()

    def recover(box):
        assert "9 picks at 3 locations" in box.text()
        click_button(box, "Recover")

    with answering(recover):
        assert empty_window.opener.offer_recovery()
    ready(empty_window)
    expected = pairs_of(table_of({int(cdp): pairs for cdp, pairs in made.items()}))
    assert pairs_of(empty_window.session.project.picks) == expected
    assert empty_window.isWindowModified()
    autosave = empty_window.keeper.autosave
    autosave.flush()
    assert pairs_of(read_project(autosave.path).picks) == expected


@pytest.mark.parametrize(("answer", "left"), [("Later", 1), ("Discard", 0)])
def test_an_offer_that_is_put_off_is_made_again(empty_window, line_file, answer, left):
    autosave = Autosave()
    autosave.save(replace(Project(line_file), picks=table_of({110: [(1, 2000)]})), None)
    autosave.close()
    with answering(answer):
        assert not empty_window.opener.offer_recovery()
    empty_window.close()
    assert len(abandoned_autosaves()) == left


def test_a_fault_shows_details_to_copy_and_the_picks_survive(window):
    pick(window, (1, 1900))

    def copy(dialog):
        assert "ZeroDivisionError" in dialog.findChild(QPlainTextEdit).toPlainText()
        click_button(dialog, "Copy")
        dialog.reject()

    with answering(copy):
        FaultReporter(window)(ZeroDivisionError, ZeroDivisionError("by zero"), None)
    assert "by zero" in QApplication.clipboard().text()
    pick(window, (2, 2600))
    window.keeper.autosave.flush()
    assert read_project(window.keeper.autosave.path).picks.pick_count == len(picked(window)) == 2
