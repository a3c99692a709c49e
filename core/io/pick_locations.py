"""What a pick table's location numbers mean, alone or on a survey.

One number is a CDP. Of two, if one never changes, the other is the CDP (the second, if neither
does); else they are inline and crossline. Headings, the survey and the user can say otherwise.
"""

from typing import TYPE_CHECKING, TypeAlias

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io.pick_formats.base import Found
from velpick.core.io.pick_options import LOCATION_MEANINGS, AmbiguousTable
from velpick.core.io.text_file import TextFile
from velpick.core.traces import Location, location_label

if TYPE_CHECKING:
    from velpick.core.io.survey import Survey

Numbers: TypeAlias = tuple[float, ...]

_LABEL_BASE = 10_000
_SMALLEST_COORDINATE = 100_000


def locate_rows(
    file: TextFile,
    found: Found,
    meaning: str | None,
    survey: "Survey | None",
    location: Location | None,
) -> list[Location | None]:
    """The location of each row; None for one that has no place in a 3D survey.

    ``location`` is for a table that gives none. What was assumed is added to the notes.
    """
    count = len(found.rows[0].numbers)
    for row in found.rows:
        if len(row.numbers) != count:
            cause = f"this location has {len(row.numbers)} numbers where the first has {count}"
            raise file.error(row.line_number, f"{cause}: number them all alike")
    if not count:
        if location is None:
            raise VelpickError(f"{file.source} gives no location: give its CDP with --cdp.")
        found.notes.append(f"The table gives no location; it is put at {location_label(location)}.")
        return [location] * len(found.rows)

    keys = [row.numbers for row in found.rows]
    if count == 2 and _cdps_serve(found, meaning, survey):
        keys, meaning = [(row.cdp or 0.0,) for row in found.rows], "cdp"
    distinct = list(dict.fromkeys(keys))
    if meaning and len(distinct[0]) != (1 if meaning in ("cdp", "label") else 2):
        raise VelpickError(
            f"{file.source} has {count} number(s) to a location, which cannot be "
            f"{LOCATION_MEANINGS[meaning]}: choose another meaning (--locations)."
        )
    meaning = meaning or _meaning(file, found, distinct, survey)
    if meaning == "xy":
        places = _nearest(file, distinct, survey, found.notes)
    else:
        _check_whole(file, found, keys)
        places = [_numbered(key, meaning) for key in distinct]
        if survey is not None:
            places = _in_kind_of(file, places, survey, found.notes)
    located = dict(zip(distinct, places, strict=True))
    _check_apart(file, found, keys, located)
    return [located[key] for key in keys]


def missing_note(locations: list[Location], survey: "Survey") -> list[str]:
    """A sentence on the locations that the survey lacks, if any."""
    present = set(survey.locations)
    missing = [location for location in locations if location not in present]
    if not missing:
        return []
    example = location_label(missing[0])
    return [
        f"The survey lacks {len(missing)} of the table's {len(locations)} locations "
        f"({'such as ' if len(missing) > 1 else ''}{example}); their picks are kept."
    ]


def _cdps_serve(found: Found, meaning: str | None, survey: "Survey | None") -> bool:
    """Whether to go by a CDP that the file gives as well as two numbers."""
    if any(row.cdp is None for row in found.rows) or meaning not in (None, "cdp"):
        return False
    if meaning or (survey is not None and not survey.is_3d):
        return True
    return survey is None and not all(_varies([row.numbers for row in found.rows]))


def _varies(pairs: list[Numbers]) -> list[bool]:
    return [len(set(column)) > 1 for column in zip(*pairs, strict=True)]


def _meaning(file: TextFile, found: Found, keys: list[Numbers], survey: "Survey | None") -> str:
    if len(keys[0]) == 1:
        return "cdp"
    if found.locations == "xy":
        return "xy"
    values = np.abs(keys)
    if not found.locations and ((values % 1).any() or values.min() >= _SMALLEST_COORDINATE):
        found.notes.append("The location numbers are read as coordinates, x then y.")
        return "xy"
    first_varies, second_varies = _varies(keys)
    is_3d = (first_varies and second_varies) or found.locations == "inline-crossline"
    if is_3d if survey is None else survey.is_3d:
        if not found.locations:
            _check_not_swapped(file, keys, survey)
            found.notes.append("The location numbers are read as inline, then crossline.")
        return "inline-crossline"
    if first_varies and second_varies:
        cause = f"{file.source} has two location numbers that both change, but the survey is 2D"
        unique = [len(set(column)) == len(keys) for column in zip(*keys, strict=True)]
        choices = tuple(m for m, ok in zip(("cdp-line", "line-cdp"), unique, strict=True) if ok)
        if not choices:
            raise VelpickError(f"{cause}: keep the rows of this line only, or open the 3D survey.")
        raise AmbiguousTable(cause, "locations", choices)
    if survey is not None and len(keys) == 1:
        first_varies = keys[0][0] in survey.locations and keys[0][1] not in survey.locations
        first_varies &= keys[0][0] != 1  # Line 1 is what 2D tables are written with.
    which = "first" if first_varies else "second"
    found.notes.append(f"Of the two location numbers, the {which} is read as the CDP.")
    return "cdp-line" if first_varies else "line-cdp"


