"""Files of wavelets and sweeps: one trace of SEG-Y or SU, or text with time and amplitude."""

from collections.abc import Iterable
from contextlib import closing
from dataclasses import dataclass, replace
from pathlib import Path

import numpy as np

from velpick.core.deconvolution.wavelet import Wavelet, wavelet_on_grid
from velpick.core.errors import VelpickError
from velpick.core.io.atomic import write_text
from velpick.core.io.headers import new_headers
from velpick.core.io.read_options import OverrideNeeded
from velpick.core.io.segy_writer import segy_writer
from velpick.core.io.survey import open_survey
from velpick.core.io.survey_file import SurveyFile
from velpick.core.io.text_table import NULLS, TextTable, read_table
from velpick.core.io.trace_store import TraceStore
from velpick.core.traces import Floats, Sampling

MAX_SAMPLES = 500_000
"""The longest signal, as read and as resampled, and the farthest that it may lie from time zero."""

_SECONDS_PER = {"s": 1.0, "ms": 1e-3, "us": 1e-6}
_TIME_NAMES = ("time", "twt", "t", "lag", "times", "seconds", "tau")
_AMPLITUDE_NAMES = (
    "amplitude", "amp", "ampl", "amplitudes", "wavelet", "sweep", "pilot", "signal", "value",
)  # fmt: skip
_COUNTER_NAMES = ("sample", "samples", "index", "no", "n", "i")
_SLACK = 0.2
"""Times that were rounded for printing may be this fraction of an interval from their place."""


@dataclass(frozen=True, eq=False)
class ReadSignal:
    """A signal, and sentences on whatever had to be assumed or changed to read it."""

    wavelet: Wavelet
    notes: tuple[str, ...] = ()


def read_signal(
    path: Path | str, interval_s: float | None = None, what: str = "a wavelet", zero_s: float = 0.0
) -> ReadSignal:
    """Read a one-trace seismic file or a text table, whatever its name ends in.

    Args:
        interval_s: resample to this interval, if the file has another.
        what: names the kind of signal in messages.
        zero_s: the time in the file that becomes time zero.
    """
    read = _read_trace if _is_seismic(path) else _read_columns
    samples, time, notes = read(path, what)
    if not samples.any():
        raise VelpickError(f"{path} has no amplitude but zero: choose a file that holds {what}.")
    if not 1e-30 < np.abs(samples).max() < 1e30:
        raise VelpickError(f"{path} has amplitudes beyond 1e-30 to 1e30: scale them nearer to 1.")
    time = replace(time, first=time.first - zero_s)
    interval_s = interval_s or time.step
    span_s = max(time.last, 0) - min(time.first, 0)
    if span_s > MAX_SAMPLES * min(interval_s, time.step):
        raise VelpickError(
            f"{path} runs from {time.first:g} to {time.last:g} s, over {MAX_SAMPLES:,} samples "
            f"from time zero: check the unit of its times, or cut it down to {what}."
        )
    wavelet = wavelet_on_grid(samples, time, interval_s)
    if abs(time.step / interval_s - 1) * (time.count - 1) > 1e-3:
        kept = np.sum(wavelet.samples**2) * interval_s / (np.sum(samples**2) * time.step)
        if kept < 0.5:
            raise VelpickError(
                f"{path} is sampled at {time.step * 1e3:g} ms and lies mostly above the Nyquist "
                f"frequency of {interval_s * 1e3:g} ms: check its times, or choose another file."
            )
        loss = f", which cuts off {1 - kept:.0%} of its energy" if kept < 0.99 else ""
        notes += (
            f"{path} is resampled from {time.step * 1e3:g} to {interval_s * 1e3:g} ms{loss}.",
        )
    return ReadSignal(wavelet, notes)


