"""Traces grouped by location."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from velpick.core.traces import Integers, Location


@dataclass(frozen=True, eq=False)
class Bins:
    """The traces of each location, found without a search.

    Attributes:
        numbers: one row for each location, in order: its CDP, or its inline and crossline.
        order: trace indices, location by location, in the file's order within each.
        starts: where each location begins in ``order``, and then where the last one ends.
    """

    numbers: Integers
    order: Integers
    starts: Integers

    def __len__(self) -> int:
        return len(self.numbers)

    @property
    def sizes(self) -> Integers:
        return np.diff(self.starts)

    @cached_property
    def locations(self) -> tuple[Location, ...]:
        if self.numbers.shape[1] == 1:
            return tuple(self.numbers[:, 0].tolist())
        return tuple(zip(*self.numbers.T.tolist(), strict=True))

    @cached_property
    def axes(self) -> list[Integers]:
        """The distinct numbers in each direction."""
        return [distinct(column) for column in self.numbers.T]

    @cached_property
    def steps(self) -> list[int]:
        """The numbering's increment in each direction."""
        return [int(np.gcd.reduce(np.diff(axis))) or 1 for axis in self.axes]

    def traces(self, place: int) -> Integers:
        return self.order[self.starts[place] : self.starts[place + 1]]

    def count(self, chosen: NDArray[np.bool_]) -> Integers:
        """How many of the chosen traces each location has."""
        return np.add.reduceat(chosen[self.order], self.starts[:-1], dtype=np.int64)

    def agree_on(self, values: Integers) -> NDArray[np.bool_]:
        """At which locations all traces have the same value."""
        ordered, starts = values[self.order], self.starts[:-1]
        return np.minimum.reduceat(ordered, starts) == np.maximum.reduceat(ordered, starts)

    def only(self, kept: NDArray[np.bool_]) -> "Bins":
        starts = np.concatenate([[0], np.cumsum(self.sizes[kept])])
        return Bins(self.numbers[kept], self.order[np.repeat(kept, self.sizes)], starts)

    def around(self, numbers: tuple[int, ...], reach: int) -> list[int]:
        """The places of the locations within ``reach`` increments of one, in every direction."""
        ranges = [
            (n - reach * step, n + reach * step)
            for n, step in zip(numbers, self.steps, strict=True)
        ]
        first = self.numbers[:, 0]
        if len(numbers) == 1:
            return list(_between(first, *ranges[0]))
        places: list[int] = []
        for line in _between(self.axes[0], *ranges[0]):
            rows = _between(first, self.axes[0][line], self.axes[0][line])
            across = _between(self.numbers[rows.start : rows.stop, 1], *ranges[1])
            places += rows[across.start : across.stop]
        return places


def _between(ordered: Integers, low: int, high: int) -> range:
    return range(ordered.searchsorted(low), ordered.searchsorted(high, "right"))


def distinct(values: np.ndarray) -> np.ndarray:
    """The values that occur, in order."""
    ordered = np.sort(values)
    return ordered[_first_of_each(ordered)]


def _first_of_each(ordered: Integers) -> Integers:
    changes = np.ones(len(ordered), bool)
    np.not_equal(ordered[1:], ordered[:-1], out=changes[1:])
    return np.flatnonzero(changes)


def bin_traces(*columns: Integers) -> Bins:
    """Group traces by one or two words of at most 32 bits."""
    count = len(columns[0])
    key, width = np.zeros(count, np.uint64), 0
    for column in columns:
        low = int(column.min())
        bits = (int(column.max()) - low).bit_length()
        key <<= np.uint64(bits)
        key |= np.subtract(column, low, dtype=np.int64).view(np.uint64)
        width += bits
    index_bits = count.bit_length()
    if width + index_bits <= 64:
        # Sorting numbers that carry their own index is several times faster than an argsort.
        key <<= np.uint64(index_bits)
        key |= np.arange(count, dtype=np.uint64)
        key.sort()
        order = (key & np.uint64(2**index_bits - 1)).view(np.int64)
        key >>= np.uint64(index_bits)
    else:
        order = np.argsort(key, kind="stable")
        key = key[order]
    starts = _first_of_each(key)
    numbers = np.array([column[order[starts]] for column in columns], np.int64).T
    order.flags.writeable = False
    return Bins(numbers, order, np.append(starts, count))
