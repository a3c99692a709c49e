"""The window: five workspaces behind tabs, and the menus of the one in front."""

from functools import partial
from importlib import import_module
from importlib.resources import files
from pathlib import Path
from typing import Any

from PyQt6.QtCore import QByteArray
from PyQt6.QtGui import (
    QCloseEvent,
    QDragEnterEvent,
    QDropEvent,
    QIcon,
)
from PyQt6.QtWidgets import QMainWindow, QStackedWidget, QTabWidget

from velpick.app.keeper import Keeper
from velpick.app.kit.preferences import add_recent_file, preferences
from velpick.app.kit.workspace import Workspace
from velpick.app.menus import MenuBar
from velpick.app.opener import Opener
from velpick.app.session import Session
from velpick.app.velocity.workspace import VelocityWorkspace
from velpick.core.io.project_file import SUFFIX
from velpick.core.io.read_options import ReadOptions

# Each is imported and built when it is first wanted, which keeps the start short.
_CLASSES = {
    "Velocity": "velocity.workspace.VelocityWorkspace",
    "Line": "line.workspace.LineWorkspace",
    "Attenuation": "attenuation.workspace.AttenuationWorkspace",
    "Deconvolution": "deconvolution.workspace.DeconvolutionWorkspace",
    "Source matching": "matching.workspace.MatchingWorkspace",
}
TITLES = tuple(_CLASSES)
_SHARING_THE_PROJECT = ("Velocity", "Line")
_POST_STACK = ("Attenuation", "Deconvolution")
_TABLE_SUFFIXES = (".csv", ".par", ".txt")


