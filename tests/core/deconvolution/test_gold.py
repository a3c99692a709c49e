import numpy as np
import pytest

from support.deconvolution import correlation, objective, pylops_fista, relative_error
from velpick.core.deconvolution import gold
from velpick.core.deconvolution.gold import (
    classical_gold,
    refit_amplitudes,
    signed_gold,
    sparseness_weight,
)
from velpick.core.deconvolution.wavelet import Wavelet, ormsby_wavelet, ricker_wavelet
from velpick.core.errors import Cancelled, VelpickError
from velpick.core.synthetic.reflectivity import PHASES, model_wavelet, sparse_model

BELL = Wavelet(np.exp(-(np.arange(-12, 13) ** 2) / 18), 0.001, 12)


def problem(phase="zero", traces=50):
    model = sparse_model(phase)
    return model.samples[:traces], model.wavelet, sparseness_weight(model.wavelet, model.noise_rms)


def matrix(wavelet, count):
    """W, from the definition of convolution."""
    lags = np.subtract.outer(np.arange(count), np.arange(count)) + wavelet.zero
    inside = (lags >= 0) & (lags < len(wavelet.samples))
    return np.where(inside, wavelet.samples[np.where(inside, lags, 0)], 0)


@pytest.mark.parametrize("phase", PHASES)
def test_a_median_of_300_iterations_ends_within_1_percent_of_5000_plain_ones(phase):
    traces, wavelet, weight = problem(phase)
    fast = signed_gold(traces, wavelet, weight)
    plain = signed_gold(traces, wavelet, weight, iterations=5000, tolerance=None, accelerated=False)
    assert np.median(fast.iterations) <= 300
    assert (plain.iterations == 5000).all()
    x, reference = fast.reflectivity, plain.reflectivity
    assert np.mean(list(map(relative_error, x, reference))) < 0.01
    assert objective(x, traces, wavelet, weight) == pytest.approx(
        objective(reference, traces, wavelet, weight), rel=1e-4
    )
    # Pooled, the distance is ruled by a few traces on which the plain form is still far off.
    assert relative_error(x, reference) < 0.012
    at_200 = signed_gold(traces, wavelet, weight, iterations=200, tolerance=None)
    assert relative_error(at_200.reflectivity, reference) < 0.01
    assert np.all(np.diff(plain.objective, axis=1) <= 1e-12 * plain.objective[:, :1])


@pytest.mark.parametrize("phase", PHASES)
def test_pylops_fista_finds_the_same_minimum(phase):
    traces, wavelet, weight = problem(phase, 8)
    ours = signed_gold(traces, wavelet, weight, tolerance=1e-3).reflectivity
    theirs = pylops_fista(traces, wavelet, weight, 500)
    assert relative_error(ours, theirs) < 0.02
    assert objective(ours, traces, wavelet, weight) == pytest.approx(
        objective(theirs, traces, wavelet, weight), rel=1e-3
    )


def test_the_reported_objective_is_the_true_one_and_the_bound_lies_below_the_minimum():
    traces, wavelet, weight = problem(traces=1)
    solution = signed_gold(traces, wavelet, weight)
    last = solution.iterations[0] // 10 - 1
    reached = objective(solution.reflectivity, traces, wavelet, weight)
    least = objective(pylops_fista(traces, wavelet, weight, 500), traces, wavelet, weight)
    assert solution.objective[0, last] == pytest.approx(reached, rel=1e-3)
    assert np.nanmax(solution.bound) <= least
    gaps = 1 - solution.bound[0] / solution.objective[0]
    assert gaps[last] <= 0.01 < gaps[:last].min()
    assert np.isnan(gaps[last + 1 :]).all()


def test_the_kernel_takes_the_steps_of_the_formula():
    rng = np.random.default_rng(5)
    wavelet, y, weight = Wavelet(rng.standard_normal(11), 0.001, 3), rng.standard_normal(60), 0.8
    w = matrix(wavelet, 60)
    t = matrix(Wavelet(np.correlate(wavelet.samples, wavelet.samples, "full"), 0.001, 10), 60)
    z = w.T @ y
    scale = np.abs(z).max() / t[0, 0]
    now = ahead = np.full((2, 60), 0.01 * scale)
    for k in range(1, 10):
        u, v = np.abs(t) @ ahead.sum(axis=0), t @ (ahead[0] - ahead[1])
        own, pull = np.array([u + v, u - v]) / 2, np.array([z, -z]) - weight
        new = ahead * (pull + np.sqrt(pull**2 + 4 * own * own[::-1])) / (2 * own)
        new = np.maximum(new, 1e-9 * scale)
        now, ahead = new, new * (1 + (k - 1) / (k + 2) * (np.clip(new / now, 0.5, 2) - 1))
    found = signed_gold(y, wavelet, weight, iterations=9).reflectivity[0]
    np.testing.assert_allclose(found, now[0] - now[1], atol=1e-12)


