from dataclasses import replace

import numpy as np
import pytest

from velpick.core.io.survey import open_survey
from velpick.core.synthetic.lines import demo_line, demo_survey, random_line
from velpick.core.velocity.dix import interval_velocities
from velpick.core.wavelets import ricker


def test_traces_are_ricker_wavelets_on_the_true_hyperbolas():
    model = replace(random_line(1, multiples=()), noise=0.0)
    picks = model.true_picks().at(3)
    x = model.offsets[:, None]
    arrivals = np.hypot(picks.times_s, x / picks.velocities)
    amplitudes = model.primaries.intercepts[2] + model.primaries.gradients[2] * x / 3100
    wavelets = ricker(model.time.values - arrivals[..., None], 25)
    expected = (amplitudes[..., None] * wavelets).sum(axis=1)
    assert np.abs(model.gather(3).samples - expected).max() < 0.005


def test_a_random_line_has_noise_as_strong_as_its_signal_and_half_its_events_reverse():
    model = random_line(2)
    signal = replace(model, noise=0.0).gather(5).samples
    assert (model.gather(5).samples - signal).std() == pytest.approx(signal.std(), rel=0.03)
    near = model.primaries.intercepts[0]
    assert np.sum(near * (near + model.primaries.gradients[0]) < 0) == 7
    assert np.abs(model.multiples.intercepts[0, :14]) == pytest.approx(np.abs(near))


def test_the_demo_has_physical_layers_everywhere():
    for function in demo_line().true_picks(every=10).functions.values():
        layers = interval_velocities(function)
        assert layers[0] == pytest.approx(1500)
        assert np.all(np.diff(layers) > 0)


@pytest.mark.parametrize("make", [demo_line, demo_survey])
def test_a_written_model_reads_back_without_warnings(make, tmp_path):
    model = make(small=True)
    model.write(tmp_path / "model.sgy")
    with open_survey(tmp_path / "model.sgy") as survey:
        assert survey.locations == model.locations
        assert not survey.warnings
        at = model.locations[5]
        assert np.array_equal(survey.gather(at).samples, model.gather(at).samples)
        assert survey.coordinates(at) == pytest.approx(tuple(model.coordinates[5]), abs=0.1)
