"""Where a survey's traces belong: CDPs or bins, offsets, and whether it is stacked."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velpick.core.io.binning import Bins, bin_traces, distinct
from velpick.core.io.findings import Finding, counted
from velpick.core.io.header_index import HeaderIndex
from velpick.core.io.headers import AUXILIARY_IDS, DEAD_IDS, SENSOR_IDS, WORDS, Word, get_word
from velpick.core.io.likely_words import LARGEST_LINE_NUMBER
from velpick.core.io.offsets import find_offsets, regular_offsets
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.trace_store import PROBED_HEADERS, TraceStore, is_constant, is_zero
from velpick.core.traces import Floats, Integers

_STACKED_SORTING_CODE = 4
# Field arrays sum up to this many traces; a count beyond it is a stack's fold.
_LARGEST_ARRAY = 4
_GATHER_REMEDY = "name the right word with --cdp-byte (9 is the field record), or give --one-gather"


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


def flagged_live(index: HeaderIndex, options: ReadOptions) -> NDArray[np.bool_]:
    """Which traces their headers allow. A file of nothing but pilots is read."""
    ids = index[WORDS["trace_id"]]
    if is_constant(ids):
        live = np.broadcast_to(ids[0] not in DEAD_IDS, len(ids))
    elif not (live := ~np.isin(ids, DEAD_IDS + AUXILIARY_IDS)).any():
        live = ~np.isin(ids, DEAD_IDS)
    fillers = _fillers(index, options)
    return live if fillers is None else live & ~fillers


def _fillers(index: HeaderIndex, options: ReadOptions) -> NDArray[np.bool_] | None:
    """The traces that only fill the gaps of a grid, or a tape block, and have no location."""
    cdps, offsets, inlines, crosslines = (index[word] for word in chosen_words(options).values())
    blank = (cdps == 0) & (offsets == 0) & (inlines == 0) & (crosslines == 0)
    if blank.all() or not blank.any() or options.one_gather:
        return None
    counts = index[WORDS["sample_count"]]
    if not counts[blank].any() and counts[~blank].all() and is_constant(counts[~blank]):
        return blank if (~blank).sum() > 1 else None
    # Zero may also be the first of the survey's own numbers.
    outside = cdps[~blank].min() > 1 or min(inlines[~blank].min(), crosslines[~blank].min()) > 0
    return blank if outside and blank.sum() > 1 else None


def find_geometry(
    store: TraceStore, index: HeaderIndex, live: NDArray[np.bool_], options: ReadOptions
) -> tuple[Geometry, list[Finding]]:
    """Only the traces marked ``live`` have a say: the headers of dead ones are often blank."""
    return _Judge(store, index, live, options).decide()


def _is_counter(offsets: np.ndarray) -> bool:
    """Some writers put the trace's number where they have no offset."""
    return bool((np.diff(offsets) == 1).all())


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
        name, cdps, bins = self.number(offsets, spread or bool(options.offsets))
        folds = bins.sizes if self.all_live else bins.count(self.live)
        repeated = int(np.count_nonzero(folds > 1))
        # Where pieces of a stack were joined, a few locations may occur twice.
        joined = not spread and folds.max() == 2 and 10 * repeated <= len(bins)
        single_fold = not repeated or joined
        stacked = single_fold and not (len(bins) > 1 and self.is_shot_record(offsets))
        if stacked:
            self.doubt_stack(repeated)
            offsets, about_offsets = self.index[self.words["offset"]], []
        elif single_fold and name != "Trace":
            self.warn(
                "The CDP number differs on every trace of what looks like a shot record, so no "
                f"gather has more than one trace: {_GATHER_REMEDY}."
            )
        elif len(bins) == 1 and spread and not self.findings and not options.one_gather:
            self.doubt_gather(offsets, int(bins.numbers[0, 0]))
        elif name == "CDP" and spread and not self.findings and not options.one_gather:
            self.doubt_line(bins, offsets)
        self.doubt_sensors()
        if options.offsets:
            offsets, about_offsets = regular_offsets(bins, self.index, *options.offsets), []
        elif not stacked and not self.varies(offsets) and not about_offsets:
            value = self.of_live(offsets)[0]
            text = (
                f"The offsets are all {f'{value:g}' if value else 'zero, with no coordinates'}, so "
                "the traces can be viewed but have no velocity spectrum: give --offsets FIRST "
                "STEP, or name the right word with --offset-byte."
            )
            about_offsets = [Finding(text, True, "offset_byte")]
        if is_constant(offsets):
            offsets = np.broadcast_to(np.float64(offsets[0]), len(offsets))
        offsets = np.asarray(offsets, np.float64)
        offsets.flags.writeable = False
        return Geometry(bins, name, cdps, offsets, bool(stacked)), self.findings + about_offsets

    def number(self, offsets: Floats, prestack: bool) -> tuple[str, Integers, Bins]:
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
            if prestack and not lines and self.is_one_bin(inlines, crosslines, offsets):
                text = "The CDP numbers are all zero, so the crossline number is used instead."
                self.findings.append(Finding(text))
                return "Crossline", crosslines, self.bin(crosslines)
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
        if gathers and len(grid) > len(by_cdp) and grid.agree_on(cdps).all():
            # The CDP numbers start again on each inline, so alone they would mix gathers.
            return True
        if areal and not blank and len(by_cdp) < len(by_cdp.order):
            if gathers:
                areal = bool(grid.agree_on(cdps).mean() > 0.9)
            elif prestack and not self.says_stacked():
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
        if self.says_stacked():
            return False
        records = self.of_live(self.index[WORDS["field_record"]])
        shots = len(distinct(records))
        if 4 * shots > len(records) + 3:
            return False
        if self.varies(offsets):
            spread = len(distinct(self.of_live(offsets).astype(np.int64)))
            counted_only = is_zero(records) and _is_counter(self.of_live(offsets))
            return 3 * spread * shots >= len(records) and not counted_only
        if is_zero(records) or self.varies(self.index[self.words["crossline"]]):
            return False
        if self.store.layout.revision and not is_constant(self.probed("cdp_x")):
            return False
        channels = self.of_live(self.index[WORDS["channel"]])
        return len(bin_traces(records, channels)) == len(channels)

    def is_one_bin(self, inlines: Integers, crosslines: Integers, offsets: Floats) -> bool:
        numbered = all(0 < self.of_live(n)[0] < LARGEST_LINE_NUMBER for n in (inlines, crosslines))
        live = self.of_live(offsets)
        return numbered and not self.varies(crosslines) and len(distinct(live)) == len(live)

    def says_stacked(self) -> bool:
        if self.store.layout.binary.get("sorting_code") == _STACKED_SORTING_CODE:
            return True
        folds = self.probed("stacked_traces")
        return bool(folds.size and np.median(folds) > _LARGEST_ARRAY)

    def doubt_stack(self, repeated: int) -> None:
        if repeated:
            text = f"The stack has two traces at {counted(repeated, 'location')}."
            self.findings.append(Finding(text))
        offsets = self.of_live(self.index[self.words["offset"]])
        if is_constant(offsets) or _is_counter(offsets) or self.says_stacked():
            return
        # A stack often keeps one trace's offset, or the mean; gathers fill their whole range.
        low, high = np.percentile(offsets, [25, 75])
        reach = max(-float(offsets.min()), float(offsets.max()))
        if high - low > 0.25 * reach and len(distinct(offsets)) > 4:
            self.warn(
                "The CDP number differs on every trace, so the file is taken to be stacked, "
                f"though its offsets run from {offsets.min()} to {offsets.max()}; if it "
                f"holds gathers, {_GATHER_REMEDY}."
            )

    def doubt_gather(self, offsets: Floats, cdp: int) -> None:
        live = self.of_live(offsets)
        period = len(distinct(live))
        cycles = len(live) >= 2 * period and (live[period:] == live[:-period]).all()
        if (cycles or len(live) >= 4 * period) and not self.options.cdp_byte:
            self.warn(
                f"The CDP number is {cdp} on every trace, yet the offsets repeat as they would "
                f"over several gathers: {_GATHER_REMEDY}."
            )

    def doubt_line(self, bins: Bins, offsets: Floats) -> None:
        """Warn where the CDP numbers are crosslines, so that each gather would mix inlines."""
        traces = bins.traces(int(bins.sizes.argmax()))
        traces = traces[self.live[traces]]
        for word in (self.words["inline"], WORDS["field_record"]) if traces.size else ():
            lines = self.index[word][traces]
            own = offsets[traces[lines == lines[0]]]
            # One shot of a line gives a CDP only a few neighbouring offsets.
            if 3 <= len(own) < 0.7 * len(traces) and np.ptp(own) > 0.8 * np.ptp(offsets[traces]):
                text = (
                    f"A CDP holds several whole gathers, which byte {word.byte} tells apart; if "
                    f"the file is 3D, give --inline-byte {word.byte} and --crossline-byte "
                    f"{self.words['cdp'].byte}."
                )
                self.findings.append(Finding(text, True, "inline_byte"))
                return

    def doubt_sensors(self) -> None:
        ids = self.of_live(self.index[WORDS["trace_id"]])
        codes = [] if is_constant(ids) else [str(i) for i in distinct(ids) if i in SENSOR_IDS]
        if len(codes) > 1:
            text = (
                f"The traces come from different kinds of sensor (codes {', '.join(codes)} in "
                "bytes 29-30), which are gathered together: export each component by itself."
            )
            self.findings.append(Finding(text, True))

    def probed(self, name: str) -> Integers:
        """A word of the live ones among the probed traces."""
        words = get_word(self.store.probed_headers, name)
        return words[self.live[self.store.spread(PROBED_HEADERS)]]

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
        return max(-int(values.min()), int(values.max())) < LARGEST_LINE_NUMBER

    def warn(self, text: str) -> None:
        self.findings.append(Finding(text, True, "cdp_byte"))
