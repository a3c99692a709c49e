import numpy as np
import pytest

from support.deconvolution import correlation, relative_error, run
from velpick.core.deconvolution.design import design_deconvolution
from velpick.core.deconvolution.estimation import estimate_wavelet
from velpick.core.deconvolution.filtering import mean_spectrum
from velpick.core.deconvolution.methods import deconvolve
from velpick.core.deconvolution.settings import DeconvolutionSettings, DesignRegion, WaveletSettings
from velpick.core.deconvolution.survey import design_for_survey
from velpick.core.deconvolution.wavelet import Wavelet, ricker_wavelet
from velpick.core.deconvolution.windows import overlapping_windows
from velpick.core.errors import SettingError, VelpickError
from velpick.core.io.survey import open_survey
from velpick.core.synthetic.reflectivity import PHASES, convolved_model, sparse_model, wedge_model

ESTIMATED = {"minimum": "minimum", "mixed": "constant", "zero": "zero"}
DAMPED_SINE = Wavelet(np.exp(-0.15 * np.arange(61)) * np.sin(0.2 * np.pi * np.arange(1, 62)), 0.001)


@pytest.mark.parametrize("phase", PHASES)
def test_the_reflectivity_is_found_with_the_known_wavelet(phase):
    model = sparse_model(phase)
    assert model.noise_rms == pytest.approx(0.01011, abs=1e-5)
    assert correlation(run(model.samples, model.wavelet).reflectivity, model.reflectivity) >= 0.92


@pytest.mark.parametrize("phase", PHASES)
def test_the_reflectivity_is_found_with_an_estimated_wavelet(phase):
    model = sparse_model(phase)
    found = run(model.samples, WaveletSettings(phase=ESTIMATED[phase])).reflectivity
    assert correlation(found, model.reflectivity) >= 0.90


@pytest.mark.parametrize(
    ("phase", "asked"),
    [("zero", {}), ("mixed", {"rotation": 60}), ("mixed", {"phase": "constant"}),
     ("minimum", {"phase": "minimum"})],
)  # fmt: skip
def test_a_ricker_takes_each_phase(phase, asked):
    model = sparse_model(phase)
    found = run(model.samples, WaveletSettings(ricker=100, **asked)).reflectivity
    assert correlation(found, model.reflectivity) >= 0.92


@pytest.mark.parametrize("phase", PHASES)
@pytest.mark.parametrize("base", [-0.1, 0.1])
def test_the_wedge_is_resolved_to_2_ms(phase, base):
    exact = np.zeros(50)
    for seed in range(10):
        model = wedge_model(phase, base=base, seed=seed)
        x = run(model.samples, model.wavelet).reflectivity
        two_largest = np.abs(x) >= np.sort(np.abs(x), axis=1)[:, -2:-1]
        exact += (np.sign(x) * two_largest == np.sign(model.reflectivity)).all(axis=1)
    assert exact[1:].min() >= 8


def test_denoised_and_residual_split_the_input_and_the_noise_is_halved():
    model = sparse_model()
    result, clean = run(model.samples, model.wavelet), model.wavelet.convolve(model.reflectivity)
    np.testing.assert_allclose(result.denoised + result.residual, model.samples, atol=1e-6)
    assert 1 / relative_error(result.denoised, clean) > 10


@pytest.mark.parametrize("phase", PHASES)
def test_wiener_improves_on_the_input_but_not_on_gold(phase):
    model = sparse_model(phase)
    found = run(model.samples, model.wavelet, method="wiener").reflectivity
    assert correlation(found, model.reflectivity) == pytest.approx(0.64, abs=0.01)


def test_spiking_inverts_a_broad_minimum_phase_wavelet_and_keeps_the_rms():
    model = convolved_model(sparse_model().reflectivity, DAMPED_SINE, np.inf, 0)
    result = run(model.samples, DAMPED_SINE, method="spiking")
    assert correlation(result.reflectivity, model.reflectivity) > 0.99
    assert result.reflectivity.std() == pytest.approx(model.samples.std(), rel=0.05)
    assert result.residual is None


