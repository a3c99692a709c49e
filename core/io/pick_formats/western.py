"""Western SPNT and VELF cards. Five-digit values touch, so they are read by column."""

import re

from velpick.core.io.pick_formats.base import CannotHold, Export, Found, PickFormat, Row
from velpick.core.io.pick_formats.fields import fitted, in_groups, number_in, numbers_of
from velpick.core.io.text_file import TextFile

_VELF = re.compile(r"VELF[\s\d-]*?\d", re.IGNORECASE)
_CDP, _TRACE, _LINE = slice(5, 15), slice(15, 25), slice(45, 55)
_PAIR_STARTS = range(20, 70, 10)
_LAYOUT = "put the CDP in columns 6-15, and times and velocities flush right in 5 columns from 21"


def _read(file: TextFile) -> Found:
    found = Found()
    cdp = trace = line = 0.0
    for line_number, text in file.content():
        card = text[:4].upper()
        if card == "SPNT":
            cdp, trace = (_field(file, line_number, text[at]) for at in (_CDP, _TRACE))
            line = _field(file, line_number, text[_LINE]) or line
        elif card == "LINE":
            # A line may have a name; a different name is a different line.
            digits = re.search(r"\d{1,9}", text)
            line = float(digits[0]) if digits else line + 1
        elif card == "VELF":
            cdp = _field(file, line_number, text[_CDP]) or cdp
            if not cdp:
                raise file.error(line_number, f"this card has no location: {_LAYOUT}")
            numbers = (line, trace if trace and trace.is_integer() else cdp) if line else (cdp,)
            for time, velocity in _pairs(file, line_number, text, found.notes):
                found.rows.append(Row(line_number, numbers, time, velocity, cdp=cdp))
        elif text.lstrip()[:4].upper() in ("VELF", "SPNT") or not re.search("[A-Za-z]", text):
            raise file.error(line_number, "this line starts with no card name: begin it with VELF")
        else:
            found.titles.append(text)
    return found


def _field(file: TextFile, line_number: int, text: str) -> float:
    if "\t" in text or len(text.split()) > 1:
        raise file.error(line_number, f"the fields are out of their columns: {_LAYOUT}")
    return number_in(file, line_number, text.strip()) if text.strip() else 0.0


def _pairs(
    file: TextFile, line_number: int, text: str, notes: list[str]
) -> list[tuple[float, float]]:
    fields = [text.ljust(70)[at : at + 5] for start in _PAIR_STARTS for at in (start, start + 5)]
    if any(field.strip() and field.endswith(" ") for field in fields) or not text[20:].strip():
        raise file.error(line_number, f"the card is cut short or out of its columns: {_LAYOUT}")
    values = [_field(file, line_number, field) for field in fields]
    count = [*values[1::2], 0].index(0)
    if any(values[2 * count + 2 :]):
        raise file.error(line_number, "a velocity is blank or zero: correct the pick or delete it")
    if any(values[2 * count :]):
        notes.append(f"Line {line_number} ends on a time with no velocity, which is left out.")
    return list(zip(values[: 2 * count : 2], values[1 : 2 * count : 2], strict=True))


def _write(export: Export) -> list[str]:
    lines = []
    for location, function in export.table.functions.items():
        numbers = [fitted(number, 10, "location number") for number in numbers_of(location)]
        if "0" in numbers:
            raise CannotHold("a location numbered 0, which there means the same as the last card")
        point = [numbers[-1]]
        if len(numbers) == 2:
            x_y = [
                fitted(value, 10, "coordinate") for value in export.coordinates.get(location, ())
            ]
            point += [numbers[1], *(x_y or ["", ""]), numbers[0]]
        lines.append("SPNT " + "".join(word.rjust(10) for word in point))
        fields = [
            fitted(value, 5, what).rjust(5)
            for pick in function.picks
            for value, what in ((1000 * pick.time_s, "time in ms"), (pick.velocity, "velocity"))
        ]
        for index, pairs in enumerate(in_groups(fields, 10)):
            lines.append(f"VELF {'' if index else numbers[-1]:>10}     {pairs}")
    return lines


FORMAT = PickFormat(
    "western",
    "Western VELF",
    (".velf",),
    detect=lambda lines: any(map(_VELF.match, lines)),
    read=_read,
    write=_write,
    whole_numbers=True,
    holds_coordinates=True,
)
