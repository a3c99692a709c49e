"""Traces and headers by their position in the file, exactly as stored."""

from collections.abc import Iterator
from functools import cached_property

import numpy as np

from velpick.core.io.headers import HEADER_BYTES, Headers, to_big_endian
from velpick.core.io.layout import Layout
from velpick.core.io.sample_formats import decode
from velpick.core.io.survey_file import SurveyFile
from velpick.core.traces import Floats, Integers

PROBED_HEADERS = 256

# A block stays in the processor's cache between being read and being converted.
_BLOCK_BYTES = 1 << 20


class TraceStore:
    """Reads a file of known layout. Threads may share it."""

    def __init__(self, file: SurveyFile, layout: Layout) -> None:
        self.file, self.layout = file, layout

    def spread(self, count: int) -> Integers:
        """Up to ``count`` trace indices from all through the file, with the first and the last."""
        total = self.layout.trace_count
        if total <= count:
            return np.arange(total)
        # Golden-ratio steps cannot fall in with the period of the shots or the gathers.
        inner = (np.arange(count - 1) * 0.6180339887498949 % 1 * total).astype(np.int64)
        return np.array(sorted({*inner.tolist(), total - 1}))

    @cached_property
    def probed_headers(self) -> Headers:
        """Big-endian headers from all through the file, on which to judge what its words hold."""
        return to_big_endian(self.headers(self.spread(PROBED_HEADERS)), self.layout.byte_order)

    def records(self, indices: Integers) -> Iterator[tuple[slice, Headers]]:
        """Whole traces in blocks, each valid until the next, with the rows that they answer."""
        layout = self.layout
        step = max(_BLOCK_BYTES // layout.trace_bytes, 1)
        buffer = np.empty((min(step, len(indices)), layout.trace_bytes), np.uint8)
        for first in range(0, len(indices), step):
            wanted = indices[first : first + step]
            breaks = (np.flatnonzero(np.diff(wanted) != 1) + 1).tolist()
            for low, high in zip([0, *breaks], [*breaks, len(wanted)], strict=True):
                self.file.read_into(buffer[low:high], layout.position(int(wanted[low])))
            yield slice(first, first + len(wanted)), buffer[: len(wanted)]
        self.file.check_unchanged()

    def samples(self, indices: Integers) -> Floats:
        """float32, trace by sample; NaN and infinity are left in."""
        layout = self.layout
        samples = np.empty((len(indices), layout.sample_count), np.float32)
        for rows, records in self.records(indices):
            stored = records[:, layout.header_bytes :]
            decode(stored, layout.sample_format, layout.byte_order, samples[rows])
        return samples

    def headers(self, indices: Integers) -> Headers:
        """In the file's byte order."""
        positions = self.layout.start + indices.astype(np.int64) * self.layout.trace_bytes
        headers = self.file.read_pieces(positions.tolist(), HEADER_BYTES)
        self.file.check_unchanged()
        return headers


def is_constant(column: Integers | Floats) -> bool:
    """Whether all values are equal; at no cost for a word that ``scan_words`` found so."""
    return column.strides == (0,) or bool((column == column[:1]).all())


def is_zero(column: Integers | Floats) -> bool:
    return not column[:1].any() and is_constant(column)
