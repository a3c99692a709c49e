"""``velpick convert``, and the flags of every command that reads a pick table."""

import argparse
from collections.abc import Iterable
from contextlib import ExitStack
from pathlib import Path

from velpick.app.cli.common import add_output, opened_input, warn
from velpick.app.cli.flags import add_flags, settings_from
from velpick.core.io.findings import counted
from velpick.core.io.pick_files import (
    TableOptions,
    in_unit,
    read_picks,
    read_picks_for,
    write_picks,
)
from velpick.core.io.pick_formats.registry import EXPORT_FORMATS, format_for
from velpick.core.io.project_file import is_project_file, read_project
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import Survey
from velpick.core.traces import Location
from velpick.core.velocity.picks import PickTable


def add_table_flags(parser: argparse.ArgumentParser) -> None:
    add_flags(parser, TableOptions(), "reading a pick table")


def add_table_output(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "the pick table to write")
    parser.add_argument(
        "--format",
        type=str.lower,
        choices=EXPORT_FORMATS,
        metavar="NAME",
        help=f"one of {', '.join(EXPORT_FORMATS)} [default by the ending of OUT, else csv]",
    )


def table_for(
    args: argparse.Namespace, path: Path, survey: Survey, location: Location | None = None
) -> PickTable:
    """Read a table for a survey with the table flags, and print what was assumed."""
    read = read_picks_for(path, survey, location, settings_from(args, TableOptions()))
    _warn_of(path, read.notes)
    return read.table


def convert_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "picks", type=Path, metavar="PICKS", help="a pick table in any format, or a .velpick file"
    )
    add_table_output(parser)
    parser.add_argument(
        "--cdp", type=int, metavar="N", help="the CDP of a table that gives only time and velocity"
    )
    parser.add_argument(
        "--dix", action="store_true", help="add interval velocity and depth to a CSV table"
    )
    parser.add_argument(
        "--output-unit",
        choices=("m", "ft"),
        help="convert the velocities to this unit per second [default the table's own]",
    )
    parser.add_argument(
        "--survey",
        type=Path,
        metavar="FILE",
        help="the survey that the picks belong to, for its coordinates and its kind of location",
    )
    add_table_flags(parser)
    add_flags(parser, ReadOptions(), "reading (--length-unit also serves a table that names none)")


def convert_command(args: argparse.Namespace) -> None:
    with ExitStack() as stack:
        survey_path = args.survey or _survey_of_3d_project(args.picks)
        survey = stack.enter_context(opened_input(args, survey_path))[0] if survey_path else None
        location = args.cdp
        if location is not None and survey is not None and survey.is_3d:
            location = survey.locate(location)
        read = read_picks(
            args.picks,
            settings_from(args, TableOptions()),
            location=location,
            length_unit=settings_from(args, ReadOptions()).length_unit,
            survey=survey,
        )
        read = in_unit(read, args.output_unit or read.table.length_unit)
        _warn_of(args.picks, read.notes)
        if location is not None and list(read.table.functions) != [location]:
            _warn_of(args.picks, ["The table gives its own locations, so --cdp is not used."])
        format = EXPORT_FORMATS[args.format] if args.format else format_for(args.output)
        notes = write_picks(
            read.table,
            args.output,
            format.name,
            inputs=[args.picks, *filter(None, [args.survey])],
            survey=survey,
            interval=args.dix,
        )
    _warn_of(args.output, notes)
    print(
        f"{args.output}: {read.table.pick_count} picks at {counted(len(read.table), 'location')}, "
        f"{format.title}, in {format.time_unit} and {read.table.length_unit}/s"
    )


def _survey_of_3d_project(path: Path) -> Path | None:
    """A 3D project supplies coordinates, if its survey is still there."""
    project = read_project(path) if is_project_file(path) else None
    return path if project and project.picks.is_3d and project.survey_path.is_file() else None


def _warn_of(path: Path, notes: Iterable[str]) -> None:
    warn(f"{path}: {note}" for note in notes)
