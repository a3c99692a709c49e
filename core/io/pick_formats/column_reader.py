"""The reader of tables with one pick to a row: CSV, plain columns and OpendTect."""

import re
from bisect import bisect
from dataclasses import replace

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io.pick_formats.base import Found, Row
from velpick.core.io.pick_formats.column_roles import column_roles
from velpick.core.io.text_file import TextFile
from velpick.core.io.text_table import TextTable, parse_table
from velpick.core.traces import Floats

_YES, _NO = {"1", "1.0", "true", "yes", "y"}, {"", "0", "0.0", "false", "no", "n"}
_TIME_UNITS = {"s": "s", "ms": "ms"}
# In a velocity's heading, "ms" is m/s without its stroke.
_VELOCITY_UNITS = {"ms": "m/s", "m": "m/s", "ft": "ft/s", "km": "km/s"} | {
    unit: unit for unit in ("m/s", "ft/s", "km/s", "kft/s")
}
_CDP_TITLE = re.compile(r'[\s#%!*/"]*+C[DM]P[\s=:#,;"]*+(\d{1,12})[\s:,;"]*+', re.IGNORECASE)
_NEAR_WATER_M_S = 1300
_THOUSANDS = re.compile(r"[1-9]\d{0,2}([.,]\d{3})?")
_LOCATIONS = (
    (("inline", "crossline"), "inline-crossline"),
    (("line", "crossline"), "inline-crossline"),
    (("line", "cdp"), ""),
    (("inline", "cdp"), ""),
    (("cdp",), "cdp"),
    (("x", "y"), "xy"),
    (("first", "second"), ""),
    *(((role,), "") for role in ("first", "crossline", "inline", "line")),
    ((), ""),
)


def read_columns(file: TextFile) -> Found:
    titled = {
        number: float(match[1])
        for number, match in enumerate(map(_CDP_TITLE.fullmatch, file.lines), 1)
        if match
    }
    lines = ["" if number in titled else line for number, line in enumerate(file.lines, 1)]
    table = parse_table(replace(file, lines=lines), "a pick table")
    found = Found(titles=list(table.preamble))
    roles = column_roles(table, found.notes)
    if "line" in roles and not table.numeric[roles["line"]]:
        _check_one_line(table, roles.pop("line"))
    found.time_unit = _unit(table, roles["time"], _TIME_UNITS)
    found.velocity_unit = _unit(table, roles["velocity"], _VELOCITY_UNITS)
    times = table.numbers(roles["time"], "time")
    velocities = table.numbers(roles["velocity"], "velocity")
    names, found.locations = next(kind for kind in _LOCATIONS if roles.keys() >= set(kind[0]))
    numbers = [_locations(table, roles[name], found.notes) for name in names]
    if titled and not numbers:
        numbers = [_titled_cdps(table, titled)]
    if not table.names and times.min() > _NEAR_WATER_M_S:
        _check_times_are_no_velocities(table, numbers, velocities)
    if not table.names and "x" in roles:
        _check_coordinates_follow(table, numbers, roles)
    count = len(table)
    found.rows = list(
        map(
            Row,
            table.line_numbers,
            zip(*numbers, strict=True) if numbers else [()] * count,
            times.tolist(),
            velocities.tolist(),
            _optional(table, roles.get("eta"), "value of η", 0.0),
            _flags(table, roles["automatic"]) if "automatic" in roles else [False] * count,
            _uncertainties(table, roles, found),
            _optional(table, roles.get("cdp") if len(names) == 2 else None, "CDP", None),
        )
    )
    return found


def _titled_cdps(table: TextTable, titled: dict[int, float]) -> list[float]:
    """The CDP of each row, where a line such as "CDP 100" heads each function."""
    starts = list(titled)
    if table.line_numbers[0] < starts[0]:
        raise table.error(0, 'no CDP heads this row: put a line such as "CDP 100" above it')
    return [titled[starts[bisect(starts, number) - 1]] for number in table.line_numbers]


