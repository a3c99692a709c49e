"""Unsaved work, kept in the user's data folder and offered back after a crash.

An autosave is three files of one stem: an ordinary project, the path that the user had saved it
under, and the mark that its window holds while it lives.
"""

import os
import threading
import time
import uuid
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from dataclasses import dataclass
from datetime import datetime
from pathlib import Path

from velpick.core.errors import OutputError, VelpickError
from velpick.core.io.atomic import atomic_output
from velpick.core.io.folders import user_folder
from velpick.core.io.project_file import SUFFIX, read_project, write_project
from velpick.core.io.project_lock import Mark, is_held
from velpick.core.project import Project

_ORIGIN, _MARK = ".origin", ".lock"
_LONGEST_WRITE_S = 3600


@dataclass(frozen=True)
class Abandoned:
    """An autosave whose window is gone.

    Attributes:
        project_path: where the user last saved the project; None if never.
        saved_at: the local time of the last edit that it holds.
    """

    path: Path
    project_path: Path | None
    saved_at: datetime

    @property
    def superseded(self) -> bool:
        """Whether the project was saved later, so that saving this over it could lose work."""
        with suppress(OSError):
            return self.project_path is not None and _modified(self.project_path) > self.saved_at
        return False

    def read(self) -> Project:
        return read_project(self.path)

    def discard(self) -> None:
        _remove(self.path)


def abandoned_autosaves() -> list[Abandoned]:
    """Those that no live window owns, newest first."""
    _sweep()
    found = []
    with suppress(OSError):
        for path in _folder().glob(f"[!.]*{SUFFIX}"):
            with suppress(OSError):  # Its window may remove it at any moment.
                if not is_held(path.with_suffix(_MARK)):
                    found.append(Abandoned(path, _origin(path), _modified(path)))
    return sorted(found, key=lambda left: left.saved_at, reverse=True)


class Autosave:
    """One window's autosave. Any thread may call it, and the calls take effect in order.

    Args:
        on_error: hears, on the writing thread, of a ``save`` that failed.
    """

    def __init__(self, on_error: Callable[[VelpickError], None] = lambda error: None) -> None:
        self.path = _folder() / f"{uuid.uuid4().hex}{SUFFIX}"
        self._on_error = on_error
        self._writer = ThreadPoolExecutor(1, "velpick-autosave")
        self._turn = threading.Lock()
        self._newest: object = None
        self._mark: Mark | None = None

    def save(self, project: Project, project_path: Path | None) -> None:
        """Return at once and write in the background, skipping what a later call replaces."""
        self._in_background(lambda: self._write(project, project_path))

    def discard(self) -> None:
        """Remove the autosave in the background: the work is saved, or given up."""
        self._in_background(lambda: _remove(self.path))

    def adopt(self, left: Abandoned) -> Project:
        """Read an abandoned autosave and make it this window's, so that a copy always exists.

        If it cannot be copied, it stays where it is, and is offered again at the next start.
        """
        project = left.read()
        self.flush()
        with suppress(OutputError):
            self._writer.submit(self._write, project, left.project_path).result()
            left.discard()
        return project

    def flush(self) -> None:
        """Wait for what has been asked so far."""
        self._writer.submit(lambda: None).result()

    def close(self) -> None:
        """Finish writing. Work that was not discarded is offered at the next start."""
        self._writer.shutdown()
        if self._mark:
            self._mark.release()
            self._mark = None

    def _in_background(self, work: Callable[[], None]) -> None:
        def unless_replaced() -> None:
            try:
                if self._newest is work:
                    work()
            except VelpickError as error:
                self._on_error(error)
            except Exception as error:  # An executor would swallow it, and the user must know.
                self._on_error(OutputError(f"{self.path} cannot be written ({error!r}): save now."))

        with self._turn:
            self._newest = work
            self._writer.submit(unless_replaced)

    def _write(self, project: Project, project_path: Path | None) -> None:
        # Without a mark the work is still kept; another window may merely offer it too soon.
        with suppress(OSError):
            self.path.parent.mkdir(mode=0o700, parents=True, exist_ok=True)
            self._mark = self._mark or Mark(self.path.with_suffix(_MARK))
        origin = project_path and Path(project_path).absolute()
        if origin == _origin(self.path):
            write_project(project, self.path)
            return
        # Between the two files, a kill must not leave one project under another's name.
        with suppress(OSError):
            self.path.with_suffix(_ORIGIN).unlink()
        write_project(project, self.path)
        if origin:
            with atomic_output(self.path.with_suffix(_ORIGIN)) as scratch:
                scratch.write_bytes(os.fsencode(origin))


def _folder() -> Path:
    return user_folder("data") / "autosaves"


def _sweep() -> None:
    """Remove the scratch files and bare marks of windows that were killed."""
    with suppress(OSError):
        for scratch in _folder().glob(".partial-*"):
            if time.time() - scratch.stat().st_mtime > _LONGEST_WRITE_S:
                scratch.unlink()
        for mark in _folder().glob(f"*{_MARK}"):
            is_held(mark)


def _origin(path: Path) -> Path | None:
    with suppress(OSError, ValueError):
        name = path.with_suffix(_ORIGIN).read_bytes()
        return Path(os.fsdecode(name)) if name and b"\0" not in name else None
    return None


def _modified(path: Path) -> datetime:
    return datetime.fromtimestamp(path.stat().st_mtime).astimezone()


def _remove(path: Path) -> None:
    for file in (path, path.with_suffix(_ORIGIN)):
        with suppress(OSError):
            file.unlink()
