"""The fast Radon transform and its adjoint, against direct sums and each other."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.sparse.linalg import lsqr

from support.radon_reference import spline_sums
from velpick.core import Gather, HyperbolicRadon, Sampling, VelpickError
from velpick.core.radon.cells import FIELD_COUNT, TILE
from velpick.core.radon.fourier import fourier_of, transform_tile
from velpick.core.synthetic.dense import dense_gather

GATHER = dense_gather(256)
VELOCITY = Sampling(1400.0, 100.0, 32)
SCATTERED = np.random.default_rng(1).uniform(-1500, 1500, 256).round(-1)


def misfit(values, truth):
    return np.linalg.norm(values - truth) / np.linalg.norm(truth)


def dot_test_error(radon, traces, seed=0):
    """|⟨Rf, g⟩ − ⟨f, Rᵀg⟩| over the size that such a product has by chance."""
    rng = np.random.default_rng(seed)
    samples = rng.standard_normal((traces, radon.time.count))
    panel = rng.standard_normal((radon.time.count, radon.velocity.count))
    sums = radon.forward(samples)
    gap = np.vdot(sums, panel) - np.vdot(samples, radon.adjoint(panel))
    return abs(gap) / (np.linalg.norm(sums) or 1)


@pytest.mark.parametrize("stretch", [None, 0.25, 0.5, 3.0])
@pytest.mark.parametrize(
    "gather",
    [
        GATHER,
        replace(GATHER, offsets=SCATTERED),
        replace(GATHER, time=Sampling(0.7, 0.004, 256)),
        replace(GATHER, time=Sampling(-0.102, 0.004, 256)),
    ],
    ids=["regular", "scattered", "delayed", "early"],
)
def test_the_sums_are_those_along_the_hyperbolas(gather, stretch):
    radon = HyperbolicRadon(gather.time, gather.offsets, VELOCITY, stretch=stretch)
    truth, _ = spline_sums(gather, VELOCITY.values, stretch, whole_traces=True)
    assert misfit(radon.forward(gather.samples), truth) < 5e-4
    assert dot_test_error(radon, 256) < 3e-5


@pytest.mark.parametrize("stretch", [None, 0.5])
def test_grids_for_a_stated_band_keep_the_error_in_bounds(stretch):
    axes = GATHER.time, GATHER.offsets, VELOCITY
    radon = HyperbolicRadon(*axes, stretch=stretch, top_frequency_hz=62.5)
    truth, _ = spline_sums(GATHER, VELOCITY.values, stretch, whole_traces=True)
    assert misfit(radon.forward(GATHER.samples), truth) < 1.5e-3


def test_constant_traces_sum_to_the_live_fold():
    time, offsets = Sampling(0.0, 0.004, 400), np.arange(5.0, 2000.0, 10.0)
    sums = HyperbolicRadon(time, offsets, VELOCITY).forward(np.ones((200, 400)))
    reach = VELOCITY.values * np.sqrt(time.last**2 - time.values[:, None] ** 2 + 1e-12)
    assert np.abs(sums - np.searchsorted(offsets, reach)).mean() < 0.02


def test_the_adjoint_draws_a_point_as_its_hyperbola():
    radon, panel = HyperbolicRadon(GATHER.time, GATHER.offsets, VELOCITY), np.zeros((256, 32))
    panel[125, 6] = 1
    samples = radon.adjoint(panel)
    arrivals = np.hypot(0.5, GATHER.offsets / 2000) / 0.004
    assert np.abs(samples.argmax(axis=1) - arrivals).max() < 0.55
    assert samples.sum(axis=1) == pytest.approx(1, abs=0.01)


@given(
    st.integers(1, 150),
    st.sampled_from([0.0, -0.05, 0.013, 2.0]),
    st.lists(st.sampled_from([0, 1, 40, -40, 333, 900, 5000]), min_size=1, max_size=40),
    st.builds(Sampling, st.sampled_from([90.0, 1500.0]), st.just(55.0), st.integers(1, 40)),
    st.sampled_from([None, 0.01, 0.5, 100]),
)
def test_any_small_geometry_is_summed_and_passes_the_dot_test(
    count, first_s, offsets, velocity, stretch
):
    time = Sampling(first_s, 0.004, count)
    gather = Gather(GATHER.samples[: len(offsets), :count], time, np.array(offsets))
    radon = HyperbolicRadon(time, offsets, velocity, stretch=stretch)
    truth, _ = spline_sums(gather, velocity.values, stretch, whole_traces=True)
    assert radon.forward(gather.samples) == pytest.approx(truth, abs=0.003 * len(offsets))
    # The ends of scipy's spline filter are not quite symmetric on the shortest traces.
    assert dot_test_error(radon, len(offsets)) < (1e-4 if count > 8 else 1e-3)


def test_least_squares_rebuilds_a_gather_from_its_panel():
    radon = HyperbolicRadon(GATHER.time, GATHER.offsets[::4], VELOCITY, top_frequency_hz=60)
    panel = np.zeros((256, 32))
    panel[:, 6] = np.exp(-(((np.arange(256) - 125) / 3) ** 2))
    samples, modelling = radon.adjoint(panel).ravel(), radon.as_operator().T
    found = lsqr(modelling, samples, iter_lim=20)[0]
    assert misfit(modelling @ found, samples) < 0.05
    assert np.unravel_index(found.argmax(), panel.shape) == (125, 6)


@pytest.mark.parametrize("scale", [1e-30, 1e30])
def test_the_scale_of_the_samples_does_not_matter(scale):
    radon = HyperbolicRadon(GATHER.time, GATHER.offsets, VELOCITY, top_frequency_hz=60)
    scaled = radon.forward(GATHER.samples * scale).astype(float) / scale
    assert misfit(scaled, radon.forward(GATHER.samples)) < 1e-5


@pytest.mark.parametrize(
    ("change", "cause"),
    [
        ({"time": Sampling(0.0, 0.0, 9)}, "positive step"),
        ({"velocity": Sampling(0.0, 10.0, 9)}, "all positive"),
        ({"offsets": [0, np.nan]}, "finite offsets"),
        ({"offsets": []}, "finite offsets"),
        ({"stretch": 0}, "stretch limit"),
        ({"top_frequency_hz": -1}, "top frequency"),
        ({"time": Sampling(0.0, 0.004, 60_000), "offsets": [0, 1e5]}, "GB: shorten the record"),
    ],
)
def test_a_bad_geometry_is_refused(change, cause):
    with pytest.raises(VelpickError, match=cause):
        HyperbolicRadon(**{"time": GATHER.time, "offsets": [0, 9], "velocity": VELOCITY, **change})


def test_bad_arrays_are_refused():
    radon = HyperbolicRadon(GATHER.time, [0, 100], VELOCITY)
    with pytest.raises(VelpickError, match=r"give \(2, 256\), trace by time"):
        radon.forward(np.ones((256, 2)))
    with pytest.raises(VelpickError, match="finite"):
        radon.adjoint(np.full((256, 32), np.inf))


@pytest.mark.parametrize("length", [2, 3, 4, 5, 8, 30, 225, 480])
def test_the_vector_fourier_transform_matches_numpy(length):
    tile = np.random.default_rng(length).standard_normal((length, TILE, FIELD_COUNT), np.float32)
    truth, fourier = np.fft.fft(tile.view(np.complex64), axis=0), fourier_of(length)
    transform_tile(tile, fourier)
    assert misfit(tile.view(np.complex64)[fourier.places], truth) < 1e-6
