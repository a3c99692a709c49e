"""Work out how a file is laid out: SEG-Y or SU, its byte order, and where each trace lies."""

import struct
from dataclasses import dataclass, field, replace
from typing import Literal

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io.file_headers import (
    FILE_HEADER_BYTES,
    TEXT_BYTES,
    decode_text,
    is_text,
    parse_binary,
    revision_of,
)
from velpick.core.io.findings import Finding, counted
from velpick.core.io.foreign_files import likely_kind, signed_kind
from velpick.core.io.headers import HEADER_BYTES, WORDS, ByteOrder
from velpick.core.io.read_options import OverrideNeeded, ReadOptions
from velpick.core.io.sample_formats import FORMATS, NAME_OF_CODE
from velpick.core.io.survey_file import SurveyFile

MAX_SAMPLES = 1_000_000
MAX_EXTENDED_TEXT_HEADERS = 1000

_TAPE_LABEL_BYTES = 128
_COUNT, _INTERVAL = slice(114, 116), slice(116, 118)
_ORDERS: tuple[ByteOrder, ...] = ("big", "little")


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


def find_layout(file: SurveyFile, options: ReadOptions) -> tuple[Layout, list[Finding]]:
    """Choose, among the layouts that the headers suggest, the one that the file bears out."""
    if not file.size:
        raise VelpickError(f"{file.path} is empty: copy or export it again.")
    head = file.read(0, FILE_HEADER_BYTES)
    if kind := signed_kind(head):
        raise VelpickError(f"{file.path} is {kind}.")
    layout = _detect(file, options)
    if layout is None and options.byte_order:
        other = _detect(file, replace(options, byte_order=None))
        if other:
            raise OverrideNeeded(
                f"{file.path} reads as {other.byte_order}-endian {other.kind}, and not as "
                f"{options.byte_order}-endian: leave out --byte-order.",
                "byte_order",
            )
    if layout is None:
        raise _refusal(file, head)
    if layout.sample_count > MAX_SAMPLES:
        raise VelpickError(
            f"{file.path} has {layout.sample_count:,} samples in a trace, and the limit is "
            f"{MAX_SAMPLES:,}: cut the traces shorter."
        )
    if layout.header_bytes > HEADER_BYTES:
        _check_extension(file, layout)
    return layout, _findings(file, layout)


def resembles(header: bytes, other: bytes) -> bool:
    """Whether ``other`` is another trace header of the same file, rather than samples."""
    if len(other) < HEADER_BYTES:
        return False
    if any(header[_COUNT]) and any(header[_INTERVAL]) and header[114:118] == other[114:118]:
        return True
    used, also_used = np.frombuffer(header, np.uint8) > 0, np.frombuffer(other, np.uint8) > 0
    differing, shared = int((used != also_used).sum()), int((used & also_used).sum())
    return differing <= 12 + shared // 2 and 2 * shared >= used.sum()


def _detect(file: SurveyFile, options: ReadOptions) -> Layout | None:
    orders = (options.byte_order,) if options.byte_order else _ORDERS
    return _as_su(file, orders, options) or _as_segy(file, orders, options)


def _stated_count(header: bytes, order: ByteOrder) -> int:
    return int.from_bytes(header[_COUNT], order)


def _support(file: SurveyFile, layout: Layout) -> int:
    """0 if nothing bears the layout out; 1 for the file's size, 2 for its headers, 3 for both."""
    if not layout.sample_count or not layout.trace_count:
        return 0
    first = file.read(layout.start, HEADER_BYTES)
    if is_text(first):
        return 0
    fits = not layout.spare_bytes
    if layout.trace_count == 1 and layout.spare_bytes < HEADER_BYTES:
        stated = (_stated_count(first, layout.byte_order), layout.binary.get("sample_count"))
        return 1 if fits else int(stated == (layout.sample_count,) * 2)
    # Several are tried, since the first traces are often auxiliary ones with other headers.
    headers = [file.read(layout.position(i), HEADER_BYTES) for i in range(4)]
    alike = resembles(first, headers[1]) or ((
        any(headers[2]) and len(headers[2]) == HEADER_BYTES and resembles(headers[2], headers[3])
    ) and resembles(headers[2], headers[1]))  # fmt: skip
    return 2 * alike + fits


def _as_su(file: SurveyFile, orders: tuple[ByteOrder, ...], options: ReadOptions) -> Layout | None:
    first = file.read(0, HEADER_BYTES)
    if len(first) < HEADER_BYTES or first.count(0) < 24 or is_text(first[:40]):
        return None
    found = []
    for order in orders:
        count = _stated_count(first, order)
        layout = Layout("SU", order, options.sample_format or "ieee32", count, 0, file.size)
        second = file.read(layout.trace_bytes, HEADER_BYTES)
        followed = resembles(first, second) and any(second[_COUNT])
        if count and (followed or layout.trace_bytes == file.size):
            found.append(layout)
    return min(found, key=lambda layout: _bits(first, layout.byte_order), default=None)


