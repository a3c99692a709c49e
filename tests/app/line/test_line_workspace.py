import shlex
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from PyQt6.QtWidgets import QVBoxLayout, QWidget

from support.gestures import (
    RIGHT,
    click,
    click_button,
    drag,
    hover,
    press,
    settle,
    type_into,
    wait_until,
)
from velpick.app.line import workspace as workspace_module
from velpick.app.line.workspace import LineWorkspace
from velpick.app.session import Session
from velpick.core.io.project_file import write_project
from velpick.core.io.survey import open_survey
from velpick.core.project import Preparation, Project
from velpick.core.synthetic.lines import demo_line, demo_survey
from velpick.core.velocity import sections
from velpick.core.velocity.export import write_stack
from velpick.core.velocity.picks import PickTable
from velpick.core.velocity.settings import FIELD_CONDITIONING, StaticsSettings

LINE = demo_line(multiples=False, small=True)
CUBE = demo_survey(multiples=False, small=True)
PICKS = LINE.true_picks(5)


@pytest.fixture(scope="module")
def surveys(tmp_path_factory):
    folder = tmp_path_factory.mktemp("surveys")
    LINE.write(folder / "line.sgy")
    CUBE.write(folder / "cube.sgy")
    with open_survey(folder / "line.sgy") as line, open_survey(folder / "cube.sgy") as cube:
        yield line, cube


@pytest.fixture
def empty(show):
    """The workspace as a page of a window, which stays active when the page is hidden."""
    window, workspace = QWidget(), LineWorkspace(Session())
    QVBoxLayout(window).addWidget(workspace)
    show(window, (960, 500))
    workspace.handed = []
    workspace.sent.connect(lambda *what: workspace.handed.append(what))
    yield workspace
    workspace.close()


@pytest.fixture
def view(empty, surveys):
    return load(empty, surveys[0], PICKS)


def load(workspace, survey, picks):
    project = Project(survey.path, picks=picks, preparation=Preparation(FIELD_CONDITIONING))
    workspace.session.load(survey, project)
    settle(workspace)
    return workspace


def drawn(workspace, name="stack"):
    settle(workspace)
    return workspace.plots.sections[name].picture.grid.values


def heading(workspace):
    return workspace.plots.stack.heading.text()


def spoil(session, location, factor=1.06):
    function = session.field.picks_at(location).scaled(factor)
    session.edit("Scale", picks=session.project.picks.with_functions({location: function}))


def read(path):
    with open_survey(path) as survey:
        assert survey.is_stacked and not survey.warnings
        return survey.read_traces(np.arange(survey.trace_count))


@pytest.fixture
def held_stacking(monkeypatch):
    """Holds the stacking of CDPs from 113 on, until the event is set."""
    go_on, stacks_at = threading.Event(), sections.stacks_at

    def wait_first(survey, project, field, locations):
        assert locations[0] < 113 or go_on.wait(60)
        return stacks_at(survey, project, field, locations)

    monkeypatch.setattr(sections, "stacks_at", wait_first)
    yield go_on
    go_on.set()


def test_an_empty_workspace_asks_the_session_to_open(empty, choose_file, qtbot):
    choose_file("some.sgy")
    with qtbot.waitSignal(empty.session.open_requested) as request:
        click_button(empty, "Open…")
    assert request.args == [Path("some.sgy")]
    with qtbot.waitSignal(empty.session.demo_requested):
        click_button(empty, "Try the demo")


def test_the_sections_show_the_picks_and_a_click_goes_to_that_cdp(view):
    pick = PICKS.at(111).picks[2]
    assert drawn(view, "rms")[10, LINE.time.nearest(pick.time_s)] == pytest.approx(
        pick.velocity, abs=3
    )
    assert view.plots.marks["stack"].manual.getData()[0].tolist() == [0, 5, 10, 15, 20]
    hover(view.plots.sections["rms"], 7, 0.3)
    assert (
        view.readout.text().startswith("CDP 108")
        and "RMS velocity: 1500 m/s" in view.readout.text()
    )
    hover(view.plots.stack, 7, 2.4)
    assert "Interval velocity: blank" in view.readout.text()
    click(view.plots.sections["interval"], 7, 1.0)
    assert (view.session.location, view.handed) == (108, [("Velocity", Path())])
    assert view.plots.marks["rms"].current.value() == 7


