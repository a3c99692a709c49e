"""Header words of every trace: scanned once, then kept in memory and in the user's cache folder."""

import hashlib
import os
import shutil
import uuid
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

import numpy as np

from velpick.core.io.folders import user_folder
from velpick.core.io.header_scan import scan_words
from velpick.core.io.headers import Word
from velpick.core.io.trace_store import TraceStore
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.traces import Integers

CACHED_FROM_TRACES = 10_000
CACHE_BYTES = 4 * 2**30


class HeaderIndex:
    """On disk, each survey has a folder, each state of it a folder within, and each word a file.

    The cache only ever saves time: whatever goes wrong with it, the headers are scanned.
    """

    def __init__(self, store: TraceStore) -> None:
        self._store = store
        self._columns: dict[Word, Integers] = {}
        layout, file = store.layout, store.file
        state = f"{file.stamp} {layout.start} {layout.trace_bytes} {layout.byte_order}"
        self._folder = (
            user_folder("cache") / "index" / _key(os.path.realpath(file.path)) / _key(state)
            if layout.trace_count >= CACHED_FROM_TRACES
            else None
        )

    def __getitem__(self, word: Word) -> Integers:
        self.load([word])
        return self._columns[word]

    def load(self, words: Iterable[Word], progress: Progress = no_progress) -> None:
        """Have these words at hand, with at most one pass through the file."""
        missing = []
        for word in dict.fromkeys(words):
            if word not in self._columns:
                if (column := self._recall(word)) is None:
                    missing.append(word)
                else:
                    self._keep(word, column)
        if missing:
            scanned = scan_words(self._store, missing, progress)
            for word, column in zip(missing, scanned, strict=True):
                self._keep(word, column)
            if self._folder:
                with suppress(OSError):
                    self._save(self._folder, missing)

    def _keep(self, word: Word, column: Integers) -> None:
        column.flags.writeable = False
        self._columns[word] = column

    def _recall(self, word: Word) -> Integers | None:
        if not self._folder:
            return None
        try:
            stored = np.fromfile(self._folder / _name(word), np.uint8)
        except OSError:
            return None
        with suppress(OSError):
            os.utime(self._folder.parent)
        total, values = self._store.layout.trace_count, stored[8:]
        if len(values) not in (word.size, word.size * total):
            return None
        column = values.view(word.dtype("little"))
        if stored[:8].tobytes() != _checksum(column):
            return None
        return np.broadcast_to(column, total) if len(column) == 1 else column

    def _save(self, folder: Path, words: list[Word]) -> None:
        folder.mkdir(parents=True, exist_ok=True)
        for stale in set(folder.parent.iterdir()) - {folder}:
            shutil.rmtree(stale, ignore_errors=True)
        scratch = folder / f"{uuid.uuid4().hex}.partial"
        try:
            for word in words:
                column = self._columns[word]
                column = column[:1] if column.strides == (0,) else column
                column = np.ascontiguousarray(column, word.dtype("little"))
                with scratch.open("wb") as file:
                    file.write(_checksum(column))
                    file.write(column.data)
                scratch.replace(folder / _name(word))
        finally:
            scratch.unlink(missing_ok=True)
        _trim(folder.parent)


def _key(text: str) -> str:
    return hashlib.sha256(os.fsencode(text)).hexdigest()[:24]


def _name(word: Word) -> str:
    return f"{word.byte}{'i' if word.signed else 'u'}{word.size}.word"


def _checksum(column: Integers) -> bytes:
    """Catches a file that a crash left with blocks unwritten."""
    return (int(column.sum(dtype=np.int64)) + len(column)).to_bytes(8, "little", signed=True)


def _trim(kept: Path) -> None:
    """Drop the indexes that were used longest ago, until the cache is within its size."""
    total = 0
    for survey in sorted(kept.parent.iterdir(), key=lambda path: -path.stat().st_mtime):
        total += sum(path.stat().st_size for path in survey.glob("*/*"))
        if total > CACHE_BYTES and survey != kept:
            shutil.rmtree(survey, ignore_errors=True)
