"""Tables of well tops, and time-depth tables."""

import re
from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np

from velpick.core.attenuation.wells import DEEPEST_M, TimeDepth, Tops, WellLog
from velpick.core.errors import VelpickError
from velpick.core.io.text_file import TextFile, read_text_file
from velpick.core.io.text_table import TextTable, parse_table, read_table
from velpick.core.traces import METRES_PER, Floats, LengthUnit

_LONGEST_S = 30.0
_AVERAGE_M_S = (1300.0, 6500.0)
_MEASURED = ("md", "measureddepth", "measured", "mdkb", "mdrt")
_SUBSEA = ("tvdss", "tvdmsl", "sstvd", "subsea", "z")
_VERTICAL = ("tvd", "tvdkb", "depth", "dept")


def read_tops(
    path: Path | str, log: WellLog | None = None, depth_unit: LengthUnit | None = None
) -> Tops:
    """Read names and depths, in order of depth. ``depth_unit`` serves if the table names none."""
    table = parse_table(_with_headings_in_a_row(read_text_file(path, "well tops")), "well tops")
    column = _tops_column(table)
    words = [c for c in range(table.width) if not table.numeric[c]]
    headed = table.find("surface", "formation", "horizon", "marker", "topname", "top", "name")
    if headed not in words:
        headed = max(words, key=lambda c: len(set(table.texts(c))), default=None)
    if headed is None:
        raise VelpickError(f"{path} has no column of names: give each top a name and a depth.")
    depths = table.numbers(column, "depth", blanks=True)
    texts = np.array([text.rstrip(",;") for text in table.texts(headed)])
    listed = _rows_of_well(table, headed, log) & ~np.isin(np.char.lower(texts), ("total", "sum"))
    kept = listed & np.isfinite(depths) & (texts != "")
    if not kept.any():
        raise VelpickError(f"{path} has no row with a name and a depth: give each top both.")

    def fits(unit: LengthUnit) -> bool:
        if log is None:
            return True
        within = np.abs(depths[kept]).max() * METRES_PER[unit] <= 1.05 * log.depths_m[-1]
        # Tops in feet beside a log in metres overshoot its end; the reverse leaves no sign.
        return within and not (unit == "ft" == _other(log.depth_unit) and fits("m"))

    depths_m, notes = _measured_m(table, column, depths[kept], log, depth_unit, fits)
    if lacking := np.count_nonzero(listed & ~kept):
        notes += (f"{lacking} rows of {table.source} lack a name or a depth, and are left out.",)
    rows = sorted(set(zip(depths_m.tolist(), texts[kept].tolist(), strict=True)))
    return Tops(tuple(name for _, name in rows), np.array([depth for depth, _ in rows]), notes)


def read_time_depth(
    path: Path | str, log: WellLog | None = None, depth_unit: LengthUnit | None = None
) -> TimeDepth:
    """Read depths and times, which are two-way unless their heading says one-way."""
    table = read_table(path, "a time-depth table")
    depth_column, time_column = _depth_column(table), table.find("twt", "twtt", "twoway", "two")
    one_way = table.find("owt", "owtt", "oneway", "one") if time_column is None else None
    time_column = next(
        (c for c in (time_column, one_way, table.find("time", "t")) if c is not None), None
    )
    notes: list[str] = []
    if depth_column is None or time_column is None:
        free = [c for c in table.numeric_columns if c not in (depth_column, time_column)]
        if len(table.numeric_columns) != 2:
            raise VelpickError(f"{path} does not say which column is which: head two MD and TWT.")
        if len(free) == 2:
            free.sort(key=lambda c: bool(np.abs(table.numbers(c)).max() < _LONGEST_S))
            notes.append(f"Column {free[0] + 1} of {table.source} is taken as depth.")
        depth_column = free.pop(0) if depth_column is None else depth_column
        time_column = free.pop(0) if time_column is None else time_column
    depths = table.numbers(depth_column, "depth", blanks=True)
    times = table.numbers(time_column, "time", blanks=True)
    rows = np.flatnonzero(np.isfinite(depths) & np.isfinite(times))
    if len(rows) < 2:
        raise VelpickError(f"{path} has under two rows with a depth and a time: add more.")
    depths, times = depths[rows], _downward(times[rows])
    time_unit = table.unit(time_column)
    if time_unit not in ("s", "ms", ""):
        raise VelpickError(f"{path} gives its times in {time_unit}: give them in s or ms.")
    if not time_unit:
        time_unit = "ms" if times.max() > _LONGEST_S else "s"
        notes.append(f"The times of {table.source} are taken as {time_unit}.")
    times_s = times * (1e-3 if time_unit == "ms" else 1) * (1 if one_way is None else 2)
    if np.abs(times_s).max() > _LONGEST_S:
        raise VelpickError(f"{path} has a time of {times_s.max():g} s: correct it or its unit.")

    def fits(unit: LengthUnit, depths: Floats = depths) -> bool:
        twice_m = 2 * np.ptp(depths) * METRES_PER[unit]
        return _AVERAGE_M_S[0] * np.ptp(times_s) < twice_m < _AVERAGE_M_S[1] * np.ptp(times_s)

    depths_m, more = _measured_m(table, depth_column, depths, log, depth_unit, fits)
    if np.ptp(times_s) and not fits("m", depths_m):
        speed = 2 * np.ptp(depths_m) / np.ptp(times_s)
        more += (f"{table.source} implies {speed:.0f} m/s on average: check its units.",)
    pairs, first = np.unique(np.column_stack([depths_m, times_s]), axis=0, return_index=True)
    for wrong in np.flatnonzero((np.diff(pairs, axis=0) <= (0, -1e-9)).any(axis=1)):
        raise table.error(rows[first[wrong + 1]], "time must rise with depth: correct the row")
    return TimeDepth(pairs[:, 0], pairs[:, 1], (*notes, *more))


