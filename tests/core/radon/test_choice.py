"""What ``auto`` chooses, and how fine the grids are made."""

from dataclasses import replace

import numpy as np
import pytest

from support.semblance_reference import corrected
from velpick.core import Gather, Sampling, open_survey, velocity_spectra
from velpick.core.radon.choice import live_samples, log_polar_pays, scan_of
from velpick.core.semblance import spectra
from velpick.core.synthetic.dense import dense_gather, dense_settings

GATHER = dense_gather(256)


def scan_of_size(count):
    return dense_settings(count).velocity_axis("m")


def tones(traces, samples, farthest, frequency_hz=50.0):
    time = Sampling(0.0, 0.004, samples)
    trace = np.cos(2 * np.pi * frequency_hz * time.values + 0.1).astype(np.float32)
    return Gather(np.tile(trace, (traces, 1)), time, np.linspace(0, farthest, traces))


@pytest.mark.parametrize(
    ("traces", "samples", "velocities", "farthest", "stretch", "pays"),
    [
        (120, 1500, 200, 3000, 0.5, False),
        (120, 1500, 16000, 3000, None, False),
        (8000, 1000, 100, 3000, None, False),
        (1024, 1024, 1024, 5120, None, False),
        (2000, 1000, 2000, 12000, 0.5, False),
        (2048, 2048, 2048, 10240, None, True),
        (4000, 1000, 1000, 4000, None, True),
        (3000, 1000, 3000, 1500, 0.5, True),
    ],
)
def test_auto_takes_the_engine_that_was_measured_to_be_faster(
    traces, samples, velocities, farthest, stretch, pays
):
    gather = tones(traces, samples, farthest)
    assert log_polar_pays(gather, scan_of_size(velocities), stretch) == pays


def test_dead_traces_and_a_wide_band_count_against_the_log_polar_engine():
    gather, velocity = tones(2048, 2048, 10240), scan_of_size(2048)
    gather.samples[::2] = 0
    assert not log_polar_pays(gather, velocity, None)
    assert not log_polar_pays(tones(2048, 2048, 10240, 120.0), velocity, None)


@pytest.mark.parametrize("stretch", [None, 0.3])
@pytest.mark.parametrize("first_s", [-0.2, 0.0, 0.5])
def test_the_direct_work_is_estimated_within_a_few_percent(first_s, stretch):
    muted = GATHER.samples * (GATHER.time.values > GATHER.offsets[:, None] / 3000)
    gather = replace(GATHER, samples=muted, time=Sampling(first_s, 0.004, 256))
    velocity = scan_of_size(20)
    count = sum(corrected(gather, value, stretch)[2].sum() for value in velocity.values)
    assert live_samples(gather, velocity, stretch) == pytest.approx(count, rel=0.05)


@pytest.mark.parametrize(("frequency_hz", "step_s"), [(20, 0.008), (50, 0.004), (110, 0.002)])
@pytest.mark.parametrize("live_every", [1, 2, 3, 5])
def test_the_grids_follow_the_band_of_the_live_traces(frequency_hz, step_s, live_every):
    gather = tones(256, 500, 2000, frequency_hz)
    gather.samples[np.arange(1, 257) % live_every > 0] = 0
    assert scan_of(gather, scan_of_size(9), None).resolution_s == pytest.approx(step_s)


def test_auto_gives_up_where_checking_would_cost_more_than_the_direct_engine(monkeypatch):
    monkeypatch.setattr(spectra, "log_polar_pays", lambda *args: True)
    clean, settings = dense_gather(256, noise_rms=0), dense_settings(64)
    assert velocity_spectra(GATHER, settings).engine == "log-polar"
    assert velocity_spectra(clean, settings).engine == "direct"
    assert velocity_spectra(clean, replace(settings, engine="log-polar")).engine == "log-polar"


def test_synth_writes_the_dense_gather(velpick, tmp_path):
    assert velpick("synth", "dense-512", "-o", tmp_path / "dense.sgy").code == 0
    with open_survey(tmp_path / "dense.sgy") as survey:
        gather = survey.gather(survey.locations[0])
    assert np.array_equal(gather.samples, dense_gather(512).samples)
    assert np.array_equal(gather.offsets, 5 * np.arange(512))
