"""Each filter and the mis-tie against a closed form or a plain reference."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from support.matching import moved, nrms
from velpick.core.deconvolution.wavelet import Wavelet, ricker_wavelet
from velpick.core.matching.acquisition import corner_response, linear_sweep, load_sweep
from velpick.core.matching.bandpass import band_amplitude, exact_band_pass, yule_walker
from velpick.core.matching.mistie import match_filter, measure_mistie, shift_and_rotation
from velpick.core.matching.records import on_axis
from velpick.core.matching.settings import RecordingSettings, SweepSettings
from velpick.core.matching.shaping import impulsive_filter, vibroseis_filter
from velpick.core.matching.spectra import FrequencyGrid
from velpick.core.synthetic.sources import (
    explosive_pulse,
    layered_model,
    model_sweep,
    pulse_test,
    source_wavelets,
)
from velpick.core.traces import Sampling
from velpick.core.wavelets import ricker

GRID = FrequencyGrid(0.002)
FLAT = layered_model()


def early_share(wavelet):
    return np.sum(wavelet.samples[: wavelet.zero] ** 2) / np.sum(wavelet.samples**2)


@pytest.mark.parametrize("ends", [(1, 110), (90, 8)])
def test_sweep_is_a_tapered_chirp(ends):
    times = 0.002 * np.arange(5000)
    chirp = signal.chirp(times, ends[0], 10, ends[1], phi=-90) * signal.windows.tukey(5000, 0.05)
    assert linear_sweep(*ends, 10, (0.25, 0.25), 0.002).samples == pytest.approx(chirp, abs=1e-3)


def test_sweep_past_nyquist_is_not_aliased():
    sweep = load_sweep(SweepSettings(sweep=(10, 200, 10)), 0.004)
    assert sweep.band_hz == (10, 125)
    assert np.abs(sweep.signal.samples[sweep.signal.time.values > 8]).max() < 0.01


def test_corners_give_the_butterworth_filters():
    settings = RecordingSettings(low_cut=8, high_cut=180, cut_orders=(3, 6))
    low, high = signal.butter(3, 8, "high", fs=500), signal.butter(6, 180, fs=500)
    expected = np.prod([signal.freqz(*cut, GRID.hertz, fs=500)[1] for cut in (low, high)], axis=0)
    assert corner_response(GRID, settings) == pytest.approx(expected, abs=1e-8)


def test_minimum_phase_pulse_begins_as_published():
    assert explosive_pulse("minimum").samples[:4] == pytest.approx(
        [0.432, 1, 0.592, -0.409], abs=0.004
    )


def test_vibroseis_filter_makes_the_wavelet_causal_and_halves_its_spectrum_in_db():
    power = np.abs(GRID.spectrum(model_sweep()) * GRID.spectrum(pulse_test())) ** 2
    klauder = source_wavelets(explosive_pulse("minimum"), model_sweep())[0]
    shaped = GRID.taps(GRID.spectrum(klauder) * vibroseis_filter(power), 599)
    assert early_share(klauder) == pytest.approx(0.28, abs=0.01)
    assert early_share(shaped) < 0.001
    band = (GRID.hertz > 10) & (GRID.hertz < 100)
    assert np.abs(power * vibroseis_filter(power))[band] == pytest.approx(
        power[band] ** 0.5, rel=0.01
    )


def test_impulsive_filter_is_the_all_pass_of_a_maximum_phase_dipole():
    z = np.exp(-2j * np.pi * GRID.hertz * 0.002)
    assert impulsive_filter(0.5 + z) == pytest.approx((1 + 0.5 * z) / (0.5 + z), abs=1e-13)


def test_impulsive_filter_leaves_a_butterworth_alone():
    response = corner_response(GRID, RecordingSettings(low_cut=3, high_cut=180))
    band = (GRID.hertz > 10) & (GRID.hertz < 100)
    assert np.abs(np.angle(impulsive_filter(response)[band], deg=True)).max() < 0.3


def test_exact_band_pass_is_causal_and_has_its_slopes():
    response = exact_band_pass(GRID, (15, 80))
    level_db = np.interp([7.5, 15, 80, 160], GRID.hertz, 20 * np.log10(np.abs(response)))
    assert level_db == pytest.approx([-20, 0, 0, -40], abs=0.05)
    assert early_share(GRID.taps(response, 599)) < 1e-8


@pytest.mark.parametrize(("order", "miss_db"), [(10, 2.0), (20, 1.3), (40, 0.7)])
def test_yule_walker_filter_is_minimum_phase_and_near_the_band_pass(order, miss_db):
    numerator, denominator = yule_walker(band_amplitude(GRID.hertz, (15, 80)), order)
    assert len(numerator) == len(denominator) == order + 1
    assert max(np.abs(np.roots(part)).max() for part in (numerator, denominator)) < 1
    hertz = np.arange(15.0, 160)
    ratio = np.abs(signal.freqz(numerator, denominator, hertz, fs=500)[1]) / band_amplitude(
        hertz, (15, 80)
    )
    assert np.abs(20 * np.log10(ratio)).max() < miss_db


@given(st.floats(-0.045, 0.045), st.floats(-175, 175))
def test_shift_and_rotation_are_recovered_and_removed(delay_s, degrees):
    a = FLAT.impulsive[:1]
    b = 7 * moved(a, delay_s, degrees)
    mistie = measure_mistie(a, b, 0.002)
    assert mistie.shift_s == pytest.approx(delay_s, abs=5e-6)
    assert mistie.rotation_deg == pytest.approx(degrees, abs=0.1)
    assert mistie.attainable == pytest.approx(1, abs=1e-3)
    assert mistie.nrms == pytest.approx(nrms(a, b / 7), abs=0.05)
    assert nrms(7 * a, GRID.taps(shift_and_rotation(GRID, mistie), 599).convolve(b)) < 2


def test_reversed_polarity_and_a_shift_past_the_search():
    a = FLAT.vibroseis[:1]
    reversed_ = measure_mistie(a, -a, 0.002)
    assert (reversed_.nrms, abs(reversed_.rotation_deg)) == pytest.approx((200, 180))
    assert reversed_.farther_s is None
    assert measure_mistie(a, moved(a, 0.08), 0.002).farther_s == pytest.approx(0.08, abs=1e-4)


@pytest.mark.parametrize(
    ("pulse", "figures"), [("minimum", (0.21, 7.6, 99, 126)), ("gaussian", (0.01, 13.2, 106, 141))]
)
def test_models_have_the_known_mistie(pulse, figures):
    model = layered_model(pulse=pulse)
    m = measure_mistie(model.vibroseis, model.impulsive, 0.002)
    found = (m.correlation, 1e3 * m.shift_s, m.rotation_deg, m.nrms)
    assert (np.abs(np.subtract(found, figures)) < (0.01, 0.1, 1, 1)).all()


@pytest.mark.parametrize("zero", [1, -20])
def test_match_filter_finds_a_known_filter(zero):
    b = np.pad(np.random.default_rng(1).standard_normal((4, 500)), ((0, 0), (50, 50)))
    known = Wavelet(np.array([0.5, -2.0, 1.0, 0.3]), 0.002, zero)
    found = match_filter(GRID, known.convolve(b), b, (0.1, 250), 0.01, -0.002 * zero, 1e-9)
    assert found.trimmed(1e-3).samples == pytest.approx(known.samples, abs=1e-3)
    assert found.trimmed(1e-3).zero == zero


def test_match_filter_ignores_what_is_outside_its_band():
    random = np.random.default_rng(2)
    b = ricker_wavelet(30, 0.002, 0.1).convolve(random.standard_normal((4, 600)))
    hum = 3 * np.sin(2 * np.pi * 200 * 0.002 * np.arange(600)) * np.hanning(600)
    gains = []
    for band in (15, 50), (1, 250):
        found = match_filter(GRID, b + hum, b + hum, band)
        gains.append(np.interp([30, 200], GRID.hertz, np.abs(GRID.spectrum(found))))
    assert gains[0] == pytest.approx([1, 0], abs=0.1)
    assert gains[1] == pytest.approx([1, 1], abs=0.05)


@pytest.mark.parametrize(
    "time",
    [Sampling(0.1, 0.002, 200), Sampling(-0.101, 0.002, 700), Sampling(0.004, 0.004, 150),
     Sampling(0, 0.0005, 2000), Sampling(0.0301, 0.003, 200)],
)  # fmt: skip
def test_traces_keep_their_times_on_another_axis(time):
    target = Sampling(0, 0.002, 300)
    found = on_axis(ricker(time.values - 0.3, 25)[None], time, target)
    assert found[0] == pytest.approx(ricker(target.values - 0.3, 25), abs=2e-3)
