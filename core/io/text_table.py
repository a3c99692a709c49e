"""The one reader of users' text tables: picks, horizons, tops, wavelets and pilots.

    table = read_table(path, "a horizon")
    column = table.find("time", "twt")        # None if no heading says so
    times, unit = table.numbers(column), table.unit(column)

It settles encoding, separator, decimal mark, titles, comments and headings. What the columns mean
is left to the caller.
"""

import math
import re
from contextlib import suppress
from dataclasses import dataclass
from functools import cached_property
from pathlib import Path

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io import text_layout as layout
from velpick.core.io.text_cells import (
    BLANKS,
    decimal_marks,
    is_number,
    readings,
    split_name,
    split_number,
    to_number,
    unit_named,
)
from velpick.core.io.text_file import COMMENT, TextFile, read_text_file
from velpick.core.traces import Floats

NULLS = (-999.25, -999.0, -9999.0, -99999.0, -999999.0, 1e30)
"""What other programs write for a missing value."""

_HEADING_REACH = 12
_NOT_PLAIN = re.compile(r"[^\d.eE+\- ]")
_PROVES_POINT = re.compile(r"(?:^| )-?0\.|\d{4}\.|\.(?!\d{3}(?![\deE]))")


@dataclass(frozen=True)
class TextTable:
    """The data rows of a file, as text. Columns count from 0.

    Attributes:
        names: the headings as written, one for each column; empty if the file has none.
        preamble: the titles and comments above the data, without the headings.
        line_numbers: the line of the file that each row came from.
        numeric: which columns usually hold a number.
    """

    file: TextFile
    separator: str
    names: tuple[str, ...]
    preamble: tuple[str, ...]
    rows: list[list[str]]
    line_numbers: list[int]
    numeric: tuple[bool, ...]

    def __len__(self) -> int:
        return len(self.rows)

    @property
    def source(self) -> str:
        return self.file.source

    @property
    def width(self) -> int:
        return len(self.numeric)

    @property
    def numeric_columns(self) -> list[int]:
        return [column for column, numeric in enumerate(self.numeric) if numeric]

    def error(self, row: int, cause_and_remedy: str) -> VelpickError:
        """An error that names the file and the line of ``row``."""
        return self.file.error(self.line_numbers[row], cause_and_remedy)

    def find(self, *names: str) -> int | None:
        """The column headed by the first of ``names``, which are lower case with no spaces.

        Case, punctuation and units do not count. Failing a whole heading, one word of it will do:
        "twt" finds "TWT (ms)" and then "Seabed_TWT".
        """
        headings = [split_name(name)[0] for name in self.names]
        for candidates in ([("".join(words),) for words in headings], headings):
            for name in names:
                for column, words in enumerate(candidates):
                    if name in words:
                        return column
        return None

    def unit(self, column: int) -> str:
        """The unit in the heading or beside the numbers, or "".

        One of s, ms, us, m, ft, km, m/s, ft/s, km/s, kft/s, Hz and %, however it was spelled.
        """
        unit = split_name(self.names[column])[1] if self.names else ""
        for row, cell in enumerate(self.texts(column)):
            typed = (split_number(cell) or ("", ""))[1] if cell[-1:].isalpha() else ""
            if typed and unit and typed != unit:
                raise self.error(row, f"{cell} is in a column of {unit}: use one unit throughout")
            unit = unit or typed
        return unit

    def texts(self, column: int) -> list[str]:
        return [row[column] if column < len(row) else "" for row in self.rows]

    def numbers(self, column: int, what: str = "number", blanks: bool = False) -> Floats:
        """A column as finite floats. With ``blanks``, empty cells, NaN and ``NULLS`` give NaN.

        Raises:
            VelpickError: with the line of the first cell that is not a ``what``, or of a row
                that has gained or lost a cell.
        """
        self._check_rows()
        cells = self.texts(column)
        values = self._plain_numbers(cells)
        if values is None:
            values = self._local_numbers(cells)
        missing = ~np.isfinite(values)
        for row in map(int, np.flatnonzero(missing)):
            if not (blanks and cells[row].lower() in BLANKS):
                found = f'"{cells[row][:40]}" is not a' if cells[row] else "there is no"
                raise self.error(row, f"{found} {what}: correct the row or delete it")
        return np.where(np.isin(values, NULLS), np.nan, values) if blanks else values

    def _check_rows(self) -> None:
        """A row with a number too many or too few would be read out of step."""
        last = max(self.numeric_columns)
        for index, row in enumerate(self.rows):
            if len(row) > self.width:
                fits = not any(map(is_number, row[self.width :]))
            else:
                fits = len(row) > last or self.separator != layout.SPACES
            if not fits:
                cause = f"this row has {len(row)} values where the table has {self.width} columns"
                raise self.error(index, f"{cause}: correct the row or delete it")

    @staticmethod
    def _plain_numbers(cells: list[str]) -> Floats | None:
        """The quick way, for a column of whole numbers or with an unmistakable decimal point."""
        text = " ".join(cells)
        if not _NOT_PLAIN.search(text) and ("." not in text or _PROVES_POINT.search(text)):
            with suppress(ValueError):
                return np.array([float(cell) for cell in cells])
        return None

    def _local_numbers(self, cells: list[str]) -> Floats:
        column = [(split_number(cell) or ("", ""))[0] for cell in cells]
        marks = decimal_marks(column) or self._decimal_marks
        if len(marks) == 1:
            (mark,) = marks
            return np.array([to_number(digits, mark) for digits in column])
        values = []
        for row, digits in enumerate(column):
            found = set(readings(digits).values())
            if len(found) > 1:
                raise self.error(
                    row,
                    f"{cells[row]} could be {min(found):g} or {max(found):g}: "
                    "save the table with no thousands separators and with decimal points",
                )
            values.append(found.pop() if found else math.nan)
        return np.array(values)

    @cached_property
    def _decimal_marks(self) -> set[str]:
        """What the other columns prove; else what goes with the separator, if anything does."""
        columns = [
            [
                number[0]
                for cell in layout.sample_of(self.texts(c))
                if (number := split_number(cell))
            ]
            for c in self.numeric_columns
        ]
        if proved := set().union(*map(decimal_marks, columns)):
            return proved
        if self.separator == "," or not any("," in cell for cells in columns for cell in cells):
            return {"."}
        return {","} if self.separator == ";" else set()


