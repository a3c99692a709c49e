"""Reflections as they were measured in a gather: one, and all of them as columns."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from velpick.core.traces import Floats


class Reflection(NamedTuple):
    """A fitted reflection.

    Attributes:
        error: the standard error of the velocity.
        significance: how many standard deviations its coherence stands above that of noise.
        coherence: the share of the energy along it that it explains.
        power: its mean energy in one live trace, over the square of the gather's largest sample.
    """

    time_s: float
    velocity: float
    error: float
    significance: float
    coherence: float
    power: float


@dataclass(frozen=True, eq=False, slots=True)
class Reflections:
    """A gather's reflections in order of time, packed so that a whole survey's fit in memory.

    Attributes:
        rows: one ``Reflection`` in each.
        period_s: their dominant period.
    """

    rows: Floats
    period_s: float

    @classmethod
    def of(cls, reflections: Iterable[Reflection], period_s: float) -> "Reflections":
        return cls(np.array(sorted(reflections)).reshape(-1, len(Reflection._fields)), period_s)

    def __len__(self) -> int:
        return len(self.rows)

    def __iter__(self) -> Iterator[Reflection]:
        return map(Reflection._make, self.rows.tolist())

    def only(self, kept: np.ndarray) -> "Reflections":
        return Reflections(self.rows[kept], self.period_s)

    @property
    def times_s(self) -> Floats:
        return self.rows[:, 0]

    @property
    def velocities(self) -> Floats:
        return self.rows[:, 1]

    @property
    def relative_errors(self) -> Floats:
        return self.rows[:, 2] / self.rows[:, 1]

    @property
    def significances(self) -> Floats:
        return self.rows[:, 3]

    @property
    def coherences(self) -> Floats:
        return self.rows[:, 4]

    @property
    def powers(self) -> Floats:
        return self.rows[:, 5]
