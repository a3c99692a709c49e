"""The layout that HANDVEL and VFUNC share: a keyword and a location, then time-velocity pairs."""

import re
from collections.abc import Sequence

from velpick.core.io.pick_formats.base import Found, Row
from velpick.core.io.pick_formats.fields import (
    fitted,
    free_words,
    in_groups,
    number_in,
    touching_fields,
)
from velpick.core.io.text_file import TextFile
from velpick.core.velocity.picks import VelocityFunction

_WIDTH = 8


def has_keyword(lines: list[str], keyword: str) -> bool:
    return any(map(re.compile(rf'[\s"]*{keyword}[\s,;"]*-?\d', re.IGNORECASE).match, lines))


def read_cards(file: TextFile, keyword: str) -> Found:
    found = Found()
    header = re.compile(rf'[\s"]*{keyword}(.*)', re.IGNORECASE)
    location: tuple[float, ...] = ()
    values: list[tuple[int, float]] = []
    for line_number, line in file.content():
        if (match := header.match(line)) and (location or has_keyword([line], keyword)):
            found.rows += _paired(file, location, values)
            words = touching_fields(match[1][_WIDTH - len(keyword) :], _WIDTH) or []
            words = words if len(words) == 2 else free_words(match[1].replace(",", " "))
            if len(words) not in (1, 2):
                cause = f"{keyword} is followed by {len(words)} values"
                raise file.error(line_number, f"{cause}: give a CDP, or an inline and a crossline")
            location, values = tuple(number_in(file, line_number, word) for word in words), []
        elif not location:
            if not re.search(r"[^\W\d]", line) and re.search(r"\d", line):
                raise file.error(line_number, f"these numbers follow no {keyword} line: add one")
            found.titles.append(line)
        elif line.strip().upper() != "END":
            words = touching_fields(line, _WIDTH) or []
            words = words if words and len(words) % 2 == 0 else free_words(line)
            values += [(line_number, number_in(file, line_number, word)) for word in words]
    found.rows += _paired(file, location, values)
    return found


def _paired(
    file: TextFile, location: tuple[float, ...], values: list[tuple[int, float]]
) -> list[Row]:
    if len(values) % 2:
        raise file.error(values[-1][0], "the function ends on a time: give each time a velocity")
    rows = [
        Row(line_number, location, time, velocity)
        for (_, time), (line_number, velocity) in zip(values[::2], values[1::2], strict=True)
    ]
    while rows and rows[-1].time == rows[-1].velocity == 0:  # Zeros fill out the last card.
        rows.pop()
    return rows


def write_cards(keyword: str, numbers: Sequence[int], function: VelocityFunction) -> list[str]:
    """Values stop one short of their field, because most readers split on white space."""
    header = [keyword, *(fitted(number, _WIDTH - 1, "location number") for number in numbers)]
    fields = [
        fitted(value, _WIDTH - 1, what).ljust(_WIDTH)
        for pick in function.picks
        for value, what in ((1000 * pick.time_s, "time in ms"), (pick.velocity, "velocity"))
    ]
    lines = ["".join(word.ljust(_WIDTH) for word in header), *in_groups(fields, 8)]
    return [line.rstrip() for line in lines]