def test_nothing_runs_while_hidden_and_then_only_what_the_edits_affect(view):
    before, computed = drawn(view), view.feed.memory.computed
    view.hide()
    spoil(view.session, 111)
    spoil(view.session, 111)
    view.session.go_to(103)
    assert not view.jobs.busy and view.feed.memory.computed == computed
    view.show()
    after = drawn(view)
    assert np.flatnonzero((after != before).any(axis=1)).tolist() == list(range(6, 15))
    assert view.feed.memory.computed == computed + 3 * 9

    clip = view.plots.stack.clip
    press(view, "B")
    assert np.array_equal(drawn(view), before)
    assert (heading(view), view.plots.stack.clip) == ("Stack, before 2 edits", clip)
    press(view, "B")
    assert np.array_equal(drawn(view), after) and heading(view) == "Stack"
    assert view.feed.memory.computed == computed + 3 * 9


def test_a_stack_that_lags_behind_the_picks_says_so(view, held_stacking):
    spoil(view.session, 116)
    assert heading(view) == "Stack (updating)"
    press(view, "Esc")
    assert heading(view) == "Stack (out of date)"
    held_stacking.set()
    view.session.undo_stack.undo()
    settle(view)
    assert heading(view) == "Stack"


def test_a_first_stack_is_drawn_as_it_grows(empty, surveys, held_stacking):
    empty.session.load(surveys[0], Project(surveys[0].path, picks=PICKS))
    picture = empty.plots.stack.picture
    wait_until(lambda: picture.grid and np.isfinite(picture.grid.values[:12]).all())
    assert np.isnan(picture.grid.values[12:]).all()
    press(empty, "Esc")
    assert heading(empty) == "Stack (unfinished)"


def test_an_error_is_shown_until_it_is_mended(view):
    view.session.edit_preparation("Statics", statics=StaticsSettings("elevation"))
    settle(view)
    assert "replacement velocity" in view.notices.text and heading(view) == "Stack (out of date)"
    view.session.undo_stack.undo()
    assert not view.notices.text and heading(view) == "Stack"


def test_a_long_line_is_thinned_until_it_is_zoomed(empty, surveys, monkeypatch):
    monkeypatch.setattr(workspace_module, "_MOST_TRACES", 8)
    view = load(empty, surveys[0], PICKS)
    thinned = drawn(view)
    assert len(thinned) == 8 and view.feed.memory.computed == 3 * 8
    drag(view.plots.stack, (9.2, 0.4), (12.8, 2.0), RIGHT)
    wait_until(lambda: view.plots.stack.picture.grid.x.step == 1)
    assert view.feed.results["stack"].part == range(9, 14)
    assert np.array_equal(drawn(view)[::3], thinned[3:5])


def test_the_overlay_and_the_panels_come_back_at_the_next_start(view, show, surveys):
    assert view.plots.stack.overlay.grid is None
    for key in "ROA":
        press(view, key)
    again = load(show(LineWorkspace(Session()), (960, 500)), surveys[0], PICKS)
    for each in (view, again):
        assert [p.isVisible() for p in each.plots.sections.values()] == [True, False, True, True]
        assert np.nanmax(drawn(each, "ab")) > 0.5
        assert each.plots.stack.overlay.grid.values[0, 0] == 1500
        assert each.plots.stack.colour_bar.scale.unit == "m/s"


def test_the_stretch_mute_is_an_edit_that_can_be_undone(view):
    before = drawn(view)
    press(view, "F9")
    type_into(view.stack_form.editors["stretch"].controls[0], "0.2")
    assert view.session.project.stack.stretch == 0.2 and not np.array_equal(drawn(view), before)
    view.session.undo_stack.undo()
    assert view.stack_form.settings.stretch == 0.5 and np.array_equal(drawn(view), before)


def test_the_residual_is_drawn_and_a_key_goes_from_the_worst_place_to_the_next(view):
    spoil(view.session, 106, 1.08)
    spoil(view.session, 116, 0.97)
    press(view, "F6")
    settle(view)
    residuals = view.plots.residual.curves[0].y
    assert residuals[5] > residuals[15] > 3 * residuals[10]
    hover(view.plots.residual, 5, 2)
    assert f"{residuals[5]:.1f} ms" in view.readout.text()
    press(view, "W")
    settle(view)
    assert (view.session.location, view.handed) == (106, [("Velocity", Path())])
    press(view, "W")
    settle(view)
    assert abs(view.session.location - 106) > 2 and "next largest" in view.readout.text()