def _bits(header: bytes, order: ByteOrder) -> int:
    """The digits that a header's words need; the wrong byte order makes small numbers huge."""
    return sum(
        int.from_bytes(header[byte - 1 : byte - 1 + size], order, signed=signed).bit_length()
        for byte, size, signed in WORDS.values()
        if byte <= 180
    )


def _as_segy(
    file: SurveyFile, orders: tuple[ByteOrder, ...], options: ReadOptions
) -> Layout | None:
    label = decode_text(file.read(0, _TAPE_LABEL_BYTES))
    text_start = _TAPE_LABEL_BYTES if label[4:6] == "SY" and label[9:15] == "RECORD" else 0
    head = file.read(text_start, FILE_HEADER_BYTES)
    if len(head) < FILE_HEADER_BYTES:
        return None
    if head[3296:3300] in (b"\2\1\4\3", b"\3\4\1\2"):
        raise VelpickError(
            f"{file.path} has its bytes swapped in pairs, a revision 2 feature that velpick does "
            "not read: export it big-endian or little-endian."
        )
    codes = {order: parse_binary(head, order)["format_code"] for order in _ORDERS}
    coded = [order for order in _ORDERS if 0 < codes[order] < 256]
    candidates = [
        layout
        for order in orders
        if order in coded or not coded or options.sample_format
        for layout in _candidates(file, head, text_start, order)
    ]
    stated = [
        replace(layout, sample_format=name)
        for layout in candidates
        if (name := options.sample_format or NAME_OF_CODE.get(codes[layout.byte_order]))
    ]
    support, best = _best(file, stated)
    if support >= 2:
        return best
    resized = [
        replace(layout, sample_format=name)
        for name in ("ieee32", "int16", "ieee64", "int8", "int24")
        for layout in candidates
    ]
    other_support, other = _best(file, resized)
    if best and not any(file.read(best.start, HEADER_BYTES)):
        return best
    if other and other_support > support and (other_support >= 2 or is_text(head[:80]) or stated):
        raise _format_refusal(file, other, options)
    if best is None and stated and (is_text(head[:80]) or not any(head[:80])):
        raise _size_refusal(file, stated[0])
    return best


def _best(file: SurveyFile, layouts: list[Layout]) -> tuple[int, Layout | None]:
    supports = [_support(file, layout) for layout in layouts]
    top = max(supports, default=0)
    if not top:
        return 0, None
    best, *rivals = (layout for layout, s in zip(layouts, supports, strict=True) if s == top)
    for rival in rivals:
        # A length that spans exactly two or more true traces lands on true headers too.
        if top >= 2 and rival.start == best.start and best.trace_bytes % rival.trace_bytes == 0:
            best = rival if rival.trace_bytes < best.trace_bytes else best
    return top, best


def _candidates(file: SurveyFile, head: bytes, text_start: int, order: ByteOrder) -> list[Layout]:
    """Every start and sample count that the headers suggest, the most trusted first."""
    binary = parse_binary(head, order)
    modern = revision_of(binary) == 2
    after_binary = text_start + FILE_HEADER_BYTES
    starts = [after_binary + TEXT_BYTES * max(binary["extended_text_headers"], 0)]
    starts += [_end_of_text(file, after_binary), after_binary]
    if binary["extended_text_headers"] == -1:
        starts.pop(0)
    header_bytes, end = HEADER_BYTES, file.size
    if modern:
        if after_binary <= binary["first_trace_position"] < file.size:
            starts.insert(0, binary["first_trace_position"])
        # Revision 2.0 gives the count of extensions four bytes, and 2.1 the first two of them.
        wide = binary["survey_type"] if order == "big" and head[3500:3502] != b"\2\1" else 0
        header_bytes *= 1 + (binary["trace_header_extensions"] or wide)
        end -= TEXT_BYTES * max(binary["trailer_records"], 0)
    layouts = []
    for start in dict.fromkeys(starts):
        counts = [binary["sample_count"], _stated_count(file.read(start, HEADER_BYTES), order)]
        if modern:
            counts.insert(0, binary["extended_sample_count"])
        for count in dict.fromkeys(counts if any(counts) else [0]):
            if count or not any(counts):
                layouts.append(
                    Layout(
                        "SEG-Y",
                        order,
                        "ieee32",
                        count,
                        start,
                        end,
                        header_bytes,
                        text_start,
                        binary,
                    )
                )
    if modern and binary["trailer_records"] < 0:
        raise VelpickError(
            f"{file.path} ends in an unstated number of trailer records, a revision 2 feature "
            "that velpick does not read: export it without them."
        )
    return layouts


def _end_of_text(file: SurveyFile, position: int) -> int:
    """Where the extended text headers end, by their closing stanza or by their looks."""
    for _ in range(MAX_EXTENDED_TEXT_HEADERS):
        block = file.read(position, TEXT_BYTES)
        opening = block[:HEADER_BYTES].rstrip(b"\0")
        if len(block) < TEXT_BYTES or len(opening) < 8 or 0 in opening:
            break
        position += TEXT_BYTES
        if any("seg:endtext" in block.decode(code).lower().replace(" ", "")
               for code in ("latin-1", "cp037")):  # fmt: skip
            break
    return position


