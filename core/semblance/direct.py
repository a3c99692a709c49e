"""The direct engine: cut the spectrum into blocks, and sum each with the loop that suits it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from functools import partial

import numpy as np

from velpick.core.jobs.progress import Progress, stage
from velpick.core.semblance.curves import sum_curves
from velpick.core.semblance.hyperbolas import sum_hyperbolas
from velpick.core.semblance.lanes import aligned_empty, padded
from velpick.core.semblance.panels import (
    FLOOR_ROWS,
    divide_rows,
    semblance_panels,
    smoothing_weights,
)
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.shifts import sum_shifts
from velpick.core.semblance.spread import Spread
from velpick.core.semblance.sums import TERMS
from velpick.core.semblance.workers import Task, run_tasks, thread_count
from velpick.core.traces import Floats, Sampling

_BAND_RATIO = 1.3
_BAND_ROWS = 256
_FIRST_SHIFTED_SAMPLE = 32
# Resampling moves the semblance of noise by up to 0.2 / fold, on average.
_LEAST_SHIFTED_FOLD = 80
# Samples summed by one task: a few hundredths of a second, so that cancelling is prompt.
_TASK_SAMPLES = 2e8
_MOST_RESAMPLED = 2**24


@dataclass(frozen=True, eq=False)
class Scan:
    """A spread and its trial curves, in the kernels' units: see ``sum_hyperbolas``."""

    spread: Spread
    moveouts: Floats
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
        return cls(spread, moveouts, limit, settings.min_fold)

    def empty_terms(self, rows: int) -> Floats:
        return aligned_empty(TERMS, rows, len(self.moveouts))

    def by_curves(
        self, terms: Floats, top: int, stop: int, first_tau: float, eta: float = 0.0
    ) -> Iterator[Task]:
        fixed = (self.spread.origin, first_tau, self.limit, self.min_fold, eta)
        for block in self._blocks(top, stop, _TASK_SAMPLES / 10):
            yield partial(sum_curves, *self.spread[:4], self.moveouts, terms, block, *fixed)

    def by_hyperbolas(self, terms: Floats, top: int, stop: int) -> Iterator[Task]:
        loop = sum_shifts if self._shifts_suit(top, stop) else sum_hyperbolas
        fixed = (self.spread.origin, self.limit, self.min_fold)
        for block in self._blocks(top, stop, _TASK_SAMPLES):
            yield partial(loop, *self.spread[:4], self.moveouts, terms, block, *fixed)

    def _blocks(self, top: int, stop: int, samples: float) -> Iterator[tuple[int, int, int, int]]:
        columns = len(self.moveouts)
        width = padded(int(samples / ((stop - top) * len(self.spread.offsets))) + 1)
        for left in range(0, columns, width):
            yield top, stop, left, min(left + width, columns)

    def _shifts_suit(self, top: int, stop: int) -> bool:
        """Whether a band has the fold to hide resampling, and the velocities to pay for it."""
        spread = self.spread
        tau, last_tau = spread.origin + top, spread.origin + stop
        if tau < _FIRST_SHIFTED_SAMPLE or len(spread.offsets) < _LEAST_SHIFTED_FOLD:
            return False
        t = np.sqrt(tau**2 + spread.offsets**2 * self.moveouts[len(self.moveouts) // 2])
        live = (spread.starts <= t) & (t <= np.minimum(spread.ends, self.limit * tau))
        latest = min(self.limit * last_tau, spread.origin + spread.samples.shape[1])
        nodes = (min(latest**2, last_tau**2 + float(self.moveouts[0])) - tau**2) / (2 * tau)
        return bool(
            np.count_nonzero(live) >= _LEAST_SHIFTED_FOLD
            and 4 * nodes < (stop - top) * len(self.moveouts)
            and nodes * len(spread.offsets) < _MOST_RESAMPLED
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
    bands = _bands(spread.origin, time_zero, time.count)
    tasks = [task for band in bands for task in scan.by_hyperbolas(terms, *band)]
    threads = thread_count(threads)
    # Late bands are the longest; starting with them lets the threads finish together.
    run_tasks(tasks[::-1], threads, stage(progress, 0, 0.9))
    return semblance_panels(
        terms, weights, stage(progress, 0.9, 1), threads, columns=velocity.count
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


def _bands(origin: float, top: int, rows: int) -> Iterator[tuple[int, int]]:
    while top < rows:
        tau = origin + top
        if tau < _FIRST_SHIFTED_SAMPLE:
            height = math.ceil(_FIRST_SHIFTED_SAMPLE - tau)
        else:
            # The most rows that a whole number of vectors of nodes can hold.
            wanted = min((_BAND_RATIO - 1) * tau, _BAND_ROWS)
            nodes = 16 * math.ceil(wanted * (1 + wanted / (2 * tau)) / 16)
            height = math.ceil(math.sqrt(tau**2 + 2 * tau * (nodes - 1.01)) - tau)
        stop = min(top + min(height, _BAND_ROWS), rows)
        yield top, stop
        top = stop
