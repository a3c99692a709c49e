import numpy as np
import pytest

from velpick.core.conditioning import condition
from velpick.core.errors import SettingError
from velpick.core.traces import Sampling
from velpick.core.velocity.settings import ConditioningSettings

TIME = Sampling(0.0, 0.004, 600)
EVERYTHING = ConditioningSettings(time_power=2, band=(8, 14, 60, 80), agc=0.3, balance=True)


def noise(traces=4):
    return np.random.default_rng(1).normal(size=(traces, TIME.count)).astype(np.float32)


def test_time_power_gain_uses_true_time():
    late = Sampling(1.0, 0.5, 3)
    gained = condition(np.ones((1, 3), np.float32), late, ConditioningSettings(time_power=2))
    assert gained.tolist() == [[1.0, 2.25, 4.0]]


def test_negative_power_is_finite_at_time_zero():
    assert np.abs(condition(noise(), TIME, ConditioningSettings(time_power=-1))).max() < 1e4


@pytest.mark.parametrize(("hertz", "gain"), [(3, 0), (15, 0.5), (40, 1), (75, 0.25), (100, 0)])
def test_band_pass_is_a_zero_phase_trapezoid(hertz, gain):
    wave = np.sin(2 * np.pi * hertz * TIME.values + 0.3).astype(np.float32)[None]
    filtered = condition(wave, TIME, ConditioningSettings(band=(10, 20, 60, 80)))
    np.testing.assert_allclose(filtered[0, 200:400], gain * wave[0, 200:400], atol=0.01)


def test_band_above_nyquist_is_refused():
    with pytest.raises(SettingError, match="125 Hz"):
        condition(noise(), TIME, ConditioningSettings(band=(130, 140, 200, 220)))


@pytest.mark.parametrize("window_s", [0.008, 0.4, 60])
def test_agc_matches_its_definition_after_a_huge_burst(window_s):
    samples = noise(2)
    samples[:, :50] = 0
    samples[:, 100:120] *= 1e15
    half = round(window_s / TIME.step / 2)
    expected = np.zeros(samples.shape)
    for k, i in zip(*np.nonzero(samples), strict=True):
        window = samples[k, max(i - half, 0) : i + half + 1].astype(float)
        expected[k, i] = samples[k, i] / np.sqrt(np.mean(window[window != 0] ** 2))
    gained = condition(samples, TIME, ConditioningSettings(agc=window_s))
    np.testing.assert_allclose(gained, expected, rtol=1e-5)


def test_balancing_ignores_the_muted_part():
    samples = np.full((2, TIME.count), 7, np.float32)
    samples[1, :400] = 0
    balanced = condition(samples, TIME, ConditioningSettings(balance=True))
    np.testing.assert_allclose(balanced, samples / 7)


def test_mutes_and_dead_traces_stay_zero_but_a_chance_zero_is_filtered():
    samples = noise()
    samples[0, :100] = samples[1, 597:] = samples[2, 200:240] = samples[3] = 0
    muted = samples == 0
    samples[0, 300] = 0
    before = samples.copy()
    assert np.array_equal(condition(samples, TIME, EVERYTHING) == 0, muted)
    assert np.array_equal(samples, before)


@pytest.mark.parametrize("scale", [1e-30, 1e-20, 1e20, 1e37])
def test_the_scale_of_the_amplitudes_does_not_matter(scale):
    scaled = condition(noise() * np.float32(scale), TIME, EVERYTHING)
    np.testing.assert_allclose(scaled, condition(noise(), TIME, EVERYTHING), atol=0.01)
