"""Opening a survey in the background, with the file check when something is odd."""

from collections.abc import Callable
from pathlib import Path

from PyQt6.QtWidgets import QWidget

from velpick.app.kit.workspace import Workspace, is_scratch
from velpick.core.errors import VelpickError
from velpick.core.io.read_options import OverrideNeeded, ReadOptions
from velpick.core.io.survey import Survey, open_survey


def open_in_background(
    workspace: Workspace,
    path: Path,
    options: ReadOptions | None,
    done: Callable[[Survey], None],
    key: str = "open",
) -> None:
    """Open ``path`` as a job of ``workspace``; ``done`` gets the survey, and then owns it.

    ``options`` are what the user has settled; with None, an odd file brings up the file check.
    """

    def opened(survey: Survey) -> None:
        unread = survey.warnings
        if survey.needs_attention and options is None and not is_scratch(path):
            unread = ()
            chosen = check_file(workspace, path, survey.options)
            if chosen != survey.options:
                survey.close()
                open_again(chosen)
                return
        workspace.notices.clear()
        workspace.notices.post("file", *unread)
        done(survey)

    def failed(error: VelpickError) -> None:
        workspace.show_error(error)
        if isinstance(error, OverrideNeeded):
            open_again(check_file(workspace, path, options))

    def open_again(chosen: ReadOptions | None) -> None:
        if chosen is not None:
            open_in_background(workspace, path, chosen, done, key)

    workspace.jobs.start(
        key,
        lambda progress: open_survey(path, options, progress),
        opened,
        f"Opening {path.name}",
        failed,
    )


def check_file(parent: QWidget, path: Path, options: ReadOptions | None) -> ReadOptions | None:
    """Show the file check. Returns how the user wants the file read, or None if not at all."""
    from velpick.app.filecheck.dialog import FileCheckDialog

    dialog = FileCheckDialog(path, options, parent)
    accepted = dialog.exec()
    dialog.deleteLater()
    return dialog.options if accepted else None
