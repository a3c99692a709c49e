"""CSV, the one format that holds all that is known of a pick. Below the headings, only numbers."""

import numpy as np

from velpick.core.autopick.interval_band import interval_band
from velpick.core.io.pick_formats.base import Export, PickFormat
from velpick.core.io.pick_formats.column_reader import read_columns
from velpick.core.io.pick_formats.columns import pick_headings, pick_rows
from velpick.core.io.pick_formats.fields import decimal
from velpick.core.io.text_layout import find_separator
from velpick.core.velocity.dix import depths, interval_velocities


def _extra_columns(export: Export) -> dict[str, list[str]]:
    unit, functions = export.table.length_unit, export.table.functions.values()
    picks = [pick for function in functions for pick in function.picks]
    uncertain = any(pick.uncertainty is not None for pick in picks)
    columns: dict[str, list[str]] = {}
    if export.coordinates:
        places = [
            export.coordinates.get(location, (np.nan, np.nan))
            for location, function in export.table.functions.items()
            for _ in function.picks
        ]
        columns["x"] = [decimal(x, 12) for x, _ in places]
        columns["y"] = [decimal(y, 12) for _, y in places]
    if any(pick.eta for pick in picks):
        columns["eta"] = [decimal(pick.eta) for pick in picks]
    if any(pick.automatic for pick in picks):
        columns["automatic"] = [str(int(pick.automatic)) for pick in picks]
    if uncertain:
        columns[f"uncertainty_{unit}_s"] = [
            "" if pick.uncertainty is None else decimal(pick.uncertainty) for pick in picks
        ]
    derived = {}
    if export.interval or uncertain:
        derived[f"interval_velocity_{unit}_s"] = list(map(interval_velocities, functions))
    if uncertain:
        bands = list(map(interval_band, functions))
        derived[f"interval_low_{unit}_s"] = [low for low, _ in bands]
        derived[f"interval_high_{unit}_s"] = [high for _, high in bands]
    if export.interval:
        derived[f"depth_{unit}"] = list(map(depths, functions))
    for name, arrays in derived.items():
        columns[name] = [decimal(value) for value in np.concatenate(arrays).tolist()]
    return columns


def _write(export: Export) -> list[str]:
    extras = _extra_columns(export)
    rows = zip(pick_rows(export.table), *extras.values(), strict=True)
    headings = ",".join([*pick_headings(export.table), *extras])
    return [headings, *(",".join([*cells, *more]) for cells, *more in rows)]


FORMAT = PickFormat(
    "csv",
    "CSV",
    (".csv",),
    detect=lambda lines: bool(lines) and find_separator(lines) in ",;",
    read=read_columns,
    write=_write,
    time_unit="s",
    time_unit_is_fixed=False,
    holds_extras=True,
    holds_coordinates=True,
    has_headings=True,
)
