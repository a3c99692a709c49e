"""What a project gives at each location: a stacked trace, velocities, and checks on the picks."""

from collections.abc import Sequence
from functools import cached_property, partial
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import Execution, processor_count, run_parts
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.project import Project
from velpick.core.traces import Floats, Location
from velpick.core.velocity.field import VelocityField, velocity_field
from velpick.core.velocity.memory import TraceMemory
from velpick.core.velocity.mutes import mute_at
from velpick.core.velocity.transect import holds

Quantity: TypeAlias = Literal["stack", "rms", "interval", "ab", "residual"]
"""The stack; RMS and interval velocity; AB minus conventional semblance; residual moveout in ms."""

_ROWS_PER_PART = 8
_MOST_WORKERS = 4
_ENOUGH_TRACES = 40
"""The checks join no more neighbours than give this fold, since each costs time and detail."""
_THIN_FOLD = 1 / 3
"""Under this share of the usual fold, as at the ends of a line, a residual is mostly noise."""


def can_stack(survey: Survey, project: Project) -> bool:
    return bool(project.picks) and survey.has_offsets and not survey.is_stacked


def stacks_at(
    survey: Survey, project: Project, field: VelocityField, locations: Sequence[Location]
) -> Floats:
    """Prepare, correct and stack a few gathers. A location with no traces gives zeros."""
    from velpick.core.velocity.moveout import correction_times, stack_along
    from velpick.core.velocity.preparation import prepare_gathers

    stacks = np.zeros((len(locations), survey.time.count), np.float32)
    rows = [row for row, location in enumerate(locations) if holds(survey, location)]
    gathers = prepare_gathers(survey, [locations[row] for row in rows], project.preparation)
    velocities, etas = field.sampled(locations, correction_times(survey.time))
    for row, gather in zip(rows, gathers, strict=True):
        stacks[row] = stack_along(gather, velocities[row], etas[row], project.stack.stretch)
    return stacks


def give_the_same(quantity: Quantity, first: Project, second: Project) -> bool:
    """Whether two projects agree on all that a quantity depends on."""

    def settings(project: Project) -> tuple[object, ...]:
        if quantity in ("rms", "interval"):
            return (project.stack.interpolation,)
        checking = () if quantity == "stack" else (project.analysis.span, project.spectrum)
        return project.stack, project.preparation, *checking

    return settings(first) == settings(second) and first.picks.corrects_like(second.picks)


