"""The Deconvolution workspace, driven by mouse and keys."""

import shlex

import numpy as np
import pytest
from PyQt6.QtCore import Qt
from PyQt6.QtTest import QTest

from support.deconvolution import correlation, relative_error
from support.gestures import (
    answering,
    box,
    click,
    click_button,
    hover,
    press,
    scroll,
    settle,
    type_into,
    wait_until,
)
from velpick.app.deconvolution import marks
from velpick.app.deconvolution.workspace import DeconvolutionWorkspace
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.io.survey import open_survey
from velpick.core.io.wavelet_files import read_wavelet, write_wavelet
from velpick.core.synthetic.reflectivity import sparse_model, wedge_model, write_model
from velpick.core.traces import Sampling

MODEL = sparse_model(traces=24)


@pytest.fixture
def workspace(show):
    return show(DeconvolutionWorkspace())


@pytest.fixture
def line(workspace, tmp_path):
    opened(workspace, tmp_path / "line.sgy", MODEL.samples, cdp=np.arange(101, 125))
    return workspace


def opened(workspace, path, samples, interval_s=0.001, **words):
    time, headers = Sampling(0, interval_s, samples.shape[1]), new_headers(len(samples), **words)
    write_segy(path, samples.astype(np.float32), time, headers, "m", [])
    workspace.open_file(path)
    settle(workspace)


def read(path):
    with open_survey(path) as survey:
        return survey.read_traces(np.arange(survey.trace_count))


def drawn(workspace, place=0):
    grid = workspace.result_panels[place].picture.grid
    return None if grid is None else grid.values


def titles(workspace):
    return [panel.heading.text() for panel in workspace.result_panels if panel.isVisible()]


def enter(workspace, form, name, text):
    editor = form.editors[name]
    if editor.switch and not editor.switch.isChecked():
        QTest.keyClick(editor.switch, Qt.Key.Key_Space)
    type_into(editor.controls[0], str(text))
    settle(workspace)


def choose(workspace, control, text):
    control = getattr(control, "controls", [control])[0]
    steps = control.findText(text) - control.currentIndex()
    for _ in range(abs(steps)):
        QTest.keyClick(control, Qt.Key.Key_Down if steps > 0 else Qt.Key.Key_Up)
    settle(workspace)


def key(workspace, *shortcuts):
    workspace.content.setFocus()
    for shortcut in shortcuts:
        press(workspace, shortcut)
        settle(workspace)


def test_the_demo_resolves_the_wedge_under_its_true_reflectors(workspace, tmp_path):
    click_button(workspace, "Try the demo")
    settle(workspace)
    true = wedge_model().reflectivity
    assert titles(workspace) == ["Gold", "Wiener"]
    assert correlation(drawn(workspace), true) > 0.97 > 0.7 > correlation(drawn(workspace, 1), true)
    reflectors = workspace.marks[1].reflectors
    places, times_s = reflectors.getData()
    assert sorted(times_s[places == 9]) == pytest.approx([0.1, 0.11])
    assert workspace.result_panels[0].clip > 0.03
    key(workspace, "T")
    assert not reflectors.isVisible()
    scroll(workspace.result_panels[1], 20, 0.12, 3, Qt.KeyboardModifier.ControlModifier)
    assert workspace.input_panel.view.viewRange() == workspace.result_panels[1].view.viewRange()
    hover(workspace.input_panel, 20, 0.1)
    assert "CDP 21" in workspace.readout.text() and "Gold: 0.09" in workspace.readout.text()
    assert workspace.command_line().startswith("velpick synth wedge -o wedge.sgy\nvelpick decon")

    key(workspace, "T")
    opened(workspace, tmp_path / "wedge.sgy", MODEL.samples, cdp=np.arange(24))
    assert "estimated, zero phase" in workspace.summary.text() and not reflectors.isVisible()


def test_the_box_follows_the_settings_and_the_whole_section_waits_to_be_asked(line):
    whole = drawn(line)
    assert correlation(whole, MODEL.reflectivity) > 0.9
    box(line.input_panel, (4, 0.1), (13, 0.2))
    settle(line)
    assert line.box.part == range(4, 14) and drawn(line) is whole
    enter(line, line.panel.methods_form, "sparseness", 3)
    preview, grid = drawn(line), line.result_panels[0].picture.grid
    assert (grid.x.first, grid.x.count, grid.y.first) == (4, 10, pytest.approx(0.1, abs=0.0011))
    assert np.abs(preview).sum() < 0.85 * np.abs(whole[4:14, line.box.samples]).sum()
    key(line, "Ctrl+R")
    assert np.array_equal(drawn(line)[4:14, line.box.samples], preview)
    key(line, "Z")
    assert line.input_panel.view.viewRange()[0] == pytest.approx([3.5, 13.5])
    key(line, "Del")
    enter(line, line.panel.methods_form, "sparseness", 0.5)
    assert np.array_equal(drawn(line), whole)


