"""The fast loop: on an axis regular in t², a hyperbola is a shift.

With s = t², the sample for (τ, v) lies at s = τ² + x²/v². A band of rows is summed on *nodes*
s = τ₀² + 2τ₀ j, which are one sample apart at the band's first time τ₀ and closer below it. Once
the traces are resampled to the nodes, each adds two neighbouring vectors with one fixed fraction.
"""

from typing import Any

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.lanes import (
    WIDTH,
    Lanes,
    at_least,
    at_most,
    inlined,
    item,
    load,
    pick,
    ramp,
    sqrt,
    store,
    whole,
)
from velpick.core.semblance.spread import MARGIN
from velpick.core.semblance.squares import SQUARE, new_tables, sum_square
from velpick.core.semblance.sums import TERMS
from velpick.core.traces import Floats, Integers


@kernel()
def sum_shifts(
    samples: Floats,
    offsets: Floats,
    starts: Floats,
    ends: Floats,
    moveouts: Floats,
    terms: Floats,
    block: tuple[int, int, int, int],
    origin: float,
    limit: float,
    min_fold: int,
) -> None:
    """Fill a block of ``terms``, whose first time is above zero. See ``sum_hyperbolas``."""
    count, tables = len(offsets), new_tables(offsets)
    tau = origin + block[0]
    step, height = 2 * tau, block[1] - 1 - block[0]
    nodes = (int(height + height * height / step) + 1) // WIDTH * WIDTH + WIDTH
    stretch = limit * limit - 1

    # Each trace is resampled over just the nodes that some curve of the block can reach.
    live_from, live_to = np.empty(count, np.float32), np.empty(count, np.float32)
    firsts, stops = np.empty(count, np.int32), np.empty(count, np.int32)
    zeros = np.empty(count, np.int32)
    size, reach = WIDTH + 1, 0
    for k in range(count):
        start, end, per_moveout = max(starts[k], 0.0), max(ends[k], 0.0), tables.xx[k] / step
        live_from[k] = (start * start - tau * tau) / step - 1e-3
        live_to[k] = (end * end - tau * tau) / step
        least, most = per_moveout * moveouts[block[3] - 1], per_moveout * moveouts[block[2]]
        high = min(live_to[k], nodes + min(most, stretch * (tau / 2 + nodes))) + 3
        low = max(live_from[k] - 1, least - 1, 0.0)
        first, stop = (int(low), int(high) + WIDTH) if low < high else (0, 0)
        first, stop = first - first % WIDTH, stop - stop % WIDTH
        firsts[k], stops[k], zeros[k] = first, stop, size - first
        size, reach = size + stop - first, max(reach, stop)
    resampled = np.empty(size + WIDTH + 1, np.float32)
    inverse_t = np.empty(reach + 2 * WIDTH, np.float32)
    for node in range(0, reach + WIDTH, WIDTH):
        _resample(samples, origin, tau, node, (firsts, stops, zeros), resampled)
        # 1/t is taken half a node on, and not interpolated: it only weights.
        store(inverse_t, node, 1 / sqrt((ramp() + (node + 0.5)) * step + tau * tau))

    shifts, fractions = np.empty(count * WIDTH, np.int32), np.empty(count * WIDTH, np.float32)
    squares = np.empty(nodes * TERMS * WIDTH, np.float32)
    for column in range(block[2], block[3], WIDTH):
        for k in range(count):
            shift, at = load(moveouts, column) * (tables.xx[k] / step), k * WIDTH
            whole_shift = whole(at_most(shift, reach))
            store(shifts, at, whole_shift)
            store(fractions, at, shift - whole_shift)
            store(tables.lows, at, at_least(live_from[k] - shift, shift * (1 / stretch) - tau / 2))
            store(tables.highs, at, live_to[k] - shift)

        for node in range(0, nodes, WIDTH):
            here, source = ramp() + node, (resampled, inverse_t, zeros, shifts, fractions, node)
            times = here, np.float32(node), np.float32(node + WIDTH - 1)
            taus, at = sqrt(here * step + tau * tau), node * TERMS * WIDTH
            sum_square(_look_up, source, tables, times, taus, min_fold, squares, at)
        _to_rows(squares, step, block[0], block[1], column, terms)


@inlined
def _look_up(source: Any, k: int, lane: int) -> tuple[Lanes, Lanes]:
    resampled, inverse_t, zeros, shifts, fractions, node = source
    shifted = node + item(shifts, k * WIDTH + lane)
    at = item(zeros, k) + shifted
    before = load(resampled, at)
    q = before + (load(resampled, at + 1) - before) * item(fractions, k * WIDTH + lane)
    return q, load(inverse_t, shifted)


@inlined
def _resample(
    samples: Floats,
    origin: float,
    tau: float,
    node: int,
    spans: tuple[Integers, Integers, Integers],
    resampled: Floats,
) -> None:
    """Catmull-Rom interpolation of one vector of nodes, in each trace whose span holds it.

    ``spans`` are each trace's first node, the node past its last, and where its node 0 would lie.
    """
    firsts, stops, zeros = spans
    pitch, t = samples.shape[1], np.sqrt(tau * tau + 2 * tau * node)
    index = min(int(t - origin), pitch - 2 * MARGIN - 1)
    ahead = ramp() * (2 * tau)
    place = at_most(ahead / (sqrt(ahead + t * t) + t) + (t - origin - index), WIDTH - 1e-3)
    f = place - whole(place)
    for k in range(len(zeros)):
        if item(firsts, k) <= node < item(stops, k):
            at = k * pitch + MARGIN + index
            a, b = pick(load(samples, at - 1), place), pick(load(samples, at), place)
            c, e = pick(load(samples, at + 1), place), pick(load(samples, at + 2), place)
            bend = (a - b - b + c) * (1 - f) + (b - c - c + e) * f
            store(resampled, item(zeros, k) + node, b + f * (c - b + (f - 1) * 0.5 * bend))


@inlined
def _to_rows(squares: Floats, step: float, top: int, stop: int, column: int, terms: Floats) -> None:
    """Interpolate the terms of one vector of velocities from the nodes to the rows."""
    _, rows, columns = terms.shape
    for row in range(top, stop):
        place = (row - top) + (row - top) * (row - top) / step
        node = int(place)
        above = node // WIDTH * TERMS * SQUARE + node % WIDTH * WIDTH
        below = (node + 1) // WIDTH * TERMS * SQUARE + (node + 1) % WIDTH * WIDTH
        for term in range(TERMS):
            a, b = load(squares, above + term * SQUARE), load(squares, below + term * SQUARE)
            value = a * (node + 1 - place) + b * (place - node)
            store(terms, (term * rows + row) * columns + column, value)
