"""The chain of reflections that makes the most believable velocity function.

A chain earns the worth of each reflection on it. It pays for every reflection that it leaves on
its fast side, but not for those on its slow side, which multiples explain. It also pays for
interval velocities that are odd, or that jump from one layer to the next. Dynamic programming over
pairs of reflections finds the best chain exactly.
"""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velpick.core.traces import Floats

_PASSING_COST = 0.6
"""The share of its worth that a reflection costs a chain which passes on its slow side."""
_PASSING_MARGINS = (0.015, 0.055)
"""How much faster than the chain it must be to cost anything, and to cost all of that."""

# These costs are for each unit of the logarithm of a ratio of velocities.
_SLOW_LAYER_COST = 4.0
_FAST_LAYER_COST = 2.0
_RISE_COST, _FALL_COST = 0.4, 1.0

_FREE_JUMP = 0.15
_FAST_LAYER = 1.6
"""A layer may be this many times the stacking velocity at its base for nothing."""
_SLOWEST_LAYER = 0.62
"""No layer is slower than this share of the stacking velocity above it."""
_LAST_FALL = 0.96
"""A chain does not end under this share of its highest velocity: multiples do that."""


@dataclass(frozen=True, eq=False)
class Candidates:
    """The places that a chain may pass through, in order of time.

    Attributes:
        errors: the standard error of each velocity, as a fraction of it.
        worths: about 1 for a clear reflection, and 0 for one at the level of noise.
        fixed: the manual picks, which every chain passes through.
    """

    times_s: Floats
    velocities: Floats
    errors: Floats
    worths: Floats
    fixed: NDArray[np.bool_]


def best_chain(candidates: Candidates, gap_s: float, layers: tuple[float, float]) -> list[int]:
    """The positions of the chosen candidates, in order.

    Args:
        gap_s: the least time between two picks.
        layers: the least and greatest interval velocity. Two manual picks may break both limits.
    """
    count, worths = len(candidates.times_s), candidates.worths
    if not count:
        return []
    logs, links = _layer_costs(candidates, gap_s, layers)
    openings, passings, closings = _passing_costs(candidates)
    links += passings

    # Cell (i, j) is the best chain that ends with i and then j; (j, j) is j alone.
    scores = np.full((count, count), -np.inf)
    np.fill_diagonal(scores, worths - openings)
    before = np.zeros((count, count), int)
    for j in range(count - 1):
        later = slice(j + 1, None)
        jumps = logs[j, later] - logs[: j + 1, j, None]
        costs = np.maximum(_RISE_COST * (jumps - _FREE_JUMP), -_FALL_COST * (jumps + _FREE_JUMP))
        options = scores[: j + 1, j, None] - np.maximum(costs, 0)
        before[j, later] = options.argmax(axis=0)
        scores[j, later] = options.max(axis=0) - links[j, later] + worths[later]

    i, j = divmod(int((scores - closings).argmax()), count)
    chain = [j]
    while i != j:
        chain.insert(0, i)
        i, j = int(before[i, j]), i
    floor = _LAST_FALL * candidates.velocities[chain].max()
    while candidates.velocities[chain[-1]] < floor and not candidates.fixed[chain[-1]]:
        chain.pop()
    return chain


def _layer_costs(
    candidates: Candidates, gap_s: float, limits: tuple[float, float]
) -> tuple[Floats, Floats]:
    """The logarithm of the Dix velocity from each row down to each column, and what it costs.

    The diagonal holds the layer above a first pick.
    """
    times_s, velocities, fixed = candidates.times_s, candidates.velocities, candidates.fixed
    lags_s = times_s - times_s[:, None]
    moments = velocities**2 * times_s
    squares = (moments - moments[:, None]) / np.where(lags_s > 0, lags_s, np.inf)
    layers = np.sqrt(np.maximum(squares, 0))
    slowest = _SLOWEST_LAYER * velocities[:, None]
    is_barred = (lags_s < gap_s) | (layers < np.maximum(limits[0], slowest)) | (layers > limits[1])

    layers = np.maximum(layers, slowest)
    costs = _SLOW_LAYER_COST * np.maximum(np.log(velocities[:, None] / layers), 0)
    costs += _FAST_LAYER_COST * np.maximum(np.log(layers / velocities / _FAST_LAYER), 0)
    costs[is_barred & ~np.outer(fixed, fixed)] = np.inf
    np.fill_diagonal(layers, velocities)
    return np.log(layers), costs


def _passing_costs(candidates: Candidates) -> tuple[Floats, Floats, Floats]:
    """What is paid for the candidates above a first pick, between two picks, and below a last."""
    times_s, velocities, fixed = candidates.times_s, candidates.velocities, candidates.fixed
    claims = _PASSING_COST * np.maximum(candidates.worths, 0)
    least = velocities * (1 - candidates.errors)
    lags_s = times_s - times_s[:, None]
    slopes = (velocities - velocities[:, None]) / np.where(lags_s > 0, lags_s, np.inf)

    between = np.zeros_like(slopes)
    for k in np.flatnonzero((claims > 0) | fixed):
        chords = velocities[:k, None] + slopes[:k, k + 1 :] * lags_s[:k, k, None]
        between[:k, k + 1 :] += np.inf if fixed[k] else claims[k] * _passed(least[k] / chords)
    held = np.where(fixed, np.inf, claims * _passed(least / velocities[:, None]))
    return np.tril(held, -1).sum(axis=1), between, np.triu(held, 1).sum(axis=1)


def _passed(ratios: Floats) -> Floats:
    low, high = _PASSING_MARGINS
    return np.clip((ratios - 1 - low) / (high - low), 0, 1)
