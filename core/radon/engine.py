"""The three semblances from fast Radon sums, checked against the direct sum."""

from dataclasses import replace
from functools import partial

import numpy as np
from numpy.typing import NDArray

from velpick.core.jobs.progress import Progress, stage
from velpick.core.radon.choice import FINEST_STEP, Unsuited, scan_of
from velpick.core.radon.doubts import doubtful_terms
from velpick.core.radon.layout import MOST_GRID_BYTES, Scan, grid_bytes
from velpick.core.radon.plan import RUN_VELOCITIES, Plan, plan_for
from velpick.core.radon.splines import Traces, to_coefficients
from velpick.core.radon.terms import fill_terms
from velpick.core.semblance.panels import semblance_panels, smoothing_weights
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.sums import TERMS
from velpick.core.semblance.workers import run_tasks, thread_count
from velpick.core.traces import Floats, Gather, Sampling

_CHECKED_VELOCITIES = 6
_TOLERANCE = 0.03
"""No semblance at the checked velocities may be further than this from the direct sum's."""

_MOST_SUMMED_AGAIN = 0.75
_WORTH_SUMMING_AGAIN = 0.06
"""To sum this share of the hyperbolas along splines takes as long as the whole direct engine."""

_INSTEAD = "The direct engine was used: "


class _Inexact(Unsuited):
    def __init__(self) -> None:
        super().__init__(
            f"{_INSTEAD}amplitudes differ too widely in this gather for the log-polar engine to be "
            "accurate. Mute the spikes, or apply a band-pass and AGC."
        )


def log_polar_panels(
    gather: Gather,
    velocity: Sampling,
    settings: SpectrumSettings,
    progress: Progress,
    threads: int | None,
) -> Floats:
    """The conventional, weighted and AB panels: float32, panel by time by velocity.

    The gather is finite and has a live trace.

    Raises:
        Unsuited: the grids do not fit the gather, or do not give accurate sums of it.
    """
    scan, finest_s = scan_of(gather, velocity, settings.stretch), FINEST_STEP * gather.time.step
    try:
        return scan_panels(gather, scan, settings, progress, threads)
    except _Inexact:
        # Finer grids take longer than the direct engine, so only an explicit choice tries them.
        if settings.engine == "auto" or scan.resolution_s <= finest_s:
            raise
    scan = replace(scan, resolution_s=max(scan.resolution_s / 2, finest_s))
    return scan_panels(gather, scan, settings, progress, threads)


def scan_panels(
    gather: Gather, scan: Scan, settings: SpectrumSettings, progress: Progress, threads: int | None
) -> Floats:
    """``log_polar_panels`` on the grids of one scan."""
    if (size := grid_bytes(scan)) > MOST_GRID_BYTES:
        raise Unsuited(f"{_INSTEAD}the log-polar grids would take {size / 1e9:.0f} GB.")
    plan, velocity, threads = plan_for(scan), scan.velocity, thread_count(threads)
    if not plan.convolutions:
        raise Unsuited(f"{_INSTEAD}too little of the record is live for the log-polar engine.")
    spaced = np.geomspace(velocity.first, velocity.last, _CHECKED_VELOCITIES)
    checked = sorted({velocity.nearest(value) for value in spaced})
    weights = smoothing_weights(settings, scan.time.step)
    summer = _Summer(plan, live_traces(plan, gather), settings.min_fold, checked)
    summer.sum_all(threads, stage(progress, 0.05, 0.85))
    most = _WORTH_SUMMING_AGAIN if settings.engine == "auto" else _MOST_SUMMED_AGAIN
    summer.sum_doubtful_again(weights, most, threads, stage(progress, 0.85, 0.95))
    # Side by side, the two kinds of sum share one floor of energy.
    panels = semblance_panels(summer.terms, weights, stage(progress, 0.95, 1), threads)
    del summer
    if not np.abs(panels[:, :, checked] - panels[:, :, velocity.count :]).max() <= _TOLERANCE:
        raise _Inexact
    return np.ascontiguousarray(panels[:, :, : velocity.count])


def live_traces(plan: Plan, gather: Gather) -> Traces:
    """The traces by offset, each live from its first to its last non-zero sample.

    Dead traces keep their places, so that they need no plan of their own.
    """
    time = gather.time
    samples = np.asarray(gather.samples, np.float32)[np.abs(gather.offsets).argsort(kind="stable")]
    is_signal = samples != 0
    starts_s = time.first + time.step * is_signal.argmax(axis=1)
    ends_s = time.last - time.step * is_signal[:, ::-1].argmax(axis=1)
    ends_s = np.where(is_signal.any(axis=1), ends_s, -time.step)
    samples /= max(samples.max(), -samples.min()) or 1
    return plan.traces(to_coefficients(samples), starts_s.astype(float), ends_s)


class _Summer:
    """Forms the terms of one gather.

    Attributes:
        terms: term by time by velocity. After the scan's velocities come the ``checked`` ones
            once more, summed directly.
    """

    def __init__(self, plan: Plan, traces: Traces, min_fold: int, checked: list[int]) -> None:
        self._plan, self._traces, self._min_fold, self._checked = plan, traces, min_fold, checked
        self._length, self._count = plan.scan.time.count, plan.scan.velocity.count
        self.terms = np.empty((TERMS, self._length, self._count + len(checked)), np.float32)

    def sum_all(self, threads: int, progress: Progress) -> None:
        sums, every_row = self._plan.blank_sums(), np.ones(self._length, bool)
        self._plan.block_sums(self._traces, sums, threads, stage(progress, 0, 0.7))
        tasks = [
            partial(self._sum_directly, slice(k, k + 1), every_row, self._count + place)
            for place, k in enumerate(self._checked)
        ]
        tasks += [partial(self._complete, run, sums[run]) for run in self._plan.velocity_runs()]
        run_tasks(tasks, threads, stage(progress, 0.7, 1))

    def sum_doubtful_again(
        self, weights: Floats, most_share: float, threads: int, progress: Progress
    ) -> None:
        misfits = self.terms[:, :, self._checked] - self.terms[:, :, self._count :]
        runs = self._plan.velocity_runs()
        doubts = doubtful_terms(self.terms, misfits, weights, RUN_VELOCITIES)[:, : len(runs)]
        if doubts.mean() > most_share:
            raise _Inexact
        tasks = [
            partial(self._sum_directly, run, rows, run.start)
            for run, rows in zip(runs, doubts.T, strict=True)
            if rows.any()
        ]
        run_tasks(tasks, threads, progress)

    def _complete(self, run: slice, sums: Floats) -> None:
        plan, traces = self._plan, self._traces
        edges, planes = plan.edges(traces, run), plan.blank_planes(run)
        plan.edge_sums(traces, run, edges, planes)
        fill_terms(traces, edges, self._min_fold, sums, planes, self.terms, run.start)

    def _sum_directly(self, run: slice, rows: NDArray[np.bool_], column: int) -> None:
        plan, traces = self._plan, self._traces
        edges, planes = plan.edges(traces, run), plan.blank_planes(run)
        ends = np.flatnonzero(np.diff(rows, prepend=False, append=False))
        for first, stop in ends.reshape(-1, 2).tolist():
            plan.edge_sums(traces, run, edges.only(first, stop), planes)
        terms = np.empty((TERMS, self._length, len(planes)), np.float32)
        no_sums = np.empty((0, 0, 0), np.float32)
        fill_terms(traces, edges.only(0, self._length), self._min_fold, no_sums, planes, terms, 0)
        self.terms[:, rows, column : column + len(planes)] = terms[:, rows]
