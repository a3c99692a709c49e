"""Settings, mutes and killed traces, and what each of them reaches."""

import shlex

import numpy as np
import pytest

from support.gestures import RIGHT, answering, click, drag, press, type_into, wait_until
from support.picking import pick, picked, ready, spectrum
from support.tables import accept_when_ready
from velpick.core.io.pick_files import write_picks


def enter(window, form, name, text):
    press(window, "F9") if not window.velocity.settings.isVisible() else None
    editor = window.velocity.settings.forms[form].editors[name]
    if editor.switch and not editor.switch.isChecked():
        editor.switch.click()
    type_into(editor.controls[0], text)


def test_the_scan_follows_its_settings_and_their_undo(window):
    enter(window, "spectrum", "vmax", "3000")
    assert ready(window).spectra.velocity.last == 3000
    assert spectrum(window).view.viewRange()[0] == pytest.approx([1390, 3010])
    window.session.undo_stack.setIndex(0)
    assert ready(window).spectra.velocity.last == 5400
    assert window.velocity.settings.forms["spectrum"].settings.vmax is None


def test_a_scan_past_the_limit_is_refused_and_the_gather_stays(window):
    pick(window, (1, 2000))
    enter(window, "spectrum", "dv", "0.0001")
    assert ready(window).spectra is None
    assert "raise “Velocity step”" in window.velocity.notices.text
    assert window.velocity.panels.gather.picture.grid is not None
    assert len(picked(window)) == 1
    enter(window, "spectrum", "dv", "25")
    assert ready(window).spectra.velocity.step == 25
    assert "Velocity step" not in window.velocity.notices.text


def test_display_settings_and_binning_leave_the_spectra_alone(window):
    before, space = ready(window), window.velocity
    clip = space.panels.gather.clip
    type_into(space.settings.display.editors["clip"].controls[0], "80")
    assert space.panels.gather.clip < clip
    assert ready(window) is before
    space.panels.setFocus()
    press(window, "B")
    after = ready(window)
    np.testing.assert_allclose(after.spectra.ab, before.spectra.ab, atol=1e-6)
    assert len(after.shown.samples) == len(before.shown.samples) / 3


@pytest.mark.parametrize(("key", "muted", "live"), [("T", 0.8, 1.8), ("I", 1.8, 0.8)])
def test_a_mute_reaches_the_spectra_and_the_neighbours(window, key, muted, live):
    panel = window.velocity.panels.gather
    press(window, key)
    ready(window)
    last = len(panel.distances) - 1
    for x in (0, last):
        click(panel, x, 1.3)
    press(window, "Esc")
    press(window, "PgDown")
    analysis = ready(window)
    time = analysis.gather.time
    assert not analysis.shown.samples[:-3, time.nearest(muted)].any()
    assert analysis.shown.samples[:, time.nearest(live)].all()
    if key == "T":
        assert not analysis.spectra.conventional[time.nearest(0.5), -1]


def test_mute_points_are_dragged_and_removed_on_the_whole_gather(window):
    panel, session = window.velocity.panels.gather, window.session
    press(window, "T")
    click(panel, 10, 0.5)
    click(panel, 60, 1.0)
    assert ready(window).shown.samples[:, 20].all()
    drag(panel, (60, 1.0), (60, 1.6))
    click(panel, panel.place_of(panel.offset_at(10)), 0.5, RIGHT)
    ((offset, time_s),) = session.project.preparation.top_mutes[115]
    assert (offset, time_s) == pytest.approx((panel.distances[60], 1.6), rel=0.05)
    press(window, "Shift+T")
    assert not session.project.preparation.top_mutes


def test_a_click_kills_a_trace_and_another_restores_it(window):
    panel, fold = window.velocity.panels.gather, ready(window).gather.fold
    click(panel, 30, 1.0)
    assert not window.session.project.preparation.killed
    press(window, "K")
    click(panel, 30, 1.0)
    assert np.flatnonzero(~ready(window).gather.live).tolist() == [30]
    click(panel, 30, 1.0)
    assert ready(window).gather.fold == fold


def test_delivered_moveout_is_noticed_and_removed(
    empty_window, line_file, model, velpick, choose_file, tmp_path
):
    window, table, flat = empty_window, tmp_path / "applied.csv", tmp_path / "flat.sgy"
    write_picks(model.true_picks(), table)
    assert velpick("nmo", line_file, "--picks", table, "-o", flat).code == 0
    window.open_path(flat)
    ready(window)
    assert "corrected" in window.velocity.notices.text
    choose_file(table)
    with answering(accept_when_ready):
        press(window, "Ctrl+U")
    spectra, event = ready(window).spectra, model.true_picks().at(115).picks[2]
    peak = spectra.conventional[spectra.time.nearest(event.time_s)].argmax()
    assert spectra.velocity.values[peak] == pytest.approx(event.velocity, rel=0.02)
    assert "corrected" not in window.velocity.notices.text


def test_the_command_line_reproduces_the_spectra(window, velpick, tmp_path):
    enter(window, "spectrum", "window", "0.02")
    enter(window, "conditioning", "time_power", "2")
    shown = ready(window).spectra
    first, second = (shlex.split(line) for line in window.velocity.command_line().splitlines())
    assert velpick(*first[1:-1], tmp_path / "again.npz").code == 0
    np.testing.assert_allclose(np.load(tmp_path / "again.npz")["ab"], shown.ab, atol=1e-6)
    assert velpick(*second[1:-1], tmp_path / "again.csv").code == 0


def test_cancelled_spectra_say_so_and_come_back(window):
    space = window.velocity
    window.session.go_to(102)
    space.cancel()
    assert "F5" in space.notices.text
    assert spectrum(window).picture.grid is None
    press(window, "F5")
    wait_until(lambda: spectrum(window).picture.grid is not None)
    assert "F5" not in space.notices.text
