import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from velpick.core.errors import VelpickError
from velpick.core.velocity.dix import depths, interval_velocities
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction

through = VelocityFunction.through
FUNCTION = through([2.0, 1.0], [3000, 2000])


def test_a_function_is_sorted_linear_between_picks_and_held_beyond():
    assert FUNCTION.times_s.tolist() == [1, 2]
    assert FUNCTION.velocity_at([0, 1.25, 9]).tolist() == [2000, 2250, 3000]


def test_its_arrays_cannot_change_a_function():
    function = through([1], [2000])
    function.velocities[0] = 1
    assert function.velocity_at(1) == 2000


def test_a_pick_replaces_the_one_at_its_time():
    assert FUNCTION.with_pick(Pick(1, 2100)) == through([1, 2], [2100, 3000])
    assert FUNCTION.with_pick(Pick(1.5, 2100)).without(1) == FUNCTION


@pytest.mark.parametrize(
    "pick",
    [
        Pick(1.5, 0),
        Pick(1.5, -2000),
        Pick(1.5, np.nan),
        Pick(1.5, np.inf),
        Pick(np.nan, 2000),
        Pick(1.5, 2000, eta=np.inf),
        Pick(1, 2500),
    ],
)
def test_what_is_no_pick_is_refused(pick):
    with pytest.raises(VelpickError):
        VelocityFunction((*FUNCTION.picks, pick))


def test_a_table_is_in_order_and_drops_empty_functions():
    table = PickTable({30: FUNCTION, 10: FUNCTION}).with_functions(
        {20: FUNCTION, 30: through([], [])}
    )
    assert (list(table.functions), table.pick_count, len(table.at(30))) == ([10, 20], 4, 0)
    with pytest.raises(VelpickError, match="mix"):
        table.with_functions({(1, 2): FUNCTION})


def test_feet_scale_the_velocity_and_its_uncertainty_but_not_eta():
    table = PickTable({1: VelocityFunction((Pick(1, 3048, 0.1, True, 30.48),))}).converted("ft")
    assert table.length_unit == "ft"
    assert table.at(1).picks == (Pick(1, pytest.approx(10_000), 0.1, True, pytest.approx(100)),)


@given(st.lists(st.tuples(st.floats(20, 900), st.floats(300, 7000)), min_size=1, max_size=12))
def test_dix_recovers_the_layers_that_made_the_rms_velocities(layers):
    thicknesses, velocities = np.transpose(layers)
    times_s = np.cumsum(2 * thicknesses / velocities)
    function = through(times_s, np.sqrt(np.cumsum(2 * thicknesses * velocities) / times_s))
    assert interval_velocities(function) == pytest.approx(velocities)
    assert depths(function) == pytest.approx(np.cumsum(thicknesses))


def test_an_unreal_layer_is_blank_and_so_is_every_depth_below_it():
    function = through([1, 1.1, 2], [3000, 2000, 3000])
    assert np.isnan(interval_velocities(function)).tolist() == [False, True, False]
    assert np.isnan(depths(function)).tolist() == [False, True, True]
    assert not interval_velocities(VelocityFunction()).size
