"""Picks, the velocity function that they make at one location, and the table of all locations."""

from collections.abc import Iterable, Mapping
from dataclasses import dataclass, field, replace
from functools import cached_property
from itertools import pairwise

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.errors import VelpickError
from velpick.core.traces import METRES_PER, Floats, LengthUnit, Location


@dataclass(frozen=True)
class Pick:
    """A stacking velocity at a two-way time.

    Attributes:
        velocity: in the table's length unit per second.
        eta: the anellipticity η of Alkhalifah and Tsvankin (1995); 0 is a hyperbola.
        automatic: made by the automatic picker and not touched since.
        uncertainty: half the width of the velocity's 90 % interval, where it has been measured.
    """

    time_s: float
    velocity: float
    eta: float = 0.0
    automatic: bool = False
    uncertainty: float | None = None

    def scaled(self, factor: float) -> "Pick":
        uncertainty = None if self.uncertainty is None else self.uncertainty * factor
        return replace(self, velocity=self.velocity * factor, uncertainty=uncertainty)


@dataclass(frozen=True)
class VelocityFunction:
    """The picks of one location in order of time: linear between them, held beyond the ends."""

    picks: tuple[Pick, ...] = ()

    def __post_init__(self) -> None:
        picks = tuple(sorted(self.picks, key=lambda pick: pick.time_s))
        object.__setattr__(self, "picks", picks)
        for pick in picks:
            if not (0 < pick.velocity < np.inf and abs(pick.time_s) + abs(pick.eta) < np.inf):
                raise VelpickError(
                    f"A pick of {pick.velocity:g} at {pick.time_s:g} s is not a velocity: "
                    "give finite numbers, with the velocity above zero."
                )
        for upper, lower in pairwise(picks):
            if upper.time_s == lower.time_s:
                raise VelpickError(f"Two picks lie at {upper.time_s:g} s: move or remove one.")

    @classmethod
    def through(cls, times_s: Iterable[float], velocities: Iterable[float]) -> "VelocityFunction":
        pairs = zip(times_s, velocities, strict=True)
        return cls(tuple(Pick(float(time_s), float(velocity)) for time_s, velocity in pairs))

    def __len__(self) -> int:
        return len(self.picks)

    @cached_property
    def _columns(self) -> Floats:
        rows = [(pick.time_s, pick.velocity, pick.eta) for pick in self.picks]
        return np.array(rows, float).reshape(-1, 3).T.copy()

    @property
    def moveout_key(self) -> bytes:
        """Equal for functions that correct alike, whoever picked them and however surely."""
        return self._columns.tobytes()

    @property
    def times_s(self) -> Floats:
        return np.array(self._columns[0])

    @property
    def velocities(self) -> Floats:
        return np.array(self._columns[1])

    @property
    def etas(self) -> Floats:
        return np.array(self._columns[2])

    def velocity_at(self, times_s: ArrayLike) -> Floats:
        return np.interp(np.asarray(times_s, float), self._columns[0], self._columns[1])

    def eta_at(self, times_s: ArrayLike) -> Floats:
        return np.interp(np.asarray(times_s, float), self._columns[0], self._columns[2])

    def with_pick(self, pick: Pick) -> "VelocityFunction":
        """This function with ``pick``, in place of any pick at exactly its time."""
        return VelocityFunction((*(p for p in self.picks if p.time_s != pick.time_s), pick))

    def without(self, index: int) -> "VelocityFunction":
        return VelocityFunction(self.picks[:index] + self.picks[index + 1 :])

    def scaled(self, factor: float) -> "VelocityFunction":
        return VelocityFunction(tuple(pick.scaled(factor) for pick in self.picks))


@dataclass(frozen=True)
class PickTable:
    """Velocity functions in order of location. Empty functions are dropped."""

    functions: Mapping[Location, VelocityFunction] = field(default_factory=dict)
    length_unit: LengthUnit = "m"

    def __post_init__(self) -> None:
        if len({isinstance(location, tuple) for location in self.functions}) > 1:
            raise VelpickError("A table cannot mix CDPs with inline and crossline: use one kind.")
        kept = {at: self.functions[at] for at in sorted(self.functions) if self.functions[at]}
        object.__setattr__(self, "functions", kept)

    def __len__(self) -> int:
        return len(self.functions)

    @property
    def is_3d(self) -> bool:
        return isinstance(next(iter(self.functions), None), tuple)

    @property
    def pick_count(self) -> int:
        return sum(len(function) for function in self.functions.values())

    def at(self, location: Location) -> VelocityFunction:
        """The picks made at ``location``, which may be none."""
        return self.functions.get(location, VelocityFunction())

    def corrects_like(self, other: "PickTable") -> bool:
        if self is other:
            return True
        if self.length_unit != other.length_unit or list(self.functions) != list(other.functions):
            return False
        pairs = zip(self.functions.values(), other.functions.values(), strict=True)
        return all(f is g or f.moveout_key == g.moveout_key for f, g in pairs)

    def with_functions(self, functions: Mapping[Location, VelocityFunction]) -> "PickTable":
        return PickTable({**self.functions, **functions}, self.length_unit)

    def converted(self, length_unit: LengthUnit) -> "PickTable":
        factor = METRES_PER[self.length_unit] / METRES_PER[length_unit]
        return PickTable({at: f.scaled(factor) for at, f in self.functions.items()}, length_unit)
