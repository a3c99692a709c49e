from dataclasses import replace

import numpy as np
import pytest

from velpick.core.errors import SettingError
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.io.survey import open_survey
from velpick.core.project import Preparation
from velpick.core.traces import Gather, Sampling
from velpick.core.velocity.mutes import MUTE_TAPER_S
from velpick.core.velocity.picks import PickTable, VelocityFunction
from velpick.core.velocity.preparation import bin_by_offset, mute_at, prepare_gather
from velpick.core.velocity.settings import ConditioningSettings, StaticsSettings
from velpick.core.velocity.statics import datum_description, unapplied_statics_note
from velpick.core.wavelets import ricker

TIME = Sampling(0.0, 0.004, 500)
OFFSETS = np.array([100, -400, 700, -1000])
CDPS = np.repeat([10, 11, 12], 4)


@pytest.fixture
def survey_of(tmp_path):
    """Three CDPs of four traces: by default a flat wavelet at 1 s."""
    opened = []

    def make(trace=None, **words):
        trace = ricker(TIME.values - 1, 25) if trace is None else trace
        headers = new_headers(12, cdp=CDPS, offset=np.tile(OFFSETS, 3), **words)
        path = tmp_path / f"{len(opened)}.sgy"
        write_segy(path, np.tile(trace, (12, 1)), TIME, headers, "m", [])
        opened.append(open_survey(path))
        return opened[-1]

    yield make
    for survey in opened:
        survey.close()


def assert_wavelet_at(gather, times_s):
    expected = ricker(TIME.values - np.broadcast_to(times_s, len(gather.offsets))[:, None], 25)
    np.testing.assert_allclose(gather.samples, expected, atol=0.01)


def test_a_killed_trace_is_zeroed_in_place(survey_of):
    gather = prepare_gather(survey_of(), 11, 1, Preparation(killed=frozenset({1, 6})))
    assert gather.live.tolist() == [True, True, False, True]
    assert gather.samples.dtype == np.float32


def test_mutes_are_interpolated_along_the_line_and_held_beyond():
    mutes = {10: ((0, 0.1), (1000, 0.5)), 20: ((0, 0.3), (500, 0.4), (1000, 0.9))}
    np.testing.assert_allclose(mute_at(mutes, 15), [(0, 0.2), (500, 0.35), (1000, 0.7)])
    assert (mute_at(mutes, 1), mute_at(mutes, 99)) == (mutes[10], mutes[20])
    assert mute_at({}, 1) is mute_at({1: ()}, 1) is None


def test_an_inner_mute_changes_its_reach_gradually_in_3d():
    mutes = {(0, 0): ((0, 1), (300, 2)), (0, 10): ((0, 1), (700, 2)), (10, 0): ((0, 1), (300, 2))}
    np.testing.assert_allclose(mute_at(mutes, (2, 5)), [(0, 1), (500, 2)])


def test_mutes_zero_their_side_by_absolute_offset_even_under_agc(survey_of):
    preparation = Preparation(
        ConditioningSettings(agc=0.5, balance=True),
        top_mutes={10: ((0, 0.001), (1000, 1.001))},
        inner_mutes={12: ((0, 1.201), (500, 1.701))},
    )
    samples = prepare_gather(survey_of(np.ones(TIME.count)), 11, 1, preparation).samples
    top_s, bottom_s = np.abs(OFFSETS) / 1000 + 0.001, np.array([1.301, 1.601, 9, 9])
    live = (TIME.values > top_s[:, None]) & (TIME.values < bottom_s[:, None])
    assert np.array_equal(samples != 0, live)
    assert samples[0, TIME.nearest(0.101 + MUTE_TAPER_S / 2)] < 0.7 < samples[0, 100]