def _check_not_swapped(file: TextFile, keys: list[Numbers], survey: "Survey | None") -> None:
    present = set() if survey is None else set(survey.locations)
    if not present.intersection(keys) and present.intersection(key[::-1] for key in keys):
        cause = f"{file.source} fits the survey only if it gives the crossline before the inline"
        raise AmbiguousTable(cause, "locations", ("crossline-inline", "inline-crossline"))


def _check_whole(file: TextFile, found: Found, keys: list[Numbers]) -> None:
    for row, key in zip(found.rows, keys, strict=True):
        for number in key:
            if not (abs(number) < 2**53 and number == int(number)):
                cause = f"{number:g} cannot number a location"
                remedy = "give a whole number, or head the columns with their names"
                raise file.error(row.line_number, f"{cause}: {remedy}")


def _numbered(key: Numbers, meaning: str) -> Location:
    first, last = int(key[0]), int(key[-1])
    if meaning == "label":
        return divmod(first, _LABEL_BASE)
    if meaning == "inline-crossline":
        return first, last
    if meaning == "crossline-inline":
        return last, first
    return first if meaning == "cdp-line" else last


def _in_kind_of(
    file: TextFile, places: list, survey: "Survey", notes: list[str]
) -> list[Location | None]:
    """The locations as the survey numbers them."""
    if isinstance(places[0], tuple) == survey.is_3d:
        return places
    if not survey.is_3d:
        raise VelpickError(
            f"{file.source} is read by inline and crossline, but the survey is 2D: "
            "say which number is the CDP (--locations)."
        )
    cdps = np.asarray(survey.cdps)
    traces = np.flatnonzero(np.isin(cdps, places))
    words = (np.asarray(word)[traces] for word in (cdps, survey.inlines, survey.crosslines))
    rows = np.unique(np.column_stack(list(words)), axis=0).tolist()
    bins = {cdp: (inline, crossline) for cdp, inline, crossline in rows}
    if not bins or len(bins) < len(rows):
        cause = f"{file.source} has one number to a location, and no CDP of the 3D survey fits it"
        if set(survey.locations).intersection(divmod(place, _LABEL_BASE) for place in places):
            raise AmbiguousTable(cause, "locations", ("label",))
        raise VelpickError(f"{cause}: give the table inline and crossline columns.")
    notes.append("The table's CDPs are placed by the CDP numbers in the survey's headers.")
    if lost := len(places) - len(bins):
        notes.append(f"{lost} of its CDPs have no inline and crossline there, and are left out.")
    return [bins.get(place) for place in places]


def _nearest(
    file: TextFile, points: list[Numbers], survey: "Survey | None", notes: list[str]
) -> list[Location | None]:
    """The survey's nearest location to each point, which must lie within two bins of it."""
    from scipy.spatial import KDTree

    cause = f"{file.source} gives its locations as coordinates"
    if survey is None:
        raise VelpickError(f"{cause}: name the survey that they lie in with --survey.")
    known = {at: place for at in survey.locations if (place := survey.coordinates(at))}
    if len(known) < 2 or not np.isfinite(points).all():
        raise VelpickError(f"{cause}, but the survey has none: give the table a CDP column.")
    tree, locations = KDTree(list(known.values())), list(known)
    spacing = np.median(tree.query(tree.data[:: len(known) // 1000 + 1], k=2)[0][:, 1])
    distances, nearest = tree.query(points)
    if distances.max() > 2 * spacing:
        x, y = points[distances.argmax()]
        raise VelpickError(
            f"{cause}, and ({x:.10g}, {y:.10g}) lies {distances.max():.6g} from the survey: "
            "use the survey's coordinate system, or give the table a CDP column."
        )
    notes.append(
        f"Each function moves to the nearest midpoint, at most {distances.max():.3g} away."
    )
    return [locations[index] for index in nearest]


def _check_apart(
    file: TextFile, found: Found, keys: list[Numbers], located: dict[Numbers, Location | None]
) -> None:
    """Two of the file's locations must not be merged into one function."""
    owners: dict[Location, Numbers] = {}
    for key, location in located.items():
        if location is not None and owners.setdefault(location, key) != key:
            raise file.error(
                found.rows[keys.index(key)].line_number,
                f"a second function falls on {location_label(location)}: keep one of the two",
            )
