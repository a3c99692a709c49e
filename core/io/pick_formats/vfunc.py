"""Paradigm Echos VFUNC cards. A 2D line is written as line 1 and the CDP."""

from velpick.core.io.pick_formats.base import Export, PickFormat
from velpick.core.io.pick_formats.cards import has_keyword, read_cards, write_cards


def _write(export: Export) -> list[str]:
    return [
        line
        for at, function in export.table.functions.items()
        for line in write_cards("VFUNC", at if isinstance(at, tuple) else (1, at), function)
    ]


FORMAT = PickFormat(
    "vfunc",
    "Paradigm Echos VFUNC",
    (".vfunc",),
    detect=lambda lines: has_keyword(lines, "VFUNC"),
    read=lambda file: read_cards(file, "VFUNC"),
    write=_write,
    whole_numbers=True,
    advice="SeismicPro extends a function's slope beyond its end picks, where velpick holds the "
    "velocity: a pick at each end of the trace makes the two agree.",
)
