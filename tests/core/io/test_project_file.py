import dataclasses
import json
import math
import random
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from support.damage_text import damaged
from velpick.core.errors import OutputError, VelpickError
from velpick.core.io import project_file
from velpick.core.io.project_file import is_project_file, read_project, write_project
from velpick.core.project import Preparation, Project
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction

FIXTURE = Path(__file__).resolve().parents[2] / "fixtures" / "version_1.velpick"
TEXT = FIXTURE.read_text()


@pytest.fixture
def path(tmp_path):
    return tmp_path / "line.velpick"


def saved(project, path):
    write_project(project, path)
    return read_project(path)


def test_everything_survives_saving(path):
    project = read_project(FIXTURE)
    assert saved(project, path) == project


def test_every_field_of_a_project_has_a_place_in_the_file(path):
    write_project(Project(Path("line.sgy")), path)
    stored = json.loads(path.read_text())
    for kind, members in ((Project, stored), (Preparation, stored["preparation"])):
        assert {f.name for f in dataclasses.fields(kind)} - {"survey_path"} <= set(members)


picks = st.builds(
    Pick, st.floats(-1, 20), st.floats(1, 3e4), st.floats(-0.4, 1), st.booleans(),
    st.none() | st.floats(0, 1e3),
)  # fmt: skip
functions = st.lists(picks, max_size=3, unique_by=lambda pick: pick.time_s).map(VelocityFunction)
bins = st.tuples(st.integers(-9, 2**31), st.integers(-9, 2**31))


@given(st.dictionaries(bins, functions, max_size=3))
def test_picks_come_back_to_the_last_bit(tmp_path_factory, by_bin):
    folder = tmp_path_factory.getbasetemp()
    project = Project(folder / "a.sgy", picks=PickTable(by_bin), location=next(iter(by_bin), None))
    assert saved(project, folder / "bits.velpick") == project


def test_numpy_numbers_and_unbounded_uncertainties_lose_no_pick(path):
    odd = [Pick(np.float32(t), np.int64(1500), automatic=1, uncertainty=u) for t, u in
           ((1, math.inf), (2, math.nan), (3, np.float32(5)))]  # fmt: skip
    project = Project(path.with_name("a"), picks=PickTable({np.int32(7): VelocityFunction(odd)}))
    expected = tuple(Pick(t, 1500, 0, True, u) for t, u in ((1, None), (2, None), (3, 5)))
    assert saved(project, path).picks.at(7).picks == expected


def test_a_missing_field_takes_its_default(path):
    stored = json.loads(TEXT)
    del stored["spectrum"]["window"], stored["stack"], stored["preparation"]["killed"]
    path.write_text(json.dumps(stored))
    project, blank = read_project(path), Project(path)
    assert project.spectrum == replace(read_project(FIXTURE).spectrum, window=blank.spectrum.window)
    assert (project.stack, project.preparation.killed) == (blank.stack, frozenset())


def test_the_survey_is_found_after_either_kind_of_move(tmp_path):
    (tmp_path / "a" / "data").mkdir(parents=True)
    survey = tmp_path / "a" / "data" / "línea.sgy"
    survey.touch()
    write_project(Project(survey), tmp_path / "a" / "p.velpick")
    (tmp_path / "alone.velpick").write_bytes((tmp_path / "a" / "p.velpick").read_bytes())
    assert read_project(tmp_path / "alone.velpick").survey_path == survey
    (tmp_path / "a").rename(tmp_path / "b")
    assert read_project(tmp_path / "b" / "p.velpick").survey_path == tmp_path / "b/data/línea.sgy"


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16"])
def test_an_editors_resaving_changes_nothing(path, encoding):
    path.write_text(TEXT, encoding, newline="\r\n")
    assert read_project(path).picks == read_project(FIXTURE).picks


def test_a_project_is_known_under_any_ending(tmp_path):
    (tmp_path / "backup.bak").write_text(TEXT)
    (tmp_path / "picks.csv").write_text("1,2,3")
    assert is_project_file(tmp_path / "backup.bak") and not is_project_file(tmp_path / "picks.csv")


REFUSALS = {
    "newer velpick": TEXT.replace('"version": 1', '"version": 2'),
    "it is empty": "",
    "breaks off": TEXT[:-40],
    "not a velpick project": "[1]",
    "not part of the format": TEXT.replace('"guide"', '"guido"'),
    "differ in length": TEXT.replace("[0.4, 1.2]", "[0.4]"),
    "Two picks lie at 0.4": TEXT.replace("[0.4, 1.2]", "[0.4, 0.4]"),
    "nan stands where a number": TEXT.replace("6900.5", "NaN"),
    "comes twice": TEXT.replace('120, "time_s"', '100, "time_s"'),
    "two members of one name": TEXT.replace('"guide"', '"picks"'),
    "Window .* cannot be 60": TEXT.replace("0.06", "60"),
    "16 levels": "[" * 100_000,
    "8,000,000 values": "[" + "0," * 8_000_001,
}


@pytest.mark.parametrize("cause", REFUSALS)
def test_a_bad_file_is_refused_with_its_cause_and_left_alone(path, cause):
    path.write_text(REFUSALS[cause])
    with pytest.raises(VelpickError, match=f"line.velpick .*{cause}"):
        read_project(path)
    assert path.read_text() == REFUSALS[cause]


def test_an_oversized_file_is_refused(path):
    with path.open("wb") as file:
        file.truncate(project_file.MAX_BYTES + 1)
    with pytest.raises(VelpickError, match="limit for a project is 100 MB"):
        read_project(path)


def test_what_could_not_be_read_back_is_not_saved(path, monkeypatch):
    path.write_text(TEXT)
    project = read_project(path)
    with pytest.raises(OutputError, match="finite"):
        write_project(
            replace(project, preparation=Preparation(top_mutes={1: ((0, math.nan),)})), path
        )
    with pytest.raises(OutputError, match="is an input"):
        write_project(replace(project, survey_path=path), path)
    monkeypatch.setattr(project_file, "MAX_VALUES", 20)
    with pytest.raises(OutputError, match="limited to"):
        write_project(project, path)
    assert path.read_text() == TEXT


def test_damage_gives_a_project_or_a_refusal(path):
    refused = 0
    for seed in range(400):
        path.write_bytes(damaged(TEXT.encode(), random.Random(seed)))
        try:
            read_project(path)
        except VelpickError as error:
            refused += 1
            assert path.name in str(error)
    assert 200 < refused < 400