def test_the_worst_place_is_found_while_hidden_unless_the_user_moves_on(view):
    view.hide()
    remarks = []
    view.remarked.connect(remarks.append)
    spoil(view.session, 106)
    view.go_to_worst()
    view.session.go_to(120)
    settle(view)
    assert view.session.location == 120
    view.go_to_worst()
    settle(view)
    assert view.session.location == 106 and "CDP 106" in remarks[-1] and not view.handed


def test_the_export_the_command_line_and_what_is_sent_on_are_the_stack_on_view(
    view, choose_file, velpick, tmp_path, monkeypatch
):
    view.session.edit_preparation("Mute", top_mutes={101: ((0, 0.3), (2400, 1.6))})
    choose_file(tmp_path / "exported.sgy")
    for keys in ("Ctrl+E", "Ctrl+Shift+A", "Ctrl+Shift+D"):
        press(view, keys)
        settle(view)
    assert [title for title, _ in view.handed] == ["Attenuation", "Deconvolution"]

    assert "save the project" in view.command_line()
    view.session.project_path = tmp_path / "my line.velpick"
    write_project(view.session.project, view.session.project_path)
    view.session.undo_stack.setClean()
    monkeypatch.chdir(tmp_path)
    for command in view.command_line().splitlines():
        assert velpick(*shlex.split(command)[1:]).code == 0
    for path in ("exported.sgy", "line_stack.sgy", *(path for _, path in view.handed)):
        assert np.array_equal(read(path), drawn(view))
    assert np.array_equal(read("line_rms.sgy"), drawn(view, "rms"))
    assert np.array_equal(read("line_interval.sgy"), np.nan_to_num(drawn(view, "interval")))


def test_with_no_picks_the_nearest_traces_are_shown(empty, surveys):
    view = load(empty, surveys[0], PickTable())
    assert heading(view) == "Nearest traces" and "no picks yet" in view.notices.text
    press(view, "Ctrl+Shift+A")
    view.go_to_worst()
    assert not view.jobs.busy and "at least one pick" in view.readout.text()
    view.session.set_function("Pick", PICKS.at(111))
    settle(view)
    assert heading(view) == "Stack" and not view.notices.text


def test_a_stacked_file_is_shown_as_delivered(empty, surveys, tmp_path):
    write_stack(surveys[0], Project(surveys[0].path, picks=PICKS), tmp_path / "stack.sgy")
    with open_survey(tmp_path / "stack.sgy") as stacked:
        view = load(empty, stacked, PICKS)
    assert heading(view) == "Stack as delivered"
    assert np.array_equal(drawn(view), read(tmp_path / "stack.sgy"))


def test_any_inline_or_crossline_of_a_ragged_survey(view, surveys):
    load(view, surveys[1], CUBE.true_picks(4))
    assert view.chooser.isVisible() and view.chooser.number == view.session.location[0]
    view.chooser.choose("crossline", 2006)
    press(view, "PgDown")
    held = [(inline, 2007) in CUBE.locations for inline in range(1001, 1007)]
    assert np.isfinite(drawn(view)).all(axis=1).tolist() == held
    click(view.plots.stack, held.index(False), 1.0)
    assert "no traces" in view.readout.text() and not view.handed
    click(view.plots.stack, held.index(True), 1.0)
    assert view.session.location == (1001 + held.index(True), 2007)

    view.hide()
    view.session.edit("Pick all", picks=CUBE.true_picks())
    spoil(view.session, (1005, 2002))
    view.go_to_worst()
    settle(view)
    view.show()
    assert (view.session.location, view.chooser.number) == ((1005, 2002), 2002)


def test_automatic_locations_are_marked_apart_and_need_no_new_stack(view):
    function = PICKS.at(111)
    automatic = replace(function, picks=tuple(replace(p, automatic=True) for p in function.picks))
    view.session.edit("Autopick", picks=PICKS.with_functions({111: automatic}))
    assert view.plots.marks["stack"].automatic.getData()[0].tolist() == [10]
    assert not view.jobs.busy and not view.before_action.isEnabled()


def test_importing_the_workspace_loads_no_compiler():
    script = "import sys, velpick.app.line.workspace; sys.exit('numba' in sys.modules)"
    assert subprocess.run([sys.executable, "-c", script], check=False).returncode == 0
