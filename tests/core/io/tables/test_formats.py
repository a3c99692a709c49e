"""Each layout, written and read, against text typed from its description."""

import csv
import random

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

from support.damage_text import damaged
from support.tables import midpoint, pairs_of, table_of
from velpick.core.errors import OutputError, VelpickError
from velpick.core.io.pick_files import read_picks, render_picks, write_picks
from velpick.core.io.pick_formats.registry import EXPORT_FORMATS
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction

PAIRS = {100: [(0.4, 1500), (1.2, 2100)], 200: [(0.4, 1600), (1.6, 2800)]}
WRITTEN = {
    "csv": "cdp,time_s,velocity_m_s\n100,0.4,1500\n100,1.2,2100\n200,0.4,1600\n200,1.6,2800\n",
    "columns": "# cdp time_s velocity_m_s\n100 0.4 1500\n100 1.2 2100\n"
    "200 0.4 1600\n200 1.6 2800\n",
    "su": "cdp=100,200\ntnmo=0.4,1.2\nvnmo=1500,2100\ntnmo=0.4,1.6\nvnmo=1600,2800\n",
    "handvel": "HANDVEL 100\n400     1500    1200    2100\n"
    "HANDVEL 200\n400     1600    1600    2800\n",
    "western": "SPNT        100\nVELF        100       400 1500 1200 2100\n"
    "SPNT        200\nVELF        200       400 1600 1600 2800\n",
    "vfunc": "VFUNC   1       100\n400     1500    1200    2100\n"
    "VFUNC   1       200\n400     1600    1600    2800\n",
    "opendtect": "100 400 1500\n100 1200 2100\n200 400 1600\n200 1600 2800\n",
}
DIALECTS = {
    "su, continued": "cdp=100,200 \\\n#=1,2 \\\ntnmo=0.4,1.2 \\\nvnmo=1500,2100 \\\n"
    "tnmo=0.4,1.6 \\\nvnmo=1600,2800 \\\n",
    "su, split lists": "cdp=200,\n100\ntnmo=0.4,\\\n 1.6 vnmo=1600, 2800\n"
    "tnmo=.4,1.2\nvnmo=1500,\n2100",
    "su, in a script": "#!/bin/sh\nsunmo <in.su cdp=100,200 \\\n tnmo=0.4,1.2 vnmo=1500,2100 \\\n"
    " tnmo=0.4,1.6 vnmo=1600,2800 smute=1.5 >out.su\n",
    "su, in ms": "cdp=100,200\ntnmo=400,1200\nvnmo=1500,2100\ntnmo=400,1600\nvnmo=1600,2800\n",
    "handvel, flush right": "* line 7\nHANDVEL      100\n   400.0  1500.0  1200.0  2100.0\n"
    "HANDVEL\t200\n400\t1600\n1600\t2800\t0\t0\nEND\n",
    "handvel, touching": "HANDVEL 100\n400.00001500.0001200.0002100.000\n"
    "HANDVEL 200\n400.00001600.0001600.0002800.000\n",
    "western, location on SPNT": "AREA north\nLINE 7\nSPNT        100\n"
    "VELF                  400 1500 1200 2100\nSPNT        200\n"
    "VELF                  400 1600\nVELF                 1600 2800    0    0\n",
    "vfunc, any line breaks": "VFUNC 100 7\n400 1500 1200\n2100.0\n"
    "VFUNC 200 7\n400\n1600 1600 2800",
    "vfunc, one number": "VFUNC 100\n400 1500 1200 2100\nVFUNC 200\n400 1600 1600 2800\n",
    "promax": "Velocity table\n------------------------------\n       100     400.0    1500.0\n"
    "              1200.0    2100.0\n       200     400.0    1600.0\n"
    "              1600.0    2800.0\n",
    "promax, coordinates": "CDP X Y TIME VEL\n-----\n"
    "       100  452500.06780000.00     400.0    1500.0\n                  1200.0    2100.0\n"
    "       200  455000.0 6780000.0     400.0    1600.0\n                  1600.0    2800.0\n",
    "keywords": "DESC=final\nPKEYNAME=CDP\nSKEYNAME=\nZKEYNAME=TIME\nCDP= 200.0\n"
    "TIME= 400.00 VEL= 1600.00\nTIME=1600.00 VEL=2800.00\nCDP= 100.0\n"
    "TIME= 400.00 VEL= 1500.00\nTIME= 1200.00 VEL= 2100.00\n",
}
LAYOUTS = WRITTEN | DIALECTS


