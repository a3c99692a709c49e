import subprocess
import sys
from dataclasses import replace

import numpy as np
import pytest

from velpick.core.autopick.interval_band import interval_band
from velpick.core.autopick.uncertainty import half_width, pick_uncertainty, with_uncertainties
from velpick.core.synthetic.gathers import Event, model_gather
from velpick.core.synthetic.lines import random_line
from velpick.core.traces import Gather, Sampling
from velpick.core.velocity.dix import interval_velocities
from velpick.core.velocity.picks import Pick, VelocityFunction

OFFSETS = np.arange(100.0, 3100, 50)
TIME = Sampling(0.0, 0.004, 900)


def one_event(snr_db=0, **event):
    return model_gather([Event(2.0, 2500, **event)], OFFSETS, TIME, snr_db=snr_db)


@pytest.mark.parametrize("miss", [0, 0.3, 1, 4])
def test_the_half_width_holds_nine_tenths_of_a_gaussian_off_its_centre(miss):
    from scipy.stats import norm

    width = half_width(1.0, miss)
    assert norm.cdf(width - miss) - norm.cdf(-width - miss) == pytest.approx(0.9, abs=0.01)


@pytest.mark.parametrize("gradient", [0, -2])
def test_more_noise_widens_the_interval(gradient):
    quiet, noisy = (
        pick_uncertainty(one_event(snr_db, gradient=gradient), Pick(2.0, 2500))
        for snr_db in (10, -10)
    )
    assert 0 < 3 * quiet < noisy < 50


def test_the_interval_of_a_pick_beside_the_peak_reaches_the_peak():
    assert pick_uncertainty(one_event(10), Pick(2.0, 2550)) == pytest.approx(50, abs=3)


def test_an_anelliptic_pick_is_measured_along_its_own_curve():
    gather = one_event(20, eta=0.2)
    assert pick_uncertainty(gather, Pick(2.0, 2500, eta=0.2)) < 3
    assert pick_uncertainty(gather, Pick(2.0, 2500)) > 50


def test_a_pick_on_noise_has_no_uncertainty():
    gather = one_event()
    assert all(pick_uncertainty(gather, Pick(t, 2500)) is None for t in (0, 0.7, 1.2, 3.0, 9.0))


@pytest.mark.parametrize("traces", [0, 1, 30])
@pytest.mark.parametrize("level", [0.0, 1.0])
def test_a_gather_without_moveout_has_no_uncertainty(traces, level):
    gather = Gather(np.full((traces, 900), level, np.float32), TIME, np.zeros(traces))
    assert pick_uncertainty(gather, Pick(1.0, 2000)) is None


def test_measured_uncertainties_are_kept():
    model = random_line(0, cdps=1)
    first, *rest = model.true_picks().at(1).picks
    function = VelocityFunction((replace(first, uncertainty=77.0), *rest))
    measured = with_uncertainties(model.gather(1), function).picks
    assert measured[0].uncertainty == 77
    assert (
        np.median([pick.uncertainty / pick.velocity for pick in measured if pick.uncertainty])
        < 0.01
    )


def test_the_interval_band_holds_nine_tenths_of_simulated_layers():
    times_s, velocities, widths = (
        [0.5, 1.2, 1.5],
        np.array([1500, 2000, 2200]),
        np.array([5, 30, 60]),
    )
    picks = [Pick(t, v, uncertainty=w) for t, v, w in zip(times_s, velocities, widths, strict=True)]
    low, high = interval_band(VelocityFunction(picks))
    draws = np.random.default_rng(0).normal(velocities, widths / 1.645, (2000, 3))
    layers = np.array([interval_velocities(VelocityFunction.through(times_s, v)) for v in draws])
    assert ((layers > low) & (layers < high)).mean(axis=0) == pytest.approx([0.9] * 3, abs=0.025)


def test_the_band_is_blank_beside_an_unmeasured_pick():
    picks = [Pick(1, 2000, uncertainty=10), Pick(2, 2200), Pick(3, 2400, uncertainty=10)]
    assert np.isnan(interval_band(VelocityFunction(picks))).tolist() == [[False, True, True]] * 2
    assert interval_band(VelocityFunction())[0].size == 0


def test_the_band_and_the_multiples_load_without_numba():
    code = (
        "import sys, velpick.core.autopick.interval_band, velpick.core.autopick.multiples;"
        "sys.exit('numba' in sys.modules)"
    )
    assert subprocess.run([sys.executable, "-c", code], timeout=60).returncode == 0