def test_the_fft_and_the_banded_loop_agree(monkeypatch):
    traces, wavelet, weight = problem("mixed", 5)
    banded = signed_gold(traces, wavelet, weight)
    monkeypatch.setattr(gold, "FFT_FROM_LAGS", 0)
    by_fft = signed_gold(traces, wavelet, weight)
    assert relative_error(by_fft.reflectivity, banded.reflectivity) < 1e-6
    assert by_fft.iterations.tolist() == banded.iterations.tolist()


@pytest.mark.parametrize("factor", [1e-20, 1e-6, 1e6, 1e20, -1.0])
def test_scaling_the_input_and_the_weight_scales_the_output(factor):
    traces, wavelet, weight = problem(traces=5)
    scaled = signed_gold(factor * traces, wavelet, abs(factor) * weight).reflectivity
    assert relative_error(scaled / factor, signed_gold(traces, wavelet, weight).reflectivity) < 1e-9


@pytest.mark.parametrize(
    "wavelet",
    [
        *map(model_wavelet, PHASES),
        ricker_wavelet(20, 0.001, 0.15),
        ormsby_wavelet((5, 10, 60, 80), 0.001, 0.05),
        BELL,
        Wavelet(np.ones(1), 0.001),
    ],
)
def test_awkward_traces_end_no_worse_than_zero_does(wavelet):
    spike = np.eye(1, 200, 90)[0]
    noise = np.random.default_rng(0).standard_normal(200)
    traces = np.array([spike, np.ones(200), np.sin(np.arange(200) * 0.3), noise, np.zeros(200)])
    weights = 1e-3 * np.abs(wavelet.correlate(traces)).max(axis=1, keepdims=True)
    found = signed_gold(traces, wavelet, weights).reflectivity
    assert np.isfinite(found).all() and not found[-1].any()
    for x, y, weight in zip(found, traces, weights[:, 0], strict=True):
        assert objective(x, y, wavelet, weight) <= y @ y / 2


def test_a_weight_above_every_correlation_gives_zeros_at_once():
    traces, wavelet, _ = problem(traces=2)
    solution = signed_gold(traces, wavelet, np.abs(wavelet.correlate(traces)).max())
    assert not solution.reflectivity.any() and not solution.iterations.any()


def test_progress_can_cancel():
    def cancel_when_begun(fraction):
        if fraction > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        signed_gold(*problem(traces=2), progress=cancel_when_begun)


def test_refitting_restores_the_amplitudes():
    traces, wavelet, weight = problem()
    true = sparse_model().reflectivity
    shrunk = signed_gold(traces, wavelet, weight).reflectivity
    refitted = refit_amplitudes(traces, wavelet, shrunk)
    assert np.sum(shrunk * true) / np.sum(true**2) < 0.85
    assert np.sum(refitted * true) / np.sum(true**2) > 0.9
    assert correlation(refitted, true) > 0.94
    w, kept = matrix(wavelet, 400), refitted[0] != 0
    normal = w[:, kept].T @ w[:, kept] + 1e-3 * np.sum(wavelet.samples**2) * np.eye(kept.sum())
    expected = np.linalg.solve(normal, w[:, kept].T @ traces[0])
    np.testing.assert_allclose(refitted[0, kept], expected, atol=1e-8)


def test_the_classical_update_is_golds_and_splits_two_merged_peaks():
    true = np.zeros((2, 120))
    true[0, [55, 61]] = 1.0
    traces = np.array([np.convolve(row, BELL.samples, "same") for row in true])
    assert np.argmax(traces[0]) == 58
    t = matrix(Wavelet(np.correlate(BELL.samples, BELL.samples, "full"), 0.001, 24), 120)
    z, x = matrix(BELL, 120).T @ traces[0], np.ones(120)
    for _ in range(25):
        x = np.divide(x * z, t @ x, out=np.zeros(120), where=t @ x > 0)
    np.testing.assert_allclose(classical_gold(traces, BELL, 25).reflectivity[0], x, atol=1e-9)
    found = classical_gold(traces, BELL, 2000).reflectivity
    assert sorted(np.argsort(found[0])[-2:]) == [55, 61]
    assert found.min() >= 0 and not found[1].any()


def test_the_classical_update_refuses_signed_input():
    traces, wavelet, _ = problem(traces=1)
    with pytest.raises(VelpickError, match="wavelet has negative"):
        classical_gold(np.abs(traces), wavelet, 10)
    with pytest.raises(VelpickError, match="traces have negative"):
        classical_gold(traces, BELL, 10)