class Window(QMainWindow):
    def __init__(self) -> None:
        super().__init__()
        self.session = session = Session(self)
        self.workspaces: dict[str, Workspace] = {}
        self._waiting: dict[str, tuple[Path, ReadOptions]] = {}
        self._stack_path: Path | None = None
        self._opened_from = ""
        self.is_first_start = False
        self._asking = True
        self.tabs = QTabWidget()
        self.tabs.setDocumentMode(True)
        self._pages = {title: QStackedWidget() for title in TITLES}
        for title, page in self._pages.items():
            index = self.tabs.addTab(page, title)
            self.tabs.setTabToolTip(index, f"Show the {title} workspace (Ctrl+{index + 1})")
        self.setCentralWidget(self.tabs)
        self.velocity: VelocityWorkspace = self.workspace("Velocity")
        self.keeper = Keeper(session, self.velocity)
        self.opener = Opener(session, self.velocity, self.keeper)

        self.menu_bar = MenuBar(self, TITLES)
        self.setMenuBar(self.menu_bar)
        self._follow_tab()
        self.setAcceptDrops(True)
        self.setWindowIcon(QIcon(str(files("velpick.resources") / "icon.svg")))
        self.tabs.currentChanged.connect(self._follow_tab)
        self.opener.stacked.connect(self._open_stack)
        self.velocity.worst_requested.connect(lambda: self.workspace("Line").go_to_worst())
        session.survey_changed.connect(self._follow_project)
        session.changed.connect(self._follow_project)
        session.undo_stack.cleanChanged.connect(self._follow_project)
        self.keeper.saved.connect(self._follow_project)
        for request in (session.open_requested, session.demo_requested, session.model_requested):
            request.connect(self._watch_opening)
        session.survey_changed.connect(self._return_to_line)
        self._follow_project()
        self._take_last_size()

    @property
    def front(self) -> Workspace:
        return self.workspace(TITLES[self.tabs.currentIndex()])

    def workspace(self, title: str) -> Any:
        if title not in self.workspaces:
            home, _, name = _CLASSES[title].rpartition(".")
            kind = getattr(import_module(f"velpick.app.{home}"), name)
            made = kind(self.session) if title in _SHARING_THE_PROJECT else kind()
            self.workspaces[title] = made
            self._pages[title].addWidget(made)
            made.sent.connect(self._receive)
            made.opened.connect(partial(self._note_opened, made))
            if title == "Line":
                made.remarked.connect(self.velocity.say)
        return self.workspaces[title]

    def bring_to_front(self, title: str) -> Any:
        self.tabs.setCurrentIndex(TITLES.index(title))
        return self.front

    def open_path(self, path: Path) -> None:
        """Open a file in the workspace in front; a project or a pick table, in Velocity."""
        suffix = path.suffix.lower()
        picking = self.front.title in _SHARING_THE_PROJECT and self.session.survey
        if picking and suffix in _TABLE_SUFFIXES:
            self.bring_to_front("Velocity").functions.import_table(path)
        else:
            (self.velocity if suffix == SUFFIX else self.front).open_file(path)

    def close_without_asking(self) -> None:
        self._asking = False
        self.close()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        assert event
        if self._asking and not self.keeper.may_give_up():
            event.ignore()
            return
        preferences().setValue("geometry", self.saveGeometry())
        self.keeper.close()
        self.session.undo_stack.blockSignals(True)
        self.hide()
        for workspace in self.workspaces.values():
            workspace.close()
        self.opener.close()
        event.accept()

    def dragEnterEvent(self, event: QDragEnterEvent | None) -> None:
        if event and _dropped_path(event):
            event.acceptProposedAction()

    def dropEvent(self, event: QDropEvent | None) -> None:
        if event and (path := _dropped_path(event)):
            event.acceptProposedAction()
            self.open_path(path)

    def _follow_tab(self) -> None:
        self.menu_bar.show_menus_of(self.front, self.front.title in _SHARING_THE_PROJECT)
        if waiting := self._waiting.pop(self.front.title, None):
            self.front.open_file(*waiting)
        self.front.content.setFocus()

    def _follow_project(self, *unused: object) -> None:
        session = self.session
        for action in self.menu_bar.saving:
            action.setEnabled(session.survey is not None)
        name = (session.project_path or session.project.survey_path).name.replace("[*]", "[*][*]")
        self.setWindowTitle(f"{name}[*] – velpick" if session.survey else "velpick[*]")
        self.setWindowModified(self.keeper.unsaved)

    def _watch_opening(self, *unused: object) -> None:
        """Velocity shows the progress of an opening, and its errors."""
        self._opened_from = self.front.title
        self.bring_to_front("Velocity")

    def _return_to_line(self) -> None:
        if self._opened_from == "Line" and self.session.project.picks:
            self.bring_to_front("Line")
        self._opened_from = ""

    def _note_opened(self, workspace: Workspace, path: Path) -> None:
        add_recent_file(path)
        if path == self._stack_path:
            self._stack_path = None
            workspace.notices.post("stacked", _stacked_remark(path))

    def _receive(self, title: str, path: Path) -> None:
        self._waiting.pop(title, None)
        workspace = self.bring_to_front(title)
        if path.name:
            workspace.open_file(path)

    def _open_stack(self, path: Path, options: ReadOptions) -> None:
        """Every post-stack workspace that is still empty gets the file, and the first does now."""
        for title in _POST_STACK:
            in_use = title in self.workspaces and self.workspaces[title].has_content
            if title == _POST_STACK[0] or not in_use:
                self._waiting[title] = path, options
        self._stack_path, survey = path, self.session.survey
        self.velocity.notices.post("file", *(survey.warnings if survey else ()))
        self.velocity.notices.post("stacked", _stacked_remark(path))
        self.bring_to_front(_POST_STACK[0])

    def _take_last_size(self) -> None:
        geometry = preferences().value("geometry")
        if not (isinstance(geometry, QByteArray) and self.restoreGeometry(geometry)):
            screen = self.screen()
            assert screen
            self.resize(screen.availableSize())
            self.is_first_start = True


def _stacked_remark(path: Path) -> str:
    return (
        f"{path.name} is stacked, so it has no velocities to pick: "
        "it opens in Attenuation and Deconvolution."
    )


def _dropped_path(event: QDropEvent) -> Path | None:
    data = event.mimeData()
    names = [url.toLocalFile() for url in data.urls() if url.isLocalFile()] if data else []
    return Path(names[0]) if names else None
