"""One pass over a survey's trace headers."""

import subprocess
import sys
from collections.abc import Generator, Iterator, Sequence
from contextlib import ExitStack, closing, suppress
from itertools import cycle
from typing import TypeAlias

import numpy as np
from numpy.typing import NDArray

from velpick.core.io import mapped_scan
from velpick.core.io.headers import Word
from velpick.core.io.trace_store import TraceStore
from velpick.core.jobs.batch import processor_count
from velpick.core.jobs.progress import Progress
from velpick.core.traces import Integers

MAPPED_FROM_TRACES = 20_000

_MAPPED_BYTES = 64 * 2**20
_MAPPED_TRACES = 16_384
_MAPPING_PROCESSES = 2
_READ_TRACES = 2048

Picked: TypeAlias = NDArray[np.uint8]
"""Chosen header bytes of neighbouring traces: byte by trace."""


def scan_words(store: TraceStore, words: Sequence[Word], progress: Progress) -> list[Integers]:
    """Some words of every trace. A word that never changes takes no memory."""
    total, step = store.layout.trace_count, 1 if store.layout.byte_order == sys.byteorder else -1
    places = [p for word in words for p in range(word.byte - 1, word.byte - 1 + word.size)[::step]]
    ends = np.cumsum([word.size for word in words]).tolist()
    parts = [slice(end - word.size, end) for word, end in zip(words, ends, strict=True)]
    first = store.headers(np.array([0]))[0, places]
    columns: dict[int, NDArray[np.uint8]] = {}
    done = 0
    with closing(_batches(store, places)) as batches:
        for picked in batches:
            progress(done / total)
            same = (picked.min(axis=1) == first) & (picked.max(axis=1) == first)
            for i, part in enumerate(parts):
                if i not in columns:
                    if same[part].all():
                        continue
                    columns[i] = np.empty((total, words[i].size), np.uint8)
                    columns[i][:done] = first[part]
                for byte, row in enumerate(picked[part]):
                    columns[i][done : done + len(row), byte] = row
            done += picked.shape[1]
    store.file.check_unchanged()
    progress(1.0)
    kinds = [word.dtype(sys.byteorder) for word in words]
    return [
        columns[i].view(kind)[:, 0] if i in columns else np.broadcast_to(first[p].view(kind), total)
        for i, (kind, p) in enumerate(zip(kinds, parts, strict=True))
    ]


def _batches(store: TraceStore, places: list[int]) -> Generator[Picked, None, None]:
    """Plain reads take over wherever the map stops, and so finish the scan or say what is wrong."""
    total, done = store.layout.trace_count, 0
    if total >= MAPPED_FROM_TRACES:
        with suppress(OSError, ValueError):
            for picked in _mapped_batches(store, places):
                done += picked.shape[1]
                yield picked
    for first in range(done, total, _READ_TRACES):
        yield store.headers(np.arange(first, min(first + _READ_TRACES, total))).T[places]


def _mapped_batches(store: TraceStore, places: list[int]) -> Iterator[Picked]:
    layout, total = store.layout, store.layout.trace_count
    batch = min(max(_MAPPED_BYTES // layout.trace_bytes, 1), _MAPPED_TRACES)
    leap = batch * min(processor_count(), _MAPPING_PROCESSES)
    with ExitStack() as stack:
        outputs = []
        for first in range(0, leap, batch):
            numbers = (layout.position(first), layout.trace_bytes, total - first, batch, leap)
            process = subprocess.Popen(
                [sys.executable, "-I", "-S", mapped_scan.__file__, *map(str, [*numbers, *places])],
                stdin=store.file.fileno(),
                stdout=subprocess.PIPE,
                stderr=subprocess.DEVNULL,
                creationflags=getattr(subprocess, "CREATE_NO_WINDOW", 0),
            )
            stack.enter_context(process)
            stack.callback(process.kill)
            assert process.stdout
            outputs.append(process.stdout)
        for first, output in zip(range(0, total, batch), cycle(outputs)):
            size = len(places) * min(batch, total - first)
            if len(picked := output.read(size)) < size:
                return
            yield np.frombuffer(picked, np.uint8).reshape(len(places), -1)
