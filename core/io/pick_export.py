"""A table as the text of a format, with what that rounds and drops."""

from dataclasses import dataclass
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io.pick_formats.base import CannotHold, Export, PickFormat
from velpick.core.io.pick_formats.fields import SIGNIFICANT_DIGITS, decimal
from velpick.core.io.pick_formats.registry import EXPORT_FORMATS
from velpick.core.jobs.progress import Progress, no_progress, stage
from velpick.core.traces import Location, location_label
from velpick.core.velocity.dix import interval_velocities
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction

if TYPE_CHECKING:
    from velpick.core.io.survey import Survey


@dataclass(frozen=True)
class RenderedPicks:
    """The content of an export.

    Attributes:
        units: a sentence that names them.
        notes: sentences on what was rounded or dropped.
    """

    text: str
    units: str
    notes: tuple[str, ...]


def render_picks(
    table: PickTable,
    format: str = "csv",
    *,
    survey: "Survey | None" = None,
    interval: bool = False,
    progress: Progress = no_progress,
) -> RenderedPicks:
    """Lay out a table in one of ``EXPORT_FORMATS``.

    Args:
        survey: supplies the coordinates of a 3D table, for the formats that hold them.
        interval: add Dix interval velocity and depth, which only CSV holds.

    Raises:
        VelpickError: there are no picks, or the format cannot hold them.
    """
    chosen = EXPORT_FORMATS.get(format)
    if chosen is None or chosen.write is None:
        raise VelpickError(f"{format} cannot be exported: choose {', '.join(EXPORT_FORMATS)}.")
    if not table:
        raise VelpickError("There are no picks to export: make or import some first.")
    coordinates = {}
    if survey is not None and table.is_3d and chosen.holds_coordinates:
        present = set(survey.locations).intersection(table.functions)
        for index, location in enumerate(present):
            progress(0.3 * index / len(present))
            if place := survey.coordinates(location):
                coordinates[location] = place
    try:
        if interval and not chosen.holds_extras:
            raise CannotHold("interval velocities and depths")
        rounded = _rounded(table, chosen, stage(progress, 0.3, 0.7))
        lines = chosen.write(Export(rounded, coordinates, interval))
    except CannotHold as what:
        remedy = "move or delete one" if chosen.holds_extras else "export CSV, or change the picks"
        raise VelpickError(f"{chosen.title} cannot hold {what}: {remedy}.") from None
    units = f"Two-way times are in {chosen.time_unit}, RMS velocities in {table.length_unit}/s"
    units += "." if chosen.has_headings else "; the file does not name its units."
    notes = _rounding_notes(table, rounded, chosen) + _loss_notes(table, chosen, interval)
    return RenderedPicks("\n".join(lines) + "\n", units, tuple(notes))


def _rounded(table: PickTable, format: PickFormat, progress: Progress) -> PickTable:
    def rounded(pick: Pick) -> Pick:
        if format.whole_numbers:
            return Pick(round(1000 * pick.time_s) / 1000, float(round(pick.velocity)))
        time_s, velocity = float(decimal(pick.time_s)), float(decimal(pick.velocity))
        return Pick(time_s, velocity, pick.eta, pick.automatic, pick.uncertainty)

    functions: dict[Location, VelocityFunction] = {}
    for location, function in table.functions.items():
        progress(len(functions) / len(table))
        picks = tuple(map(rounded, function.picks))
        for upper, lower in pairwise(picks):
            if upper.time_s == lower.time_s:
                where = location_label(location)
                raise CannotHold(f"two picks of {where}, which both round to {upper.time_s:g} s")
        if not all(pick.velocity for pick in picks):
            raise CannotHold(f"a velocity of {location_label(location)}, which rounds to zero")
        functions[location] = VelocityFunction(picks)
    return PickTable(functions, table.length_unit)


def _picks(table: PickTable) -> list[Pick]:
    return [pick for function in table.functions.values() for pick in function.picks]


def _rounding_notes(table: PickTable, rounded: PickTable, format: PickFormat) -> list[str]:
    pairs = list(zip(_picks(table), _picks(rounded), strict=True))
    changes = {
        ("Times", "ms"): 1000 * max(abs(a.time_s - b.time_s) for a, b in pairs),
        ("Velocities", f"{table.length_unit}/s"): max(
            abs(a.velocity - b.velocity) for a, b in pairs
        ),
    }
    moved = {key: change for key, change in changes.items() if change > 1e-9}
    if moved and not format.whole_numbers:
        return [f"Numbers are rounded to {SIGNIFICANT_DIGITS} significant digits."]
    return [
        f"{what} are rounded to whole {unit}, by at most {decimal(change, 2)} {unit}."
        for (what, unit), change in moved.items()
    ]


def _loss_notes(table: PickTable, format: PickFormat, interval: bool) -> list[str]:
    notes = []
    picks = _picks(table)
    extras = {
        "η": sum(pick.eta != 0 for pick in picks),
        "uncertainty": sum(pick.uncertainty is not None for pick in picks),
        "mark for an automatic pick": sum(pick.automatic for pick in picks),
    }
    for what, count in extras.items():
        if count and not format.holds_extras:
            spelled = "η (eta)" if what == "η" else what
            notes.append(
                f"{format.title} has no {spelled}: it is dropped from {count} of the "
                f"{len(picks)} picks. CSV keeps it."
            )
    if interval:
        layers = np.concatenate([interval_velocities(f) for f in table.functions.values()])
        if unreal := int(np.isnan(layers).sum()):
            notes.append(
                f"No real interval velocity lies above {unreal} of the picks; "
                "it is left blank, as are the depths from there down."
            )
    if table.is_3d and not format.has_headings:
        counts = [len(set(numbers)) for numbers in zip(*table.functions, strict=True)]
        if 1 in counts:
            notes.append("All picks lie on one line, so without its survey the file reads as 2D.")
    return notes
