"""The velocity everywhere in a survey, from the functions picked at some of its locations."""

from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.project import Project
from velpick.core.traces import Floats, LengthUnit, Location
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction
from velpick.core.velocity.weights import LocationWeights, weights_between

Interpolation: TypeAlias = Literal["time", "first-pick"]
Shares: TypeAlias = tuple[tuple[VelocityFunction, float], ...]

_SAME_TIME_S = 1e-6


@dataclass(frozen=True)
class BlendedFunction(VelocityFunction):
    """The function between picked locations: 1/v² = Σ wᵢ / vᵢ(t)², and η = Σ wᵢ ηᵢ(t).

    Its picks lie at the times of all the neighbours' picks. It curves slightly between them, and
    ``velocity_at`` follows that curve exactly.
    """

    shares: Shares = ()

    def velocity_at(self, times_s: ArrayLike) -> Floats:
        return 1 / np.sqrt(sum(w / f.velocity_at(times_s) ** 2 for f, w in self.shares))

    def eta_at(self, times_s: ArrayLike) -> Floats:
        return np.sum([w * f.eta_at(times_s) for f, w in self.shares], axis=0)

    def scaled(self, factor: float) -> "BlendedFunction":
        shares = tuple((function.scaled(factor), weight) for function, weight in self.shares)
        return BlendedFunction(super().scaled(factor).picks, shares)


class VelocityField:
    """Interpolates as Seismic Unix does: v linear in time, 1/v² linear between locations.

    End values are held on both axes. With ``interpolation="first-pick"``, the neighbours are
    first shifted in time so that their first picks meet at the interpolated first-pick time.
    """

    def __init__(self, table: PickTable, interpolation: Interpolation = "time") -> None:
        self.table = table
        self.interpolation = interpolation

    @cached_property
    def weights(self) -> LocationWeights:
        return weights_between(tuple(self.table.functions))

    def function_at(self, location: Location) -> VelocityFunction:
        """The picked or interpolated function; empty only if the table is."""
        shares = self._shares(location)
        if len(shares) < 2:
            return shares[0][0] if shares else VelocityFunction()
        return BlendedFunction(_sampled(shares, _all_times(shares)).picks, shares)

    def sampled(self, locations: Sequence[Location], times_s: Floats) -> tuple[Floats, Floats]:
        """The velocity and η of ``function_at``, location by time; with no picks, NaN and 0.

        Each picked function is sampled once, however many locations it counts at.
        """
        sums = np.zeros((len(locations), 2, len(times_s)))
        known: dict[bytes, Floats] = {}
        for total, location in zip(sums, locations, strict=True):
            for function, weight in self._shares(location):
                if (key := function.moveout_key) not in known:
                    slowness2 = 1 / function.velocity_at(times_s) ** 2
                    known[key] = np.array([slowness2, function.eta_at(times_s)])
                total += weight * known[key]
        return 1 / np.sqrt(sums[:, 0] if self.table else sums[:, 0] + np.nan), sums[:, 1]

    def picks_at(self, location: Location) -> VelocityFunction:
        """The interpolated function as plain picks to edit, as many as the nearest one has.

        Where the neighbours have equally many picks, the times are interpolated too.
        """
        shares = self._shares(location)
        if not shares:
            return VelocityFunction()
        if len({len(function) for function, _ in shares}) == 1:
            return _sampled(shares, np.sum([w * f.times_s for f, w in shares], axis=0))
        return _sampled(shares, max(shares, key=lambda share: share[1])[0].times_s)

    def neighbours(self, location: Location) -> list[Location]:
        """The picked locations around ``location``, in order, and never itself."""
        if location in self.table.functions:
            return self.weights.adjacent(location)
        return [at for at, _ in self.weights.at(location)] if self.table else []

    def interval_at(self, location: Location, times_s: Floats) -> Floats:
        """Dix interval velocities, v² = Δ(V² t) / Δt: constant from one pick down to the next.

        NaN below the last pick (between locations, below the interpolated time of the last
        picks), and in a layer that has no real velocity.
        """
        shares = self._shares(location)
        if not shares:
            return np.full(len(times_s), np.nan)
        bases = _all_times(shares)
        squares = 1 / np.sum([w / _layered_squares(f, bases) for f, w in shares], axis=0)
        layers = np.concatenate([squares[:1], np.diff(squares * bases) / np.diff(bases)])
        layers = np.sqrt(np.append(np.where(layers > 0, layers, np.nan), np.nan))
        last_s = sum(weight * function.picks[-1].time_s for function, weight in shares)
        nudged = times_s - _SAME_TIME_S
        return np.where(nudged <= last_s, layers[np.searchsorted(bases, nudged)], np.nan)

    def sources(self, location: Location) -> Shares:
        """The picked functions that count at ``location``, each with its weight."""
        if location in self.table.functions:
            return ((self.table.functions[location], 1.0),)
        if not self.table:
            return ()
        return tuple((self.table.functions[at], w) for at, w in self.weights.at(location))

    def _shares(self, location: Location) -> Shares:
        shares = self.sources(location)
        if self.interpolation == "time" or len(shares) < 2:
            return shares
        first_s = sum(weight * function.picks[0].time_s for function, weight in shares)
        return tuple((_hung_from(function, first_s), weight) for function, weight in shares)


def velocity_field(project: Project, length_unit: LengthUnit) -> VelocityField:
    """The project's field in that unit."""
    picks = project.picks
    if picks.length_unit != length_unit:
        picks = picks.converted(length_unit)
    return VelocityField(picks, project.stack.interpolation)


def _hung_from(function: VelocityFunction, first_s: float) -> VelocityFunction:
    shift_s = first_s - function.picks[0].time_s
    return VelocityFunction(tuple(replace(p, time_s=p.time_s + shift_s) for p in function.picks))


def _all_times(shares: Shares) -> Floats:
    times_s = np.sort(np.concatenate([function.times_s for function, _ in shares]))
    return times_s[np.diff(times_s, prepend=-np.inf) > _SAME_TIME_S]


def _sampled(shares: Shares, times_s: Floats) -> VelocityFunction:
    blend = BlendedFunction((), shares)
    rows = np.column_stack([times_s, blend.velocity_at(times_s), blend.eta_at(times_s)])
    return VelocityFunction(tuple(Pick(*row) for row in rows.tolist()))


def _layered_squares(function: VelocityFunction, times_s: Floats) -> Floats:
    """V² in the earth of constant layers that the picks imply, its last layer continued down.

    Splitting a layer at a neighbour's pick time then leaves its interval velocity unchanged.
    """
    bases, squares = function.times_s, function.velocities**2
    if len(bases) == 1:
        return np.full(len(times_s), squares[0])
    sums = squares * bases
    last = (sums[-1] - sums[-2]) / (bases[-1] - bases[-2])
    below = np.maximum(times_s - bases[-1], 0) * (last if last > 0 else squares[-1])
    layered = (times_s > bases[0]) & (times_s > 0)
    mean = (np.interp(times_s, bases, sums) + below) / np.where(layered, times_s, 1)
    return np.where(layered & (mean > 0), mean, function.velocity_at(times_s) ** 2)
