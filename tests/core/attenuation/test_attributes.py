"""The relative attributes against closed forms, plain references and known models."""

import numpy as np
import pytest
from scipy import ndimage

from velpick.core.attenuation import wigner, windows
from velpick.core.attenuation.attributes import (
    CENTROIDS,
    KINDS,
    Attribute,
    attribute_traces,
    edge_zone,
)
from velpick.core.attenuation.scale import scale_frequencies, scale_moments, scale_of, scalogram
from velpick.core.attenuation.settings import AttributeSettings
from velpick.core.attenuation.trace_analysis import analyse_trace
from velpick.core.attenuation.volume import LineVolume
from velpick.core.errors import SettingError
from velpick.core.synthetic.constant_q import TIME, bright_spot, four_atoms, responses
from velpick.core.traces import Sampling

RELATIVE = [name for name, kind in KINDS.items() if not kind.is_q]
SHORT = Sampling(0.0, 0.002, 400)


def attribute(name, samples, time=TIME, **settings):
    samples = np.atleast_2d(samples)
    request = Attribute(name, AttributeSettings(**settings))
    return attribute_traces(LineVolume(samples, time), np.arange(len(samples)), request).values


def tone(hz, time=TIME):
    return np.cos(2 * np.pi * hz * time.values + 0.3)


@pytest.fixture(scope="module")
def two_reflectors():
    return responses(45)[150] + responses(35)[300]


@pytest.mark.parametrize(
    ("q", "source_hz", "by_peak", "by_centroid"),
    [
        (150, None, 152.66, 96.8),
        (150, 30, 50.4, 49.1),
        (30, 30, None, 42.9),
        (50, 30, None, 45.8),
        (100, 30, None, 48.2),
    ],
)
def test_scale_gives_q_only_for_an_impulse(q, source_hz, by_peak, by_centroid):
    trace = responses(q, SHORT, source_hz, dispersion=False)[124]
    frequencies_hz = scale_of(0.1 * 2 ** (np.arange(60) / 10))
    energy = scalogram(trace, SHORT.step, frequencies_hz)[:, 124]
    mt = 100 * 0.248
    centroid = scale_of(np.average(frequencies_hz, weights=energy))
    assert mt / centroid == pytest.approx(by_centroid, rel=0.01)
    if by_peak:
        assert mt / scale_of(frequencies_hz[energy.argmax()]) == pytest.approx(by_peak, rel=0.01)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("centroid", [28.54, 23.29]),
        ("reassigned-centroid", [29.18, 23.08]),
        ("scale-centroid", [0.561, 0.693]),
        ("gradient", [0.00744, 0.00370]),
    ],
)
def test_values_at_two_absorbed_reflectors(two_reflectors, name, expected):
    assert attribute(name, two_reflectors)[0, [150, 300]] == pytest.approx(expected, rel=0.01)


def test_reassignment_sharpens_the_energy_in_time(two_reflectors):
    trace = two_reflectors[None].astype(np.float32)
    energies = [
        wigner.centroid_moments(trace, TIME.step, 0.012)[1],
        wigner.reassigned_moments(trace, TIME.step, 0.012, 0.04)[1],
        scale_moments(trace, TIME.step)[1],
    ]
    widths_ms = [2 * np.sum(e[0, :225] > e[0, :225].max() / 2) for e in energies]
    assert widths_ms == pytest.approx([34, 14, 62], abs=2)


@pytest.mark.parametrize(("hz", "step_s"), [(40, 0.002), (10, 0.004), (100, 0.004)])
@pytest.mark.parametrize("name", ["centroid", "reassigned-centroid"])
def test_a_tone_reads_as_its_frequency(name, hz, step_s):
    time = Sampling(0.0, step_s, 1000)
    assert attribute(name, tone(hz, time), time)[0, 400:600] == pytest.approx(hz, abs=0.03)


def test_every_cell_of_a_tone_is_reassigned_to_it():
    frequency, smoothed, reassigned = wigner.distributions(tone(40), TIME.step, 0.012, 0.04)
    near = np.abs(frequency.values - 40) < 1
    assert smoothed[500, near].sum() < 0.25 * smoothed[500].sum()
    assert reassigned[500, near].sum() > 0.999 * reassigned[500].sum()