def test_a_broad_minimum_phase_wavelet_gets_a_higher_floor_by_itself():
    model = convolved_model(sparse_model().reflectivity, DAMPED_SINE, 5, 2)

    def score(**asked):
        found = run(model.samples, WaveletSettings(phase="minimum", **asked)).reflectivity
        return correlation(found, model.reflectivity)

    assert score(floor=1e-3) < 0.8
    assert score() > 0.92
    assert score(floor=1e-3, subtract_noise=False) > 0.92


@pytest.mark.parametrize(
    ("wavelet", "floor"),
    [(ricker_wavelet(100, 0.001, 0.03), 0.01), (ricker_wavelet(60, 0.001, 0.05), 0.001)],
)
def test_the_floor_that_a_wavelet_was_made_with_is_found(wavelet, floor):
    traces = convolved_model(
        sparse_model().reflectivity, wavelet.minimum_phase(floor), 5, 2
    ).samples
    found, true = (estimate_wavelet(traces, 0.001, 0.04, "minimum", floor=f) for f in (None, floor))
    assert np.array_equal(found.samples, true.samples)


@pytest.mark.parametrize("settings", [{"snr": 5}, {"threshold": 0.012}, {"refit": True}])
def test_each_way_of_setting_the_weight_works(settings):
    model = sparse_model()
    found = run(model.samples, model.wavelet, **settings).reflectivity
    assert correlation(found, model.reflectivity) > 0.92


def test_no_sparseness_stops_at_the_noise_level():
    model = sparse_model()
    result = run(model.samples, model.wavelet, sparseness=0)
    assert np.median(result.solves[0][1].iterations) <= 30
    assert result.residual.std() == pytest.approx(model.noise_rms, rel=0.15)
    assert 0.6 < correlation(result.reflectivity, model.reflectivity) < 0.75


def test_the_plain_form_takes_the_iterations_asked_for():
    model = sparse_model()
    result = run(model.samples, model.wavelet, method="gold-plain", iterations=105)
    assert (result.solves[0][1].iterations == 105).all()
    assert correlation(result.reflectivity, model.reflectivity) == pytest.approx(0.855, abs=0.01)


@pytest.mark.parametrize("method", ["gold", "wiener", "spiking"])
@pytest.mark.parametrize("factor", [-1.0, 1e-20, 1e20])
def test_the_whole_flow_follows_the_scale_and_sign_of_the_input(method, factor):
    traces = sparse_model(traces=8).samples
    plain = run(traces, WaveletSettings(), method=method).reflectivity
    scaled = run(factor * traces, WaveletSettings(), method=method).reflectivity
    assert relative_error(scaled.astype(float) / factor, plain) < 1e-5


@pytest.mark.parametrize("method", ["gold", "wiener", "spiking"])
@pytest.mark.parametrize("phase", ["zero", "minimum", "constant"])
@pytest.mark.parametrize("trace", [np.eye(1, 200, 90), np.eye(1, 200), np.ones((1, 200))])
def test_a_lone_spike_or_a_constant_beside_a_dead_trace_stays_finite(method, phase, trace):
    traces = np.vstack([trace, np.zeros(200)])
    result = run(traces, WaveletSettings(phase=phase), method=method, iterations=100)
    assert np.isfinite(result.reflectivity).all() and np.isfinite(result.broadband).all()
    assert result.reflectivity[0].any() and not result.reflectivity[1].any()


def test_dead_traces_need_a_known_wavelet():
    dead = np.zeros((2, 100))
    assert not run(dead, WaveletSettings(ricker=50)).reflectivity.any()
    with pytest.raises(VelpickError, match="no live trace"):
        run(dead, WaveletSettings())


@pytest.mark.parametrize(("count", "length", "reach"), [(5, 100, 61), (1501, 250, 75), (999, 1, 3)])
def test_the_shares_of_the_windows_add_up_to_one(count, length, reach):
    total = np.zeros(count)
    for window in overlapping_windows(count, length, reach):
        total[window.solved] += window.share
    np.testing.assert_allclose(total, 1)


