"""The Attenuation workspace, driven by mouse and keys on files whose answers are known."""

import shlex
from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtWidgets import QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit

from support.attenuation import (
    TIME,
    las_text,
    reflectors,
    tone_hz,
    write_cube,
    write_line,
    write_stack,
)
from support.gestures import (
    answering,
    box,
    click,
    click_button,
    drag,
    hover,
    press,
    settle,
    type_into,
    wait_until,
)
from velpick.app.attenuation.workspace import AttenuationWorkspace
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import Survey, open_survey


@pytest.fixture
def opened(show, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)

    def open_workspace(path, size=(1300, 500)):
        workspace = show(AttenuationWorkspace(), size)
        workspace.open_file(path, ReadOptions())
        settle(workspace)
        return workspace

    return open_workspace


@pytest.fixture
def line(opened, tmp_path):
    return opened(write_line(tmp_path / "line.sgy"))


@pytest.fixture
def same_as_command(velpick, choose_file, tmp_path):
    """Export from the window, run the command that it shows, and compare the two files."""

    def check(workspace, *answers, command=0):
        words = shlex.split(workspace.view.exports(workspace.scene)[command].command)
        choose_file(exported := tmp_path / f"exported_{words[-1]}")
        with answering(*answers):
            press(workspace, "Ctrl+E")
        settle(workspace)
        assert velpick(*words[1:]).code == 0
        assert exported.read_bytes() == (tmp_path / words[-1]).read_bytes()
        return exported

    return check


def pick(form, name, text):
    form.editors[name].controls[0].setCurrentText(text)


def test_attributes_beside_and_over_the_section(line, same_as_command):
    pick(line.attributes.form, "first", "Centroid frequency")
    pick(line.attributes.form, "overlay", "Second amplitude")
    type_into(line.shared.relative.editors["smooth_traces"].controls[0], "3")
    settle(line)
    panel = line.attributes.slots["first"]
    assert panel.caption.text() == "relative; absorption lowers it"
    assert panel.value_at(10, 0.8) < panel.value_at(50, 0.8) < panel.value_at(50, 0.3)
    assert np.isnan(panel.value_at(59, 0.3))
    assert line.input_panel.colour_bar.scale.unit == "ampl."
    hover(panel, 10, 0.8)
    assert "CDP 111" in line.readout.text() and "Amplitude at 45 Hz" in line.readout.text()
    with open_survey(same_as_command(line, "Centroid frequency")) as written:
        np.testing.assert_array_equal(written.section(range(60)).samples, panel.picture.grid.values)

    def type_range(dialog):
        for control, text in zip(dialog.findChildren(QAbstractSpinBox), ("10", "50"), strict=True):
            type_into(control, text)
        dialog.accept()

    with answering("Centroid frequency", type_range):
        press(line, "Ctrl+Shift+K")
    assert (panel.scale.low, panel.scale.high) == (10, 50)
    press(line, "Ctrl+K")
    assert panel.scale.high < 50

    # A value never stays on view under another attribute's name, not even after a cancel.
    pick(line.attributes.form, "first", "Absorption gradient")
    line.cancel()
    settle(line)
    assert panel.picture.grid is None
    press(line, "Ctrl+R")
    settle(line)
    assert panel.drawing.attribute.name == "gradient"


def test_noise_is_greyed_out_and_its_false_highs_are_pointed_out(opened, tmp_path):
    noise = np.random.default_rng(0).standard_normal((20, TIME.count + 1))
    workspace = opened(write_stack(tmp_path / "noise.sgy", noise[:, 1:] + noise[:, :-1]))
    type_into(workspace.shared.ratio.editors["separation"].controls[0], "0.24")
    workspace.shared.ratio.editors["span"].set_value(1)
    settle(workspace)
    panel = workspace.attributes.slots["second"]
    result = panel.drawing.result
    grey = np.isfinite(panel.unresolved.grid.values)
    assert np.array_equal(grey, np.abs(result.values) < 2 * result.error) and grey.any()
    assert "below zero" in workspace.notices.text
    place, sample = np.argwhere(grey)[0]
    assert "not resolved" in workspace.describe_point(panel, place, TIME.values[sample])
    press(workspace, "Alt+4")
    assert "below zero" not in workspace.notices.text


