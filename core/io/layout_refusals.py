"""Why a file has no usable layout, in one sentence."""

from velpick.core.errors import VelpickError
from velpick.core.io.file_headers import (
    FILE_HEADER_BYTES,
    TEXT_BYTES,
    decode_text,
    is_text,
)
from velpick.core.io.foreign_files import likely_kind
from velpick.core.io.headers import HEADER_BYTES
from velpick.core.io.layout import BYTE_ORDERS, Layout, digits_needed, stated_count
from velpick.core.io.read_options import OverrideNeeded, ReadOptions
from velpick.core.io.sample_formats import FORMATS, NAME_OF_CODE
from velpick.core.io.survey_file import SurveyFile


def different_lengths(file: SurveyFile, layout: Layout, trace: int, count: int) -> VelpickError:
    return VelpickError(
        f"{file.path} has traces of different lengths (trace {trace + 1} has {count} samples, not "
        f"{layout.sample_count}): pad them to one length and export it again."
    )


def format_refusal(file: SurveyFile, fitting: Layout, options: ReadOptions) -> OverrideNeeded:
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


def size_refusal(file: SurveyFile, layout: Layout) -> VelpickError:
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


def foreign_refusal(file: SurveyFile, head: bytes) -> VelpickError:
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
        order = min(BYTE_ORDERS, key=lambda order: digits_needed(head, order))
        count = stated_count(head, order)
        if HEADER_BYTES + 4 * count > file.size:
            return VelpickError(
                f"{file.path} looks like SU, but its header claims {count:,} samples, more than "
                "the file holds: copy or export it again."
            )
        if count and any(head[116:118]):
            return VelpickError(
                f"{file.path} begins like SU, with {count:,} samples in trace 1, but trace 2 is "
                "not where that puts it: copy it again, in binary mode, or export it again."
            )
    return VelpickError(
        f"{file.path} is not seismic data in SEG-Y or SU format, or is badly damaged: choose "
        "another file, or export it again as SEG-Y."
    )