def test_each_panel_is_what_is_exported_and_what_its_command_writes(
    line, choose_file, velpick, tmp_path, monkeypatch
):
    monkeypatch.chdir(tmp_path)
    box(line.input_panel, (2, 0.05), (20, 0.33))
    choose(line, line.panel.choices_form.editors["third"], "spiking")
    enter(line, line.panel.methods_form, "snr", 4)
    enter(line, line.panel.methods_form, "damping", 0.05)
    key(line, "E", "B", "R", "Ctrl+R")
    assert titles(line)[2:] == ["Spiking broadband", "Gold residual"]
    assert line.result_panels[3].clip == line.input_panel.clip
    commands = [shlex.split(command)[1:] for command in line.command_line().splitlines()]
    assert len(commands) == 4 and "--design-cdps 103 121" in " ".join(commands[0])
    for place, words in enumerate(commands):
        assert velpick(*words).code == 0
        assert np.array_equal(read(words[-1]), drawn(line, place))
    choose_file(tmp_path / "window.sgy", tmp_path / "line.sgy")
    for _ in range(2):
        with answering("Wiener broadband"):
            key(line, "Ctrl+E")
    assert np.array_equal(read("window.sgy"), drawn(line, 1))
    assert "is an input" in line.notices.text


def test_the_spectra_are_those_of_the_panels(line):
    key(line, "R")
    names = [curve.name for curve in line.spectra.curves]
    assert names == ["Input, whole section", "Gold", "Wiener", "Gold residual"]
    of_input, gold, _, residual = (np.interp([100, 400], c.x, c.y) for c in line.spectra.curves)
    assert of_input[0] > -3 and gold[1] > -10 and of_input[1] < -18
    # Gold leaves the noise outside the band alone, so there the residual is the input.
    assert residual[1] == pytest.approx(of_input[1], abs=0.5) and residual[0] < -15
    hover(line.spectra, 100, -20)
    assert "Wiener:" in line.readout.text()


def test_a_wavelet_is_estimated_in_the_box_saved_and_used_again(workspace, choose_file, tmp_path):
    slow = np.repeat(MODEL.samples[:, :200], 2, axis=1)
    opened(workspace, tmp_path / "l.sgy", np.vstack([MODEL.samples, slow]), cdp=np.arange(48))

    def peak_hz():
        curve = workspace.wavelet.amplitude_panel.curves[0]
        return np.average(curve.x, weights=10 ** (curve.y / 5))

    for traces, expected_hz in ((26, 46), 50), ((1, 22), 100):
        box(workspace.result_panels[0], (traces[0], 0.02), (traces[1], 0.38))
        click_button(workspace.toolbar, "Wavelet from box")
        settle(workspace)
        assert peak_hz() == pytest.approx(expected_hz, rel=0.1)
    before = drawn(workspace)
    choose_file(tmp_path / "w.csv")
    key(workspace, "Ctrl+Shift+W")
    assert np.array_equal(
        read_wavelet(tmp_path / "w.csv").wavelet.samples, workspace.runs.design.wavelet.samples
    )
    choose(workspace, workspace.panel.source, "From a file")
    assert "No wavelet file is named" in workspace.notices.text
    assert drawn(workspace) is None and not workspace.wavelet.wavelets
    enter(workspace, workspace.panel.wavelet_form, "file", tmp_path / "w.csv")
    assert not workspace.notices.text and relative_error(drawn(workspace), before) < 1e-3


def test_a_click_shows_one_trace_and_how_it_converged(line):
    click(line.result_panels[0], 7, 0.2)
    settle(line)
    key(line, "]")
    trace, denoised = line.trace.fit.curves
    assert trace.name == "CDP 109" and relative_error(denoised.y, trace.y) < 0.25
    gold = line.trace.reflectivity.curves[-1]
    np.testing.assert_allclose(gold.y, drawn(line)[8] / np.abs(drawn(line)[8]).max(), atol=1e-6)
    objective, gap = line.trace.convergence.curves
    assert objective.y[-1] == 0 < objective.y[0] and gap.y[-1] <= -2 < gap.y[:-1].min()
    assert f"{gap.x[-1]} iterations" in objective.name
    choose(line, line.panel.choices_form.editors["first"], "spiking")
    assert line.trace.convergence.legend.text() == "Nothing iterates here"


