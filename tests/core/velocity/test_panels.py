import numpy as np
import pytest

from velpick.core.io.survey import open_survey
from velpick.core.project import Preparation
from velpick.core.synthetic.lines import demo_line, demo_survey
from velpick.core.velocity.panels import constant_velocity_stacks, function_stacks


def test_the_panel_with_the_true_velocity_stacks_best(tmp_path):
    model = demo_line(multiples=False, small=True)
    model.write(tmp_path / "line.sgy")
    function = model.true_picks().at(102)
    event = function.picks[2]
    velocities = event.velocity + np.array([-200, -100, 0, 100])
    with open_survey(tmp_path / "line.sgy") as survey:
        constant = constant_velocity_stacks(survey, 102, Preparation(), velocities, width=5)
        scaled = function_stacks(survey, 102, Preparation(), function, (0.9, 1, 1.1), width=5)
    assert constant.locations == (101, 102, 103, 104)
    for panels in (constant, scaled):
        best = np.abs(panels.samples[:, 1, model.time.nearest(event.time_s)]).argmax()
        assert panels.pick(best, event.time_s).velocity == pytest.approx(event.velocity)
    section = scaled.side_by_side()
    assert section.numbers.tolist() == [0] * 5 + [1] * 5 + [2] * 5
    assert np.array_equal(section.samples[5:9], scaled.samples[1])


def test_3d_panels_keep_to_one_inline(tmp_path):
    demo_survey(small=True).write(tmp_path / "cube.sgy")
    with open_survey(tmp_path / "cube.sgy") as survey:
        panels = constant_velocity_stacks(survey, (1002, 2001), Preparation(), [1500], width=5)
    assert panels.locations == ((1002, 2001), (1002, 2002), (1002, 2003))
