"""The regular grid of locations at which velocities are analysed."""

import numpy as np

from velpick.core.io.survey import Survey
from velpick.core.traces import Integers, Location


def analysis_locations(survey: Survey, every: int) -> tuple[Location, ...]:
    """Every ``every``-th CDP that has live traces; in 3D, every such inline and crossline.

    Where CDPs are numbered by ones, these are the multiples of ``every``. A survey shorter than
    the spacing gets its middle.
    """
    chosen = survey.folds > 0
    for numbers in survey.location_numbers.T:
        chosen &= np.isin(numbers, _every(np.unique(numbers), every))
    places = np.flatnonzero(chosen).tolist()
    return tuple(survey.locations[place] for place in places) or (survey.fullest_location,)


def _every(numbers: Integers, every: int) -> Integers:
    """Of sorted numbers, the first at or after each multiple of ``every`` steps."""
    step = int(np.gcd.reduce(np.diff(numbers))) or 1
    steps = numbers // step
    starts_interval = np.diff(steps // every, prepend=(steps[0] - 1) // every) > 0
    return numbers[starts_interval] if starts_interval.any() else numbers[[len(numbers) // 2]]
