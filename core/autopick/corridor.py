"""The velocities that a guide and the manual picks leave open to automatic picks."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from velpick.core.traces import Floats, Location
from velpick.core.velocity.field import Shares
from velpick.core.velocity.picks import PickTable, VelocityFunction
from velpick.core.velocity.weights import LocationWeights

_OPENING_PER_S = 0.6
"""How fast, in ln v, the corridor of manual picks widens above their first and below their last."""


@dataclass(frozen=True, slots=True)
class Corridor:
    """The bounds at one location. With neither guide nor manual picks, everything is inside.

    Attributes:
        guide, manual: the functions that count here, each with its weight.
        half_width: as a fraction of their velocity.
    """

    guide: Shares = ()
    manual: Shares = ()
    half_width: float = 0.1

    def holds(self, times_s: Floats, velocities: Floats) -> NDArray[np.bool_]:
        """Which points lie in both corridors.

        A guide is held beyond its ends, as it is drawn. Manual picks may be a mere start, so their
        corridor opens toward slower velocities above them and faster ones below.
        """
        inside = np.ones(len(times_s), bool)
        for shares, rate in ((self.guide, 0.0), (self.manual, _OPENING_PER_S)):
            if shares:
                slowness2 = sum(w / _bounds(f, times_s, rate) ** 2 for f, w in shares)
                low, high = np.asarray(slowness2) ** -0.5
                inside &= velocities >= low * (1 - self.half_width)
                inside &= velocities <= high * (1 + self.half_width)
        return inside


class Corridors:
    """The corridor anywhere in a survey, interpolated as the velocity field is."""

    def __init__(self, guide: PickTable, manual: PickTable, half_width: float) -> None:
        self._tables = [
            (table, LocationWeights(tuple(table.functions)) if table else None)
            for table in (guide, manual)
        ]
        self._half_width = half_width

    def at(self, location: Location) -> Corridor:
        guide, manual = (
            tuple((table.at(at), share) for at, share in weights.at(location)) if weights else ()
            for table, weights in self._tables
        )
        return Corridor(guide, manual, self._half_width)


def _bounds(function: VelocityFunction, times_s: Floats, rate: float) -> Floats:
    beyond_s = times_s - np.clip(times_s, function.picks[0].time_s, function.picks[-1].time_s)
    openings = np.clip(rate * beyond_s, [[-3], [0]], [[0], [3]])
    return np.asarray(function.velocity_at(times_s) * np.exp(openings))
