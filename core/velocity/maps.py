"""The velocity field seen from above: a slice at one time, and the picks that stand out."""

from collections.abc import Sequence

import numpy as np

from velpick.core.traces import Floats, Integers, Location
from velpick.core.velocity.field import VelocityField

_REACH_S = 0.2
"""How far beyond its end picks a function still speaks for a neighbour."""


class VelocitySlicer:
    """Slices of a field over fixed locations, whose weights are found once."""

    def __init__(self, field: VelocityField, locations: Sequence[Location] | Integers) -> None:
        self._count = len(locations)
        self._hung = field.interpolation == "first-pick"
        functions = list(field.table.functions.values())
        self._firsts_s = np.array([function.picks[0].time_s for function in functions])
        if not functions:
            return
        self._indices, self._weights = field.weights.over(locations)
        self._lasts_s = np.array([function.picks[-1].time_s for function in functions])
        # Laid end to end on one axis, all the functions are read by a single interpolation.
        self._origins = np.arange(len(functions)) * (self._lasts_s.max() - self._firsts_s.min() + 1)
        self._axis = np.concatenate(
            [f.times_s + origin for f, origin in zip(functions, self._origins, strict=True)]
        )
        self._velocities = np.concatenate([function.velocities for function in functions])

    def at(self, time_s: float) -> Floats:
        """The RMS velocity at each location; NaN if nothing is picked."""
        if not self._firsts_s.size:
            return np.full(self._count, np.nan)
        if self._hung:
            firsts_s = self._firsts_s[self._indices]
            below_s = time_s - np.einsum("ij,ij->i", firsts_s, self._weights)
            slowness2 = self._read(self._indices, firsts_s + below_s[:, None]) ** -2
        else:
            slowness2 = (self._read(np.arange(self._firsts_s.size), time_s) ** -2)[self._indices]
        return np.einsum("ij,ij->i", slowness2, self._weights) ** -0.5

    def _read(self, indices: Integers, times_s: Floats | float) -> Floats:
        held_s = np.clip(times_s, self._firsts_s[indices], self._lasts_s[indices])
        return np.interp(held_s + self._origins[indices], self._axis, self._velocities)


def disagreements(field: VelocityField) -> dict[Location, float]:
    """How far each picked function lies from what its neighbours predict, as a fraction.

    The RMS over its picks of v / v̂ − 1, where 1/v̂² is the mean of the adjacent functions'
    weighted by inverse distance. On a line, v̂ is what deleting the function would leave. A
    neighbour counts only over the times that it has picks for, so a deeper pick is no fault.
    """
    functions = field.table.functions
    scores: dict[Location, float] = {}
    for location, function in functions.items():
        times_s = function.times_s
        total, slowness2 = np.zeros((2, len(times_s)))
        others = field.neighbours(location)
        nearness = np.array([1 / np.linalg.norm(np.subtract(at, location)) for at in others])
        firsts_s = np.array([functions[at].picks[0].time_s for at in others])
        shifts_s = np.zeros(len(others))
        if others and field.interpolation == "first-pick":
            shifts_s = firsts_s - np.average(firsts_s, weights=nearness)
        for at, weight, shift_s in zip(others, nearness, shifts_s, strict=True):
            there_s, other = times_s + shift_s, functions[at]
            covered = np.abs(there_s - np.clip(there_s, *other.times_s[[0, -1]])) <= _REACH_S
            total += weight * covered
            slowness2 += weight * covered / other.velocity_at(there_s) ** 2
        known = total > 0
        errors = function.velocities[known] * np.sqrt(slowness2[known] / total[known]) - 1
        scores[location] = float(np.sqrt(np.mean(errors**2))) if known.any() else 0.0
    return scores
