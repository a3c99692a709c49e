"""``velpick nmo``, ``stack`` and ``velocity``: a survey and its picks in, SEG-Y out."""

import argparse
from collections.abc import Callable, Iterator
from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from velpick.app.cli.common import add_input, add_output, opened_input, progress_bar, warn
from velpick.app.cli.convert import add_table_flags, table_for
from velpick.app.cli.flags import add_flags, settings_from
from velpick.app.cli.preparation import add_preparation, preparation_from
from velpick.core.io.project_file import is_project_file
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import LOCAL
from velpick.core.project import Project
from velpick.core.traces import location_label
from velpick.core.velocity.dix import interval_velocities
from velpick.core.velocity.export import write_corrected, write_stack, write_velocity
from velpick.core.velocity.settings import (
    ConditioningSettings,
    FieldSettings,
    StackSettings,
)
from velpick.core.velocity.statics import unapplied_statics_note

Notes = Callable[[Survey, Project], Iterator[str]]


def nmo_arguments(parser: argparse.ArgumentParser) -> None:
    _add_correction(parser, "the corrected gathers as SEG-Y, in the order of the input")


def nmo_command(args: argparse.Namespace) -> None:
    _run(args, "Correcting", write_corrected, _statics_notes)


def stack_arguments(parser: argparse.ArgumentParser) -> None:
    _add_correction(parser, "the stack as SEG-Y; in 3D, a regular cube")


def stack_command(args: argparse.Namespace) -> None:
    _run(args, "Stacking", write_stack, _statics_notes)


def velocity_arguments(parser: argparse.ArgumentParser) -> None:
    _add_files(parser, "the velocity field as SEG-Y; in 3D, a regular cube")
    add_flags(parser, FieldSettings(), "field")
    add_flags(parser, StackSettings(), "interpolation", skip=["stretch"])
    add_flags(parser, LOCAL, "running")


def velocity_command(args: argparse.Namespace) -> None:
    write = partial(write_velocity, settings=settings_from(args, FieldSettings()))
    _run(args, "Interpolating", write, _dix_notes)


def _add_files(parser: argparse.ArgumentParser, output: str) -> None:
    add_input(parser)
    parser.add_argument(
        "--picks", type=Path, help="a pick table in any format; a project has its own"
    )
    add_output(parser, output)
    add_table_flags(parser)


def _add_correction(parser: argparse.ArgumentParser, output: str) -> None:
    _add_files(parser, output)
    add_flags(parser, StackSettings(), "moveout")
    add_preparation(parser, ConditioningSettings())
    add_flags(parser, LOCAL, "running")


def _run(args: argparse.Namespace, title: str, write: Callable[..., None], notes: Notes) -> None:
    if not args.picks and args.file.is_file() and not is_project_file(args.file):
        args.parser.error("--picks is required unless FILE is a project")
    applied = getattr(args, "applied_moveout", None)
    with opened_input(args) as (survey, project):
        project = replace(
            project,
            picks=table_for(args, args.picks, survey) if args.picks else project.picks,
            preparation=preparation_from(args, survey, project.preparation),
            stack=settings_from(args, project.stack),
        )
        warn(notes(survey, project))
        with progress_bar(title) as progress:
            write(
                survey,
                project,
                args.output,
                inputs=[path for path in (args.file, args.picks, applied) if path],
                execution=settings_from(args, LOCAL),
                progress=progress,
            )


def _statics_notes(survey: Survey, project: Project) -> Iterator[str]:
    if note := unapplied_statics_note(survey, project.preparation.statics):
        yield note


def _dix_notes(survey: Survey, project: Project) -> Iterator[str]:
    functions = project.picks.functions
    if unreal := [at for at in functions if np.isnan(interval_velocities(functions[at])).any()]:
        yield (
            f"At {len(unreal)} of the picked locations, first {location_label(unreal[0])}, the "
            "velocity falls too fast for a real interval velocity, which is blank there."
        )
