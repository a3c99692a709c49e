"""Which column of a table is which: by its heading, or else by its place."""

from velpick.core.errors import VelpickError
from velpick.core.io.text_cells import split_name
from velpick.core.io.text_table import TextTable

# Within a role, the first name that is present wins.
_NAMES = {
    "uncertainty": "uncertainty",
    "eta": "eta η anellipticity",
    "automatic": "automatic auto",
    "velocity": "vrms vnmo vstk vstack rmsvelocity stackingvelocity nmovelocity velocityrms "
    "velrms rmsvel velocity velocities vel velo vels v rms",
    "time": "twt twtt time tnmo t0 twowaytime traveltime times t z",
    "crossline": "crossline xline xl xlineno crosslinenumber crosslineno xln",
    "inline": "inline iline il ilineno inlinenumber inlineno",
    "x": "x cdpx cmpx xcoord xcoordinate easting utmx",
    "y": "y cdpy cmpy ycoord ycoordinate northing utmy",
    "cdp": "cdp cmp cdps cmps crp gather ensemble bin location "
    "trace tracenumber station shotpoint sp",
    "line": "line linename linenumber lineno",
}
# Words that make a column something other than two-way time or stacking velocity.
_OTHER_QUANTITY = {
    *("interval", "int", "vint", "dix", "average", "avg", "vavg", "instantaneous"),
    *("low", "high", "error", "err", "sigma", "std", "replacement", "water", "static"),
    *("depth", "owt", "one", "oneway", "date", "created", "modified", "stamp"),
}
_MEANINGS = {"cdp": "the CDP", "time": "two-way time", "velocity": "the stacking velocity"}
_LOOSE_NAMES = {"z", "trace", "tracenumber", "station", "shotpoint", "sp"}
_PROSE = {"picks", "table", "survey", "function", "functions", "analysis", "for", "of", "from"}
_BY_PLACE = {
    2: ("time", "velocity"),
    3: ("first", "time", "velocity"),
    4: ("first", "second", "time", "velocity"),
    5: ("cdp", "x", "y", "time", "velocity"),
    6: ("inline", "crossline", "x", "y", "time", "velocity"),
}
_REMEDY = "head the columns with names such as cdp, time_s and velocity_m_s"


def column_roles(table: TextTable, notes: list[str]) -> dict[str, int]:
    """The column of each role. "first" and "second" are location numbers with no known name."""
    roles = _by_heading(table.names)
    if "time" in roles and "velocity" in roles:
        _add_unnamed_location(table, roles, notes)
        notes += _doubts(table, roles)
        return roles
    words = {word for name in table.names for word in split_name(name)[0]}
    if not words & _PROSE:
        _check_headings_agree(table, roles, words)
    if table.preamble and _names_columns(table.preamble[-1]):
        raise table.error(0, "the headings do not match this row: give each column one heading")
    columns = table.numeric_columns
    if len(columns) not in _BY_PLACE:
        raise VelpickError(f"{table.source} has {len(columns)} column(s) of numbers: {_REMEDY}.")
    order = _BY_PLACE[len(columns)]
    shown = ", ".join("location" if role in ("first", "second") else role for role in order)
    notes.append(f"No headings name the columns; they are read as {shown}.")
    return dict(zip(order, columns, strict=True))


def _by_heading(names: tuple[str, ...]) -> dict[str, int]:
    headings = {column: split_name(name)[0] for column, name in enumerate(names)}
    headings = {c: words for c, words in headings.items() if not _OTHER_QUANTITY & set(words)}
    roles: dict[str, int] = {}
    for whole in (True, False):
        for role, known in _NAMES.items():
            matches = (
                column
                for name in known.split()
                for column, words in headings.items()
                if column not in roles.values()
                and (name == "".join(words) if whole else name in words)
            )
            if role not in roles and (column := next(matches, None)) is not None:
                roles[role] = column
    return roles


def _doubts(table: TextTable, roles: dict[str, int]) -> list[str]:
    """Sentences on headings that may mean something else, or that have a rival."""
    notes = []
    others = tuple("" if c in roles.values() else name for c, name in enumerate(table.names))
    rivals = _by_heading(others)
    for role, meaning in _MEANINGS.items():
        if role not in roles:
            continue
        name = table.names[roles[role]]
        taken = f'The column "{name[:40]}" is read as {meaning}'
        if role != "cdp" and role in rivals:
            notes.append(f'{taken}; "{others[rivals[role]][:40]}" is left out.')
        elif "".join(split_name(name)[0]) in _LOOSE_NAMES and not table.unit(roles[role]):
            notes.append(f"{taken}: check that it is.")
    return notes


def _add_unnamed_location(table: TextTable, roles: dict[str, int], notes: list[str]) -> None:
    """Take a column under an unknown heading, ahead of the times, for the location."""
    if roles.keys() & {"cdp", "inline", "crossline", "line"} or roles.keys() >= {"x", "y"}:
        return
    ahead = min(roles["time"], roles["velocity"])
    spare = [c for c in table.numeric_columns if c < ahead and c not in roles.values()]
    # A row counter has no heading, or never repeats.
    spare = [c for c in spare if table.names[c] and len(set(table.texts(c))) < len(table)]
    for role, column in zip(("first", "second"), spare, strict=False):
        roles[role] = column
        notes.append(f'The column "{table.names[column][:40]}" is read as the location.')


def _check_headings_agree(table: TextTable, roles: dict[str, int], words: set[str]) -> None:
    """Unknown headings leave the usual order, unless those that are known contradict it."""
    order = _BY_PLACE.get(len(table.numeric_columns), ())
    places = dict(zip(order, table.numeric_columns, strict=False))
    contradicted = any(
        (role in ("time", "velocity")) != (column in (places.get("time"), places.get("velocity")))
        or places.get(role, column) != column
        for role, column in roles.items()
    )
    if contradicted or words & _OTHER_QUANTITY:
        wanted = "two-way time" if "time" not in roles else "stacking (RMS) velocity"
        headings = ", ".join(table.names)[:100]
        raise VelpickError(f"{table.source} has no {wanted} among {headings}: {_REMEDY}.")


def _names_columns(line: str) -> bool:
    words = split_name(line)[0]
    roles = _by_heading(words)
    return "time" in roles and "velocity" in roles and not _PROSE.intersection(words)
