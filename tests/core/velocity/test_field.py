import pickle

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from velpick.core.errors import VelpickError
from velpick.core.velocity.dix import interval_velocities
from velpick.core.velocity.field import VelocityField
from velpick.core.velocity.maps import VelocitySlicer, disagreements
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction

through = VelocityFunction.through
LEFT, RIGHT = through([0.4, 1.2], [1500, 2100]), through([0.4, 1.6], [1600, 2800])
LINE = VelocityField(PickTable({100: LEFT, 200: RIGHT}))
TIMES = np.arange(0, 2, 0.004)


def planar(inline, crossline):
    """A velocity whose 1/v² is linear on the map, which interpolation must reproduce."""
    return (2e-7 + 1e-9 * inline + 2e-9 * crossline) ** -0.5


def planar_field(locations):
    return VelocityField(PickTable({at: through([1.0], [planar(*at)]) for at in locations}))


@pytest.mark.parametrize(
    ("cdp", "velocity"), [(50, 1800), (100, 1800), (150, 1892.1), (200, 2000), (250, 2000)]
)
def test_values_that_seismic_unix_gives(cdp, velocity):
    assert LINE.function_at(cdp).velocity_at(0.8) == pytest.approx(velocity, abs=0.05)


def test_the_rule_holds_at_every_time_and_survives_scaling():
    left = np.interp(TIMES, [0.4, 1.2], [1500, 2100])
    right = np.interp(TIMES, [0.4, 1.6], [1600, 2800])
    expected = (0.7 / left**2 + 0.3 / right**2) ** -0.5
    function = pickle.loads(pickle.dumps(LINE)).function_at(130)
    np.testing.assert_allclose(function.velocity_at(TIMES), expected, rtol=1e-12)
    np.testing.assert_allclose(function.scaled(1.1).velocity_at(TIMES), 1.1 * expected, rtol=1e-12)


def test_eta_is_linear_between_locations():
    table = PickTable({at: VelocityFunction((Pick(1, 2000, at / 100),)) for at in (0, 20)})
    assert VelocityField(table).function_at(5).eta_at(1.5) == pytest.approx(0.05)


def test_adopted_picks_are_plain_and_lie_on_the_field():
    adopted = LINE.picks_at(150)
    assert type(adopted) is VelocityFunction
    assert adopted.times_s == pytest.approx([0.4, 1.4])
    assert adopted.velocities == pytest.approx(LINE.function_at(150).velocity_at([0.4, 1.4]))


def test_hanging_from_the_first_pick_keeps_the_water_at_water_velocity():
    table = PickTable({0: through([0.5, 1], [1500, 2000]), 10: through([1.5, 2], [1500, 2000])})
    hung = VelocityField(table, "first-pick").function_at(5)
    assert hung.velocity_at([0.9, 1.0, 1.25, 1.5]) == pytest.approx([1500, 1500, 1750, 2000])
    assert VelocityField(table).function_at(5).velocity_at(1.0) > 1650


def test_interval_velocities_are_blocky_and_blank_below_the_last_pick():
    deep = np.sqrt((2100**2 * 1.2 - 1500**2 * 0.4) / 0.8)
    expected = np.select([TIMES < 0.401, TIMES < 1.201], [1500, deep], np.nan)
    np.testing.assert_allclose(LINE.interval_at(100, TIMES), expected)
    np.testing.assert_allclose(LINE.interval_at(7, TIMES), expected)


def test_interval_velocities_between_locations_are_dix_of_the_rms_field():
    field = VelocityField(PickTable({0: LEFT, 10: through([0.4, 1.2], [1700, 2600])}))
    expected = interval_velocities(field.function_at(4))
    assert field.interval_at(4, np.array([0.2, 0.8])) == pytest.approx(expected)


