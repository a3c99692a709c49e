"""The three semblances from fast Radon sums, checked against the direct sum."""

from dataclasses import replace
from functools import partial

import numpy as np

from velpick.core.jobs.progress import Progress, stage
from velpick.core.radon.choice import FINEST_STEP, Unsuited, scan_of
from velpick.core.radon.layout import MOST_GRID_BYTES, Scan, grid_bytes
from velpick.core.radon.plan import Plan, plan_for
from velpick.core.radon.splines import Traces, to_coefficients
from velpick.core.radon.terms import fill_terms
from velpick.core.semblance.panels import semblance_panels, smoothing_weights
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.sums import TERMS
from velpick.core.semblance.workers import run_tasks, thread_count
from velpick.core.traces import Floats, Gather, Integers, Sampling

CHECKED_VELOCITIES = 6
TOLERANCE = 0.03
"""No semblance at the checked velocities may be further than this from the direct sum's."""

_TASK_VELOCITIES = 16
_INSTEAD = "The direct engine was used: "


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
        Unsuited: the grids do not fit the gather, or even the finest fails the check.
    """
    scan, finest_s = scan_of(gather, velocity, settings.stretch), FINEST_STEP * gather.time.step
    panels, error = checked_panels(gather, scan, settings, stage(progress, 0, 0.9), threads)
    if error > TOLERANCE and scan.resolution_s > finest_s:
        del panels
        scan = replace(scan, resolution_s=max(scan.resolution_s / 2, finest_s))
        panels, error = checked_panels(gather, scan, settings, stage(progress, 0.9, 1), threads)
    if error > TOLERANCE:
        raise Unsuited(
            f"{_INSTEAD}the log-polar engine was off by {error:.2f} in a check against direct "
            "sums. Spikes, or amplitudes that differ widely, do this; a band-pass and AGC cure it."
        )
    progress(1.0)
    return panels


def checked_panels(
    gather: Gather, scan: Scan, settings: SpectrumSettings, progress: Progress, threads: int | None
) -> tuple[Floats, float]:
    """The panels, and their largest error at a few velocities that are also summed directly."""
    if grid_bytes(scan) > MOST_GRID_BYTES:
        raise Unsuited(
            f"{_INSTEAD}the log-polar grids of so long a record would take "
            f"{grid_bytes(scan) / 1e9:.0f} GB."
        )
    plan, count, threads = plan_for(scan), scan.velocity.count, thread_count(threads)
    if not plan.convolutions:
        raise Unsuited(f"{_INSTEAD}the record is too short for the log-polar engine.")
    checked = np.unique(np.geomspace(plan.velocities[0], plan.velocities[-1], CHECKED_VELOCITIES))
    checked = np.unique([scan.velocity.nearest(value) for value in checked])
    terms = _terms(plan, live_traces(plan, gather), checked, settings.min_fold, progress, threads)
    weights = smoothing_weights(settings, scan.time.step)
    # Side by side, the two kinds of sum share one floor of energy.
    panels = semblance_panels(terms, weights, stage(progress, 0.95, 1), threads)
    del terms
    error = float(np.abs(panels[:, :, checked] - panels[:, :, count:]).max())
    return np.ascontiguousarray(panels[:, :, :count]), error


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


def _terms(
    plan: Plan, traces: Traces, checked: Integers, min_fold: int, progress: Progress, threads: int
) -> Floats:
    """Term by time by velocity; after the scan's velocities come the checked ones, summed alone."""
    count = plan.scan.velocity.count
    sums = plan.blank_sums(count)
    plan.block_sums(traces, sums, threads, stage(progress, 0.05, 0.75))
    terms = np.empty((TERMS, plan.scan.time.count, count + len(checked)), np.float32)

    def finish(part: Floats, chosen: slice, column: int) -> None:
        plan.complete(traces, part, chosen, alone=column >= count)
        fill_terms(traces, plan.velocities[chosen], plan.mute_ratio, min_fold, part, terms, column)

    tasks = [
        partial(finish, plan.blank_sums(1), slice(k, k + 1), count + place)
        for place, k in enumerate(checked.tolist())
    ]
    for low in range(0, count, _TASK_VELOCITIES):
        run = slice(low, low + _TASK_VELOCITIES)
        tasks.append(partial(finish, sums[run], run, low))
    run_tasks(tasks, threads, stage(progress, 0.75, 0.95))
    return terms
