"""What the samples themselves say: a wrong format label, empty traces, a depth axis."""

from dataclasses import replace

import numpy as np
from numpy.typing import NDArray

from velpick.core.io.findings import Finding, counted
from velpick.core.io.trace_store import TraceStore
from velpick.core.traces import Integers, LengthUnit, Sampling

EXAMINED_WHOLE_BYTES = 64 * 2**20
_EXAMINED_PART_BYTES = 8 * 2**20
_EXAMINED_PART_TRACES = 2000
_PROBED_BYTES = 2**19


def _probe(store: TraceStore) -> Integers:
    return store.spread(min(max(_PROBED_BYTES // store.layout.trace_bytes, 2), 256))


def check_format(store: TraceStore) -> tuple[TraceStore, list[Finding]]:
    """Tell IEEE samples from IBM ones, whatever the label says.

    An IBM fraction begins with a hexadecimal digit other than zero. In IEEE words that digit is
    zero about one time in eleven, and the two readings differ by orders of magnitude.
    """
    layout = store.layout
    if layout.kind == "SU" or layout.sample_format not in ("ibm32", "ieee32"):
        return store, []
    kind = ">u4" if layout.byte_order == "big" else "<u4"
    words = np.concatenate(
        [
            records[:, layout.header_bytes :].view(kind).astype(np.uint32).ravel()
            for _, records in store.records(_probe(store))
        ]
    )
    words = words[words & 0x7FFFFFFF != 0]
    fractions = words & 0xFFFFFF
    unnormalised = (fractions < 0x100000) & (fractions > 0)
    if layout.sample_format == "ibm32":
        # Old recorders write IBM words that are not normalised, far more often than by chance.
        if unnormalised.sum() >= 3 and unnormalised.mean() > 0.01 and _is_ieee(words):
            text = (
                "The samples are labelled IBM but have the bit patterns of IEEE floats, and are "
                "read as IEEE; --sample-format overrides this."
            )
            relabelled = TraceStore(store.file, replace(layout, sample_format="ieee32"))
            return relabelled, [Finding(text, True, "sample_format")]
    elif not unnormalised.any() and _is_varied(words):
        text = (
            "The samples are labelled IEEE, and are read so, but have the bit patterns of IBM "
            "floats: if the traces look clipped, give --sample-format ibm32."
        )
        return store, [Finding(text, True, "sample_format")]
    return store, []


def _is_ieee(words: NDArray[np.uint32]) -> bool:
    """In IEEE, the bit under the first byte belongs to the exponent, and the next three do not."""
    digits = np.bincount(words >> 20 & 0xF, minlength=16)
    return bool(digits[0] <= 4 * digits[8] + 10 or digits[0] < 0.25 * len(words))


def _is_varied(words: NDArray[np.uint32]) -> bool:
    """Whether there are enough different values, over enough octaves, to expect every digit."""
    values = np.array(list(set(words[:: max(len(words) // 5000, 1)].tolist())), np.uint32)
    return len(values) > 1000 and len(set((values >> 23 & 0xFF).tolist())) >= 4


def find_empty_traces(
    store: TraceStore, live: NDArray[np.bool_]
) -> tuple[NDArray[np.bool_], list[Finding]]:
    """Which traces count in the fold. In a large file only some are examined, and all count."""
    layout, total = store.layout, store.layout.trace_count
    whole = total * layout.trace_bytes <= EXAMINED_WHOLE_BYTES
    part = min(max(_EXAMINED_PART_BYTES // layout.trace_bytes, 2), _EXAMINED_PART_TRACES)
    indices = store.spread(total if whole else part)
    peaks = np.empty(len(indices), np.float32)
    step = max(2**18 // layout.sample_count, 1)
    for first in range(0, len(indices), step):
        samples = store.samples(indices[first : first + step])
        with np.errstate(invalid="ignore"):
            peaks[first : first + step] = np.abs(samples, out=samples).max(axis=1)
    zero, broken = live[indices] & (peaks == 0), live[indices] & ~np.isfinite(peaks)
    flagged = total - int(np.count_nonzero(live))
    kinds = [f"{int(zero.sum()):,} all zero"] * bool(zero.any())
    kinds += [f"{int(broken.sum()):,} with NaN or infinite samples"] * bool(broken.any())
    marked = [f"{flagged:,} marked dead or auxiliary"] * bool(flagged)
    findings = []
    lost = flagged + (int(zero.sum() + broken.sum()) if whole else 0)
    if lost:
        text = (
            f"{lost:,} of {counted(total, 'trace')} {'is' if lost == 1 else 'are'} left out of "
            f"the fold: {', '.join(marked + kinds * whole)}."
        )
        findings.append(Finding(text, serious=2 * lost > total or bool(whole and broken.any())))
    if whole:
        return live & ~zero & ~broken, findings
    if kinds:
        text = (
            f"Among {len(indices):,} traces examined out of {total:,}, there are "
            f"{' and '.join(kinds)}; such traces are left out of each gather as it is read, but "
            "still count in the fold shown for the survey."
        )
        findings.append(Finding(text, serious=bool(broken.any() or zero.mean() > 0.5)))
    return live, findings


def check_domain(store: TraceStore, time: Sampling, text: str, unit: LengthUnit) -> list[Finding]:
    """SEG-Y has no mark for depth, so a depth volume can only be suspected."""
    said = any(
        phrase in " ".join(text.lower().replace(":", " ").replace("=", " ").split())
        for phrase in ("domain depth", "depth domain", "depth min", "psdm depth")
    )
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
