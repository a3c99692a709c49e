"""From the six terms of each moveout curve to the three panels: smooth, floor, divide."""

import math
from collections.abc import Sequence
from functools import partial

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.lanes import (
    WIDTH,
    Lanes,
    at_least,
    at_most,
    inlined,
    item,
    largest,
    load,
    splat,
    store,
    where,
)
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.sums import (
    ENERGY,
    SLOPE,
    STACK,
    WEIGHTED_CROSS,
    WEIGHTED_ENERGY,
    WEIGHTED_STACK,
)
from velpick.core.semblance.workers import Task, in_turn, run_tasks, thread_count
from velpick.core.traces import Floats

FLOOR = 1e-3
FLOOR_ROWS = 50
"""The energy is held at or above ``FLOOR`` of its largest value within this many samples."""

_TASK_WORK = 2e8
_TINY = 1e-37


def smoothing_weights(settings: SpectrumSettings, interval_s: float) -> Floats:
    """The window h, of odd length and unit sum.

    The boxcar has the odd number of samples nearest to the window's length, or the larger of two.
    The Gaussian has a boxcar's variance, σ = length / √12, and ends at 3σ.
    """
    length = settings.window / interval_s
    if settings.taper == "boxcar" or length < 1:
        weights = np.ones(2 * int(length / 2 + 1e-6) + 1)
    else:
        sigma = length / math.sqrt(12)
        half = math.ceil(3 * sigma)
        weights = np.exp(-0.5 * (np.arange(-half, half + 1) / sigma) ** 2)
    return (weights / weights.sum()).astype(np.float32)


def semblance_panels(
    terms: Floats,
    weights: Floats,
    progress: Progress = no_progress,
    threads: int | None = None,
    *,
    columns: int | None = None,
    filling: Sequence[Task] = (),
) -> Floats:
    """The conventional, weighted and AB panels: float32, panel by time by velocity.

    Args:
        terms: those of ``sums``, term by time by velocity, before smoothing and in any one scale.
        weights: from ``smoothing_weights``.
        columns: how many velocities count, if ``terms`` is padded with copies of the last.
        filling: tasks to run first, which fill ``terms``; it must then be contiguous float32, and
            at least ``WIDTH`` wide.
    """
    rows, columns = terms.shape[1], columns or terms.shape[2]
    if terms.shape[2] < WIDTH:
        terms = np.pad(terms, ((0, 0), (0, 0), (0, WIDTH - terms.shape[2])))
    terms, weights = (np.require(array, np.float32, ["C", "W"]) for array in (terms, weights))
    panels = np.empty((3, rows, max(columns, WIDTH)), np.float32)
    threads = thread_count(threads)
    parts = max(threads, math.ceil(terms.size * len(weights) / _TASK_WORK))
    height = max(-(-rows // parts), 2 * FLOOR_ROWS)
    tasks = [
        partial(divide_rows, terms, weights, top, min(top + height, rows), panels)
        for top in range(0, rows, height)
    ]
    run_tasks(in_turn(filling, tasks), threads, progress)
    return np.ascontiguousarray(panels[:, :, :columns])


@kernel()
def divide_rows(terms: Floats, weights: Floats, top: int, stop: int, panels: Floats) -> None:
    """Fill some rows of ``panels``, which is from ``WIDTH`` to as wide as ``terms``."""
    _, rows, stride = terms.shape
    plane, columns, half = rows * stride, panels.shape[2], len(weights) // 2

    peaks = np.empty(stop - top + 2 * FLOOR_ROWS + WIDTH, np.float32)
    for index in range(len(peaks)):
        row, peak = top - FLOOR_ROWS + index, splat(0)
        for start in range(0, columns if 0 <= row < rows else 0, WIDTH):
            energy, column = splat(0), min(start, columns - WIDTH)
            for near in range(max(row - half, 0), min(row + half + 1, rows)):
                at = ENERGY * plane + near * stride + column
                energy += load(terms, at) * item(weights, near - row + half)
            peak = at_least(energy, peak)
        peaks[index] = largest(peak)
    floors = np.empty(stop - top + WIDTH, np.float32)
    for index in range(0, stop - top, WIDTH):
        peak = splat(0)
        for near in range(2 * FLOOR_ROWS + 1):
            peak = at_least(load(peaks, index + near), peak)
        store(floors, index, at_least(peak * FLOOR, _TINY))

    for row in range(top, stop):
        # The last vector of a row overlaps the one before, so that none is cut short.
        for start in range(0, columns, WIDTH):
            column = min(start, columns - WIDTH)
            crr = cqq = slope = brq = brr = bqq = splat(0)
            for near in range(max(row - half, 0), min(row + half + 1, rows)):
                at, h = near * stride + column, item(weights, near - row + half)
                crr += load(terms, STACK * plane + at) * h
                cqq += load(terms, ENERGY * plane + at) * h
                slope += load(terms, SLOPE * plane + at) * h
                brq += load(terms, WEIGHTED_CROSS * plane + at) * h
                brr += load(terms, WEIGHTED_STACK * plane + at) * h
                bqq += load(terms, WEIGHTED_ENERGY * plane + at) * h
            per_energy = 1 / at_least(cqq, item(floors, row - top))
            per_stack = 1 / at_least(crr, _TINY)
            conventional = at_most(at_least(crr * per_energy, 0), 1)
            share = _least_share(brq * per_stack, brr * per_stack, bqq * per_energy)
            ab = at_most(conventional + at_least(slope * per_energy, 0), 1)
            at = row * columns + column
            store(panels, at, conventional)
            store(panels, rows * columns + at, conventional * share)
            store(panels, 2 * rows * columns + at, ab)


@inlined
def _least_share(rq: Lanes, rr: Lanes, qq: Lanes) -> Lanes:
    """The weighted semblance over the conventional, from the three ratios B/C.

    With p, r and e for those ratios less 1, it is the least of (1 + bp)² / ((1 + br)(1 + be)) over
    0 ≤ b ≤ 1. That lies at an end, at the numerator's root or at the one other stationary point.
    """
    p, r, e = rq - 1, rr - 1, qq - 1
    b = at_most(at_least((r + e - 2 * p) / (p * (r + e) - 2 * r * e), 0), 1)
    inner = (1 + b * p) * (1 + b * p) / ((1 + b * r) * (1 + b * e))
    least = at_most(inner, at_most(rq * rq / (rr * qq), 1))
    return where(rq < 0, 0, at_least(least, 0))
