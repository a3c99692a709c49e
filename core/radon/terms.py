"""From the sums along each hyperbola to the terms of the three semblances."""

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.radon import splines
from velpick.core.radon.remainder import live_ranges
from velpick.core.radon.splines import FAST_MATH, UNIT, Traces
from velpick.core.semblance import sums as term
from velpick.core.traces import Floats

# Offsets whose variance is under this share of their mean square are one offset, to float32.
_LEAST_VARIANCE = 1e-8
# Of the farthest offset squared: what rounding may leave in a running sum.
_RESIDUE = 1e-11


@kernel(fastmath=FAST_MATH)
def fill_terms(
    traces: Traces,
    velocities: Floats,
    ratio: float,
    min_fold: int,
    sums: Floats,
    terms: Floats,
    column: int,
) -> None:
    """Turn ``sums`` into ``terms``, term by time by velocity, from ``column`` on.

    The counts n, Σx and Σx² are exact: each trace is live over one range of τ, so they are running
    sums over the ends of those ranges. ``sums`` is overwritten.
    """
    count, length = len(traces.offsets), sums.shape[1]
    live, ratios = np.empty((2, count), np.int32), np.full(count, ratio)
    for k in range(len(velocities)):
        live_ranges(traces, velocities[k], ratios, live)
        changes = np.zeros((length + 1, 3))
        for j in range(count):
            x, first, stop = traces.offsets[j] * traces.per_offset, live[0, j], live[1, j]
            if first < stop:
                for power, value in enumerate((1.0, x, x * x)):
                    changes[first, power] += value
                    changes[stop, power] -= value
        n = sx = sxx = 0.0
        for i in range(length):
            n, sx, sxx = n + changes[i, 0], sx + changes[i, 1], sxx + changes[i, 2]
            enough = 1.0 if n >= min_fold else 0.0
            share, stack = enough / max(n, 1.0), sums[k, i, splines.STACK]
            mean, variance = stack * share, sxx - sx * sx * share
            covariance = enough * sums[k, i, splines.OFFSET_STACK] - sx * mean
            slope = covariance**2 / variance if variance > _LEAST_VARIANCE * sxx + _RESIDUE else 0.0
            tau = (traces.first_s + i * traces.step_s) / traces.last_s
            c = enough * tau * n / sxx if sxx > _RESIDUE else 0.0
            energy = enough * sums[k, i, splines.ENERGY]
            cross = c * mean * sums[k, i, splines.LEVER_STACK]
            weighted_stack = c * mean * mean * sums[k, i, splines.LEVER] / UNIT
            weighted_energy = c * sums[k, i, splines.LEVER_ENERGY]
            sums[k, i, term.STACK], sums[k, i, term.ENERGY] = stack * mean, energy
            sums[k, i, term.SLOPE], sums[k, i, term.WEIGHTED_CROSS] = slope, cross
            sums[k, i, term.WEIGHTED_STACK] = weighted_stack
            sums[k, i, term.WEIGHTED_ENERGY] = weighted_energy
    for i in range(length):
        for index in range(term.TERMS):
            for k in range(len(velocities)):
                terms[index, i, np.uintp(column + k)] = sums[k, i, index]
