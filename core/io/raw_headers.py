"""A file's headers as stored, for browsing. They can be read even when the survey is refused."""

from dataclasses import dataclass, replace
from functools import cached_property
from pathlib import Path

import numpy as np
from numpy.typing import NDArray

from velpick.core.io.file_headers import FILE_HEADER_BYTES, TEXT_BYTES, text_lines
from velpick.core.io.headers import Headers, to_big_endian
from velpick.core.io.layout import Layout
from velpick.core.io.layout_search import find_layout
from velpick.core.io.read_options import OverrideNeeded, ReadOptions, SampleFormat
from velpick.core.io.survey_file import SurveyFile
from velpick.core.io.trace_store import TraceStore

SHOWN_TEXT_HEADERS = 20
_SAMPLED_RUNS = 4
_RUN_TRACES = 2500
_ONE_OF_EACH_SIZE: tuple[SampleFormat, ...] = ("ieee32", "int16", "ieee64", "int8", "int24")


@dataclass(frozen=True, eq=False)
class RawHeaders:
    """The headers of one file.

    Attributes:
        text: the lines of the text header and of the extended ones; empty for SU.
        stored: trace headers in the file's byte order, in a few runs from all through the file.
    """

    path: Path
    layout: Layout
    text: list[str]
    stored: Headers

    @cached_property
    def sample(self) -> Headers:
        """``stored`` with its standard words big-endian."""
        return to_big_endian(self.stored, self.layout.byte_order)

    @cached_property
    def used_bytes(self) -> NDArray[np.bool_]:
        """Which of the 240 bytes are other than zero anywhere in ``sample``."""
        return np.asarray(self.sample.any(axis=0))

    def trace_headers(self, first: int, count: int) -> Headers:
        """Big-endian, from trace ``first`` (counted from 0) to at most the file's end."""
        file = SurveyFile(self.path)
        try:
            indices = np.arange(first, min(first + count, self.layout.trace_count))
            stored = TraceStore(file, self.layout).headers(indices)
        finally:
            file.close()
        return to_big_endian(stored, self.layout.byte_order)


def read_raw_headers(path: Path | str, options: ReadOptions | None = None) -> RawHeaders:
    """Raises ``VelpickError`` only if no sample format or byte order makes sense of the file."""
    file = SurveyFile(Path(path))
    try:
        layout = _any_layout(file, options or ReadOptions())
        text = []
        if layout.kind == "SEG-Y":
            extended = range(layout.text_start + FILE_HEADER_BYTES, layout.start, TEXT_BYTES)
            for start in [layout.text_start, *extended[:SHOWN_TEXT_HEADERS]]:
                text += text_lines(file.read(start, min(TEXT_BYTES, layout.start - start)))
        total = layout.trace_count
        indices = np.arange(min(total, _SAMPLED_RUNS * _RUN_TRACES))
        if total > len(indices):
            indices = indices // _RUN_TRACES * (total // _SAMPLED_RUNS) + indices % _RUN_TRACES
        stored = TraceStore(file, layout).headers(indices)
    finally:
        file.close()
    return RawHeaders(file.path, layout, text, stored)


def _any_layout(file: SurveyFile, options: ReadOptions) -> Layout:
    guesses = [replace(options, byte_order=None, sample_format=name) for name in _ONE_OF_EACH_SIZE]
    for guess in [options, ReadOptions(), *guesses]:
        try:
            return find_layout(file, guess)[0]
        except OverrideNeeded:
            continue
    return find_layout(file, options)[0]