def test_the_centroid_is_that_of_the_whole_distribution(two_reflectors):
    frequency, smoothed, _ = wigner.distributions(two_reflectors, TIME.step, 0.012, 0.04)
    signed_hz = frequency.values - 250 * (frequency.values > 187)
    expected = smoothed[[150, 300]] @ signed_hz / smoothed[[150, 300]].sum(axis=1)
    assert attribute("centroid", two_reflectors)[0, [150, 300]] == pytest.approx(expected, abs=0.01)


def test_a_long_trace_is_reassigned_without_a_seam():
    trace, time = np.random.default_rng(0).standard_normal(3000), Sampling(0.0, 0.002, 4000)
    early, late = (
        attribute("reassigned-centroid", np.pad(trace, (n, 1000 - n)), time)[0] for n in (100, 700)
    )
    np.testing.assert_allclose(early[100:3100], late[700:3700], atol=0.1)


@pytest.mark.parametrize(("step_s", "w0"), [(0.004, 6), (0.002, 6), (0.003, 5), (0.001, 12)])
def test_the_fast_scale_centroid_matches_the_scalogram(step_s, w0):
    time = Sampling(0.0, step_s, 701)
    trace = np.random.default_rng(1).standard_normal(time.count) * np.geomspace(1, 1e-3, time.count)
    frequencies_hz = scale_frequencies(step_s)
    energy = scalogram(trace, step_s, frequencies_hz, w0)
    moment, total = scale_moments(trace[None], step_s, w0)
    expected_hz = frequencies_hz @ energy / energy.sum(axis=0)
    assert (moment / total)[0, :300] == pytest.approx(expected_hz[:300], rel=0.005)


@pytest.mark.parametrize(("traces", "count"), [(1, 5), (19, 64), (35, 203)])
def test_each_trace_of_a_batch_keeps_its_own_scale_energy_to_both_ends(traces, count):
    section = np.random.default_rng(count).standard_normal((traces, count))
    frequencies_hz = scale_frequencies(0.003)
    energy = np.array([scalogram(trace, 0.003, frequencies_hz) for trace in section])
    moment, total = scale_moments(section, 0.003)
    assert total == pytest.approx(energy.sum(axis=1), rel=0.02)
    assert moment == pytest.approx(frequencies_hz @ energy, rel=0.02)


def test_the_scalogram_matches_pywavelets(two_reflectors):
    pywt = pytest.importorskip("pywt")
    frequencies_hz, centre = np.array([15.0, 25.0]), 6 / (2 * np.pi)
    theirs = (
        np.abs(
            pywt.cwt(two_reflectors, centre / frequencies_hz / TIME.step, f"cmor2.0-{centre}")[0]
        )
        ** 2
    )
    ours = scalogram(two_reflectors, TIME.step, frequencies_hz)
    np.testing.assert_allclose(ours / ours.max(), theirs / theirs.max(), atol=0.04)


def test_single_frequency_amplitude_is_that_of_a_tone():
    trace = 3 * tone(45) + 5 * tone(120)
    assert attribute("amplitude", trace, frequency=45)[0, 100:900] == pytest.approx(3, rel=1e-3)
    with pytest.raises(SettingError, match="Nyquist"):
        attribute("amplitude", trace, frequency=250)


def test_a_bright_event_raises_the_gradient_and_low_q_casts_a_shadow():
    section = bright_spot()

    def contrast(name, time_s, **settings):
        values = attribute(name, section, **settings)[:, TIME.nearest(time_s)]
        return values[200:].mean() / values[:200].mean()

    assert contrast("gradient", 1.0) == pytest.approx(2.4, rel=0.05)
    assert contrast("amplitude", 1.14, frequency=15) == pytest.approx(0.76, rel=0.05)
    assert contrast("amplitude", 1.14, frequency=45) == pytest.approx(0.49, rel=0.05)


