"""A line through a survey: the whole of a 2D line, or one inline or crossline of a 3D survey."""

from bisect import bisect_left
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from velpick.core.io.survey import Axis, Survey
from velpick.core.traces import Integers, Location


@dataclass(frozen=True, eq=False)
class Transect:
    """Locations side by side. In 3D it spans the survey's whole width, empty bins included.

    Attributes:
        numbers, name: what the locations are called along it.
    """

    locations: tuple[Location, ...]
    numbers: Integers
    name: str

    @cached_property
    def places(self) -> dict[Location, int]:
        """The position of each location, from 0."""
        return {location: place for place, location in enumerate(self.locations)}


def transect(survey: Survey, axis: Axis = "inline", number: int = 0) -> Transect:
    """The survey's line or, in 3D, the inline or crossline with this number."""
    if not survey.is_3d:
        return Transect(survey.locations, survey.location_numbers[:, 0], survey.location_name)
    if axis == "inline":
        across = survey.line_numbers("crossline")
        return Transect(tuple((number, n) for n in across.tolist()), across, "Crossline")
    across = survey.line_numbers("inline")
    return Transect(tuple((n, number) for n in across.tolist()), across, "Inline")


def holds(survey: Survey, location: Location) -> bool:
    """Whether the survey has traces at ``location``."""
    place = bisect_left(survey.locations, location)
    return survey.locations[place : place + 1] == (location,)


def spread_over(survey: Survey, most: int) -> list[Location]:
    """At most ``most`` locations with live traces, evenly through the survey."""
    places = np.flatnonzero(survey.folds)
    if len(places) > most:
        # Golden-ratio steps cannot fall in with the length of an inline.
        places = places[np.unique((np.arange(most) * 0.6180339887 % 1 * len(places)).astype(int))]
    return [survey.locations[place] for place in places.tolist()]
