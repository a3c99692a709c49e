"""Pick tables in and out. ``pick_formats.registry`` lists the formats."""

from collections.abc import Iterable
from dataclasses import dataclass, replace
from pathlib import Path
from typing import TYPE_CHECKING

from velpick.core.errors import OutputError, VelpickError
from velpick.core.io.atomic import write_text
from velpick.core.io.pick_export import RenderedPicks, render_picks
from velpick.core.io.pick_formats.registry import detect_format, format_for
from velpick.core.io.pick_import import table_from
from velpick.core.io.pick_locations import missing_note
from velpick.core.io.pick_options import AmbiguousTable, TableOptions
from velpick.core.io.project_file import SUFFIX, is_project_file, read_project
from velpick.core.io.text_file import read_text_file
from velpick.core.jobs.progress import Progress, no_progress, stage
from velpick.core.traces import LengthUnit, Location
from velpick.core.velocity.picks import PickTable

if TYPE_CHECKING:
    from velpick.core.io.survey import Survey

__all__ = [
    "AmbiguousTable",
    "ReadPicks",
    "RenderedPicks",
    "TableOptions",
    "read_picks",
    "read_picks_for",
    "render_picks",
    "write_picks",
]


@dataclass(frozen=True)
class ReadPicks:
    """A table and how it was read.

    Attributes:
        format: the name of the format detected, or "project".
        notes: sentences on what was assumed, converted or merged.
    """

    table: PickTable
    format: str
    notes: tuple[str, ...]


def read_picks(
    path: Path | str,
    options: TableOptions | None = None,
    *,
    location: Location | None = None,
    length_unit: LengthUnit | None = None,
    survey: "Survey | None" = None,
    progress: Progress = no_progress,
) -> ReadPicks:
    """Read a table in any known format, or the picks of a project, in its own length unit.

    Args:
        location: where to put a table that gives only times and velocities.
        length_unit: that of a table which names none.
        survey: what to judge unnamed units by, and whose kind of location to use.

    Raises:
        AmbiguousTable: ``options`` must say what the units or the location numbers are.
        VelpickError: the file cannot be read, or a row is wrong.
    """
    if is_project_file(path):
        table, format_name, notes = _project_picks(path, survey), "project", []
    else:
        file = replace(read_text_file(path, "a pick table"), progress=stage(progress, 0, 0.4))
        format = detect_format(file)
        found = format.read(file)
        options = options or TableOptions()
        table = table_from(
            file, found, format, options, survey, location, length_unit, stage(progress, 0.5, 1)
        )
        format_name, notes = format.name, found.notes
    if survey is not None:
        notes += missing_note(list(table.functions), survey)
    return ReadPicks(table, format_name, tuple(dict.fromkeys(notes)))


def read_picks_for(
    path: Path | str,
    survey: "Survey",
    location: Location | None = None,
    options: TableOptions | None = None,
    progress: Progress = no_progress,
) -> ReadPicks:
    """Read a table in the length unit and the kind of location of ``survey``.

    A table with no locations is put at ``location``, or else at the fullest gather.
    """
    location = survey.fullest_location if location is None else location
    read = read_picks(path, options, location=location, survey=survey, progress=progress)
    return in_unit(read, survey.length_unit)


def in_unit(read: ReadPicks, length_unit: LengthUnit) -> ReadPicks:
    """The same picks in that unit, with a note if they had to be converted."""
    if read.table.length_unit == length_unit:
        return read
    note = f"The velocities are converted from {read.table.length_unit}/s to {length_unit}/s."
    return ReadPicks(read.table.converted(length_unit), read.format, (*read.notes, note))


def write_picks(
    table: PickTable,
    path: Path | str,
    format: str | None = None,
    *,
    inputs: Iterable[Path | str] = (),
    survey: "Survey | None" = None,
    interval: bool = False,
) -> tuple[str, ...]:
    """Export a table whole or not at all, and return what was rounded or dropped.

    With no ``format``, the ending of ``path`` chooses one. ``render_picks`` explains the options.
    """
    try:
        name = format or format_for(path).name
        rendered = render_picks(table, name, survey=survey, interval=interval)
    except VelpickError as error:
        raise OutputError(f"{path} is not written. {error}") from error
    write_rendered(rendered, path, [*inputs, *([] if survey is None else [survey.path])])
    return rendered.notes


def write_rendered(
    rendered: RenderedPicks, path: Path | str, inputs: Iterable[Path | str] = ()
) -> None:
    if is_project_file(path):
        raise OutputError(
            f"{path} would hold a table, not a {SUFFIX} project: choose another name."
        )
    write_text(path, rendered.text, inputs)


def _project_picks(path: Path | str, survey: "Survey | None") -> PickTable:
    table = read_project(path).picks
    if not table:
        raise VelpickError(f"{path} holds no picks: choose another file.")
    if survey is not None and table.is_3d != survey.is_3d:
        kinds = ("3D", "2D") if table.is_3d else ("2D", "3D")
        raise VelpickError(
            f"{path} holds {kinds[0]} picks, but the survey is {kinds[1]}: "
            "export them as a table, and say what its location numbers are (--locations)."
        )
    return table