@pytest.mark.parametrize("name", EXPORT_FORMATS)
def test_each_format_is_written_as_described(name):
    rendered = render_picks(table_of(PAIRS), name)
    assert (rendered.text, rendered.notes) == (WRITTEN[name], ())


@pytest.mark.parametrize("name", LAYOUTS)
def test_each_layout_is_detected_and_read_however_it_is_saved(read, name):
    text = LAYOUTS[name]
    crlf = text.replace("\n", "\r\n")
    for content in (
        text,
        text.replace("\n", "\r"),
        crlf.encode("utf-8-sig"),
        crlf.encode("utf-16"),
    ):
        found = read(content)
        assert pairs_of(found.table) == PAIRS
        assert found.format == name.partition(",")[0].replace("opendtect", "columns")


def test_western_values_that_touch(read):
    text = (
        "SPNT        100\n"
        "VELF        100         0 4900  400 4900 1200 6900 2000 8200 2500 9500\n"
        "VELF                 600013400\n"
    )
    table = read(text).table
    assert (pairs_of(table)[100][-2:], table.length_unit) == ([(2.5, 9500), (6, 13400)], "ft")
    assert render_picks(table, "western").text == text


def test_cards_hold_four_pairs_to_a_line():
    table = table_of({1: [(time_s, 2000) for time_s in range(1, 6)]})
    assert [len(line.split()) for line in render_picks(table, "handvel").text.splitlines()] == [
        2,
        8,
        2,
    ]


functions = st.dictionaries(
    st.integers(0, 1500).map(lambda step: 0.008 * step + 0.00037),
    st.floats(1400, 19000),
    max_size=6,
).map(lambda picks: sorted({0.5: 1500.4, **picks}.items()))
numbers = st.integers(1, 99_999)
tables = st.dictionaries(numbers, functions, min_size=1, max_size=3) | st.dictionaries(
    st.tuples(numbers, numbers), functions, max_size=2
).map(lambda more: {(1, 2): [(1, 2000)], (3, 4): [(1, 2100)], **more})


@settings(max_examples=30)
@given(tables)
def test_a_round_trip_keeps_each_formats_precision(tmp_path_factory, pairs):
    path, table = tmp_path_factory.getbasetemp() / "trip", table_of(pairs, "ft")
    for name, format in EXPORT_FORMATS.items():
        if name == "su" and table.is_3d:
            continue
        path.write_text(render_picks(table, name).text)
        back = read_picks(path, length_unit="ft").table
        assert (list(back.functions), back.length_unit) == (list(table.functions), "ft")
        time_s, velocity = (0.0005, 0.5) if format.whole_numbers else (6e-6, 0.006)
        for a, b in zip(table.functions.values(), back.functions.values(), strict=True):
            np.testing.assert_allclose(b.times_s, a.times_s, rtol=0, atol=time_s)
            np.testing.assert_allclose(b.velocities, a.velocities, rtol=0, atol=velocity)


@pytest.mark.parametrize(
    ("name", "pairs", "cause"),
    [
        ("su", {(1, 2): [(1, 2000)]}, "inline and crossline"),
        ("su", {1: [(1, 2000), (1 + 1e-9, 2100)]}, "both round to 1 s"),
        ("handvel", {1: [(0.4, 1500), (0.4004, 1501)]}, "both round to 0.4 s"),
        ("handvel", {12_345_678: [(1, 2000)]}, "longer than 7"),
        ("vfunc", {1: [(1, 0.3)]}, "rounds to zero"),
        ("western", {0: [(1, 2000)]}, "numbered 0"),
        ("western", {1: [(100, 2000)]}, "longer than 5"),
        ("promax", PAIRS, "cannot be exported"),
    ],
)
def test_what_a_format_cannot_hold_is_refused(tmp_path, name, pairs, cause):
    with pytest.raises(OutputError, match=cause):
        write_picks(table_of(pairs), tmp_path / "out", name)
    assert not list(tmp_path.iterdir())


