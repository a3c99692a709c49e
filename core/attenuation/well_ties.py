"""A well as it is drawn on a section: one curve and the tops, in two-way time."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from velpick.core.attenuation.wells import WellLog, curve_in_time, integrate_sonic
from velpick.core.errors import SettingError, VelpickError
from velpick.core.io.well_files import read_time_depth, read_tops
from velpick.core.settings import Settings, setting
from velpick.core.traces import Floats, Sampling

_TABLES = "Tables (*.txt *.csv *.dat *.tsv);;All files (*)"


@dataclass(frozen=True)
class TieSettings(Settings):
    tops: str | None = setting(None, "Tops", "A table of names and depths.", file_filter=_TABLES)
    time_depth: str | None = setting(
        None, "Time-depth table", "Depths and two-way times. Without one, the sonic is integrated.",
        file_filter=_TABLES,
    )  # fmt: skip
    depth_unit: Literal["m", "ft"] | None = setting(
        None, "Depth unit", "Of those two tables, where they name none.", none_text="auto"
    )
    tie_depth: float = setting(
        0.0, "Tie depth", "The measured depth from which the sonic is integrated.",
        unit="m", minimum=0, maximum=20_000, step=10,
    )  # fmt: skip
    tie_time: float = setting(
        0.0, "Tie time", "The two-way time of the tie depth on the section.",
        unit="s", minimum=-5, maximum=30, step=0.004,
    )  # fmt: skip
    replacement: float = setting(
        1600.0, "Above the sonic", "The velocity from the tie down to the sonic's first sample.",
        unit="m/s", minimum=300, maximum=9000, step=50,
    )  # fmt: skip

    @classmethod
    def suiting(cls, log: WellLog) -> "TieSettings":
        """Tied at the sea bed where the header places one, and else at depth zero."""
        depth_m, time_s = log.sea_bed_tie() or (0.0, 0.0)
        try:
            return cls(tie_depth=round(depth_m, 1), tie_time=round(time_s, 4))
        except SettingError:
            return cls()


@dataclass(frozen=True, eq=False)
class TiedWell:
    """``values`` of the curve lie at ``times_s``; ``tops`` pairs names with times, downward."""

    times_s: Floats
    values: Floats
    unit: str
    tops: tuple[tuple[str, float], ...]
    notes: tuple[str, ...]


def tie_well(log: WellLog, curve: str, settings: TieSettings, time: Sampling) -> TiedWell:
    """Read the well's tables, and place the curve and the tops on the time axis."""
    if settings.time_depth:
        tie = read_time_depth(settings.time_depth, log, settings.depth_unit)
    else:
        tie = integrate_sonic(log, settings.tie_depth, settings.tie_time, settings.replacement)
    times_s, values = curve_in_time(log, curve, tie, time.step)
    if times_s[0] > time.last or times_s[-1] < time.first:
        raise VelpickError(
            f"Well {log.name} comes out at {times_s[0]:.3f} to {times_s[-1]:.3f} s, outside the "
            f"record, {time.first:g} to {time.last:g} s: check its tie and its depth unit."
        )
    notes, placed = list(tie.notes), []
    if settings.tops:
        tops = read_tops(settings.tops, log, settings.depth_unit)
        timed = zip(tops.names, tie.time_at(tops.depths_m).tolist(), strict=True)
        placed = [(name, time_s) for name, time_s in timed if np.isfinite(time_s)]
        notes += tops.notes
        if missing := len(tops.names) - len(placed):
            notes.append(f"{missing} tops of {log.name} lie beyond the depths that have a time.")
    return TiedWell(times_s, values, log.curve(curve).unit, tuple(placed), tuple(notes))
