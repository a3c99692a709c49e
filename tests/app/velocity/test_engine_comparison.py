"""The view that compares the two engines."""

import shlex
from dataclasses import replace

import numpy as np
import pytest
from PyQt6.QtCore import Qt, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication, QPlainTextEdit

from support.gestures import answering, click_button, hover, press, scroll, settle, wait_until
from velpick.app.velocity import engine_comparison
from velpick.app.velocity.engine_comparison import EngineComparisonDialog
from velpick.core import Sampling, velocity_spectra
from velpick.core.radon import comparison
from velpick.core.synthetic.dense import dense_events, dense_gather, dense_settings

GATHER, SCAN = dense_gather(256), replace(dense_settings(256), dv=50)


@pytest.fixture
def compare(show):
    def open_dialog(gather=GATHER):
        dialog = show(EngineComparisonDialog(gather, SCAN), (1000, 600))
        settle(dialog)
        return dialog

    return open_dialog


def test_each_panel_shows_its_engine_and_the_third_their_difference(compare):
    dialog = compare()
    direct, fast = (
        velocity_spectra(GATHER, replace(SCAN, engine=name)) for name in ("direct", "log-polar")
    )
    for kind in "conventional", "weighted", "ab":
        a, b = getattr(direct, kind).T, getattr(fast, kind).T
        for panel, values in zip(dialog.row.panels, (a, b, b - a), strict=True):
            assert np.array_equal(panel.picture.grid.values, values)
        assert 0 < np.abs(b - a).max() <= dialog.difference.scale.high < 0.1
        assert f"by {np.abs(b - a).max():.3f} at most" in dialog.summary.text()
        QTest.keyClick(dialog.kind, Qt.Key.Key_Down)


@pytest.mark.parametrize(
    ("times_s", "titles", "verdict"),
    [
        ((0.012, 0.03), ["Direct: 12 ms", "Log-polar: 30 ms"], "direct engine is 2.5 times"),
        ((6.0, 1.5), ["Direct: 6.00 s", "Log-polar: 1.50 s"], "log-polar engine is 4.0 times"),
    ],
)
def test_the_times_are_those_of_each_engine_once_warm(
    compare, monkeypatch, times_s, titles, verdict
):
    now_s, warm = [0.0], set()

    def slow_at_first(gather, settings, progress):
        now_s[0] += times_s[settings.engine == "log-polar"] if settings.engine in warm else 99
        warm.add(settings.engine)
        return velocity_spectra(gather, settings, progress)

    monkeypatch.setattr(comparison, "velocity_spectra", slow_at_first)
    monkeypatch.setattr(comparison, "perf_counter", lambda: now_s[0])
    dialog = compare()
    assert [dialog.direct.heading.text(), dialog.log_polar.heading.text()] == titles
    assert verdict in dialog.summary.text()


def test_the_panels_read_out_and_zoom_together(compare):
    dialog, event = compare(), dense_events(256)[5]
    hover(dialog.difference, event.velocity, event.time_s)
    words = dialog.readout.text().split()
    assert float(words[2]) == pytest.approx(event.velocity, abs=20)
    assert float(words[5]) > 0.5
    assert float(words[7]) - float(words[5]) == pytest.approx(float(words[9]), abs=0.0011)
    whole = dialog.direct.view.viewRange()
    scroll(dialog.log_polar, 2500, 0.5, 3)
    assert dialog.direct.view.viewRange() == dialog.difference.view.viewRange() != whole
    press(dialog, "Home")
    assert np.allclose(dialog.difference.view.viewRange(), whole)


def test_a_direct_spectrum_is_never_shown_as_the_log_polar_one(compare):
    dialog = compare(replace(GATHER, samples=GATHER.samples[:, :20], time=Sampling(0, 0.004, 20)))
    assert [panel.isVisible() for panel in dialog.row.panels] == [True, False, False]
    assert "did not run" in dialog.summary.text()
    assert "too little of the record" in dialog.notices.text


def test_a_gather_without_offsets_is_explained(compare):
    dialog = compare(replace(GATHER, offsets=np.zeros(256)))
    QTest.keyClick(dialog.kind, Qt.Key.Key_Down)
    assert dialog.comparison is None
    assert "“Offset byte”" in dialog.notices.text


def test_cancelling_stops_the_work_and_closes_the_view(show, monkeypatch):
    def endless(gather, settings, progress):
        while True:
            progress(0.5)

    monkeypatch.setattr(engine_comparison, "compare_engines", endless)
    dialog = show(EngineComparisonDialog(GATHER, SCAN))
    wait_until(dialog.job_strip.isVisible)
    click_button(dialog.job_strip, "Cancel")
    assert not dialog.isVisible()
    assert not dialog.jobs.busy


def test_the_window_compares_its_gather_and_the_commands_reproduce_it(
    window, velpick, tmp_path, monkeypatch
):
    seen = {}

    def read_commands(box):
        seen["commands"] = box.findChild(QPlainTextEdit).toPlainText().splitlines()
        box.reject()

    def inspect(dialog):
        settle(dialog)
        seen["comparison"] = dialog.comparison
        QTimer.singleShot(0, lambda: read_commands(QApplication.activeModalWidget()))
        click_button(dialog, "Command line…")
        QTest.keyClick(dialog, Qt.Key.Key_Escape)

    with answering(inspect):
        press(window, "Ctrl+Shift+R")
    monkeypatch.chdir(tmp_path)
    assert [velpick(*shlex.split(line)[1:]).code for line in seen["commands"]] == [0, 0]
    assert seen["comparison"].both_ran
    assert np.array_equal(np.load("direct.npz")["ab"], seen["comparison"].direct.ab)
    assert np.array_equal(np.load("log-polar.npz")["ab"], seen["comparison"].log_polar.ab)