def test_a_box_measures_q_which_then_drives_the_filter(line, velpick, same_as_command):
    box(line.attributes.slots["first"], (4, 0.3), (24, 0.8))
    settle(line)
    assert line.view is line.interval
    assert line.interval.estimate.q == pytest.approx(40, rel=0.015)
    assert line.interval.estimate.spectra.traces == 21

    plot = line.interval.result.ratio_plot
    middle = np.mean(plot.view.viewRange()[1])
    drag(plot, (plot.band[1], middle), (40, middle))
    assert line.interval.estimate.band_hz[1] == pytest.approx(40, abs=1.3)
    words = shlex.split(line.command_line())
    assert "--band" in words
    assert velpick(*words[1:]).out.splitlines()[0] == line.interval.result.headline.text()
    same_as_command(line)

    click_button(line, "Add to Q(t)")
    assert line.compensation.q_form.settings.q.startswith("0.55:")
    click_button(line, "Filter with this Q")
    type_into(line.compensation.form.editors["gain_limit"].controls[0], "60")
    settle(line)
    assert line.compensation.after.picture.grid.values[0] == pytest.approx(
        reflectors(1e12), abs=0.04
    )
    before, after = line.compensation.spectra_plot.curves
    assert np.interp(50, after.x, after.y - before.y) > 6
    same_as_command(line)
    sent = []
    line.sent.connect(lambda title, path: sent.append((title, path.exists())))
    press(line, "Ctrl+Shift+D")
    settle(line)
    assert sent == [("Deconvolution", True)]

    type_into(line.compensation.q_form.editors["q"].controls[0], "0.02")
    settle(line)
    assert "not 1/Q" in line.notices.text and line.compensation.after.picture.grid is None
    press(line, "Alt+3")
    type_into(line.interval.base.time_box, "0.1")
    settle(line)
    assert "earlier one first" in line.notices.text
    assert line.interval.result.headline.text() == "No estimate"
    press(line, "Ctrl+F")
    assert line.view is line.interval


def test_a_cube_by_line_trace_slice_and_horizon(opened, tmp_path, choose_file, same_as_command):
    cube = opened(write_cube(tmp_path / "cube.sgy"))
    press(cube, "PgDown")
    click(cube.input_panel, 3, 0.6)
    press(cube, "]")
    settle(cube)
    assert cube.view is cube.trace and cube.trace.caption.text() == "Crossline 504"
    for hz in cube.trace.analysis.centroids_hz.values():
        assert hz[150] == pytest.approx(tone_hz(28, 504), rel=0.02)
    for panel in cube.trace.distributions.values():
        grid = panel.picture.grid
        assert grid.x.values[grid.values[:, 150].argmax()] == pytest.approx(36, abs=1.5)

    press(cube, "Alt+5")
    click(cube.input_panel, 3, 0.5)
    settle(cube)
    chart = cube.map.panel
    expected = tone_hz(*np.mgrid[20:31:2, 500:508]).T.astype(float)
    expected[0, 0] = np.nan
    assert chart.picture.grid.values == pytest.approx(expected, abs=0.1, nan_ok=True)
    assert cube.map.level.choice == pytest.approx(0.5, abs=0.005)
    click(chart, 5, 1)
    assert cube.chooser.number == 22
    hover(chart, 5, 1)
    assert cube.readout.text().startswith("Inline 22     Crossline 505")

    (tmp_path / "dip.txt").write_text("24 501 400\n24 502 420\n")
    choose_file(tmp_path / "dip.txt")
    press(cube, "Ctrl+H")
    settle(cube)
    cube.map.level.kind_box.setCurrentText("dip")
    pick(cube.map.form, "shows", "Seismic")
    type_into(cube.map.form.editors["shift"].controls[0], "0.02")
    settle(cube)
    assert np.isfinite(chart.picture.grid.values).sum() == 2
    assert chart.value_at(2, 2) == pytest.approx(np.cos(2 * np.pi * 28 * 0.44), abs=1e-3)
    same_as_command(cube)
    cube.content.setFocus()
    press(cube, "Del")
    pick(cube.map.form, "shows", "Interval 1/Q")
    settle(cube)
    assert cube.map.level.horizon is None and chart.heading.text().startswith("1/Q from")
    box(chart, (1, 1), (4, 3))
    assert "--inlines 22 26 --crosslines 501 504" in cube.command_line()


def test_a_large_cube_is_mapped_only_as_finely_as_the_view_needs(opened, tmp_path, monkeypatch):
    monkeypatch.setattr("velpick.app.attenuation.map_view._FIRST_LOOK_CELLS", 2)
    monkeypatch.setattr("velpick.app.attenuation.map_view._MOST_CELLS", 4)
    cube = opened(write_cube(tmp_path / "cube.sgy"))
    press(cube, "Alt+5")
    settle(cube)
    chart = cube.map.panel
    assert chart.picture.grid.values.shape == (4, 3)
    chart.view.setRange(xRange=(4, 7), yRange=(2, 5), padding=0)
    wait_until(lambda: chart.picture.grid.x.step == 1)
    assert chart.value_at(5, 3) == pytest.approx(tone_hz(26, 505), abs=0.1)


def test_a_well_is_drawn_on_its_trace_and_can_be_corrected(line, tmp_path, choose_file):
    (tmp_path / "w.las").write_text(las_text("", "<b>W</b>"))
    (tmp_path / "tops.txt").write_text("Upper 300\nLower 700\n")

    def fill(dialog, tops):
        dialog.number_boxes["CDP"].setValue(120)
        dialog.form.set_settings(
            replace(dialog.form.settings, tops=tops, tie_depth=100, tie_time=0.1)
        )
        click_button(dialog, "OK")

    choose_file(tmp_path / "w.las")
    with answering("Metres", lambda dialog: fill(dialog, "missing.txt")):
        press(line, "Ctrl+Shift+W")
    settle(line)
    assert "missing.txt" in line.notices.text and not line.overlays[0].items
    with answering(lambda dialog: fill(dialog, "tops.txt")):
        press(line, "Ctrl+Shift+E")
    settle(line)
    line.open_file(line.survey.path, ReadOptions(length_unit="ft"))
    settle(line)
    (labels,) = line.overlays[0].labels
    assert [label.toPlainText() for label in labels] == ["<b>W</b>", "Upper", "Lower"]
    assert [(label.x(), round(label.y(), 2)) for label in labels[1:]] == [(19, 0.3), (19, 0.6)]
    assert "missing.txt" not in line.notices.text
    line.open_file(write_cube(tmp_path / "cube.sgy"), ReadOptions())
    settle(line)
    assert not line.overlays[0].items