def read_wavelet(
    path: Path | str, interval_s: float | None = None, zero_s: float = 0.0
) -> ReadSignal:
    """``read_signal``, with a note if the wavelet seems to have lost its time zero."""
    read = read_signal(path, interval_s, "a wavelet", zero_s)
    time, energy = read.wavelet.time, read.wavelet.samples**2
    centre_s = float(np.average(time.values, weights=energy))
    spread_s = float(np.sqrt(np.average((time.values - centre_s) ** 2, weights=energy)))
    middle_s = (time.first + time.last) / 2
    if (
        time.first >= 0
        and time.count > 8
        and abs(centre_s - middle_s) < 0.25 * spread_s + time.step
    ):
        note = (
            f"{path} is centred on {middle_s:g} s, so each reflector is placed that long before "
            f"its event; if its middle is meant as time zero, give --wavelet-zero "
            f"{middle_s + zero_s:g}."
        )
        return replace(read, notes=(*read.notes, note))
    return read


def write_wavelet(wavelet: Wavelet, path: Path | str, inputs: Iterable[Path | str] = ()) -> None:
    """Write one SEG-Y trace if the name ends in .sgy or .segy, else seconds and amplitude."""
    suffix = Path(path).suffix.lower()
    if suffix in (".sgy", ".segy"):
        history = ["Wavelet; the delay in the trace header is the time of its first sample"]
        with segy_writer(path, wavelet.time, "m", history, inputs=list(inputs)) as writer:
            writer.append(wavelet.samples[None].astype(np.float32), new_headers(1, cdp=1))
        return
    gap = "," if suffix == ".csv" else " "
    pairs = zip(np.arange(len(wavelet.samples)) - wavelet.zero, wavelet.samples, strict=True)
    rows = [f"{lag * wavelet.interval_s:.9f}{gap}{value:.17e}" for lag, value in pairs]
    heading = "time_s,amplitude" if gap == "," else "# time_s amplitude"
    write_text(path, "\n".join([heading, *rows, ""]), inputs)


def _is_seismic(path: Path | str) -> bool:
    """Seismic headers hold runs of zero bytes, which no encoding of text does."""
    try:
        if not Path(path).is_file():
            return False
        with Path(path).open("rb") as file:
            head = file.read(8192)
    except OSError:
        return False
    is_spreadsheet = head.startswith((b"PK\x03\x04", b"\xd0\xcf"))
    return bytes(8) in head.rstrip(b"\0") and not is_spreadsheet


def _read_trace(path: Path | str, what: str) -> tuple[Floats, Sampling, tuple[str, ...]]:
    try:
        survey = open_survey(path)
    except OverrideNeeded as error:
        raise VelpickError(
            f"{path} does not say how its samples are spaced or stored: mend its headers, "
            f"or save {what} as text, with columns time_s and amplitude."
        ) from error
    # A survey would blank a trace that is marked as auxiliary, as a pilot or a signature is.
    with survey, closing(SurveyFile(Path(path))) as file:
        if survey.trace_count != 1:
            raise VelpickError(
                f"{path} has {survey.trace_count} traces, and {what} is one: "
                "write that trace to a file of its own."
            )
        samples = TraceStore(file, survey.layout).samples(np.arange(1))[0]
    if not np.isfinite(samples).all():
        raise VelpickError(f"{path} has samples that are not numbers: write {what} again.")
    notes = tuple(
        f"{path}: {finding.text}"
        for finding in survey.findings
        if finding.option in ("interval", "sample_format")
    )
    return samples.astype(np.float64), survey.time, notes


