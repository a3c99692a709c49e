"""A stacked line or cube as a grid of traces that are read on demand."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol, TypeAlias
from weakref import WeakKeyDictionary

import numpy as np

from velpick.core.attenuation.windows import Mask, running
from velpick.core.errors import VelpickError
from velpick.core.io.survey import Survey
from velpick.core.traces import Floats, Integers, Sampling

Ranges: TypeAlias = tuple[tuple[str, tuple[int, int]], ...]
"""Pairs of "cdps", "inlines" or "crosslines", and the first and last number to keep."""

_LINE_TILE = (1, 512)
_CUBE_TILE = (24, 24)


class Grid:
    """Where each trace lies: rows are inlines and columns crosslines, and a line is one row.

    Attributes:
        rows, columns: the place of each trace of the file, from 0.
        row_numbers, column_numbers: the header number of each row and column.
    """

    rows: Integers
    columns: Integers
    row_numbers: Integers
    column_numbers: Integers

    def __init__(
        self, row_of_trace: Integers | None, column_of_trace: Integers, live: Mask | None = None
    ) -> None:
        """Take header numbers. With no rows, the traces form a line in order of their numbers.

        A dead trace of a cube may have any numbers: it neither widens the grid nor hides another.
        """
        if live is None or not live.any():
            live = np.ones(len(column_of_trace), bool)
        self.is_cube = row_of_trace is not None
        if row_of_trace is None:
            order = np.argsort(column_of_trace, kind="stable")
            self.row_numbers, self.rows = np.zeros(1, int), np.zeros(len(order), np.int32)
            self.column_numbers, self.columns = column_of_trace[order], np.argsort(order)
        else:
            self.row_numbers, self.rows = _axis(row_of_trace, live)
            self.column_numbers, self.columns = _axis(column_of_trace, live)
        self.shape = (len(self.row_numbers), len(self.column_numbers))
        cells = self.rows.astype(np.int64) * self.shape[1] + self.columns
        self._order = np.lexsort((~live, cells))
        self._cells = cells[self._order]

    def traces_at(self, rows: Integers, columns: Integers) -> Integers:
        """The trace in each of these rows and columns, row by column; −1 where there is none."""
        cells = np.add.outer(np.asarray(rows, np.int64) * self.shape[1], columns)
        found = np.searchsorted(self._cells, cells).clip(max=len(self._cells) - 1)
        return np.where(self._cells[found] == cells, self._order[found], -1)

    def tiles(self, indices: Integers, span: int) -> Iterator["Tile"]:
        """Cut a request into blocks, each with the halo that an average over ``span`` needs."""
        rows, columns = self.rows[indices], self.columns[indices]
        height, width = _CUBE_TILE if self.is_cube else _LINE_TILE
        blocks = (rows // height).astype(np.int64) * self.shape[1] + columns // width
        order = np.argsort(blocks, kind="stable")
        spans = (span if self.is_cube else 1, span)
        for own in np.split(order, np.flatnonzero(np.diff(blocks[order])) + 1):
            places: list[Integers] = [rows[own], columns[own]]
            reach = [
                _mirrored(np.arange(at.min() - side // 2, at.max() + side // 2 + 1), size)
                for at, side, size in zip(places, spans, self.shape, strict=True)
            ]
            traces = self.traces_at(*reach)
            sources = np.union1d(traces[traces >= 0], indices[own])
            layout = np.where(traces >= 0, np.searchsorted(sources, traces), len(sources))
            centres = np.searchsorted(sources, indices[own])
            yield Tile(own, sources, centres, layout, spans, *(at - at.min() for at in places))


@dataclass(frozen=True, eq=False)
class Tile:
    """A block of requested traces and their neighbours, mirrored at the survey's edges.

    Attributes:
        own: which of the requested traces are in the block.
        sources: the traces to read.
        centres: the position in ``sources`` of each requested trace.
        layout: the position in ``sources`` of each cell of the block and its halo.
        rows, columns: the place of each requested trace in the block.
    """

    own: Integers
    sources: Integers
    centres: Integers
    layout: Integers
    spans: tuple[int, int]
    rows: Integers
    columns: Integers

    def sum(self, values: Floats) -> Floats:
        """From a value for each source, the sum around each requested trace."""
        sums = np.concatenate([values, np.zeros_like(values[:1])])[self.layout]
        for axis, span in enumerate(self.spans):
            sums = running(np.add, sums, span, axis)
        return sums[self.rows, self.columns]


_GRIDS: WeakKeyDictionary[Survey, Grid] = WeakKeyDictionary()


class Volume(Protocol):
    """What the attenuation methods need of their data. ``name`` is for messages."""

    @property
    def name(self) -> str: ...

    @property
    def time(self) -> Sampling: ...

    @property
    def grid(self) -> Grid: ...

    def read(self, indices: Integers) -> Floats:
        """Trace by time."""


@dataclass(frozen=True, eq=False)
class SurveyVolume:
    """A survey as a ``Volume``. It pickles as the survey does."""

    survey: Survey

    @property
    def name(self) -> str:
        return str(self.survey.path)

    @property
    def time(self) -> Sampling:
        return self.survey.time

    @property
    def grid(self) -> Grid:
        if self.survey not in _GRIDS:
            _GRIDS[self.survey] = _grid_of(self.survey)
        return _GRIDS[self.survey]

    def read(self, indices: Integers) -> Floats:
        return self.survey.read_traces(indices)


class LineVolume:
    """A line that is already in memory, trace by time, as a ``Volume``."""

    def __init__(self, samples: Floats, time: Sampling) -> None:
        self.name, self.time, self._samples = "The section", time, samples
        self.grid = Grid(None, np.arange(1, len(samples) + 1))

    def read(self, indices: Integers) -> Floats:
        return self._samples[indices]


def traces_within(survey: Survey, ranges: Ranges) -> Integers:
    """The traces whose numbers lie in every one of the ranges."""
    chosen = np.ones(survey.trace_count, bool)
    for name, (first, last) in ranges:
        numbers = getattr(survey, name)
        chosen &= (numbers >= min(first, last)) & (numbers <= max(first, last))
        if not chosen.any():
            raise VelpickError(
                f"{survey.path} has no trace in --{name} {first} {last}: "
                f"choose from {numbers.min()} to {numbers.max()}."
            )
    return np.flatnonzero(chosen)


def _grid_of(survey: Survey) -> Grid:
    if survey.is_3d and survey.is_stacked:
        return Grid(np.asarray(survey.inlines), np.asarray(survey.crosslines), survey.live)
    if survey.is_stacked:
        return Grid(None, np.asarray(survey.cdps))
    return Grid(None, np.arange(1, survey.trace_count + 1))


def _axis(numbers: Integers, live: Mask) -> tuple[Integers, Integers]:
    """A regular axis, so that a missing line stays a gap, and each number's place on it."""
    axis = np.unique(numbers[live]).astype(np.int64)
    step = max(int(np.gcd.reduce(np.diff(axis))), 1)
    if (axis[-1] - axis[0]) // step < 10 * len(axis):
        axis = np.arange(axis[0], axis[-1] + 1, step)
    return axis, np.searchsorted(axis, numbers).clip(max=len(axis) - 1).astype(np.int32)


def _mirrored(places: Integers, count: int) -> Integers:
    folded = places % (2 * count)
    return np.minimum(folded, 2 * count - 1 - folded)
