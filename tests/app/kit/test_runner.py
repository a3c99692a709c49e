"""Jobs as the window sees them: the newest wins, and a long one shows and can be cancelled."""

import threading

import pytest

from support.gestures import click_button, settle, wait_until
from velpick.app.kit.workspace import Workspace
from velpick.core.errors import VelpickError
from velpick.core.jobs.compiling import compilations_under_way


@pytest.fixture
def space(show):
    return show(Workspace())


def endless(progress):
    while True:
        progress(0.25)
        threading.Event().wait(0.002)


def test_work_runs_on_a_worker_and_its_result_arrives_on_the_main_thread(space):
    threads = []
    space.jobs.start(
        "job",
        lambda progress: threading.current_thread(),
        lambda worker: threads.extend([worker, threading.current_thread()]),
    )
    settle(space)
    assert [thread is threading.main_thread() for thread in threads] == [False, True]


def test_a_result_that_is_superseded_on_its_way_is_dropped(space):
    results, ended = [], threading.Event()
    space.jobs.start("job", lambda progress: ended.set() or "old", results.append)
    ended.wait()
    space.jobs.start("job", lambda progress: "new", results.append)
    settle(space)
    assert results == ["new"]


def test_a_long_job_shows_its_progress_and_says_when_it_compiles(space):
    results, strip = [], space.job_strip
    space.jobs.start("job", endless, results.append, "Stacking")
    wait_until(strip.isVisible)
    assert (strip.title.text(), strip.bar.value()) == ("Stacking", 250)
    compilations_under_way.append(None)
    try:
        wait_until(lambda: strip.title.text().startswith("Compiling"), 5)
    finally:
        compilations_under_way.pop()
    click_button(strip, "Cancel")
    wait_until(strip.isHidden, 5)
    assert results == [] and space.notices.text == ""


def test_bad_input_is_a_notice_and_a_fault_is_raised_again(space, qtbot):
    def refuse(progress):
        raise VelpickError("Give another file.")

    space.jobs.start("bad input", refuse, print)
    with qtbot.captureExceptions() as faults:
        space.jobs.start("fault", lambda progress: 1 / 0, print)
        settle(space)
    assert space.notices.text == "Give another file."
    assert [kind for kind, *_ in faults] == [ZeroDivisionError]
