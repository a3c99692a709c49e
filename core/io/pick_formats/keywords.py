"""A ProMAX-like keyword file: ``CDP= 100``, then rows of ``TIME= 400 VEL= 1500``. Read only."""

import re

from velpick.core.io.pick_formats.base import Found, PickFormat, Row
from velpick.core.io.pick_formats.fields import number_in
from velpick.core.io.text_file import TextFile

_PICK = re.compile(r"\bTIME\s*=\s*+\S++\s++V\w*+\s*=", re.IGNORECASE)
_PAIR = re.compile(r"\b(\w++)\s*+=\s*+([^\s=]*+)")
_VELOCITY_KEYS = ("VEL", "VELOCITY", "VEL_RMS", "VRMS", "VNMO")
_HEADER_KEYS = ("DESC", "PKEYNAME", "SKEYNAME", "ZKEYNAME")


def _read(file: TextFile) -> Found:
    found = Found(locations="cdp")
    location: tuple[float, ...] = ()
    for line_number, line in file.content():
        pairs = [(key.upper(), text) for key, text in _PAIR.findall(line)]
        keys = [key for key, _ in pairs]
        if (keys and keys[0] in _HEADER_KEYS) or not (keys or location):
            found.titles.append(line)
            continue
        values = [number_in(file, line_number, text.replace(",", ".")) for _, text in pairs]
        if keys[:1] == ["CDP"]:
            location, keys, values = (values[0],), keys[1:], values[1:]
        is_pick = len(keys) == 2 and keys[0] == "TIME" and keys[1] in _VELOCITY_KEYS
        if (keys and not is_pick) or _PAIR.sub("", line).strip():
            raise file.error(line_number, "this is neither CDP= nor TIME= and VEL=: correct it")
        if is_pick:
            found.rows.append(Row(line_number, location, values[0], values[1]))
    return found


FORMAT = PickFormat(
    "keywords",
    "ProMAX-like keyword file",
    (),
    detect=lambda lines: any(map(_PICK.search, lines)),
    read=_read,
)
