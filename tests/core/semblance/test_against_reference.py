"""The direct engine's two loops against the definition in float64."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.semblance_reference import differences, panels_of
from velpick.core.semblance import direct
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import velocity_spectra
from velpick.core.synthetic.gathers import Event, model_gather
from velpick.core.traces import Gather, Sampling

SCAN = SpectrumSettings(vmin=1500, vmax=4100, dv=130, engine="direct")
EVENTS = [Event(0.2 + 0.15 * i, 1760 + 130 * i, (-1) ** i, gradient=-i / 4) for i in range(10)]


def modelled(fold, first_s=0.0):
    offsets = 37 + np.linspace(0, 1500, fold)
    return model_gather(EVENTS, offsets, Sampling(first_s, 0.004, 450), snr_db=6)


def split_and_shuffled(gather):
    random = np.random.default_rng(1)
    order = random.permutation(len(gather.offsets))
    offsets = gather.offsets * random.choice([-1, 1], len(order))
    return replace(gather, samples=gather.samples[order], offsets=offsets[order])


def with_dead_traces(gather):
    samples = gather.samples.copy()
    samples[[0, 1, 7, -1]] = 0
    return replace(gather, samples=samples)


def with_mutes(gather):
    times, x = gather.time.values, gather.offsets[:, None]
    live = (times > 0.1 + x / 2500) & (times < 1.3 + x / 2000)
    return replace(gather, samples=gather.samples * live)


def with_ragged_ends(gather):
    first, cut = np.random.default_rng(2).integers(0, 90, (2, len(gather.offsets), 1))
    index = np.arange(gather.time.count)
    return replace(gather, samples=gather.samples * ((index >= first) & (index[::-1] >= cut)))


def with_repeated_offsets(gather):
    return replace(gather, offsets=np.round(gather.offsets / 250) * 250 + 3)


def with_strong_decay(gather):
    return replace(gather, samples=gather.samples * np.float32(10 ** (-5 * gather.time.values)))


def check(gather, scan, monkeypatch):
    """Sparse gathers are summed exactly; full ones are resampled, and may differ a little."""
    shifted, sum_shifts = [], direct.sum_shifts
    monkeypatch.setattr(direct, "sum_shifts", lambda *args: shifted.append(sum_shifts(*args)))
    error = differences(velocity_spectra(gather, scan), gather, scan)
    assert bool(shifted) == (gather.fold >= 80)
    assert error.mean(axis=(1, 2)).max() < (0.0025 if shifted else 1e-4)
    assert np.quantile(error, 0.99) < (0.02 if shifted else 3e-4)


@pytest.fixture(params=[24, 100], ids=["exact", "shifted"])
def fold(request):
    return request.param


@pytest.mark.parametrize(
    "change",
    [
        replace,
        split_and_shuffled,
        with_dead_traces,
        with_mutes,
        with_ragged_ends,
        with_repeated_offsets,
        with_strong_decay,
    ],
)
def test_ordinary_gathers(fold, change, monkeypatch):
    check(change(modelled(fold)), SCAN, monkeypatch)


@pytest.mark.parametrize("first_s", [-0.1, -0.0213, 0.004, 0.5013])
def test_recording_delays(fold, first_s, monkeypatch):
    check(modelled(fold, first_s), SCAN, monkeypatch)


@pytest.mark.parametrize(
    "changes",
    [
        {"stretch": None},
        {"stretch": 0.15},
        {"window": 0.2},
        {"min_fold": 1},
        {"min_fold": 20},
    ],
    ids=str,
)
def test_settings(fold, changes, monkeypatch):
    check(modelled(fold), replace(SCAN, **changes), monkeypatch)


def test_the_gaussian_window_loses_little_by_ending_at_three_sigma():
    gather, scan = modelled(24), replace(SCAN, taper="gaussian")
    assert differences(velocity_spectra(gather, scan), gather, scan).mean() < 5e-4


@pytest.mark.parametrize("fold", [12, 79, 90])
def test_white_noise_the_hardest_to_interpolate_is_within_the_stated_error(fold):
    noise = np.random.default_rng(0).standard_normal((fold, 450), np.float32)
    gather = replace(modelled(fold), samples=noise)
    error = differences(velocity_spectra(gather, SCAN), gather, SCAN)
    assert error.mean(axis=(1, 2)).max() < 0.003


def test_a_cluster_of_far_offsets_keeps_its_slope():
    gather = replace(modelled(24), offsets=1500 + np.arange(24) * 0.25)
    assert differences(velocity_spectra(gather, SCAN), gather, SCAN)[2].mean() < 1e-4


@st.composite
def odd_problems(draw):
    """Few or many traces, records shorter than a vector, any mute, and scans far off the data."""
    random = np.random.default_rng(draw(st.integers(0, 1000)))
    fold, count = draw(st.sampled_from([1, 2, 5, 17, 130])), draw(st.integers(1, 90))
    samples = random.standard_normal((fold, count), np.float32)
    samples[np.arange(count) < random.integers(0, count // 3 + 1, (fold, 1))] = 0
    time = Sampling(draw(st.sampled_from([0.0, -0.031, 0.2, 3.0])), 0.004, count)
    offsets = random.uniform(-1, 1, fold) * draw(st.sampled_from([1.0, 300.0, 1e5]))
    vmin, dv = draw(st.sampled_from([1.0, 1500.0, 9e4])), draw(st.sampled_from([0.01, 170.0]))
    scan = SpectrumSettings(
        vmin=vmin,
        vmax=vmin + dv * draw(st.sampled_from([0.5, 3, 8, 18])),
        dv=dv,
        window=draw(st.sampled_from([0.0, 0.044, 2.0])),
        stretch=draw(st.sampled_from([None, 0.01, 0.5, 100.0])),
        min_fold=draw(st.sampled_from([1, 4])),
        engine="direct",
    )
    return Gather(samples, time, offsets), scan


@settings(max_examples=100)
@given(odd_problems())
def test_any_problem_gives_ordered_panels_near_the_definition(problem):
    gather, scan = problem
    spectra = velocity_spectra(gather, scan)
    conventional, weighted, ab = panels_of(spectra)
    assert ((weighted >= 0) & (weighted <= conventional) & (conventional <= ab) & (ab <= 1)).all()
    assert np.median(differences(spectra, gather, scan)) < 0.005
