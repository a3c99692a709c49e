"""A ProMAX-like listing, where only a function's first row gives its location. Read only."""

from velpick.core.io.pick_formats.base import Found, PickFormat, Row
from velpick.core.io.pick_formats.fields import (
    free_words,
    is_plain_number,
    number_in,
    touching_fields,
)
from velpick.core.io.text_file import TextFile

_WIDTH = 10


def _words(line: str) -> list[str]:
    fields = touching_fields(line, _WIDTH) if len(line.rstrip()) % _WIDTH == 0 else None
    return fields or free_words(line)


def _is_rule(line: str) -> bool:
    return line.lstrip().startswith("----")


def _is_row(line: str, *counts: int) -> bool:
    words = _words(line)
    return len(words) in counts and all(map(is_plain_number, words))


def _start(lines: list[str]) -> int | None:
    """The first row: one with a location, just below a rule."""
    below_rules = (index for index in range(1, len(lines)) if _is_rule(lines[index - 1]))
    return next((index for index in below_rules if _is_row(lines[index], 3, 5)), None)


def _detect(lines: list[str]) -> bool:
    """With a location on every row it is plain columns, whose headings then count."""
    start = _start(lines)
    return start is not None and any(
        line[0].isspace() and _is_row(line, 2) for line in lines[start:]
    )


def _read(file: TextFile) -> Found:
    content = list(file.content())
    lines = [line for _, line in content]
    start = _start(lines) or 0
    found = Found(locations="cdp", titles=lines[:start])
    location: tuple[float, ...] = ()
    for line_number, line in content[start:]:
        if _is_rule(line):
            continue
        values = [number_in(file, line_number, word) for word in _words(line)]
        if len(values) in (3, 5):
            location = (values[0],)
        elif len(values) != 2 or (line[:_WIDTH].strip() and lines[start][:1].isspace()):
            raise file.error(
                line_number,
                f"this row has {len(values)} values: give a CDP, a time and a velocity, "
                "or a time and a velocity below the last ones",
            )
        found.rows.append(Row(line_number, location, values[-2], values[-1]))
    return found


FORMAT = PickFormat("promax", "ProMAX-like listing", (), detect=_detect, read=_read)
