"""Wells: logs and tops in measured depth, and what places them in time. Depths are metres."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.traces import METRES_PER, Floats

IMPEDANCE = "P impedance"
WATER_M_S = 1480.0
DEEPEST_M = 20_000.0

_SONIC = re.compile(r"(DT(CO?|P|4P|LN|LF|24)?|AC|SONIC|SON)([_:].*|\d)?", re.IGNORECASE)
_VELOCITY = re.compile(r"(VP|PVEL|VELP)([_:].*|\d)?", re.IGNORECASE)
_DENSITY = re.compile(r"(RHO[BZ]?|Z?DENS?|DENSITY)([_:].*|\d)?", re.IGNORECASE)
_ROCK_M_S = (300.0, 9000.0)


@dataclass(frozen=True, eq=False)
class Curve:
    """One value for each depth of its log; NaN where there is none."""

    values: Floats
    unit: str = ""


@dataclass(frozen=True, eq=False)
class WellLog:
    """A log in order of depth.

    Attributes:
        depth_unit: that of the file, "m" or "ft".
        datum_m, ground_m: the heights above sea level of depth zero and of the ground or sea bed.
    """

    name: str
    depths_m: Floats
    curves: Mapping[str, Curve]
    depth_unit: str = "m"
    datum_m: float | None = None
    ground_m: float | None = None

    @property
    def curve_names(self) -> list[str]:
        """What ``curve`` can give."""
        possible = self._find(_DENSITY) and (self._find(_SONIC) or self._find(_VELOCITY))
        return [IMPEDANCE] * bool(possible) + list(self.curves)

    def curve(self, name: str) -> Curve:
        """A curve of the file, or ``IMPEDANCE``: density times P velocity."""
        if name not in self.curve_names:
            raise VelpickError(
                f"Well {self.name} has no curve {name}: choose from {', '.join(self.curve_names)}."
            )
        density = self._find(_DENSITY)
        if name != IMPEDANCE or density is None:
            return self.curves[name]
        grams_cc = density.values / (1000 if np.nanmedian(density.values) > 100 else 1)
        return Curve(np.where(grams_cc > 0, grams_cc, np.nan) * self.velocity_m_s(), "m/s·g/cm³")

    def velocity_m_s(self) -> Floats:
        """P velocity from the sonic or from a velocity curve; NaN where no rock could have it."""
        sonic = self._find(_SONIC)
        curve = sonic or self._find(_VELOCITY)
        if curve is None:
            raise VelpickError(f"Well {self.name} has no sonic curve: give a time-depth table.")
        unit = curve.unit.lower()
        in_feet = "f" in unit or (not unit and self.depth_unit == "ft")
        length_m = METRES_PER["ft"] if in_feet else 1000.0 if "km" in unit else 1.0
        with np.errstate(divide="ignore", over="ignore"):
            velocity = length_m * (1e6 / curve.values if sonic else curve.values)
        possible = (velocity > _ROCK_M_S[0]) & (velocity < _ROCK_M_S[1])
        if possible.sum() < max(2, np.isfinite(curve.values).sum() / 2):
            raise VelpickError(
                f"The sonic of well {self.name}, in “{curve.unit}”, gives impossible velocities: "
                "correct its unit in the file, or give a time-depth table."
            )
        return np.where(possible, velocity, np.nan)

    def sea_bed_tie(self) -> tuple[float, float] | None:
        """The measured depth and two-way time of the sea bed, if the header gives them."""
        if self.datum_m is None or self.ground_m is None or self.ground_m >= 0:
            return None
        return self.datum_m - self.ground_m, -2 * self.ground_m / WATER_M_S

    def _find(self, pattern: re.Pattern[str]) -> Curve | None:
        return next((c for name, c in self.curves.items() if pattern.fullmatch(name)), None)


@dataclass(frozen=True, eq=False)
class Tops:
    names: tuple[str, ...]
    depths_m: Floats
    notes: tuple[str, ...] = ()


@dataclass(frozen=True, eq=False)
class TimeDepth:
    """Two-way times at rising measured depths."""

    depths_m: Floats
    times_s: Floats
    notes: tuple[str, ...] = ()

    def time_at(self, depths_m: Floats) -> Floats:
        """Linear between the rows, and NaN beyond them."""
        return np.interp(depths_m, self.depths_m, self.times_s, left=np.nan, right=np.nan)


def integrate_sonic(
    log: WellLog, tie_depth_m: float, tie_time_s: float, replacement_m_s: float = 1600.0
) -> TimeDepth:
    """t(z) = t₀ + 2∫dz/v from the tie point, for a vertical well.

    Gaps in the sonic are bridged linearly. From a tie above the sonic down to its first sample
    the velocity is ``replacement_m_s``.
    """
    velocity = log.velocity_m_s()
    known = np.isfinite(velocity)
    depths_m, slowness = log.depths_m[known], 1 / velocity[known]
    times_s = np.append(0, np.cumsum(np.diff(depths_m) * (slowness[1:] + slowness[:-1])))
    if tie_depth_m > depths_m[-1]:
        raise VelpickError(
            f"The tie at {tie_depth_m:g} m lies below the sonic of well {log.name}, which ends at "
            f"{depths_m[-1]:.0f} m: give a shallower one, in metres."
        )
    notes: tuple[str, ...] = ()
    if (gap_m := depths_m[0] - tie_depth_m) > 0:
        notes = (f"The {gap_m:.0f} m above the sonic are crossed at {replacement_m_s:g} m/s.",)
        depths_m = np.append(tie_depth_m, depths_m)
        times_s = np.append(-2 * gap_m / replacement_m_s, times_s)
    shift_s = tie_time_s - np.interp(tie_depth_m, depths_m, times_s)
    return TimeDepth(depths_m, times_s + shift_s, notes)


def curve_in_time(log: WellLog, name: str, tie: TimeDepth, step_s: float) -> tuple[Floats, Floats]:
    """Times ``step_s`` apart, and the curve's mean around each; NaN in its gaps."""
    times_s, values = tie.time_at(log.depths_m), log.curve(name).values
    known = np.isfinite(times_s) & np.isfinite(values)
    if not known.any():
        raise VelpickError(
            f"No part of {name} in well {log.name} lies within the depths that have a time: "
            "check the depth units, or choose another curve."
        )
    cells = np.rint(times_s[known] / step_s).astype(int)
    first = cells.min()
    counts = np.bincount(cells - first)
    means = np.bincount(cells - first, values[known]) / counts.clip(1)
    # Coarse logs leave cells empty between samples that are neighbours in depth.
    axis_s = step_s * (first + np.arange(len(counts)))
    timed = np.isfinite(times_s)
    return axis_s, np.where(counts > 0, means, np.interp(axis_s, times_s[timed], values[timed]))
