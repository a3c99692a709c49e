"""The frame that every workspace shares."""

import shutil
import tempfile
import time
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any, Literal

from PyQt6.QtCore import QByteArray, Qt, pyqtSignal
from PyQt6.QtGui import QAction, QCloseEvent, QKeySequence
from PyQt6.QtWidgets import (
    QDockWidget,
    QMainWindow,
    QMenu,
    QStackedWidget,
    QStatusBar,
    QToolBar,
    QVBoxLayout,
    QWidget,
)

from velpick.app.kit import dialogs
from velpick.app.kit.editors import Editor
from velpick.app.kit.empty_page import EmptyPage
from velpick.app.kit.labels import OneLine, plain_tip
from velpick.app.kit.pictures import PICTURE_FILES, save_picture
from velpick.app.kit.preferences import preferences
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import JobStrip, NoticeBar
from velpick.app.kit.wording import in_workspace_words
from velpick.app.plots.row import PanelRow
from velpick.core.errors import OutputError, VelpickError
from velpick.core.io.folders import user_folder
from velpick.core.io.read_options import ReadOptions
from velpick.core.jobs.progress import Progress

Menu = Literal["file", "edit", "view", "own"]
Shortcut = str | QKeySequence.StandardKey | tuple[str, ...]
Writer = Callable[[Path, Progress], object]
"""Writes a file at the path; it runs on a worker thread."""

_SCRATCH_LIFE_S = 30 * 24 * 3600
_AREAS = {
    "left": Qt.DockWidgetArea.LeftDockWidgetArea,
    "right": Qt.DockWidgetArea.RightDockWidgetArea,
    "bottom": Qt.DockWidgetArea.BottomDockWidgetArea,
}