def _check_extension(file: SurveyFile, layout: Layout) -> None:
    """Revision 2's first extension may overrule the words that velpick reads."""
    mark = ">" if layout.byte_order == "big" else "<"
    overruling = {
        "cdp": (25, "q"), "offset": (129, "d"), "sample_count": (137, "I"),
        "sample_interval": (145, "d"),
    }  # fmt: skip
    for trace in (0, layout.trace_count // 2, layout.trace_count - 1):
        header = file.read(layout.position(trace), 2 * HEADER_BYTES)
        if decode_text(header[-8:]) != "SEG00001":
            continue
        for name, (byte, code) in overruling.items():
            (value,) = struct.unpack_from(mark + code, header, HEADER_BYTES + byte - 1)
            word = WORDS[name]
            usual = np.frombuffer(header, word.dtype(layout.byte_order), 1, word.byte - 1)[0]
            if value and not abs(value - int(usual)) <= 0.5:
                raise VelpickError(
                    f"{file.path} keeps its {name.replace('_', ' ')} values in trace header "
                    "extension 1, a revision 2 feature that velpick does not read: export it "
                    "with them in the standard header."
                )


def _findings(file: SurveyFile, layout: Layout) -> list[Finding]:
    findings = []
    stated = {"trace headers": _stated_count(file.read(layout.start, 240), layout.byte_order)}
    if layout.binary:
        stated["binary header"] = layout.binary["sample_count"]
    for where, count in stated.items():
        if count not in (0, layout.sample_count, layout.sample_count % 2**16):
            findings.append(
                Finding(
                    f"The sample count in the {where}, {count}, does not fit the file's size; "
                    f"{layout.sample_count} does, and is used."
                )
            )
    whole = counted(layout.trace_count, "whole trace")
    if layout.spare_bytes:
        text = f"The last trace is cut short, at {layout.spare_bytes:,} of {layout.trace_bytes:,}"
        findings.append(Finding(f"{text} bytes, and is left out; the file holds {whole}.", True))
    elif layout.revision == 2 and layout.binary["trace_count"] > layout.trace_count:
        text = f"The binary header promises {layout.binary['trace_count']:,} traces"
        findings.append(Finding(f"{text}, but the file is cut short after {whole}.", True))
    return findings


def _format_refusal(file: SurveyFile, fitting: Layout, options: ReadOptions) -> OverrideNeeded:
    code, size = fitting.binary["format_code"], FORMATS[fitting.sample_format].size
    if name := options.sample_format or NAME_OF_CODE.get(code):
        cause = f"does not hold {FORMATS[name].description}, going by the length of its traces"
    elif code == 4:
        cause = "has sample format code 4, fixed point with gain, which velpick does not read"
    else:
        cause = f"has the unknown sample format code {code}"
    names = " or ".join(name for name, entry in FORMATS.items() if entry.size == size)
    return OverrideNeeded(
        f"{file.path} {cause}: if its {size}-byte samples are {names}, say which with "
        "--sample-format.",
        "sample_format",
    )


def _size_refusal(file: SurveyFile, layout: Layout) -> VelpickError:
    held = file.size - layout.start
    if layout.start > file.size or layout.end < layout.start:
        cause = "claims more extended text headers or trailers than the file holds"
    elif not held:
        cause = "has SEG-Y file headers but no traces"
    elif not layout.sample_count:
        cause = "gives a sample count of zero in both its binary and its trace headers"
    elif not layout.trace_count:
        cause = (
            f"claims traces of {layout.sample_count:,} samples ({layout.trace_bytes:,} bytes), "
            f"more than the {held:,} bytes that it holds"
        )
    else:
        cause = (
            f"claims traces of {layout.sample_count:,} samples, but trace 2 is not where that "
            "puts it, so the count is wrong or the traces differ in length"
        )
    return VelpickError(f"{file.path} {cause}: copy or export it again.")


def _refusal(file: SurveyFile, head: bytes) -> VelpickError:
    if head[:1] in (b"C", b"\xc3") and is_text(head[:80]) and b"\n" not in head[:79]:
        cards = decode_text(head[:TEXT_BYTES])[::80]
        if len(cards) > 1 and set(cards) == {"C"}:
            cause = "is cut short" if len(head) < FILE_HEADER_BYTES else "has no usable layout"
            return VelpickError(
                f"{file.path} begins like SEG-Y but {cause}: copy or export it again."
            )
    if kind := likely_kind(head):
        return VelpickError(f"{file.path} is {kind}.")
    if len(head) >= HEADER_BYTES and head[:HEADER_BYTES].count(0) > 120:
        order = min(_ORDERS, key=lambda order: _bits(head, order))
        count = _stated_count(head, order)
        if HEADER_BYTES + 4 * count > file.size:
            return VelpickError(
                f"{file.path} looks like SU, but its header claims {count:,} samples, more than "
                "the file holds: copy or export it again."
            )
    return VelpickError(
        f"{file.path} is not seismic data in SEG-Y or SU format, or is badly damaged: choose "
        "another file, or export it again as SEG-Y."
    )