def _read_columns(path: Path | str, what: str) -> tuple[Floats, Sampling, tuple[str, ...]]:
    table = read_table(path, what)
    if len(table) > MAX_SAMPLES:
        raise VelpickError(f"{path} has over {MAX_SAMPLES:,} rows: cut it down to {what}.")
    time_column, amplitude_column = _columns(table, what)
    times, amplitudes = table.numbers(time_column, "time"), _amplitudes(table, amplitude_column)
    distinct, rows, places = np.unique(times, return_index=True, return_inverse=True)
    for row in np.flatnonzero(amplitudes != amplitudes[rows][places])[:1]:
        cause = f"time {times[row]:g} already has another amplitude"
        raise table.error(int(row), f"{cause}: correct the row, or print more decimals")
    if len(distinct) < 2:
        raise VelpickError(f"{path} has only one sample: choose a file that holds {what}.")
    if not _is_regular(distinct):
        steps = np.diff(distinct)
        odd = int(np.argmax(np.abs(steps - np.median(steps))))
        cause = f"the time steps by {steps[odd]:g} here and by {np.median(steps):g} elsewhere"
        raise table.error(int(rows[odd + 1]), f"{cause}: give every sample, at one interval")
    step = float(distinct[-1] - distinct[0]) / (len(distinct) - 1)
    seconds, notes = _time_unit(table, time_column, step)
    return amplitudes[rows], Sampling(distinct[0] * seconds, step * seconds, len(rows)), notes


def _columns(table: TextTable, what: str) -> tuple[int, int]:
    """The columns of time and of amplitude: by their headings, else by which is evenly spaced."""
    numeric = table.numeric_columns
    time, amplitude = table.find(*_TIME_NAMES), table.find(*_AMPLITUDE_NAMES)
    if time is None:
        time = next((c for c in numeric if table.unit(c) in _SECONDS_PER), None)
    amplitude = None if amplitude == time else amplitude
    spare = [c for c in numeric if c not in (time, amplitude, table.find(*_COUNTER_NAMES))]
    if len(spare) > 1 and None in (time, amplitude):
        values = {c: np.unique(table.numbers(c, blanks=True)) for c in spare}
        even = [c for c in spare if _is_regular(values[c])]
        if time is None and (len(even) == 1 or len(spare) == 2):
            time = (even or spare)[0]
            spare.remove(time)
        if len(spare) > 1:
            spare = [c for c in spare if c not in even and len(values[c]) > 1]
    elif time is None and amplitude is not None and spare:
        time = spare[0]
    if amplitude is None and len(spare) == 1:
        amplitude = spare[0]
    if time is None or amplitude is None:
        raise VelpickError(
            f"{table.source} does not show which column is time and which is amplitude: "
            f"save {what} as those two, headed time_s and amplitude."
        )
    return time, amplitude


def _is_regular(distinct: Floats) -> bool:
    if len(distinct) < 2 or not np.all(np.abs(distinct) < 1e30):
        return False
    even = np.linspace(distinct[0], distinct[-1], len(distinct))
    return bool(np.abs(distinct - even).max() <= _SLACK * (even[1] - even[0]))


def _amplitudes(table: TextTable, column: int) -> Floats:
    values = table.numbers(column, "sample value")
    suspect = np.isin(values, NULLS)
    # A whole-numbered signal may well pass through −999; a null stands far outside the rest.
    null = (values == -999.25) | (np.abs(values) > 3 * np.abs(values[~suspect]).max(initial=0))
    for row in np.flatnonzero(suspect & null)[:1]:
        raise table.error(int(row), f"{values[row]:g} marks a missing value: give the amplitude")
    return values


def _time_unit(table: TextTable, column: int, step: float) -> tuple[float, tuple[str, ...]]:
    """Seconds for each unit of the column. Seismic intervals lie between 0.1 and 20 ms."""
    if (unit := table.unit(column)) in _SECONDS_PER:
        return _SECONDS_PER[unit], ()
    if not unit and step <= 0.02:
        return 1.0, ()
    if not unit and 0.0999 <= step <= 20:
        return 1e-3, (f"{table.source} names no time unit; its step of {step:g} is read as ms.",)
    found = f"times in {unit}" if unit else f"times that step by {step:g} in no stated unit"
    raise VelpickError(f"{table.source} has {found}: head the column time_s, time_ms or time_us.")
