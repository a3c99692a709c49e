"""The sums over a square of ``WIDTH`` times by ``WIDTH`` velocities, however samples are found.

Each lane is one time, and the sums stay in registers while the loop passes over the traces. Those
that are live at every time of the square, which is nearly all, take a loop with no mask.
"""

from collections.abc import Callable
from typing import Any, NamedTuple

import numpy as np
from numba.extending import register_jitable

from velpick.core.lanes import (
    WIDTH,
    Lanes,
    at_most,
    inlined,
    item,
    load,
    splat,
    store,
    transpose,
    where,
)
from velpick.core.semblance.sums import TERMS, no_amplitudes, store_terms, with_offset, with_sample
from velpick.core.traces import Floats, Integers

SQUARE = WIDTH * WIDTH


class Tables(NamedTuple):
    """What a square needs to know of each trace.

    Attributes:
        offsets, d, xx: x, x less the nearest x, and x².
        running: Σd and Σd² over the traces before each, side by side.
        lows, highs: trace by velocity, the span of the caller's time axis that is live.
        runs: room for ``_find_runs``.
    """

    offsets: Floats
    d: Floats
    xx: Floats
    running: Floats
    lows: Floats
    highs: Floats
    runs: Integers


@register_jitable
def new_tables(offsets: Floats) -> Tables:
    """The caller fills ``lows`` and ``highs``, for each vector of velocities."""
    count = len(offsets)
    d, xx = np.empty(count, np.float32), np.empty(count, np.float32)
    running, total, squares = np.empty(2 * count + 2, np.float32), 0.0, 0.0
    running[0] = running[1] = 0
    for k in range(count):
        d[k], xx[k] = offsets[k] - offsets[0], offsets[k] * offsets[k]
        total, squares = total + d[k], squares + d[k] * d[k]
        running[2 * k + 2], running[2 * k + 3] = total, squares
    lows, highs = np.empty(count * WIDTH, np.float32), np.empty(count * WIDTH, np.float32)
    return Tables(offsets, d, xx, running, lows, highs, np.empty(3 * WIDTH, np.int32))


@inlined
def sum_square(
    look_up: Callable[[Any, int, int], tuple[Lanes, Lanes]],
    source: Any,
    tables: Tables,
    times: tuple[Lanes, float, float],
    taus: Lanes,
    min_fold: int,
    squares: Floats,
    at: int,
) -> None:
    """Write the six terms, each time by velocity, from ``squares[at]``.

    Args:
        look_up: gives q and 1/t from ``source``, a trace and the number of a velocity.
        times: on the axis of ``tables.lows``, then the first and the last of them.
    """
    offsets, d, xx, running, lows, highs, runs = tables
    here, first, last = times
    _find_runs(lows, highs, len(offsets), first, last, runs)
    for lane in range(WIDTH):
        begin, full, end = item(runs, lane), item(runs, WIDTH + lane), item(runs, 2 * WIDTH + lane)
        amplitudes = no_amplitudes()
        for k in range(full):
            q, inverse_t = look_up(source, k, lane)
            amplitudes = with_sample(amplitudes, q, item(d, k), inverse_t * item(xx, k))
        geometry = splat(full), splat(item(running, 2 * full)), splat(item(running, 2 * full + 1))
        for k in range(max(begin, full), end):
            low, high = item(lows, k * WIDTH + lane), item(highs, k * WIDTH + lane)
            if low > last or high < first or low > high:
                continue
            live, apart = (low <= here) & (here <= high), item(d, k) - item(d, begin)
            q, inverse_t = look_up(source, k, lane)
            w = where(live, inverse_t * item(xx, k), 0)
            amplitudes = with_sample(amplitudes, where(live, q, 0), apart, w)
            geometry = with_offset(geometry, live, apart)
        row, nearest = at + lane * WIDTH, splat(offsets[begin])
        store_terms(squares, row, SQUARE, amplitudes, geometry, nearest, taus, min_fold)
    for term in range(TERMS):
        transpose(squares, at + term * SQUARE)


@inlined
def _find_runs(
    lows: Floats, highs: Floats, count: int, first: float, last: float, runs: Integers
) -> None:
    """For each velocity, bound the traces that are live between two times.

    ``runs`` takes the first trace that is live anywhere there, the number of nearest traces that
    are live throughout, and the trace past the last that is live anywhere.
    """
    begin, full, end, k = splat(count), splat(count), splat(0), splat(0)
    for at in range(0, count * WIDTH, WIDTH):
        low, high = load(lows, at), load(highs, at)
        anywhere = (low <= last) & (first <= high)
        full = at_most(full, where((low <= first) & (last <= high), count, k))
        begin = at_most(begin, where(anywhere, k, count - 1))
        k += 1
        end = where(anywhere, k, end)
    store(runs, 0, begin)
    store(runs, WIDTH, full)
    store(runs, 2 * WIDTH, end)
