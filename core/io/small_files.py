"""Reading a file whole, within a limit on its size."""

import errno
import stat
from pathlib import Path

from velpick.core.errors import VelpickError

_CAUSES = {
    errno.ENOENT: "does not exist: check its name and folder",
    errno.EACCES: "cannot be read, as permission is denied: ask its owner for access",
}


def read_whole(path: Path | str, limit_bytes: int, what: str) -> bytes:
    """The bytes of an ordinary file. ``what`` names its kind in messages, such as "a project"."""
    file = Path(path)
    try:
        status = file.stat()
        if not stat.S_ISREG(status.st_mode):
            kind = "a folder" if stat.S_ISDIR(status.st_mode) else "a device or a pipe"
            raise VelpickError(f"{path} is {kind}, not {what}: give the name of a file.")
        if status.st_size > limit_bytes:
            raise VelpickError(
                f"{path} holds {status.st_size / 1e6:,.1f} MB, and the limit for {what} is "
                f"{limit_bytes / 1e6:,.0f} MB: check that it is the right file, or split it."
            )
        return file.read_bytes()
    except OSError as error:
        other = f"cannot be read ({error.strerror or error}): check its name and its disk"
        raise VelpickError(f"{path} {_CAUSES.get(error.errno or 0, other)}.") from error
