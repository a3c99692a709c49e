import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import signal

from velpick.core.deconvolution.estimation import (
    dominant_frequency,
    estimate_wavelet,
    kurtosis_phase,
)
from velpick.core.deconvolution.filtering import apply_filter, mean_autocorrelation, tukey
from velpick.core.deconvolution.linear import spiking_operator, wiener_filter
from velpick.core.deconvolution.noise import estimate_noise
from velpick.core.deconvolution.wavelet import (
    Wavelet,
    ormsby_wavelet,
    ricker_wavelet,
    wavelet_on_grid,
)
from velpick.core.synthetic.reflectivity import convolved_model, model_wavelet, sparse_model
from velpick.core.traces import Sampling
from velpick.core.wavelets import ricker


@given(st.integers(1, 20), st.integers(1, 30), st.integers(-35, 55))
def test_filtering_is_its_defining_sum_and_correlation_its_adjoint(count, taps, zero):
    rng = np.random.default_rng(0)
    x, y, w = rng.standard_normal(count), rng.standard_normal(count), rng.standard_normal(taps)
    expected = [
        sum(w[j] * x[i - j + zero] for j in range(taps) if 0 <= i - j + zero < count)
        for i in range(count)
    ]
    np.testing.assert_allclose(apply_filter(x, w, zero), expected, atol=1e-12)
    assert Wavelet(w, 0.001, zero).correlate(y) @ x == pytest.approx(y @ expected, abs=1e-10)


def test_the_mean_autocorrelation_leaves_out_dead_traces():
    traces = [[1.0, 2, 3], [0, 0, 0], [1, 0, -1]]
    expected = np.array([14 + 2, 8, 3 - 1, 0, 0]) / 6
    np.testing.assert_allclose(mean_autocorrelation(traces, 5), expected, atol=1e-12)


def test_the_taper_is_scipys():
    np.testing.assert_allclose(tukey(61, 0.5), signal.windows.tukey(61, 0.5), atol=1e-12)


def test_the_spiking_operator_of_a_decay_is_its_two_term_inverse():
    operator = spiking_operator(0.6 ** np.arange(5), prewhitening=0)
    np.testing.assert_allclose(operator, [1, -0.6, 0, 0, 0], atol=1e-12)


def test_the_wiener_filter_turns_a_late_wavelet_into_a_spike_at_zero():
    wavelet = Wavelet(np.array([0.5, 1.0]), 0.001, -3)
    spike = np.eye(1, 100, 50)[0]
    restored = wiener_filter(wavelet, 1e-8).convolve(wavelet.convolve(spike))
    np.testing.assert_allclose(restored, spike, atol=1e-6)


def test_the_model_wavelets_are_as_defined():
    zero = model_wavelet("zero").samples
    hilbert = signal.hilbert(zero, 4096).imag[:61]
    np.testing.assert_allclose(
        model_wavelet("mixed").samples, zero / 2 - hilbert * np.sqrt(0.75), atol=1e-9
    )
    begins = model_wavelet("minimum").samples[:4]
    np.testing.assert_allclose(begins, [0.091, 0.333, 0.572, 0.490], atol=1e-3)


def test_the_phase_is_counted_from_time_zero():
    frequencies, spectrum = model_wavelet("mixed").spectrum()
    band = (frequencies > 50) & (frequencies < 170)
    np.testing.assert_allclose(np.degrees(np.angle(spectrum[band])), 60, atol=0.5)


def test_an_ormsby_wavelet_has_its_trapezium():
    frequencies, spectrum = ormsby_wavelet((10, 20, 60, 90), 0.002, 0.6).spectrum()
    expected = np.interp(frequencies, [10, 20, 60, 90], [0, 1, 1, 0])
    np.testing.assert_allclose(spectrum / spectrum[len(spectrum) // 6].real, expected, atol=0.03)


@pytest.mark.parametrize(
    ("step", "first", "interval"),
    [(0.004, -0.1, 0.001), (0.0005, -0.1, 0.004), (0.002, -0.101, 0.002), (0.003, -0.1, 0.002)],
)
def test_resampling_keeps_the_shape_and_the_time(step, first, interval):
    time = Sampling(first, step, round(0.2 / step))
    wavelet = wavelet_on_grid(ricker(time.values, 30), time, interval)
    np.testing.assert_allclose(wavelet.samples, ricker(wavelet.time.values, 30), atol=1e-3)


def test_resampling_does_not_alias():
    times = np.arange(-200, 201) * 0.001
    burst = Wavelet(np.cos(2 * np.pi * 200 * times) * np.exp(-((times / 0.04) ** 2)), 0.001, 200)
    assert np.abs(burst.resampled(0.004).samples).max() < 1e-3


@pytest.mark.parametrize("degrees", [-70, 0, 35])
def test_kurtosis_finds_the_rotation_and_the_estimate_is_the_wavelet(degrees):
    wavelet = ricker_wavelet(100, 0.001, 0.03).rotated(degrees)
    traces = convolved_model(sparse_model().reflectivity, wavelet, 5, 3).samples
    assert kurtosis_phase(traces) == pytest.approx(degrees, abs=4)
    assert dominant_frequency(traces, 0.001) == pytest.approx(100, rel=0.05)
    estimate = estimate_wavelet(traces, 0.001, 0.03, "constant")
    assert np.corrcoef(estimate.samples, wavelet.samples)[0, 1] > 0.99


@pytest.mark.parametrize(("snr", "traces", "within"), [(1, 50, 0.03), (20, 50, 0.03), (5, 1, 0.25)])
def test_white_noise_is_measured(snr, traces, within):
    model = sparse_model(snr=snr, traces=traces)
    noise = estimate_noise(model.samples)
    assert (noise.source, noise.note) == ("measured", "")
    assert noise.rms == pytest.approx(model.noise_rms, rel=within)
    assert noise.snr == pytest.approx(snr, rel=2 * within)


@pytest.mark.parametrize(("order", "corner_hz"), [(8, 250), (2, 330)])
def test_a_high_cut_hides_the_noise_and_that_is_said(order, corner_hz):
    filtered = signal.lfilter(*signal.butter(order, corner_hz, fs=1000), sparse_model().samples)
    noise = estimate_noise(filtered)
    assert (noise.source, noise.snr) == ("assumed", 5)
    assert "high-cut" in noise.note and "--snr" in noise.note


def test_the_edge_of_a_mute_does_not_pass_for_noise():
    unmuted = np.arange(150) >= 60
    clean, noisy = (sparse_model(snr=snr).samples[:, 100:250] * unmuted for snr in (1e4, 20))
    assert estimate_noise(clean).source == "assumed"
    assert estimate_noise(noisy).rms == pytest.approx(sparse_model(snr=20).noise_rms, rel=0.1)