class SectionMaker:
    """One quantity of one project, at any locations.

    Where nothing can be stacked, the stack is each location's nearest live trace, which for a
    stacked survey is the stack as delivered. Kernels are imported only when they are needed, so
    the window may make one of these; ``fill`` belongs on a worker thread.

    Args:
        memory: shared by the makers of one survey.
    """

    def __init__(
        self, survey: Survey, project: Project, quantity: Quantity, memory: TraceMemory
    ) -> None:
        self._survey, self._project, self._memory = survey, project, memory
        self._quantity = quantity
        self._field = velocity_field(project, survey.length_unit)

    def blank(self, count: int) -> Floats:
        """NaN for ``count`` locations: by time or, for the residual, one value each."""
        length = 1 if self._quantity == "residual" else self._survey.time.count
        return np.full((count, length), np.nan, np.float32)

    def fill(
        self,
        locations: Sequence[Location],
        out: Floats | None = None,
        progress: Progress = no_progress,
    ) -> Floats:
        """Fill one row for each location; it stays NaN where there is no value."""
        out = self.blank(len(locations)) if out is None else out
        if self._quantity in ("ab", "residual") and not can_stack(self._survey, self._project):
            return out
        reads = self._quantity not in ("rms", "interval")

        def fill_rows(start: int) -> None:
            for row, location in enumerate(locations[start : start + _ROWS_PER_PART], start):
                if not reads or holds(self._survey, location):
                    key, recipe = (self._quantity, location), self._recipe(location, reads)
                    out[row] = self._memory.recall(key, recipe, partial(self._compute, location))

        # One processor is left for the window. Velocities hold the GIL, so threads gain nothing.
        workers = min(max(processor_count() - 1, 1), _MOST_WORKERS) if reads else 1
        starts = range(0, len(locations), _ROWS_PER_PART)
        list(run_parts(fill_rows, starts, Execution(workers), progress))
        return out

    @cached_property
    def _usual_fold(self) -> float:
        folds = self._survey.folds
        return float(np.median(folds[folds > 0])) if folds.any() else 1.0

    @cached_property
    def _span(self) -> int:
        if self._quantity not in ("ab", "residual"):
            return 1
        survey, fold, widest = self._survey, self._usual_fold, self._project.analysis.span
        spans = range(1, widest, 2)
        return next((s for s in spans if fold * s ** (1 + survey.is_3d) >= _ENOUGH_TRACES), widest)

    def _recipe(self, location: Location, reads: bool) -> tuple[object, ...]:
        """All that the result at one location depends on."""
        project, preparation = self._project, self._project.preparation
        sources = [(f.moveout_key, weight) for f, weight in self._field.sources(location)]
        velocities = sources, project.stack.interpolation
        if not reads:
            return velocities
        traces = self._survey.gather_indices(location, self._span) if preparation.killed else ()
        return (
            velocities,
            project.spectrum if self._quantity == "ab" else project.stack.stretch,
            self._span,
            preparation.conditioning,
            preparation.statics,
            preparation.applied_moveout,
            mute_at(preparation.top_mutes, location),
            mute_at(preparation.inner_mutes, location),
            preparation.killed.intersection(map(int, traces)),
        )

    def _compute(self, location: Location) -> Floats:
        survey, project, times_s = self._survey, self._project, self._survey.time.values
        if self._quantity == "interval":
            return self._field.interval_at(location, times_s).astype(np.float32)
        if self._quantity == "rms":
            return self._field.sampled([location], times_s)[0][0].astype(np.float32)
        if self._quantity != "stack":
            return self._check(location)
        if can_stack(survey, project):
            return np.array(stacks_at(survey, project, self._field, [location])[0])
        return self._nearest_trace(location)

    def _nearest_trace(self, location: Location) -> Floats:
        from velpick.core.velocity.preparation import prepare_gather

        if self._survey.is_stacked:
            gather = self._survey.gather(location)
        else:
            gather = prepare_gather(self._survey, location, 1, self._project.preparation)
        return np.array(gather.samples[gather.live.argmax()])

    def _check(self, location: Location) -> Floats:
        from velpick.core.autopick.amplitudes import ab_excess
        from velpick.core.autopick.residual import residual_moveout_ms
        from velpick.core.velocity.preparation import prepare_gather

        project, is_ab = self._project, self._quantity == "ab"
        fold = self._survey.live[self._survey.gather_indices(location)].sum()
        if not is_ab and fold < _THIN_FOLD * self._usual_fold:
            return self.blank(1)[0]
        gather = prepare_gather(
            self._survey, location, self._span, project.preparation, true_amplitude=is_ab
        )
        function = self._field.function_at(location)
        if is_ab:
            return ab_excess(gather, function, project.spectrum)
        return np.array([residual_moveout_ms(gather, function, project.stack.stretch)], np.float32)


def worst_location(
    locations: Sequence[Location], residuals_ms: Floats, seen: Sequence[Location], reach: int
) -> tuple[Location, float] | None:
    """Where the residual is largest, and its value, over ``reach`` numbers from any of ``seen``.

    None if no such location has a residual.
    """
    values = np.array(residuals_ms, float).ravel()
    if not values.size:
        return None
    points = np.array(locations).reshape(len(values), -1)
    for location in seen:
        values[np.abs(points - location).max(axis=1) <= reach] = np.nan
    if np.isnan(values).all():
        return None
    place = int(np.nanargmax(values))
    return locations[place], float(values[place])
