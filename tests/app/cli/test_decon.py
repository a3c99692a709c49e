import pickle

import numpy as np
import pytest
import segyio

from support.deconvolution import correlation
from velpick.core.deconvolution.settings import DeconvolutionSettings, DesignRegion, WaveletSettings
from velpick.core.deconvolution.survey import deconvolve_survey, design_for_survey, design_traces
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.io.survey import open_survey
from velpick.core.io.wavelet_files import read_wavelet, write_wavelet
from velpick.core.jobs.batch import Execution
from velpick.core.synthetic.reflectivity import MODELS, sparse_model, write_model
from velpick.core.traces import Sampling


def traces_of(path):
    with segyio.open(path, ignore_geometry=True) as file:
        return file.trace.raw[:]


@pytest.fixture
def line(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_model(sparse_model(), tmp_path / "line.sgy", "test")
    return tmp_path / "line.sgy"


def test_the_defaults_find_the_reflectivity_and_keep_the_headers(velpick, line):
    outcome = velpick("decon", line, "-o", "out.sgy")
    assert (outcome.code, outcome.out) == (0, "")
    assert "estimated, zero phase" in outcome.err and "measured" in outcome.err
    assert correlation(traces_of("out.sgy"), sparse_model().reflectivity) > 0.92
    with open_survey(line) as before, open_survey("out.sgy") as after:
        assert after.time == before.time
        assert np.array_equal(after.read_headers(range(50)), before.read_headers(range(50)))


@pytest.mark.parametrize(("phase", "name"), [("minimum", "w.sgy"), ("mixed", "w.txt")])
def test_a_synth_model_and_a_wavelet_file(velpick, line, phase, name):
    model = sparse_model(phase)
    write_wavelet(model.wavelet, name)
    assert velpick("synth", f"sparse-{phase}", "-o", "model.sgy").code == 0
    outcome = velpick("decon", "model.sgy", "--method", "gold", "--wavelet", name, "-o", "out.sgy")
    assert outcome.code == 0 and "warning" not in outcome.err
    assert correlation(traces_of("out.sgy"), model.reflectivity) > 0.92


def test_every_model_is_a_stacked_line(tmp_path):
    for name, model in MODELS.items():
        model.write(tmp_path / f"{name}.sgy")
        with open_survey(tmp_path / f"{name}.sgy") as survey:
            assert (survey.trace_count, survey.is_stacked, survey.warnings) == (50, True, ())


def test_denoised_and_residual_add_up_and_a_saved_wavelet_repeats_the_run(velpick, line):
    velpick("decon", line, "--result", "denoised", "--save-wavelet", "w.csv", "-o", "a.sgy")
    velpick("decon", line, "--result", "residual", "--wavelet", "w.csv", "-o", "b.sgy")
    np.testing.assert_allclose(traces_of("a.sgy") + traces_of("b.sgy"), traces_of(line), atol=1e-5)
    assert read_wavelet("w.csv").wavelet.samples.max() == 1


@pytest.mark.parametrize(
    ("method", "wavelet"),
    [("gold", {}), ("gold", {"length": 0.2}), ("wiener", {}), ("spiking", {})],
)
def test_the_parts_and_the_workers_change_nothing(tmp_path, method, wavelet):
    write_model(sparse_model(traces=11, samples=700), tmp_path / "in.sgy", "test")
    settings = DeconvolutionSettings(method=method, window=0.2)
    with open_survey(tmp_path / "in.sgy") as survey:
        design = design_for_survey(survey, WaveletSettings(**wavelet), DesignRegion(), settings)
        deconvolve_survey(survey, design, settings, tmp_path / "whole.sgy")
        deconvolve_survey(
            survey, pickle.loads(pickle.dumps(design)), settings, tmp_path / "cut.sgy",
            traces_per_part=3, execution=Execution(workers=3),
        )  # fmt: skip
    whole, cut = traces_of(tmp_path / "whole.sgy"), traces_of(tmp_path / "cut.sgy")
    np.testing.assert_allclose(cut, whole, atol=1e-7 * np.abs(whole).max())


def test_the_design_region_picks_traces_and_times_of_a_cube(tmp_path):
    inlines, crosslines = np.divmod(np.arange(20), 5)
    samples = np.arange(20)[:, None] + np.arange(1, 31) / 100
    headers = new_headers(20, inline=inlines + 10, crossline=crosslines + 1)
    write_segy(tmp_path / "cube.sgy", samples, Sampling(1.0, 0.004, 30), headers, "m", [])
    region = DesignRegion(times=(1.02, 1.04), inlines=(11, 12), crosslines=(2, 2))
    with open_survey(tmp_path / "cube.sgy") as survey:
        np.testing.assert_allclose(design_traces(survey, region), samples[[6, 11], 5:11], rtol=1e-6)


def test_hidden_noise_is_said_unless_the_user_gives_it(velpick, line):
    write_model(sparse_model(snr=1e4, traces=5), line, "test")
    assert "S/N 5 is assumed" in velpick("decon", line, "-o", "out.sgy").err
    for flags in (["--snr", "20"], ["--method", "wiener"]):
        assert "warning" not in velpick("decon", line, *flags, "-o", "out.sgy").err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--wavelet", "missing.txt"], "missing.txt"),
        (["--wavelet", "line.sgy"], "has 50 traces"),
        (["--wavelet", "late.txt"], "late.txt lies"),
        (["--method", "gold-classical"], "line.sgy: The wavelet has negative"),
        (["--design-cdps", "60", "70"], "within 1 to 50"),
        (["--design-times", "500", "900"], "within 0 to 0.399 s"),
        (["--design-times", "0.1", "0.101"], "only 2 samples"),
        (["--snr", "-1"], "--snr"),
        (["--save-wavelet", "out.sgy"], "two outputs"),
        (["--save-wavelet", "line.sgy"], "is an input"),
    ],
)
def test_bad_input_exits_with_1_and_writes_nothing(velpick, line, flags, message):
    (line.parent / "late.txt").write_text("time_s amplitude\n2.000 1\n2.001 -0.5\n2.002 0.1\n")
    outcome = velpick("decon", line, *flags, "-o", "out.sgy")
    assert outcome.code == 1 and message in outcome.err
    assert sorted(path.name for path in line.parent.iterdir()) == ["late.txt", "line.sgy"]


def test_an_input_is_never_replaced(velpick, line):
    write_wavelet(sparse_model().wavelet, "w.sgy")
    for output in (line, "w.sgy"):
        outcome = velpick("decon", line, "--wavelet", "w.sgy", "-o", output)
        assert outcome.code == 1 and "is an input" in outcome.err


def test_a_wrong_call_exits_with_2(velpick, line):
    assert velpick("decon", line, "--method", "magic", "-o", "out.sgy").code == 2
    assert velpick("decon", line).code == 2
