"""Work out how a file is laid out: SEG-Y or SU, its byte order, and where each trace lies."""

import struct
from dataclasses import replace
from itertools import product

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
from velpick.core.io.foreign_files import signed_kind
from velpick.core.io.headers import HEADER_BYTES, WORDS, ByteOrder
from velpick.core.io.layout import (
    BYTE_ORDERS,
    MAX_SAMPLES,
    Layout,
    digits_needed,
    resembles,
    stated_count,
)
from velpick.core.io.layout_refusals import (
    different_lengths,
    foreign_refusal,
    format_refusal,
    size_refusal,
)
from velpick.core.io.read_options import OverrideNeeded, ReadOptions
from velpick.core.io.sample_formats import NAME_OF_CODE
from velpick.core.io.survey_file import SurveyFile

MAX_EXTENDED_TEXT_HEADERS = 1000

_TAPE_LABEL_BYTES = 128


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
        raise foreign_refusal(file, head)
    if layout.sample_count > MAX_SAMPLES:
        raise VelpickError(
            f"{file.path} has {layout.sample_count:,} samples in a trace, and the limit is "
            f"{MAX_SAMPLES:,}: cut the traces shorter."
        )
    if layout.header_bytes > HEADER_BYTES:
        _check_extension(file, layout)
    return layout, _findings(file, layout)


def _detect(file: SurveyFile, options: ReadOptions) -> Layout | None:
    orders = (options.byte_order,) if options.byte_order else BYTE_ORDERS
    return _as_su(file, orders, options) or _as_segy(file, orders, options)


def _support(file: SurveyFile, layout: Layout) -> int:
    """0 if nothing bears the layout out; 1 for the file's size, 2 for its headers, 3 for both."""
    if not layout.sample_count or not layout.trace_count:
        return 0
    first = file.read(layout.start, HEADER_BYTES)
    if is_text(first):
        return 0
    fits = not layout.spare_bytes
    if layout.trace_count == 1 and layout.spare_bytes < HEADER_BYTES:
        stated = (stated_count(first, layout.byte_order), layout.binary.get("sample_count"))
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
        count = stated_count(first, order)
        layout = Layout("SU", order, options.sample_format or "ieee32", count, 0, file.size)
        second = file.read(layout.trace_bytes, HEADER_BYTES)
        followed = resembles(first, second) and stated_count(second, order)
        if count and (followed or layout.trace_bytes == file.size):
            found.append(layout)
    return min(found, key=lambda layout: digits_needed(first, layout.byte_order), default=None)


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
    codes = {order: parse_binary(head, order)["format_code"] for order in BYTE_ORDERS}
    coded = [order for order in BYTE_ORDERS if 0 < codes[order] < 256]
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
    carded = is_text(head[:80]) or not any(head[:80])
    if other and other_support > support and (carded or stated or other_support == 3):
        raise format_refusal(file, other, options)
    if best is None and stated and carded:
        raise size_refusal(file, stated[0])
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
    frames = [(HEADER_BYTES, file.size)]
    if modern:
        if binary["trailer_records"] == -1:
            raise VelpickError(
                f"{file.path} ends in an unstated number of trailer records, a revision 2 feature "
                "that velpick does not read: export it without them."
            )
        if after_binary <= binary["first_trace_position"] < file.size:
            starts.insert(0, binary["first_trace_position"])
        # Revision 2.0 gives the count of extensions four bytes, and 2.1 the first two of them.
        wide = binary["survey_type"] if order == "big" and head[3500:3502] != b"\2\1" else 0
        header_bytes = HEADER_BYTES * (1 + (binary["trace_header_extensions"] or wide))
        end = file.size - TEXT_BYTES * max(binary["trailer_records"], 0)
        frames.insert(0, (header_bytes, end))
    layouts = []
    for (header_bytes, end), start in product(dict.fromkeys(frames), dict.fromkeys(starts)):
        counts = [binary["sample_count"], stated_count(file.read(start, HEADER_BYTES), order)]
        if modern:
            counts.insert(0, binary["extended_sample_count"])
        layouts += [
            Layout("SEG-Y", order, "ieee32", count, start, end, header_bytes, text_start, binary)
            for count in dict.fromkeys(filter(None, counts)) or [0]
        ]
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
    stated = {"trace headers": stated_count(file.read(layout.start, 240), layout.byte_order)}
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
    spare = file.read(layout.position(layout.trace_count), layout.spare_bytes)
    if len(spare) >= HEADER_BYTES and not any(spare) and any(file.read(layout.start, 240)):
        findings.append(Finding(f"The {len(spare):,} zero bytes at the file's end are ignored."))
    elif spare:
        own = stated_count(spare, layout.byte_order)
        if own and replace(layout, sample_count=own).trace_bytes == len(spare):
            raise different_lengths(file, layout, layout.trace_count, own)
        text = f"The last trace is cut short, at {layout.spare_bytes:,} of {layout.trace_bytes:,}"
        findings.append(Finding(f"{text} bytes, and is left out; the file holds {whole}.", True))
    elif layout.revision == 2 and layout.binary["trace_count"] > layout.trace_count:
        text = f"The binary header promises {layout.binary['trace_count']:,} traces"
        findings.append(Finding(f"{text}, but the file is cut short after {whole}.", True))
    return findings
