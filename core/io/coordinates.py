"""The map position of a location, from whichever header words really hold one."""

import numpy as np

from velpick.core.io.headers import Headers, get_scaled, get_word
from velpick.core.io.layout import Layout
from velpick.core.traces import Floats

ANGULAR_UNITS = {2: "arc seconds", 3: "degrees", 4: "degrees, minutes and seconds"}


def points(headers: Headers, name: str) -> Floats:
    """X and Y, one row a trace, of the "cdp", "source" or "receiver", with their scalar applied."""
    return np.column_stack([get_scaled(headers, f"{name}_x"), get_scaled(headers, f"{name}_y")])


def source_receiver_distances(headers: Headers) -> Floats:
    return np.hypot(*(points(headers, "receiver") - points(headers, "source")).T)


def angular_unit(headers: Headers) -> str | None:
    return ANGULAR_UNITS.get(int(np.median(get_word(headers, "coordinate_units"))))


def position_words(
    headers: Headers, layout: Layout, stacked: bool, locations: int
) -> tuple[str, ...]:
    """Which points to average for a location's position, judged on headers from all the survey."""
    if angular_unit(headers):
        return ()
    ends = tuple(name for name in ("source", "receiver") if points(headers, name).any())
    if ends and not stacked:
        ends = ("source", "receiver")
    cdps = points(headers, "cdp")
    if layout.kind == "SU" or not cdps.any() or (locations > 1 and (cdps == cdps[0]).all()):
        return ends
    if layout.revision or not ends:
        return ("cdp",)
    # Revision 0 may keep anything where later revisions have the CDP's position.
    midpoints = np.mean([points(headers, name) for name in ends], axis=0)
    near = np.median(np.abs(cdps - midpoints)) <= 0.05 * np.abs(midpoints).max()
    return ("cdp",) if near else ends
