"""Logs, tops, time-depth tables and Q(t) tables, and the ties that they give."""

import random
import re
from contextlib import suppress

import numpy as np
import pytest

from support.attenuation import TIME, las_text, write_line
from support.damage_text import damaged
from velpick.core.attenuation.well_ties import TieSettings, tie_well
from velpick.core.attenuation.wells import IMPEDANCE
from velpick.core.errors import VelpickError
from velpick.core.io.horizon_files import read_horizon
from velpick.core.io.las_files import DepthUnitNeeded, read_log
from velpick.core.io.q_profile_file import read_q_profile
from velpick.core.io.survey import open_survey
from velpick.core.io.well_files import read_time_depth, read_tops
from velpick.core.traces import Sampling


@pytest.fixture
def saved(tmp_path):
    def save(text, name="table.txt", encoding="utf-8"):
        (tmp_path / name).write_bytes(text.encode(encoding))
        return tmp_path / name

    return save


@pytest.fixture(scope="module")
def log(tmp_path_factory):
    path = tmp_path_factory.mktemp("well") / "well.las"
    path.write_text(las_text())
    return read_log(path)


@pytest.mark.parametrize(("unit", "encoding"), [("M", "utf-16"), ("FT", "cp1252")])
def test_the_sonic_is_integrated_from_the_tie(saved, unit, encoding):
    log = read_log(saved(las_text(unit, "Åsgård").replace("\n", "\r\n"), "w.las", encoding))
    tops = saved("name,md (m)\nUpper,300\nLower,700\nDeep,2000\n")
    settings = TieSettings(tops=str(tops), tie_depth=20, tie_time=0.05, replacement=1600)
    tied = tie_well(log, IMPEDANCE, settings, TIME)
    assert log.name == "Åsgård"
    # 80 m at 1600 m/s, then 400 m at 2000 m/s and 200 m at 4000 m/s.
    assert dict(tied.tops) == pytest.approx({"Upper": 0.35, "Lower": 0.65}, abs=1e-3)
    assert np.interp([0.4, 0.7], tied.times_s, tied.values) == pytest.approx([4000, 10000])
    assert "80 m above the sonic" in tied.notes[0] and "beyond the depths" in tied.notes[1]


def test_a_table_overrules_the_sonic(saved, log):
    table = saved("MD (m),TWT (s)\n0,0\n1000,0.5\n", "checkshots.csv")
    settings = TieSettings(
        tops=str(saved("Upper 300\nLower 700")), time_depth=str(table), depth_unit="m"
    )
    assert dict(tie_well(log, "RHOB", settings, TIME).tops) == pytest.approx(
        {"Upper": 0.15, "Lower": 0.35}
    )


def test_a_tie_outside_the_record_is_refused(log):
    with pytest.raises(VelpickError, match="outside the record"):
        tie_well(log, "DT", TieSettings(tie_time=5), TIME)


def test_a_log_with_no_unit_or_a_short_row_is_not_guessed_at(saved):
    with pytest.raises(DepthUnitNeeded):
        read_log(saved(las_text("")))
    assert read_log(saved(las_text("")), "ft").depths_m[0] == pytest.approx(30.48)
    with pytest.raises(VelpickError, match="line 13"):
        read_log(saved(las_text().replace("102.0000 500.0000", "102.0000")))


def wrapped(text):
    return re.sub(r"(?m)^([\d.]+) ", r"\1\n", text).replace("WRAP. NO", "WRAP. YES")


def with_data(change):
    header, rows = las_text().split("~A\n")
    return f"{header}~A\n{change(rows)}"


@pytest.mark.parametrize(
    "text",
    [
        wrapped(las_text()),
        with_data(lambda rows: "\n".join(rows.splitlines()[::-1])),
        with_data(lambda rows: rows.replace(".", ",")),
        with_data(lambda rows: rows.replace(" ", ", ")),
        with_data(lambda rows: rows.replace(" ", ",")).replace("WRAP", "DLM. COMMA :\nWRAP"),
        with_data(lambda rows: rows.replace(" ", "\t") + "\x1a"),
    ],
    ids=["wrapped", "upward", "decimal commas", "commas", "declared commas", "tabs"],
)
def test_a_log_however_it_was_saved(saved, log, text):
    found = read_log(saved(text))
    assert found.depths_m.tolist() == list(range(100, 901, 2))
    assert found.curve(IMPEDANCE).values[[0, -1]] == pytest.approx([4000, 10000])


def test_an_unlikely_time_depth_table_is_pointed_out(saved):
    (note,) = read_time_depth(saved("MD (m),TWT (s)\n0,0\n1000,10\n")).notes
    assert "200 m/s" in note


@pytest.mark.parametrize(
    "text",
    [
        "Top A\t300.5\nTop B\t700\n",
        "Well tops\n\nMD (m);Surface\n700,0;Top B\n300,5;Top A\n",
        "well,name,md_m\nOTHER,Top A,100\nTEST-1,Top A,300.5\nTEST-1,Top B,700\nTEST-1,C,-999.25\n",
        'Name,Depth (ft)\n"Top A",985.892\n"Top B",2296.588\n',
        "Name, MD (m)\nTop A, 300.5\nTop B, 700\nTotal, 1000.5\n",
        "Top A,985.892\nTop B,2296.588\n",
        "Name,X,Y,Top (m)\nTop A,700,400,300.5\nTop B,700,400,700\n",
        'VERSION 2\nBEGIN HEADER\nX\nSurface\nMD\nEND HEADER\n5 "Top A" 300.5\n5 "Top B" 700\n',
    ],
)
def test_tops_however_they_were_saved(saved, log, text):
    tops = read_tops(saved(text), log)
    assert tops.names == ("Top A", "Top B")
    assert tops.depths_m == pytest.approx([300.5, 700], abs=0.01)


