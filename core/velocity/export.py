"""Stream the corrected gathers, the stack or the velocity field of a survey into SEG-Y."""

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from itertools import pairwise
from pathlib import Path

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io.headers import DEAD_IDS, Headers, set_word
from velpick.core.io.segy_writer import segy_writer
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import LOCAL, Execution, run_parts
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.project import Project
from velpick.core.traces import Floats, Integers, Location, Sampling
from velpick.core.velocity.field import VelocityField, velocity_field
from velpick.core.velocity.history import correction_history, field_history
from velpick.core.velocity.moveout import correct_moveout
from velpick.core.velocity.output_grid import OutputGrid, output_grid
from velpick.core.velocity.preparation import prepare_gathers
from velpick.core.velocity.sections import stacks_at
from velpick.core.velocity.settings import FieldSettings
from velpick.core.velocity.statics import mark_applied

_Traces = Callable[[Sequence[Location]], Floats]

_SAMPLES_HELD = 1 << 20
"""About how many samples one part of a run returns."""
_SAMPLES_READ = 8_000_000
"""The most samples that one part of a stack reads, unless one gather has more."""


def write_stack(
    survey: Survey,
    project: Project,
    path: Path | str,
    *,
    inputs: Sequence[Path | str] = (),
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """One trace for each CDP; in 3D a regular cube, whose empty bins are dead traces.

    ``inputs`` are other files that ``path`` must not replace.
    """
    survey.require_moveout()
    traces_at = partial(stacks_at, survey, project, _picked_field(survey, project))
    history = [
        "CDP stack, normalised by live fold",
        *correction_history(project, survey.length_unit),
    ]
    size = min(_SAMPLES_READ // (max(int(survey.folds.max()), 1) * survey.time.count), 256)
    _write_grid(
        survey, traces_at, survey.time, size, path, history, None, inputs, execution, progress
    )


def write_velocity(
    survey: Survey,
    project: Project,
    path: Path | str,
    settings: FieldSettings,
    *,
    inputs: Sequence[Path | str] = (),
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """One trace of velocities for each CDP; in 3D, for every bin of a regular cube.

    Interval velocities are zero where they are blank.
    """
    time = survey.time
    if settings.time_step:
        count = int(np.ceil((time.last - time.first) / settings.time_step - 1e-9)) + 1
        time = Sampling(time.first, settings.time_step, count)
    field, unit = _picked_field(survey, project), survey.length_unit
    if settings.kind == "rms":
        traces_at, null = partial(_rms_at, field, time), None
        titles = [f"RMS (stacking) velocity in {unit}/s against two-way time"]
    else:
        traces_at, null = partial(_interval_at, field, time), 0.0
        titles = [
            f"Interval (Dix) velocity in {unit}/s against two-way time",
            "Blank below the last pick, and where the picks give no real velocity",
        ]
    history, size = titles + field_history(project, unit), min(_SAMPLES_HELD // time.count, 256)
    _write_grid(survey, traces_at, time, size, path, history, null, inputs, execution, progress)


def write_corrected(
    survey: Survey,
    project: Project,
    path: Path | str,
    *,
    inputs: Sequence[Path | str] = (),
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """Every trace corrected for moveout, in the survey's order and with its own header."""
    survey.require_moveout()
    task = partial(_corrected_part, survey, project, _picked_field(survey, project))
    blocks = np.cumsum(survey.folds) * survey.time.count // _SAMPLES_HELD
    edges = [0, *(np.flatnonzero(np.diff(blocks)) + 1).tolist(), len(blocks)]
    results = run_parts(task, [range(*ends) for ends in pairwise(edges)], execution, progress)
    history = ["Moveout-corrected gathers", *correction_history(project, survey.length_unit)]
    output = segy_writer(
        path, survey.time, survey.length_unit, history, inputs=[survey.path, *inputs]
    )
    pending = np.ones(survey.trace_count, bool)
    with output as writer, closing(results):
        for indices, samples, headers in results:
            writer.put(indices, samples, headers)
            pending[indices] = False
        # Dead and auxiliary traces may belong to no gather.
        strays = np.flatnonzero(pending)
        for indices in np.array_split(strays, len(strays) // 256 + 1) if strays.size else ():
            writer.put(indices, survey.read_traces(indices), survey.read_headers(indices))


def _picked_field(survey: Survey, project: Project) -> VelocityField:
    if not project.picks:
        raise VelpickError(
            f"There are no picks for {survey.path}: make some, or give a table (--picks)."
        )
    return velocity_field(project, survey.length_unit)


def _write_grid(
    survey: Survey,
    traces_at: _Traces,
    time: Sampling,
    part_size: int,
    path: Path | str,
    history: list[str],
    null: float | None,
    inputs: Sequence[Path | str],
    execution: Execution,
    progress: Progress,
) -> None:
    grid, step = output_grid(survey), max(part_size, 1)
    if survey.is_3d and not grid.axes:
        history = [*history, "Only the bins that hold traces: they are too scattered for a cube"]
    parts = [range(i, min(i + step, len(grid))) for i in range(0, len(grid), step)]
    results = run_parts(partial(_grid_part, grid, traces_at), parts, execution, progress)
    output = segy_writer(
        path, time, survey.length_unit, history, null=null, inputs=[survey.path, *inputs]
    )
    with output as writer, closing(results):
        for samples, headers in results:
            writer.append(samples, headers)


def _grid_part(grid: OutputGrid, traces_at: _Traces, part: range) -> tuple[Floats, Headers]:
    samples = traces_at(grid.locations(part))
    headers = grid.headers(part)
    set_word(headers, "trace_id", np.where(samples.any(axis=1), 1, DEAD_IDS[0]))
    return samples, headers


def _rms_at(field: VelocityField, time: Sampling, locations: Sequence[Location]) -> Floats:
    return field.sampled(locations, time.values)[0].astype(np.float32)


def _interval_at(field: VelocityField, time: Sampling, locations: Sequence[Location]) -> Floats:
    return np.array([field.interval_at(at, time.values) for at in locations], np.float32)


def _corrected_part(
    survey: Survey, project: Project, field: VelocityField, part: range
) -> tuple[Integers, Floats, Headers]:
    preparation = project.preparation
    gathers = [
        correct_moveout(gather, field.function_at(gather.location), project.stack.stretch)
        for gather in prepare_gathers(survey, survey.locations[part.start : part.stop], preparation)
    ]
    indices = np.concatenate([gather.trace_indices for gather in gathers])
    order = np.argsort(indices)
    indices = indices[order]
    headers = survey.read_headers(indices)
    mark_applied(headers, preparation.statics)
    if killed := [row for row, index in enumerate(indices.tolist()) if index in preparation.killed]:
        dead = headers[killed]
        set_word(dead, "trace_id", DEAD_IDS[0])
        headers[killed] = dead
    return indices, np.concatenate([gather.samples for gather in gathers])[order], headers
