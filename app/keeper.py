"""Keeps the project safe: saving, the autosave, and the question before work is given up."""

from concurrent.futures import ThreadPoolExecutor, wait
from dataclasses import replace
from pathlib import Path

from PyQt6.QtCore import QEventLoop, QObject, pyqtSignal
from PyQt6.QtWidgets import QApplication

from velpick.app.kit import dialogs
from velpick.app.kit.preferences import add_recent_file
from velpick.app.kit.workspace import Workspace
from velpick.app.session import Session
from velpick.core.errors import VelpickError
from velpick.core.io.autosave import Autosave
from velpick.core.io.findings import counted
from velpick.core.io.project_file import SUFFIX, write_project
from velpick.core.io.project_lock import ProjectLock
from velpick.core.project import Project

PROJECT_FILES = f"velpick project (*{SUFFIX})"


class Keeper(QObject):
    saved = pyqtSignal()
    _autosave_failed = pyqtSignal(object)

    def __init__(self, session: Session, workspace: Workspace) -> None:
        super().__init__(workspace)
        self._session, self._workspace = session, workspace
        self.autosave = Autosave(self._autosave_failed.emit)
        self._lock: ProjectLock | None = None
        self._stamp: tuple[int, int] | None = None
        self._closed = False
        self._autosave_failed.connect(self._warn_of_autosave)
        session.changed.connect(self.keep)
        session.undo_stack.indexChanged.connect(self.keep)

    @property
    def unsaved(self) -> bool:
        """Whether there is work to lose. Settings alone are none, until a project holds them."""
        session, project = self._session, self._session.project
        preparation = project.preparation
        work = (project.picks, preparation.top_mutes, preparation.inner_mutes, preparation.killed)
        return not session.undo_stack.isClean() and bool(session.project_path or any(work))

    def keep(self, *unused: object) -> None:
        if self._closed:
            return
        if self.unsaved:
            self.autosave.save(self._snapshot(), self._session.project_path)
        else:
            self.autosave.discard()

    def take_project_path(self) -> None:
        """Mark the session's project as open here, and warn if it is open elsewhere."""
        path = self._session.project_path
        if self._lock:
            self._lock.release()
        self._lock, self._stamp = (ProjectLock(path), _stamp(path)) if path else (None, None)
        self._workspace.notices.post("lock")
        if path and self._lock and self._lock.open_elsewhere:
            self._workspace.notices.post(
                "lock",
                f"{path.name} is open in another window too, and the last to save replaces the "
                "other's picks: use Save As to keep both.",
                error=True,
            )

    def save(self) -> bool:
        path = self._session.project_path
        if path is None:
            return self.save_as()
        if _stamp(path) not in (self._stamp, None):
            question = f"{path.name} has been changed from elsewhere since you opened it."
            answer = dialogs.ask(self._workspace, question, "Save As…", "Replace it")
            if answer != "Replace it":
                return answer is not None and self.save_as()
        return self._save_to(path)

    def save_as(self) -> bool:
        session = self._session
        suggested = session.project_path or session.project.survey_path.with_suffix(SUFFIX).name
        path = dialogs.ask_save_path(self._workspace, "Save project", PROJECT_FILES, suggested)
        return path is not None and self._save_to(path.absolute())

    def may_give_up(self) -> bool:
        """Ask about unsaved work; True once it is saved or the user has let it go."""
        if not self.unsaved:
            return True
        picks = self._session.project.picks
        question = f"The project has unsaved changes; it holds {counted(picks.pick_count, 'pick')}."
        answer = dialogs.ask(self._workspace, question, "Save", "Don't save")
        return self.save() if answer == "Save" else answer is not None

    def close(self) -> None:
        if not self._closed:
            self._closed = True
            self.autosave.discard()
            self.autosave.close()
            if self._lock:
                self._lock.release()

    def _snapshot(self) -> Project:
        return replace(self._session.project, location=self._session.location)

    def _save_to(self, path: Path) -> bool:
        session, step = self._session, self._session.undo_stack.index()
        try:
            _write_while_painting(self._snapshot(), path)
        except VelpickError as error:
            question = f"{error}\n\nYour picks are still here."
            return bool(dialogs.ask(self._workspace, question, "Save As…")) and self.save_as()
        session.project_path = path
        # An automatic picker may have finished meanwhile, and its picks are not in the file.
        if session.undo_stack.index() == step:
            session.undo_stack.setClean()
        self.take_project_path()
        self.keep()
        add_recent_file(path)
        self._workspace.say(f"Saved {path}")
        self.saved.emit()
        return True

    def _warn_of_autosave(self, error: VelpickError) -> None:
        self._workspace.notices.post("autosave", f"The autosave failed, so save often. {error}")


def _write_while_painting(project: Project, path: Path) -> None:
    """A slow disk must not freeze the window, yet the caller needs to know the outcome."""
    with ThreadPoolExecutor(1, "velpick-save") as writer:
        writing = writer.submit(write_project, project, path)
        while not wait([writing], 0.02).done:
            QApplication.processEvents(QEventLoop.ProcessEventsFlag.ExcludeUserInputEvents)
        writing.result()


def _stamp(path: Path) -> tuple[int, int] | None:
    try:
        status = path.stat()
    except OSError:
        return None
    return status.st_mtime_ns, status.st_size