def test_true_amplitude_keeps_the_gain_and_drops_the_levelling(survey_of):
    survey = survey_of(np.full(TIME.count, 3.0))
    preparation = Preparation(ConditioningSettings(time_power=1, agc=0.2, balance=True))
    true, levelled = (prepare_gather(survey, 10, 1, preparation, on) for on in (True, False))
    assert true.samples[0, 375] == pytest.approx(4.5)
    assert levelled.samples[0, 375] == pytest.approx(1, abs=0.05)


@pytest.mark.parametrize(
    ("words", "positive", "time_s"),
    [
        ({"source_static": -15, "receiver_static": 6}, "later", 0.991),
        ({"source_static": -15, "receiver_static": 6}, "earlier", 1.009),
        ({"source_static": 125, "time_scalar": -10}, "later", 1.0125),
        ({"source_static": 20, "total_static": 20}, "later", 1.0),
    ],
)
def test_header_statics(survey_of, words, positive, time_s):
    preparation = Preparation(statics=StaticsSettings("headers", positive_static=positive))
    assert_wavelet_at(prepare_gather(survey_of(**words), 10, 1, preparation), time_s)


def test_elevation_statics_remove_the_time_spent_above_the_datum(survey_of):
    survey = survey_of(
        source_elevation=1500, source_depth=100, receiver_elevation=1250, elevation_scalar=-10
    )
    statics = StaticsSettings("elevation", datum=100, replacement_velocity=2000)
    assert_wavelet_at(prepare_gather(survey, 10, 1, Preparation(statics=statics)), 1 - 65 / 2000)
    assert datum_description(statics, "ft") == "elevation 100 ft, replacement velocity 2000 ft/s"
    with pytest.raises(SettingError, match="replacement velocity"):
        prepare_gather(survey, 10, 1, Preparation(statics=StaticsSettings("elevation")))


@pytest.mark.parametrize(
    ("words", "statics", "phrase"),
    [
        ({"source_static": -24}, "none", "24 ms, that are not applied"),
        ({"source_static": -24}, "headers", None),
        ({"source_static": -24, "total_static": -24}, "none", None),
        ({"source_static": -24, "total_static": -24}, "headers", "applied already"),
        ({}, "none", None),
        ({}, "headers", "no statics"),
        ({}, "elevation", "no elevations"),
        ({"source_elevation": 90}, "elevation", None),
        ({"source_elevation": 90, "total_static": -24}, "elevation", "added to them"),
    ],
)
def test_the_note_on_statics(survey_of, words, statics, phrase):
    note = unapplied_statics_note(survey_of(**words), StaticsSettings(statics))
    assert phrase in note if phrase else note is None


def test_delivered_moveout_is_removed_with_each_traces_own_function(survey_of):
    functions = {
        10: VelocityFunction.through([1], [3000]),
        11: VelocityFunction.through([1], [4e3]),
    }
    preparation = Preparation(applied_moveout=PickTable(functions).converted("ft"))
    gather = prepare_gather(survey_of(), 11, 3, preparation)
    velocities = np.where(CDPS[gather.trace_indices] == 10, 3000, 4000)
    peaks_s = TIME.values[gather.samples.argmax(axis=1)]
    np.testing.assert_allclose(peaks_s, np.hypot(1, gather.offsets / velocities), atol=0.0021)


def test_binning_averages_live_samples_at_like_offsets():
    offsets = np.array([100, -104, 96, 200, -210, 190, 300, 300, 300.0])
    samples = np.array([1, 2, 3, 4, 0, 8, 5, 5, 5], np.float32)[:, None] * np.ones(2, np.float32)
    samples[4, 1] = 3
    gather = Gather(samples, Sampling(0, 1, 2), offsets)
    binned = bin_by_offset(gather, span=3)
    assert binned.offsets == pytest.approx([100, 200, 300])
    assert binned.samples.tolist() == [[2, 2], [6, 5], [5, 5]]
    assert len(bin_by_offset(gather, width=1000).offsets) == 1
    assert bin_by_offset(replace(gather, samples=0 * samples)).fold == 0
