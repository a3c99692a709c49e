"""Well logs in LAS files."""

import io
import logging
import re
import warnings
from itertools import pairwise
from pathlib import Path
from typing import Any

import numpy as np

from velpick.core.attenuation.wells import DEEPEST_M, Curve, WellLog
from velpick.core.errors import VelpickError
from velpick.core.io.text_cells import unit_named
from velpick.core.io.text_file import TextFile, read_text_file
from velpick.core.io.text_table import NULLS
from velpick.core.traces import METRES_PER, Floats, LengthUnit

# What lasio would print about a file is checked here, and said in our own words.
logging.getLogger("lasio").addHandler(logging.NullHandler())


class DepthUnitNeeded(VelpickError):
    """A log can be read once its depth unit is given."""


def read_log(path: Path | str, depth_unit: LengthUnit | None = None) -> WellLog:
    """Read a LAS file whose first curve is depth. ``depth_unit`` serves if the file names none."""
    import lasio

    text = _one_row_for_each_depth(read_text_file(path, "a LAS well log"))
    try:
        with warnings.catch_warnings(action="ignore"):
            las = lasio.read(io.StringIO(text), ignore_header_errors=True)
        columns = [(c.mnemonic, c.unit, _floats(c.data)) for c in las.curves]
    except Exception as error:  # lasio raises whatever a damaged file leads it into.
        raise VelpickError(
            f"{path} is damaged as a LAS file ({type(error).__name__}): export it again as LAS 2.0."
        ) from error
    if len(columns) < 2:
        raise VelpickError(f"{path} has no curve beside its depths: choose a log with data.")
    index_name, index_unit, depths = columns[0]
    stated = _length_unit(index_unit) or _length_unit(_item(las, "STRT")[1])
    if unit_named(index_unit) in ("s", "ms") or "TIM" in index_name.upper():
        raise VelpickError(f"{path} is sampled in time: choose the log in depth.")
    unit = stated or depth_unit
    if unit is None:
        raise DepthUnitNeeded(f"{path} does not say whether its depths are m or ft: choose one.")
    depths = np.where(np.abs(depths) < DEEPEST_M / METRES_PER[unit], depths, np.nan)
    depths_m, rows = np.unique(depths * METRES_PER[unit], return_index=True)
    depths_m, rows = depths_m[np.isfinite(depths_m)], rows[np.isfinite(depths_m)]
    curves = {
        name: Curve(values[rows], curve_unit)
        for name, curve_unit, values in columns[1:]
        if len(values) == len(depths) and np.isfinite(values[rows]).any()
    }
    if len(rows) < 2 or not curves:
        raise VelpickError(f"{path} has no curve with values: choose a log with data.")

    def height_m(*names: str) -> float | None:
        for value, own_unit in (_item(las, name) for name in names):
            if np.isfinite(height := _floats([value])[0]) and height:
                return float(height) * METRES_PER[_length_unit(own_unit) or unit]
        return None

    name = str(_item(las, "WELL")[0]).strip() or Path(path).stem
    datum_m, ground_m = height_m("KB", "EKB", "EDF", "EREF", "APD"), height_m("GL", "EGL")
    return WellLog(name, depths_m, curves, unit, datum_m, ground_m)


def _one_row_for_each_depth(file: TextFile) -> str:
    """The file, unwrapped and parted by spaces.

    lasio would give the values of a short row, or of a missing column, to the wrong curves.
    """
    sections = [i for i, line in enumerate(file.lines) if line.lstrip().startswith("~")]

    def section(mark: str) -> tuple[int, list[tuple[int, str]]]:
        for start, end in pairwise([*sections, len(file.lines)]):
            if re.match(rf"\s*~({mark})", file.lines[start], re.I):
                lines = ((i + 1, file.lines[i].strip(" \t\x1a")) for i in range(start + 1, end))
                return start, [(n, line) for n, line in lines if line and line[0] != "#"]
        raise VelpickError(f"{file.source} has no ~{mark[0]} section: choose a LAS file.")

    start, data = section("A|Log_Data")
    width = len(section("C|Log_Definition")[1])
    header = [line for line in file.lines[:start] if not re.match(r"\s*DLM\s*\.", line, re.I)]
    wrap = re.compile(r"\s*WRAP\s*\.\s*Y", re.I)
    wrapped = any(map(wrap.match, header))
    rows: list[list[str]] = []
    starts = []
    for number, line in data:
        cells = _cells(line, width, wrapped)
        if wrapped and rows and len(rows[-1]) < width:
            rows[-1] += cells
        else:
            rows.append(cells)
            starts.append(number)
        if len(rows[-1]) > width or (len(rows[-1]) < width and not wrapped):
            cause = f"this row has {len(rows[-1])} values where the log has {width} curves"
            raise file.error(number, f"{cause}: correct the row or the list of curves")
    if wrapped:
        steps = np.diff(_floats([row[0] for row in rows]))
        for row in np.flatnonzero(steps * np.sign(steps[:1]) < 0)[:1]:
            cause = "the depths turn back here, as when a value is missing above"
            raise file.error(starts[row + 1], f"{cause}: correct those rows")
    if rows and len(rows[-1]) < width:
        raise file.error(data[-1][0], "the last depth is cut short: delete its rows")
    header = ["WRAP. NO :" if wrap.match(line) else line for line in header]
    return "\n".join([*header, "~A", *map(" ".join, rows)])


def _cells(line: str, width: int, wrapped: bool) -> list[str]:
    """Values are parted by spaces or by commas, and a negative one may touch its neighbour."""
    if line.count(",") == width - 1 and "." in line and not wrapped:
        return [cell.strip().replace(" ", "_") or "nan" for cell in line.split(",")]
    cells = line.split()
    return cells if len(cells) == width else re.sub(r"(?<=\d)-", " -", line).split()


def _item(las: Any, mnemonic: str) -> tuple[Any, str]:
    for section in (las.well, las.params):
        if mnemonic in section:
            return section[mnemonic].value, str(section[mnemonic].unit)
    return "", ""


def _floats(data: Any) -> Floats:
    """Text, infinities and the usual nulls become NaN."""
    try:
        values = np.asarray(data, float)
    except ValueError:
        values = np.array([_floats([cell])[0] for cell in data] if len(data) > 1 else [np.nan])
    return np.where(np.isin(values, NULLS) | ~(np.abs(values) < 1e29), np.nan, values)


def _length_unit(text: str) -> LengthUnit | None:
    unit = "ft" if text.lower() == "f" else unit_named(text)
    return "m" if unit == "m" else "ft" if unit == "ft" else None
