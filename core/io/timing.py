"""The true times of a survey's samples: the interval, the delays and their common axis."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velpick.core.errors import VelpickError
from velpick.core.io.findings import Finding
from velpick.core.io.header_index import HeaderIndex
from velpick.core.io.headers import WORDS, is_time_scalar, scale_of
from velpick.core.io.layout import MAX_SAMPLES
from velpick.core.io.read_options import OverrideNeeded, ReadOptions
from velpick.core.io.trace_store import TraceStore, is_constant, is_zero
from velpick.core.traces import Floats, Integers, Sampling

TIMING_WORDS = [WORDS[n] for n in ("sample_count", "sample_interval", "delay", "time_scalar")]

_SINC_HALF_WIDTH = 8
# No seismograph samples this finely, in microseconds, but writers do put milliseconds there.
_MISTAKEN_FOR_MS = 8


@dataclass(frozen=True, eq=False)
class Timing:
    """How stored samples map to times.

    Attributes:
        shifts: where each trace starts on ``axis``, in samples; None if they all start together.
        scalars: the time scalar of each trace, with 0 where bytes 215-216 hold something else.
    """

    axis: Sampling
    shifts: Floats | None
    scalars: Integers

    def align(self, samples: Floats, indices: Integers) -> Floats:
        """Put stored traces on the common axis."""
        if self.shifts is None:
            return samples
        aligned = np.zeros((len(samples), self.axis.count), np.float32)
        for row, trace, shift in zip(aligned, samples, self.shifts[indices].tolist(), strict=True):
            whole = int(shift)
            moved = trace if shift == whole else _delayed(trace, shift - whole)
            row[whole : whole + len(moved)] = moved
        return aligned


def _delayed(trace: Floats, fraction: float) -> Floats:
    """The trace a fraction of a sample later, and one sample longer, by a windowed sinc."""
    lags = np.arange(1 - _SINC_HALF_WIDTH, _SINC_HALF_WIDTH + 1) - fraction
    taps = np.sinc(lags) * np.i0(6.0 * np.sqrt(1 - (lags / _SINC_HALF_WIDTH) ** 2))
    moved = np.convolve(trace, taps / taps.sum())[_SINC_HALF_WIDTH - 1 :][: len(trace) + 1]
    muted = np.concatenate([[True], trace == 0, [True]])
    moved[muted[:-1] & muted[1:]] = 0
    largest = float(np.finfo(np.float32).max)
    return moved.clip(-largest, largest)


def find_timing(
    store: TraceStore, index: HeaderIndex, live: NDArray[np.bool_], options: ReadOptions
) -> tuple[Timing, list[Finding]]:
    """Only the traces marked ``live`` have a say: the headers of dead ones are often blank."""
    findings: list[Finding] = []
    step = options.interval or _interval_us(store, index, live, findings) / 1e6
    scalars = _time_scalars(store, index, live, findings)
    delays, count = index[WORDS["delay"]], store.layout.sample_count
    if is_zero(delays) or (is_constant(delays) and is_constant(scalars)):
        first = float(delays[0] * scale_of(scalars[0])) / 1000
        return Timing(Sampling(round(first, 9), step, count), None, scalars), findings
    starts = np.round(delays * scale_of(scalars) / 1000, 9)
    first, latest = float(starts[live].min()), float(starts[live].max())
    if first == latest:
        return Timing(Sampling(first, step, count), None, scalars), findings
    shifts = np.where(live, np.round((starts - first) / step, 4), 0.0)
    count += int(np.ceil(shifts.max()))
    spread = f"recording delays from {first:g} to {latest:g} s"
    if count > MAX_SAMPLES:
        raise VelpickError(
            f"{store.file.path} has {spread}, which need {count:,} samples on one time axis, and "
            f"the limit is {MAX_SAMPLES:,}: mend bytes 109-110 of its trace headers."
        )
    text = f"The traces have {spread}; each is placed at its true time on one axis."
    findings.append(Finding(text, serious=count > 3 * store.layout.sample_count))
    return Timing(Sampling(first, step, count), shifts, scalars), findings


def _interval_us(
    store: TraceStore, index: HeaderIndex, live: NDArray[np.bool_], findings: list[Finding]
) -> float:
    layout, path = store.layout, store.file.path
    in_binary: float = layout.binary.get("sample_interval", 0)
    if layout.revision == 2 and 1e-3 <= layout.binary["extended_sample_interval"] <= 1e7:
        in_binary = layout.binary["extended_sample_interval"]
    column = index[WORDS["sample_interval"]]
    in_traces = int(column[0])
    if not is_constant(column):
        stating = np.flatnonzero(live & (column != 0))
        in_traces = int(column[stating[0]]) if stating.size else 0
        if (odd := stating[column[stating] != in_traces]).size:
            raise OverrideNeeded(
                f"{path} mixes sample intervals ({in_traces / 1000:g} ms, but "
                f"{column[odd[0]] / 1000:g} ms in trace {odd[0] + 1}): resample it to one, or "
                "give --interval if the headers are wrong.",
                "interval",
            )
    if not in_binary and not in_traces:
        raise OverrideNeeded(
            f"{path} has a sample interval of zero in its headers: give it in seconds with "
            "--interval.",
            "interval",
        )
    if not in_binary or not in_traces or abs(in_binary - in_traces) < 1:
        interval = in_binary or in_traces
        if interval <= _MISTAKEN_FOR_MS and interval == int(interval):
            text = (
                f"The sample interval is {interval:g} microseconds, and is used; if the headers "
                f"mean milliseconds, give --interval {interval / 1000:g}."
            )
            findings.append(Finding(text, True, "interval"))
        return interval
    # A binary header with the wrong sample count was not updated when the traces were resampled.
    stale = layout.binary["sample_count"] not in (0, layout.sample_count)
    used, other = (in_traces, in_binary) if stale else (in_binary, in_traces)
    if used <= _MISTAKEN_FOR_MS < other:
        used = other
    text = (
        f"The sample interval is {in_binary / 1000:g} ms in the binary header but "
        f"{in_traces / 1000:g} ms in the trace headers; {used / 1000:g} ms is used, and "
        "--interval overrides it."
    )
    findings.append(Finding(text, True, "interval"))
    return used


def _time_scalars(
    store: TraceStore, index: HeaderIndex, live: NDArray[np.bool_], findings: list[Finding]
) -> Integers:
    layout, stored = store.layout, index[WORDS["time_scalar"]]
    none = np.broadcast_to(np.int16(0), layout.trace_count)
    if layout.kind == "SU" or is_zero(stored):
        return none
    values = stored[:1] if is_constant(stored) else stored[live]
    if not values.any():
        return none
    if (others := values[~is_time_scalar(values) & (values != 0)]).size:
        if layout.revision and not is_zero(index[WORDS["delay"]]):
            text = f"Bytes 215-216 hold {others[0]}, which is no time scalar, and are not applied"
            findings.append(Finding(f"{text} to the recording delay."))
        return none
    if layout.revision or np.abs(values).max() == 1:
        return stored
    # Revision 0 leaves these bytes free. A count or a station number there is never negative.
    divides = bool((values <= 1).all())
    if not is_zero(index[WORDS["delay"]]):
        text = (
            f"Bytes 215-216 hold {values[np.abs(values).argmax()]}, though revision 0 has no time "
            f"scalar there; it is {'applied to' if divides else 'not applied to'} the recording "
            "delay, so check the time of the first sample."
        )
        findings.append(Finding(text, True))
    return stored if divides else none
