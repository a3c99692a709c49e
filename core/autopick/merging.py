"""Automatic picks laid into a table without harm to the manual ones."""

from collections.abc import Mapping

from velpick.core.traces import Location
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction

_SAME_PICK_S = 0.002


def manual_part(function: VelocityFunction) -> VelocityFunction:
    return VelocityFunction(tuple(pick for pick in function.picks if not pick.automatic))


def with_automatic(table: PickTable, found: Mapping[Location, tuple[Pick, ...]]) -> PickTable:
    """``table`` with these picks in place of the automatic ones at their locations.

    Every manual pick stays, and displaces an automatic pick at its own time.
    """
    functions = {}
    for location, picks in found.items():
        manual = manual_part(table.at(location))
        clear = (p for p in picks if not (abs(manual.times_s - p.time_s) < _SAME_PICK_S).any())
        functions[location] = VelocityFunction((*manual.picks, *clear))
    return table.with_functions(functions)
