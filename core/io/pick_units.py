"""The units of a pick table: as stated; else the only plausible ones, and said; else asked for."""

import re
from collections.abc import Iterable

import numpy as np

from velpick.core.io.pick_formats.base import Found, PickFormat
from velpick.core.io.pick_options import AmbiguousTable
from velpick.core.io.text_cells import UNITS
from velpick.core.io.text_file import TextFile
from velpick.core.traces import Floats, LengthUnit

PER_SECOND = {"s": 1.0, "ms": 1000.0}
VELOCITY_UNITS: dict[str, tuple[LengthUnit, float]] = {
    "m/s": ("m", 1.0),
    "ft/s": ("ft", 1.0),
    "km/s": ("m", 1000.0),
    "kft/s": ("ft", 1000.0),
}
"""The length unit of each, and the factor to that unit per second."""

# No record is shorter than 16 ms, and hardly any is longer than 60 s.
_SHORTEST_MS, LONGEST_S = 16, 60
# No wave in the ground is slower than 30 m/s, and no stacking velocity reaches 30 kft/s.
_SLOWEST, FASTEST = 30, 30_000
# Stacking velocities seldom pass the first of these, and never the second.
_FAST_M_S, _FASTEST_M_S = 6000, 8000
# By 1 s they have all but reached that of water (4900 ft/s), or at the very least 1000 m/s.
_WATER_FT_S, _USUAL_DEEP_FT_S, _SLOWEST_DEEP_FT_S = 4600, 4400, 3300

# A unit after a number belongs to that number, as in "replacement velocity 2000 m/s".
_MENTION = re.compile(r"(?<![\w/])(?<!\d )(k?m|k?ft|feet)/s(?:ec)?\b", re.IGNORECASE)


def time_unit(file: TextFile, found: Found, format: PickFormat, given: str | None) -> str:
    """One of ``PER_SECOND``. What was assumed is added to the notes."""
    times = np.array([row.time for row in found.rows])
    latest = times.max()
    span = f"run to {latest:g}"
    fractional = (times % 1 != 0) & (times < _SHORTEST_MS)
    if stated := _stated(found, "Times", given, found.time_unit):
        if not given and stated == "ms" and latest < _SHORTEST_MS and fractional.any():
            cause = f"{file.source} names ms, but its times {span}"
            raise AmbiguousTable(cause, "time_unit", ("s", "ms"))
        return stated
    if latest > LONGEST_S:
        unit = "ms"
        if fractional.sum() >= max(2, len(times) / 2):
            cause = f"the time {latest:g} stands among times in seconds"
            raise file.error(found.rows[times.argmax()].line_number, f"{cause}: use one unit")
    elif format.time_unit_is_fixed:
        unit = "s" if latest <= _SHORTEST_MS and fractional.any() else format.time_unit
    elif latest <= _SHORTEST_MS:
        unit = "s"
    else:
        cause = f"{file.source} has times that {span}, which could be seconds or milliseconds"
        raise AmbiguousTable(cause, "time_unit", ("s", "ms"))
    if not format.time_unit_is_fixed:
        found.notes.append(f"The times {span} and name no unit; they are read as {unit}.")
    elif unit != format.time_unit:
        found.notes.append(
            f"The times {span}; they are read as {unit}, though {format.title} has "
            f"{format.time_unit}."
        )
    return unit


def velocity_unit(
    file: TextFile,
    found: Found,
    times_s: Floats,
    given: str | None,
    unnamed: LengthUnit | None,
    survey_unit: LengthUnit | None,
) -> str:
    """One of ``VELOCITY_UNITS``. What was assumed is added to the notes.

    Args:
        given: the user's word, which overrules the file's.
        unnamed: the user's word on a table that names no unit.
        survey_unit: preferred, where the values are plausible in it.
    """
    velocities = np.array([row.velocity for row in found.rows])
    span = f"run from {velocities.min():g} to {velocities.max():g}"
    if velocities.min() < _SLOWEST / 3 and velocities.max() > _SLOWEST * 10:
        cause = f"the velocities {span}, as if in two units"
        odd = velocities.argmin() if np.median(velocities) > _SLOWEST else velocities.argmax()
        raise file.error(found.rows[odd].line_number, f"{cause}: correct the pick or delete it")
    kilo = "k" if velocities.max() < _SLOWEST else ""
    in_unit = velocities * (1000 if kilo else 1)

    named = found.velocity_unit or _mentioned(found.titles)
    if stated := _stated(found, "Velocities", given, named):
        if not given and stated.startswith("k") != bool(kilo):
            cause = f"{file.source} names {stated}, but its velocities {span}"
            raise AmbiguousTable(cause, "velocity_unit", (f"{kilo}m/s", f"{kilo}ft/s"))
        length_unit = VELOCITY_UNITS[stated][0]
        if not given and not found.velocity_unit:
            found.notes.append(f"The velocities are read as {stated}, which the text above names.")
        if unnamed and unnamed != length_unit:
            found.notes.append(f"The table is in {stated}, so --length-unit {unnamed} is not used.")
        if length_unit == "m" and in_unit.max() > _FASTEST_M_S:
            found.notes.append(f"The velocities {span}, too fast for {stated}: check the unit.")
        return stated
    judged = unnamed or _judged(times_s, in_unit, survey_unit)
    if judged is None:
        cause = f"{file.source} names no unit for its velocities, which {span}"
        raise AmbiguousTable(cause, "velocity_unit", (f"{kilo}m/s", f"{kilo}ft/s"))
    unit = f"{kilo}{judged}/s"
    if kilo or not unnamed:
        found.notes.append(f"The velocities {span} and name no unit; they are read as {unit}.")
    return unit


def _stated(found: Found, what: str, given: str | None, named: str) -> str:
    if given and named and given != named:
        found.notes.append(f"{what} are read as {given}, as asked, though the file names {named}.")
    return given or named


def _mentioned(titles: Iterable[str]) -> str:
    units = {UNITS[f"{unit.lower()}/s"] for line in titles for unit in _MENTION.findall(line)}
    return units.pop() if len(units) == 1 else ""


def _judged(times_s: Floats, values: Floats, survey_unit: LengthUnit | None) -> LengthUnit | None:
    """Metres or feet, if the values leave no real doubt."""
    fastest, slowest_deep = values.max(), values[times_s >= 1].min(initial=np.inf)
    metres_possible = fastest <= _FASTEST_M_S
    feet_possible = slowest_deep >= _SLOWEST_DEEP_FT_S
    feet_usual = fastest >= _WATER_FT_S and slowest_deep >= _USUAL_DEEP_FT_S
    if not metres_possible:
        return "ft" if feet_possible else None
    if survey_unit == "ft":
        return "ft" if feet_usual else None if feet_possible else "m"
    return "m" if not feet_usual or (survey_unit == "m" and fastest <= _FAST_M_S) else None
