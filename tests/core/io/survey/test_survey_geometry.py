"""Trace order, CDPs, offsets, units, dead traces, stacks and 3D bins."""

import numpy as np
import pytest

from support.survey_files import NO_COORDINATES, Model, cards, cube, line, noise, stack
from velpick.core import ReadOptions, VelpickError
from velpick.core.errors import SettingError
from velpick.core.io import sample_check
from velpick.core.io import survey as survey_module
from velpick.core.io.likely_words import likely_cdp_words, likely_line_words, likely_offset_words
from velpick.core.io.raw_headers import read_raw_headers
from velpick.core.io.summary import profile, sort_order

LINE = line()
BARE = LINE.but(NO_COORDINATES)
SHOT = Model(
    noise(24, 40),
    {"record": 7, "channel": 1 + np.arange(24), "cdp": 50 + np.arange(24)}
    | {"offset": 100 + 25 * np.arange(24)},
)
ORDERS = {
    "by CDP": LINE,
    "by shot": LINE.sorted_by("record", "channel"),
    "by offset": LINE.sorted_by("offset", "cdp"),
    "not sorted": LINE.take(np.random.default_rng(0).permutation(48)),
}


@pytest.mark.parametrize("order", ORDERS)
def test_any_trace_order(opened, holds, order):
    survey = opened(ORDERS[order])
    holds(survey, LINE)
    assert survey.warnings == () and sort_order(survey) == order
    assert survey.folds.tolist() == np.unique(LINE.word("cdp"), return_counts=True)[1].tolist()


def test_a_supergather_joins_neighbours_by_number(opened):
    model = LINE.but({"cdp": 10 * LINE.word("cdp")}).take(LINE.word("cdp") != 108)
    survey = opened(model)
    for cdp, span, wanted in [(1090, 5, [1070, 1090, 1100, 1110]), (1010, 3, [1010, 1020])]:
        gather = survey.gather(cdp, span)
        assert sorted(gather.trace_indices) == list(
            np.flatnonzero(np.isin(model.word("cdp"), wanted))
        )
        assert (np.diff(np.abs(gather.offsets)) >= 0).all()
    with pytest.raises(VelpickError, match="no traces at CDP 1080: choose among CDPs 1010 to 1180"):
        survey.gather(1080)


def test_supergathers_have_limits(opened, monkeypatch):
    survey = opened(LINE)
    for span in (0, -1, 2, 1001, 10**12 + 1):
        with pytest.raises(SettingError, match="odd number from 1 to 999"):
            survey.gather(108, span)
    monkeypatch.setattr(survey_module, "MAX_GATHER_SAMPLES", 12 * 80)
    assert survey.gather(108, 3).fold == 12
    with pytest.raises(SettingError, match="smaller --span"):
        survey.gather(108, 5)


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize(("cdp", "offset"), [(17, 41), (181, 197), (209, 221), (237, 233)])
def test_words_in_other_bytes_are_offered_and_read(opened, holds, order, cdp, offset):
    model = BARE.moved(cdp=cdp, offset=offset).but(order=order)
    survey = opened(model)
    assert survey.needs_attention
    headers = read_raw_headers(survey.path)
    assert likely_cdp_words(headers)[0].byte == cdp
    assert likely_offset_words(headers)[0].byte == offset
    mended = opened(model, cdp_byte=cdp, offset_byte=offset)
    holds(mended, LINE)
    assert mended.warnings == ()


@pytest.mark.parametrize(("scalar", "factor"), [(0, 1), (1, 1), (-100, 100), (5, 0.2)])
def test_zero_offsets_come_from_the_coordinates(opened, holds, scalar, factor):
    source, offset = 1000 + 50 * LINE.word("record"), LINE.word("offset")
    ends = {"sx": source, "gx": source + 0.6 * offset, "sy": source, "gy": source + 0.8 * offset}
    words = {name: factor * values for name, values in ends.items()}
    survey = opened(LINE.but(words | {"offset": 0, "scalco": scalar}))
    holds(survey, LINE)
    assert "computed from the source and receiver coordinates" in survey.warnings[0]


