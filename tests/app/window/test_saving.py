"""No pick is lost: saving, reopening, and whatever goes wrong with either."""

import errno
import json
import os
import shutil
import threading
from dataclasses import replace

import pytest
from PyQt6.QtCore import QTimer

from support import survey_files
from support.gestures import answering, click_button, press, settle, wait_until
from support.picking import pick, picked, ready
from velpick.app.window import Window
from velpick.core.io.autosave import abandoned_autosaves
from velpick.core.io.project_file import read_project, write_project
from velpick.core.velocity.picks import Pick

POINTS = (0.5, 1500), (1.5, 2300)


@pytest.fixture
def saved(empty_window, line_file, choose_file, tmp_path):
    """A project with two picks, saved beside its own copy of the line and still open."""
    folder = tmp_path / "job"
    folder.mkdir()
    empty_window.open_path(shutil.copy(line_file, folder / "line.sgy"))
    ready(empty_window)
    pick(empty_window, *POINTS)
    ready(empty_window)
    assert empty_window.isWindowModified()
    choose_file(folder / "day")
    press(empty_window, "Ctrl+S")
    assert not empty_window.isWindowModified()
    return folder / "day.velpick"


def reopened(show, path):
    window = show(Window())
    window.open_path(path)
    ready(window)
    return window


def saying(words, answer):
    def handle(box):
        assert words in box.text()
        click_button(box, answer)

    return handle


def test_a_project_comes_back_whole_after_its_folder_has_moved(saved, empty_window, show):
    before = picked(empty_window)
    empty_window.close()
    moved = saved.parent.rename(saved.parent.with_name("elsewhere"))
    window = reopened(show, moved / saved.name)
    assert picked(window) == before
    assert window.session.survey.path.parent == moved
    assert not window.isWindowModified()
    assert not abandoned_autosaves()


def test_a_moved_survey_is_asked_for(saved, empty_window, show, choose_file, tmp_path):
    empty_window.close()
    choose_file(saved.with_name("line.sgy").rename(tmp_path / "renamed.sgy"))
    with answering(saying("no longer at", "Locate…")):
        window = reopened(show, saved)
    assert len(picked(window)) == 2
    press(window, "Ctrl+S")
    assert read_project(saved).survey_path.resolve() == tmp_path / "renamed.sgy"


@pytest.mark.parametrize(
    ("spoil", "cause"),
    [
        (lambda text: json.dumps(json.loads(text) | {"version": 99}), "newer"),
        (lambda text: text[: len(text) // 2], "damaged"),
    ],
)
def test_an_unreadable_project_is_refused_and_replaces_nothing(saved, empty_window, spoil, cause):
    other = saved.with_name("other.velpick")
    other.write_text(content := spoil(saved.read_text("utf-8")), "utf-8")
    empty_window.open_path(other)
    wait_until(lambda: "other.velpick" in empty_window.velocity.notices.text)
    assert cause in empty_window.velocity.notices.text
    assert other.read_text("utf-8") == content
    assert len(picked(empty_window)) == 2


def test_a_second_window_is_warned_and_asks_before_it_saves_over_the_first(
    saved, empty_window, show
):
    second = reopened(show, saved)
    assert "open in another window" in second.velocity.notices.text
    pick(empty_window, (2, 2800))
    press(empty_window, "Ctrl+S")
    pick(second, (1, 1900))
    with answering(saying("changed from elsewhere", "Cancel")):
        press(second, "Ctrl+S")
    assert read_project(saved).picks.at(115).times_s[-1] == pytest.approx(2, abs=0.01)
    assert second.isWindowModified()


@pytest.mark.parametrize("code", [errno.ENOSPC, errno.EROFS])
def test_a_folder_that_takes_nothing_keeps_the_picks_and_offers_save_as(
    saved, empty_window, choose_file, tmp_path, monkeypatch, code
):
    rename, before = os.replace, saved.read_bytes()

    def refuse(source, target):
        if os.path.samefile(os.path.dirname(target), saved.parent):  # noqa: PTH120, PTH121
            raise OSError(code, os.strerror(code))
        rename(source, target)

    monkeypatch.setattr(os, "replace", refuse)
    pick(empty_window, (2, 2800))
    choose_file(tmp_path / "safe.velpick")
    with answering(saying("picks are still here", "Save As…")):
        press(empty_window, "Ctrl+S")
    assert saved.read_bytes() == before
    assert read_project(tmp_path / "safe.velpick").picks.pick_count == 3


@pytest.mark.parametrize(
    ("answer", "stays", "count"),
    [("Cancel", True, 2), ("Save", False, 3), ("Don't save", False, 2)],
)
def test_closing_with_unsaved_picks_asks(saved, empty_window, answer, stays, count):
    pick(empty_window, (2, 2800))
    with answering(saying("3 picks", answer)):
        press(empty_window, "Ctrl+Q")
    assert empty_window.isVisible() == stays
    assert read_project(saved).picks.pick_count == count
    assert not abandoned_autosaves()


def test_opening_another_survey_asks_too(window, line_file):
    pick(window, *POINTS)
    with answering(saying("unsaved", "Cancel")):
        window.open_path(line_file)
    assert len(picked(window)) == 2


def test_cancelling_save_as_does_not_close(window, choose_file):
    pick(window, *POINTS)
    with answering("Save"):
        press(window, "Ctrl+Q")
    assert window.isVisible()


def test_a_survey_that_shrinks_is_an_error_and_the_picks_stay(saved, empty_window):
    window = empty_window
    os.truncate(saved.with_name("line.sgy"), 5000)
    window.session.go_to(102)
    settle(window.velocity)
    assert "line.sgy" in window.velocity.notices.text
    assert window.velocity.analyses.current is None
    assert window.keeper.save()
    assert read_project(saved).picks.pick_count == 2


def test_picks_that_arrive_during_a_save_count_as_unsaved(saved, empty_window, monkeypatch):
    session, arrived = empty_window.session, threading.Event()

    def slow_write(project, path):
        arrived.wait(30)
        write_project(project, path)

    def arrive():
        session.set_function("Autopick", session.function.with_pick(Pick(2, 2800)))
        arrived.set()

    monkeypatch.setattr("velpick.app.keeper.write_project", slow_write)
    QTimer.singleShot(0, arrive)
    assert empty_window.keeper.save()
    assert read_project(saved).picks.pick_count == 2
    assert empty_window.keeper.unsaved


@pytest.mark.parametrize(("answer", "factor"), [("Keep the numbers", 1), ("Convert", 1 / 0.3048)])
def test_a_survey_read_in_another_unit_asks_what_the_picks_mean(
    saved, empty_window, answer, factor
):
    window, before = empty_window, empty_window.session.function.velocities
    with answering(saying("now read in ft", answer)):
        window.opener.open(saved, lambda options: replace(options, length_unit="ft"))
    ready(window)
    assert window.session.project.picks.length_unit == "ft"
    assert window.session.function.velocities == pytest.approx(before * factor)


def test_the_picks_of_a_line_are_not_laid_on_a_3d_survey(saved, empty_window):
    cube = survey_files.cube(fold=4).write(saved.with_name("cube.sgy"))
    write_project(replace(read_project(saved), survey_path=cube), cube.with_suffix(".velpick"))
    empty_window.open_path(cube.with_suffix(".velpick"))
    wait_until(lambda: "do not fit" in empty_window.velocity.notices.text, 10)
    assert not empty_window.session.survey.is_3d
