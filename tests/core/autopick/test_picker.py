"""The automatic picker on models whose velocities are known, and on the sample files."""

from dataclasses import replace

import numpy as np
import pytest

from support.layered_earth import LayeredEarth, write_gathers
from support.pick_scores import (
    FIELD_READINGS,
    default_picks,
    errors,
    field_function,
    held,
    noise_gathers,
    on_reflectors,
    with_loud_multiples,
)
from support.tables import table_of
from velpick.core.autopick.chain import Candidates, best_chain
from velpick.core.autopick.neighbours import nearest_locations
from velpick.core.autopick.uncertainty import pick_uncertainty
from velpick.core.errors import VelpickError
from velpick.core.synthetic.gathers import Event, model_gather
from velpick.core.synthetic.lines import demo_survey, random_line
from velpick.core.traces import Sampling
from velpick.core.velocity.dix import interval_velocities
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction
from velpick.core.velocity.settings import AnalysisSettings

OFFSETS = np.arange(100.0, 2500, 60)
TIME = Sampling(0.0, 0.004, 750)
TREND = [(0.8, 2000), (1.3, 2250), (1.8, 2500), (2.3, 2750)]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "line.sgy"


def write_events(path, *events_by_cdp, snr_db=6):
    gathers = (
        model_gather([Event(*event) for event in events], OFFSETS, TIME, snr_db=snr_db, seed=cdp)
        for cdp, events in enumerate(events_by_cdp)
    )
    return write_gathers(path, [replace(g, location=cdp) for cdp, g in enumerate(gathers, 1)])


def lies_at(function, events):
    return len(function) == len(events) and all(
        abs(pick.time_s - time_s) < 0.01 and abs(pick.velocity / velocity - 1) < 0.01
        for pick, (time_s, velocity, *_) in zip(function.picks, events, strict=True)
    )


def test_random_marine_lines_are_picked_past_their_multiples_with_honest_error_bars(path):
    lines, inside, count = [], [], 0
    for seed in range(12):
        model = random_line(seed, cdps=1)
        model.write(path)
        function, truth = default_picks(path).at(1), model.true_picks().at(1)
        lines.append(errors(function, truth))
        inside += held(function, truth)
        count += len(function)
        assert interval_velocities(function).min() >= 1400
        assert all(pick.automatic for pick in function.picks)
    assert np.mean(lines) < 0.005
    assert np.mean(lines, axis=1).max() < 0.015
    assert np.mean(np.less(lines, 0.02)) >= 0.97
    assert len(inside) >= 0.98 * count
    assert 0.8 < np.mean(inside) < 0.97


@pytest.mark.parametrize("seed", [0, 1, 5])
@pytest.mark.parametrize("marine", [True, False])
def test_other_wavelets_spreads_and_multiples(path, seed, marine):
    multiples = ("water",) if marine else ("surface", "interbed")
    earth = LayeredEarth(seed, marine=marine, multiples=multiples)
    write_gathers(path, [earth.gather()])
    assert errors(default_picks(path).at(1), earth.truth).mean() < 0.005


@pytest.mark.parametrize("seed", range(3))
def test_multiples_louder_than_their_primaries_are_passed_over(path, seed):
    model = with_loud_multiples(random_line(seed, cdps=1))
    model.write(path)
    assert errors(default_picks(path).at(1), model.true_picks().at(1)).mean() < 0.015


def test_a_reversing_event_under_a_multiple_is_not_split_in_two(path):
    earth = LayeredEarth(2, marine=False, multiples=("surface", "interbed"))
    write_gathers(path, [earth.gather()])
    assert errors(default_picks(path).at(1), earth.truth).mean() < 0.007


def test_events_are_picked_once_each_even_where_the_polarity_reverses(path):
    events = [(*event, 1.0, -2.0 * (index % 2)) for index, event in enumerate(TREND)]
    assert lies_at(default_picks(write_events(path, events)).at(1), events)


def test_a_sea_bed_that_only_its_multiples_show_is_picked_and_they_are_not(path):
    echoes = [(0.5 * trips, 1500) for trips in (2, 3, 4, 5)]
    function = default_picks(write_events(path, echoes + TREND[1:])).at(1)
    assert lies_at(function, [(0.5, 1500), *TREND[1:]])


def test_an_event_that_needs_an_impossible_layer_is_left(path):
    assert lies_at(default_picks(write_events(path, [*TREND, (1.45, 3300)])).at(1), TREND)
    assert len(default_picks(write_events(path, [(1.3, 2250), (1.45, 3300)])).at(1)) == 1


@pytest.mark.parametrize(
    ("top", "layer", "count"), [(4500, 6400, 2), (4500, 6600, 1), (1500, 1410, 2), (1500, 1390, 1)]
)
def test_a_chain_has_no_layer_past_the_limits(top, layer, count):
    velocities = np.sqrt([top**2, (top**2 + 0.5 * layer**2) / 1.5])
    clear = Candidates(np.array([1, 1.5]), velocities, np.zeros(2), np.ones(2), np.zeros(2, bool))
    assert len(best_chain(clear, 0.05, (1400, 6500))) == count


@pytest.mark.parametrize("fold", [6, 60])
def test_noise_is_left_unpicked(path, fold):
    assert not default_picks(write_gathers(path, noise_gathers(4, fold)))


