"""Where a survey's traces belong: CDPs or bins, offsets, and whether it is stacked."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velpick.core.io.binning import Bins, bin_traces, distinct
from velpick.core.io.findings import Finding
from velpick.core.io.header_index import HeaderIndex
from velpick.core.io.headers import AUXILIARY_IDS, DEAD_IDS, WORDS, Word
from velpick.core.io.offsets import find_offsets, regular_offsets
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.trace_store import TraceStore, is_constant, is_zero
from velpick.core.traces import Floats, Integers

_STACKED_SORTING_CODE = 4
# Text, floats and coordinates, read as line numbers, lie beyond this.
_LARGEST_LINE_NUMBER = 2_000_000
_GATHER_REMEDY = (
    "name the right word with --cdp-byte (9 is the field record), or give --one-gather for the "
    "whole file"
)


@dataclass(frozen=True, eq=False)
class Geometry:
    """The outcome of ``find_geometry``.

    Attributes:
        name: what the locations are numbered by.
        cdps: on a line, each trace's location; in 3D, its CDP word.
    """

    bins: Bins
    name: str
    cdps: Integers
    offsets: Floats
    is_stacked: bool


def chosen_words(options: ReadOptions) -> dict[str, Word]:
    """The four words that a user may move."""
    names = ("cdp", "offset", "inline", "crossline")
    return {name: Word(getattr(options, f"{name}_byte") or WORDS[name].byte) for name in names}


def flagged_live(ids: Integers) -> NDArray[np.bool_]:
    """Which traces the identification code allows. A file of nothing but pilots is read."""
    if is_constant(ids):
        return np.broadcast_to(ids[0] not in DEAD_IDS, len(ids))
    live = ~np.isin(ids, DEAD_IDS + AUXILIARY_IDS)
    return live if live.any() else ~np.isin(ids, DEAD_IDS)


def find_geometry(
    store: TraceStore, index: HeaderIndex, live: NDArray[np.bool_], options: ReadOptions
) -> tuple[Geometry, list[Finding]]:
    """Only the traces marked ``live`` have a say: the headers of dead ones are often blank."""
    return _Judge(store, index, live, options).decide()


class _Judge:
    def __init__(
        self, store: TraceStore, index: HeaderIndex, live: NDArray[np.bool_], options: ReadOptions
    ) -> None:
        self.store, self.index, self.live, self.options = store, index, live, options
        self.words = chosen_words(options)
        self.all_live = bool(live[0]) and is_constant(live.view(np.uint8))
        self.findings: list[Finding] = []

    def decide(self) -> tuple[Geometry, list[Finding]]:
        options = self.options
        offsets, about_offsets = find_offsets(self.store, self.index, self.live, options)
        spread = self.varies(offsets)
        name, cdps, bins = self.number(spread or bool(options.offsets))
        folds = bins.sizes if self.all_live else bins.count(self.live)
        single_fold = folds.max() <= 1
        stacked = single_fold and not (len(bins) > 1 and self.is_shot_record(offsets))
        if stacked:
            self.doubt_stack()
            offsets, about_offsets = self.index[self.words["offset"]], []
        elif single_fold and name != "Trace":
            self.warn(
                "The CDP number differs on every trace of what looks like a shot record, so no "
                f"gather has more than one trace: {_GATHER_REMEDY}."
            )
        elif len(bins) == 1 and spread and not self.findings and not options.one_gather:
            self.doubt_gather(offsets, int(bins.numbers[0, 0]))
        if options.offsets:
            offsets, about_offsets = regular_offsets(bins, self.index, *options.offsets), []
        elif not stacked and not self.varies(offsets) and not about_offsets:
            value = self.of_live(offsets)[0]
            text = (
                f"The offsets are all {f'{value:g}' if value else 'zero'} and no coordinates "
                "give them, so the traces can be viewed but have no velocity spectrum: give "
                "--offsets FIRST STEP, or name the right word with --offset-byte."
            )
            about_offsets = [Finding(text, True, "offset_byte")]
        if is_constant(offsets):
            offsets = np.broadcast_to(np.float64(offsets[0]), len(offsets))
        offsets = np.asarray(offsets, np.float64)
        offsets.flags.writeable = False
        return Geometry(bins, name, cdps, offsets, bool(stacked)), self.findings + about_offsets

    def number(self, prestack: bool) -> tuple[str, Integers, Bins]:
        """What the locations are called, each trace's CDP, and the bins."""
        options, count = self.options, len(self.live)
        cdps, inlines, crosslines = (
            self.index[self.words[name]] for name in ("cdp", "inline", "crossline")
        )
        if options.one_gather:
            cdps = np.broadcast_to(np.int32(1), count)
            return "CDP", cdps, self.bin(cdps)
        by_cdp = self.bin(cdps)
        asked = bool(options.inline_byte or options.crossline_byte)
        if options.cdp_byte and not asked:
            return "CDP", cdps, by_cdp
        lines = {
            name: values
            for name, values in (("Inline", inlines), ("Crossline", crosslines))
            if self.varies(values) and (asked or self.are_line_numbers(values))
        }
        constant = not self.varies(cdps)
        blank = constant and not self.of_live(cdps)[0]
        if len(lines) == 2:
            grid = self.bin(inlines, crosslines)
            if asked or self.is_grid(grid, by_cdp, cdps, prestack, blank):
                return "Bin", cdps, grid
        for name, values in lines.items():
            bins = self.bin(values)
            gathers = 2 * len(bins) <= len(bins.order)
            running = len(by_cdp) == len(by_cdp.order)
            if (constant and (gathers or not prestack)) or (running and gathers and prestack):
                if gathers and not prestack and not blank:
                    continue
                what = "the same" if constant else "different"
                text = f"The CDP number is {what} on every trace, so the {name.lower()} numbers"
                self.findings.append(Finding(f"{text} are used in its place."))
                return name, values, bins
        if blank and count > 1:
            if prestack:
                self.warn(
                    "The CDP numbers are all zero, so the whole file is read as one gather: "
                    f"{_GATHER_REMEDY}."
                )
            else:
                self.warn(
                    "The CDP numbers are all zero and the offsets do not vary, so the traces are "
                    "numbered in the file's order: name the right word with --cdp-byte or, for a "
                    "gather, give --one-gather and --offsets FIRST STEP."
                )
                cdps = np.arange(1, count + 1)
                return "Trace", cdps, self.bin(cdps)
        return "CDP", cdps, by_cdp

    def is_grid(
        self, grid: Bins, by_cdp: Bins, cdps: Integers, prestack: bool, blank: bool
    ) -> bool:
        """Whether two varying words are the bins of a 3D survey, and not other things on a line."""
        gathers = len(grid) < 0.9 * len(grid.order)
        if len(by_cdp) == 1:
            return gathers or not prestack
        # A line, however crooked, passes through fewer bins than it has inlines and crosslines.
        areal = len(grid) >= sum(map(len, grid.axes))
        if areal and not blank and len(by_cdp) < len(by_cdp.order):
            if gathers:
                areal = bool(grid.agree_on(cdps).mean() > 0.9)
            elif prestack:
                areal = len(grid) == len(by_cdp)
            if not areal:
                text = (
                    "Bytes 189 and 193 vary but do not agree with the CDP numbers, so the file "
                    "is read as a 2D line; if it is 3D, give --inline-byte and --crossline-byte."
                )
                self.findings.append(Finding(text, option="inline_byte"))
        return areal

    def is_shot_record(self, offsets: Floats) -> bool:
        """For a file with one trace at each location, which is otherwise taken to be stacked."""
        if self.store.layout.binary.get("sorting_code") == _STACKED_SORTING_CODE:
            return False
        records = self.of_live(self.index[WORDS["field_record"]])
        shots = len(distinct(records))
        if self.varies(offsets):
            spread = len(distinct(self.of_live(offsets).astype(np.int64)))
            return 4 * shots <= len(records) + 3 and 3 * spread * shots >= len(records)
        if shots > 1 or is_zero(records) or self.varies(self.index[self.words["crossline"]]):
            return False
        channels = self.of_live(self.index[WORDS["channel"]])
        return len(distinct(channels)) == len(channels)

    def doubt_stack(self) -> None:
        offsets = self.of_live(self.index[self.words["offset"]])
        sorting = self.store.layout.binary.get("sorting_code")
        if not is_constant(offsets) and sorting != _STACKED_SORTING_CODE:
            self.warn(
                "The CDP number differs on every trace, so the file is taken to be stacked, "
                f"though its offsets run from {offsets.min()} to {offsets.max()}; if it holds "
                f"gathers, {_GATHER_REMEDY}."
            )

    def doubt_gather(self, offsets: Floats, cdp: int) -> None:
        live = self.of_live(offsets)
        if len(live) >= 4 * len(distinct(live)) and not self.options.cdp_byte:
            self.warn(
                f"The CDP number is {cdp} on every trace, yet the offsets repeat as they would "
                f"over many gathers: {_GATHER_REMEDY}."
            )

    def bin(self, *columns: Integers) -> Bins:
        """Group the traces, without the locations that only blank or auxiliary headers name."""
        bins = bin_traces(*columns)
        if self.all_live:
            return bins
        dead = np.isin(self.index[WORDS["trace_id"]], DEAD_IDS)
        named = bins.numbers.any(axis=1)
        kept = (bins.count(self.live) > 0) | (named & (bins.count(dead) > 0))
        return bins.only(kept)

    def of_live(self, column: np.ndarray) -> np.ndarray:
        return column if self.all_live or column.strides == (0,) else column[self.live]

    def varies(self, column: np.ndarray) -> bool:
        return not is_constant(self.of_live(column))

    def are_line_numbers(self, column: Integers) -> bool:
        values = self.of_live(column)
        return max(-int(values.min()), int(values.max())) < _LARGEST_LINE_NUMBER

    def warn(self, text: str) -> None:
        self.findings.append(Finding(text, True, "cdp_byte"))
