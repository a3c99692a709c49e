from pathlib import Path

import pytest

from support.tables import midpoint, table_of, write_survey
from velpick.core.io.project_file import write_project
from velpick.core.project import Project

CSV = "cdp,time_s,velocity_m_s\n100,0.4,1500\n100,1.2,2100\n"


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("in.csv").write_text(CSV)


def test_the_ending_or_the_flag_chooses_the_format(velpick):
    outcome = velpick("convert", "in.csv", "-o", "a.PAR")
    assert (outcome.code, outcome.err) == (0, "")
    assert Path("a.PAR").read_text() == "cdp=100\ntnmo=0.4,1.2\nvnmo=1500,2100\n"
    velpick("convert", "a.PAR", "-o", "b.txt", "--format", "VFUNC")
    assert Path("b.txt").read_text().startswith("VFUNC   1       100\n")
    assert "read as m/s" in velpick("convert", "b.txt", "-o", "c.csv").err
    assert Path("c.csv").read_text() == CSV


def test_length_unit_names_the_unit_and_converts_nothing(velpick):
    Path("bare").write_text("0.5 5000\n2 7000\n")
    call = ("convert", "bare", "-o", "a.csv", "--cdp", 44)
    refusal = velpick(*call)
    assert refusal.code == 1 and "--length-unit" in refusal.err and not Path("a.csv").exists()
    assert velpick(*call, "--length-unit", "ft").code == 0
    assert Path("a.csv").read_text() == "cdp,time_s,velocity_ft_s\n44,0.5,5000\n44,2,7000\n"
    assert "converted" in velpick(*call, "--length-unit", "ft", "--output-unit", "m").err
    assert Path("a.csv").read_text().endswith("m_s\n44,0.5,1524\n44,2,2133.6\n")


def test_rounding_and_a_lost_eta_go_to_standard_error(velpick):
    Path("eta.csv").write_text("cdp,time_s,velocity_m_s,eta\n1,0.4004,1500,0.1\n")
    outcome = velpick("convert", "eta.csv", "-o", "a", "--format", "handvel")
    assert outcome.code == 0 and "whole ms" in outcome.err and "no η" in outcome.err


def test_a_3d_project_supplies_picks_and_coordinates(velpick):
    survey = write_survey(Path("cube.sgy"), [(1, 1), (1, 2), (2, 1), (2, 2)])
    write_project(Project(survey, picks=table_of({(2, 1): [(1, 2000)]})), "p.velpick")
    assert velpick("convert", "p.velpick", "-o", "a.csv", "--dix").code == 0
    x, y = midpoint((2, 1))
    assert Path("a.csv").read_text().splitlines()[1] == f"2,1,1,2000,{x},{y},2000,1000"


def test_on_a_3d_survey_a_cdp_names_its_bin(velpick):
    write_survey(Path("cube.sgy"), [(1, 1), (1, 2), (2, 1), (2, 2)])
    Path("bare").write_text("1 2000\n")
    velpick("convert", "bare", "-o", "a.vfunc", "--survey", "cube.sgy", "--cdp", 3)
    assert Path("a.vfunc").read_text().startswith("VFUNC   2       1\n")


@pytest.mark.parametrize("name", ["a.csv", "a.par"])
def test_no_name_or_heading_reaches_the_output(velpick, name):
    Path("=cdp=9'.csv").write_text("cdp,time_s,velocity_m_s,=SUM(A1)\n100,0.4,1500,@risk\n")
    assert velpick("convert", "=cdp=9'.csv", "-o", name).code == 0
    assert Path(name).read_text() in (
        "cdp,time_s,velocity_m_s\n100,0.4,1500\n",
        "cdp=100\ntnmo=0.4\nvnmo=1500\n",
    )


@pytest.mark.parametrize(
    ("words", "code", "cause"),
    [
        ("in.csv -o in.csv", 1, "is an input"),
        ("in.csv -o a.velpick", 1, "not a .velpick project"),
        ("none.csv -o a.csv", 1, "does not exist"),
        (". -o a.csv", 1, "is a folder"),
        ("in.csv -o a.par --dix", 1, "cannot hold interval"),
        ("in.csv -o a --format promax", 2, "invalid choice"),
    ],
)
def test_a_refusal_writes_nothing(velpick, words, code, cause):
    outcome = velpick("convert", *words.split())
    assert (outcome.code, outcome.out) == (code, "") and cause in outcome.err
    assert [path.name for path in Path().iterdir()] == ["in.csv"]
    assert Path("in.csv").read_text() == CSV
