"""Marks that a window is alive, and that it has a project open.

A mark is a file that the system keeps locked for its process, so it lapses however that ends.
"""

import hashlib
import os
import uuid
from contextlib import suppress
from pathlib import Path

from filelock import FileLock, Timeout

from velpick.core.io.folders import user_folder

# Colleagues who share a folder must be able to try each other's locks.
_FOR_EVERYONE = 0o666


class Mark:
    """A lock on ``path``, held until ``release``. Raises ``OSError`` if it cannot be had."""

    def __init__(self, path: Path, wait_s: float = 1.0) -> None:
        self.path = path
        self._lock = FileLock(path, mode=_FOR_EVERYONE, thread_local=False)
        self._lock.acquire(timeout=wait_s)

    def release(self) -> None:
        with suppress(OSError):
            self._lock.release()
            self.path.unlink()


def is_held(path: Path) -> bool:
    """Whether a live process, this one included, holds the mark. A lapsed one is removed."""
    try:
        Mark(path, wait_s=0).release()
    except OSError as error:
        return isinstance(error, Timeout)
    return False


class ProjectLock:
    """Tells windows of each other. It never stops one from opening or saving, and never raises.

    Each window leaves one mark in the user's own folder, which serves where the project's folder
    is read-only, and one beside the project, which other users and machines see.

    Attributes:
        open_elsewhere: whether another window had the project open when this lock was made.
    """

    def __init__(self, project_path: Path | str) -> None:
        self.path = Path(os.path.realpath(project_path))
        self._marks: list[Mark] = []
        self.open_elsewhere = False
        own_name = f"{uuid.uuid4().hex[:12]}.lock"
        places = {user_folder("data") / "open": _key(str(self.path))}
        if os.path.isdir(self.path.parent):  # noqa: PTH112  Path.is_dir can raise.
            places[self.path.parent] = f".velpick-{_key(self.path.name)}"
        for folder, prefix in places.items():
            with suppress(OSError):
                self._marks.append(Mark(folder / f"{prefix}-{own_name}"))
            with suppress(OSError):
                marks = folder.glob(f"{prefix}-*.lock")
                held = [is_held(mark) for mark in marks if not mark.name.endswith(own_name)]
                self.open_elsewhere |= any(held)

    def release(self) -> None:
        while self._marks:
            self._marks.pop().release()


def _key(name: str) -> str:
    return hashlib.sha256(os.fsencode(os.path.normcase(name))).hexdigest()[:12]