@pytest.mark.parametrize("phase", PHASES)
def test_windows_leave_no_seam(phase):
    model = sparse_model(phase, traces=12, samples=1600)
    whole = run(model.samples, model.wavelet, window=10).reflectivity
    windowed = run(model.samples, model.wavelet, window=0.4)
    assert len(windowed.solves) == 4
    seams = np.add.outer([400, 800, 1200], np.arange(-40, 40)).ravel()
    assert relative_error(windowed.reflectivity[:, seams], whole[:, seams]) < 0.02
    assert relative_error(windowed.reflectivity, whole) < 0.02


@pytest.mark.parametrize("snr", [None, 5])
def test_the_noise_level_follows_decay_mutes_and_a_wild_trace(snr):
    model = sparse_model(traces=12, samples=2400)
    gain = np.tile(np.geomspace(1, 1e-3, 2400), (12, 1))
    gain[3] *= 1e4
    gain[5, :850] = 0
    result = run(model.samples * gain, model.wavelet, window=0.4, snr=snr)
    for times in (slice(900, 1300), slice(1900, 2300)):
        restored = result.reflectivity[:, times] / gain[:, times]
        assert correlation(restored, model.reflectivity[:, times]) > 0.9
    assert np.abs(result.reflectivity[5, :780]).max() < 1e-9


def test_some_times_of_some_traces_are_those_of_the_whole():
    model = sparse_model(traces=6, samples=1600)
    settings = DeconvolutionSettings(window=0.2)
    design = design_deconvolution(model.samples, 0.001, WaveletSettings(), settings)
    whole = deconvolve(model.samples, design, settings)
    part = deconvolve(model.samples[2:4], design, settings, slice(700, 790))
    assert len(part.solves) < len(whole.solves)
    for name in ("reflectivity", "broadband", "residual"):
        np.testing.assert_allclose(part.result(name), whole.result(name)[2:4, 700:790], atol=1e-8)


@pytest.mark.parametrize(
    ("make", "message"),
    [
        (lambda: WaveletSettings(ricker=30, file="w.txt"), "More than one wavelet"),
        (lambda: WaveletSettings(file="w.txt", phase="minimum"), "its own phase"),
        (lambda: WaveletSettings(ormsby=(10, 5, 40, 60)), "do not rise"),
        (lambda: DesignRegion(times=(2, 1)), "backwards"),
        (lambda: DeconvolutionSettings(method="spiking", result="residual"), "no residual"),
        (lambda: run(np.ones((1, 50)), WaveletSettings(ricker=600)), "Nyquist"),
        (lambda: run(np.ones((1, 50)), WaveletSettings(length=8)), "wavelet-length"),
    ],
)
def test_settings_that_cannot_work_are_refused(make, message):
    with pytest.raises(SettingError, match=message):
        make()


def test_a_real_line_gets_a_broader_spectrum_and_keeps_its_events(data):
    settings = DeconvolutionSettings()
    with open_survey(data / "poststack" / "npra_31_81.sgy") as survey:
        design = design_for_survey(survey, WaveletSettings(), DesignRegion(), settings)
        traces, times = survey.read_traces(np.arange(150, 400)), survey.time.between(1.7, 2.1)
    result = deconvolve(traces, design, settings, times)

    def width_hz(samples):
        frequencies, amplitude = mean_spectrum(samples, 0.004)
        return np.mean(amplitude > 0.1 * amplitude.max()) * frequencies[-1]

    assert design.noise.source == "assumed"
    assert width_hz(result.reflectivity) > 1.5 * width_hz(traces[:, times])
    assert correlation(result.reflectivity[1:], result.reflectivity[:-1]) > 0.8
    assert correlation(result.broadband[1:], result.broadband[:-1]) > 0.9
    assert result.residual.std() < 0.15 * traces[:, times].std()
