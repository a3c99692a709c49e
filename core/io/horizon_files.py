"""Horizons from text tables, placed on the traces of a stacked survey."""

from dataclasses import dataclass
from pathlib import Path
from typing import Literal

import numpy as np

from velpick.core.attenuation.volume import Grid, SurveyVolume
from velpick.core.errors import VelpickError
from velpick.core.io.headers import scale_of
from velpick.core.io.survey import Survey
from velpick.core.io.text_cells import split_name
from velpick.core.io.text_table import TextTable, read_table
from velpick.core.traces import Floats, Integers

_HEADINGS = {
    "inline": ("inline", "iline", "il", "inl"),
    "crossline": ("crossline", "xline", "xl", "crl", "xln"),
    "cdp": ("cdp", "cmp", "ensemble", "trace"),
    "x": ("x", "easting", "east"),
    "y": ("y", "northing", "north"),
    "time": ("twt", "twtt", "owt", "time", "t", "z"),
}
_WIDEST_GAP_IN_STEPS = 4
_SURELY_MS = 30.0
_NINES = (9999.0, 99999.0, 999999.0, 9999999.0)


@dataclass(frozen=True, eq=False)
class Horizon:
    """``times_s`` has a two-way time for each trace of the survey, and NaN where there is none."""

    name: str
    path: Path
    times_s: Floats
    notes: tuple[str, ...] = ()


def read_horizon(
    path: Path | str, survey: Survey, time_unit: Literal["s", "ms"] | None = None
) -> Horizon:
    """Read rows of CDP, of inline and crossline, or of X and Y, each with a time.

    With no headings the time comes last. Picks are joined across gaps of up to four times their
    usual spacing, but never across a null. ``time_unit`` serves if the table names none.
    """
    table = read_table(path, "a horizon")
    columns = _columns(table)
    grid = SurveyVolume(survey).grid
    times = table.numbers(columns["time"], "time", blanks=True)
    traces, notes = _traces_of(table, columns, survey, grid)
    # Programs also write zero, or a row of nines, where there is no pick.
    times[(times == 0) | np.isin(np.abs(times), _NINES)] = np.nan
    picked = (traces >= 0) & np.isfinite(times)
    if not picked.any():
        raise VelpickError(
            f"{path} has no pick on a trace of {survey.path.name}: check that its columns are "
            f"{'inline, crossline' if grid.is_cube else survey.location_name} and time, "
            "in that order."
        )
    if np.median(times[picked]) < min(survey.time.first, 0):
        times = -times
        notes.append(f"The negative times of {path} are taken as downward.")
    unit = table.unit(columns["time"]) or time_unit
    if unit is None:
        unit = _unit_from_values(table, times[picked], survey)
        notes.append(f"The times of {path} are taken as {unit}.")
    if unit not in ("s", "ms"):
        raise VelpickError(f"{path} gives the horizon in {unit}, not in time: convert it to time.")
    times_s = times / (1000 if unit == "ms" else 1)
    if columns["time"] == table.find("owt", "oneway", "one"):
        times_s = 2 * times_s
        notes.append(f"The one-way times of {path} are doubled.")
    inside = (times_s >= survey.time.first - 1e-9) & (times_s <= survey.time.last + 1e-9)
    if not (picked & inside).any():
        raise VelpickError(
            f"No pick of {path} lies within the record, {survey.time.first:g} to "
            f"{survey.time.last:g} s: check its unit, and that it is not in depth."
        )
    if outside := np.count_nonzero(picked & ~inside):
        notes.append(f"{outside:,} picks of {path} lie outside the record and are left out.")
    rows = np.flatnonzero(picked & inside)
    on_traces = _one_for_each_trace(table, rows, traces, times_s, survey, "x" in columns)
    stops = np.zeros(survey.trace_count, bool)
    stops[traces[(traces >= 0) & ~inside]] = True
    for line, place in ((grid.rows, grid.columns), (grid.columns, grid.rows))[: 1 + grid.is_cube]:
        _join(on_traces, stops, line, place)
    return Horizon(Path(path).stem, Path(path), on_traces.astype(np.float32), tuple(notes))


def _columns(table: TextTable) -> dict[str, int]:
    """Which column holds the time, and which the one kind of place that will be used."""
    numeric = table.numeric_columns
    found = {role: table.find(*names) for role, names in _HEADINGS.items()}
    named = {role: c for role, c in found.items() if c is not None and c in numeric}
    if "time" in named:
        _check_one_time(table, named["time"])
    else:
        unnamed = [column for column in numeric if column not in named.values()]
        if len(numeric) < 2 or not unnamed or table.find("depth", "tvd", "tvdss") is not None:
            raise VelpickError(f"{table.source} has no column of times: add one, headed TWT.")
        if len(unnamed) > 1 and (named or len(numeric) not in (2, 3, 5)):
            raise VelpickError(
                f"{table.source} does not say which column is which: add headings such as "
                "inline, crossline and TWT."
            )
        named["time"] = unnamed[-1]
    for roles in (("inline", "crossline"), ("cdp",), ("x", "y"), ("inline",), ("crossline",)):
        if all(role in named for role in roles):
            names = roles if len(roles) == 2 else ("cdp",)
            return {"time": named["time"]} | {
                n: named[r] for n, r in zip(names, roles, strict=True)
            }
    places = [column for column in numeric if column != named["time"]]
    if len(places) < 2:
        if not places:
            raise VelpickError(f"{table.source} has times alone: add a column of CDP numbers.")
        return {"time": named["time"], "cdp": places[0]}

    def are_coordinates(column: int) -> bool:
        values = table.numbers(column, "place")
        return bool(np.median(np.abs(values)) > 1e5 or np.mean(values % 1 > 0) > 0.5)

    lines = [column for column in places if not are_coordinates(column)]
    if len(lines) >= 2:
        return {"time": named["time"], "inline": lines[0], "crossline": lines[1]}
    return {"time": named["time"], "x": places[0], "y": places[1]}


