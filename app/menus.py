"""The menu bar: the window's own entries around those of the workspace in front."""

from collections.abc import Callable, Sequence
from functools import partial
from typing import TYPE_CHECKING

from PyQt6.QtGui import QAction, QActionGroup, QKeySequence
from PyQt6.QtWidgets import QMenu, QMenuBar

from velpick.app import help_pages
from velpick.app.kit.labels import menu_text, plain_tip
from velpick.app.kit.preferences import preferences, recent_files
from velpick.app.kit.theme import THEMES, apply_theme
from velpick.app.kit.workspace import Workspace
from velpick.app.velocity.start_page import fill_models_menu

if TYPE_CHECKING:
    from velpick.app.window import Window


class MenuBar(QMenuBar):
    def __init__(self, window: "Window", titles: Sequence[str]) -> None:
        super().__init__(window)
        self._window = window
        new, keeper = self._action, window.keeper
        self.recent = QMenu("Open &recent", self)
        self.recent.aboutToShow.connect(self._fill_recent)
        models = fill_models_menu(QMenu("Open a &model", self), window.session.model_requested.emit)
        self._opening = [
            new("&Open…", lambda: window.front.ask_to_open(), "Ctrl+O", "Open a file here"),
            _entry(self.recent),
            new("Open the &demo", lambda: window.front.open_demo(), "Ctrl+D", "Generated data"),
            _entry(models),
        ]
        self.saving = [
            new("&Save project", keeper.save, "Ctrl+S", "Save the picks, mutes and settings"),
            new("Save project &as…", keeper.save_as, "Ctrl+Shift+S", "Save under another name"),
        ]
        self._quit = [new("&Quit", window.close, "Ctrl+Q", "Close the window")]
        self._history = self._undo_and_redo()
        self._looks = [self._workspace_menu(titles), self._theme_menu()]
        self._help = [
            new("&Mouse and keys", self._show_keys, "F1", "Every gesture and shortcut"),
            new("&About", partial(help_pages.show_about, window), "Shift+F1", "The versions"),
        ]
        self._menus = [QMenu(title, self) for title in ("&File", "&Edit", "&View", "", "&Help")]
        for menu in self._menus:
            menu.setToolTipsVisible(True)
            self.addMenu(menu)

    def show_menus_of(self, workspace: Workspace, with_history: bool) -> None:
        own = workspace.menus
        contents = (
            (self._opening, self.saving, own["file"], self._quit),
            (self._history if with_history else [], own["edit"]),
            (own["view"], self._looks),
            (own["own"],),
            (self._help,),
        )
        for menu, groups in zip(self._menus, contents, strict=True):
            menu.clear()
            for actions in filter(None, groups):
                menu.addActions(actions)
                menu.addSeparator()
            _entry(menu).setVisible(any(groups))
        self._menus[3].setTitle(workspace.title)

    def _action(self, text: str, slot: Callable[[], object], key: str, tip: str) -> QAction:
        action = QAction(text, self)
        action.setShortcut(QKeySequence(key))
        action.setToolTip(plain_tip(tip))
        action.triggered.connect(lambda: slot())
        return action

    def _undo_and_redo(self) -> list[QAction]:
        stack = self._window.session.undo_stack
        undo, redo = stack.createUndoAction(self, "&Undo"), stack.createRedoAction(self, "&Redo")
        assert undo and redo
        undo.setShortcut(QKeySequence("Ctrl+Z"))
        redo.setShortcuts([QKeySequence("Ctrl+Y"), QKeySequence("Ctrl+Shift+Z")])
        return [undo, redo]

    def _workspace_menu(self, titles: Sequence[str]) -> QAction:
        menu = QMenu("&Workspace", self)
        for number, title in enumerate(titles, 1):
            switch = partial(self._window.bring_to_front, title)
            menu.addAction(self._action(title, switch, f"Ctrl+{number}", f"Show {title}"))
        return _entry(menu)

    def _theme_menu(self) -> QAction:
        menu, choice = QMenu("&Theme", self), QActionGroup(self)
        for name in THEMES:
            action = self._action(name.capitalize(), partial(_choose_theme, name), "", "Colours")
            action.setCheckable(True)
            action.setChecked(name == preferences().value("theme", "system"))
            menu.addAction(choice.addAction(action))
        return _entry(menu)

    def _fill_recent(self) -> None:
        self.recent.clear()
        for path in recent_files():
            self.recent.addAction(menu_text(str(path)), partial(self._window.open_path, path))
        if self.recent.isEmpty() and (nothing := self.recent.addAction("None yet")):
            nothing.setEnabled(False)

    def _show_keys(self) -> None:
        help_pages.show_keys(self._window.front, self.actions())


def _entry(menu: QMenu) -> QAction:
    action = menu.menuAction()
    assert action
    return action


def _choose_theme(name: str) -> None:
    preferences().setValue("theme", name)
    apply_theme(name)
