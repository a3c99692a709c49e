"""The direct engine: cut the spectrum into blocks, and sum each with the loop that suits it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from velpick.core.jobs.progress import Progress, stage
from velpick.core.lanes import aligned_empty, padded
from velpick.core.semblance.curves import sum_curves
from velpick.core.semblance.hyperbolas import sum_hyperbolas
from velpick.core.semblance.panels import (
    FLOOR_ROWS,
    divide_rows,
    semblance_panels,
    smoothing_weights,
)
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.shifts import sum_shifts
from velpick.core.semblance.spread import MARGIN, Spread
from velpick.core.semblance.sums import TERMS
from velpick.core.semblance.workers import Task, run_tasks, thread_count
from velpick.core.traces import Floats, Integers, Sampling

_BAND_RATIO = 1.3
_BAND_ROWS = 128
_FIRST_SHIFTED_SAMPLE = 32
# Resampling moves the semblance of noise by up to 0.2 / fold, on average.
_LEAST_SHIFTED_FOLD = 80
# Samples summed by one task: a few hundredths of a second, so that cancelling is prompt.
_TASK_SAMPLES = 2e8
_MOST_RESAMPLED = 2**24


@dataclass(frozen=True, eq=False)
class Scan:
    """A spread and its trial curves, in the kernels' units: see ``sum_hyperbolas``.

    ``moveouts`` is padded to whole vectors, past the number of ``velocities``.
    """

    spread: Spread
    moveouts: Floats
    velocities: int
    limit: float
    min_fold: int

    @classmethod
    def of(
        cls, spread: Spread, interval_s: float, velocity: Sampling, settings: SpectrumSettings
    ) -> "Scan":
        columns = np.minimum(np.arange(padded(velocity.count)), velocity.count - 1)
        delays = spread.farthest / interval_s / (velocity.first + velocity.step * columns)
        moveouts = (np.minimum(delays, 1e15) ** 2).astype(np.float32)
        # The slack keeps a curve that lies exactly on the mute's edge live, despite rounding.
        limit = math.inf if settings.stretch is None else (1 + settings.stretch) * (1 + 1e-6)
        return cls(spread, moveouts, velocity.count, limit, settings.min_fold)

    def empty_terms(self, rows: int) -> Floats:
        return aligned_empty(TERMS, rows, len(self.moveouts))

    def by_curves(
        self, terms: Floats, top: int, stop: int, first_tau: float, eta: float = 0.0
    ) -> Iterator[Task]:
        traces = (*self.spread[:4], self.moveouts)
        fixed = (self.spread.origin, first_tau, self.limit, self.min_fold, eta)
        for block in self._blocks(top, stop, _TASK_SAMPLES / 10):
            yield partial(sum_curves, *traces, terms, block, *fixed)

    def by_hyperbolas(self, terms: Floats, top: int) -> Iterator[Task]:
        """The tasks for every row from ``top``, which is not before time zero."""
        folds, rows = self._folds(), terms.shape[1]
        full = np.flatnonzero(folds >= _LEAST_SHIFTED_FOLD)
        full = full[full + self.spread.origin >= _FIRST_SHIFTED_SAMPLE]
        begin, end = (int(full[0]), int(full[-1]) + 1) if len(full) else (rows, rows)
        fixed = (self.spread.origin, self.limit, self.min_fold)
        shifted = _shifted_bands(self.spread.origin, begin, end)
        for band in (*_even_bands(top, begin), *shifted, *_even_bands(end, rows)):
            is_full = begin <= band[0] and folds[slice(*band)].min() >= _LEAST_SHIFTED_FOLD
            loop = sum_shifts if is_full and self._shifts_pay(*band) else sum_hyperbolas
            for block in self._blocks(*band, _TASK_SAMPLES):
                yield partial(loop, *self.spread[:4], self.moveouts, terms, block, *fixed)

    def _blocks(self, top: int, stop: int, samples: float) -> Iterator[tuple[int, int, int, int]]:
        columns = len(self.moveouts)
        width = padded(int(samples / ((stop - top) * len(self.spread.offsets))) + 1)
        for left in range(0, columns, width):
            yield top, stop, left, min(left + width, columns)

    def _folds(self) -> Integers:
        """How many traces are live in each row, at the middle velocity."""
        spread = self.spread
        m = spread.offsets**2 * float(self.moveouts[self.velocities // 2])
        lows = np.maximum(spread.starts.clip(0) ** 2 - m, m / (self.limit**2 - 1))
        highs = np.maximum(spread.ends.clip(0) ** 2 - m, lows)
        tt = (spread.origin + np.arange(spread.samples.shape[1] - 2 * MARGIN)).clip(0) ** 2
        return np.sort(lows).searchsorted(tt) - np.sort(highs).searchsorted(tt)

    def _shifts_pay(self, top: int, stop: int) -> bool:
        """Whether there are enough velocities to pay for resampling a band, and room for it."""
        tau, last_tau = self.spread.origin + top, self.spread.origin + stop
        latest = min(self.limit * last_tau, self.spread.origin + self.spread.samples.shape[1])
        nodes = (min(latest**2, last_tau**2 + float(self.moveouts[0])) - tau**2) / (2 * tau)
        return (
            4 * nodes < (stop - top) * self.velocities
            and nodes * len(self.spread.offsets) < _MOST_RESAMPLED
        )


def direct_panels(
    spread: Spread,
    time: Sampling,
    velocity: Sampling,
    settings: SpectrumSettings,
    progress: Progress,
    threads: int | None,
) -> Floats:
    """The conventional, weighted and AB panels of a spread with at least one trace."""
    scan = Scan.of(spread, time.step, velocity, settings)
    weights = smoothing_weights(settings, time.step)
    terms = scan.empty_terms(time.count)
    time_zero = min(max(math.ceil(-spread.origin - 1e-6), 0), time.count)
    terms[:, :time_zero] = 0
    # Early bands are the shortest; ending with them lets the threads finish together.
    tasks = list(scan.by_hyperbolas(terms, time_zero))[::-1]
    return semblance_panels(
        terms, weights, progress, threads, columns=velocity.count, filling=tasks
    )


def anelliptic_panels(
    spread: Spread,
    time: Sampling,
    time_s: float,
    velocity: Sampling,
    etas: Sampling,
    settings: SpectrumSettings,
    progress: Progress,
    threads: int | None,
) -> Floats:
    """The three panels at one time, panel by η by velocity.

    Only the rows under the window are summed for each η. Those around them, which set the floor of
    the energy, are summed once, along hyperbolas.
    """
    scan = Scan.of(spread, time.step, velocity, settings)
    weights = smoothing_weights(settings, time.step)
    half, sample = len(weights) // 2, time.nearest(time_s)
    centre = min(sample, half + FLOOR_ROWS)
    rows = centre + min(time.count - sample, half + FLOOR_ROWS + 1)
    first_tau, threads = time_s / time.step - centre, thread_count(threads)
    around = scan.empty_terms(rows)
    run_tasks(list(scan.by_curves(around, 0, rows, first_tau)), threads, stage(progress, 0, 0.2))

    panels = np.empty((3, etas.count, velocity.count), np.float32)
    top, stop = max(centre - half, 0), min(centre + half + 1, rows)

    def fill(index: int, eta: float) -> None:
        terms, strip = around.copy(), np.empty((3, rows, len(scan.moveouts)), np.float32)
        for task in scan.by_curves(terms, top, stop, first_tau, eta):
            task()
        divide_rows(terms, weights, centre, centre + 1, strip)
        panels[:, index] = strip[:, centre, : velocity.count]

    tasks = [partial(fill, *pair) for pair in enumerate(etas.values.tolist())]
    run_tasks(tasks, threads, stage(progress, 0.2, 1))
    return panels


def _even_bands(top: int, stop: int) -> Iterator[tuple[int, int]]:
    return ((row, min(row + _BAND_ROWS, stop)) for row in range(top, stop, _BAND_ROWS))


def _shifted_bands(origin: float, top: int, stop: int) -> Iterator[tuple[int, int]]:
    """Each band has the most rows that a whole number of the widest vectors of nodes can hold."""
    while top < stop:
        tau = origin + top
        wanted = min((_BAND_RATIO - 1) * tau, _BAND_ROWS)
        nodes = 16 * math.ceil(wanted * (1 + wanted / (2 * tau)) / 16)
        height = math.ceil(math.sqrt(tau**2 + 2 * tau * (nodes - 1.01)) - tau)
        yield top, min(top + height, stop)
        top += height