@pytest.mark.parametrize(("unit", "scalar"), [(2, -10), (3, -10), (4, -10), (0, -10_000)])
def test_angles_are_not_lengths(opened, unit, scalar):
    ends = {"sx": 45_000, "gx": 45_000 + LINE.word("offset"), "sy": 600_000, "gy": 600_000}
    model = LINE.but(ends | {"counit": unit, "scalco": scalar})
    survey = opened(model.but({"offset": 0}))
    assert not survey.has_offsets and "not lengths" in survey.warnings[0]
    assert not unit or opened(model).warnings == ()


@pytest.mark.parametrize("words", [NO_COORDINATES, {"gx": 0, "gy": 0}, {"sx": 0, "sy": 0}])
def test_without_offsets_a_file_opens_and_asks_for_them(opened, words):
    survey = opened(LINE.but(words | {"offset": 0}))
    assert not survey.has_offsets and "--offsets FIRST STEP" in survey.warnings[0]
    assert survey.gather(108).fold == 4


def test_given_offsets_count_dead_channels_but_not_auxiliary_ones(opened):
    model = SHOT.but({"offset": 0}).with_traces([0], trid=4).with_traces([2], trid=2)
    gather = opened(model, one_gather=True, offsets=(1000, -12.5)).gather(1)
    offsets = dict(zip(gather.trace_indices.tolist(), gather.offsets, strict=True))
    assert (offsets[1], offsets[3], offsets[23], gather.fold) == (1000, 975, 725, 22)


@pytest.mark.parametrize(
    ("factor", "phrase"),
    [(10, "10 times larger"), (100, "100 times larger"), (1 / 0.3048, "in feet"), (0.04, "reach")],
)
def test_offsets_that_disagree_with_the_coordinates_are_used_and_doubted(opened, factor, phrase):
    offsets = np.rint(factor * LINE.word("offset"))
    survey = opened(LINE.but({"offset": offsets}))
    assert np.array_equal(survey.offsets, offsets)
    assert phrase in survey.warnings[0] and survey.needs_attention


def test_a_float_in_the_offset_word_is_doubted(opened):
    survey = opened(BARE.but({"offset": LINE.word("offset").astype("f4").view("i4")}))
    assert "may be scaled or hold something else" in survey.warnings[0]


@pytest.mark.parametrize("cdps", [0, SHOT.word("cdp")])
def test_a_shot_record_is_offered_as_a_gather(opened, cdps):
    model = SHOT.but({"cdp": cdps})
    survey = opened(model)
    assert not survey.is_stacked and survey.needs_attention
    assert "field record" in survey.warnings[0] and "--one-gather" in survey.warnings[0]
    for mended in (opened(model, cdp_byte=9), opened(model, one_gather=True)):
        assert mended.folds.tolist() == [24] and mended.warnings == ()


@pytest.mark.parametrize("cdps", [0, 1, np.arange(48) + 1])
@pytest.mark.parametrize("word", ["inline", "crossline"])
def test_line_numbers_stand_in_for_useless_cdps(opened, holds, word, cdps):
    survey = opened(LINE.but({"inline": 5, "crossline": 5, word: LINE.word("cdp"), "cdp": cdps}))
    holds(survey, LINE)
    assert not survey.needs_attention


def test_one_bin_of_a_3d_survey(opened):
    survey = opened(cube(1, 1, 12).but({"cdp": 0}))
    assert survey.gather(200).fold == 12 and not survey.needs_attention


def test_several_gathers_under_one_cdp_are_doubted_but_a_split_spread_is_not(opened):
    twice = SHOT.take(np.tile(np.arange(24), 2)).but({"cdp": 5})
    assert "offsets repeat" in opened(twice).warnings[0]
    assert opened(twice.take(np.r_[23:-1:-1, 0:24])).warnings == ()


@pytest.mark.parametrize(
    ("code", "card", "given", "unit", "serious"),
    [
        (1, "", None, "m", []),
        (2, "", None, "ft", []),
        (1, "", "ft", "ft", []),
        (0, "", None, "m", [False]),
        (77, "UNITS (METRES/FEET)", None, "m", [False]),
        (0, "GROUP INTERVAL 220 FT", None, "m", [True]),
    ],
)
def test_length_units(opened, code, card, given, unit, serious):
    survey = opened(LINE.but(binary={"unit": code}, text=cards(card)), length_unit=given)
    assert survey.gather(108).length_unit == unit
    assert [f.serious for f in survey.findings if "metres are assumed" in f.text] == serious


