"""How a text table is laid out: what parts its cells, where its data start, what heads them."""

import csv
import re
from collections import Counter
from collections.abc import Sequence

from velpick.core.io.text_cells import BLANKS, UNITS, is_number, split_name, unit_named

SPACES = " "
"""The separator that stands for any run of spaces and tabs."""

_SAMPLE_ROWS = 200
_SAMPLE_CELLS = 100
_TITLE_ROWS = 5
_ANY_SEPARATOR = re.compile(r'[;,|\s"]+')
_QUOTED = re.compile(r'"[^"]*"')
_WORD = re.compile(r'"([^"]*)"|(\S+)')
_HEADING = re.compile(r'"([^"]*)"|([^\s(\[]+(?: ?[(\[][^()\[\]]{0,40}[)\]]\S*)?|\S+)')


def sample_of(items: Sequence[str]) -> Sequence[str]:
    return items[:: len(items) // _SAMPLE_ROWS + 1]


def find_separator(lines: Sequence[str]) -> str:
    """The separator of most of the lines that are mainly numbers."""
    sample = [line[:2000].strip(" ") for line in sample_of(lines)]
    tokens = [[token for token in _ANY_SEPARATOR.split(line) if token] for line in sample]
    shares = [sum(map(is_number, row)) / max(len(row), 1) for row in tokens]
    bar = 0.5 if max(shares) > 0.5 else 0
    rows = [_QUOTED.sub("0", line) for line, s in zip(sample, shares, strict=True) if s > bar]

    def most(flags: list[bool]) -> bool:
        return 2 * sum(flags) > len(flags)

    for mark in ";|":
        if most([mark in row.rstrip(mark) for row in rows]):
            return mark
    parted = [re.split("\t" if "\t" in row else " +", row) for row in rows]
    if most([_commas_part([cell.strip() for cell in row if cell]) for row in parted]):
        return ","
    # "Top 1,984.5" could be either, but a heading such as "Name,Depth" settles it.
    counts = {row.count(",") for row in rows}
    if len(counts) == 1 and any(
        line.count(",") in counts and re.search(r"[^\d\s],[^\d\s]", line) for line in sample
    ):
        return ","
    # Tabs that merely align columns come in differing numbers, or mixed with spaces.
    if len(set(map(len, parted))) == 1 and all("\t" in row for row in rows):
        split_cells = (cell for row in parted for cell in row if not is_number(cell.strip()))
        if not any(cell.split() and all(map(is_number, cell.split())) for cell in split_cells):
            return "\t"
    return SPACES


def _commas_part(cells: list[str]) -> bool:
    """Whether a row's commas lie between cells, and not inside its numbers."""
    with_comma = [cell for cell in cells if "," in cell]
    inside = all(is_number(cell) and cell.strip(",") == cell for cell in with_comma)
    has_digits = any(re.search(r"\d ?,|, ?[-+.]?\d", cell) for cell in with_comma)
    return has_digits and (len(cells) == 1 or not inside)


def split_cells(line: str, separator: str) -> list[str]:
    """The stripped cells of a line, without the empty ones at its end."""
    if separator == SPACES:
        cells = [a or b for a, b in _WORD.findall(line)] if '"' in line else line.split()
        return cells if line.islower() == line.isupper() else _with_units_joined(cells)
    cells = line.split(separator)
    if '"' in line and len(line) < csv.field_size_limit():
        cells = next(csv.reader([line], delimiter=separator, skipinitialspace=True))
    cells = [cell.strip() for cell in cells]
    while cells and not cells[-1]:
        cells.pop()
    return cells


def _with_units_joined(cells: list[str]) -> list[str]:
    joined: list[str] = []
    for cell in cells:
        if cell in UNITS and joined and is_number(f"{joined[-1]} {cell}"):
            joined[-1] += f" {cell}"
        else:
            joined.append(cell)
    return joined


def with_words_joined(cells: list[str]) -> list[str]:
    """Make one cell of each name, such as "Dawson Canyon", that spaces have split."""
    runs: list[list[str]] = []
    after_word = False
    for cell in cells:
        is_word = not is_number(cell) and cell.lower() not in BLANKS
        if is_word and after_word:
            runs[-1].append(cell)
        else:
            runs.append([cell])
        after_word = is_word
    return [" ".join(run) for run in runs]


def shape_of(cells: Sequence[str]) -> tuple[bool, ...]:
    """Which cells are numbers."""
    return tuple(map(is_number, cells[:_SAMPLE_CELLS]))


def usual_shape(rows: Sequence[Sequence[str]]) -> tuple[bool, ...]:
    """The shape that holds most of the table's numbers; () if it has none."""
    weights: Counter[tuple[bool, ...]] = Counter()
    for row in reversed(rows):
        shape = shape_of(row)
        weights[shape] += sum(shape)
    return next((shape for shape, weight in weights.most_common(1) if weight), ())


def first_data_row(rows: Sequence[Sequence[str]], usual: tuple[bool, ...]) -> int:
    """Where titles and headings end. A damaged first row counts as data, to be reported."""

    def is_whole(row: Sequence[str]) -> bool:
        shape = shape_of(row)
        return sum(shape) >= sum(usual) and shape[0] >= usual[0]

    def is_damaged(index: int) -> bool:
        row, shape = rows[index], shape_of(rows[index])
        if not any(shape):
            return index == start > 0 and not is_unit_row(row)
        above = rows[index - 1] if index else ()
        if len(above) == len(row) >= len(usual) and not any(shape_of(above)):
            return True
        starts_with_word = row[0][:1].isalpha() and row[0].lower() not in {*BLANKS, "inf"}
        counts_the_rows = list(row) == [str(len(rows) - index - 1)]
        return 2 * sum(shape) >= sum(usual) and not starts_with_word and not counts_the_rows

    # Where rows start with a name, only headings below it tell a title such as "Well 7" from one.
    headed = (
        i + 1 for i, row in enumerate(rows[: min(len(rows) - 1, _TITLE_ROWS)]) if _names_a_unit(row)
    )
    start = 0 if usual[0] else next(headed, 0)
    first = next((index for index in range(start, len(rows)) if is_whole(rows[index])), start)
    while first > start and is_damaged(first - 1):
        first -= 1
    return first


def _names_a_unit(row: Sequence[str]) -> bool:
    bracketed = (cell for cell in row if cell.endswith((")", "]")))
    return not any(shape_of(row)) and any(split_name(cell)[1] for cell in bracketed)


def headings_in(line: str, separator: str, width: int) -> list[str] | None:
    """The line's cells, if it can be cut into one name for each of ``width`` columns."""
    line = line[:10_000]
    if separator != SPACES and separator in line:
        cells = split_cells(line, separator)
        if len(cells) >= width:
            return cells if not any(shape_of(cells)) and any(map(_has_letter, cells)) else None
    words = [a or b for a, b in _HEADING.findall(line)]
    with_units: list[str] = []
    for word in words:
        if with_units and unit_named(word):
            with_units[-1] += f" {word}"
        else:
            with_units.append(word)
    cuts = [re.split(mark, line.strip()) for mark in (" *\t\\s*", " *[,;] *", r"\s\s+")]
    for cells in (*cuts, with_units, words, re.findall(r"\S+", line)):
        if any(cell.startswith(("(", "[")) and unit_named(cell) for cell in cells):
            continue
        if len(cells) == width and not any(shape_of(cells)) and any(map(_has_letter, cells)):
            return cells
    return None


def is_unit_row(cells: Sequence[str]) -> bool:
    """Whether these cells give the units of the headings above them."""
    filled = [cell for cell in cells if _has_letter(cell)]
    return bool(filled) and 2 * sum(bool(unit_named(cell)) for cell in filled) > len(filled)


def _has_letter(cell: str) -> bool:
    return any(character.isalpha() for character in cell)
