"""The traces of one or two surveys as one set, on one time axis, split into two sides."""

from collections.abc import Sequence
from dataclasses import dataclass
from fractions import Fraction
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from velpick.core.deconvolution.filtering import apply_filter
from velpick.core.deconvolution.wavelet import wavelet_on_grid
from velpick.core.errors import VelpickError
from velpick.core.io.headers import HEADER_BYTES, WORDS, Headers
from velpick.core.io.survey import Survey
from velpick.core.matching.settings import SourceSettings, parse_ranges
from velpick.core.traces import Floats, Integers, Sampling

Source: TypeAlias = Literal["vibroseis", "impulsive"]

_STANDARD_TYPES = (1, 9)
"""Bytes 217-218 hold 1 to 3 for vibrators, and 4 to 9 for impulsive sources."""


@dataclass(frozen=True)
class Side:
    """The traces of one source, or of one file. With no ``source`` they are not shaped."""

    name: str
    source: Source | None = None


@dataclass(frozen=True, eq=False)
class Traces:
    """Reads surveys as if they were one file, each after the last, on the axis ``time``."""

    surveys: tuple[Survey, ...]
    time: Sampling

    def read(self, indices: Integers) -> Floats:
        samples = np.zeros((len(indices), self.time.count), np.float32)
        for survey, rows, own in self._split(indices):
            samples[rows] = on_axis(survey.read_traces(own), survey.time, self.time)
        return samples

    def headers(self, indices: Integers) -> Headers:
        headers = np.zeros((len(indices), HEADER_BYTES), np.uint8)
        for survey, rows, own in self._split(indices):
            headers[rows] = survey.read_headers(own)
        return headers

    def joined(self, name: str) -> np.ndarray:
        """The array that each survey has under this name, such as "cdps", end to end."""
        return np.concatenate([getattr(survey, name) for survey in self.surveys])

    def _split(self, indices: Integers) -> list[tuple[Survey, NDArray[np.bool_], Integers]]:
        parts, first = [], 0
        for survey in self.surveys:
            rows = (indices >= first) & (indices < first + survey.trace_count)
            if rows.any():
                parts.append((survey, rows, indices[rows] - first))
            first += survey.trace_count
        return parts


@dataclass(frozen=True, eq=False)
class Records:
    """What is to be matched or compared.

    Attributes:
        sides: one or two. Side 0 is the reference, unless the user ties to the other source.
        side_of: for each trace, its side.
        last_is_reference: the second survey is only compared with, and is no part of a result.
        notes: sentences on what was odd or assumed.
    """

    traces: Traces
    sides: tuple[Side, ...]
    side_of: NDArray[np.int8]
    last_is_reference: bool = False
    notes: tuple[str, ...] = ()

    @property
    def name(self) -> str:
        return " and ".join(str(survey.path) for survey in self.traces.surveys)

    @cached_property
    def live(self) -> NDArray[np.bool_]:
        return self.traces.joined("live")

    def span_s(self, side: int) -> tuple[float, float]:
        """The times that were recorded for a side, within the common axis."""
        first, *second = self.traces.surveys
        own, common = (
            (second[0] if second and self.side_of[0] != side else first).time,
            self.traces.time,
        )
        return max(own.first, common.first), min(own.last, common.last)

    def in_order(self, indices: Integers) -> Integers:
        """Traces of two stacks by location, so that they make one section; others as they are."""
        surveys = self.traces.surveys
        if len(surveys) == 1 or not all(survey.is_stacked for survey in surveys):
            return indices
        names = ("crosslines", "inlines") if surveys[0].is_3d else ("cdps",)
        return indices[np.lexsort([self.traces.joined(name)[indices] for name in names])]


def records_of(survey: Survey, second: Survey | None, sources: SourceSettings) -> Records:
    """Split a survey by source. ``second`` is the file that ``sources`` names, if it names one."""
    if second is not None:
        return _two_files(survey, second, sources)
    traces = Traces((survey,), survey.time)
    if sources.source:
        side = Side(sources.source.capitalize(), sources.source)
        side_of = np.zeros(survey.trace_count, np.int8)
        return Records(traces, (side,), side_of, notes=_contradiction(survey, sources.source))
    impulsive = ~_is_vibroseis(survey, sources)
    sides = (Side("Vibroseis", "vibroseis"), Side("Impulsive", "impulsive"))
    kinds = np.unique(impulsive[survey.live])
    if len(kinds) == 1:
        return Records(traces, (sides[int(kinds[0])],), np.zeros(survey.trace_count, np.int8))
    return Records(traces, sides, impulsive.astype(np.int8))


def header_sweep(survey: Survey) -> tuple[tuple[float, float, float], tuple[float, float]] | None:
    """The linear sweep and its tapers, if the trace headers that were probed state just one."""
    probed = np.linspace(0, survey.trace_count - 1, min(survey.trace_count, 200)).astype(np.int64)
    first = WORDS["sweep_start_frequency"].byte - 1
    words = np.ascontiguousarray(survey.read_headers(probed)[:, first : first + 12]).view(">i2")
    stated = np.unique(words[words[:, 2] > 0].astype(int), axis=0).tolist()
    if len(stated) != 1:
        return None
    first_hz, last_hz, length_ms, kind, start_ms, end_ms = stated[0]
    sound = min(stated[0]) >= 0 and first_hz != last_hz and max(first_hz, last_hz) <= 10_000
    if not sound or kind > 1 or length_ms <= max(start_ms + end_ms, 1000):
        return None
    tapers_s = (start_ms / 1e3, end_ms / 1e3) if start_ms or end_ms else (0.25, 0.25)
    return (first_hz, last_hz, length_ms / 1e3), tapers_s


