"""Trial stacks of a few neighbouring CDPs, to judge a velocity by the stack that it gives."""

from bisect import bisect_left
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.project import Preparation
from velpick.core.traces import Floats, Location, Sampling, Section
from velpick.core.velocity.moveout import stack_gather
from velpick.core.velocity.picks import Pick, VelocityFunction
from velpick.core.velocity.preparation import prepare_gather

FUNCTION_FACTORS = (0.9, 0.925, 0.95, 0.975, 1.0, 1.025, 1.05, 1.075, 1.1)


@dataclass(frozen=True, eq=False)
class StackPanels:
    """The same locations stacked once with each of several functions.

    Attributes:
        samples: float32, panel by location by time.
        values: what tells the panels apart: a velocity, or a factor on the function.
    """

    samples: Floats
    time: Sampling
    locations: tuple[Location, ...]
    functions: tuple[VelocityFunction, ...]
    values: Floats

    def pick(self, panel: int, time_s: float) -> Pick:
        """The pick that would stack ``time_s`` as this panel does."""
        function = self.functions[panel]
        return Pick(time_s, float(function.velocity_at(time_s)), float(function.eta_at(time_s)))

    def side_by_side(self) -> Section:
        """All panels in a row, each followed by a blank trace; a trace's number is its panel."""
        panels, width, count = self.samples.shape
        blanks = np.full((panels, 1, count), np.nan, np.float32)
        traces = np.concatenate([self.samples, blanks], axis=1).reshape(-1, count)
        return Section(traces, self.time, np.repeat(np.arange(panels), width + 1), "Panel")


def constant_velocity_stacks(
    survey: Survey,
    location: Location,
    preparation: Preparation,
    velocities: Sequence[float] | Floats,
    *,
    width: int = 11,
    stretch: float | None = 0.5,
    progress: Progress = no_progress,
) -> StackPanels:
    """Stack the ``width`` CDPs around ``location`` (in 3D, on its inline) at each velocity."""
    functions = tuple(VelocityFunction.through([0.0], [velocity]) for velocity in velocities)
    locations = _around(survey, location, width)
    samples = _stacks(survey, locations, preparation, functions, stretch, progress)
    return StackPanels(samples, survey.time, locations, functions, np.array(velocities, float))


def function_stacks(
    survey: Survey,
    location: Location,
    preparation: Preparation,
    function: VelocityFunction,
    factors: Sequence[float] = FUNCTION_FACTORS,
    *,
    width: int = 11,
    stretch: float | None = 0.5,
    progress: Progress = no_progress,
) -> StackPanels:
    """Stack the ``width`` CDPs around ``location`` with ``function`` times each factor."""
    functions = tuple(function.scaled(factor) for factor in factors)
    locations = _around(survey, location, width)
    samples = _stacks(survey, locations, preparation, functions, stretch, progress)
    return StackPanels(samples, survey.time, locations, functions, np.array(factors, float))


def _around(survey: Survey, location: Location, width: int) -> tuple[Location, ...]:
    centre = bisect_left(survey.locations, location)
    near = survey.locations[max(centre - width // 2, 0) : centre + (width + 1) // 2]
    if isinstance(location, tuple):
        return tuple(at for at in near if isinstance(at, tuple) and at[0] == location[0])
    return near


def _stacks(
    survey: Survey,
    locations: Sequence[Location],
    preparation: Preparation,
    functions: Sequence[VelocityFunction],
    stretch: float | None,
    progress: Progress,
) -> Floats:
    samples = np.zeros((len(functions), len(locations), survey.time.count), np.float32)
    for column, location in enumerate(locations):
        gather = prepare_gather(survey, location, 1, preparation)
        for panel, function in enumerate(functions):
            progress((column + panel / len(functions)) / len(locations))
            samples[panel, column] = stack_gather(gather, function, stretch)
    return samples
