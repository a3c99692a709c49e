"""Starts Qt, or says what this machine lacks for it. Importing this loads no part of Qt."""

import ctypes
import os
import sys
from typing import TYPE_CHECKING, Any

from velpick.core.errors import VelpickError

if TYPE_CHECKING:
    from PyQt6.QtWidgets import QApplication

# The libraries that Qt's wheels leave to the system, and their packages on Debian and Ubuntu.
_ALWAYS = {
    "libGL.so.1": "libgl1",
    "libEGL.so.1": "libegl1",
    "libglib-2.0.so.0": "libglib2.0-0",
    "libfontconfig.so.1": "libfontconfig1",
    "libdbus-1.so.3": "libdbus-1-3",
    "libxkbcommon.so.0": "libxkbcommon0",
}
_FOR_X11 = {
    "libxcb-cursor.so.0": "libxcb-cursor0",
    "libxcb-icccm.so.4": "libxcb-icccm4",
    "libxcb-keysyms.so.1": "libxcb-keysyms1",
    "libxcb-shape.so.0": "libxcb-shape0",
    "libxcb-xkb.so.1": "libxcb-xkb1",
    "libxcb-randr.so.0": "libxcb-randr0",
    "libxcb-xfixes.so.0": "libxcb-xfixes0",
    "libxkbcommon-x11.so.0": "libxkbcommon-x11-0",
    "libX11-xcb.so.1": "libx11-xcb1",
}
_USES_X11 = sys.platform not in ("win32", "darwin")

_application: list["QApplication"] = []
"""Qt ends when the last reference to its application goes."""


def has_display() -> bool:
    names = ("QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY")
    return not _USES_X11 or any(os.environ.get(name) for name in names)


def start_qt(on_screen: bool = True) -> "QApplication":
    """The application, made if need be. Drawing to a file needs no display."""
    if on_screen and not has_display():
        raise VelpickError(
            "There is no display to open the window on: log in with `ssh -X`, or install xvfb and "
            "use `xvfb-run`; the commands that `velpick --help` lists need none."
        )
    try:
        from PyQt6.QtCore import qInstallMessageHandler
        from PyQt6.QtWidgets import QApplication
    except ImportError as error:
        reason = _lacking(_ALWAYS) or f"Qt cannot be loaded ({error}): install PyQt6 again."
        raise VelpickError(reason) from error

    if isinstance(running := QApplication.instance(), QApplication):
        return running
    arguments = ["velpick"] + ["-platform", "offscreen"] * (_USES_X11 and not on_screen)
    earlier = qInstallMessageHandler(_end_plainly)
    _application.append(QApplication(arguments))
    qInstallMessageHandler(earlier)
    return _application[0]


def _end_plainly(kind: Any, context: object, message: str | None) -> None:
    """Qt aborts when it finds no platform, and blames one library whichever is missing."""
    if kind.name == "QtFatalMsg":
        platform = os.environ.get("QT_QPA_PLATFORM")
        name = "DISPLAY" if platform in (None, "", "xcb") else "QT_QPA_PLATFORM"
        reason = _lacking(_ALWAYS | _FOR_X11) if name == "DISPLAY" else None
        reason = reason or (
            f"No window can be opened with {name}={os.environ.get(name, '')}: check that the "
            "display is running and open to you, or log in with `ssh -X`."
        )
        print(f"velpick: {reason}", file=sys.stderr, flush=True)
        os._exit(1)


def _lacking(libraries: dict[str, str]) -> str | None:
    missing = [name for name in libraries if _USES_X11 and not _loads(name)]
    if not missing:
        return None
    return (
        f"Qt needs {', '.join(missing)}, which this system lacks: on Debian or Ubuntu, run "
        f"`sudo apt-get install {' '.join(libraries[name] for name in missing)}`."
    )


def _loads(library: str) -> bool:
    try:
        ctypes.CDLL(library)
    except OSError:
        return False
    return True