class Workspace(QMainWindow):
    """A tool bar, docks, a notice bar and a status line around the plots.

    A subclass names itself, builds its plots, hands them to ``set_content``, and implements
    ``open_file``, ``open_demo`` and ``command_line``. The window shows ``menus`` in its menu bar
    while the workspace is in front.
    """

    title = ""
    invitation = ""
    """What to open, shown while the workspace is empty."""
    file_filter = dialogs.SURVEY_FILES

    sent = pyqtSignal(str, Path)
    """Asks the window to open a file in the workspace with this title."""
    opened = pyqtSignal(Path)
    """A file of the user's was opened."""

    def __init__(self) -> None:
        super().__init__()
        self.setWindowFlags(Qt.WindowType.Widget)
        self.jobs = JobRunner(self)
        self.notices = NoticeBar(self._in_own_words)
        self.menus: dict[Menu, list[QAction]] = {"file": [], "edit": [], "view": [], "own": []}
        self.docks: dict[str, QDockWidget] = {}
        self.dock_toggles: dict[str, QAction] = {}
        self.has_content = False
        self._needing_content: list[QAction] = []
        self._shown_at_first: list[QDockWidget] = []
        self._scratch: tempfile.TemporaryDirectory[str] | None = None
        self.content = QWidget()

        self.empty_page = EmptyPage(self.title, self.invitation)
        self.empty_page.add_button("Open…", "Choose a file, or drop one here", self.ask_to_open)
        self.empty_page.add_button("Try the demo", "Open generated data", self.open_demo)
        self._pages = QStackedWidget()
        self._pages.addWidget(self.empty_page)
        self.setCentralWidget(QWidget())
        column = QVBoxLayout(self.centralWidget())
        column.setContentsMargins(0, 0, 0, 0)
        column.setSpacing(0)
        column.addWidget(self._pages, 1)
        column.addWidget(self.notices)

        self.toolbar = QToolBar("Tools")
        self.toolbar.setObjectName("tools")
        self.toolbar.setMovable(False)
        self.addToolBar(self.toolbar)
        self.toolbar.hide()
        self.setCorner(Qt.Corner.BottomRightCorner, _AREAS["right"])
        self.setContextMenuPolicy(Qt.ContextMenuPolicy.NoContextMenu)

        self.readout = OneLine()
        self.job_strip = JobStrip(self.jobs)
        status = QStatusBar()
        status.setSizeGripEnabled(False)
        status.setContentsMargins(6, 0, 4, 0)
        status.addWidget(self.readout, 1)
        status.addPermanentWidget(self.job_strip)
        self.job_strip.hide()
        self.setStatusBar(status)
        self.jobs.failed.connect(self.show_error)

    # What a subclass provides.

    def open_file(self, path: Path, options: ReadOptions | None = None) -> None:
        raise NotImplementedError

    def open_demo(self) -> None:
        raise NotImplementedError

    def command_line(self) -> str:
        """The command, or commands, that reproduce what is on view."""
        raise NotImplementedError

    def cancel(self) -> None:
        """What Esc does."""
        self.jobs.cancel_shown()

    # What a subclass builds with.

    def set_content(self, content: QWidget) -> None:
        """Install the plots, and add the actions that every workspace has. Call it last."""
        self.content = content
        self._pages.addWidget(content)
        self.add_action(
            "Export picture…", self.export_picture, "Ctrl+P", "Save the plots as PNG or SVG", "file"
        )
        self.add_action(
            "Show command line…", self.show_command_line, "Ctrl+L",
            "The command that reproduces what is on view", "file",
        )  # fmt: skip
        self.add_separator("view")
        self.add_action("Zoom to fit", self.zoom_to_fit, "Home", "Show everything", "view")
        self.add_action("Zoom in", lambda: self._zoom(0.7), ("+", "="), "Show less time", "view")
        self.add_action("Zoom out", lambda: self._zoom(1 / 0.7), "-", "Show more time", "view")
        self.add_separator()
        self.add_action("Cancel", self.cancel, "Esc", "Stop the work in progress").setEnabled(True)
        self._needing_content.pop()

    def show_content(self) -> None:
        """Swap the empty page for the plots, with the layout that the user last left."""
        if self.has_content:
            return
        self.has_content = True
        self._pages.setCurrentWidget(self.content)
        for dock in self._shown_at_first:
            dock.show()
        for dock in reversed(self._shown_at_first):
            dock.raise_()
        if isinstance(layout := preferences().value(f"{self.title}/layout"), QByteArray):
            self.restoreState(layout)
        self.toolbar.show()
        for action in self._needing_content:
            action.setEnabled(True)
        self.content.setFocus()

    def add_action(
        self,
        text: str,
        slot: Callable[..., Any],
        shortcut: Shortcut,
        tip: str,
        menu: Menu = "own",
        checked: bool | None = None,
        button: str = "",
    ) -> QAction:
        """Add a menu entry, which is disabled until something is open.

        Args:
            slot: takes nothing or, if ``checked`` is given, the new state.
            button: the short text of a tool-bar button for the same action.
        """
        action = QAction(text, self)
        if checked is None:
            action.triggered.connect(lambda: slot())
        else:
            action.setCheckable(True)
            action.setChecked(checked)
            action.toggled.connect(slot)
        self.adopt_action(action, shortcut, tip, menu, button)
        return action

    def adopt_action(
        self, action: QAction, shortcut: Shortcut, tip: str, menu: Menu, button: str = ""
    ) -> None:
        """``add_action`` for an action that exists already."""
        if isinstance(shortcut, QKeySequence.StandardKey):
            action.setShortcuts(shortcut)
        elif shortcut:
            keys = (shortcut,) if isinstance(shortcut, str) else shortcut
            action.setShortcuts([QKeySequence(key) for key in keys])
        key = action.shortcut().toString(QKeySequence.SequenceFormat.NativeText)
        action.setToolTip(plain_tip(f"{tip} ({key})" if key else tip))
        action.setEnabled(self.has_content)
        self._needing_content.append(action)
        self.menus[menu].append(action)
        self.addAction(action)
        if button:
            action.setIconText(button)
            self.toolbar.addAction(action)

    def add_separator(self, menu: Menu = "own") -> None:
        separator = QAction(self)
        separator.setSeparator(True)
        self.menus[menu].append(separator)

    def fold_into_submenu(self, title: str, actions: list[QAction], menu: Menu = "own") -> None:
        """Move the entries just added under one of their own."""
        submenu = QMenu(title, self)
        submenu.setToolTipsVisible(True)
        submenu.addActions(actions)
        entry = submenu.menuAction()
        assert entry
        self.menus[menu] = [a for a in self.menus[menu] if a not in actions] + [entry]

    def add_dock(
        self,
        title: str,
        widget: QWidget,
        area: Literal["left", "right", "bottom"] = "right",
        visible: bool = True,
        shortcut: str = "",
        tab_with: QDockWidget | None = None,
        button: str = "",
    ) -> QDockWidget:
        """Add a dock that can be closed, and its entry in the View menu."""
        dock = self.docks[title] = QDockWidget(title, self)
        dock.setObjectName(title)
        dock.setWidget(widget)
        self.addDockWidget(_AREAS[area], dock)
        if tab_with:
            self.tabifyDockWidget(tab_with, dock)
        dock.hide()
        if visible:
            self._shown_at_first.append(dock)
        # Qt's own toggle would close a dock that lies behind another, and not bring it forward.
        toggle = self.dock_toggles[title] = QAction(title, self)
        toggle.setCheckable(True)
        toggle.triggered.connect(dock.setVisible)
        toggle.triggered.connect(dock.raise_)
        dock.visibilityChanged.connect(toggle.setChecked)
        self.adopt_action(toggle, shortcut, f"Show or hide the {title} panel", "view", button)
        return dock

    def scratch_path(self, name: str) -> Path:
        """A fresh path for a demo or a result, deleted when the window closes."""
        try:
            if self._scratch is None:
                folder = user_folder("cache") / "scratch"
                folder.mkdir(parents=True, exist_ok=True)
                _sweep(folder)
                self._scratch = tempfile.TemporaryDirectory(dir=folder, ignore_cleanup_errors=True)
            return Path(tempfile.mkdtemp(dir=self._scratch.name)) / name
        except OSError as error:
            raise OutputError(
                f"{user_folder('cache')} cannot be written ({error.strerror}): free some space, "
                "or set VELPICK_HOME to a folder that you can write to."
            ) from error

    def write_scratch(self, name: str, write: Writer, done: Callable[[Path], None]) -> None:
        """Write a scratch file in the background, and hand its path to ``done``."""
        path = self.scratch_path(name)
        self.jobs.start(
            f"write {name}",
            lambda progress: write(path, progress),
            lambda _: done(path),
            f"Computing {path.stem}",
        )

    def send_to(self, title: str, name: str, write: Writer) -> None:
        """Make a result the input of the workspace with this title."""
        self.write_scratch(name, write, lambda path: self.sent.emit(title, path))

    def export_segy(self, name: str, write: Writer) -> None:
        """Ask where, suggesting ``name``, and write a result there in the background."""
        if path := dialogs.ask_save_path(self, "Export SEG-Y", dialogs.SEGY_FILES, name):
            self.jobs.start(
                f"export {path}",
                lambda progress: write(path, progress),
                lambda _: self.say(f"Wrote {path}"),
                f"Writing {path.name}",
            )

    def show_error(self, message: str | VelpickError) -> None:
        self.notices.post("error", str(message), error=True)

    def say(self, message: str) -> None:
        """Show a passing remark in the status line, and clear the last error."""
        self.readout.setText(message)
        self.notices.post("error")

    def _in_own_words(self, sentence: str) -> str:
        editors = self.findChildren(Editor) if "--" in sentence else []
        return in_workspace_words(sentence, [editor.field for editor in editors])

    # The shared actions.

    def ask_to_open(self) -> None:
        if path := dialogs.ask_open_path(self, f"Open in {self.title}", self.file_filter):
            self.open_file(path)

    def export_picture(self) -> None:
        if path := dialogs.ask_save_path(self, "Export picture", PICTURE_FILES, "velpick.png"):
            try:
                save_picture(self.content, path)
            except VelpickError as error:
                self.show_error(error)
            else:
                self.say(f"Wrote {path}")

    def show_command_line(self) -> None:
        dialogs.show_text(
            self, "Command line", "This reproduces what is on view.", self.command_line()
        )

    def zoom_to_fit(self) -> None:
        for row in self.findChildren(PanelRow):
            row.zoom_to_fit()

    def _zoom(self, factor: float) -> None:
        for row in (self.content, *self.content.findChildren(PanelRow)):
            if isinstance(row, PanelRow):
                row.zoom_time(factor)

    def release(self) -> None:
        """Close what the workspace holds open. Its jobs have ended by now."""

    def closeEvent(self, event: QCloseEvent | None) -> None:
        if self.has_content:
            preferences().setValue(f"{self.title}/layout", self.saveState())
        self.jobs.close()
        self.release()
        if self._scratch:
            self._scratch.cleanup()
        super().closeEvent(event)


def _sweep(folder: Path) -> None:
    """Remove what windows that were killed left behind: whole stacks, it may be."""
    for left in folder.iterdir():
        with suppress(OSError):
            if time.time() - left.stat().st_mtime > _SCRATCH_LIFE_S:
                shutil.rmtree(left)


def is_scratch(path: Path) -> bool:
    """Whether ``path`` is a demo or a result that will not outlive the window."""
    return path.resolve().is_relative_to((user_folder("cache") / "scratch").resolve())
