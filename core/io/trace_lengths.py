"""Make sure that a fixed step through the file lands on a trace header every time."""

import numpy as np
from numpy.typing import NDArray

from velpick.core.errors import VelpickError
from velpick.core.io.findings import Finding, counted
from velpick.core.io.header_index import HeaderIndex
from velpick.core.io.headers import HEADER_BYTES, WORDS
from velpick.core.io.layout import resembles
from velpick.core.io.layout_refusals import different_lengths
from velpick.core.io.sample_formats import FORMATS
from velpick.core.io.trace_store import TraceStore, is_constant

_CHECKED_TRACES = 256


def check_lengths(
    store: TraceStore, index: HeaderIndex
) -> tuple[NDArray[np.bool_] | None, list[Finding]]:
    """Refuse traces of different lengths. Returns which headers are garbled, if any are."""
    layout, counts = store.layout, index[WORDS["sample_count"]]
    if is_constant(counts):
        return None, []
    odd = (counts != layout.sample_count) & (counts != 0)
    for trace in np.flatnonzero(odd)[:_CHECKED_TRACES].tolist():
        if _has_own_length(store, trace, int(counts[trace])):
            raise different_lengths(store.file, layout, trace, int(counts[trace]))
    intervals = index[WORDS["sample_interval"]]
    unlike = (counts != counts[0]) & (counts != layout.sample_count)
    if intervals[0]:
        unlike &= intervals != intervals[0]
    last = layout.position(layout.trace_count - 1)
    padded = not any(store.file.read(last, layout.end - last))
    if layout.spare_bytes and unlike[-1] and not (padded and not odd.any()):
        last_sound = int(np.flatnonzero(~unlike)[-1])
        raise VelpickError(
            f"{store.file.path} falls out of step after trace {last_sound + 1}, which is damaged "
            "or differs in length from the others: copy or export the file again."
        )
    garbled = unlike & odd & (intervals != 0)
    garbled &= intervals != layout.binary.get("sample_interval", 0)
    if not garbled.any():
        return None, []
    text = (
        f"The file has {counted(int(garbled.sum()), 'garbled trace header')}, the first at trace "
        f"{garbled.argmax() + 1}; the times there are ignored, and the CDPs and offsets may be "
        "wrong."
    )
    return garbled, [Finding(text, True)]


def _has_own_length(store: TraceStore, trace: int, count: int) -> bool:
    """Whether the file bears out a trace's odd sample count, rather than the common one."""
    layout, read = store.layout, store.file.read
    start = layout.position(trace)
    header = read(start, HEADER_BYTES)
    if trace == layout.trace_count - 1 and not layout.spare_bytes:
        return False
    if resembles(header, read(start + layout.trace_bytes, HEADER_BYTES)):
        return False
    end = start + layout.header_bytes + count * FORMATS[layout.sample_format].size
    following = read(end, HEADER_BYTES)
    # A count read from the midst of samples can point at more samples that look the same.
    is_header = not trace or resembles(read(layout.position(trace - 1), HEADER_BYTES), header)
    return is_header and (end == layout.end or resembles(header, following))
