"""What a pick format is, and the values that pass between it and ``pick_files``."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, field
from typing import NamedTuple

from velpick.core.io.text_file import TextFile
from velpick.core.traces import Location
from velpick.core.velocity.picks import PickTable


class Row(NamedTuple):
    """A pick as its file gives it, in the file's own units.

    Attributes:
        numbers: its location: no number, one or two.
        cdp: its CDP, where the file gives that as well as two numbers.
    """

    line_number: int
    numbers: tuple[float, ...]
    time: float
    velocity: float
    eta: float = 0.0
    automatic: bool = False
    uncertainty: float | None = None
    cdp: float | None = None


@dataclass
class Found:
    """What a format's reader found. Units and meanings are "" where the file does not state them.

    Attributes:
        locations: "cdp", "inline-crossline" or "xy".
        titles: free text, which may mention a unit.
    """

    rows: list[Row] = field(default_factory=list)
    time_unit: str = ""
    velocity_unit: str = ""
    locations: str = ""
    titles: list[str] = field(default_factory=list)
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Export:
    """What a format's writer is given: a table already rounded to the format's precision.

    Attributes:
        coordinates: (x, y) of the locations that have them.
        interval: whether interval velocity and depth are wanted.
    """

    table: PickTable
    coordinates: Mapping[Location, tuple[float, float]]
    interval: bool


@dataclass(frozen=True)
class PickFormat:
    """One layout of pick table.

    Attributes:
        name: what ``--format`` calls it.
        suffixes: the endings that choose it for an output; the first is offered.
        detect: whether a file's first lines, comments apart, are in this layout.
        write: None for a layout that is too little verified to export. It raises ``CannotHold``.
        time_unit: that of an export.
        time_unit_is_fixed: whether the layout prescribes that unit for every file.
        whole_numbers: whether it holds whole numbers only, and not seven significant digits.
        holds_extras: whether it holds η, uncertainties and the mark of an automatic pick.
        has_headings: whether an export names its columns and their units.
        advice: what to know when loading an export elsewhere.
    """

    name: str
    title: str
    suffixes: tuple[str, ...]
    detect: Callable[[list[str]], bool]
    read: Callable[[TextFile], Found]
    write: Callable[[Export], list[str]] | None = None
    time_unit: str = "ms"
    time_unit_is_fixed: bool = True
    whole_numbers: bool = False
    holds_extras: bool = False
    holds_coordinates: bool = False
    has_headings: bool = False
    advice: str = ""


class CannotHold(Exception):
    """What a format cannot hold, as words that follow "cannot hold"."""