def test_interval_velocities_do_not_jump_beside_a_picked_location():
    beside, at = LINE.interval_at(199, TIMES), LINE.interval_at(200, TIMES)
    np.testing.assert_allclose(beside[:390], at[:390], rtol=0.01)
    assert TIMES[np.isfinite(LINE.interval_at(150, TIMES))][-1] == pytest.approx(1.4)


def test_a_layer_with_no_real_velocity_is_blank():
    field = VelocityField(PickTable({1: through([0, 1, 1.1, 2], [1500, 3000, 2000, 3000])}))
    blank = np.isnan(field.interval_at(1, np.array([0, 0.5, 1.05, 1.5])))
    assert blank.tolist() == [False, False, True, False]


def test_neighbours_on_a_line():
    field = VelocityField(PickTable(dict.fromkeys((10, 20, 30), LEFT)))
    found = [field.neighbours(at) for at in (5, 10, 15, 20, 40)]
    assert found == [[10], [20], [10, 20], [10, 30], [30]]


def test_an_empty_table_has_no_velocity():
    field = VelocityField(PickTable())
    assert not field.function_at(1) and not field.picks_at(1) and not field.neighbours(1)
    assert np.isnan([*field.interval_at(1, TIMES), *VelocitySlicer(field, [1]).at(1)]).all()


@pytest.mark.parametrize(
    ("picked", "location", "same_as"),
    [
        ([(0, 0), (0, 20), (20, 0), (20, 20), (7, 9)], (13, 4), (13, 4)),
        ([(0, 0), (0, 20), (20, 0), (20, 20)], (30, 5), (20, 5)),
        ([(0, 0), (0, 20), (20, 0)], (15, 15), (10, 10)),
        ([(0, 0), (0, 20), (20, 0)], (-4, -9), (0, 0)),
        ([(5, 0), (5, 10), (5, 30)], (9, 14), (5, 14)),
        ([(0, 20), (10, 10), (20, 0)], (8, 18), (5, 15)),
        ([(3, 4)], (50, 60), (3, 4)),
    ],
)
def test_3d_is_linear_inside_the_outline_and_held_beyond_it(picked, location, same_as):
    velocity = planar_field(picked).function_at(location).velocity_at(1)
    assert velocity == pytest.approx(planar(*same_as), rel=1e-9)


@given(
    st.sets(st.tuples(st.integers(0, 6), st.integers(0, 6)), min_size=1, max_size=14),
    st.sampled_from(["time", "first-pick"]),
)
def test_a_slice_agrees_with_the_functions_and_stays_within_the_picks(picked, interpolation):
    functions = {
        (i, j): through([0.2 + 0.1 * i, 2 + 0.05 * j], [1500 + 10 * j, 2500 + 50 * i])
        for i, j in picked
    }
    field = VelocityField(PickTable(functions), interpolation)
    locations = [(i, j) for i in range(-1, 8, 2) for j in range(-2, 9, 3)]
    expected = [field.function_at(at).velocity_at(1.1) for at in locations]
    np.testing.assert_allclose(VelocitySlicer(field, locations).at(1.1), expected)
    assert min(expected) >= 1500 and max(expected) <= 2800


def test_a_line_table_is_refused_on_a_3d_survey():
    with pytest.raises(VelpickError, match="located by CDP"):
        LINE.function_at((100, 3))


def test_the_odd_location_stands_out_from_a_trend():
    table = planar_field([(i, j) for i in range(0, 25, 5) for j in range(0, 25, 5)]).table
    odd = table.with_functions({(10, 10): table.at((10, 10)).scaled(1.1)})
    scores = disagreements(VelocityField(odd))
    assert scores.pop((10, 10)) == pytest.approx(0.1, abs=0.015)
    assert max(scores.values()) < 0.035


def test_picking_deeper_than_the_neighbours_is_no_disagreement():
    table = PickTable({1: LEFT, 2: LEFT.with_pick(Pick(3, 4000)), 3: LEFT})
    assert disagreements(VelocityField(table)) == pytest.approx({1: 0, 2: 0, 3: 0})
