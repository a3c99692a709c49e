"""Picking with the mouse and the keys."""

import csv

import numpy as np
import pytest
from PyQt6.QtCore import QPoint, Qt
from PyQt6.QtTest import QTest

from support.gestures import (
    LEFT,
    PLAIN,
    RIGHT,
    answering,
    click,
    drag,
    dragging,
    hover,
    pixel,
    press,
    scroll,
    settle,
    type_into,
)
from support.picking import drawn, lie_at, pick, picked, ready, spectrum
from support.tables import accept_when_ready
from velpick.app.velocity.pick_table import ETA, INTERVAL, TIME, VELOCITY
from velpick.core import SpectrumSettings, open_survey, velocity_spectra


def test_open_pick_drag_delete_undo_and_export(empty_window, line_file, choose_file, tmp_path):
    window, table = empty_window, tmp_path / "picks.csv"
    choose_file(line_file, table)
    press(window, "Ctrl+O")
    ready(window)
    for kind, point in (("conventional", (0.5, 1500)), ("weighted", (1, 1900)), ("ab", (2, 2600))):
        pick(window, point, kind=kind)
    assert lie_at(window, (0.5, 1500), (1, 1900), (2, 2600))
    for panel in window.velocity.panels.spectra.values():
        assert len(panel.marks["manual"][0]) == 3

    drag(spectrum(window, "ab"), (1900, 1), (2200, 1.3))
    assert lie_at(window, (0.5, 1500), (1.3, 2200), (2, 2600))
    click(spectrum(window), 2600, 2, RIGHT)
    click(spectrum(window), 1500, 0.5)
    press(window, "Del")
    assert lie_at(window, (1.3, 2200))

    for _ in range(3):
        press(window, "Ctrl+Z")
    assert lie_at(window, (0.5, 1500), (1, 1900), (2, 2600))
    press(window, "Ctrl+Y")
    ready(window)
    with answering(accept_when_ready):
        press(window, "Ctrl+E")
    header, *rows = csv.reader(table.read_text().splitlines())
    assert header[:3] == ["cdp", "time_s", "velocity_m_s"]
    assert [(float(row[1]), float(row[2])) for row in rows] == picked(window)
    assert {row[0] for row in rows} == {"115"}


def test_zoom_and_pan_make_no_pick_and_keep_the_panels_in_step(window):
    panels = window.velocity.panels
    scroll(spectrum(window), 3000, 1.2, notches=3)
    drag(spectrum(window), (3000, 1.2), (2500, 1.0))
    drag(spectrum(window, "ab"), (2000, 1.1), (3000, 1.5), RIGHT)
    assert picked(window) == []
    for panel in (panels.gather, *panels.spectra.values(), panels.corrected, panels.ruler):
        assert panel.view.viewRange()[1] == pytest.approx([1.1, 1.5], abs=0.01)
    assert spectrum(window).view.viewRange()[0] == pytest.approx([2000, 3000], abs=25)
    press(window, "PgDown")
    ready(window)
    assert panels.gather.view.viewRange()[1] == pytest.approx([1.1, 1.5], abs=0.01)


def test_a_click_that_shakes_is_a_click(window):
    surface, start = spectrum(window).canvas.viewport(), pixel(spectrum(window), 2500, 1.5)
    QTest.mousePress(surface, LEFT, PLAIN, start)
    QTest.mouseMove(surface, start + QPoint(2, -2))
    QTest.mouseRelease(surface, LEFT, PLAIN, start + QPoint(2, 2))
    assert lie_at(window, (1.5, 2500))


def test_the_corrected_gather_and_dix_follow_a_drag(window, model):
    event = model.true_picks().at(115).picks[2]
    corrected = window.velocity.panels.corrected
    row = corrected.gather.time.nearest(event.time_s)

    def flatness():
        amplitudes = corrected.picture.grid.values[:, row - 3 : row + 4]
        return (amplitudes.sum(axis=0) ** 2).sum() / (amplitudes**2).sum()

    assert corrected.picture.grid is None
    pick(window, (event.time_s, 3000))
    before = flatness()
    with dragging(spectrum(window), (3000, event.time_s), (event.velocity, event.time_s)):
        assert flatness() > 2.5 * before
        assert drawn(window, "interval")[0][0] == pytest.approx(event.velocity, abs=20)
        assert lie_at(window, (event.time_s, 3000))
    assert window.session.undo_stack.count() == 2


def test_a_pick_dragged_onto_the_time_of_another_replaces_nothing(window):
    pick(window, (1, 1900), (2, 2600))
    drag(spectrum(window), (2600, 2), (3500, 1))
    assert len(picked(window)) == 2


def test_picks_with_no_real_interval_velocity_are_marked(window):
    pick(window, (1, 3000), (1.2, 2000))
    assert drawn(window, "impossible")[1][:2] == pytest.approx([1, 1.2], abs=0.01)
    table = window.velocity.table.picks
    assert table.index(1, INTERVAL).data() == "none"
    assert "no real interval velocity" in window.velocity.key.text()