def _unit(table: TextTable, column: int, allowed: dict[str, str]) -> str:
    unit = table.unit(column)
    if not unit and table.names:
        rate = re.search(r"[(\[](\w{1,9}/\w{1,9})[)\]]", table.names[column])
        unit = rate[1] if rate else ""
    if unit and unit not in allowed:
        units = " or ".join(dict.fromkeys(allowed.values()))
        raise VelpickError(f"{table.source} has column {column + 1} in {unit}: give it in {units}.")
    return allowed.get(unit, "")


def _check_one_line(table: TextTable, column: int) -> None:
    names = table.texts(column)
    for row, name in enumerate(names):
        if name and name != names[0]:
            raise table.error(row, "a second seismic line starts: give each line its own file")


def _locations(table: TextTable, column: int, notes: list[str]) -> list[float]:
    """A spreadsheet with merged cells gives each location once, on its function's first row."""
    texts = table.texts(column)
    if table.names and all(map(_THOUSANDS.fullmatch, texts)) and _is_thousands(texts):
        return [float(re.sub("[.,]", "", text)) for text in texts]
    filled = [text for text in texts if text]
    merged = texts[0] and len(filled) < len(texts) and len(set(filled)) == len(filled)
    values = table.numbers(column, "location", blanks=bool(merged))
    if merged:
        notes.append("Rows with no location take that of the row above.")
        values = values[np.maximum.accumulate(np.arange(len(texts)) * np.array(texts, bool))]
    return [float(value) for value in values]


def _is_thousands(texts: list[str]) -> bool:
    """A location is whole, so 1.250 is 1250; but 1.000 may be 1 with three decimals."""
    return any(len(text) > 3 and not text.endswith("000") for text in texts)


def _check_times_are_no_velocities(
    table: TextTable, numbers: list[list[float]], velocities: Floats
) -> None:
    """Every "time" could be a velocity. That is deep water, unless the rest makes no sense."""
    one_pick_each = len(numbers) == 2 and len(set(zip(*numbers, strict=True))) == len(table) > 2
    if 0 <= velocities.min() < _NEAR_WATER_M_S:
        seeming = "velocity before time"
    elif one_pick_each:
        seeming = "a time and two velocities in each row"
    else:
        return
    raise VelpickError(
        f"{table.source} seems to give {seeming}: "
        "head the columns with names such as cdp, time_ms and velocity_m_s."
    )


def _check_coordinates_follow(
    table: TextTable, numbers: list[list[float]], roles: dict[str, int]
) -> None:
    """Columns taken for x and y must keep their values within a function."""
    seen: dict[tuple[float, ...], tuple[str, str]] = {}
    places = zip(table.texts(roles["x"]), table.texts(roles["y"]), strict=True)
    for location, place in zip(zip(*numbers, strict=True), places, strict=True):
        if seen.setdefault(location, place) != place:
            raise VelpickError(
                f"{table.source} has {table.width} columns and no headings: "
                "head them with names such as cdp, time_s and velocity_m_s."
            )


def _optional(table: TextTable, column: int | None, what: str, blank: float | None) -> list:
    if column is None:
        return [blank] * len(table)
    values = table.numbers(column, what, blanks=True).tolist()
    return [blank if value != value else value for value in values]


def _uncertainties(table: TextTable, roles: dict[str, int], found: Found) -> list:
    column = roles.get("uncertainty")
    if column is not None and table.unit(column) != table.unit(roles["velocity"]):
        found.notes.append("The uncertainties are not in the velocities' unit, and are left out.")
        column = None
    return _optional(table, column, "uncertainty", None)


def _flags(table: TextTable, column: int) -> list[bool]:
    texts = [text.lower() for text in table.texts(column)]
    for row, text in enumerate(texts):
        if text not in _YES and text not in _NO:
            raise table.error(row, f'"{text[:40]}" is in the column "automatic": give 1 or 0')
    return [text in _YES for text in texts]
