import pytest

from support.tables import write_survey
from velpick.core.io.pick_files import TableOptions, read_picks
from velpick.core.io.survey import open_survey


@pytest.fixture
def read(tmp_path):
    """Read text or bytes as a pick table. Keywords are ``TableOptions`` or ``read_picks``'s."""

    def read_content(content, survey=None, location=None, length_unit=None, **options):
        path = tmp_path / "picks.txt"
        path.write_bytes(content if isinstance(content, bytes) else content.encode())
        return read_picks(
            path, TableOptions(**options), survey=survey, location=location, length_unit=length_unit
        )

    return read_content


@pytest.fixture
def survey_of(tmp_path):
    opened = []

    def open_new(locations, length_unit="m"):
        path = write_survey(tmp_path / f"{len(opened)}.sgy", list(locations), length_unit)
        opened.append(open_survey(path))
        return opened[-1]

    yield open_new
    for survey in opened:
        survey.close()


@pytest.fixture
def cube(survey_of):
    return survey_of((inline, crossline) for inline in (12, 13, 14) for crossline in (340, 341))
