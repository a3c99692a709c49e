"""Which traces of the two sides are compared: on the same ground, or else beside each other."""

from dataclasses import dataclass, replace
from typing import Self

import numpy as np
from numpy.typing import NDArray

from velpick.core.matching.records import Records
from velpick.core.matching.settings import ComparisonSettings
from velpick.core.traces import Integers


@dataclass(frozen=True, eq=False)
class Pairs:
    """Traces to compare.

    Attributes:
        traces: one row for each pair: its trace of side 0, and its trace of side 1.
        steps: how many CDPs (or lines) the second lies after the first; all 0 in an overlap.
    """

    traces: Integers
    steps: Integers

    def __len__(self) -> int:
        return len(self.steps)

    @property
    def overlap(self) -> bool:
        return not self.steps.any()

    @property
    def cancels_dip(self) -> bool:
        """Whether the changes of source go both ways, as ``balanced`` needs."""
        return self.overlap or bool(self.steps.min() < 0 < self.steps.max())

    def take(self, rows: Integers | NDArray[np.bool_]) -> Self:
        return replace(self, traces=self.traces[rows], steps=self.steps[rows])

    def balanced(self, most: int) -> Self:
        """At most ``most``, evenly spread, with as many in one direction as in the other.

        Dip then cancels out of their pooled shift. Opposite pairs follow each other.
        """
        ways = [np.flatnonzero(np.sign(self.steps) == way) for way in (-1, 0, 1)]
        ways = [rows for rows in ways if len(rows)]
        if not ways:
            return self
        count = min(max(most // len(ways), 1), *map(len, ways))
        return self.take(np.column_stack([spread(rows, count) for rows in ways]).ravel())

    def one_in(self, count: int) -> NDArray[np.bool_]:
        """Marks every ``count``-th of balanced pairs, so that both parts are balanced too.

        Some are marked and some are not, unless there is only one to choose from.
        """
        together = 1 if self.overlap or not self.cancels_dip else 2
        groups = np.arange(len(self)) // together
        count = min(count, len(self) // together)
        return (groups % count == count // 2) & (count > 1)


def spread(indices: Integers, most: int) -> Integers:
    """At most ``most`` of the indices, evenly spaced."""
    count = min(len(indices), most)
    return indices[((np.arange(count) + 0.5) * len(indices) / max(count, 1)).astype(np.int64)]


def find_pairs(records: Records, settings: ComparisonSettings) -> Pairs:
    """The live traces of two sides that share a location and an offset bin.

    If there are none, those with the same offset on either side of a change of source.
    """
    traces, live = records.traces, np.flatnonzero(records.live)
    if all(survey.is_stacked for survey in traces.surveys):
        offsets = np.zeros(len(live))
    else:
        offsets = np.floor(traces.joined("offsets")[live] / settings.offset_bin + 0.5)
    if traces.surveys[0].is_3d:
        inlines, crosslines = (traces.joined(name)[live] for name in ("inlines", "crosslines"))
        directions = [(inlines, crosslines), (crosslines, inlines)]
    else:
        directions = [(np.zeros(len(live), np.int8), traces.joined("cdps")[live])]
    for line, place in directions:
        pairs = _neighbours(live, records.side_of[live], [offsets, line], place.astype(np.int64))
        if (pairs.steps == 0).any():
            return pairs.take(pairs.steps == 0)
        pairs = pairs.take(np.abs(pairs.steps) <= settings.max_gap)
        if len(pairs):
            break
    return pairs


def _neighbours(
    indices: Integers, side: Integers, keys: list[np.ndarray], place: Integers
) -> Pairs:
    """Traces of different sides that agree in ``keys`` and follow each other along ``place``."""
    # Where a side has several traces in one place, its k-th goes with the other side's k-th.
    order = np.lexsort([side, place, *keys])
    begins = np.concatenate([[True], _changes([side, place, *keys], order)])
    positions = np.arange(len(order))
    repeat = np.empty_like(order)
    repeat[order] = positions - np.maximum.accumulate(positions * begins)
    order = np.lexsort([side, place, repeat, *keys])
    at = np.flatnonzero(_changes([side], order) & ~_changes([repeat, *keys], order))
    earlier, later = order[at], order[at + 1]
    first, second = np.where(side[earlier] == 0, [earlier, later], [later, earlier])
    return Pairs(np.column_stack([indices[first], indices[second]]), place[second] - place[first])


def _changes(columns: list[np.ndarray], order: Integers) -> NDArray[np.bool_]:
    return np.any([np.diff(column[order]) != 0 for column in columns], axis=0)