def test_snapping_finds_the_peak_only_when_it_is_on(window, model):
    event = model.true_picks().at(115).picks[2]
    near = (event.time_s + 0.012, event.velocity + 90)
    pick(window, near)
    assert lie_at(window, near)
    press(window, "Ctrl+Z")
    press(window, "S")
    pick(window, near)
    assert picked(window)[0][1] == pytest.approx(event.velocity, rel=0.02)


def test_the_read_out_and_the_slices_give_the_spectra_of_the_library(window, line_file):
    space = window.velocity
    space.settings.forms["conditioning"].editors["agc"].switch.click()
    press(window, "F7")
    ready(window)
    with open_survey(line_file) as survey:
        gather = survey.gather(115, window.session.project.analysis.span)
    expected = velocity_spectra(gather, SpectrumSettings())
    hover(spectrum(window, "weighted"), 2000, 1.2)

    time_text, velocity_text, *values = space.readout.text().split("     ")
    time_s, velocity = (
        float(time_text.removesuffix(" s")),
        float(velocity_text.removesuffix(" m/s")),
    )
    cell = expected.time.nearest(time_s), expected.velocity.nearest(velocity)
    panels = expected.conventional, expected.weighted, expected.ab
    assert [float(v.split()[1]) for v in values] == pytest.approx(
        [p[cell] for p in panels], abs=0.006
    )
    for curve, panel in zip(space.slices.at_time.curves, panels, strict=True):
        np.testing.assert_allclose(curve.y, panel[cell[0]], atol=1e-5)
    for curve, panel in zip(space.slices.at_velocity.curves, panels, strict=True):
        np.testing.assert_allclose(curve.y, panel[:, cell[1]], atol=1e-5)
    hyperbola = space.panels.gather.hyperbola.getData()[1]
    np.testing.assert_allclose(hyperbola, np.hypot(time_s, gather.offsets / velocity), atol=2e-3)


def type_in_table(window, row, column, text):
    table = window.velocity.table
    place = table.visualRect(table.picks.index(row, column)).center()
    QTest.mouseClick(table.viewport(), LEFT, PLAIN, place)
    QTest.keyClick(table, Qt.Key.Key_F2)
    type_into(table.focusWidget(), text)
    settle(window.velocity)


def test_the_table_edits_and_adds_picks(window):
    pick(window, (1, 1900))
    type_in_table(window, 0, VELOCITY, "2000,5")
    type_in_table(window, 0, TIME, "1.25")
    type_in_table(window, 0, ETA, "0.1")
    type_in_table(window, 1, TIME, "2")
    assert picked(window) == [(1.25, 2000.5), (2, 2000)]
    assert window.session.function.picks[0].eta == 0.1


def test_typing_in_the_table_outlasts_a_result_from_the_background(window):
    pick(window, (1, 1900))
    table = window.velocity.table
    table.setCurrentIndex(table.picks.index(0, VELOCITY))
    QTest.keyClick(table, Qt.Key.Key_F2)
    QTest.keyClicks(table.focusWidget(), "21")
    window.session.annotate(115, window.session.function)
    QTest.keyClicks(table.focusWidget(), "50\r")
    settle(window.velocity)
    assert picked(window)[0][1] == 2150


@pytest.mark.parametrize(
    ("column", "text", "remedy"),
    [
        (TIME, "1500", "in seconds"),
        (VELOCITY, "-3", "m/s"),
        (VELOCITY, "nan", "m/s"),
        (TIME, "2", "already"),
    ],
)
def test_the_table_refuses_what_is_no_pick(window, column, text, remedy):
    pick(window, (1, 1900), (1.8, 2500))
    type_in_table(window, 1, TIME, "2")
    before = picked(window)
    type_in_table(window, 0, column, text)
    assert picked(window) == before
    assert remedy in window.velocity.notices.text


def test_arrow_keys_select_and_move_picks(window):
    pick(window, (1, 1900), (2, 2600))
    (time_s, velocity), last = picked(window)
    for key in ("Up", "Right", "Right", "Shift+Down"):
        press(window, key)
    assert picked(window) == [(pytest.approx(time_s + 0.004), velocity + 20), last]


def test_spectra_can_be_hidden_and_the_rest_stay_equal(window):
    press(window, "Alt+3")
    settle(window.velocity)
    conventional, weighted, ab = window.velocity.panels.spectra.values()
    assert not weighted.isVisible()
    assert abs(conventional.width() - ab.width()) <= 1


@pytest.mark.parametrize(("name", "start"), [("view.png", b"\x89PNG"), ("view.svg", b"<?xml")])
def test_the_view_is_exported(window, choose_file, tmp_path, name, start):
    choose_file(tmp_path / name)
    press(window, "Ctrl+P")
    picture = (tmp_path / name).read_bytes()
    assert picture.startswith(start)
    assert len(picture) > 50_000


def test_an_undo_in_the_middle_of_a_drag_moves_no_other_pick(window):
    pick(window, (2, 2600), (1, 1900))
    with dragging(spectrum(window), (1900, 1), (2100, 1.2)):
        press(window, "Ctrl+Z")
    assert lie_at(window, (2, 2600))
