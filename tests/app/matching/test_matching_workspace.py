"""The Source matching workspace, driven by mouse and keys."""

import shlex

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest

from support.gestures import LEFT, click_button, hover, press, scroll, settle, type_into
from support.matching import correlation, read, write
from velpick.app.kit.theme import BLUE, ORANGE
from velpick.app.matching.workspace import MatchingWorkspace
from velpick.core.io.wavelet_files import write_wavelet
from velpick.core.synthetic import sources


@pytest.fixture
def workspace(show):
    return show(MatchingWorkspace())


def opened(workspace, path):
    workspace.open_file(path)
    settle(workspace)


def enter(workspace, form, name, text):
    type_into(form.editors[name].controls[0], str(text))
    settle(workspace)


def choose(workspace, box, row):
    for _ in range(row):
        QTest.keyClick(box, Qt.Key.Key_Down)
    settle(workspace)


def figure(workspace, stage, row):
    return float(workspace.figures.cells[stage][row].text().replace("−", "-"))


def strip_colour(workspace, x):
    pixel = workspace.after_panel.canvas.to_pixel(x, 0).toPoint()
    return workspace.strips[1].grab().toImage().pixelColor(pixel.x(), 2).name()


def test_demo_shows_the_match_and_its_command_reproduces_the_export(
    workspace, choose_file, velpick, tmp_path, monkeypatch
):
    click_button(workspace, "Try the demo")
    settle(workspace)
    assert figure(workspace, "before", 0) < 0.3 and figure(workspace, "after", 0) > 0.93
    assert figure(workspace, "shaped", 1) == pytest.approx(0, abs=1)
    assert "a common shape, not a common time" in workspace.notices.text
    assert [strip_colour(workspace, x) for x in (4, 5, 39)] == [BLUE, ORANGE, ORANGE]
    hover(workspace.after_panel, 7, 0.5)
    assert "Impulsive" in workspace.readout.text()

    scroll(workspace.input_panel, 5, 0.5, 6, Qt.KeyboardModifier.ControlModifier)
    assert workspace.after_panel.view.viewRange() == workspace.input_panel.view.viewRange()
    assert [strip_colour(workspace, x) for x in (4.4, 4.6)] == [BLUE, ORANGE]
    press(workspace, "Home")

    enter(workspace, workspace.panel.forms["shaping"], "band", 20)
    choose_file(tmp_path / "window.sgy")
    press(workspace, "Ctrl+E")
    settle(workspace)
    monkeypatch.chdir(tmp_path)
    for line in workspace.command_line().splitlines():
        assert velpick(*shlex.split(line)[1:]).code == 0
    exported = read("window.sgy")
    assert np.array_equal(exported, read("sources-dipping-matched.sgy"))
    assert np.array_equal(exported, workspace.after_panel.picture.grid.values)


def test_a_sweep_from_another_file_is_pointed_out_and_the_demo_leaves_none(workspace, tmp_path):
    model = sources.layered_model()
    sources.write_model(model, tmp_path / "stated.sgy", "")
    bare = write(tmp_path / "bare.sgy", model.line, source_type=np.where(model.is_vibroseis, 1, 4))
    workspace.open_demo()
    settle(workspace)
    opened(workspace, bare)
    assert "Give the sweep" in workspace.notices.text
    assert workspace.panel.settings.recording.pulse_test is None
    for path, is_doubtful in (tmp_path / "stated.sgy", False), (bare, True):
        for _ in range(2):
            opened(workspace, path)
            assert ("entered before" in workspace.notices.text) == is_doubtful
    enter(workspace, workspace.panel.forms["sweep"], "sweep", 2)
    assert workspace.design and "entered before" not in workspace.notices.text

    assert workspace.panel.forms["shaping"].isVisible()
    choose(workspace, workspace.panel.way, 3)
    assert not workspace.panel.forms["shaping"].isVisible()


def test_wavelets_of_each_step_show_the_mistie_that_is_left(workspace, tmp_path):
    sources.MODELS["sources-gaussian"].write(tmp_path / "line.sgy")
    opened(workspace, tmp_path / "line.sgy")
    steps, likeness, shown = workspace.wavelets.steps, {}, {}
    for row in range(steps.count()):
        QTest.mouseClick(steps.viewport(), LEFT, pos=steps.visualItemRect(steps.item(row)).center())
        title = steps.currentItem().text()
        shown[title] = [named.wavelet.samples for named in workspace.wavelets.view.wavelets]
        likeness[title] = correlation(*shown[title])
    assert list(likeness) == ["As recorded", "Shaped", "Deconvolved", "Band-passed", "Tied"]
    for title, stage in ("As recorded", "before"), ("Band-passed", "shaped"), ("Tied", "after"):
        assert likeness[title] == pytest.approx(figure(workspace, stage, 0), abs=0.05)
    true = sources.source_wavelets(sources.explosive_pulse("gaussian"), sources.model_sweep())
    for estimate, wavelet in zip(shown["As recorded"], true, strict=True):
        padded = np.pad(estimate, wavelet.zero - len(estimate) // 2)
        assert np.abs(np.correlate(padded, wavelet.samples, "full")).max() > 0.85 * np.linalg.norm(
            padded
        ) * np.linalg.norm(wavelet.samples)
    press(workspace, "F")
    assert workspace.filters.steps.currentItem().text() == "Shaping"


def test_two_files_and_a_pilot_make_one_section(workspace, tmp_path):
    model, cdps = sources.layered_model(), np.arange(1, 41)
    write(tmp_path / "d.sgy", model.impulsive[15:, :500], cdps[15:])
    write_wavelet(sources.model_sweep(), tmp_path / "pilot.csv")
    opened(workspace, write(tmp_path / "v.sgy", model.vibroseis[:20]))
    panel = workspace.panel
    assert "which traces are vibroseis" in workspace.notices.text
    choose(workspace, panel.way, 2)
    choose(workspace, panel.source_form.editors["source"].controls[0], 1)
    enter(workspace, panel.source_form, "other", tmp_path / "lost.sgy")
    assert "lost.sgy" in workspace.notices.text
    enter(workspace, panel.source_form, "other", tmp_path / "d.sgy")
    assert "Give the sweep" in workspace.notices.text and not workspace.export_action.isEnabled()
    enter(workspace, panel.forms["sweep"], "pilot", tmp_path / "pilot.csv")
    assert workspace.numbers.tolist() == sorted([*range(1, 21), *range(16, 41)])
    after = workspace.after_panel.picture.grid.values
    assert correlation(after[0, :480], after[-1, :480]) > 0.98
    assert "in the overlap" in workspace.figures.basis.text()

    type_into(panel.forms["shaping"].editors["band"].controls[1], "200")
    settle(workspace)
    assert "outside the sweep" in workspace.notices.text
    assert workspace.after_panel.picture.grid is None and not workspace.wavelets.view.wavelets
    assert workspace.figures.cells["after"][0].text() == "–"


def test_matched_shots_go_to_the_velocity_workspace_and_settings_come_back(
    show, workspace, tmp_path
):
    sources.write_model(sources.shot_line(shots=4), tmp_path / "shots.sgy", "")
    opened(workspace, tmp_path / "shots.sgy")
    choose(workspace, workspace.panel.forms["tie"].editors["correction"].controls[0], 1)
    sent = []
    workspace.sent.connect(lambda title, path: sent.append((title, read(path))))
    press(workspace, "Ctrl+Shift+V")
    settle(workspace)
    ((title, traces),) = sent
    assert title == "Velocity" and correlation(traces[:24], traces[24:48]) > 0.97
    assert show(MatchingWorkspace()).panel.settings.tie.correction == "filter"
