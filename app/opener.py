"""Brings surveys, projects, models and recovered work into the session."""

import os
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QObject, pyqtSignal

from velpick.app.keeper import Keeper
from velpick.app.kit import dialogs
from velpick.app.kit.opening import check_file, open_in_background
from velpick.app.kit.preferences import add_recent_file
from velpick.app.kit.workspace import Workspace, is_scratch
from velpick.app.session import Session
from velpick.core.errors import OutputError, VelpickError
from velpick.core.io.autosave import Abandoned, abandoned_autosaves
from velpick.core.io.findings import counted
from velpick.core.io.folders import user_folder
from velpick.core.io.project_file import is_project_file, read_project
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress
from velpick.core.project import Project
from velpick.core.velocity.picks import PickTable
from velpick.core.velocity.starting import starting_project

Overrides = Callable[[ReadOptions], ReadOptions]
"""Lays the command line's reading flags over a file's own options."""


class Opener(QObject):
    """Nothing replaces the open project until its successor has been read without fault."""

    stacked = pyqtSignal(Path, object)
    """A file, with these reading options, turned out to be a stack."""

    def __init__(self, session: Session, workspace: Workspace, keeper: Keeper) -> None:
        super().__init__(workspace)
        self._session, self._workspace, self._keeper = session, workspace, keeper
        self._surveys: list[Survey] = []
        session.open_requested.connect(self.open)
        session.demo_requested.connect(partial(self.open_model, "line"))
        session.model_requested.connect(self.open_model)
        session.check_requested.connect(self.check)

    def open(self, path: Path, overrides: Overrides = lambda options: options) -> None:
        path = path.parent.resolve() / path.name

        def read(progress: Progress) -> Project | None:
            return read_project(path) if is_project_file(path) else None

        def go_on(project: Project | None) -> None:
            if project is None:
                given = overrides(ReadOptions())
                options = None if given == ReadOptions() else given
                open_in_background(self._workspace, path, options, self._start)
            else:
                self._resume(project, overrides(project.read_options), path)

        self._workspace.jobs.start("open", read, go_on, f"Opening {path.name}")

    def open_model(self, name: str, with_picks: bool = False) -> None:
        """Models are kept with the user's data, since a project may come to name one."""
        path = user_folder("data") / "models" / f"demo-{name}.sgy"

        def write(progress: Progress) -> PickTable | None:
            from velpick.core.synthetic.catalogue import all_models
            from velpick.core.synthetic.lines import demo_line

            try:
                path.parent.mkdir(parents=True, exist_ok=True)
            except OSError as error:
                raise OutputError(
                    f"{path.parent} cannot be made ({error.strerror}): free some space, or set "
                    "VELPICK_HOME to a folder that you can write to."
                ) from error
            if not path.exists():
                all_models()[name].write(path)
            return demo_line().true_picks(every=20) if with_picks else None

        def go_on(picks: PickTable | None) -> None:
            open_in_background(self._workspace, path, None, partial(self._start, picks=picks))

        self._workspace.jobs.start("open", write, go_on, "Generating the data")

    def check(self) -> None:
        """Show the file check, and read the survey anew if the user changes how."""
        survey = self._session.survey
        assert survey
        options = check_file(self._workspace, survey.path, survey.options)
        if options not in (None, survey.options):
            open_in_background(self._workspace, survey.path, options, self._reread)

    def offer_recovery(self) -> bool:
        """Offer the work of windows that ended without saving; True if some is being opened."""
        for left in abandoned_autosaves():
            try:
                project = left.read()
            except VelpickError as error:
                if dialogs.ask(self._workspace, str(error), "Delete it", cancel="Later"):
                    left.discard()
                continue
            answer = dialogs.ask(
                self._workspace, _offer(left, project), "Recover", "Discard", cancel="Later"
            )
            if answer == "Recover":
                self._resume(project, project.read_options, left.project_path, left)
                return True
            if answer == "Discard":
                left.discard()
        return False

    def close(self) -> None:
        """Surveys stay open until now, because an export may still be reading an earlier one."""
        for survey in self._surveys:
            survey.close()

    def _start(self, survey: Survey, picks: PickTable | None = None) -> None:
        self._surveys.append(survey)
        if survey.is_stacked:
            self.stacked.emit(survey.path, survey.options)
        elif self._may_replace():
            project = starting_project(survey)
            self._load(survey, replace(project, picks=picks or project.picks), None, changed=False)
            if not is_scratch(survey.path):
                add_recent_file(survey.path)

    def _resume(
        self,
        project: Project,
        options: ReadOptions,
        project_path: Path | None,
        left: Abandoned | None = None,
    ) -> None:
        def opened(survey: Survey) -> None:
            self._surveys.append(survey)
            fitted = self._fitted(project, survey)
            if fitted is None or not self._may_replace():
                return
            self._load(survey, fitted, project_path, changed=bool(left) or fitted != project)
            if left:
                self._keeper.autosave.adopt(left)
                self._keeper.keep()
                self._workspace.say(f"Recovered {counted(project.picks.pick_count, 'pick')}")
            if project_path:
                add_recent_file(project_path)

        if path := self._find(project.survey_path):
            open_in_background(self._workspace, path, options, opened)

    def _find(self, path: Path) -> Path | None:
        if os.path.exists(path):  # noqa: PTH110  Path.exists can raise.
            return path
        question = f"The project's survey is no longer at {path}. Where is it now?"
        if dialogs.ask(self._workspace, question, "Locate…"):
            return dialogs.ask_open_path(self._workspace, f"Find {path.name}", dialogs.SURVEY_FILES)
        return None

    def _reread(self, survey: Survey) -> None:
        self._surveys.append(survey)
        session = self._session
        project = replace(session.project, location=session.location)
        if not project.picks and session.survey and session.survey.locations != survey.locations:
            project = replace(project, analysis=starting_project(survey).analysis)
        if fitted := self._fitted(project, survey):
            self._load(survey, fitted, session.project_path, changed=True)

    def _fitted(self, project: Project, survey: Survey) -> Project | None:
        """The project for this reading of its survey; None if its picks cannot go with it."""
        preparation, unit = project.preparation, survey.length_unit
        tables = filter(None, (project.picks, project.guide, preparation.applied_moveout))
        places = [*preparation.top_mutes, *preparation.inner_mutes]
        places += [next(iter(table.functions)) for table in tables]
        if any(isinstance(place, tuple) != survey.is_3d for place in places):
            self._workspace.show_error(
                f"Read in this way, {survey.path.name} is {'3D' if survey.is_3d else 'a line'}, "
                "which the project's picks do not fit: open the file itself to start afresh."
            )
            return None
        picks, old = project.picks, project.picks.length_unit
        answer: str | None = "Keep the numbers"
        if picks and old != unit:
            question = (
                f"The picks are in {old}/s, and the survey is now read in {unit}. Picks that were "
                "made on these gathers keep their numbers; those from elsewhere need converting."
            )
            answer = dialogs.ask(self._workspace, question, "Keep the numbers", "Convert")
        if answer is None:
            return None
        return replace(
            project,
            survey_path=survey.path.absolute(),
            read_options=survey.options,
            picks=picks.converted(unit)
            if answer == "Convert"
            else replace(picks, length_unit=unit),
            guide=project.guide
            and (project.guide.converted(unit) if old != unit else project.guide),
        )

    def _may_replace(self) -> bool:
        if self._keeper.may_give_up():
            return True
        survey = self._session.survey
        self._workspace.notices.post("file", *(survey.warnings if survey else ()))
        return False

    def _load(self, survey: Survey, project: Project, path: Path | None, changed: bool) -> None:
        self._workspace.jobs.cancel()
        self._session.load(survey, project, path, changed)
        self._keeper.take_project_path()
        self._keeper.keep()


def _offer(left: Abandoned, project: Project) -> str:
    text = (
        f"velpick ended on {left.saved_at:%d %B %Y at %H:%M} with unsaved work on "
        f"{(left.project_path or project.survey_path).name}: "
        f"{counted(project.picks.pick_count, 'pick')} at {counted(len(project.picks), 'location')}."
    )
    return text + " The project file has been saved since." * left.superseded
