"""Where the traces of a file lie, and how a trace header is known for one."""

from dataclasses import dataclass, field
from typing import Literal

import numpy as np

from velpick.core.io.file_headers import (
    revision_of,
)
from velpick.core.io.headers import HEADER_BYTES, WORDS, ByteOrder
from velpick.core.io.sample_formats import FORMATS

MAX_SAMPLES = 1_000_000
BYTE_ORDERS: tuple[ByteOrder, ...] = ("big", "little")

_COUNT, _INTERVAL = slice(114, 116), slice(116, 118)


@dataclass(frozen=True)
class Layout:
    """Where the traces of a file are. Positions and sizes are in bytes.

    Attributes:
        start, end: of the traces.
        header_bytes: before each trace's samples, with revision 2's extensions.
        text_start: of the text header, which a tape label may precede.
        binary: the words of the binary header; empty for SU.
    """

    kind: Literal["SEG-Y", "SU"]
    byte_order: ByteOrder
    sample_format: str
    sample_count: int
    start: int
    end: int
    header_bytes: int = HEADER_BYTES
    text_start: int = 0
    binary: dict[str, int] = field(default_factory=dict)

    @property
    def trace_bytes(self) -> int:
        return self.header_bytes + self.sample_count * FORMATS[self.sample_format].size

    @property
    def trace_count(self) -> int:
        return max(self.end - self.start, 0) // self.trace_bytes

    @property
    def spare_bytes(self) -> int:
        return max(self.end - self.start, 0) % self.trace_bytes

    @property
    def revision(self) -> int:
        return revision_of(self.binary) if self.binary else 0

    def position(self, trace: int) -> int:
        return self.start + trace * self.trace_bytes


def resembles(header: bytes, other: bytes) -> bool:
    """Whether ``other`` is another trace header of the same file, rather than samples."""
    if len(other) < HEADER_BYTES:
        return False
    if any(header[_COUNT]) and any(header[_INTERVAL]) and header[114:118] == other[114:118]:
        return True
    mine, theirs = np.frombuffer(header, np.uint8), np.frombuffer(other, np.uint8)
    if 2 * np.count_nonzero(mine == theirs) <= HEADER_BYTES:
        return False
    used, also_used = mine > 0, theirs > 0
    differing, shared = int((used != also_used).sum()), int((used & also_used).sum())
    return differing <= 12 + shared // 2 and 2 * shared >= used.sum()


def stated_count(header: bytes, order: ByteOrder) -> int:
    return int.from_bytes(header[_COUNT], order)


def digits_needed(header: bytes, order: ByteOrder) -> int:
    """The digits that a header's words need; the wrong byte order makes small numbers huge."""
    return sum(
        int.from_bytes(header[byte - 1 : byte - 1 + size], order, signed=signed).bit_length()
        for byte, size, signed in WORDS.values()
        if byte <= 180
    )
