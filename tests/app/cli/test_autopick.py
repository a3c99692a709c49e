import csv
from dataclasses import replace

import pytest

from support.layered_earth import write_gathers
from support.pick_scores import default_picks, errors, noise_gathers
from support.tables import table_of
from velpick.core.io.pick_files import read_picks, write_picks
from velpick.core.io.project_file import write_project
from velpick.core.project import Project
from velpick.core.synthetic.lines import demo_line, demo_survey
from velpick.core.velocity.settings import AnalysisSettings

MODEL = demo_line(small=True)
TRUTH = MODEL.true_picks()


@pytest.fixture(scope="module")
def line(tmp_path_factory):
    MODEL.write(path := tmp_path_factory.mktemp("autopick") / "line.sgy")
    return path


@pytest.fixture
def out(tmp_path):
    return tmp_path / "picks.csv"


def rows_of(path):
    with path.open(newline="") as stream:
        return list(csv.DictReader(stream))


def test_a_line_is_picked_as_in_the_window_with_error_bars(velpick, line, out):
    result = velpick("autopick", line, "--every", 10, "-o", out)
    assert (result.code, result.err.count("warning")) == (0, 0)
    table, rows = read_picks(out).table, rows_of(out)
    assert list(table.functions) == [110, 120]
    assert table == default_picks(line, [110, 120])
    assert f"{len(rows)} automatic picks at 2 locations, in m/s" in result.out
    assert errors(table.at(110), TRUTH.at(110)).max() < 0.01
    assert list(rows[0])[:3] == ["cdp", "time_s", "velocity_m_s"]
    for row in rows:
        low, layer, high = (float(row[f"interval_{x}_m_s"]) for x in ("low", "velocity", "high"))
        assert low < layer < high


def test_feet_give_the_same_picks_in_feet(velpick, tmp_path, out):
    gather = MODEL.gather(110)
    feet = replace(gather, offsets=gather.offsets / 0.3048, length_unit="ft")
    assert velpick("autopick", write_gathers(tmp_path / "ft.sgy", [feet]), "-o", out).code == 0
    assert "velocity_ft_s" in rows_of(out)[0]
    assert errors(read_picks(out).table.converted("m").at(110), TRUTH.at(110)).max() < 0.02


def test_manual_picks_stay_and_a_format_without_eta_says_so(velpick, line, tmp_path):
    given, out = tmp_path / "given.csv", tmp_path / "picks.par"
    given.write_text("cdp,time_s,velocity_m_s,eta\n110,0.2,1490,0.05\n")
    result = velpick("autopick", line, "--cdp", 110, "--picks", given, "-o", out)
    assert "η" in result.err
    function = read_picks(out).table.at(110)
    assert (function.times_s[0], function.velocities[0]) == (0.2, 1490)
    assert errors(function, TRUTH.at(110)).max() < 0.02


def test_a_guide_and_the_scanned_range_bound_the_picks(velpick, line, tmp_path, out):
    write_picks(table_of({110: [(1.0, 1500)]}), guide := tmp_path / "guide.csv")
    velpick("autopick", line, "--cdp", 110, "--guide", guide, "--corridor", 0.05, "-o", out)
    assert read_picks(out).table.at(110).velocities.max() <= 1575
    result = velpick("autopick", line, "--cdp", 110, "--vmax", 1800, "-o", out)
    assert read_picks(out).table.at(110).velocities.max() <= 1800
    assert "--vmax" in result.err


def test_a_project_supplies_its_picks_and_spacing(velpick, line, tmp_path, out):
    picks = table_of({101: [(0.5, 1500)]})
    project = Project(line, picks=picks, analysis=AnalysisSettings(every=16))
    write_project(project, tmp_path / "line.velpick")
    assert velpick("autopick", tmp_path / "line.velpick", "-o", out).code == 0
    table = read_picks(out).table
    assert (list(table.functions), table.at(101)) == ([101, 112], picks.at(101))


def test_a_3d_survey_is_picked_in_both_directions(velpick, tmp_path, out):
    model = demo_survey(small=True)
    model.write(cube := tmp_path / "cube.sgy")
    assert velpick("autopick", cube, "--every", 3, "--span", 1, "-o", out).code == 0
    table = read_picks(out).table
    grid = [at for at in model.locations if at[0] % 3 == at[1] % 3 == 0]
    assert list(table.functions) == grid
    assert max(errors(table.at(at), model.true_picks().at(at)).max() for at in grid) < 0.03
    velpick("autopick", cube, "--inline", 1003, "--crossline", 2004, "-o", out)
    assert list(read_picks(out).table.functions) == [(1003, 2004)]


def test_noise_is_refused_and_an_earlier_table_is_spared(velpick, tmp_path, out):
    out.write_text("earlier")
    noise = write_gathers(tmp_path / "noise.sgy", noise_gathers(1, 24))
    result = velpick("autopick", noise, "-o", out)
    assert (result.code, out.read_text()) == (1, "earlier")
    assert "stands out from the noise" in result.err


@pytest.mark.parametrize(
    ("words", "code", "said"),
    [
        (["--cdp", 999], 1, "999"),
        (["--span", 2], 1, "odd"),
        (["--corridor", 5], 2, "fraction"),
        (["--inline", 3], 2, "--crossline"),
        (["--cdp", 110, "--every", 5], 2, "--every"),
        (["--guide", "absent.csv"], 1, "absent.csv"),
        (["--offsets", 0, 0], 1, "offset"),
    ],
)
def test_a_bad_call_writes_nothing(velpick, line, out, words, code, said):
    result = velpick("autopick", line, *words, "-o", out)
    assert (result.code, out.exists()) == (code, False)
    assert said in result.err


def test_an_input_is_never_replaced(velpick, line):
    before = line.read_bytes()
    assert velpick("autopick", line, "-o", line).code == 1
    assert line.read_bytes() == before
