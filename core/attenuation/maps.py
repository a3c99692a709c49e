"""One value for each trace: an attribute along a surface, or 1/Q between two."""

import math
from collections.abc import Sequence
from contextlib import closing
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import TypeAlias

import numpy as np

from velpick.core.attenuation.attributes import Attribute, AttributeValues, attribute_traces
from velpick.core.attenuation.estimate import is_resolved
from velpick.core.attenuation.interval import Interval, Surface, inverse_q_between, times_at
from velpick.core.attenuation.settings import RatioSettings
from velpick.core.attenuation.volume import SurveyVolume, Volume
from velpick.core.attenuation.windows import live_samples
from velpick.core.errors import VelpickError
from velpick.core.io.atomic import atomic_output
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import LOCAL, Execution, run_parts
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.traces import Floats, Integers

_PART_SIDE = 24
"""A map is computed in squares, whose traces share their neighbours."""
_SAMPLES_IN_A_WRITTEN_PART = 4_000_000


@dataclass(frozen=True, eq=False)
class Along:
    """An attribute, or with None the traces' own amplitude, interpolated at a surface."""

    surface: Surface
    attribute: Attribute | None

    @property
    def name(self) -> str:
        return self.attribute.name if self.attribute else "seismic"

    def check(self, volume: Volume) -> None:
        time = volume.time
        if not np.any((self.surface >= time.first - 1e-6) & (self.surface <= time.last + 1e-6)):
            raise VelpickError(
                f"The map lies outside the record of {volume.name}, {time.first:g} to "
                f"{time.last:g} s: give a time within it, in seconds."
            )

    def values(self, volume: Volume, indices: Integers) -> AttributeValues:
        time = volume.time
        places = ((times_at(self.surface, indices) - time.first) / time.step).round(3)
        inside = np.flatnonzero((places >= 0) & (places <= time.count - 1))
        result = np.full((2, len(indices)), np.nan, np.float32)
        if len(inside):
            places = places[inside]
            samples = slice(math.floor(places.min()), math.ceil(places.max()) + 1)
            found = self._traces(volume, indices[inside], samples)
            result[0, inside] = _interpolate(found.values, places - samples.start)
            if found.error is not None:
                result[1, inside] = _interpolate(found.error, places - samples.start)
        return AttributeValues(result[0], result[1] if self.name == "inverse-q" else None)

    def _traces(self, volume: Volume, indices: Integers, samples: slice) -> AttributeValues:
        if self.attribute:
            return attribute_traces(volume, indices, self.attribute, samples)
        traces = volume.read(indices)
        live = live_samples(traces, volume.time.step)
        return AttributeValues(np.where(live, traces, np.nan)[:, samples])


@dataclass(frozen=True, eq=False)
class Between:
    """1/Q of an interval, from each trace's own two windows and those of its neighbours."""

    interval: Interval
    settings: RatioSettings
    name = "inverse-q"

    def values(self, volume: Volume, indices: Integers) -> AttributeValues:
        return AttributeValues(*inverse_q_between(volume, indices, self.interval, self.settings))


Quantity: TypeAlias = Along | Between


def map_cells(
    volume: Volume,
    rows: range,
    columns: range,
    quantity: Quantity,
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> AttributeValues:
    """The quantity on these rows and columns of the grid, column by row; NaN with no trace."""
    if isinstance(quantity, Along):
        quantity.check(volume)
    traces = volume.grid.traces_at(np.array(rows), np.array(columns)).T
    column, row = np.nonzero(traces >= 0)
    order = np.lexsort((row // _PART_SIDE, column // _PART_SIDE))
    column, row = column[order], row[order]
    result = np.full((2, *traces.shape), np.nan, np.float32)
    if len(order):
        parts = _parts(traces[column, row], _PART_SIDE**2)
        task = partial(quantity.values, volume)
        found = AttributeValues.joined(run_parts(task, parts, execution, progress))
        result[0, column, row] = found.values
        result[1, column, row] = np.nan if found.error is None else found.error
    return AttributeValues(result[0], result[1] if quantity.name == "inverse-q" else None)


def write_map(
    survey: Survey,
    indices: Integers,
    quantity: Quantity,
    path: Path | str,
    *,
    inputs: Sequence[Path | str] = (),
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """Write a CSV row for each trace. 1/Q comes with its error, and Q where that is resolved."""
    volume = SurveyVolume(survey)
    grid = volume.grid
    if isinstance(quantity, Along):
        quantity.check(volume)
    ordered = indices[np.lexsort((grid.columns[indices], grid.rows[indices]))]
    # Each part reads its halo anew, so a part of a cube should be several inlines thick.
    parts = _parts(ordered, max(_SAMPLES_IN_A_WRITTEN_PART // survey.time.count, 1))
    results = run_parts(partial(_rows, survey, quantity), parts, execution, progress)
    place = survey.location_name.lower() if survey.is_stacked else "trace"
    headings = quantity.name.replace("-", "_") + ",standard_error,q" * (
        quantity.name == "inverse-q"
    )
    with (
        atomic_output(path, [survey.path, *inputs]) as scratch,
        scratch.open("w", newline="") as file,
        closing(results),
    ):
        file.write(f"{'inline,crossline' if grid.is_cube else place},{headings}\n")
        file.writelines(results)


def _rows(survey: Survey, quantity: Quantity, indices: Integers) -> str:
    volume = SurveyVolume(survey)
    grid = volume.grid
    found = quantity.values(volume, indices)
    rows = []
    for place, index in enumerate(indices):
        value = found.values[place]
        cells = [grid.row_numbers[grid.rows[index]]] * grid.is_cube
        cells += [grid.column_numbers[grid.columns[index]], _number(value)]
        if found.error is not None:
            error = found.error[place]
            cells += [_number(error), f"{1 / value:.1f}" if is_resolved(value, error) else ""]
        rows.append(",".join(map(str, cells)) + "\n")
    return "".join(rows)


def _number(value: float) -> str:
    return "" if np.isnan(value) else f"{value:.6g}"


def _parts(indices: Integers, size: int) -> list[Integers]:
    return [indices[start : start + size] for start in range(0, len(indices), size)]


def _interpolate(traces: Floats, places: Floats) -> Floats:
    rows = np.arange(len(places))
    above, below = (traces[rows, end(places).astype(int)] for end in (np.floor, np.ceil))
    return above + places % 1 * (below - above)
