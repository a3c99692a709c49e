"""Write SEG-Y: big-endian, IEEE floats, streamed, and whole or not at all."""

import textwrap
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from contextlib import contextmanager
from itertools import pairwise
from pathlib import Path
from typing import BinaryIO

import numpy as np

from velpick.core.errors import OutputError
from velpick.core.io.atomic import atomic_output
from velpick.core.io.file_headers import FILE_HEADER_BYTES, NULL_LINE, WRITER_LINE, pack_binary
from velpick.core.io.headers import (
    HEADER_BYTES,
    TIME_WORDS,
    Headers,
    get_scaled,
    get_word,
    is_time_scalar,
    scale_of,
    set_word,
)
from velpick.core.traces import Floats, Integers, LengthUnit, Sampling

_SHORT_MAX = 2**15 - 1
_UNSIGNED_SHORT_MAX = 2**16 - 1
_CARD_COLUMNS = 76
_FREE_CARDS = 38


class SegyWriter:
    """Adds traces to the file that ``segy_writer`` has begun."""

    def __init__(self, file: BinaryIO, path: Path | str, time: Sampling, null: float | None):
        self._file, self._time, self._null = file, time, null
        self._scalar = _delay_scalar(path, time)
        self.trace_count = 0

    def append(self, samples: Floats, headers: Integers) -> None:
        """Write traces by time, each with its big-endian header. The arguments are not changed."""
        self._write(self.trace_count, self._records(samples, headers))

    def put(self, indices: Integers, samples: Floats, headers: Integers) -> None:
        """Write traces at these positions, from 0, in any order. The caller leaves no gap."""
        records = self._records(samples, headers)
        breaks = (np.flatnonzero(np.diff(indices) != 1) + 1).tolist()
        for low, high in pairwise([0, *breaks, len(indices)] if len(indices) else []):
            self._write(int(indices[low]), records[low:high])

    def _write(self, first: int, records: Headers) -> None:
        self._file.seek(FILE_HEADER_BYTES + first * records.shape[1])
        self._file.write(records.reshape(-1).data)
        self.trace_count = max(self.trace_count, first + len(records))

    def _records(self, samples: Floats, headers: Integers) -> Headers:
        count = len(headers)
        if samples.shape != (count, self._time.count):
            raise ValueError(f"{samples.shape} samples for {count} traces of {self._time.count}")
        records = np.empty((count, HEADER_BYTES + 4 * self._time.count), np.uint8)
        records[:, :HEADER_BYTES] = headers
        self._describe_axis(records[:, :HEADER_BYTES])
        with np.errstate(over="ignore"):
            values = np.asarray(samples, np.float32)
        if not np.isfinite(values).all():
            values = np.where(np.isfinite(values), values, np.float32(self._null or 0.0))
        records[:, HEADER_BYTES:].view(">f4")[:] = values
        return records

    def _describe_axis(self, headers: Headers) -> None:
        set_word(headers, "sample_count", _if_short(self._time.count))
        set_word(headers, "sample_interval", _if_short(round(self._time.step * 1e6)))
        scalars = get_word(headers, "time_scalar")
        if scalars.any():
            scalars *= is_time_scalar(scalars)
        first_ms = self._time.first * 1000
        # A trace keeps its own scalar where that can hold the delay, since its statics share it.
        changed = ~_holds(first_ms / scale_of(scalars))
        if changed.any():
            for name in TIME_WORDS:
                rescaled = get_scaled(headers, name) * 1000 / scale_of(self._scalar)
                rescaled = rescaled.clip(-_SHORT_MAX, _SHORT_MAX)
                set_word(headers, name, np.where(changed, rescaled, get_word(headers, name)))
            scalars[changed] = self._scalar
        set_word(headers, "time_scalar", scalars)
        set_word(headers, "delay", first_ms / scale_of(scalars))


@contextmanager
def segy_writer(
    path: Path | str,
    time: Sampling,
    length_unit: LengthUnit,
    history: Sequence[str],
    *,
    null: float | None = None,
    inputs: Iterable[Path | str] = (),
) -> Iterator[SegyWriter]:
    """Begin a SEG-Y file, which takes its name only if the block succeeds.

    Args:
        history: lines for the text header that say what was done.
        null: written in place of NaN and infinity, and named in the text header; else they are 0.
        inputs: files that ``path`` must not replace.
    """
    with atomic_output(path, inputs) as scratch, scratch.open("wb") as file:
        writer = SegyWriter(file, path, time, null)
        file.write(_file_headers(time, length_unit, history, null))
        yield writer


