"""Disco/Focus HANDVEL cards."""

from velpick.core.io.pick_formats.base import Export, PickFormat
from velpick.core.io.pick_formats.cards import has_keyword, read_cards, write_cards
from velpick.core.io.pick_formats.fields import numbers_of


def _write(export: Export) -> list[str]:
    return [
        line
        for location, function in export.table.functions.items()
        for line in write_cards("HANDVEL", numbers_of(location), function)
    ]


FORMAT = PickFormat(
    "handvel",
    "Disco/Focus HANDVEL",
    (".handvel", ".hvel"),
    detect=lambda lines: has_keyword(lines, "HANDVEL"),
    read=lambda file: read_cards(file, "HANDVEL"),
    write=_write,
    whole_numbers=True,
)
