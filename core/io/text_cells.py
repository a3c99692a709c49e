"""What one cell of a text table says: a number in any locale, a column's name, a unit."""

import math
import re
from collections.abc import Sequence

_SPELLINGS = {
    "s": "s sec secs second seconds",
    "ms": "ms msec msecs millisecond milliseconds",
    "us": "us µs μs usec microseconds",
    "m": "m metre metres meter meters",
    "ft": "ft feet foot",
    "km": "km",
    "m/s": "m/s m/sec mps ms-1 m.s-1 metres/s meters/s metres/second meters/second",
    "ft/s": "ft/s ft/sec fps ftps f/s fts feet/s feet/sec feet/second",
    "km/s": "km/s km/sec kmps kms",
    "kft/s": "kft/s kft/sec",
    "Hz": "hz",
    "%": "% percent pct",
}
UNITS = {word: unit for unit, words in _SPELLINGS.items() for word in words.split()}

BLANKS = {"", "-", "nan", "na", "n/a", "#n/a", "null", "none", "undef"}

_NUMBER = re.compile(
    r"([+-]?(?:\d{1,3}(?:[ ']\d{3}){1,4}(?:[.,]\d*+)?|\d[\d.,]*+|[.,]\d++)(?:[ed][+-]?\d++)?)"
    r" ?([a-zµμ%][a-z/]{0,12})?",
    re.IGNORECASE | re.ASCII,
)
_GROUPED = {mark: re.compile(rf"[+-]?[1-9]\d{{0,2}}(\{mark}\d{{3}})+") for mark in ".,"}
_OTHER_MARK = {".": ",", ",": "."}
_BRACKETED = re.compile(r"[(\[]([^()\[\]]*)[)\]]")


def split_number(cell: str) -> tuple[str, str] | None:
    """The digits of a cell and the unit typed beside them, or None if it is not a number."""
    match = _NUMBER.fullmatch(cell)
    if not match or (match[2] and match[2].lower() not in UNITS):
        return None
    digits = match[1].replace(" ", "").replace("'", "").lower().replace("d", "e")
    if ("," in digits or digits.count(".") > 1) and not readings(digits):
        return None
    return digits, UNITS[match[2].lower()] if match[2] else ""


def is_number(cell: str) -> bool:
    return split_number(cell) is not None


def to_number(digits: str, decimal_mark: str) -> float:
    """The value of digits written with that decimal mark; NaN if they cannot be so written."""
    whole, _, fraction = digits.partition(decimal_mark)
    thousands = _OTHER_MARK[decimal_mark]
    if _GROUPED[thousands].fullmatch(whole):
        whole = whole.replace(thousands, "")
    if thousands in whole or thousands in fraction:
        return math.nan
    try:
        return float(f"{whole}.{fraction}" if fraction else whole)
    except ValueError:
        return math.nan


def readings(digits: str) -> dict[str, float]:
    """The value of digits under each decimal mark that they could be written with."""
    values = {mark: to_number(digits, mark) for mark in ".,"}
    return {mark: value for mark, value in values.items() if not math.isnan(value)}


def decimal_marks(column: Sequence[str]) -> set[str]:
    """The decimal marks that some of these digits prove. 1,500 alone proves neither."""
    proved = {next(iter(found)) for found in map(readings, column) if len(found) == 1}
    if proved:
        return proved
    # Nobody writes 400 beside 1.200 unless the mark parts thousands: decimals would be padded in
    # both or in neither. Nobody who parts thousands writes 1200.
    bare = [digits.lstrip("+-") for digits in column if digits.lstrip("+-").isdigit()]
    for mark in ".,":
        marked = [digits for digits in column if mark in digits]
        if marked and any(len(digits) > 3 for digits in bare):
            return {mark}
        if any(len(digits) == 3 for digits in bare) and any(d.endswith("0") for d in marked):
            return {_OTHER_MARK[mark]}
    return set()


def unit_named(text: str) -> str:
    """The unit that a word such as "(msec)" names, or ""."""
    return UNITS.get(text.strip("()[] ").lower().replace(" per ", "/").replace(" ", ""), "")


def split_name(name: str) -> tuple[tuple[str, ...], str]:
    """The lower-case words of a column's name, and its unit: "Vrms (m/s)", "velocity_m_s"."""
    for bracket in _BRACKETED.finditer(name[:200]):
        if unit := unit_named(bracket[1]):
            return _words(name.replace(bracket[0], " ")), unit
    words = _words(name)
    for count in (3, 2, 1):
        ending = "/".join(word for word in words[-count:] if word != "per")
        if len(words) > count and words[-count] != "per" and ending in UNITS:
            return words[:-count], UNITS[ending]
    return words, ""


def _words(name: str) -> tuple[str, ...]:
    spaced = re.sub(r"(?<=[a-z]{2})(?=[A-Z])", " ", name[:200])
    return tuple(re.findall(r"[^\W_]+|%", spaced.lower()))
