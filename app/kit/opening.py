"""Opening a survey in the background, with the file check when something is odd."""

from collections.abc import Callable
from pathlib import Path

from velpick.app.kit.workspace import Workspace
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import Survey, open_survey


def open_in_background(
    workspace: Workspace,
    path: Path,
    options: ReadOptions | None,
    done: Callable[[Survey], None],
    key: str = "open",
) -> None:
    """Open ``path`` as a job of ``workspace``; ``done`` gets the survey, and then owns it."""

    def opened(survey: Survey) -> None:
        workspace.notices.clear()
        workspace.notices.post("file", *survey.warnings)
        done(survey)

    workspace.jobs.start(
        key, lambda progress: open_survey(path, options, progress), opened, f"Opening {path.name}"
    )
