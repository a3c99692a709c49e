"""Averages over neighbours, which must not depend on how a survey is cut or ordered."""

import pickle

import numpy as np
import pytest
from scipy import ndimage

from velpick.core.attenuation.attributes import Attribute, attribute_section, attribute_traces
from velpick.core.attenuation.interval import Interval, inverse_q_between
from velpick.core.attenuation.settings import AttributeSettings, RatioSettings
from velpick.core.attenuation.volume import Grid, SurveyVolume
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.io.survey import open_survey
from velpick.core.synthetic.constant_q import responses
from velpick.core.traces import Sampling

TIME = Sampling(0.0, 0.004, 200)


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    """30 × 28 shuffled traces with holes; Q is 25 on the first 15 inlines and 100 on the rest."""
    random = np.random.default_rng(0)
    rows, columns = np.divmod(random.permutation(30 * 28)[:-20], 28)
    reflectivity = random.standard_normal((len(rows), TIME.count))
    samples = np.where(rows[:, None] < 15, *(reflectivity @ responses(q, TIME) for q in (25, 100)))
    headers = new_headers(len(rows), inline=100 + 2 * rows, crossline=500 + columns)
    path = tmp_path_factory.mktemp("cube") / "cube.sgy"
    write_segy(path, samples.astype(np.float32), TIME, headers, "m", [])
    with open_survey(path) as survey:
        yield SurveyVolume(survey)


@pytest.mark.parametrize("span", [1, 5, 11, 71])
def test_sums_match_a_mirrored_box_filter(span):
    random = np.random.default_rng(span)
    rows, columns = np.divmod(random.permutation(30 * 50)[:-40], 50)
    values, dense, sums = random.random(len(rows)), np.zeros((30, 50)), np.empty(len(rows))
    dense[rows, columns] = values
    for tile in Grid(7 + 4 * rows, columns).tiles(np.arange(len(rows)), span):
        sums[tile.own] = tile.sum(values[tile.sources])
    expected = span**2 * ndimage.uniform_filter(dense, span, mode="reflect")
    assert sums == pytest.approx(expected[rows, columns])


@pytest.mark.parametrize(
    "attribute", [Attribute("inverse-q"), Attribute("centroid", AttributeSettings(smooth_traces=5))]
)
def test_values_do_not_depend_on_the_part_asked_for(cube, attribute):
    whole = attribute_section(cube, np.arange(820), attribute).values
    assert np.isfinite(whole).mean() > 0.4
    for indices, samples in ((np.array([3]), slice(None)), (np.arange(5, 800, 90), slice(97, 104))):
        part = attribute_traces(cube, indices, attribute, samples).values
        np.testing.assert_allclose(part, whole[indices, samples], rtol=1e-5, atol=1e-8)


def test_the_map_between_two_surfaces_finds_each_side_s_q(cube):
    indices, settings = np.arange(820), RatioSettings()
    base_s = 0.55 + 0.003 * cube.grid.columns
    interval = Interval.between(cube, indices, 0.15, base_s, settings)
    inverse_q, _ = inverse_q_between(cube, indices, interval, settings)
    assert 1 / inverse_q[cube.grid.rows < 8].mean() == pytest.approx(25, rel=0.1)
    assert 1 / inverse_q[cube.grid.rows > 21].mean() == pytest.approx(100, rel=0.25)


def test_a_volume_travels_to_a_worker_without_its_grid(cube):
    packed = pickle.dumps(cube)
    assert len(packed) < 2000 and pickle.loads(packed).grid.shape == (30, 28)
