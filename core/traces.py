"""The values that flow through velpick: a regular axis, a gather and a section."""

from dataclasses import dataclass, field
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.floating]
Integers: TypeAlias = NDArray[np.integer]

LengthUnit: TypeAlias = Literal["m", "ft"]
METRES_PER: dict[LengthUnit, float] = {"m": 1.0, "ft": 0.3048}

Location: TypeAlias = int | tuple[int, int]
"""A CDP number on a line; (inline, crossline) in a 3D survey."""


def location_label(location: Location) -> str:
    """Name a location as a processor would."""
    if isinstance(location, tuple):
        return f"inline {location[0]}, crossline {location[1]}"
    return f"CDP {location}"


@dataclass(frozen=True)
class Sampling:
    """A regular axis of time, velocity or frequency."""

    first: float
    step: float
    count: int

    @property
    def last(self) -> float:
        return self.first + self.step * (self.count - 1)

    @property
    def values(self) -> Floats:
        return self.first + self.step * np.arange(self.count)

    def nearest(self, value: float) -> int:
        """The index of the sample closest to ``value``, held within the axis."""
        return int(min(max(round((value - self.first) / self.step), 0), self.count - 1))

    def between(self, low: float, high: float) -> slice:
        """The samples from the one nearest ``low`` to the one nearest ``high``."""
        return slice(self.nearest(low), self.nearest(high) + 1)

    def part(self, samples: slice) -> "Sampling":
        """The axis of ``array[samples]``."""
        kept = range(self.count)[samples]
        return Sampling(self.first + self.step * kept.start, self.step * kept.step, len(kept))


@dataclass(frozen=True, eq=False)
class Gather:
    """The traces of one midpoint, or of a few neighbouring ones, on one time axis.

    A muted sample is exactly zero, and a dead trace is all zeros.

    Attributes:
        samples: finite float32, trace by time.
        time: seconds.
        offsets: signed, in ``length_unit``, one for each trace.
        trace_indices: each trace's position in its file, from 0; empty for a modelled gather.
    """

    samples: Floats
    time: Sampling
    offsets: Floats
    length_unit: LengthUnit = "m"
    location: Location = 0
    trace_indices: Integers = field(default_factory=lambda: np.empty(0, np.int64))

    @property
    def live(self) -> NDArray[np.bool_]:
        """Which traces hold any signal."""
        return np.asarray(self.samples.any(axis=1))

    @property
    def fold(self) -> int:
        return int(self.live.sum())


@dataclass(frozen=True, eq=False)
class Section:
    """Traces side by side: a stack, a line of a cube, or an attribute of either.

    Attributes:
        samples: float32, trace by time; NaN is a blank.
        time: seconds.
        numbers: what each trace is called along the section.
        number_name: what those numbers are, such as "CDP" or "Crossline".
    """

    samples: Floats
    time: Sampling
    numbers: Integers
    number_name: str = "CDP"
