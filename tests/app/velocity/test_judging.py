"""Trial stacks, automatic picks, and the views that say how far to trust a pick."""

import numpy as np
import pytest

from support.gestures import (
    answering,
    click,
    click_button,
    drag,
    hover,
    press,
    type_into,
    wait_until,
)
from support.picking import drawn, pick, picked, ready, spectrum
from support.tables import table_of
from velpick.app.kit.editors import NumberBox
from velpick.core.synthetic.catalogue import all_models
from velpick.core.synthetic.lines import REVERSING_MARKER, demo_survey
from velpick.core.velocity.picks import PickTable


def strongest_strip(stacks, time_s):
    row = stacks.time.nearest(time_s)
    return int((stacks.samples[:, :, row - 4 : row + 5] ** 2).sum(axis=(1, 2)).argmax())


@pytest.mark.parametrize("key", ["V", "F"])
def test_clicking_the_best_trial_stack_picks_the_true_velocity(window, model, key):
    truth, panel = model.true_picks().at(115), window.velocity.trial_stacks
    event = truth.picks[2]
    window.session.set_function("Pick", truth.scaled(1.05))
    press(window, key)
    wait_until(lambda: panel.stacks)
    value = panel.stacks.values[strongest_strip(panel.stacks, event.time_s)]
    click(panel, float(panel.place_of(value)), event.time_s)
    assert len(picked(window)) == len(truth)
    assert picked(window)[2][1] == pytest.approx(event.velocity, rel=0.03)


def test_automatic_picks_look_different_spare_manual_ones_and_go_with_one_undo(window, model):
    truth = model.true_picks().at(115)
    pick(window, (truth.picks[2].time_s, truth.picks[2].velocity))
    (manual,) = picked(window)
    press(window, "Ctrl+R")
    ready(window)
    assert list(window.session.project.picks.functions) == [105, 110, 115, 120]
    assert manual in picked(window)
    assert len(drawn(window, "manual")[0]) == 1
    assert len(drawn(window, "automatic")[0]) >= 3
    found = window.session.function.velocity_at(truth.times_s)
    np.testing.assert_allclose(found, truth.velocities, rtol=0.03)

    last = window.session.function.picks[-1]
    drag(spectrum(window), (last.velocity, last.time_s), (last.velocity + 300, last.time_s))
    assert len(drawn(window, "manual")[0]) == 2
    press(window, "Ctrl+Z")
    press(window, "Ctrl+Z")
    assert window.session.project.picks.pick_count == 1


def test_a_pick_made_while_the_picker_runs_is_kept(window):
    window.velocity.functions.autopick_here()
    window.session.edit("Pick", picks=table_of({115: [(2.4, 3333)]}))
    ready(window)
    assert (2.4, 3333) in picked(window)
    assert len(picked(window)) > 1


def test_a_range_is_picked(window):
    def from_108_to_116(dialog):
        for box, text in zip(dialog.findChildren(NumberBox), ("108", "116"), strict=True):
            box.lineEdit().setText(text)
            box.interpretText()
        click_button(dialog, "OK")

    with answering(from_108_to_116):
        press(window, "Shift+P")
    ready(window)
    assert list(window.session.project.picks.functions) == [110, 115]


def test_the_default_view_is_calm_and_error_bars_are_one_key_away(window, model):
    window.session.set_function("Pick", model.true_picks().at(115))
    ready(window)
    assert not {"error bars", "band", "multiples"} & spectrum(window).marks.keys()
    assert window.session.undo_stack.count() == 1
    press(window, "E")
    event = window.session.function.picks[0]
    assert 0 < event.uncertainty < 0.05 * event.velocity
    ends = event.velocity - event.uncertainty, event.velocity + event.uncertainty
    assert drawn(window, "error bars")[0][:2] == pytest.approx(ends)
    assert np.isfinite(drawn(window, "band")[0]).any()


def test_a_pick_on_the_water_bottom_multiple_is_flagged(window):
    window.session.edit("Pick", picks=table_of({115: [(0.5, 1500), (1.0, 1505), (1.8, 2400)]}))
    press(window, "M")
    assert (1500, 1.0) in zip(*drawn(window, "multiples"), strict=True)
    assert drawn(window, "suspect")[1].tolist() == [1.0]


def test_amplitudes_of_a_reversing_event_change_sign_and_ignore_the_agc(window, model):
    space = window.velocity
    window.session.set_function("Pick", model.true_picks().at(115))
    press(window, "F8")
    space.picker.select(REVERSING_MARKER)
    wait_until(lambda: space.amplitudes.plot.curves)
    traces, constant, line = space.amplitudes.plot.curves
    assert line.y[0] * line.y[1] < 0
    assert abs(constant.y[0]) < 0.3 * abs(line.y[0])
    space.settings.forms["conditioning"].editors["agc"].switch.click()
    wait_until(lambda: space.amplitudes.plot.curves[0] is not traces)
    np.testing.assert_allclose(space.amplitudes.plot.curves[0].y, traces.y, atol=1e-6)


def test_eta_is_picked_on_its_spectrum(empty_window, tmp_path):
    window, space = empty_window, empty_window.velocity
    all_models()["anelliptic"].write(tmp_path / "far.sgy")
    window.open_path(tmp_path / "far.sgy")
    ready(window)
    window.session.edit("Pick", picks=table_of({1: [(2.0, 2700)]}))
    press(window, "Shift+F8")
    press(window, "Down")
    wait_until(lambda: space.eta.spectra)
    click_button(space.eta, "Move the pick to the peak")
    (found,) = window.session.function.picks
    assert found.velocity == pytest.approx(2600, rel=0.01)
    assert found.eta == pytest.approx(0.1, abs=0.02)
    ready(window)
    click(space.eta.plot, 2500, 0.2)
    assert window.session.function.picks[0].eta == pytest.approx(0.2, abs=0.005)


def test_the_map_of_a_3d_survey(empty_window, tmp_path):
    window, space, model = empty_window, empty_window.velocity, demo_survey(small=True)
    model.write(tmp_path / "cube.sgy")
    window.open_path(tmp_path / "cube.sgy")
    ready(window)
    truth, odd = model.true_picks(), (1003, 2004)
    functions = {**truth.functions, odd: truth.at(odd).scaled(1.12)}
    window.session.edit("Pick", picks=PickTable(functions))
    ready(window)
    assert max(space.map.at_odds, key=space.map.at_odds.get) == odd
    assert len(space.map.at_odds) < 6
    assert space.map.fold.value_at(2004, 1003) == len(model.offsets)
    assert np.isnan(space.map.fold.value_at(2007, 1006))

    hover(spectrum(window), 3000, 1.5)
    expected = truth.at((1002, 2002)).velocity_at(1.5)
    assert space.map.velocity.value_at(2002, 1002) == pytest.approx(expected, rel=0.005)
    click(space.map.velocity, 2002.2, 1001.9)
    assert ready(window).location == (1002, 2002)
    press(window, "Ctrl+G")
    type_into(window.focusWidget(), "1004")
    assert ready(window).location == (1004, 2002)
