"""Tables as spreadsheets, scripts and people leave them."""

import pytest

from support.tables import midpoint, pairs_of
from velpick.core.errors import Cancelled, VelpickError
from velpick.core.io import text_file
from velpick.core.io.pick_files import AmbiguousTable, read_picks, read_picks_for

PAIRS = {100: [(0.4, 1500), (1.2, 2100.5)], 200: [(0.5, 1600)]}
HEAD = "cdp,time_s,velocity_m_s\n"
ROWS = "100,0.4,1500\n100,1.2,2100.5\n200,0.5,1600\n"
CSV = HEAD + ROWS
GERMAN = CSV.replace(",", ";").replace(".", ",")
SAME = {
    "semicolons": CSV.replace(",", ";"),
    "tabs": CSV.replace(",", "\t"),
    "spaces": CSV.replace(",", "   "),
    "commas and spaces": CSV.replace(",", ", "),
    "decimal commas": GERMAN,
    "decimal commas, tabs": GERMAN.replace(";", "\t"),
    "decimal commas, spaces": GERMAN.replace(";", " "),
    "decimal commas, quoted": "".join(f'"{r}"\n' for r in GERMAN.replace(";", '","').split()),
    "thousands": HEAD + '100,0.4,"1,500.00"\n100,1.2,"2,100.50"\n200,0.5,"1,600.00"\n',
    "thousands with points": "CMP;TWT;Vrms\n100;400;1.500,0\n100;1.200;2.100,5\n200;500;1.600,0\n",
    "UTF-16 with no mark": CSV.encode("utf-16-le"),
    "Windows-1252 title": ("Línea 7\n" + CSV).encode("cp1252"),
    "titles": "Line 7, picked 2024,,\n# final\n,,\n" + CSV,
    "separator hint": "sep=;\n" + GERMAN,
    "empty rows": CSV.replace("\n", "\n\n,,\n"),
    "trailing commas": CSV.replace("\n", ",,\n"),
    "upper case": CSV.upper(),
    "other names": "CMP,TWT (s),Vnmo [m/s]\n" + ROWS,
    "row of units": "CDP,Time,Velocity\n,s,m/s\n" + ROWS,
    "no headings": ROWS,
    "other order, extras": "Vint,Vrms,note,TWT,CMP\n1500,1500,sea bed,400,100\n"
    '2300,2100.5,"weak, doubtful",1200,100\n1600,1600,,500,200\n',
    "row counter": ",cdp,time,velocity\n0,100,0.4,1500\n1,100,1.2,2100.5\n2,200,0.5,1600\n",
    "a title for each CDP": "CDP 100\n400 1500\n1200 2100.5\n\nCDP 200\n500 1600\n",
    "a comment for each CDP": "t,v\n# cmp=100\n0.4,1500\n1.2,2100.5\n# cmp=200\n0.5,1600\n",
    "location last": "Time,Velocity,Gather\n0.4,1500,100\n1.2,2100.5,100\n0.5,1600,200\n",
    "title with a comma": "Line 7, final, checked\n# vrms twt cdp\n"
    "1500 0.4 100\n2100.5 1.2 100\n1600 0.5 200\n",
    "merged cells": HEAD + "100,0.4,1500\n,1.2,2100.5\n200,0.5,1600\n",
    "two files joined": HEAD + "100,0.4,1500\n100,1.2,2100.5\n" + HEAD + "200,0.5,1600\n",
    "ms and km/s": "cdp,time_ms,velocity_km_s\n100,400,1.5\n100,1200,2.1005\n200,500,1.6\n",
    "unnamed ms and km/s": "100 400 1.5\n100 1200 2.1005\n200 500 1.6\n",
    "exponents": "1.0e+02 4.0e-01 1.5e+03\n1.0e+02 1.2e+00 2.1005e+03\n2.0e+02 5.0e-01 1.6e+03\n",
    "shuffled and repeated": HEAD + "200,0.5,1600\n100,1.2,2100.5\n100,0.4,1500\n200,0.5,1600\n",
}
WRONG = {
    CSV + "100,0.4,1550\n": "line 5: CDP 100 has a different pick at 0.4 s on line 2",
    CSV + "200,1,0\n": "line 5: the velocity 0 is not above zero",
    CSV + "200,1,-1800\n": "line 5: the velocity -1800",
    CSV + "200,1,-999.25\n": "line 5: -999.25 is a null",
    CSV + "200,-999.25,1800\n": "line 5: -999.25 is a null",
    CSV + "200,1,\n": "line 5: there is no velocity",
    CSV + "200,1,#N/A\n": 'line 5: "#N/A" is not a velocity',
    CSV + "200,1,5,1800\n": "line 5: this row has 4 values",
    CSV + "200.5,1,1800\n": "line 5: 200.5 cannot number a location",
    CSV + "200,1,1.8\n": "line 5: .* as if in two units",
    HEAD + "100,O.2,1490\n" + ROWS: 'line 2: "O.2" is not a time',
    ROWS + "200,1500,1800\n": "line 4: the time 1500 stands among times in seconds",
    "cdp,time_s,interval_velocity\n" + ROWS: "no stacking",
    "cdp,depth_m,velocity\n" + ROWS: "no two-way time",
    "cdp=1\ntnmo=0.4,1.2\nvnmo=1500\n": "line 3: vnmo= has 1 values",
    "cdp=1,2\ntnmo=0.4\nvnmo=1500\n": "2 CDPs, 1 tnmo=",
    "VFUNC 1 2\n400 1500 1200\n": "line 2: the function ends on a time",
    "VELF 100 400 1500 1200 2100\n": "line 1: .*out of their columns",
    "0.4 1500\n1.2 2100\n": "no location: give its CDP with --cdp",
    HEAD: "no rows of numbers",
    "\n": "is empty",
    "PK\x03\x04": "is a spreadsheet",
    "1 2 3\0\0\0\1": "binary",
}