def read_table(path: Path | str, what: str = "a table") -> TextTable:
    """Read a table that has at least one row with a number. ``what`` names its kind in messages.

    Raises:
        VelpickError: the file is unreadable, not text, past a limit or holds no numbers.
    """
    return parse_table(read_text_file(path, what), what)


def parse_table(file: TextFile, what: str = "a table") -> TextTable:
    content = [(number, line) for number, line in file.content() if line.strip(" \t-=_+|:")]
    lines = [line for _, line in content]
    separator = layout.find_separator(lines) if lines else layout.SPACES
    sample = [layout.split_cells(line, separator) for line in layout.sample_of(lines)]
    usual = layout.usual_shape(sample)
    if not usual:
        raise VelpickError(
            f"{file.source} has no rows of numbers: choose a file that holds {what}."
        )
    rows = [layout.split_cells(line, separator) for line in lines]
    first, end = layout.first_data_row(rows, usual), len(rows)
    while end > first + 1 and not re.search(r"\d", lines[end - 1]):
        end -= 1
    above = file.lines[: content[first][0] - 1]
    repeats = set(above[-_HEADING_REACH:])
    kept = [
        i for i in range(first, end) if lines[i] not in repeats or any(layout.shape_of(rows[i]))
    ]
    rows = [rows[index] for index in kept]

    names, preamble = _headings(above, separator, len(usual))
    if separator == layout.SPACES and not all(usual) and not _all_fit(rows, names):
        rows = [layout.with_words_joined(row) for row in rows]
        usual = layout.usual_shape(rows[:: len(rows) // 200 + 1]) or usual
        names, preamble = _headings(above, separator, len(usual))
    elif separator == "\t" and not names and all(row and row[0] for row in rows):
        filled = [[cell for cell in row if cell] for row in rows]
        if len(set(map(len, filled))) == 1:
            rows, usual = filled, layout.usual_shape(filled[:200]) or usual
            names, preamble = _headings(above, separator, len(usual))
    numeric = usual + (False,) * (len(names) - len(usual))
    line_numbers = [content[index][0] for index in kept]
    return TextTable(file, separator, names, preamble, rows, line_numbers, numeric)


def _all_fit(rows: list[list[str]], names: tuple[str, ...]) -> bool:
    return all(len(row) == len(names) for row in rows)


def _headings(
    above: list[str], separator: str, width: int
) -> tuple[tuple[str, ...], tuple[str, ...]]:
    """The headings, joined to any row of units below them, and the other lines above the data."""
    lines = [line for line in above if re.search(r"[^\W_]", line)]
    bare = [line[mark.end() :] if (mark := COMMENT.match(line)) else line for line in lines]
    near = range(len(lines))[: -_HEADING_REACH - 1 : -1]
    plain = [index for index in near if lines[index] == bare[index]]
    unit_rows = [i for i in near[:2] if layout.is_unit_row(layout.split_cells(bare[i], separator))]
    # Headings are the last line of text, or failing that a comment below it.
    candidates = [index for index in plain if index not in unit_rows][:1]
    candidates += [i for i in near if i not in unit_rows and i > max(candidates, default=-1)]
    # Above rows with no commas, a line that has one is more likely a title.
    candidates.sort(key=lambda index: separator != "," and "," in bare[index])
    for index in candidates:
        if not (names := layout.headings_in(bare[index], separator, width)):
            continue
        used = [index]
        if index + 1 in unit_rows:
            used.append(index + 1)
            units = layout.split_cells(bare[index + 1], separator)
            # Spaces leave no trace of the columns that have no unit, which usually come first.
            start = len(names) - len(units) if separator == layout.SPACES else 0
            for column, unit in enumerate(units, start):
                if 0 <= column < len(names) and unit_named(unit):
                    names[column] += f" ({unit_named(unit)})"
        return tuple(names), tuple(line.strip() for i, line in enumerate(bare) if i not in used)
    return (), tuple(line.strip() for line in bare)
