"""From the sums along each hyperbola to the terms of the three semblances."""

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.lanes import WIDTH, load, ramp, store, transpose, where
from velpick.core.radon import splines
from velpick.core.radon.cells import FIELD_COUNT
from velpick.core.radon.remainder import Edges
from velpick.core.radon.splines import FAST_MATH, UNIT, Traces
from velpick.core.semblance import sums as term
from velpick.core.traces import Floats, Integers

# Offsets whose variance is under this share of their mean square are one offset, to float32.
_LEAST_VARIANCE = 1e-8
# Of the farthest offset squared: what rounding may leave in a running sum.
_RESIDUE = 1e-11


@kernel(fastmath=FAST_MATH)
def _count(traces: Traces, live: Integers, changes: Floats, counts: Floats) -> None:
    """Fill ``counts`` with n, Σx, Σx² and Σ(x − x̄)² of the live traces, at each τ.

    They are exact: a trace is live over one range of τ, so they are running sums over its ends.
    """
    for i in range(len(changes)):
        changes[i, 0] = changes[i, 1] = changes[i, 2] = 0
    for j in range(len(traces.offsets)):
        x, first, stop = traces.offsets[j] * traces.per_offset, live[0, j], live[1, j]
        if first < stop:
            for power, value in enumerate((1.0, x, x * x)):
                changes[np.uintp(first), power] += value
                changes[np.uintp(stop), power] -= value
    n = sx = sxx = 0.0
    for i in range(counts.shape[1]):
        n, sx, sxx = n + changes[i, 0], sx + changes[i, 1], sxx + changes[i, 2]
        counts[0, i], counts[1, i], counts[2, i] = n, sx, sxx
        counts[3, i] = sxx - sx * sx / max(n, 1.0)


@kernel(fastmath=FAST_MATH)
def fill_terms(
    traces: Traces,
    edges: Edges,
    min_fold: int,
    sums: Floats,
    planes: Floats,
    terms: Floats,
    column: int,
) -> None:
    """Fill ``terms``, term by time by velocity, for a run of velocities from ``column`` on.

    Args:
        sums, planes: the run's ``block_sums`` and ``edge_sums``; the latter are overwritten.
    """
    (_, length, width), plane = terms.shape, planes.shape[2]
    changes, counts = np.empty((plane + 1, 3)), np.empty((4, plane), np.float32)
    for k in range(len(planes)):
        own = planes[k]
        for i in range(np.uintp(edges.filled[k, 0]), np.uintp(edges.filled[k, 1])):
            for field in range(FIELD_COUNT):
                own[field, i] += sums[k, i, field]
        _count(traces, edges.live[k], changes, counts)
        for i in range(0, length, WIDTH):
            n, sx = load(counts, i), load(counts, plane + i)
            sxx, variance = load(counts, 2 * plane + i), load(counts, 3 * plane + i)
            enough, stack = min_fold <= n, load(own, splines.STACK * plane + i)
            mean = where(enough, stack / n, 0)
            covariance = load(own, splines.OFFSET_STACK * plane + i) - sx * mean
            sloped = enough & (variance > _LEAST_VARIANCE * sxx + _RESIDUE)
            tau = ((ramp() + i) * traces.step_s + traces.first_s) / traces.last_s
            c = where(enough & (sxx > _RESIDUE), tau * n / sxx, 0)
            energy = where(enough, load(own, splines.ENERGY * plane + i), 0)
            cross = c * load(own, splines.LEVER_STACK * plane + i) * mean
            weighted_stack = c * load(own, splines.LEVER * plane + i) * (1 / UNIT) * mean * mean
            weighted_energy = c * load(own, splines.LEVER_ENERGY * plane + i)
            store(own, term.STACK * plane + i, stack * mean)
            store(own, term.ENERGY * plane + i, energy)
            store(own, term.SLOPE * plane + i, where(sloped, covariance / variance * covariance, 0))
            store(own, term.WEIGHTED_CROSS * plane + i, cross)
            store(own, term.WEIGHTED_STACK * plane + i, weighted_stack)
            store(own, term.WEIGHTED_ENERGY * plane + i, weighted_energy)

    square, in_squares = np.empty(WIDTH * WIDTH, np.float32), len(planes) // WIDTH * WIDTH
    for index in range(term.TERMS):
        for top in range(0, length, WIDTH):
            rows = min(length - top, WIDTH)
            for k in range(0, in_squares, WIDTH):
                for lane in range(WIDTH):
                    at = ((k + lane) * FIELD_COUNT + index) * plane + top
                    store(square, lane * WIDTH, load(planes, at))
                transpose(square, 0)
                for row in range(rows):
                    at = (index * length + top + row) * width + column + k
                    store(terms, at, load(square, row * WIDTH))
            for k in range(in_squares, len(planes)):
                for row in range(top, top + rows):
                    terms[index, row, column + k] = planes[k, index, row]
