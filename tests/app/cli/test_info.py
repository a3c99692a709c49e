import json

import pytest

from support.survey_files import NO_COORDINATES, cube, line, stack
from velpick.core.io.project_file import write_project
from velpick.core.io.read_options import ReadOptions
from velpick.core.project import Project

LINE = line()


@pytest.fixture
def info(velpick, tmp_path):
    return lambda model, *flags: velpick("info", model.write(tmp_path / "line.sgy"), *flags)


def test_the_figures_of_a_clean_file(info):
    outcome = info(LINE.but({"delay": 100}, {"unit": 2}), "--json")
    assert (outcome.code, outcome.err) == (0, "")
    assert json.loads(outcome.out) == {
        "traces": 48, "samples": 80, "interval_s": 0.004, "start_s": 0.1, "length_unit": "ft",
        "cdps": 18, "max_fold": 4, "offset_min": -125, "offset_max": 225, "warnings": [],
    }  # fmt: skip


def test_the_report_in_plain_words(info):
    report = info(LINE.but(order="<", encoding="ibm"), "--interval", 0.002).out
    for part in ("little-endian", "IBM", "2 ms (as given)", "metres", "by CDP", "-125 to 225 m"):
        assert part in report
    assert "stacked" in info(stack()).out
    assert "20 bins: inlines 10 to 13, crosslines 200 to 208" in info(cube()).out


def test_warnings_reach_the_report_the_json_and_standard_error(info):
    model = LINE.but({"dt": 2000})
    as_json, as_text = info(model, "--json"), info(model)
    (warning,) = json.loads(as_json.out)["warnings"]
    assert warning in as_json.err and warning in as_text.err and warning in as_text.out


def test_the_flags_that_it_suggests_mend_the_file(info):
    model = LINE.but(NO_COORDINATES).moved(cdp=17, offset=233)
    report = info(model).out
    assert "--cdp-byte 17 for" in report and "--offset-byte 233 for" in report
    mended = info(model, "--json", "--cdp-byte", 17, "--offset-byte", 233)
    assert mended.out == info(LINE, "--json").out
    assert "--inline-byte 9 --crossline-byte 21" in info(cube().moved(inline=9, crossline=21)).out


def test_a_project_supplies_its_overrides(velpick, tmp_path):
    path = LINE.but({"dt": 0}, {"dt": 0}).write(tmp_path / "line.sgy")
    refused = velpick("info", path)
    assert (refused.code, refused.out, refused.err.count("\n")) == (1, "", 1)
    assert "line.sgy" in refused.err and "--interval" in refused.err
    write_project(Project(path, ReadOptions(interval=0.002)), tmp_path / "line.velpick")
    assert (
        json.loads(velpick("info", tmp_path / "line.velpick", "--json").out)["interval_s"] == 0.002
    )


def test_offsets_may_run_downward(info):
    outcome = info(stack(24), "--json", "--one-gather", "--offsets", 1000, -25)
    figures = json.loads(outcome.out)
    assert (figures["offset_min"], figures["offset_max"], figures["warnings"]) == (425, 1000, [])
