from dataclasses import replace

import numpy as np
import pytest

from velpick.core.io.survey import open_survey
from velpick.core.project import Preparation, Project
from velpick.core.synthetic.lines import REVERSING_MARKER, demo_line, demo_survey
from velpick.core.velocity.locations import analysis_locations
from velpick.core.velocity.memory import TraceMemory
from velpick.core.velocity.picks import PickTable, VelocityFunction
from velpick.core.velocity.sections import SectionMaker, worst_location
from velpick.core.velocity.settings import (
    FIELD_CONDITIONING,
    AnalysisSettings,
    StackSettings,
    StaticsSettings,
)
from velpick.core.velocity.starting import starting_project
from velpick.core.velocity.transect import spread_over, transect

MODEL = demo_line(multiples=False, small=True)
PICKS = MODEL.true_picks(5)
MUTE, LATER_MUTE = ((0, 0.1), (2400, 1.0)), ((0, 0.6), (2400, 1.9))


@pytest.fixture(scope="module")
def survey(tmp_path_factory):
    MODEL.write(path := tmp_path_factory.mktemp("line") / "line.sgy")
    with open_survey(path) as opened:
        yield opened


def section(survey, project, quantity="stack", memory=None):
    return SectionMaker(survey, project, quantity, memory or TraceMemory()).fill(survey.locations)


def preparing(**fields):
    return lambda project: replace(project, preparation=replace(project.preparation, **fields))


def picking(functions):
    return lambda project: replace(project, picks=project.picks.with_functions(functions))


def stacking(**fields):
    return lambda project: replace(project, stack=StackSettings(**fields))


@pytest.mark.parametrize(
    ("edit", "restacked"),
    [
        (picking({111: PICKS.at(111).scaled(1.03)}), 9),
        (picking({121: PICKS.at(121).scaled(1.03)}), 8),
        (picking({113: PICKS.at(111).scaled(1.03)}), 4),
        (picking({111: PickTable().at(111)}), 9),
        (preparing(killed=frozenset({30, 31})), 1),
        (preparing(top_mutes={101: LATER_MUTE, 104: MUTE}), 3),
        (preparing(inner_mutes={101: LATER_MUTE}), 24),
        (preparing(conditioning=FIELD_CONDITIONING), 24),
        (preparing(statics=StaticsSettings("elevation", 20, 2000)), 24),
        (preparing(applied_moveout=PICKS), 24),
        (stacking(stretch=0.2), 24),
        (stacking(interpolation="first-pick"), 24),
    ],
)
def test_an_edit_restacks_what_it_affects_and_an_undo_nothing(survey, edit, restacked):
    project = Project(survey.path, picks=PICKS, preparation=Preparation(top_mutes={104: MUTE}))
    memory = TraceMemory()
    before = section(survey, project, memory=memory)
    after = section(survey, edit(project), memory=memory)
    assert np.array_equal(after, section(survey, edit(project)))
    assert not np.array_equal(after, before)
    assert np.array_equal(section(survey, project, memory=memory), before)
    assert memory.computed == 24 + restacked


def test_the_memory_forgets_what_was_used_longest_ago():
    memory = TraceMemory(most_bytes=25_000)
    for key in "abacab":
        memory.recall(key, 0, lambda: np.zeros(1250))
    assert memory.computed == 4


def test_with_no_picks_the_nearest_live_trace_stands_in_for_the_stack(survey):
    project = Project(survey.path, preparation=Preparation(killed=frozenset({0})))
    assert np.array_equal(section(survey, project)[:2], survey.read_traces([1, 24]))
    for quantity in ("rms", "interval", "ab", "residual"):
        assert np.isnan(section(survey, project, quantity)).all()


def test_velocities_are_in_the_unit_of_the_survey(survey):
    rms = section(survey, Project(survey.path, picks=PICKS.converted("ft")), "rms")
    assert rms[:, 10] == pytest.approx(1500)


def test_ab_minus_conventional_finds_the_reversal_and_ignores_the_agc(survey):
    project = Project(survey.path, picks=PICKS)
    excess = section(survey, project, "ab")
    at_markers = excess[10, [MODEL.time.nearest(t) for t in PICKS.at(111).times_s]]
    assert at_markers[REVERSING_MARKER] > 0.5 > 0.3 > np.delete(at_markers, REVERSING_MARKER).max()
    gained = section(survey, preparing(conditioning=FIELD_CONDITIONING)(project), "ab")
    assert np.array_equal(gained, excess, equal_nan=True)


def test_a_trace_killed_next_door_changes_the_checks_of_a_supergather(survey):
    project, memory = (
        Project(survey.path, picks=PICKS, analysis=AnalysisSettings(span=9)),
        TraceMemory(),
    )
    section(survey, project, "residual", memory)
    section(survey, preparing(killed=frozenset({100}))(project), "residual", memory)
    # Three gathers of 24 are enough traces, so the other six are not read.
    assert memory.computed == 24 + 3


def test_the_worst_location_passes_over_blanks_and_places_already_seen():
    cdps, residuals = [10, 11, 12, 20, 30], np.array([8, 9, np.nan, 5, 1])
    assert worst_location(cdps, residuals, [], 2) == (11, 9)
    assert worst_location(cdps, residuals, [11], 2) == (20, 5)
    assert worst_location(cdps, residuals, [11, 25], 5) is None
    assert worst_location([(1, 1), (1, 9), (2, 2)], [3, 1, 2], [(1, 1)], 2) == ((1, 9), 1)
    assert worst_location([], [], [], 2) is None


def test_analysis_locations_are_the_multiples_of_the_spacing(survey):
    assert analysis_locations(survey, 10) == (110, 120)
    assert analysis_locations(survey, 1000) == (113,)


def test_a_line_of_a_ragged_cube_is_blank_where_there_are_no_traces(tmp_path):
    model = demo_survey(small=True)
    model.write(tmp_path / "cube.sgy")
    with open_survey(tmp_path / "cube.sgy") as cube:
        line = transect(cube, "crossline", 2007)
        project = Project(cube.path, picks=model.true_picks(4))
        stack, rms = (
            SectionMaker(cube, project, quantity, TraceMemory()).fill(line.locations)
            for quantity in ("stack", "rms")
        )
        few = spread_over(cube, 12)
    assert (line.name, line.numbers.tolist()) == ("Inline", list(range(1001, 1007)))
    held = [at in model.locations for at in line.locations]
    assert np.isfinite(stack).all(axis=1).tolist() == held != [True] * 6
    assert np.isfinite(rms).all()
    assert len(few) <= 12 and len({at[1] for at in few}) > 3 < len({at[0] for at in few})


def test_the_thin_ends_of_a_field_line_are_not_where_to_pick_next(data):
    function = VelocityFunction.through([0.31, 0.88, 1.33, 1.7], [1710, 2090, 2390, 2440])
    picks = PickTable({220: function.scaled(0.95), 246: function})
    with open_survey(data / "prestack" / "book_line_cmp_sorted.sgy") as line:
        residuals = section(line, replace(starting_project(line), picks=picks), "residual")
    assert np.isnan(residuals[line.folds < 3]).all()
    assert 210 <= worst_location(line.locations, residuals, [], 2)[0] <= 236
