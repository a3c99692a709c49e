"""What the samples themselves say: a wrong format label, empty traces, a depth axis."""

import re
from dataclasses import replace
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from velpick.core.io.findings import Finding, counted
from velpick.core.io.trace_store import TraceStore
from velpick.core.traces import Integers, LengthUnit, Sampling

EXAMINED_WHOLE_BYTES = 64 * 2**20
_EXAMINED_PART_BYTES = 8 * 2**20
_EXAMINED_PART_TRACES = 2000
_PROBED_BYTES = 2**19
_ANY_LINE = re.IGNORECASE | re.MULTILINE
_LABELS = {"ibm32": "IBM", "ieee32": "IEEE", "int32": "integers"}


def _probe(store: TraceStore) -> Integers:
    return store.spread(min(max(_PROBED_BYTES // store.layout.trace_bytes, 2), 256))


def check_format(store: TraceStore) -> tuple[TraceStore, list[Finding]]:
    """Tell IEEE samples from IBM ones, and both from integers, whatever the label says.

    An IBM fraction begins with a hexadecimal digit other than zero. In IEEE words that digit is
    zero about one time in eleven, and the two readings differ by orders of magnitude.
    """
    layout = store.layout
    if layout.sample_format not in _LABELS:
        return store, []
    kind = ">u4" if layout.byte_order == "big" else "<u4"
    words = np.concatenate(
        [
            records[:, layout.header_bytes :].view(kind).astype(np.uint32).ravel()
            for _, records in store.records(_probe(store))
        ]
    )
    found = _true_format(words[words & 0x7FFFFFFF != 0], layout.sample_format)
    if found == layout.sample_format:
        return store, []
    text = (
        f"The samples are labelled {_LABELS[layout.sample_format]} but have the bit patterns of "
        f"{_LABELS[found]} floats, and are read as {_LABELS[found]}; --sample-format overrides "
        "this."
    )
    relabelled = TraceStore(store.file, replace(layout, sample_format=found))
    return relabelled, [Finding(text, True, "sample_format")]


def _true_format(words: NDArray[np.uint32], label: str) -> str:
    fractions = words & 0xFFFFFF
    unnormalised = (fractions < 0x100000) & (fractions > 0)
    if label == "ibm32":
        ieee = unnormalised.sum() >= 3 and unnormalised.mean() > 0.01 and _is_ieee(words)
        return "ieee32" if ieee else label
    if label == "int32":
        # Whole-number traces pass through small values, while no float's bits spell one.
        signed = words.view(np.int32)
        small = (signed > -(2**27)) & (signed < 2**27)
        if small.any() or not (signed < 0).any() or not _is_varied(words):
            return label
        return "ieee32" if unnormalised.any() else "ibm32"
    return "ibm32" if not unnormalised.any() and _is_varied(words) else label


def _is_ieee(words: NDArray[np.uint32]) -> bool:
    """Whether the words are IEEE, and not the unnormalised IBM that old recorders write.

    In IEEE the bit under the first byte ends the exponent, so digits 8 to 15 occur as often as 0
    to 7. In IBM each digit is rarer than the one before.
    """
    digits = np.bincount(words >> 20 & 0xF, minlength=16)
    both_signs = 0.2 < np.mean(words >> 31) < 0.8
    thinning = digits[8:].sum() < 0.35 * len(words) and digits[8] < 1.2 * digits[7]
    if both_signs and thinning and digits[7] >= 100:
        return False
    return bool(digits[0] <= 4 * digits[8] + 10 or digits[0] < 0.25 * len(words))


def _is_varied(words: NDArray[np.uint32]) -> bool:
    """Whether there are enough different values, over enough octaves, to expect every digit."""
    values = np.array(list(set(words[:: max(len(words) // 5000, 1)].tolist())), np.uint32)
    return len(values) > 1000 and len(set((values >> 23 & 0xFF).tolist())) >= 4


class Liveness(NamedTuple):
    """Which traces count in the fold, and whether NaN is padding rather than damage."""

    live: NDArray[np.bool_]
    padded: bool
    findings: list[Finding]


def find_empty_traces(store: TraceStore, live: NDArray[np.bool_]) -> Liveness:
    """In a large file only some traces are examined, and all count."""
    layout, total = store.layout, store.layout.trace_count
    whole = total * layout.trace_bytes <= EXAMINED_WHOLE_BYTES
    part = min(max(_EXAMINED_PART_BYTES // layout.trace_bytes, 2), _EXAMINED_PART_TRACES)
    indices = store.spread(total if whole else part)
    heard, broken = np.empty((2, len(indices)), bool)
    step = max(2**18 // layout.sample_count, 1)
    for first in range(0, len(indices), step):
        samples = store.samples(indices[first : first + step])
        finite = np.isfinite(samples)
        broken[first : first + step] = ~finite.all(axis=1)
        np.copyto(samples, 0, where=~finite)
        heard[first : first + step] = (samples != 0).any(axis=1)
    allowed, findings = live[indices], []
    if padded := bool(2 * np.count_nonzero(allowed & broken & heard) > max(allowed.sum(), 2)):
        text = (
            "Most traces hold NaN or infinite samples, which are read as muted; if the traces "
            "look like noise, check --sample-format."
        )
        findings.append(Finding(text, True, "sample_format"))
        broken &= ~heard
    zero, broken = allowed & ~heard & ~broken, allowed & broken
    flagged = total - int(np.count_nonzero(live))
    kinds = [f"{int(zero.sum()):,} all zero"] * bool(zero.any())
    kinds += [f"{int(broken.sum()):,} with NaN or infinite samples"] * bool(broken.any())
    marked = [f"{flagged:,} dead or auxiliary by the headers"] * bool(flagged)
    lost = flagged + (int(zero.sum() + broken.sum()) if whole else 0)
    if lost:
        text = (
            f"{lost:,} of {counted(total, 'trace')} {'is' if lost == 1 else 'are'} left out of "
            f"the fold: {', '.join(marked + kinds * whole)}."
        )
        findings.append(Finding(text, serious=2 * lost > total or bool(whole and broken.any())))
    if whole:
        return Liveness(live & ~zero & ~broken, padded, findings)
    if kinds:
        text = (
            f"Among {len(indices):,} traces examined out of {total:,}, there are "
            f"{' and '.join(kinds)}; such traces are left out of each gather as it is read, but "
            "still count in the fold shown for the survey."
        )
        findings.append(Finding(text, serious=bool(broken.any() or zero.mean() > 0.5)))
    return Liveness(live, padded, findings)


def check_domain(store: TraceStore, time: Sampling, text: str, unit: LengthUnit) -> list[Finding]:
    """SEG-Y has no mark for depth, so a depth volume can only be suspected."""
    said = re.search(r"domain\W+depth|depth domain|psdm depth|^c[ \d]+depth min", text, _ANY_LINE)
    if re.search(r"domain\W+time|time domain|to time|\btwt\b", text, _ANY_LINE):
        said = None
    if not said:
        if time.step < 0.005:
            return []
        samples = store.samples(_probe(store))
        with np.errstate(invalid="ignore"):
            if not ((samples >= 100) & (samples < 30_000)).mean() > 0.9:
                return []
    cause = (
        "The text header speaks of depth"
        if said
        else "The samples look like velocities, and their interval is coarse for time"
    )
    text = (
        f"{cause}: the vertical axis may be depth, in steps of {time.step * 1000:g} {unit}. "
        f"velpick works in time and shows it as steps of {time.step * 1000:g} ms."
    )
    return [Finding(text, True, "interval")]
