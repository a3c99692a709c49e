"""Horizons as people save them, placed on a line and on a cube."""

import numpy as np
import pytest

from support.attenuation import TIME, write_cube, write_line, write_stack
from velpick.core.errors import VelpickError
from velpick.core.io.horizon_files import read_horizon
from velpick.core.io.survey import open_survey


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    with open_survey(write_line(tmp_path_factory.mktemp("line") / "line.sgy")) as survey:
        yield survey


@pytest.fixture(scope="module")
def cube(tmp_path_factory):
    with open_survey(write_cube(tmp_path_factory.mktemp("cube") / "cube.sgy")) as survey:
        yield survey


@pytest.fixture
def read(tmp_path):
    def read_text(text, survey, encoding="utf-8"):
        (tmp_path / "h.txt").write_bytes(text.encode(encoding))
        return read_horizon(tmp_path / "h.txt", survey)

    return read_text


@pytest.mark.parametrize("encoding", ["utf-8", "utf-8-sig", "utf-16"])
@pytest.mark.parametrize(
    "text",
    [
        "102 400.5\n104 420.5\n",
        "102\t0.4005\r\n104\t0.4205\r\n",
        "CMP;TWT (ms)\n102;400,5\n104;420,5\n",
        "Top chalk\n\n# picked on the stack\ntime_s,quality,cdp\n0.4205,1,104\n\n0.4005,2,102\n",
        "cdp,OWT (ms)\n102,200.25\n104,210.25\n",
        "101 0\n102 0.4005\n104 0.4205\n105 99999\n106 99999\n107 99999\n",
        "cdp,z\n102,-400.5\n104,-420.5\n102,-400.5\n",
        "name,cdp,twt\nchalk,102,400.5\nchalk,104,420.5\nchalk,900,500\n",
    ],
)
def test_one_horizon_however_it_was_saved(read, line, text, encoding):
    times_s = read(text, line, encoding).times_s
    assert times_s[1:4] == pytest.approx([0.4005, 0.4105, 0.4205])
    assert np.isfinite(times_s).sum() == 3


def test_nulls_and_wide_gaps_are_not_bridged(read, line):
    picks = {101: 400, 102: 400, 103: -999.25, 104: 400, 105: 400, 107: 420, 130: 500}
    times_s = read("".join(f"{c} {t}\n" for c, t in picks.items()), line).times_s
    assert (101 + np.flatnonzero(np.isfinite(times_s))).tolist() == [
        101,
        102,
        104,
        105,
        106,
        107,
        130,
    ]


def test_what_is_assumed_or_left_out_is_said(read, line):
    notes = " ".join(read("102 400\n103 410\n104 420\n105 5000\n900 400\n", line).notes)
    assert "taken as ms" in notes and "outside the record" in notes and "off the survey" in notes


@pytest.mark.parametrize(
    "row", ["{i} {x} {t}", "{i} {x} 612345.5 6081234.5 {t}", "612345.5 6081234.5 {i} {x} {t}"]
)
def test_a_coarse_grid_fills_a_cube(read, cube, row):
    def plane(inline, crossline):
        return 400 + 5 * inline + 3 * (crossline - 500)

    rows = [row.format(i=i, x=x, t=plane(i, x)) for i in (22, 26, 30) for x in (501, 504, 507)]
    times_s = read("\n".join(rows), cube).times_s
    inside = (cube.inlines >= 22) & (cube.crosslines >= 501)
    assert times_s[inside] == pytest.approx(plane(cube.inlines, cube.crosslines)[inside] / 1000)
    assert np.isnan(times_s[~inside]).all()


def test_coordinates_find_the_nearest_trace(read, tmp_path):
    places = np.arange(5)
    path = write_stack(
        tmp_path / "xy.sgy", np.ones((5, TIME.count)), cdp=places + 1,
        cdp_x=500_000 + 25 * places, cdp_y=6_000_000,
    )  # fmt: skip
    with open_survey(path) as survey:
        times_s = read("500026 6000003 400\n500049 5999998 440\n500900 6000000 480", survey).times_s
    assert times_s == pytest.approx([np.nan, 0.4, 0.44, np.nan, np.nan], nan_ok=True)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("102 400\n103 410\n102 500\n", "line 3"),
        ("102 400\n103 4l0\n104 420\n", "line 2"),
        ("cdp,depth\n102,400\n", "no column of times"),
        ("cdp,z (m)\n102,400\n", "not in time"),
        ("5 400\n6 410\n", "no pick on a trace"),
        ("102 4000\n103 4100\n", "within the record"),
        ("cdp,chalk,amplitude\n102,400,900\n", "which column"),
        ("cdp,top_twt,base_twt\n102,400,900\n", "one horizon in each file"),
        ("102 1 400 7\n103 1 410 7\n", "which column"),
    ],
)
def test_refusals_name_the_cause(read, line, text, cause):
    with pytest.raises(VelpickError, match=cause):
        read(text, line)


def test_the_penobscot_sea_bed_lies_on_its_reflection(data):
    with open_survey(data / "poststack" / "penobscot_xl1155.sgy") as survey:
        times_s = read_horizon(data / "poststack" / "penobscot_seabed.txt", survey).times_s
        picked = np.flatnonzero(np.isfinite(times_s))
        peaks_s = survey.read_traces(picked)[:, :75].argmax(axis=1) * survey.time.step
    assert len(picked) > 500
    assert np.mean(np.abs(times_s[picked] - peaks_s) < 0.004) > 0.9
