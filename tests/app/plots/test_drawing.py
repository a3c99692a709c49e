"""What is painted lies where the axes say."""

import numpy as np
import pytest

from support.gestures import pixel
from velpick.app.plots.image_panel import DisplaySettings, ImagePanel
from velpick.app.plots.sketch import Style
from velpick.core.traces import Sampling, Section

TIME = Sampling(0.0, 0.01, 101)


def colour_at(panel, x, y):
    point = pixel(panel, x, y)
    return panel.canvas.viewport().grab().toImage().pixelColor(point)


@pytest.fixture
def panel(show):
    """Three traces, positive above 0.5 s and negative below."""
    panel = show(ImagePanel(), (500, 400))
    samples = np.tile(np.where(TIME.values < 0.5, 0.4, -0.4), (3, 1))
    panel.show_section(Section(samples, TIME, np.array([7, 8, 9])), clip=1.0)
    return panel


def test_variable_area_fills_the_peaks_and_density_draws_them_dark(panel):
    panel.set_display(DisplaySettings("variable area"))
    assert colour_at(panel, 1.2, 0.25).lightness() < 60
    assert colour_at(panel, 0.8, 0.75).lightness() > 200
    panel.set_display(DisplaySettings("density"))
    assert colour_at(panel, 1, 0.25).lightness() == pytest.approx(0.3 * 255, abs=2)
    assert colour_at(panel, 1, 0.75).lightness() == pytest.approx(0.7 * 255, abs=2)


def test_a_mark_is_painted_at_its_point(panel):
    panel.canvas.sketch.set_strokes([(Style("", "#ff0000", 3), np.array([0, 2]), np.full(2, 0.8))])
    assert colour_at(panel, 1.3, 0.8).green() < 50
    assert colour_at(panel, 1.3, 0.78).green() > 150


def test_each_label_of_an_axis_stands_at_its_value(panel):
    panel.view.setYRange(0.13, 0.71, padding=0)
    panel.grab()
    axis = panel.canvas.y_axis
    labels = axis.picture[1]
    assert len(labels) > 3
    for box, text in labels[:-1]:
        at = axis.mapToScene(box.center()).y()
        assert at == pytest.approx(panel.canvas.to_pixel(0, float(text)).y(), abs=1)