def test_bad_traces_leave_the_fold_and_are_counted(opened):
    dead, sweep, empty, _ = np.flatnonzero(LINE.word("cdp") == 108)
    model = LINE.with_traces([dead], trid=2).with_traces([sweep], trid=6).with_traces([empty], 0)
    model.samples[0, 50], model.samples[47, 3] = np.nan, -np.inf
    survey = opened(model)
    assert survey.gather(108).fold == 1 == survey.folds[7] and survey.folds.sum() == 43
    assert np.isfinite(survey.read_traces(range(48))).all()
    for part in ("5 of 48 traces", "2 dead or auxiliary", "1 all zero", "2 with NaN"):
        assert part in survey.warnings[0]


def test_in_a_large_file_bad_traces_are_dropped_as_they_are_read(opened, monkeypatch):
    monkeypatch.setattr(sample_check, "EXAMINED_WHOLE_BYTES", 1000)
    survey = opened(LINE.with_traces(np.flatnonzero(LINE.word("cdp") == 108)[:1], np.nan))
    assert survey.gather(108).fold == 3 and "1 with NaN" in survey.warnings[0]


def test_samples_whose_sum_overflows_are_no_damage(opened):
    survey = opened(LINE.with_traces([5], 3e38))
    assert (survey.read_traces([5]) == np.float32(3e38)).all()


def test_nan_in_most_traces_is_padding(opened, holds):
    survey = opened(LINE.but(samples=np.where(np.arange(80) < 20, np.nan, LINE.samples)))
    holds(survey, LINE)
    assert survey.folds.sum() == 48 and "NaN" in survey.warnings[0]


def test_field_records_with_no_geometry_are_no_stack(opened):
    survey = opened(BARE.sorted_by("record").but({"cdp": 1 + np.arange(48), "offset": 0}))
    assert not survey.is_stacked and "shot record" in survey.warnings[0]


def test_auxiliary_traces_make_no_gather_of_their_own(opened, holds):
    model = ORDERS["by shot"].take(np.r_[0, 0, 0:48])
    holds(opened(model.with_traces([0, 1], trid=[4, 6], cdp=0, offset=0, sx=0, gx=0)), LINE)


def test_mixed_components_are_doubted(opened):
    assert "codes 12, 13" in opened(LINE.but({"trid": 12 + np.arange(48) % 2})).warnings[0]
    assert opened(LINE.but({"trid": 11})).warnings == ()