def test_what_cannot_give_q_is_refused(opened, tmp_path):
    workspace = opened(write_stack(tmp_path / "v.sgy", 1500 + np.tile(TIME.values, (4, 1))))
    assert "not seismic amplitudes" in workspace.notices.text
    click(workspace.input_panel, 1, 0.5)
    settle(workspace)
    assert workspace.trace.analysis is None and workspace.command_line().startswith("#")

    gather = write_stack(tmp_path / "g.sgy", [reflectors(40)] * 3, cdp=7, offset=[0, 50, 100])
    workspace.open_file(gather, ReadOptions())
    settle(workspace)
    box(workspace.input_panel, (0, 0.3), (2, 0.8))
    settle(workspace)
    assert workspace.interval.estimate is None and "Allow unstacked" in workspace.notices.text
    workspace.shared.ratio.editors["unstacked"].controls[0].click()
    settle(workspace)
    assert workspace.interval.estimate.resolved and "--unstacked" in workspace.command_line()


def test_a_stack_comes_from_the_line_workspace_with_what_was_done_to_it(window, model):
    session = window.session
    session.load(session.survey, replace(session.project, picks=model.true_picks(10)))
    stacking = window.bring_to_front("Line")
    settle(stacking)
    press(stacking, "Ctrl+Shift+A")
    wait_until(lambda: window.front.title == "Attenuation")
    workspace = window.front
    settle(workspace)
    assert workspace.numbers.tolist() == list(range(101, 125))
    assert np.isfinite(workspace.attributes.drawings["first"].result.values).mean() > 0.5
    assert "“AGC”" in workspace.notices.text
    advice, command, _ = workspace.command_line().splitlines()
    assert advice.startswith("# First export") and command.startswith("velpick q line_stack.sgy ")


def test_a_long_line_is_read_and_computed_only_where_it_is_on_view(opened, tmp_path, monkeypatch):
    hz, read, read_traces = np.linspace(20, 60, 9000), set(), Survey.read_traces

    def spy(survey, indices):
        read.update(np.asarray(indices).tolist())
        return read_traces(survey, indices)

    workspace = opened(write_line(tmp_path / "short.sgy"))
    pick(workspace.attributes.form, "first", "Centroid frequency")
    pick(workspace.attributes.form, "second", "off")
    time = TIME.part(slice(100))
    path = write_stack(tmp_path / "long.sgy", np.cos(2 * np.pi * hz[:, None] * time.values), time)
    monkeypatch.setattr(Survey, "read_traces", spy)
    workspace.open_file(path, ReadOptions())
    settle(workspace)
    panel = workspace.attributes.slots["first"]
    assert len(read) < 2000 and panel.value_at(8000, 0.2) == pytest.approx(hz[8000], abs=0.1)
    read.clear()
    panel.view.setXRange(3000, 3100, padding=0)
    wait_until(lambda: panel.drawing.x.step == 1)
    assert read == set(range(3000, 3101))
    assert panel.value_at(3051, 0.2) == pytest.approx(hz[3051], abs=0.1)


def test_the_demos_in_a_small_window(show):
    workspace = show(AttenuationWorkspace(), (960, 490))
    click_button(workspace, "Try the demo")
    settle(workspace)
    drawing = workspace.attributes.drawings["second"]
    assert 25 < 1 / drawing.result.values[250:350, 480:520].mean() < 39
    assert workspace.notices.text == ""
    assert workspace.command_line().splitlines()[:2] == [
        "velpick synth low-q-body -o low-q-body.sgy",
        "velpick q low-q-body.sgy --attribute scale-centroid -o low-q-body_scale-centroid.sgy",
    ]
    press(workspace, "Alt+0")
    settle(workspace)
    assert workspace.docks["Settings"].isHidden() and workspace.width() == 960
    raw, smoothed = (workspace.trace.distributions[name] for name in ("Wigner-Ville", "Smoothed"))
    assert abs(raw.value_at(50, 0.45)) > 0.5 and abs(smoothed.value_at(50, 0.45)) < 0.05
    press(workspace, "Alt+1")
    assert workspace.docks["Settings"].isVisible()

    body = workspace.docks["Settings"].widget()
    for control in body.findChildren((QAbstractButton, QAbstractSpinBox, QComboBox, QLineEdit)):
        assert control.toolTip() or control.parent().toolTip()
    keys = [action.shortcut().toString() for action in workspace.actions()]
    assert all(keys) and len(set(keys)) == len(keys)
