"""From the rows that a format found to a checked ``PickTable``."""

import re
from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise
from typing import TYPE_CHECKING

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io import pick_units
from velpick.core.io.pick_formats.base import Found, PickFormat, Row
from velpick.core.io.pick_locations import locate_rows
from velpick.core.io.pick_options import TableOptions
from velpick.core.io.text_file import COMMENT, TextFile
from velpick.core.io.text_table import NULLS
from velpick.core.jobs.progress import Progress
from velpick.core.traces import LengthUnit, Location, location_label
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction

if TYPE_CHECKING:
    from velpick.core.io.survey import Survey

_MEND = "correct the pick or delete it"
_TITLE_LINES = 100
_OTHER_VELOCITY = re.compile(r"\b(interval|average) vel", re.IGNORECASE)
_STACKING = re.compile(r"rms|nmo|stack", re.IGNORECASE)
_Functions = dict[Location, dict[float, tuple[Pick, int]]]
"""Each pick and the number of its line, by location and time."""


def table_from(
    file: TextFile,
    found: Found,
    format: PickFormat,
    options: TableOptions,
    survey: "Survey | None",
    location: Location | None,
    length_unit: LengthUnit | None,
    progress: Progress,
) -> PickTable:
    """Settle the units and locations, and sort and merge the rows. It adds to ``found.notes``."""
    if not found.rows:
        raise VelpickError(f"{file.source} holds no picks: choose another file.")
    for row in found.rows:
        _check_values(file, row)
    found.titles += filter(COMMENT.match, file.lines[:_TITLE_LINES])
    per_second = pick_units.PER_SECOND[pick_units.time_unit(file, found, format, options.time_unit)]
    times_s = np.array([row.time for row in found.rows]) / per_second
    survey_unit = None if survey is None else survey.length_unit
    unit, factor = pick_units.VELOCITY_UNITS[
        pick_units.velocity_unit(
            file, found, times_s, options.velocity_unit, length_unit, survey_unit
        )
    ]
    locations = locate_rows(file, found, options.locations, survey, location)

    functions: _Functions = defaultdict(dict)
    repeats = 0
    rows = zip(found.rows, locations, times_s.tolist(), strict=True)
    for index, (row, at, time_s) in enumerate(rows):
        if not index % 4096:
            progress(index / len(locations))
        uncertainty = None if row.uncertainty is None else row.uncertainty * factor
        pick = Pick(time_s, row.velocity * factor, row.eta, row.automatic, uncertainty)
        _check_size(file, row, pick)
        if at is None:
            continue
        kept, line_number = functions[at].setdefault(time_s, (pick, row.line_number))
        if (kept.velocity, kept.eta) != (pick.velocity, pick.eta):
            cause = (
                f"{location_label(at)} has a different pick at {time_s:g} s on line {line_number}"
            )
            raise file.error(row.line_number, f"{cause}: keep one of the two")
        repeats += kept is not pick
    if repeats:
        found.notes.append(
            f"{repeats} repeated {'pick is' if repeats == 1 else 'picks are'} merged."
        )
    found.notes += _suspicions(found, functions)
    return PickTable(
        {at: VelocityFunction(tuple(p for p, _ in fs.values())) for at, fs in functions.items()},
        unit,
    )


def _suspicions(found: Found, functions: _Functions) -> Iterator[str]:
    """Signs that a table which can be read is not what it is taken for."""
    if len(functions) > 1 and all(len(picks) == 1 for picks in functions.values()):
        yield "Each location has only one pick: check what the columns are."
    if not found.rows[0].numbers:
        steps_back = (b.line_number for a, b in pairwise(found.rows) if b.time < a.time)
        if line_number := next(steps_back, None):
            yield (
                f"The time goes back on line {line_number}; the rows are sorted into one "
                "function: if they are several, add a CDP column."
            )
    titles = " ".join(found.titles)
    if (other := _OTHER_VELOCITY.search(titles)) and not _STACKING.search(titles):
        yield f"The text speaks of {other[1].lower()} velocities, but they are read as RMS."
    # A file cut short ends on a velocity that has lost a digit.
    for picks in functions.values():
        for (upper, _), (lower, line_number) in pairwise(picks[t] for t in sorted(picks)):
            if lower.velocity < upper.velocity / 3:
                yield (
                    f"The velocity falls from {upper.velocity:g} to {lower.velocity:g} on line "
                    f"{line_number}: check for a lost digit."
                )
                return


def _check_values(file: TextFile, row: Row) -> None:
    """What is wrong in any unit."""
    for value in (row.time, row.velocity, *row.numbers):
        if value in NULLS or not abs(value) < 1e29:
            raise file.error(row.line_number, f"{value:g} is a null, not a value: {_MEND}")
    if row.velocity <= 0:
        raise file.error(
            row.line_number, f"the velocity {row.velocity:g} is not above zero: {_MEND}"
        )
    if not -0.5 < row.eta < 10:
        raise file.error(row.line_number, f"η cannot be {row.eta:g}: give it as a fraction")
    if row.uncertainty is not None and not 0 <= row.uncertainty < 1e29:
        raise file.error(row.line_number, f"an uncertainty cannot be {row.uncertainty:g}: {_MEND}")


def _check_size(file: TextFile, row: Row, pick: Pick) -> None:
    """Catch a wrong heading, a coordinate taken for a pick, or digits run together."""
    if abs(pick.time_s) > 2 * pick_units.LONGEST_S:
        cause = f"a time of {pick.time_s:g} s is beyond any record"
        raise file.error(row.line_number, f"{cause}: correct it or its unit (--time-unit)")
    if pick.velocity > 4 * pick_units.FASTEST:
        cause = f"a velocity of {pick.velocity:g} is beyond any rock's"
        raise file.error(row.line_number, f"{cause}: correct it or its unit (--velocity-unit)")
