"""Interval Q, the 1/Q section and the inverse-Q filter on models of known Q."""

from functools import cache

import numpy as np
import pytest

from velpick.core.attenuation.absorption import QProfile
from velpick.core.attenuation.attributes import Attribute, attribute_traces
from velpick.core.attenuation.compensation import compensate
from velpick.core.attenuation.estimate import IntervalQ
from velpick.core.attenuation.interval import mean_spectra
from velpick.core.attenuation.settings import CompensationSettings, RatioSettings
from velpick.core.attenuation.volume import LineVolume
from velpick.core.attenuation.windows import high_cut
from velpick.core.errors import SettingError, VelpickError
from velpick.core.synthetic import constant_q
from velpick.core.synthetic.constant_q import TIME, low_q_body, with_noise
from velpick.core.traces import Sampling
from velpick.core.wavelets import ricker

responses = cache(constant_q.responses)


def interval_q(samples, top=0.4, base=0.9, time=TIME, **settings):
    samples, settings = np.atleast_2d(samples), RatioSettings(**settings)
    spectra = mean_spectra(LineVolume(samples, time), np.arange(len(samples)), top, base, settings)
    return IntervalQ(spectra, settings.band, ricker_hz=30)


def isolated(q):
    return responses(q)[200] - 0.8 * responses(q)[450]


def test_the_model_is_a_ricker_wavelet_that_decays_by_pi_f_t_over_q():
    assert responses(1e12)[500] == pytest.approx(ricker(TIME.values - 1, 30), abs=1e-6)
    ratio = np.fft.rfft(responses(50)[500])[60] / np.fft.rfft(responses(1e12)[500])[60]
    assert ratio == pytest.approx(np.exp(-np.pi * 30 / 50), rel=1e-3)


@pytest.mark.parametrize(
    ("q", "others"),
    [
        (30, [30.0, 33.9, 31.7]),
        (50, [49.9, 55.1, 51.7]),
        (100, [99.9, 107.9, 102.4]),
        (150, [149.9, 160.4, 153.2]),
    ],
)
def test_isolated_reflectors(q, others):
    result = interval_q(isolated(q))
    assert result.q == pytest.approx(q, rel=0.01)
    assert [1 / value for value in result.cross_checks.values()] == pytest.approx(others, rel=0.01)


def test_interval_q_is_that_of_the_interval_alone():
    result = interval_q(responses(45)[150] + responses(35)[300], 0.3, 0.6)
    assert result.q == pytest.approx(0.3 / (0.6 / 35 - 0.3 / 45), rel=0.01)


def test_dense_reflectivity_is_unbiased_and_the_range_covers_the_truth():
    truths = np.array([30, 50, 100, 150])
    # The windows end at 1.1 s; the noise level is still that of the whole trace.
    time = Sampling(0.0, TIME.step, 560)
    matrices = [responses(q)[:, : time.count].astype(np.float32) for q in truths]
    levels = [0.1 * np.sqrt(np.sum(responses(q) ** 2) / TIME.count) for q in truths]
    estimates = np.empty((200, len(truths), 2))
    for seed, row in enumerate(estimates):
        random = np.random.default_rng(seed)
        reflectivity, noise = random.standard_normal((2, 100, TIME.count)).astype(np.float32)
        for matrix, level, estimate in zip(matrices, levels, row, strict=True):
            result = interval_q(reflectivity @ matrix + level * noise[:, : time.count], time=time)
            estimate[:] = result.inverse_q, result.error
    inverse_q, error = estimates[..., 0], estimates[..., 1]
    assert 1 / inverse_q.mean(axis=0) == pytest.approx(truths, rel=0.04)
    covered = (np.abs(inverse_q - 1 / truths) < 2 * error).mean(axis=0)
    assert covered.min() >= 0.85 and covered.max() < 0.99


def test_the_section_finds_the_low_q_body_and_casts_no_shadow():
    body, outside, beneath = [], [], []
    traces = np.r_[0:150:10, 250:350:10, 459:600:10]
    for seed in range(12):
        volume = LineVolume(low_q_body(seed), TIME)
        values = attribute_traces(volume, traces, Attribute("inverse-q")).values
        body.append(values[15:25, TIME.between(0.96, 1.04)].mean())
        beneath.append(values[15:25, TIME.between(1.40, 1.58)].mean())
        outside.append(np.delete(values, np.s_[15:25], 0)[:, TIME.between(0.30, 1.68)].mean())
    assert 1 / np.mean(body) == pytest.approx(30, rel=0.10)
    assert 1 / np.mean(outside) == pytest.approx(100, rel=0.05)
    assert 1 / np.mean(beneath) == pytest.approx(100, rel=0.15)


def test_the_section_averages_power_at_true_amplitude():
    section = np.array([isolated(150), 1e4 * isolated(30), isolated(150)])
    request = Attribute("inverse-q", ratio=RatioSettings(separation=0.5, span=3))
    values = attribute_traces(LineVolume(section, TIME), np.arange(3), request).values
    assert 1 / values[:, TIME.nearest(0.65)] == pytest.approx(30, rel=0.05)


def test_the_section_keeps_the_sign_and_marks_what_is_unresolved():
    section = np.random.default_rng(0).standard_normal((60, TIME.count)) @ responses(1e12)
    section[7], section[:, :200] = 0, 0
    result = attribute_traces(LineVolume(section, TIME), np.arange(60), Attribute("inverse-q"))
    assert np.isnan(result.values[7]).all() and np.isnan(result.values[:, :290]).all()
    assert (result.values < 0).any() and (result.values > 0).any()
    assert result.unresolved.sum() > 0.75 * np.isfinite(result.values).sum()