def test_a_method_that_refuses_the_traces_leaves_the_others(line):
    editors = line.panel.choices_form.editors
    click(line.input_panel, 3, 0.2)
    choose(line, editors["first"], "gold-classical")
    assert "classical Gold update is chaotic" in line.notices.text
    assert drawn(line) is None and drawn(line, 1).any()
    assert list(line.trace.detail.results) == ["wiener"]
    choose(line, editors["first"], "spiking")
    choose(line, editors["result"], "residual")
    assert titles(line) == ["Spiking has no residual result", "Wiener residual"]
    assert not line.notices.text and drawn(line) is None
    assert "spiking" not in line.command_line()


def test_the_classical_update_runs_on_non_negative_traces(workspace, tmp_path):
    bell = Wavelet(np.exp(-(np.arange(-12, 13) ** 2) / 18), 0.001, 12)
    write_wavelet(bell, tmp_path / "bell.txt")
    true = np.eye(1, 120, 50) + np.eye(1, 120, 56)
    opened(workspace, tmp_path / "peaks.sgy", np.abs(bell.convolve(true)), cdp=1)
    choose(workspace, workspace.panel.source, "From a file")
    enter(workspace, workspace.panel.wavelet_form, "file", tmp_path / "bell.txt")
    choose(workspace, workspace.panel.choices_form.editors["first"], "gold-classical")
    key(workspace, "F8")
    assert sorted(np.argsort(drawn(workspace)[0])[-2:]) == [50, 56]
    (objective,) = workspace.trace.convergence.curves
    assert np.all(np.diff(objective.y) < 0)


def test_escape_stops_the_work_and_leaves_no_stale_picture(line):
    editors = line.panel.methods_form.editors
    choose(line, line.panel.choices_form.editors["first"], "gold-plain")
    type_into(editors["iterations"].controls[0], "20000")
    wait_until(lambda: drawn(line, 1) is not None and titles(line)[1] == "Wiener")
    assert titles(line)[0] == "Gold, unaccelerated (updating)"
    key(line, "Esc")
    assert drawn(line) is None and titles(line)[0] == "Gold, unaccelerated"
    assert "Ctrl+R" in line.readout.text()
    enter(line, line.panel.methods_form, "iterations", 100)
    assert correlation(drawn(line), MODEL.reflectivity) > 0.8


def test_a_large_line_opens_with_a_box_and_says_when_the_noise_is_assumed(
    workspace, tmp_path, monkeypatch
):
    monkeypatch.setattr(marks, "_QUICK_SAMPLES", 1000)
    write_model(sparse_model(snr=1e4, traces=6, samples=1300), tmp_path / "clean.sgy", "")
    workspace.open_file(tmp_path / "clean.sgy")
    settle(workspace)
    assert workspace.box.stop - workspace.box.first == 401 and drawn(workspace).shape == (6, 1300)
    assert workspace.spectra.curves[0].name == "Input, in the box"
    assert "S/N 5 is assumed" in workspace.notices.text
    enter(workspace, workspace.panel.methods_form, "snr", 20)
    assert not workspace.notices.text and "S/N: 20, given" in workspace.summary.text()
    assert drawn(workspace).shape == (6, 401)


def test_a_cube_goes_line_by_line_and_the_choices_come_back(show, workspace, tmp_path):
    inlines, crosslines = np.divmod(np.arange(24), 8)
    opened(
        workspace, tmp_path / "c.sgy", MODEL.samples, inline=inlines + 1, crossline=crosslines + 1
    )
    assert correlation(drawn(workspace), MODEL.reflectivity[8:16]) > 0.88
    box(workspace.input_panel, (1, 0.02), (6, 0.38))
    key(workspace, "PgDown")
    assert correlation(drawn(workspace), MODEL.reflectivity[16:]) > 0.88
    key(workspace, "E", "R")
    assert (workspace.panel.region.inlines, workspace.panel.region.crosslines) == ((3, 3), (2, 7))
    workspace.chooser.choose("crossline", 2)
    settle(workspace)
    assert correlation(drawn(workspace), MODEL.reflectivity[1::8]) > 0.8
    assert show(DeconvolutionWorkspace()).panel.choices.residual


def test_a_box_in_the_mute_is_explained(workspace, tmp_path):
    muted = MODEL.samples * (np.arange(400) > 200)
    opened(workspace, tmp_path / "muted.sgy", muted, cdp=np.arange(1, 25))
    box(workspace.input_panel, (2, 0.01), (9, 0.08))
    key(workspace, "E")
    assert "no live trace" in workspace.notices.text and drawn(workspace) is None
    key(workspace, "Shift+E", "R", "F8")
    assert not workspace.notices.text and np.abs(drawn(workspace)).max() < 1e-9
