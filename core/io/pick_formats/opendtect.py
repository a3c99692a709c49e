"""OpendTect velocity functions: plain columns in milliseconds, with no headings."""

from velpick.core.io.pick_formats.base import PickFormat
from velpick.core.io.pick_formats.column_reader import read_columns
from velpick.core.io.pick_formats.columns import pick_rows

FORMAT = PickFormat(
    "opendtect",
    "OpendTect",
    (".txt",),
    detect=lambda lines: False,  # Nothing tells it from plain columns, which read it.
    read=read_columns,
    write=lambda export: [" ".join(row) for row in pick_rows(export.table, per_second=1000)],
    time_unit_is_fixed=False,
    advice="In OpendTect's import dialog, switch the type from Interval to RMS and choose "
    "milliseconds. On a 2D line its trace numbers must be the CDPs.",
)
