"""Runs the window as a process: its event loop, and what happens on an unexpected error."""

import gc
import platform
import signal
import sys
import traceback
from collections.abc import Callable
from importlib.metadata import version
from types import TracebackType

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication

from velpick.app.kit import dialogs
from velpick.app.kit.preferences import preferences
from velpick.app.kit.theme import apply_theme
from velpick.app.window import Window
from velpick.core.errors import VelpickError


def run_window(begin: Callable[[Window], None]) -> None:
    """Show the window, offer lost work back or else call ``begin``, and return when it closes."""
    QApplication.setApplicationName("velpick")
    apply_theme(str(preferences().value("theme", "system")))
    window = Window()
    keep_responsive(window)
    sys.excepthook = FaultReporter(window)
    # Python sees Ctrl+C only between Qt's events. Ending at once is safe: there is the autosave.
    for stop in (signal.SIGINT, signal.SIGTERM):
        signal.signal(stop, signal.SIG_DFL)
    if window.is_first_start:
        window.showMaximized()
    else:
        window.show()
    QTimer.singleShot(0, lambda: None if window.opener.offer_recovery() else begin(window))
    QApplication.exec()


def keep_responsive(window: Window) -> None:
    """Set the interpreter up to share itself between the window and its worker threads."""
    # A repaint gives up the interpreter lock many times, and waits this long to get it back.
    sys.setswitchinterval(0.0002)
    # Left to itself, the collector would delete Qt objects on worker threads, and would walk the
    # compiler's million objects in the middle of a drag. Only recent objects are looked at here.
    gc.disable()
    collector = QTimer(window)
    collector.timeout.connect(_collect_recent)
    collector.start(250)


def _collect_recent() -> None:
    recent, rounds, _ = gc.get_count()
    if recent > 50_000:
        gc.freeze()
    elif recent > 700:
        gc.collect(1 if rounds > 10 else 0)


class FaultReporter:
    """The exception hook. Without one, an error in a slot would abort the process."""

    def __init__(self, window: Window) -> None:
        self._window = window
        self._showing = False
        self._last = ""

    def __call__(
        self, kind: type[BaseException], error: BaseException, trace: TracebackType | None
    ) -> None:
        if isinstance(error, VelpickError):
            self._window.front.show_error(error)
            return
        details = "".join(traceback.format_exception(kind, error, trace))
        # A fault in painting recurs at every repaint, behind the dialog and after it.
        if not self._showing and details != self._last:
            print(details, file=sys.stderr)
            self._showing, self._last = True, details
            QTimer.singleShot(0, lambda: self._show(details))

    def _show(self, details: str) -> None:
        self._window.keeper.keep()
        system = f"Python {platform.python_version()}, {platform.platform()}"
        dialogs.show_text(
            self._window,
            "Unexpected error",
            "Something went wrong inside velpick. Your picks are safe, and you can go on or save. "
            "Please copy these details into a report.",
            f"velpick {version('velpick')}, {system}\n\n{details}",
        )
        self._showing = False
        QTimer.singleShot(3000, self._forget)

    def _forget(self) -> None:
        self._last = ""