@pytest.mark.parametrize("bias", [3.0, np.linspace(0, 8, 1000)], ids=["steady", "drifting"])
def test_a_recorders_bias_is_no_reflection(path, bias):
    gathers = [replace(g, samples=np.float32(g.samples + bias)) for g in noise_gathers(2, 48)]
    assert not default_picks(write_gathers(path, gathers))
    assert pick_uncertainty(gathers[0], Pick(1.5, 3000)) is None


@pytest.mark.parametrize("level", [0.0, 1.0])
def test_blank_gathers_are_left_unpicked(path, level):
    gathers = [replace(g, samples=0 * g.samples + level) for g in noise_gathers(2, 12)]
    assert not default_picks(write_gathers(path, gathers))


@pytest.mark.parametrize("unit", ["m", "ft"])
def test_a_guide_chooses_between_two_trends(path, unit):
    slow = [(time_s + 0.2, 0.8 * velocity) for time_s, velocity in TREND]
    write_events(path, TREND + slow)
    assert lies_at(default_picks(path).at(1), TREND)
    guide = table_of({7: [(t, 1.04 * v) for t, v in slow]}).converted(unit)
    assert lies_at(default_picks(path, guide=guide).at(1), slow)
    assert not default_picks(path, guide=guide, corridor=0.01)


def test_manual_picks_stay_and_bound_their_neighbours_while_old_automatic_ones_go(path):
    slow = [(time_s + 0.2, 0.8 * velocity) for time_s, velocity in TREND]
    write_events(path, TREND + slow, TREND + slow)
    manual = Pick(1.0, 1610), Pick(2.5, 2190, eta=0.05)
    stale = Pick(0.3, 1234, automatic=True)
    table = default_picks(path, picks=PickTable({1: VelocityFunction((stale, *manual))}))
    assert (table.at(1).picks[0], table.at(1).picks[-1]) == manual
    assert lies_at(table.at(1), slow)
    assert np.allclose(table.at(2).velocity_at([1.5, 2.0]), [1800, 2000], rtol=0.01)


def test_neighbours_veto_an_event_that_one_gather_alone_has(path):
    trend = [(0.6, 1900), (0.8, 2000), (1.0, 2100), (2.0, 2600), (2.3, 2750)]
    stray = (1.5, 2640, 0.8)
    write_events(path, trend, trend, [*trend, stray], trend, trend)
    assert default_picks(path, [3]).at(3).velocity_at(1.5) == pytest.approx(2640, rel=0.01)
    assert lies_at(default_picks(path).at(3), trend)


def test_a_real_change_along_the_line_is_kept(path):
    fast = [(time_s, 1.15 * velocity) for time_s, velocity in TREND]
    table = default_picks(write_events(path, TREND, TREND, fast, TREND, TREND))
    assert lies_at(table.at(3), fast)


def test_joining_gathers_finds_what_one_is_too_noisy_to_show(path):
    truth = VelocityFunction.through(*zip(*TREND, strict=True))
    write_events(path, TREND, TREND, TREND, snr_db=-21)
    assert len(on_reflectors(default_picks(path, [2]).at(2), truth)) >= 3
    write_events(path, TREND, snr_db=-21)
    assert len(default_picks(path).at(1)) < 3


def test_a_3d_survey_is_picked_alike_on_any_number_of_workers(path):
    model = demo_survey(small=True)
    model.write(path)
    places = [at for at in model.locations if at[0] in (1002, 1004) and at[1] in (2001, 2003, 2005)]
    table = default_picks(path, places, analysis=AnalysisSettings())
    assert list(table.functions) == places
    for place in places:
        assert errors(table.at(place), model.true_picks().at(place)).max() < 0.02
    assert default_picks(path, places[::-1], workers=3, analysis=AnalysisSettings()) == table
    with pytest.raises(VelpickError, match="inline and crossline, unlike the guide"):
        default_picks(path, places, guide=table_of({1: TREND}))


def test_deep_events_that_a_supergather_blurs_are_still_picked(path):
    model, place = demo_survey(), (1008, 2016)
    model.write(path)
    function = default_picks(path, [place], analysis=AnalysisSettings(span=3)).at(place)
    assert errors(function, model.true_picks().at(place)).max() < 0.02


def test_neighbours_lie_in_both_directions_however_the_lines_are_numbered():
    grid = [(10 * i, 2 * j) for i in range(5) for j in range(5)]
    (nearest,) = nearest_locations([(20, 4)], grid)
    ring = {(i, j) for i in (10, 20, 30) for j in (2, 4, 6)} - {(20, 4)}
    assert {grid[index] for index in nearest} == ring


@pytest.mark.parametrize("name", FIELD_READINGS)
def test_field_gathers_are_picked_within_three_percent_of_their_readings(data, name):
    readings = FIELD_READINGS[name]
    found = field_function(data, name).velocity_at(list(readings))
    assert found == pytest.approx(list(readings.values()), rel=0.03)


def test_the_reverberations_of_a_field_gather_are_not_followed(data):
    found = field_function(data, "oz16.sgy").velocity_at([1.48, 1.98, 2.48])
    assert np.all(found > 1.03 * np.array([1880, 1780, 1750]))