def test_horizons_are_followed_and_dead_or_unpicked_traces_left_out():
    tops = 200 + 3 * np.arange(12)
    section = responses(50)[tops] + responses(50)[tops + 200]
    top_s = TIME.values[tops]
    section[3], top_s[5] = 0, np.nan
    result = interval_q(section, top_s, top_s + 0.4)
    assert result.q == pytest.approx(50, rel=0.01)
    assert result.spectra.traces == 10 and "2 of 12" in " ".join(result.notes)


def test_a_recording_delay_is_true_time():
    result = interval_q(isolated(50)[50:], time=TIME.part(slice(50, None)))
    assert result.q == pytest.approx(50, rel=0.01)


def test_no_absorption_is_not_resolved():
    assert interval_q(isolated(1e12)).q is None
    result = interval_q(np.random.default_rng(3).standard_normal((50, 1000)) @ responses(1e12))
    assert (result.q, result.q_high) == (None, None)
    assert 100 < result.q_low <= 1 / (2 * result.error)
    assert "not resolved" in result.headline


def test_tuning_that_reverses_the_ratio_gives_no_q_and_no_bound():
    result = interval_q(responses(200)[200] + responses(200)[450] - responses(200)[452])
    assert result.inverse_q < 0 and (result.q, result.q_low) == (None, None)
    assert "tuning" in result.notes[0]


def test_a_narrow_band_gives_no_estimate():
    result = interval_q(isolated(50), band=(20, 35))
    assert np.isnan(result.inverse_q) and result.q_low is None and not result.cross_checks
    assert "24 Hz" in result.notes[0]


def test_filtered_noise_is_pointed_out_and_band_limits_mend_it():
    random = np.random.default_rng(0)
    noisy = with_noise(random.standard_normal((400, TIME.count)) @ responses(50), random, 10)
    section = high_cut(noisy, TIME.step, (100, 125))
    free = interval_q(section)
    assert free.inverse_q < 1 / 70 and "noise cannot be measured" in " ".join(free.notes)
    assert interval_q(section, band=(8, 40)).q == pytest.approx(50, rel=0.15)


def test_close_times_shorten_the_windows_unless_they_were_set():
    assert interval_q(isolated(50), 0.4, 0.5).spectra.sigma_s == pytest.approx(0.025)
    with pytest.raises(SettingError, match="overlap"):
        interval_q(isolated(50), 0.4, 0.5, window=0.05)


@pytest.mark.parametrize(("top", "base"), [(400, 900), (0.9, 0.4), (0.4, 0.4), (np.nan, 1)])
def test_impossible_times_are_refused(top, base):
    with pytest.raises(VelpickError):
        interval_q(isolated(50), top, base)


REFLECTORS = [200, 450, 700]


def correlations(trace):
    ideal = responses(1e12)[REFLECTORS].sum(axis=0)
    near = [slice(index - 50, index + 51) for index in REFLECTORS]
    return [np.corrcoef(trace[part], ideal[part])[0, 1] for part in near]


def filtered(trace, profile, time=TIME, **settings):
    return compensate(trace[None], time, profile, CompensationSettings(**settings))[0]


def test_the_inverse_filter_restores_the_wavelet():
    trace, q = responses(50)[REFLECTORS].sum(axis=0), QProfile.constant(50)
    assert correlations(trace) == pytest.approx([0.958, 0.832, 0.673], abs=0.01)
    assert correlations(filtered(trace, q)) == pytest.approx([1, 0.992, 0.905], abs=0.01)
    strong = filtered(trace, q, gain_limit=40)
    assert correlations(strong) == pytest.approx([1, 1, 0.997], abs=0.01)
    assert strong[REFLECTORS] == pytest.approx([1, 1, 0.94], abs=0.01)


def test_infinite_q_is_the_identity_and_mutes_stay():
    trace = np.random.default_rng(0).standard_normal(TIME.count)
    trace[:100] = 0
    assert filtered(trace, QProfile.constant(1e12)) == pytest.approx(trace, abs=1e-8)
    assert not filtered(trace, QProfile.constant(50))[:100].any()


def test_the_gain_stops_near_its_limit_and_phase_only_has_none():
    trace, q = np.cos(2 * np.pi * 50 * TIME.values), QProfile.constant(50)
    assert 20 < 20 * np.log10(np.abs(filtered(trace, q)[100:900]).max()) < 22.5
    assert np.abs(filtered(trace, q, phase_only=True)[100:900]).max() == pytest.approx(1, abs=0.02)


@pytest.mark.parametrize("first", [0, 120, -50])
def test_layered_q_with_any_recording_delay(first):
    profile = QProfile((0.5, 0.6), (40, 150))
    trace = constant_q.responses(profile.at(TIME.values + TIME.step / 2))[REFLECTORS].sum(axis=0)
    recorded = np.pad(trace, (50, 0))[50 + first :]
    time = Sampling(first * TIME.step, TIME.step, len(recorded))
    restored = filtered(recorded, profile, time, gain_limit=50)
    assert restored[np.array(REFLECTORS) - first] == pytest.approx(1, abs=0.01)


@pytest.mark.parametrize("text", ["0", "-50", "0.02", "nan", "", "50,60", "1:50,1:60", "500:60"])
def test_impossible_q_is_refused(text):
    with pytest.raises(SettingError):
        QProfile.parse(text)


def test_raw_section_values_are_not_a_profile():
    q = np.exp(np.random.default_rng(0).uniform(3, 6, 100))
    with pytest.raises(SettingError, match="smooth"):
        QProfile(tuple(0.02 * np.arange(100)), tuple(q))
    assert QProfile.parse("2:120, 0.5:60") == QProfile((0.5, 2.0), (60.0, 120.0))
