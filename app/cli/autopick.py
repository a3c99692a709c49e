"""``velpick autopick``: a survey in, a pick table out."""

import argparse
from collections.abc import Sequence
from contextlib import suppress
from dataclasses import replace
from pathlib import Path

from velpick.app.cli.common import add_input, opened_input, progress_bar, warn
from velpick.app.cli.convert import add_table_flags, add_table_output, table_for
from velpick.app.cli.flags import add_flags, settings_from
from velpick.app.cli.place import add_place, chosen_place
from velpick.app.cli.preparation import add_preparation, preparation_from
from velpick.core.errors import Cancelled, VelpickError
from velpick.core.io.atomic import atomic_output
from velpick.core.io.findings import counted
from velpick.core.io.pick_files import write_picks
from velpick.core.io.project_file import is_project_file
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import LOCAL
from velpick.core.project import Project
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Location, location_label
from velpick.core.velocity.analysis import Recipe, analyse
from velpick.core.velocity.locations import analysis_locations
from velpick.core.velocity.settings import FIELD_CONDITIONING, AnalysisSettings
from velpick.core.velocity.starting import starting_project
from velpick.core.velocity.statics import unapplied_statics_note


def autopick_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_table_output(parser)
    add_place(parser, "by default every analysis location")
    add_flags(parser, AnalysisSettings(), "analysis locations (a long survey sets wider defaults)")
    known = parser.add_argument_group("what is known already")
    known.add_argument(
        "--picks", type=Path, help="a table to add to: its manual picks stay, and bound the rest"
    )
    known.add_argument("--guide", type=Path, metavar="PICKS", help="a table to keep close to")
    known.add_argument(
        "--corridor",
        type=_fraction,
        metavar="FRACTION",
        help=f"how far from the guide or manual picks a pick may lie [default {Project.corridor}]",
    )
    add_flags(parser, SpectrumSettings(), "spectrum")
    add_preparation(parser, FIELD_CONDITIONING)
    add_table_flags(parser)
    add_flags(parser, LOCAL, "running")


def autopick_command(args: argparse.Namespace) -> None:
    from velpick.core.autopick.merging import with_automatic
    from velpick.core.autopick.picker import automatic_picks, in_unit_of

    if args.output.suffix.lower() == ".velpick":
        args.parser.error(f"{args.output} would hold a table, not a project: choose another name")
    is_one_place = (args.cdp, args.inline, args.crossline) != (None, None, None)
    if is_one_place and settings_from(args, AnalysisSettings()).every > 1:
        args.parser.error("give either --every, or one location")
    with opened_input(args) as (survey, project):
        inputs = [p for p in (args.file, survey.path, args.picks, args.guide) if p]
        inputs += [args.applied_moveout] if args.applied_moveout else []
        _check_writable(args.output, inputs)
        place = chosen_place(args, survey)
        project = _with_flags(
            args, survey, project if is_project_file(args.file) else starting_project(survey), place
        )
        locations = analysis_locations(survey, project.analysis.every) if place is None else [place]
        _check_fullest(survey, project, locations)
        with progress_bar("Picking") as progress:
            found = automatic_picks(
                survey, project, locations, settings_from(args, LOCAL), progress
            )
        unpicked = [location for location, picks in found.items() if not picks]
        table = with_automatic(in_unit_of(survey, project.picks), found)
        if not table:
            raise VelpickError(
                f"{survey.path} shows no reflection that stands out from the noise, so nothing is "
                "picked: join gathers with --span, or check --vmin, --vmax, the offsets and any "
                "guide."
            )
        if unpicked:
            first = location_label(unpicked[0])
            warn(
                [f"Nothing is picked at {len(unpicked)} of {len(found)} locations, first {first}."]
            )
        notes = write_picks(table, args.output, args.format, inputs=inputs, survey=survey)
    warn(f"{args.output}: {note}" for note in notes)
    print(
        f"{args.output}: {sum(map(len, found.values()))} automatic picks at "
        f"{counted(len(found) - len(unpicked), 'location')}, in {table.length_unit}/s"
    )


def _fraction(text: str) -> float:
    with suppress(ValueError):
        if 0 < float(text) <= 1:
            return float(text)
    raise argparse.ArgumentTypeError("give a fraction above 0 and at most 1, such as 0.1 for 10 %")


def _check_writable(path: Path, inputs: Sequence[Path]) -> None:
    """Refuse a bad output now, and not after an hour of picking."""
    with suppress(Cancelled), atomic_output(path, inputs):
        raise Cancelled


def _with_flags(
    args: argparse.Namespace, survey: Survey, project: Project, place: Location | None
) -> Project:
    # A table of bare times and velocities is one function, which serves everywhere.
    anywhere = survey.fullest_location if place is None else place
    picks, guide = (
        path and table_for(args, path, survey, anywhere) for path in (args.picks, args.guide)
    )
    return replace(
        project,
        picks=picks or project.picks,
        guide=guide or project.guide,
        corridor=args.corridor or project.corridor,
        preparation=preparation_from(args, survey, project.preparation),
        spectrum=settings_from(args, project.spectrum),
        analysis=settings_from(args, project.analysis),
    )


def _check_fullest(survey: Survey, project: Project, locations: Sequence[Location]) -> None:
    """Say what the window would say of the one gather to be picked, or of the fullest."""
    location = locations[0] if len(locations) == 1 else survey.fullest_location
    recipe = Recipe(project.analysis.span, project.preparation, project.spectrum)
    analysis = analyse(survey, location, recipe)
    if analysis.refusal:
        raise VelpickError(f"{survey.path}: {analysis.refusal}")
    warn(analysis.warnings)
    warn(filter(None, [unapplied_statics_note(survey, project.preparation.statics)]))
