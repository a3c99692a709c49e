"""Numbers in and out of the free and fixed fields that several formats share."""

import re
from collections.abc import Iterable, Sequence

import numpy as np

from velpick.core.io.pick_formats.base import CannotHold
from velpick.core.io.text_file import TextFile
from velpick.core.traces import Location

SIGNIFICANT_DIGITS = 7

_NUMBER = re.compile(r"[+-]?(\d++\.?\d*+|\.\d++)([eE][+-]?\d++)?", re.ASCII)
_DECIMAL_COMMA = re.compile(r"[+-]?\d++,\d\d?")


def is_plain_number(text: str) -> bool:
    return _NUMBER.fullmatch(text) is not None


def number_in(file: TextFile, line_number: int, text: str) -> float:
    if not is_plain_number(text):
        raise file.error(line_number, f'"{text[:40]}" is not a number: correct it or delete it')
    return float(text)


def free_words(text: str) -> list[str]:
    """The words of a card, also after a spreadsheet has put its separators between them."""
    words = text.replace(";", " ").replace('"', " ").split()
    if "," not in text:
        return words
    if len(words) > 1 and all(_DECIMAL_COMMA.fullmatch(word) for word in words if "," in word):
        return [word.replace(",", ".") for word in words]
    return " ".join(words).replace(",", " ").split()


def touching_fields(line: str, width: int) -> list[str] | None:
    """A line cut into fields of ``width``, if some of them touch and each holds a number."""
    if max(map(len, line.split()), default=0) <= width:
        return None
    fields = [line[start : start + width].strip() for start in range(0, len(line), width)]
    filled = [text for text in fields if text]
    return filled if all(map(is_plain_number, filled)) else None


def decimal(value: float, digits: int = SIGNIFICANT_DIGITS) -> str:
    """A number with no exponent and no trailing zeros; "" for NaN or infinity."""
    text = f"{value + 0.0:.{digits}g}"
    if "e" in text:
        return np.format_float_positional(float(text), trim="-")
    return "" if "n" in text else text


def numbers_of(location: Location) -> tuple[int, ...]:
    return location if isinstance(location, tuple) else (location,)


def fitted(value: float, width: int, what: str) -> str:
    """A whole number of at most ``width`` characters."""
    text = str(round(value))
    if len(text) > width:
        raise CannotHold(f"the {what} {text}, which is longer than {width} characters")
    return text


def in_groups(fields: Sequence[str], size: int) -> Iterable[str]:
    return ("".join(fields[start : start + size]) for start in range(0, len(fields), size))
