"""Plain columns parted by spaces, under a comment that names them."""

from velpick.core.io.pick_formats.base import Export, PickFormat
from velpick.core.io.pick_formats.column_reader import read_columns
from velpick.core.io.pick_formats.fields import decimal, numbers_of
from velpick.core.velocity.picks import PickTable


def pick_headings(table: PickTable) -> list[str]:
    location = ["inline", "crossline"] if table.is_3d else ["cdp"]
    return [*location, "time_s", f"velocity_{table.length_unit}_s"]


def pick_rows(table: PickTable, per_second: int = 1) -> list[list[str]]:
    """Location, time and velocity of every pick."""
    return [
        [*map(str, numbers_of(location)), decimal(pick.time_s * per_second), decimal(pick.velocity)]
        for location, function in table.functions.items()
        for pick in function.picks
    ]


def _write(export: Export) -> list[str]:
    return [
        " ".join(row) for row in (["#", *pick_headings(export.table)], *pick_rows(export.table))
    ]


FORMAT = PickFormat(
    "columns",
    "plain columns",
    (".txt", ".dat"),
    detect=lambda lines: True,
    read=read_columns,
    write=_write,
    time_unit="s",
    time_unit_is_fixed=False,
    has_headings=True,
)