@pytest.mark.parametrize(
    "text",
    [
        "MD (m),TWT (ms)\n100,100\n900,700\n",
        "owt (s);depth (m)\n0,35;900\n0,05;100\n0,05;100\n",
        "0.1 100\n0.7 900\n",
        "TWT,MD (ft)\n-100,328.084\n-700,2952.756\n",
    ],
)
def test_time_depth_tables_however_they_were_saved(saved, log, text):
    assert read_time_depth(saved(text), log).time_at(np.array([500.0])) == pytest.approx(0.4)


@pytest.mark.parametrize(
    ("reader", "text", "cause"),
    [
        (read_time_depth, "MD (m),TWT (s)\n100,0.1\n200,0.3\n300,0.2\n", "line 4"),
        (read_time_depth, "MD,TWT (s)\n0,0\n2500,1\n", "m or ft"),
        (read_tops, "A 300\nB 700\n", "m or ft"),
        (read_q_profile, "0.5 60\n1.0 0.01\n", "line 2.*not 1/Q"),
        (read_q_profile, "0.5 60\n0.5 80\n", "line 2"),
        (read_q_profile, "depth,Q\n500,60\n1200,80\n", "against depth"),
        (read_q_profile, "60 2.5\n120 3\n", "head its columns"),
        (read_tops, "Name,TWT (ms)\nA,300\nB,700\n", "which column is depth"),
        (read_tops, "1,A,300\n2,B,700\n", "which column is depth"),
        (read_tops, "Name,MD (km)\nA,0.3\nB,0.7\n", "in km"),
        (read_log, las_text().replace("DT.US", "GR.API :\nDT.US"), "3 values where the log has 4"),
        (read_log, las_text().replace("DT.US/M :\n", ""), "3 values where the log has 2"),
        (read_log, wrapped(las_text()).replace("500.0000 2.0", "2.0", 3), "turn back"),
    ],
)
def test_refusals_name_the_cause(saved, reader, text, cause):
    with pytest.raises(VelpickError, match=cause):
        reader(saved(text))


@pytest.mark.parametrize("text", ["0.5 60\n2 120", "Q;TWT\n120;2000\n60,0;500\n60;500"])
def test_q_tables(saved, text):
    assert str(read_q_profile(saved(text))[0]) == "0.5:60, 2:120"


def test_the_penobscot_well_is_tied_at_the_sea_bed(data):
    log = read_log(data / "poststack" / "penobscot_L-30.las")
    assert log.sea_bed_tie() == pytest.approx((550 * 0.3048, 2 * 451 * 0.3048 / 1480))
    tops = read_tops(data / "poststack" / "penobscot_L-30_tops.txt", log)
    assert (len(tops.names), tops.names[0], tops.depths_m[0]) == (9, "Wyandot", 867.156)
    tied = tie_well(log, IMPEDANCE, TieSettings.suiting(log), Sampling(0.0, 0.004, 1501))
    assert 4000 < np.nanmin(tied.values) < np.nanmax(tied.values) < 18_000


@pytest.mark.filterwarnings("error")
def test_damaged_files_give_a_result_or_a_plain_error(saved, log, tmp_path, rounds=60):
    chance, results = random.Random(0), 0

    def tie(**files):
        return tie_well(log, "DT", TieSettings(**{k: str(v) for k, v in files.items()}), TIME)

    def from_log(path):
        found = read_log(path)
        return tie_well(found, found.curve_names[0], TieSettings.suiting(found), TIME)

    with open_survey(write_line(tmp_path / "line.sgy")) as line:
        readers = {
            "cdp,twt\n102,400.5\n104,420\n110,430\n": lambda path: read_horizon(path, line),
            "1 102 400\n1 103 420\n1 104 430\n": lambda path: read_horizon(path, line),
            "name,md (m)\nA,300\nB,700\n": lambda path: tie(tops=path),
            "100 0.1\n500 0.5\n900 0.7\n": lambda path: tie(time_depth=path),
            "time,q\n0.5,60\n2,120\n": read_q_profile,
            "\n".join(las_text().splitlines()[:16]): from_log,
            "\n".join(wrapped(las_text()).splitlines()[:21]): from_log,
        }
        for text, reader in readers.items():
            for _ in range(rounds):
                (path := tmp_path / "damaged.txt").write_bytes(damaged(text.encode(), chance))
                with suppress(VelpickError):
                    results += bool(reader(path))
    assert rounds / 2 < results < 6 * rounds


def test_a_first_top_with_no_depth_leaves_the_headings_and_their_unit(saved, log):
    tops = read_tops(saved("Name,MD (ft)\nA,\nB,1000\nC,2000\n"), log)
    assert tops.depths_m == pytest.approx([304.8, 609.6])