def _check_one_time(table: TextTable, column: int) -> None:
    """Headings such as "Top_TWT" and "Base_TWT" leave no ground to choose between them."""
    words = [set(split_name(name)[0]) for name in table.names]
    kind = words[column] & set(_HEADINGS["time"])
    alike = [table.names[c] for c in table.numeric_columns if words[c] & kind]
    if len(alike) > 1 and words[column] != kind:
        raise VelpickError(
            f"{table.source} has times under both {alike[0]} and {alike[1]}: "
            "keep one horizon in each file."
        )


def _traces_of(
    table: TextTable, columns: dict[str, int], survey: Survey, grid: Grid
) -> tuple[Integers, list[str]]:
    """The trace of each row, or −1."""
    places = {role: table.numbers(c, role) for role, c in columns.items() if role != "time"}
    if "x" in places:
        return _nearest_traces(table, np.column_stack([places["x"], places["y"]]), survey), []
    if "cdp" in places:
        if grid.is_cube:
            raise VelpickError(
                f"{table.source} has one number for each pick, but {survey.path.name} is a cube: "
                "give inline, crossline and time."
            )
        traces = _matching(places["cdp"], grid.column_numbers[grid.columns])
    else:
        inlines, crosslines = places["inline"], places["crossline"]
        own = survey.inlines + 1j * survey.crosslines
        traces = _matching(inlines + 1j * crosslines, own)
        if not grid.is_cube:
            if (traces < 0).all() and not own.any() and np.ptp(inlines) == 0:
                traces = _matching(crosslines, grid.column_numbers[grid.columns])
            return traces, []
    missing = np.count_nonzero(traces < 0)
    return traces, [f"{missing:,} picks of {table.source} lie off the survey."] * bool(missing)


def _matching(wanted: np.ndarray, own: np.ndarray) -> Integers:
    order = np.argsort(own, kind="stable")
    found = order[np.searchsorted(own[order], wanted).clip(max=len(own) - 1)]
    return np.where(own[found] == wanted, found, -1)


def _nearest_traces(table: TextTable, points: Floats, survey: Survey) -> Integers:
    from scipy.spatial import KDTree

    scale = scale_of(survey.word(71, 2))
    for x_byte in (181, 73):
        own = np.column_stack([survey.word(x_byte) * scale, survey.word(x_byte + 4) * scale])
        if np.ptp(own, axis=0).any():
            tree = KDTree(own)
            spacing = np.median(tree.query(own[:: len(own) // 500 + 1], 2)[0][:, 1])
            distances, traces = tree.query(points.clip(-1e12, 1e12))
            return np.where(distances <= 0.75 * spacing, traces, -1)
    raise VelpickError(
        f"{table.source} places its picks by X and Y, but {survey.path.name} has no coordinates: "
        "give CDP, or inline and crossline."
    )


def _unit_from_values(table: TextTable, times: Floats, survey: Survey) -> Literal["s", "ms"]:
    """A horizon within ten samples of time zero is no reflection, so rarely do both units fit."""
    usual, time = np.median(times), survey.time
    as_s = usual <= min(time.last, _SURELY_MS)
    if as_s and max(time.first, 10 * time.step) <= usual / 1000:
        raise VelpickError(
            f"The times of {table.source} could be s or ms: head their column TWT (s) or TWT (ms)."
        )
    return "s" if as_s or usual / 1000 < 10 * time.step else "ms"


def _one_for_each_trace(
    table: TextTable, rows: Integers, traces: Integers, times_s: Floats, survey: Survey, mean: bool
) -> Floats:
    """Points placed by coordinates may share a trace; numbered ones must agree."""
    counts = np.bincount(traces[rows], minlength=survey.trace_count)
    sums = np.bincount(traces[rows], times_s[rows], survey.trace_count)
    on_traces = np.where(counts > 0, sums / counts.clip(1), np.nan)
    clashes = rows[np.abs(times_s[rows] - on_traces[traces[rows]]) > survey.time.step / 2]
    if len(clashes) and not mean:
        raise table.error(
            clashes[-1], "this trace already has another time: keep one horizon in each file"
        )
    return on_traces


def _join(times_s: Floats, stops: np.ndarray, line: Integers, place: Integers) -> None:
    """Fill the short gaps along each line, in place."""
    order = np.lexsort((place, line))
    line, place, values = line[order], place[order].astype(float), times_s[order]
    known = np.flatnonzero(np.isfinite(values) | stops[order])
    if len(known) < 2:
        return
    same_line, steps = np.diff(line[known]) == 0, np.diff(place[known])
    if not same_line.any():
        return
    joined = same_line & (steps > 0) & (steps <= _WIDEST_GAP_IN_STEPS * np.median(steps[same_line]))
    empty = np.setdiff1d(np.arange(known[0], known[-1]), known, assume_unique=True)
    gap = np.searchsorted(known, empty) - 1
    empty, gap = empty[joined[gap]], gap[joined[gap]]
    before, after = known[gap], known[gap + 1]
    share = (place[empty] - place[before]) / steps[gap]
    times_s[order[empty]] = values[before] + share * (values[after] - values[before])
