"""Seismic Unix par files, as sunmo reads them.

They have no comment syntax and a stray quote swallows the rest, so only numbers are written.
"""

import re
from collections import defaultdict

import numpy as np

from velpick.core.io.pick_formats.base import CannotHold, Export, Found, PickFormat, Row
from velpick.core.io.pick_formats.fields import decimal, is_plain_number, number_in
from velpick.core.io.text_file import COMMENT, TextFile

_KEY = re.compile(r"\b(cdp|tnmo|vnmo)\s*=", re.IGNORECASE)
_VELOCITIES = re.compile(r"\bvnmo\s*=", re.IGNORECASE)
_LISTS = ("cdp", "tnmo", "vnmo")

_Values = list[tuple[int, float]]
"""Numbers, each after the number of its line."""


def _read(file: TextFile) -> Found:
    found = Found(locations="cdp")
    lists = _lists(file, found)
    cdps = [(cdp,) for _, values in lists["cdp"] for _, cdp in values]
    times, velocities = lists["tnmo"], lists["vnmo"]
    if not times and all(len(values) == 1 for _, values in velocities):
        times = [(line_number, [(line_number, 0.0)]) for line_number, _ in velocities]
    if not len(times) == len(velocities) == (len(cdps) or 1):
        raise file.error(
            max(line_number for key in _LISTS for line_number, _ in [(1, []), *lists[key]]),
            f"there are {len(cdps)} CDPs, {len(times)} tnmo= lists and {len(velocities)} vnmo= "
            "lists: give each CDP one of each",
        )
    for index, (line_number, vnmo) in enumerate(velocities):
        tnmo = times[index][1]
        if len(tnmo) != len(vnmo) or not vnmo:
            cause = f"vnmo= has {len(vnmo)} values and its tnmo= has {len(tnmo)}"
            raise file.error(line_number, f"{cause}: give each time a velocity")
        for (_, time), (at, velocity) in zip(tnmo, vnmo, strict=True):
            found.rows.append(Row(at, cdps[index] if cdps else (), time, velocity))
    for line_number, line in enumerate(file.lines, 1):
        if COMMENT.match(line) and _KEY.search(line):
            found.notes.append(
                f"Line {line_number} is left out as a comment, though sunmo would obey it."
            )
            break
    if lists["anis1"] or lists["anis2"]:
        found.notes.append("The anis1= and anis2= terms are left out.")
    return found


def _lists(file: TextFile, found: Found) -> dict[str, list[tuple[int, _Values]]]:
    """The lists under each key, each with the line on which it starts."""
    lists: dict[str, list[tuple[int, _Values]]] = defaultdict(list)
    current: _Values | None = None
    for line_number, line in file.content():
        if "=" not in line:
            found.titles.append(line)
        spaced = " ".join(re.sub(r"""[\\"';]""", " ", line).split())
        for word in spaced.replace(" =", "=").split():
            if "=" in word:
                key, _, word = word.lower().partition("=")
                values: _Values = []
                lists[key].append((line_number, values))
                current = values if key in _LISTS else None
            elif "," not in word and not is_plain_number(word):
                current = None
            if current is not None:
                items = filter(None, word.split(","))
                current += [(line_number, number_in(file, line_number, item)) for item in items]
    return lists


def _write(export: Export) -> list[str]:
    table = export.table
    if table.is_3d:
        raise CannotHold("inline and crossline numbers")
    lines = ["cdp=" + ",".join(map(str, table.functions))]
    for cdp, function in table.functions.items():
        if not np.diff(function.times_s.astype(np.float32)).all():
            raise CannotHold(f"two picks of CDP {cdp}, whose times sunmo would take as equal")
        lines.append("tnmo=" + ",".join(decimal(pick.time_s) for pick in function.picks))
        lines.append("vnmo=" + ",".join(decimal(pick.velocity) for pick in function.picks))
    return lines


FORMAT = PickFormat(
    "su",
    "Seismic Unix par",
    (".par",),
    detect=lambda lines: any(map(_VELOCITIES.search, lines)),
    read=_read,
    write=_write,
    time_unit="s",
)