@pytest.mark.parametrize("smoothing", [{}, {"smooth_traces": 3, "smooth_time": 0.02}])
@pytest.mark.parametrize("name", RELATIVE)
def test_dead_traces_and_mutes_are_blank_and_stay_out_of_averages(name, smoothing):
    section = np.tile(tone(30, SHORT), (3, 1))
    section[0], section[2, :150] = 0, 0
    values = attribute(name, section, SHORT, **smoothing)
    assert np.isnan(values[0]).all() and np.isnan(values[2, :150]).all()
    assert np.isfinite(values[1:, 160:]).all()
    alone = attribute(name, section[1], SHORT, **smoothing)
    assert values[1, 100] == pytest.approx(alone[0, 100], rel=1e-3)


@pytest.mark.parametrize("scale", [1e-20, 1e20])
@pytest.mark.parametrize("name", RELATIVE)
def test_extreme_amplitudes(name, scale):
    section = np.random.default_rng(2).standard_normal((3, SHORT.count)).astype(np.float32)
    unit = 1 if name in CENTROIDS else scale
    scaled = attribute(name, section * np.float32(scale), SHORT, smooth_traces=3) / unit
    np.testing.assert_allclose(scaled, attribute(name, section, SHORT, smooth_traces=3), 1e-2, 1e-5)


@pytest.mark.parametrize("name", CENTROIDS)
def test_faintness_is_judged_locally(name):
    trace = tone(30) * np.geomspace(1, 1e-3, TIME.count)
    assert np.isfinite(attribute(name, trace)).mean() > 0.98
    isolated = responses(100, SHORT)[100] + 0.03 * tone(30, SHORT)
    assert np.isnan(attribute(name, isolated, SHORT)[0, 190])
    assert np.isfinite(attribute(name, isolated, SHORT, blank=0)[0, 190])


@pytest.mark.parametrize("half", [0, 1, 4, 13, 99])
def test_the_largest_nearby_matches_a_maximum_filter(half):
    values = np.random.default_rng(half).random((3, 40))
    expected = ndimage.maximum_filter1d(values, 2 * half + 1, mode="constant")
    assert np.array_equal(windows.largest_nearby(values, half), expected)


def test_smoothing_divides_last():
    values = attribute("centroid", [tone(20), 3 * tone(60), tone(20)], smooth_traces=3)
    assert values[1, 500] == pytest.approx((20 + 9 * 60 + 20) / 11, rel=1e-3)


def test_the_high_cut_removes_noise_above_it():
    trace = tone(25) + tone(150)
    assert attribute("centroid", trace)[0, 500] == pytest.approx(87.5, rel=0.01)
    assert attribute("centroid", trace, high_cut=(70, 90))[0, 500] == pytest.approx(25, rel=0.01)


def test_the_cone_of_influence_is_45_ms_at_30_hz():
    trace = np.where(TIME.values < 0.5, 0, tone(30))[None]
    values = np.where(trace == 0, np.nan, scale_of(30.0))
    zone = edge_zone(Attribute("scale-centroid"), values, trace, TIME.step)
    assert np.flatnonzero(zone[0]).tolist() == [*range(250, 272), *range(978, 1000)]


def test_a_few_zeros_are_not_a_mute():
    trace = np.ones(200)
    trace[:3] = trace[50:55] = trace[100:130] = 0
    dead = np.flatnonzero(~windows.live_samples(trace, 0.002))
    assert dead.tolist() == [0, 1, 2, *range(100, 130)]


def test_smoothing_removes_the_cross_terms_of_four_atoms():
    trace, time = four_atoms()
    panels = analyse_trace(trace, time, AttributeSettings()).distributions

    def strength(name, time_s, hz):
        panel = panels[name]
        rows = panel.frequency.between(hz - 4, hz + 4)
        return np.abs(panel.energy[rows, time.between(time_s - 0.02, time_s + 0.02)]).max()

    for name in panels:
        assert strength(name, 0.25, 25) > 0.15
    for cross_term in ((0.45, 50), (0.25, 50), (0.45, 25)):
        assert strength("Wigner-Ville", *cross_term) > 0.4
        assert strength("Smoothed", *cross_term) < 0.02
        assert strength("Reassigned", *cross_term) < 0.02


@pytest.mark.parametrize("count", [1, 2, 9])
@pytest.mark.parametrize("name", KINDS)
def test_a_record_of_a_few_samples(name, count):
    assert attribute(name, np.ones((2, count)), Sampling(0.0, 0.004, count)).shape == (2, count)
