"""A SEG-Y or SU file, indexed once and read a gather at a time."""

import re
from contextlib import suppress
from functools import cached_property
from pathlib import Path
from typing import Any, Literal, Self

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.errors import SettingError, VelpickError
from velpick.core.io.binning import distinct
from velpick.core.io.coordinates import points, position_words
from velpick.core.io.file_headers import NULL_LINE, TEXT_BYTES, WRITER_LINE, text_lines
from velpick.core.io.findings import Finding
from velpick.core.io.geometry import chosen_words, find_geometry, flagged_live
from velpick.core.io.header_index import HeaderIndex
from velpick.core.io.headers import (
    HEADER_BYTES,
    WORDS,
    Headers,
    Word,
    set_word,
    to_big_endian,
)
from velpick.core.io.layout_search import find_layout
from velpick.core.io.offsets import offset_words
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.sample_check import check_domain, check_format, find_empty_traces
from velpick.core.io.survey_file import SurveyFile
from velpick.core.io.timing import TIMING_WORDS, find_timing
from velpick.core.io.trace_lengths import check_lengths
from velpick.core.io.trace_store import TraceStore, is_zero
from velpick.core.jobs.progress import Progress, no_progress, stage
from velpick.core.traces import (
    Floats,
    Gather,
    Integers,
    LengthUnit,
    Location,
    Section,
    location_label,
)

MAX_SPAN = 999
MAX_GATHER_SAMPLES = 100_000_000

Axis = Literal["inline", "crossline"]


def open_survey(
    path: Path | str, options: ReadOptions | None = None, progress: Progress = no_progress
) -> "Survey":
    """Open a SEG-Y or SU file of either byte order and any trace order. It is never changed.

    Raises:
        OverrideNeeded: the file can be read once ``options`` says what its headers do not.
        VelpickError: it cannot be read at all.
    """
    file = SurveyFile(Path(path))
    try:
        return Survey(file, options or ReadOptions(), progress)
    except BaseException:
        file.close()
        raise