def write_segy(
    path: Path | str,
    samples: Floats,
    time: Sampling,
    headers: Integers,
    length_unit: LengthUnit,
    history: Sequence[str],
    *,
    null: float | None = None,
    inputs: Iterable[Path | str] = (),
) -> None:
    """Write traces that are all in memory; the arguments are those of ``segy_writer``."""
    with segy_writer(path, time, length_unit, history, null=null, inputs=inputs) as writer:
        writer.append(samples, headers)


def _if_short(value: int) -> int:
    return value if value <= _UNSIGNED_SHORT_MAX else 0


def _holds(delays: Floats) -> np.ndarray:
    return (np.abs(delays) <= _SHORT_MAX) & (np.abs(delays - np.rint(delays)) < 1e-6)


def _delay_scalar(path: Path | str, time: Sampling) -> int:
    """The plainest time scalar that holds the first time exactly, or else the finest that fits."""
    scalars = np.array([1, -10, -100, -1000, -10000, 10, 100, 1000, 10000])
    delays = time.first * 1000 / scale_of(scalars)
    if _holds(delays).any():
        return int(scalars[_holds(delays).argmax()])
    fitting = scalars[np.abs(delays) <= _SHORT_MAX]
    if not fitting.size:
        raise OutputError(f"{path} cannot start at {time.first:g} s: SEG-Y holds no such delay.")
    return int(fitting[scale_of(fitting).argmin()])


def _file_headers(
    time: Sampling, length_unit: LengthUnit, history: Sequence[str], null: float | None
) -> bytes:
    interval_us = time.step * 1e6
    whole_us = _if_short(round(interval_us))
    # Revision 1 is read everywhere; only revision 2 holds a longer or a more finely timed trace.
    extended = abs(interval_us - whole_us) > 1e-6 or time.count > _UNSIGNED_SHORT_MAX
    binary = pack_binary(
        sample_interval=whole_us,
        sample_count=_if_short(time.count),
        format_code=5,
        measurement_system=1 if length_unit == "m" else 2,
        extended_sample_count=time.count if extended else 0,
        extended_sample_interval=interval_us if extended else 0.0,
        byte_order_mark=0x01020304 if extended else 0,
        major_revision=2 if extended else 1,
        fixed_length=1,
    )
    facts = [
        f"{time.count} samples at {time.step * 1000:g} ms from {time.first * 1000:g} ms, "
        f"IEEE floats; lengths in {'metres' if length_unit == 'm' else 'feet'}",
        "Header bytes: CDP 21, offset 37, CDP X 181, Y 185, inline 189, crossline 193",
    ]
    if null is not None:
        facts.append(f"{NULL_LINE} {float(null)!r}")
    told = [card for line in history for card in textwrap.wrap(_plain(line), _CARD_COLUMNS)]
    room = _FREE_CARDS - 1 - len(facts)
    if len(told) > room:
        told = [*told[: room - 1], "(the rest does not fit)"]
    cards = [WRITER_LINE, *told, *facts]
    cards += [""] * (_FREE_CARDS - len(cards))
    cards += ["SEG-Y_REV2.0" if extended else "SEG Y REV1", "END TEXTUAL HEADER"]
    text = "".join(f"C{number:2} {card}"[:80].ljust(80) for number, card in enumerate(cards, 1))
    return text.encode("cp037") + binary


_SPELLINGS = str.maketrans(
    {"×": "x", "–": "-", "—": "-", "−": "-", "η": "eta", "°": " deg", "±": "+/-", "µ": "u"}
    # The EBCDIC code pages disagree on these, so readers would show different characters.
    | {"[": "(", "]": ")", "|": "/", "!": ".", "^": "**"}
)


def _plain(line: str) -> str:
    letters = unicodedata.normalize("NFKD", line.translate(_SPELLINGS))
    kept = (" " if c.isspace() else c for c in letters if not unicodedata.combining(c))
    return "".join(c if " " <= c <= "~" else "?" for c in kept)
