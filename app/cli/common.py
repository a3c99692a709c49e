"""What the commands share: the input file, warnings and the progress bar."""

import argparse
import sys
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import replace
from pathlib import Path

from tqdm import tqdm

from velpick.app.cli.flags import add_flags, settings_from
from velpick.core.io.project_file import is_project_file, read_project
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import Survey, open_survey
from velpick.core.jobs.progress import Progress
from velpick.core.project import Project


def add_input(parser: argparse.ArgumentParser, required: bool = True) -> None:
    """Add FILE and the reading flags."""
    parser.add_argument(
        "file",
        type=Path,
        nargs=None if required else "?",
        metavar="FILE",
        help="a SEG-Y, SU or .velpick file",
    )
    add_flags(parser, ReadOptions(), "reading")


def add_output(parser: argparse.ArgumentParser, help: str, required: bool = True) -> None:
    parser.add_argument("-o", "--output", type=Path, required=required, metavar="OUT", help=help)


@contextmanager
def opened_input(
    args: argparse.Namespace, path: Path | None = None
) -> Iterator[tuple[Survey, Project]]:
    """Open FILE, or ``path``, with the reading flags, and print what is odd about it.

    A plain survey comes with a project of defaults.
    """
    path = path or args.file
    project = read_project(path) if is_project_file(path) else Project(path)
    project = replace(project, read_options=settings_from(args, project.read_options))
    with progress_bar("Scanning headers") as progress:
        survey = open_survey(project.survey_path, project.read_options, progress)
    with survey:
        warn(survey.warnings)
        yield survey, project


def warn(messages: Iterable[str]) -> None:
    for message in messages:
        print(f"velpick: warning: {message}", file=sys.stderr)


@contextmanager
def progress_bar(title: str) -> Iterator[Progress]:
    """A bar on standard error, for work that takes over half a second."""
    layout = "{desc}: {percentage:3.0f}%|{bar}| {elapsed}<{remaining}"
    redraw_s = 0.1 if sys.stderr.isatty() else 5.0
    with tqdm(
        total=1.0, desc=title, bar_format=layout, delay=0.5, mininterval=redraw_s, leave=False
    ) as bar:

        def show(fraction: float) -> None:
            bar.update(max(min(fraction, 1.0) - bar.n, 0.0))

        yield show
