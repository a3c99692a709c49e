"""Predicted multiples, amplitudes, residual moveout, snapping and warnings."""

from dataclasses import replace

import numpy as np
import pytest

from velpick.core.autopick.amplitudes import ab_excess, amplitude_profile
from velpick.core.autopick.checks import spectrum_warnings
from velpick.core.autopick.multiples import picks_on_multiples, predicted_multiples
from velpick.core.autopick.residual import residual_moveout_ms
from velpick.core.autopick.snapping import snap_to_peak
from velpick.core.io.survey import open_survey
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import velocity_spectra
from velpick.core.synthetic.gathers import Event, model_gather
from velpick.core.synthetic.lines import REVERSING_MARKER, demo_line
from velpick.core.traces import Sampling
from velpick.core.velocity.moveout import correct_moveout
from velpick.core.velocity.picks import Pick, VelocityFunction

OFFSETS = np.arange(0.0, 3001, 50)
TIME = Sampling(0.0, 0.004, 800)
MARINE = VelocityFunction.through([0.0, 0.5, 1.2], [1500, 1500, 2000])


@pytest.fixture(scope="module")
def demo():
    model = demo_line()
    return model.gather(200), model.true_picks().at(200)


def test_multiples_repeat_the_water_layer():
    found = [(m.time_s, m.velocity, m.is_peg_leg) for m in predicted_multiples(MARINE, "m", 1.9)]
    peg_leg = ((2000**2 * 1.2 + 1500**2 * 0.5) / 1.7) ** 0.5
    assert np.allclose(found, [(1.0, 1500, False), (1.5, 1500, False), (1.7, peg_leg, True)])


def test_only_water_makes_multiples_in_either_unit():
    feet = MARINE.scaled(1 / 0.3048)
    assert len(predicted_multiples(feet, "ft", 1.9)) == 3
    assert not predicted_multiples(feet, "m")
    assert not predicted_multiples(MARINE.scaled(1.2), "m")
    assert not predicted_multiples(VelocityFunction(), "m")


def test_a_pick_on_a_multiple_is_flagged_and_predicts_none():
    function = MARINE.with_pick(Pick(1.71, 1880)).with_pick(Pick(2.2, 2400))
    flagged = picks_on_multiples(function, "m")
    assert {index: (m.source, m.trips) for index, m in flagged.items()} == {3: (2, 1)}
    assert 3 not in {m.source for m in predicted_multiples(function, "m")}


@pytest.mark.parametrize("early_s", [0.0, 0.009])
def test_the_amplitude_line_is_the_models(early_s):
    gather = model_gather([Event(2.0, 2500, 1.0, -2.0)], OFFSETS, TIME, snr_db=60)
    profile = amplitude_profile(gather, Pick(2.0 - early_s, 2500))
    assert (profile.intercept, 3000 * profile.gradient) == pytest.approx((1, -2), abs=0.03)
    assert profile.constant_share < 0.01 < 0.99 < profile.line_share
    assert amplitude_profile(gather, Pick(7.0, 2500)) is None


def test_ab_excess_is_the_difference_of_the_panels_and_finds_the_reversal(demo):
    gather, function = demo
    spectra = velocity_spectra(gather)
    steady = ab_excess(gather, VelocityFunction.through([1.0], [2400]))
    difference = (spectra.ab - spectra.conventional)[:, spectra.velocity.nearest(2400)]
    assert np.abs(steady - difference)[100:900].mean() < 0.01
    peak_s = gather.time.values[100 + np.nanargmax(ab_excess(gather, function)[100:])]
    assert peak_s == pytest.approx(function.times_s[REVERSING_MARKER], abs=0.03)


@pytest.mark.parametrize("gradient", [0, -2])
@pytest.mark.parametrize("velocity", [2350, 2500, 2600])
def test_residual_moveout_is_the_delay_at_the_far_offset(velocity, gradient):
    gather = model_gather([Event(2.0, 2500, gradient=gradient)], OFFSETS, TIME, snr_db=0)
    flattened_s = np.sqrt(4 + (3000 / 2500) ** 2 - (3000 / velocity) ** 2)
    measured = residual_moveout_ms(gather, VelocityFunction.through([1.9, 2.1], [velocity] * 2))
    assert measured == pytest.approx(1000 * abs(flattened_s - 2), abs=2)


def test_residual_moveout_ignores_multiples_and_noise(demo):
    gather, function = demo
    assert residual_moveout_ms(gather, function) < 2
    assert residual_moveout_ms(gather, function.scaled(0.95)) > 15
    noise = np.random.default_rng(0).normal(size=gather.samples.shape).astype(np.float32)
    assert np.isnan(residual_moveout_ms(replace(gather, samples=noise), function))
    assert np.isnan(residual_moveout_ms(gather, VelocityFunction.through([9.0], [2000])))


def test_snapping_finds_the_peak_between_samples():
    gather = model_gather([Event(1.502, 2210)], OFFSETS, TIME, snr_db=0)
    spectra = velocity_spectra(gather)
    time_s, velocity = snap_to_peak(spectra.conventional, TIME, spectra.velocity, 1.53, 2300)
    assert time_s == pytest.approx(1.502, abs=0.006)
    assert velocity == pytest.approx(2210, abs=6)
    assert snap_to_peak(0 * spectra.ab, TIME, spectra.velocity, 1.53, 2300) == (1.53, 2300)


def warnings_for(gather, **settings):
    return spectrum_warnings(gather, velocity_spectra(gather, SpectrumSettings(**settings)))


def test_warnings_name_what_is_wrong_and_nothing_else(demo):
    gather, function = demo
    assert warnings_for(gather) == []
    assert ["already corrected" in w for w in warnings_for(correct_moveout(gather, function))] == [
        True
    ]
    assert ["--vmax" in w for w in warnings_for(gather, vmax=2500)] == [True]
    assert ["--vmin" in w for w in warnings_for(gather, vmin=2200)] == [True]


@pytest.mark.parametrize("name", ["gom_cdp_nmo.su", "cdp700.su", "oz14.sgy", "oz16.sgy"])
def test_only_the_corrected_field_gather_is_warned_of(data, name):
    with open_survey(data / "prestack" / name) as survey:
        found = warnings_for(survey.gather(survey.fullest_location))
    assert ["already corrected" in w for w in found] == [True] * ("nmo" in name)