def on_axis(samples: Floats, time: Sampling, target: Sampling) -> Floats:
    """Traces at the times of ``target``, by windowed sinc interpolation; zero where unrecorded."""
    if time == target:
        return samples
    if not _same_step(time, target):
        from scipy.signal import resample_poly

        ratio = _step_ratio(time, target)
        samples = resample_poly(samples, *ratio.as_integer_ratio(), axis=1, window=("kaiser", 8.0))
    late = (time.first - target.first) / target.step
    spike = Sampling((late - 16) * target.step, target.step, 33)
    delay = wavelet_on_grid(np.eye(1, 33, 16)[0], spike, target.step).trimmed()
    padded = np.pad(samples, ((0, 0), (0, max(target.count - samples.shape[1], 0))))
    return apply_filter(padded, delay.samples, delay.zero)[:, : target.count]


def _same_step(time: Sampling, target: Sampling) -> bool:
    return abs(time.step / target.step - 1) * time.count < 0.01


def _step_ratio(time: Sampling, target: Sampling) -> Fraction:
    return Fraction(time.step / target.step).limit_denominator(4000)


def _two_files(survey: Survey, second: Survey, sources: SourceSettings) -> Records:
    time, other = survey.time, second.time
    both = f"{survey.path} and {second.path}"
    if survey.is_3d != second.is_3d or (
        survey.length_unit != second.length_unit and (survey.has_offsets and second.has_offsets)
    ):
        raise VelpickError(
            f"{both} differ in their length unit, or one is 2D and one 3D: "
            "check them with velpick info, and give the reading flags that they need."
        )
    if min(time.last, other.last) <= max(time.first, other.first):
        raise VelpickError(f"{both} have no times in common: check their delays with velpick info.")
    notes: tuple[str, ...] = ()
    if not _same_step(other, time):
        if not 1 / 32 <= other.step / time.step <= 32:
            raise VelpickError(f"{both} have very different sample intervals: check --interval.")
        notes = (
            f"{second.path} is resampled from {other.step * 1e3:g} to {time.step * 1e3:g} ms.",
        )
    if sources.source:
        notes += _contradiction(survey, sources.source)
    if sources.other:
        before = max(round((time.first - other.first) / time.step), 0)
        after = max(round((other.last - time.last) / time.step), 0)
        time = Sampling(time.first - before * time.step, time.step, time.count + before + after)
        sides = (Side("Vibroseis", "vibroseis"), Side("Impulsive", "impulsive"))
        own = int(sources.source == "impulsive")
    else:
        sides, own = (
            (Side("Reference"), Side((sources.source or "file").capitalize(), sources.source)),
            1,
        )
    side_of = np.repeat(np.array([own, 1 - own], np.int8), [survey.trace_count, second.trace_count])
    return Records(Traces((survey, second), time), sides, side_of, not sources.other, notes)


def _is_vibroseis(survey: Survey, sources: SourceSettings) -> NDArray[np.bool_]:
    if sources.vibroseis_records is not None:
        flag, text, what = "--vibroseis-records", sources.vibroseis_records, "field records"
        values = survey.word(WORDS["field_record"].byte)
    else:
        flag, text = "--vibroseis-values", sources.vibroseis_values
        values = survey.word(sources.source_byte, int(sources.source_size))
        what = f"values at byte {sources.source_byte}"
    heard = values[survey.live] if survey.live.any() else values
    is_standard = sources.vibroseis_records is None and not sources.names_a_word
    if is_standard and not _within(heard, [_STANDARD_TYPES]).all():
        raise VelpickError(
            f"{survey.path} does not state each trace's source in bytes 217-218: give --source, "
            "--vibroseis-records, or --source-byte with --vibroseis-values."
        )
    ranges = parse_ranges(text, flag)
    if not is_standard and len(np.unique(_within(heard, ranges))) == 1:
        raise VelpickError(
            f"{survey.path} has {what} from {heard.min()} to {heard.max()}, which {flag} "
            f"{text[:40]} does not split in two: correct it, or give --source for a single source."
        )
    return _within(values, ranges)


def _within(values: Integers, ranges: Sequence[tuple[int, int]]) -> NDArray[np.bool_]:
    lows, highs = np.sort(np.array(ranges, np.int64), axis=0).T
    return np.searchsorted(lows, values, "right") > np.searchsorted(highs, values, "left")


def _contradiction(survey: Survey, source: Source) -> tuple[str, ...]:
    """A sentence if the standard word is filled in and gives some traces the other source."""
    stated = survey.word(WORDS["source_type"].byte, 2)[survey.live]
    wrong = int(np.sum((stated <= 3) != (source == "vibroseis")))
    if not wrong or not _within(stated, [_STANDARD_TYPES]).all():
        return ()
    return (
        f"Bytes 217-218 of {survey.path} say that {wrong:,} of its traces are not {source}; "
        "leave out --source to go by them.",
    )