class Survey:
    """An open survey; see ``open_survey``. Threads may share it, and it pickles as its path.

    Attributes:
        time: seconds; one axis that holds every trace at its true time.
        findings: what was odd or assumed; ``warnings`` gives their sentences.
        location_name: what the locations are numbered by: "CDP", "Inline", "Crossline", "Trace"
            or, in 3D, "Bin".
        folds: the live traces at each of ``locations``.
        cdps: for each trace, its location on a line, or its CDP word in 3D.
        offsets: for each trace, signed, in ``length_unit``.
        live: for each trace, False if it is known to be dead, auxiliary or empty.
        null: the sample value that means "no data" in a file that velpick wrote, or None.
    """

    def __init__(self, file: SurveyFile, options: ReadOptions, progress: Progress) -> None:
        self.path, self.options = file.path, options
        self._absolute_path = file.path.absolute()
        layout, findings = find_layout(file, options)
        store = TraceStore(file, layout)
        if not options.sample_format:
            store, about_format = check_format(store)
            findings += about_format
        self._store, self.layout, self.trace_count = store, store.layout, layout.trace_count

        self._index = index = HeaderIndex(store)
        self._words = chosen_words(options)
        words = [*self._words.values(), WORDS["trace_id"], WORDS["field_record"], *TIMING_WORDS]
        index.load(words + offset_words(store, options), stage(progress, 0.0, 0.9))
        garbled, about_lengths = check_lengths(store, index)
        self._allowed = flagged_live(index, options)
        heard = self._allowed if self._allowed.any() else ~self._allowed
        timed = heard if garbled is None or garbled[heard].all() else heard & ~garbled
        self._timing, about_times = find_timing(store, index, timed, options)
        geometry, about_places = find_geometry(store, index, heard, options)
        progress(0.95)
        self.live, self._padded, about_traces = find_empty_traces(store, self._allowed)
        findings += about_lengths + about_times + about_places + about_traces

        self.time, self._bins = self._timing.axis, geometry.bins
        self.cdps, self.offsets = geometry.cdps, geometry.offsets
        self.location_name, self.is_stacked = geometry.name, geometry.is_stacked
        self.is_3d = self._bins.numbers.shape[1] == 2
        self.has_offsets = not is_zero(self.offsets)
        self.folds = self._bins.sizes if self.live.all() else self._bins.count(self.live)

        stated: dict[int, LengthUnit] = {1: "m", 2: "ft"}
        unit = options.length_unit or stated.get(layout.binary.get("measurement_system", 0))
        self.length_unit: LengthUnit = unit or "m"
        text = "\n".join(
            text_lines(file.read(layout.text_start, TEXT_BYTES) if layout.binary else b"")
        )
        if not unit:
            findings.append(_assumed_metres(text, self.is_stacked))
        ours = text.startswith(f"C 1 {WRITER_LINE}")
        self.null = _named_null(text) if ours else None
        if self.is_stacked and not ours and not options.interval:
            findings += check_domain(store, self.time, text, self.length_unit)
        self.findings = tuple(sorted(findings, key=lambda finding: not finding.serious))
        progress(1.0)

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *exception: object) -> None:
        self.close()

    def close(self) -> None:
        self._store.file.close()

    def __reduce__(self) -> tuple[Any, ...]:
        from velpick.core.io.survey_transfer import ArrivedSurvey

        return ArrivedSurvey, (self._absolute_path, self.options, self._store.file.digest)

    @property
    def warnings(self) -> tuple[str, ...]:
        return tuple(finding.text for finding in self.findings)

    @property
    def needs_attention(self) -> bool:
        """Whether something is odd enough that results may be wrong unless the user looks."""
        return any(finding.serious for finding in self.findings)

    @property
    def locations(self) -> tuple[Location, ...]:
        return self._bins.locations

    @property
    def location_numbers(self) -> Integers:
        """``locations`` as an array with one column, or in 3D two."""
        return self._bins.numbers

    @cached_property
    def fullest_place(self) -> int:
        """Where in ``locations`` the middle one of those with the highest fold stands."""
        fullest = np.flatnonzero(self.folds == self.folds.max())
        return int(fullest[len(fullest) // 2])

    @property
    def fullest_location(self) -> Location:
        return self._location_at(self.fullest_place)

    @property
    def inlines(self) -> Integers:
        return self._index[self._words["inline"]]

    @property
    def crosslines(self) -> Integers:
        return self._index[self._words["crossline"]]

    def word(self, byte: int, size: int = 4, progress: Progress = no_progress) -> Integers:
        """A signed header word of every trace, as stored; ``byte`` counts from 1."""
        if size not in (1, 2, 4) or not 1 <= byte <= HEADER_BYTES + 1 - size:
            raise SettingError(
                f"A trace header has no {size}-byte word at byte {byte}: give a word of 1, 2 or "
                f"4 bytes within bytes 1 to {HEADER_BYTES}."
            )
        self._index.load([Word(byte, size)], progress)
        return self._index[Word(byte, size)]

    def require_moveout(self) -> None:
        """Raise ``VelpickError`` unless the survey has gathers with offsets."""
        if self.is_stacked:
            raise VelpickError(
                f"{self.path} is stacked, with one trace for each location, so it has no moveout: "
                "give the gathers from before the stack, or use it with q, decon or match."
            )
        if not self.has_offsets:
            raise VelpickError(
                f"{self.path} has no offsets, so it shows no moveout: name their header word "
                "(--offset-byte) or give them (--offsets FIRST STEP)."
            )

    def locate(self, location: Location) -> Location:
        """The entry of ``locations`` that is meant: in 3D, a CDP number names its bin."""
        return self._location_at(self._place(location))

    def gather_indices(self, location: Location, span: int = 1) -> Integers:
        """The traces of a gather by absolute offset; ``span`` CDPs, or span × span bins, wide."""
        if not 1 <= span <= MAX_SPAN or span % 2 != 1:
            raise SettingError(
                f"A supergather (--span) cannot be {span} CDPs wide: give an odd number from 1 "
                f"to {MAX_SPAN}."
            )
        bins, place = self._bins, self._place(location)
        if span == 1:
            indices = bins.traces(place)
        else:
            places = np.array(bins.around(tuple(bins.numbers[place].tolist()), span // 2))
            self._check_size(location, int((bins.starts[places + 1] - bins.starts[places]).sum()))
            indices = np.concatenate([bins.traces(place) for place in places.tolist()])
        self._check_size(location, len(indices))
        offsets = self.offsets[indices]
        return indices[np.lexsort((offsets, np.abs(offsets)))]

    def gather(self, location: Location, span: int = 1) -> Gather:
        """Read the traces of ``gather_indices``. No statics, gain or mute are applied."""
        indices = self.gather_indices(location, span)
        samples, offsets = self.read_traces(indices), self.offsets[indices]
        return Gather(samples, self.time, offsets, self.length_unit, self.locate(location), indices)

    def read_traces(self, indices: ArrayLike) -> Floats:
        """float32, trace by ``time``. Dead traces, and those spoilt by NaN or infinity, are 0."""
        return self._read(self._checked(indices), 0.0)

    def read_headers(self, indices: ArrayLike) -> Headers:
        """Big-endian SEG-Y headers, with whatever was overridden put in its standard word."""
        indices, options = self._checked(indices), self.options
        headers = to_big_endian(self._store.headers(indices), self.layout.byte_order)
        set_word(headers, "time_scalar", self._timing.scalars[indices])
        if options.cdp_byte or options.one_gather or self.location_name == "Trace":
            set_word(headers, "cdp", self.cdps[indices])
        if self.has_offsets or options.offset_byte or options.offsets:
            set_word(headers, "offset", self.offsets[indices])
        if options.inline_byte or options.crossline_byte:
            set_word(headers, "inline", self.inlines[indices])
            set_word(headers, "crossline", self.crosslines[indices])
        return headers

    def coordinates(self, location: Location) -> tuple[float, float] | None:
        """The CDP's X and Y, or else the mean midpoint; None if they are blank or are angles."""
        traces = self._bins.traces(self._place(location))
        if not self._position_words:
            return None
        if self._allowed[traces].any():
            traces = traces[self._allowed[traces]]
        stored = self._store.headers(traces[:: max(len(traces) // 64, 1)])
        headers = to_big_endian(stored, self.layout.byte_order)
        x, y = np.mean([points(headers, name) for name in self._position_words], axis=(0, 1))
        return round(float(x), 6), round(float(y), 6)

    @cached_property
    def _position_words(self) -> tuple[str, ...]:
        headers = self._store.probed_headers
        return position_words(headers, self.layout, self.is_stacked, len(self._bins))

    def line_numbers(self, axis: Axis) -> Integers:
        """The inline or crossline numbers that occur, in order."""
        if self.is_3d:
            return self._bins.axes[axis == "crossline"]
        return distinct((self.inlines if axis == "inline" else self.crosslines)[self._bins.order])

    def line_indices(self, axis: Axis, number: int) -> Integers:
        """The traces of one inline or crossline, in order along it."""
        bins = self._bins
        if self.is_3d:
            places = np.flatnonzero(bins.numbers[:, int(axis == "crossline")] == number)
            indices = np.concatenate([bins.order[:0], *map(bins.traces, places.tolist())])
        else:
            numbers = self.inlines if axis == "inline" else self.crosslines
            indices = bins.order[numbers[bins.order] == number]
        if not len(indices):
            known = self.line_numbers(axis)
            raise VelpickError(
                f"{self.path} has no {axis} {number}: choose one from {known[0]} to {known[-1]}."
            )
        return indices

    def section(self, indices: ArrayLike) -> Section:
        """These traces side by side, numbered by what changes along them; nulls are NaN."""
        indices = self._checked(indices)
        numbers, name = self.cdps[indices], self.location_name
        if self.is_3d:
            inlines, crosslines = self.inlines[indices], self.crosslines[indices]
            if (inlines == inlines[:1]).all():
                numbers, name = crosslines, "Crossline"
            elif (crosslines == crosslines[:1]).all():
                numbers, name = inlines, "Inline"
            else:
                numbers, name = indices + 1, "Trace"
        return Section(self._read(indices, np.nan), self.time, numbers.astype(np.int64), name)

    def _read(self, indices: Integers, blank: float) -> Floats:
        samples = self._store.samples(indices)
        # A sum is the quickest way to clear most traces; one that overflows is looked at again.
        for row in np.flatnonzero(~np.isfinite(np.einsum("ij->i", samples))):
            spoilt = ~np.isfinite(samples[row])
            samples[row, spoilt if self._padded else spoilt.any()] = 0
        samples[~self._allowed[indices]] = 0
        if self.null is not None:
            samples[samples == np.float32(self.null)] = blank
        return self._timing.align(samples, indices)

    def _checked(self, indices: ArrayLike) -> Integers:
        array = np.asarray(indices, np.int64).reshape(-1)
        if array.size and not 0 <= array.min() <= array.max() < self.trace_count:
            raise VelpickError(
                f"{self.path} has no such trace: choose from its {self.trace_count:,} traces."
            )
        return array

    def _check_size(self, location: Location, traces: int) -> None:
        if traces * self.time.count > MAX_GATHER_SAMPLES:
            raise SettingError(
                f"The gather at {location_label(location)} of {self.path} would hold {traces:,} "
                f"traces, past the limit of {MAX_GATHER_SAMPLES:,} samples: give a smaller "
                "--span, or check --cdp-byte."
            )

    def _location_at(self, place: int) -> Location:
        numbers = self._bins.numbers[place].tolist()
        return (numbers[0], numbers[1]) if self.is_3d else numbers[0]

    def _place(self, location: Location) -> int:
        numbers = tuple(map(int, location)) if isinstance(location, tuple | list) else (location,)
        if self.is_3d and len(numbers) == 1:
            traces = np.flatnonzero(self.cdps == location)
            named = {
                *zip(self.inlines[traces].tolist(), self.crosslines[traces].tolist(), strict=True)
            }
            if len(named) != 1:
                raise VelpickError(
                    f"{self.path} is a 3D survey in which CDP {location} names "
                    f"{len(named) or 'no'} bins: give an inline and a crossline."
                )
            (numbers,) = named
        if len(numbers) == 1 + self.is_3d and all(abs(n) < 2**40 for n in numbers):
            for place in self._bins.around(numbers, 0):
                return place
        ranges = [f"{axis[0]} to {axis[-1]}" for axis in self._bins.axes]
        held = "inlines {}, crosslines {}" if self.is_3d else f"{self.location_name}s {{}}"
        raise VelpickError(
            f"{self.path} has no traces at {location_label(location)}: choose among "
            f"{held.format(*ranges)}."
        )


def _assumed_metres(text: str, stacked: bool) -> Finding:
    words = set(re.findall("[a-z]+", text.lower()))
    feet = bool(words & {"feet", "ft"}) and not words & {"m", "metres", "meters", "metre", "meter"}
    doubt = ", though the text header speaks of feet" if feet else ""
    remark = f"The length unit is not stated, so metres are assumed{doubt}; for feet, give"
    return Finding(f"{remark} --length-unit ft.", feet and not stacked, "length_unit")


def _named_null(text: str) -> float | None:
    if found := re.search(rf"^C.. {re.escape(NULL_LINE)} (\S+)$", text, re.MULTILINE):
        with suppress(ValueError):
            return float(found[1]) if abs(float(found[1])) < 3e38 else None
    return None