def _with_headings_in_a_row(file: TextFile) -> TextFile:
    """Petrel lists its headings one to a line, between BEGIN HEADER and END HEADER."""
    lines = [line.strip() for line in file.lines]
    if "BEGIN HEADER" not in lines or "END HEADER" not in lines:
        return file
    begin, end = lines.index("BEGIN HEADER"), lines.index("END HEADER")
    headings = " ".join(f'"{name}"' for name in lines[begin + 1 : end])
    return replace(file, lines=[*[""] * end, headings, *file.lines[end + 1 :]])


def _tops_column(table: TextTable) -> int:
    if (column := _depth_column(table)) is not None:
        return column
    if (column := table.find("top")) in table.numeric_columns and column is not None:
        return column
    column, *others = table.numeric_columns
    if others or table.unit(column) in ("s", "ms") or column == table.find("twt", "owt", "time"):
        raise VelpickError(f"{table.source} does not say which column is depth: head it MD.")
    return column


def _other(unit: str) -> LengthUnit:
    return "ft" if unit == "m" else "m"


def _depth_column(table: TextTable) -> int | None:
    found = (table.find(*names) for names in (_MEASURED, _VERTICAL, _SUBSEA))
    return next((column for column in found if column in table.numeric_columns), None)


def _downward(values: Floats) -> Floats:
    """Some programs count depth and time upward."""
    return -values if np.median(values) < 0 else values


def _rows_of_well(table: TextTable, names: int, log: WellLog | None) -> np.ndarray:
    column = table.find("well", "wellname")
    wells = [] if column in (None, names) else table.texts(column or 0)
    if len(set(wells)) < 2:
        return np.ones(len(table), bool)

    def plain(name: str) -> str:
        return re.sub(r"\W|_", "", name).lower()

    own = plain(log.name if log else "")
    matches = {w for w in wells if plain(w) == own} or {
        w for w in wells if plain(w) and own.endswith(plain(w))
    }
    if len(matches) != 1:
        raise VelpickError(
            f"{table.source} holds the tops of {len(set(wells))} wells, and none is named as the "
            "log is: keep the rows of one well."
        )
    return np.isin(wells, list(matches))


def _measured_m(
    table: TextTable,
    column: int,
    depths: Floats,
    log: WellLog | None,
    given: LengthUnit | None,
    fits: Callable[[LengthUnit], bool],
) -> tuple[Floats, tuple[str, ...]]:
    """Depths as measured depth in metres, and what was assumed to get there."""
    notes = []
    if (stated := table.unit(column)) not in ("m", "ft", ""):
        raise VelpickError(f"{table.source} gives its depths in {stated}: give them in m or ft.")
    unit = "m" if stated == "m" else "ft" if stated == "ft" else given
    if unit is None:
        possible = [candidate for candidate in METRES_PER if fits(candidate)]
        if len(possible) != 1:
            raise VelpickError(
                f"{table.source} does not say whether its depths are m or ft: set Depth unit, "
                "or head the column MD (m) or MD (ft)."
            )
        unit = possible[0]
        notes.append(f"The depths of {table.source} are taken as {unit}.")
    depths_m = _downward(depths) * METRES_PER[unit]
    if np.abs(depths_m).max() > DEEPEST_M:
        raise VelpickError(f"{table.source} has a depth of {depths_m.max():g} m: correct it.")
    if column == table.find(*_SUBSEA) and log is not None:
        if log.datum_m is None:
            raise VelpickError(
                f"{table.source} gives depths below sea level, and the log has no KB height: "
                "add a column of measured depths, headed MD."
            )
        depths_m = depths_m + log.datum_m
        notes.append(f"The depths below sea level in {table.source} are taken for a vertical well.")
    return depths_m, tuple(notes)