@pytest.mark.parametrize(
    "words",
    [
        {},
        {"offset": 150},
        {"offset": 1 + np.arange(40)},
        {"offset": 100 + 25 * (np.arange(40) % 2)},
        {"offset": np.maximum(1000 - 100 * np.arange(40), 100)},
        {"offset": 25 * np.arange(40), "fold": 60},
        {"record": 101 + np.arange(40), "channel": 1},
        {"record": 1, "channel": np.arange(40), "cdpx": 1000 + 25 * np.arange(40)},
        {"inline": 1, "crossline": 101 + np.arange(40)},
        {"inline": 300 + np.arange(40) // 2, "crossline": 700 + np.arange(40)},
        {"sx": 1000 + 25 * np.arange(40), "gx": 1200 + 25 * np.arange(40)},
    ],
)
def test_ordinary_stacks_raise_no_warning(opened, words):
    survey = opened(stack().but(words))
    assert survey.is_stacked and not survey.is_3d and survey.warnings == ()
    assert survey.locations == tuple(range(101, 141))


def test_a_stack_may_repeat_a_cdp_or_have_none(opened):
    joined = opened(stack().take(np.r_[0:21, 20:40]))
    assert joined.is_stacked and "two traces at 1 location" in joined.warnings[0]
    unnumbered = opened(stack().but({"cdp": 0}))
    assert unnumbered.is_stacked and unnumbered.location_name == "Trace"


def test_gathers_under_a_running_number_are_not_taken_for_a_stack_in_silence(opened):
    assert opened(BARE.but({"cdp": np.arange(48), "record": np.arange(48)})).needs_attention


@pytest.mark.parametrize("fold", [1, 3])
@pytest.mark.parametrize("cdps", ["bin", "none", "crossline", "trace"])
def test_3d_with_an_irregular_outline(opened, fold, cdps):
    model = cube(6, 7, fold)
    inline, crossline = model.word("inline"), model.word("crossline")
    others = {"none": 0, "crossline": crossline, "trace": 1 + np.arange(len(inline))}
    kept = ((inline - 10) + (crossline - 200) // 2 > 2) & ((inline != 13) | (crossline != 206))
    shuffled = np.random.default_rng(0).permutation(np.flatnonzero(kept))
    model = model.but({"cdp": others.get(cdps, model.word("cdp"))}).take(shuffled)
    inline, crossline = model.word("inline"), model.word("crossline")
    survey = opened(model)
    assert survey.is_3d and survey.is_stacked == (fold == 1) and survey.warnings == ()
    assert survey.locations == tuple(sorted({*zip(inline, crossline, strict=True)}))
    near = np.flatnonzero((abs(inline - 12) <= 1) & (abs(crossline - 204) <= 2))
    assert sorted(survey.gather((12, 204), 3).trace_indices) == near.tolist()
    along = survey.line_indices("inline", 13)
    assert crossline[along][::fold].tolist() == [200, 202, 204, 208, 210, 212]
    assert survey.section(along).number_name == "Crossline"
    with pytest.raises(VelpickError, match="no traces at inline 13, crossline 206"):
        survey.gather((13, 206))


def test_a_few_scattered_bins_that_share_cdp_numbers_stay_apart(opened):
    model = cube(2, 2, 6).take(slice(18))
    survey = opened(model.but({"cdp": model.word("crossline")}))
    assert survey.locations == ((10, 200), (10, 202), (11, 200))


@pytest.mark.parametrize("header", [{}, {"trid": 0, "ns": 0, "dt": 0}])
def test_traces_that_only_fill_a_grid_have_no_location(opened, header):
    model = cube().but({"trid": 1, "ns": 20, "dt": 4000, "delay": 100})
    survey = opened(
        model.with_traces([0, 1, 7], 0, cdp=0, inline=0, crossline=0, delay=0, **header)
    )
    assert survey.is_stacked and len(survey.locations) == 17 and survey.time.first == 0.1


def test_numbering_may_start_at_zero(opened):
    model = cube(3, 3, 4)
    zero_based = {name: model.word(name) - model.word(name).min() for name in model.words}
    assert opened(model.but(zero_based)).folds.tolist() == [4] * 9


def test_shots_and_stations_in_the_line_words_do_not_make_a_line_3d(opened, holds):
    holds(
        opened(LINE.but({"inline": LINE.word("record"), "crossline": LINE.word("channel")})), LINE
    )
    holds(opened(LINE.but({"inline": LINE.word("record"), "crossline": LINE.word("cdp")})), LINE)
    assert opened(LINE.but({"inline": LINE.word("record")})).warnings == ()


@pytest.mark.parametrize(("fold", "byte"), [(1, 9), (1, 189), (1, 221), (4, 189), (4, 9)])
def test_3d_with_the_crossline_in_the_cdp_word_is_doubted_and_offered(opened, fold, byte):
    model = cube(fold=fold)
    words = {"cdp": model.word("crossline"), "crossline": 0, "inline": 0}
    model = model.but(words | {"inline" if byte == 189 else byte: model.word("inline")})
    survey = opened(model)
    assert survey.needs_attention
    assert [word.byte for word in likely_line_words(read_raw_headers(survey.path))[0]] == [byte, 21]
    mended = opened(model, inline_byte=byte, crossline_byte=21)
    assert mended.folds.tolist() == [fold] * 20 and mended.warnings == ()
    assert not likely_line_words(read_raw_headers(opened(LINE).path, ReadOptions()))


def test_coordinates_are_the_cdps_own_or_the_mean_midpoint(opened):
    assert opened(LINE).coordinates(101) == (500_000 - 62.5, 6_000_000)
    placed = LINE.but({"cdpx": 250 * LINE.word("cdp"), "cdpy": 70})
    assert opened(placed).coordinates(108) == (2700, 7)
    assert opened(placed.but(su=True)).coordinates(101) == (500_000 - 62.5, 6_000_000)
    assert opened(BARE).coordinates(101) is None


def test_the_profile_covers_every_location(opened):
    along = profile(opened(ORDERS["by shot"]), steps=9)
    assert along.numbers.tolist() == list(range(101, 119, 2))
    assert along.folds.tolist() == [1, 2, 3, 4, 4, 4, 3, 2, 1]
    assert (along.offset_min[0], along.offset_max[0], along.offset_max[-1]) == (-125, -75, 225)
