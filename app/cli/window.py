"""``velpick [FILE]`` and ``velpick demo``: the commands that open the window."""

import argparse
from contextlib import closing, suppress
from dataclasses import replace
from difflib import get_close_matches
from functools import partial
from pathlib import Path

from velpick.app.cli.common import add_input
from velpick.app.cli.flags import add_flags, settings_from
from velpick.app.cli.main import COMMANDS
from velpick.app.display import has_display, start_qt
from velpick.core.errors import OutputError
from velpick.core.io.layout_search import find_layout
from velpick.core.io.project_file import is_project_file, read_project
from velpick.core.io.read_options import OverrideNeeded, ReadOptions
from velpick.core.io.survey_file import SurveyFile


def open_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser, required=False)


def open_command(args: argparse.Namespace) -> None:
    path = args.file
    if path and not path.suffix and not path.exists():
        guesses = "".join(f" Did you mean {c}?" for c in get_close_matches(str(path), COMMANDS, 1))
        args.parser.error(f"{path} is neither a command nor a file.{guesses} See velpick --help.")
    if path:
        _refuse_if_hopeless(path, settings_from(args, ReadOptions()))
    start_qt()
    from velpick.app.launch import run_window

    overrides = partial(settings_from, args)
    run_window(lambda window: window.opener.open(path, overrides) if path else None)


def _refuse_if_hopeless(path: Path, options: ReadOptions) -> None:
    """What the file check can mend is left for the window to ask about."""
    if is_project_file(path):
        read_project(path)
        return
    with closing(SurveyFile(path)) as file, suppress(OverrideNeeded):
        find_layout(file, options)


def demo_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "-o", "--output", type=Path, metavar="DIR",
        help="write the line, its true picks and a picture here; with no display, to velpick-demo",
    )  # fmt: skip
    add_flags(parser, ReadOptions(), "reading")


def demo_command(args: argparse.Namespace) -> None:
    if args.output or not has_display():
        _write_demo(args.output or Path("velpick-demo"))
        return
    start_qt()
    from velpick.app.launch import run_window

    run_window(lambda window: window.opener.open_model("line"))


def _write_demo(folder: Path) -> None:
    start_qt(on_screen=False)
    from velpick.app.velocity.picture import save_panels
    from velpick.core.io.pick_files import write_picks
    from velpick.core.io.survey import open_survey
    from velpick.core.synthetic.lines import demo_line
    from velpick.core.velocity.analysis import Recipe, analyse
    from velpick.core.velocity.locations import analysis_locations
    from velpick.core.velocity.picks import PickTable
    from velpick.core.velocity.starting import starting_project

    try:
        folder.mkdir(parents=True, exist_ok=True)
    except OSError as error:
        raise OutputError(
            f"The folder {folder} cannot be made ({error.strerror}): name another with -o."
        ) from error
    line, table, picture = (folder / f"line{suffix}" for suffix in (".sgy", ".csv", ".png"))
    model = demo_line()
    model.write(line)
    with open_survey(line) as survey:
        project, truth = starting_project(survey), model.true_picks()
        stops = analysis_locations(survey, project.analysis.every)
        project = replace(project, picks=PickTable({at: truth.at(at) for at in stops}))
        write_picks(project.picks, table)
        location = stops[len(stops) // 2]
        recipe = Recipe(project.analysis.span, project.preparation, project.spectrum)
        save_panels(analyse(survey, location, recipe), project, picture, ())
    print(line, table, picture, sep="\n")
