"""Positioned reads of a survey, which turn a file that shrinks or vanishes into an error.

Nothing is memory-mapped here: touching a mapped page that the file no longer holds is fatal.
"""

import errno
import hashlib
import os
import stat
import threading
import weakref
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from velpick.core.errors import VelpickError

_CAUSES = {
    errno.ENOENT: "does not exist: check its name and folder",
    errno.ENOTDIR: "does not exist: check its name and folder",
    errno.EACCES: "cannot be read because permission is denied: ask its owner for access",
}
_DIGEST_PIECES = 16
_DIGEST_PIECE_BYTES = 8192


class SurveyFile:
    """An open file that any number of threads may read at once.

    Attributes:
        digest: of the size and of pieces spread through the file; the same on every machine.
        stamp: changes whenever the file does.
    """

    def __init__(self, path: Path) -> None:
        self.path = path
        try:
            mode = path.stat().st_mode
            if stat.S_ISDIR(mode):
                raise VelpickError(f"{path} is a folder: choose a SEG-Y or SU file inside it.")
            if not stat.S_ISREG(mode):
                raise VelpickError(f"{path} is a pipe or a device: save the data to a file first.")
            self._file = path.open("rb", buffering=0)
            self._close = weakref.finalize(self, self._file.close)
            self._status = os.fstat(self._file.fileno())
        except (OSError, ValueError) as error:
            cause = _CAUSES.get(getattr(error, "errno", 0))
            other = f"cannot be opened ({getattr(error, 'strerror', error)}): check its name"
            raise VelpickError(f"{path} {cause or other}.") from error
        self._seeking = threading.Lock()
        self.size = self._status.st_size
        self.digest = self._digest()
        self.changed_ns = self._status.st_ctime_ns
        self.stamp = f"{self.digest} {self._status.st_mtime_ns} {self.changed_ns}"

    def close(self) -> None:
        self._close()

    def fileno(self) -> int:
        return self._file.fileno()

    def read(self, position: int, count: int) -> bytes:
        """Up to ``count`` bytes: fewer where the file, as it was opened, ends sooner."""
        buffer = np.empty(max(min(count, self.size - position), 0), np.uint8)
        self.read_into(buffer, position)
        return buffer.tobytes()

    def read_into(self, buffer: NDArray[np.uint8], position: int) -> None:
        """Fill a contiguous array, without holding the GIL."""
        if not buffer.size:
            return
        rest = buffer.data.cast("B")
        try:
            while rest:
                done = self._read_some(rest, position)
                if not done:
                    raise self._lost("has become shorter")
                rest, position = rest[done:], position + done
        except (OSError, ValueError) as error:
            raise self._unreadable(error) from error

    def read_pieces(self, positions: list[int], size: int) -> NDArray[np.uint8]:
        """``size`` bytes from each position, one row each."""
        if not hasattr(os, "pread"):
            pieces = [self.read(position, size) for position in positions]
        else:
            try:
                descriptor, pread = self._file.fileno(), os.pread
                pieces = [pread(descriptor, size, position) for position in positions]
            except (OSError, ValueError) as error:
                raise self._unreadable(error) from error
        joined = bytearray().join(pieces)
        if len(joined) != size * len(positions):
            raise self._lost("has become shorter")
        return np.frombuffer(joined, np.uint8).reshape(len(positions), size)

    def check_unchanged(self) -> None:
        """Raise ``VelpickError`` if what was read may not be what was indexed."""
        try:
            now = os.fstat(self._file.fileno())
        except (OSError, ValueError) as error:
            raise self._unreadable(error) from error
        if now.st_size < self.size:
            raise self._lost("has become shorter")
        if self._status.st_nlink and not now.st_nlink:
            raise self._lost("has been deleted or replaced")
        if now.st_mtime_ns != self._status.st_mtime_ns:
            # A file that was only touched, or added to, still holds the traces that were indexed.
            if self._digest() != self.digest:
                raise self._lost("has been rewritten")
            self._status = now

    def _read_some(self, buffer: memoryview, position: int) -> int:
        if hasattr(os, "preadv"):
            return os.preadv(self._file.fileno(), [buffer], position)
        with self._seeking:
            self._file.seek(position)
            return self._file.readinto(buffer) or 0

    def _digest(self) -> str:
        digest = hashlib.sha256(str(self.size).encode())
        last = max(self.size - _DIGEST_PIECE_BYTES, 0)
        for piece in range(_DIGEST_PIECES):
            digest.update(self.read(last * piece // (_DIGEST_PIECES - 1), _DIGEST_PIECE_BYTES))
        return digest.hexdigest()

    def _unreadable(self, error: OSError | ValueError) -> VelpickError:
        if self._file.closed:
            return VelpickError(f"{self.path} has been closed: open it again.")
        return self._lost(f"has become unreadable ({getattr(error, 'strerror', error)})")

    def _lost(self, what: str) -> VelpickError:
        return VelpickError(
            f"{self.path} {what} since it was opened: check the file and its disk or network "
            "share, then open it again."
        )
