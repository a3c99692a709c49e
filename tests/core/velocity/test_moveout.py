from dataclasses import replace

import numpy as np
import pytest

from velpick.core.errors import VelpickError
from velpick.core.traces import Gather, Sampling
from velpick.core.velocity.moveout import (
    STRETCH_TAPER_S,
    correct_moveout,
    moveout_times,
    remove_moveout,
    stack_gather,
)
from velpick.core.velocity.picks import Pick, VelocityFunction
from velpick.core.velocity.sinc import resample

TIME = Sampling(0.0, 0.004, 1000)
OFFSETS = np.linspace(-2000, 2000, 9)
CONSTANT = VelocityFunction.through([1.0], [2000])


def ones(offsets=OFFSETS, time=TIME):
    return Gather(np.ones((len(offsets), time.count), np.float32), time, np.array(offsets, float))


def ricker(lag_s, hertz=25):
    square = (np.pi * hertz * lag_s) ** 2
    return ((1 - 2 * square) * np.exp(-square)).astype(np.float32)


def test_moveout_curves_have_their_closed_forms():
    assert moveout_times(0.3, 2000, -800) == pytest.approx(0.5)
    assert moveout_times(1, 2000, 2000, 0.1) == pytest.approx(np.sqrt(2 - 0.2 / 2.2))
    assert moveout_times(0, 2000, 0, 0.1) == 0


@pytest.mark.parametrize("nyquist_fraction", [0.05, 0.2, 0.4, 0.5, 0.6])
def test_interpolation_is_within_one_percent_up_to_its_band(nyquist_fraction):
    def wave(positions):
        return np.cos(np.pi * nyquist_fraction * positions + 0.4)

    positions = np.random.default_rng(0).uniform(10, 190, (1, 3000))
    found = resample(wave(np.arange(200.0))[None].astype(np.float32), positions)
    assert np.abs(found - wave(positions)).max() < 0.01


@pytest.mark.parametrize("eta", [0.0, 0.12])
@pytest.mark.parametrize("first_s", [0.0, 0.802, -0.1])
def test_corrected_samples_are_the_signal_at_the_moveout_time(first_s, eta):
    time = Sampling(first_s, 0.004, 800)
    function = VelocityFunction((Pick(1, 2000, eta), Pick(2, 2400, eta)))
    arrivals = moveout_times(1.5, 2200, OFFSETS, eta)[:, None]
    gather = Gather(ricker(time.values - arrivals), time, OFFSETS)
    curves = moveout_times(time.values, function.velocity_at(time.values), OFFSETS[:, None], eta)
    corrected = correct_moveout(gather, function).samples
    np.testing.assert_allclose(corrected, ricker(curves - arrivals), atol=0.008)


def test_constant_velocity_mutes_above_the_stretch_limit_with_a_taper():
    trace = correct_moveout(ones([2000]), CONSTANT, 0.25).samples[0]
    edge_s = 1 / np.sqrt(1.25**2 - 1)
    assert TIME.values[np.flatnonzero(trace)[0]] == pytest.approx(edge_s, abs=TIME.step)
    ramp = trace[TIME.between(edge_s, edge_s + STRETCH_TAPER_S - TIME.step)]
    assert (np.diff(ramp) > 0).all() and ramp[-1] < 1
    np.testing.assert_allclose(trace[TIME.between(edge_s + 0.04, 3.5)], 1, atol=1e-5)


def test_the_stretch_is_local():
    # At 2.1 s, t / τ is only 1.06, but the velocity climbs so fast that dτ/dt is 2.
    function = VelocityFunction.through([2.0, 2.2], [2500, 3800])
    trace = correct_moveout(ones([2400]), function, 0.5).samples[0]
    assert trace[TIME.nearest(2.1)] == 0
    assert trace[[TIME.nearest(1.9), TIME.nearest(2.3)]] == pytest.approx(1, abs=1e-5)


def test_time_reversal_is_muted_even_with_the_stretch_mute_off():
    function = VelocityFunction.through([0.5, 0.8], [1500, 3000])
    trace = correct_moveout(ones([2000]), function, None).samples[0]
    times = moveout_times(TIME.values, function.velocity_at(TIME.values), 2000)
    backwards = np.append(np.diff(times) <= 0, False)
    assert backwards.sum() > 50
    assert np.array_equal(trace[:900] == 0, backwards[:900])


def test_a_mute_in_the_input_stays_exactly_zero():
    gather = ones([1000])
    gather.samples[:, : TIME.nearest(1.3)] = 0
    trace = correct_moveout(gather, CONSTANT).samples[0]
    assert TIME.values[np.flatnonzero(trace)[0]] == pytest.approx(1.2, abs=1.5 * TIME.step)


def test_the_stack_is_normalised_by_live_fold():
    gather = ones()
    gather.samples[[0, 3]] = 0
    stack = stack_gather(replace(gather, samples=3 * gather.samples), CONSTANT)
    np.testing.assert_allclose(stack[5:900], 3, rtol=1e-5)


def test_a_gather_with_no_live_trace_stacks_to_zero():
    assert not stack_gather(ones([]), CONSTANT).any()
    assert not stack_gather(ones([1e30]), CONSTANT).any()


def test_removing_moveout_puts_a_flat_event_on_its_hyperbola():
    flat = Gather(np.tile(ricker(TIME.values - 1.5), (9, 1)), TIME, OFFSETS)
    restored = remove_moveout(flat, CONSTANT).samples
    taus = np.sqrt(np.maximum(TIME.values**2 - (OFFSETS[:, None] / 2000) ** 2, 0))
    np.testing.assert_allclose(restored, ricker(taus - 1.5), atol=0.008)


def test_no_picks_are_refused():
    with pytest.raises(VelpickError, match="pick"):
        correct_moveout(ones(), VelocityFunction())
