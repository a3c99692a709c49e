"""Moving along the line, and what the neighbours and a guide lend to a location."""

import numpy as np
import pytest

from support.gestures import answering, click_button, press, type_into
from support.picking import drawn, pick, picked, ready
from support.tables import accept_when_ready, pairs_of, table_of
from velpick.app.kit.editors import NumberBox
from velpick.core.io.pick_files import write_picks


def test_keys_step_and_a_location_computed_ahead_shows_at_once(window):
    space, session = window.velocity, window.session
    press(window, "PgDown")
    assert session.location == space.panels.analysis.location == 120
    press(window, "PgDown")
    assert session.location == 120
    assert "last" in space.readout.text()
    press(window, ",")
    assert ready(window).location == 119
    press(window, "PgUp")
    assert ready(window).location == 115


def test_going_to_a_cdp_that_is_not_there_goes_to_the_nearest(window):
    press(window, "Ctrl+G")
    type_into(window.focusWidget(), "500")
    assert ready(window).location == 124
    assert "CDP 124 is nearest" in window.velocity.readout.text()
    press(window, ",")
    assert window.session.location == 123


def test_a_click_on_spectra_that_are_being_replaced_is_no_pick(window):
    space = window.velocity
    point = space.panels.spectra["ab"].canvas
    window.session.go_to(102)
    point.clicked.emit(2000.0, 1.0)
    assert not window.session.project.picks


def test_the_interpolated_function_is_shown_and_adopted(window):
    neighbours = {110: [(1, 2000), (2, 3000)], 120: [(1, 3000), (2, 4000)]}
    window.session.edit("Pick", picks=table_of(neighbours))
    halfway = [(0.5 / a**2 + 0.5 / b**2) ** -0.5 for a, b in ((2000, 3000), (3000, 4000))]
    velocities = drawn(window, "neighbours")[0]
    assert velocities[np.isfinite(velocities)].tolist() == [2000, 3000, 3000, 4000]
    assert drawn(window, "interpolated")[0][1:3] == pytest.approx(halfway)
    press(window, "A")
    assert [velocity for _, velocity in picked(window)] == pytest.approx(halfway, abs=0.1)


def test_copy_paste_scale_and_clear(window):
    pick(window, (1, 2000))
    original = picked(window)
    for key in ("Ctrl+C", "PgDown", "Ctrl+V"):
        press(window, key)
    assert picked(window) == original

    def ask_for_110(dialog):
        type_into(dialog.findChild(NumberBox), "110")

    with answering(ask_for_110):
        press(window, "Ctrl+K")
    assert picked(window)[0][1] == pytest.approx(1.1 * original[0][1])
    press(window, "Ctrl+Del")
    assert list(window.session.project.picks.functions) == [115]


def test_undo_goes_to_where_the_picks_change(window):
    pick(window, (1, 2000))
    press(window, "PgDown")
    press(window, "Ctrl+Z")
    assert window.session.location == 115
    assert not window.session.project.picks


def test_a_guide_is_drawn_with_its_corridor_and_is_no_pick(window, choose_file, tmp_path):
    write_picks(table_of({101: [(1, 2000), (2, 3000)]}), tmp_path / "guide.csv")
    choose_file(tmp_path / "guide.csv")
    with answering(accept_when_ready):
        press(window, "Shift+G")
    assert np.nanmax(drawn(window, "guide")[0]) == 3000
    corridor = drawn(window, "corridor")[0]
    assert (np.nanmin(corridor), np.nanmax(corridor)) == pytest.approx((1800, 3300))
    assert not window.session.project.picks


@pytest.mark.parametrize(("answer", "velocity"), [("Keep my picks", 2000), ("Replace them", 2500)])
def test_an_import_asks_before_it_replaces_picks(window, choose_file, tmp_path, answer, velocity):
    window.session.edit("Pick", picks=table_of({115: [(1, 2000)]}))
    write_picks(table_of({110: [(1, 2400)], 115: [(1, 2500)]}), tmp_path / "other.csv")
    choose_file(tmp_path / "other.csv")
    with answering(accept_when_ready, lambda dialog: click_button(dialog, answer)):
        press(window, "Ctrl+Shift+I")
    assert pairs_of(window.session.project.picks) == {110: [(1, 2400)], 115: [(1, velocity)]}