@pytest.mark.parametrize("name", SAME)
def test_the_same_table_however_it_is_saved(read, name):
    table = read(SAME[name]).table
    assert (pairs_of(table), table.length_unit) == (PAIRS, "m")


@pytest.mark.parametrize("content", WRONG, ids=WRONG.values())
def test_a_wrong_table_is_refused_with_its_line_and_cause(read, content):
    with pytest.raises(VelpickError, match=f"picks.txt.*{WRONG[content]}"):
        read(content)


def test_what_is_assumed_is_said_and_nothing_else(read):
    assert read(CSV).notes == ()
    notes = " ".join(read(SAME["unnamed ms and km/s"]).notes)
    assert "read as ms" in notes and "read as km/s" in notes
    assert read(SAME["shuffled and repeated"]).notes == ("1 repeated pick is merged.",)
    assert "sunmo would obey" in read("cdp=1\n# cdp=3\ntnmo=1\nvnmo=1500\n").notes[0]


@pytest.mark.parametrize(
    ("text", "warning"),
    [
        (CSV[:-2] + "\n200,0.4,1500", "falls from 1500 to 160 on line 4"),
        ("400 1500\n1200 2100\n\n500 1600\n", "goes back on line 4"),
        ("# Interval velocities\n" + ROWS, "speaks of interval"),
        ("time,velocity 100,velocity 200\n0.4,1500,1600\n", '"velocity 200" is left out'),
        ("SP,TWT,VRMS\n" + ROWS, '"SP" is read as the CDP'),
        ("cdp,z,v\n" + ROWS, '"z" is read as two-way time'),
    ],
)
def test_a_table_that_may_be_something_else_is_not_read_in_silence(read, text, warning):
    assert warning in " ".join(read(text, location=1).notes)


def test_a_point_in_a_cdp_parts_thousands(read):
    table = read("CDP;TWT;Vrms\n900;0,4;1500\n1.250;0,4;1600\n").table
    assert list(table.functions) == [900, 1250]


@pytest.mark.parametrize(
    ("text", "option", "answer", "pick"),
    [
        ("1 20 1500\n1 40 1600\n", "time_unit", "ms", (0.02, 1500)),
        ("1 0.5 5000\n1 2 7000\n", "velocity_unit", "ft/s", (0.5, 5000)),
        ("CDP;TWT (ms);Vrms\n1;1.200;1.500\n", "time_unit", "s", (1.2, 1500)),
        ("cdp,time,vrms (km/s)\n1,0.5,1500\n", "velocity_unit", "m/s", (0.5, 1500)),
    ],
)
def test_two_plausible_readings_are_asked_about(read, text, option, answer, pick):
    with pytest.raises(AmbiguousTable, match=f"--{option.replace('_', '-')} {answer}"):
        read(text)
    assert pairs_of(read(text, **{option: answer}).table)[1][0] == pick


