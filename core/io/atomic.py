"""Outputs that appear whole or not at all."""

import errno
import os
import shutil
import uuid
from collections.abc import Iterable, Iterator
from contextlib import contextmanager, suppress
from pathlib import Path

from velpick.core.errors import OutputError

_CAUSES = {
    errno.ENOSPC: "the disk is full; free some space or choose another disk",
    errno.EDQUOT: "the disk quota is used up; free some space or choose another disk",
    errno.ENOENT: "its folder does not exist; create it or choose another",
    errno.EACCES: "permission is denied; choose a folder that you can write to",
    errno.EROFS: "the folder is read-only; choose one that you can write to",
    errno.EISDIR: "it is a folder; give a file name",
}


@contextmanager
def atomic_output(path: Path | str, inputs: Iterable[Path | str] = ()) -> Iterator[Path]:
    """Yield a scratch path beside ``path``, which takes that name only if the block succeeds.

    The scratch path ends like ``path``, for writers that choose a format by the ending.

    Raises:
        OutputError: ``path`` is one of ``inputs``, or the system refused a write.
    """
    target = Path(os.path.realpath(path))
    scratch = target.with_name(f".partial-{uuid.uuid4().hex[:12]}{Path(path).suffix}")
    try:
        if target.exists() and any(Path(p).exists() and target.samefile(p) for p in inputs):
            raise OutputError(f"{path} is an input and would be overwritten: choose another name.")
        if target.is_dir():
            raise IsADirectoryError(errno.EISDIR, "Is a directory")
        if Path(path).exists() and not target.is_file():
            raise OutputError(f"{path} is a device or a pipe: give the name of an ordinary file.")
        if target.exists() and not os.access(target, os.W_OK):
            raise OutputError(f"{path} is marked read-only: choose another name, or allow writing.")
        scratch.touch()
        yield scratch
        with scratch.open("rb+") as written:
            os.fsync(written.fileno())
        if target.exists():
            shutil.copymode(target, scratch)
        scratch.replace(target)
    except OSError as error:
        cause = _CAUSES.get(error.errno or 0, f"{error.strerror or error}; choose another place")
        raise OutputError(f"{path} cannot be written: {cause}.") from error
    finally:
        with suppress(OSError):
            scratch.unlink()


def write_text(path: Path | str, text: str, inputs: Iterable[Path | str] = ()) -> None:
    """Write UTF-8 text atomically, with its line ends as given."""
    with atomic_output(path, inputs) as scratch:
        scratch.write_bytes(text.encode())
