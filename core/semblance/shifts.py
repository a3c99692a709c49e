"""The fast loop: on an axis regular in t², a hyperbola is a shift.

With s = t², the sample for (τ, v) lies at s = τ² + x²/v². A band of rows is summed on *nodes*
s = τ₀² + 2τ₀ j, which are one sample apart at the band's first time τ₀ and closer below it. Once
the traces are resampled to the nodes, each adds two neighbouring vectors with one fixed fraction.
"""

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.semblance.lanes import (
    WIDTH,
    at_least,
    at_most,
    floor,
    inlined,
    item,
    load,
    ramp,
    splat,
    sqrt,
    store,
    transpose,
    where,
)
from velpick.core.semblance.spread import MARGIN
from velpick.core.semblance.sums import (
    TERMS,
    no_amplitudes,
    store_terms,
    with_offset,
    with_sample,
)
from velpick.core.traces import Floats, Integers

_SQUARE = WIDTH * WIDTH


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
    """Fill a block of ``terms``, whose first time is above zero. See ``sum_curves``."""
    count = len(offsets)
    tau = origin + block[0]
    step, height = 2 * tau, block[1] - 1 - block[0]
    nodes = (int(height + height * height / step) + 1) // WIDTH * WIDTH + WIDTH
    stretch = limit * limit - 1

    # Each trace is resampled over just the nodes that some curve of the block can reach.
    live_from, live_to = np.empty(count, np.float32), np.empty(count, np.float32)
    d, xx = np.empty(count, np.float32), np.empty(count, np.float32)
    spans = np.empty((count, 3), np.int32)
    size, reach = WIDTH + 1, 0
    for k in range(count):
        d[k], xx[k] = offsets[k] - offsets[0], offsets[k] * offsets[k]
        live_from[k] = (max(starts[k], 0.0) ** 2 - tau * tau) / step - 1e-3
        live_to[k] = (max(ends[k], 0.0) ** 2 - tau * tau) / step
        least, most = xx[k] * moveouts[block[3] - 1] / step, xx[k] * moveouts[block[2]] / step
        high = min(live_to[k], nodes + min(most, stretch * (tau / 2 + nodes))) + 3
        low = max(live_from[k] - 1, least - 1, 0.0)
        first, stop = (int(low), int(high)) if low < high else (0, 0)
        spans[k, 0], spans[k, 1], spans[k, 2] = first, stop, size - first
        size, reach = size + stop - first, max(reach, stop)
    resampled = np.empty(size + WIDTH + 1, np.float32)
    _resample(samples, spans, reach, tau, origin, resampled)

    # 1/t is taken half a node on, and not interpolated: it only weights.
    inverse_t = np.empty(reach + 2 * WIDTH, np.float32)
    for node in range(0, reach + WIDTH, WIDTH):
        store(inverse_t, node, 1 / sqrt((ramp() + (node + 0.5)) * step + tau * tau))

    running = np.empty((count + 1, 2))
    running[0, 0] = running[0, 1] = 0
    for k in range(count):
        running[k + 1, 0], running[k + 1, 1] = running[k, 0] + d[k], running[k, 1] + d[k] * d[k]

    shifts, fractions = np.empty(count * WIDTH, np.int32), np.empty(count * WIDTH, np.float32)
    lows, highs = np.empty(count * WIDTH, np.float32), np.empty(count * WIDTH, np.float32)
    runs = np.empty(3 * WIDTH, np.int32)
    squares = np.empty(nodes * TERMS * WIDTH, np.float32)
    for column in range(block[2], block[3], WIDTH):
        for k in range(count):
            shift = load(moveouts, column) * (xx[k] / step)
            whole = floor(at_most(shift, reach))
            store(shifts, k * WIDTH, whole)
            store(fractions, k * WIDTH, shift - whole)
            store(lows, k * WIDTH, at_least(live_from[k] - shift, shift * (1 / stretch) - tau / 2))
            store(highs, k * WIDTH, live_to[k] - shift)

        for node in range(0, nodes, WIDTH):
            _find_runs(lows, highs, count, node, runs)
            here = ramp() + node
            taus = sqrt(here * step + tau * tau)
            square = node * TERMS * WIDTH
            for lane in range(WIDTH):
                begin, whole_to, end = runs[lane], runs[WIDTH + lane], runs[2 * WIDTH + lane]
                amplitudes = no_amplitudes()
                for k in range(whole_to):
                    at = node + item(shifts, k * WIDTH + lane)
                    q = _between(resampled, at + spans[k, 2], item(fractions, k * WIDTH + lane))
                    amplitudes = with_sample(amplitudes, q, d[k], load(inverse_t, at) * xx[k])
                geometry = splat(whole_to), splat(running[whole_to, 0]), splat(running[whole_to, 1])
                for k in range(max(begin, whole_to), end):
                    low, high = item(lows, k * WIDTH + lane), item(highs, k * WIDTH + lane)
                    if low > node + WIDTH - 1 or high < node or low > high:
                        continue
                    live = (low <= here) & (here <= high)
                    at = node + item(shifts, k * WIDTH + lane)
                    q = _between(resampled, at + spans[k, 2], item(fractions, k * WIDTH + lane))
                    w, apart = where(live, load(inverse_t, at) * xx[k], 0), d[k] - d[begin]
                    amplitudes = with_sample(amplitudes, where(live, q, 0), apart, w)
                    geometry = with_offset(geometry, live, apart)
                at, nearest = square + lane * WIDTH, splat(offsets[begin])
                store_terms(squares, at, _SQUARE, amplitudes, geometry, nearest, taus, min_fold)
            for term in range(TERMS):
                transpose(squares, square + term * _SQUARE)
        _to_rows(squares, step, block[0], block[1], column, terms)