@pytest.mark.parametrize("text", [CSV, ROWS])
def test_metres_are_converted_for_a_survey_in_feet(tmp_path, survey_of, text):
    (tmp_path / "a.csv").write_text(text)
    found = read_picks_for(tmp_path / "a.csv", survey_of([100, 101], "ft"))
    assert found.table.at(100).velocities[0] == pytest.approx(4921.26)
    assert list(found.table.functions) == [100, 200]
    assert "from m/s to ft/s" in found.notes[-1] and "lacks 1 of the table's 2" in found.notes[-2]


def rows_at(locations):
    return "".join(f"{a} {b} 400 1500\n{a} {b} 1200 2100\n" for a, b in locations)


@pytest.mark.parametrize(
    ("numbers", "locations"),
    [
        ([(7, 100), (7, 200)], [100, 200]),
        ([(100, 7), (200, 7)], [100, 200]),
        ([(7, 100)], [100]),
        ([(12, 340), (13, 341)], [(12, 340), (13, 341)]),
    ],
)
def test_two_location_numbers(read, numbers, locations):
    assert list(read(rows_at(numbers)).table.functions) == locations


def test_a_3d_survey_places_every_kind_of_location(read, cube):
    def placed(text, **options):
        return list(read(text, cube, **options).table.functions)

    bins = [(12, 340), (12, 341)]
    assert placed(rows_at(bins)) == bins
    assert placed(rows_at((x + 3, y - 4) for x, y in map(midpoint, bins))) == bins
    assert placed("1 400 1500\n2 400 1500\n") == bins
    for text, meaning in (
        (rows_at(at[::-1] for at in bins), "crossline-inline"),
        ("HANDVEL 120340\n400 1500\nHANDVEL 120341\n400 1500\n", "label"),
    ):
        with pytest.raises(AmbiguousTable, match=meaning):
            placed(text)
        assert placed(text, locations=meaning) == bins
    with pytest.raises(VelpickError, match="coordinate system"):
        placed(rows_at([(500_000, 6_000_000)]))


def test_3d_picks_are_not_folded_onto_a_line(read, survey_of):
    with pytest.raises(VelpickError, match="survey is 2D"):
        read(rows_at([(1, 1), (1, 2), (2, 1), (2, 2)]), survey_of([1, 2]))


def test_limits_are_refused_before_parsing(read):
    with pytest.raises(VelpickError, match="lines, the limit"):
        read(b"1\n" * (text_file.MAX_LINES + 1))
    with pytest.raises(VelpickError, match="values, the limit"):
        read(b"1 " * (text_file.MAX_FIELDS + 1))


def test_reading_can_be_cancelled(tmp_path):
    def cancel(fraction):
        raise Cancelled

    (tmp_path / "a.csv").write_text(CSV)
    with pytest.raises(Cancelled):
        read_picks(tmp_path / "a.csv", progress=cancel)


@pytest.mark.parametrize(
    ("text", "seeming"),
    [
        ("100 1500 0.4\n100 2100 1.2\n", "velocity before time"),
        ("100 1500 400\n100 2100 1200\n100 2600 2000\n", "velocity before time"),
        ("100 400 1500 1500\n100 1200 2100 2340\n200 500 1600 1600\n", "two velocities"),
    ],
)
def test_bare_columns_in_another_order_are_refused(read, text, seeming):
    with pytest.raises(VelpickError, match=seeming):
        read(text)


def test_bare_columns_from_deep_water_are_read(read):
    found = read("1 7 4000 1490\n1 7 5000 1700\n2 8 4100 1490\n", length_unit="m")
    assert pairs_of(found.table) == {(1, 7): [(4, 1490), (5, 1700)], (2, 8): [(4.1, 1490)]}


@pytest.mark.parametrize("start", ["0.4,\n", "0.4\n", "time,velocity\n0.4,\n"])
def test_a_first_pick_that_has_lost_its_velocity_is_no_title(read, start):
    with pytest.raises(VelpickError, match=f"line {start.count(chr(10))}: .*correct the row"):
        read(start + "1.2,2100\n2.0,2500\n", location=1)


def test_a_count_of_the_rows_is_a_title(read):
    assert read("2\n1.2,2100\n2.0,2500\n", location=1).table.pick_count == 2
