"""What the picks at nearby locations say about the reflections at this one."""

from collections.abc import Sequence

import numpy as np
from numpy.typing import NDArray

from velpick.core.autopick.reflections import Reflections
from velpick.core.traces import Floats, Location
from velpick.core.velocity.picks import VelocityFunction

_SAME_PERIODS = 0.75
_SAME_VELOCITY = 0.025
_SAME_EARTH = 0.03
"""A neighbour whose median velocity differs by more than this lies over other rocks."""
_DEPARTURES = (0.04, 0.08)
"""How far from every neighbour a velocity is when it starts to be doubted, and is wholly so."""


def nearest_locations(locations: Sequence[Location], known: Sequence[Location]) -> list[list[int]]:
    """For each location, the positions of the nearest other known ones: 4 on a line, 8 in 3D."""
    from scipy.spatial import KDTree

    if not known or not locations:
        return [[] for _ in locations]
    points, places = (np.array(each, float).reshape(len(each), -1) for each in (known, locations))
    # Counted in steps of the numbering, inlines and crosslines are equally near.
    steps = [np.gcd.reduce(np.diff(np.unique(axis).astype(int))) or 1 for axis in points.T]
    most = 4 * points.shape[1]
    distances, rows = KDTree(points / steps).query(places / steps, most + 1)
    others = (distances > 0) & np.isfinite(distances)
    return [row[kept][:most].tolist() for row, kept in zip(rows, others, strict=True)]


def same_events(found: Reflections, function: VelocityFunction) -> NDArray[np.bool_]:
    """Whether each reflection (row) is the event that each pick (column) marks."""
    lags_s = np.abs(found.times_s[:, None] - function.times_s)
    misses = np.abs(found.velocities[:, None] / function.velocities - 1)
    return np.asarray((lags_s < _SAME_PERIODS * found.period_s) & (misses < _SAME_VELOCITY))


def support(found: Reflections, neighbours: Sequence[VelocityFunction]) -> Floats:
    """How many of the neighbours have picked each reflection."""
    counts = np.zeros(len(found))
    for function in neighbours:
        counts += same_events(found, function).any(axis=1)
    return counts


def doubt(
    found: Reflections, own: VelocityFunction, neighbours: Sequence[VelocityFunction]
) -> Floats:
    """From 0 to 1, how far each reflection lies from all the neighbours' functions.

    It takes two neighbours that mostly agree with ``own``, this location's unaided picks, so a
    real change along the survey raises no doubt. Nor does a time that fewer than two of them span.
    """
    departures = []
    for function in neighbours:
        if own and function:
            differences = np.abs(own.velocities / function.velocity_at(own.times_s) - 1)
            if np.median(differences) < _SAME_EARTH:
                top_s, base_s = function.times_s[[0, -1]] + np.array([-3, 3]) * found.period_s
                ratios = found.velocities / function.velocity_at(found.times_s)
                spanned = (found.times_s > top_s) & (found.times_s < base_s)
                departures.append(np.where(spanned, np.abs(ratios - 1), np.inf))
    if len(departures) < 2:
        return np.zeros(len(found))
    is_judged = np.isfinite(departures).sum(axis=0) >= 2
    return np.asarray(is_judged * np.interp(np.min(departures, axis=0), _DEPARTURES, (0, 1)))