@inlined
def _between(values: Floats, at: int, fraction: float) -> Floats:
    before = load(values, at)
    return before + (load(values, at + 1) - before) * fraction


@inlined
def _resample(
    samples: Floats, spans: Integers, reach: int, tau: float, origin: float, resampled: Floats
) -> None:
    """Catmull-Rom interpolation of each trace's span of nodes."""
    last = samples.shape[1] - 2 * MARGIN - 1
    places = np.empty(reach + WIDTH, np.int32)
    fractions = np.empty(reach + WIDTH, np.float32)
    for node in range(0, reach, WIDTH):
        ahead = (ramp() + node) * (2 * tau)
        place = at_most(ahead / (sqrt(ahead + tau * tau) + tau) + (tau - origin), last)
        store(places, node, floor(place) + MARGIN)
        store(fractions, node, place - floor(place))
    for k in range(len(spans)):
        for node in range(spans[k, 0], spans[k, 1]):
            at, f = k * samples.shape[1] + item(places, node), item(fractions, node)
            a, b = item(samples, at - 1), item(samples, at)
            c, e = item(samples, at + 1), item(samples, at + 2)
            bend = (a - b - b + c) * (np.float32(1) - f) + (b - c - c + e) * f
            resampled[spans[k, 2] + node] = b + f * (c - b + (f * bend - bend) * np.float32(0.5))


@inlined
def _find_runs(lows: Floats, highs: Floats, count: int, node: int, runs: Integers) -> None:
    """For each velocity, bound the traces that are live in a vector of nodes.

    ``runs`` takes the first trace that is live anywhere in it, the number of nearest traces that
    are live all through it, and the trace past the last that is live anywhere.
    """
    begin, whole_to, end, k = splat(0), splat(count), splat(0), splat(0)
    for at in range(0, count * WIDTH, WIDTH):
        low, high = load(lows, at), load(highs, at)
        throughout = (low <= node) & (node + WIDTH - 1 <= high)
        anywhere = (low <= node + WIDTH - 1) & (node <= high)
        whole_to = at_most(whole_to, where(throughout, count, k))
        begin = where(anywhere & (end < 1), k, begin)
        k += 1
        end = where(anywhere, k, end)
    store(runs, 0, begin)
    store(runs, WIDTH, whole_to)
    store(runs, 2 * WIDTH, end)


@inlined
def _to_rows(squares: Floats, step: float, top: int, stop: int, column: int, terms: Floats) -> None:
    """Interpolate the terms of one vector of velocities from the nodes to the rows."""
    _, rows, columns = terms.shape
    for row in range(top, stop):
        place = (row - top) + (row - top) * (row - top) / step
        node = int(place)
        above = node // WIDTH * TERMS * _SQUARE + node % WIDTH * WIDTH
        below = (node + 1) // WIDTH * TERMS * _SQUARE + (node + 1) % WIDTH * WIDTH
        for term in range(TERMS):
            a, b = load(squares, above + term * _SQUARE), load(squares, below + term * _SQUARE)
            value = a * (node + 1 - place) + b * (place - node)
            store(terms, (term * rows + row) * columns + column, value)
