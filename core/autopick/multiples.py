"""Where the water layer's multiples fall on a spectrum, and which picks sit on one."""

import math
from dataclasses import dataclass

from velpick.core.traces import METRES_PER, LengthUnit
from velpick.core.velocity.picks import Pick, VelocityFunction

_EARLIEST_SEA_BED_S = 0.04
_MOST_SEA_BED_TRIPS = 8
_MOST_PEG_LEG_TRIPS = 2
_SAME_TIME_S = 0.03
_SAME_VELOCITY = 0.025


@dataclass(frozen=True)
class Multiple:
    """A predicted multiple.

    Attributes:
        trips: the extra round trips that it makes through the water.
        source: the position, among the function's picks, of its primary.
    """

    time_s: float
    velocity: float
    trips: int
    source: int
    is_peg_leg: bool

    @property
    def label(self) -> str:
        kind = "peg-leg multiple" if self.is_peg_leg else "water-bottom multiple"
        return f"{kind} of order {self.trips}"


def water_velocities(length_unit: LengthUnit) -> tuple[float, float]:
    """The least and greatest stacking velocity of a sea bed, dip and picking error included."""
    return 1400 / METRES_PER[length_unit], 1620 / METRES_PER[length_unit]


def sea_bed(function: VelocityFunction, length_unit: LengthUnit) -> int | None:
    """The position of the first pick below time zero, if it has the velocity of water."""
    low, high = water_velocities(length_unit)
    for index, pick in enumerate(function.picks):
        if pick.time_s >= _EARLIEST_SEA_BED_S:
            return index if low <= pick.velocity <= high else None
    return None


def predicted_multiples(
    function: VelocityFunction, length_unit: LengthUnit, end_s: float = math.inf
) -> list[Multiple]:
    """The multiples of a function's picks down to ``end_s``, in order of time.

    After n trips through water of two-way time τw and velocity vw, a reflection (τ, v) returns at
    τ' = τ + n τw with v'² τ' = v² τ + n vw² τw. There are none unless the first pick is a sea bed,
    and a pick that itself sits on a multiple predicts no more.
    """
    first = sea_bed(function, length_unit)
    if first is None:
        return []
    water = function.picks[first]
    multiples: list[Multiple] = []
    for source, pick in enumerate(function.picks[first:], first):
        if _nearest_under(pick, source, multiples):
            continue
        is_peg_leg = source > first
        for trips in range(1, 1 + (_MOST_PEG_LEG_TRIPS if is_peg_leg else _MOST_SEA_BED_TRIPS)):
            time_s = pick.time_s + trips * water.time_s
            moment = pick.velocity**2 * pick.time_s + trips * water.velocity**2 * water.time_s
            multiples.append(
                Multiple(time_s, math.sqrt(moment / time_s), trips, source, is_peg_leg)
            )
    return sorted((m for m in multiples if m.time_s <= end_s), key=lambda m: m.time_s)


def picks_on_multiples(function: VelocityFunction, length_unit: LengthUnit) -> dict[int, Multiple]:
    """The picks, by position, that lie within 30 ms and 2.5 % of a multiple of a pick above."""
    multiples = predicted_multiples(function, length_unit)
    under = (_nearest_under(pick, i, multiples) for i, pick in enumerate(function.picks))
    return {index: multiple for index, multiple in enumerate(under) if multiple}


def _nearest_under(pick: Pick, index: int, multiples: list[Multiple]) -> Multiple | None:
    def distance(multiple: Multiple) -> float:
        return max(
            abs(pick.time_s - multiple.time_s) / _SAME_TIME_S,
            abs(pick.velocity / multiple.velocity - 1) / _SAME_VELOCITY,
        )

    near = [m for m in multiples if m.source < index and distance(m) <= 1]
    return min(near, key=distance, default=None)