MEASURED = PickTable(
    {
        7: VelocityFunction(
            (Pick(1, 1500, 0, True, 20), Pick(2, 2000, 0.1, False, 40), Pick(3, 1000))
        )
    }
)


def test_csv_keeps_eta_marks_and_uncertainties(read):
    assert read(render_picks(MEASURED, interval=True).text).table == MEASURED


def test_csv_adds_dix_velocities_depths_and_their_band():
    rendered = render_picks(MEASURED, interval=True)
    _, second, third = csv.DictReader(rendered.text.splitlines())
    square, error = 2 * 2000**2 - 1500**2, 2 * np.hypot(1500 * 20, 2000 * 2 * 40)
    expected = {
        "interval_velocity_m_s": square**0.5,
        "depth_m": 750 + square**0.5 / 2,
        "interval_low_m_s": (square - error) ** 0.5,
        "interval_high_m_s": (square + error) ** 0.5,
    }
    assert {name: float(second[name]) for name in expected} == pytest.approx(expected)
    assert {third[name] for name in expected} == {""}
    assert "No real interval velocity lies above 1" in rendered.notes[0]


@pytest.mark.parametrize("name", sorted(set(EXPORT_FORMATS) - {"csv"}))
def test_other_formats_say_what_they_drop(name):
    notes = " ".join(render_picks(MEASURED, name).notes)
    assert "no η (eta): it is dropped from 1 of the 3" in notes and "no uncertainty" in notes


def test_3d_tables_carry_coordinates_where_the_format_can(read, cube):
    pairs = {(12, 340): [(0.4, 1500)], (13, 341): [(0.5, 1600)], (99, 99): [(0.5, 1700)]}
    x, y = midpoint((12, 340))
    texts = {
        name: render_picks(table_of(pairs), name, survey=cube).text for name in ("csv", "western")
    }
    assert texts["csv"].startswith(
        f"inline,crossline,time_s,velocity_m_s,x,y\n12,340,0.4,1500,{x},{y}\n"
    )
    assert texts["western"].startswith(f"SPNT {340:10}{340:10}{x:10}{y:10}{12:10}\n")
    for text in texts.values():
        assert pairs_of(read(text).table) == pairs_of(read(text, cube).table) == pairs


@pytest.mark.parametrize(
    ("name", "locations", "picks", "unit", "first"),
    [
        ("alaska.par", 9, 90, "ft", (181, 0, 7852.94)),
        ("eastcoast32.par", 10, 76, "m", (851, 0.0403816, 1474.11)),
        ("su_demo.par", 4, 19, "ft", (1500, 0, 5000)),
        ("cant12_handvels.txt", 97, 745, "m", (75, 1.566, 1495)),
        ("RIV6.dat", 8, 160, "m", (1, 0.7, 2899)),
        ("loma_blanca.par", 2, 8, "m", (25, 0.060686, 74.4278)),
        ("loma_blanca_cdp44.txt", 1, 5, "m", (44, 0.105541, 228.911)),
        ("viking_first_velan.csv", 1, 5, "m", (44, 0, 1500)),
    ],
)
def test_real_tables_import_with_no_help(data, name, locations, picks, unit, first):
    table = read_picks(data / "picks" / name, location=44).table
    assert (len(table), table.pick_count, table.length_unit) == (locations, picks, unit)
    assert pairs_of(table)[first[0]][0] == first[1:]


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", LAYOUTS)
def test_damage_gives_a_table_or_a_refusal(read, name):
    for seed in range(40):
        try:
            table = read(damaged(LAYOUTS[name].encode(), random.Random(seed)), location=1).table
        except VelpickError as error:
            assert "picks.txt" in str(error)
        else:
            assert table.pick_count
