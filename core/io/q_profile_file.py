"""Q as a function of time, from a table of two columns."""

from pathlib import Path

import numpy as np

from velpick.core.attenuation.absorption import LOWEST_Q, QProfile
from velpick.core.errors import SettingError, VelpickError
from velpick.core.io.text_table import read_table

_LONGEST_S = 30.0


def names_a_table(text: str) -> bool:
    """Whether what a user gave as Q is a path, and not a number or pairs of numbers."""
    return not set(text) <= set("0123456789.:,+-eE ") and text not in ("nan", "inf")


def q_profile_from(text: str) -> tuple[QProfile, tuple[str, ...]]:
    """One Q, pairs of seconds and Q, or the path of a table; and what had to be assumed."""
    return read_q_profile(text) if names_a_table(text) else (QProfile.parse(text), ())


def read_q_profile(path: Path | str) -> tuple[QProfile, tuple[str, ...]]:
    """Read two-way times and interval Q. Also returns what had to be assumed."""
    table = read_table(path, "a table of time and Q")
    time_column, q_column = table.find("twt", "time", "t"), table.find("q", "qint", "quality")
    free = [c for c in table.numeric_columns if c not in (time_column, q_column)]
    if len(free) != (time_column, q_column).count(None) and None in (time_column, q_column):
        raise VelpickError(f"{path} does not say which column is which: head two time and Q.")
    if time_column is None and table.find("depth", "md", "tvd", "tvdss", "z") is not None:
        raise VelpickError(f"{path} gives Q against depth: convert it to two-way time.")
    time_column = free.pop(0) if time_column is None else time_column
    q_column = free.pop(0) if q_column is None else q_column
    times, q = table.numbers(time_column, "time"), table.numbers(q_column, "Q")
    for row in np.flatnonzero(q < LOWEST_Q).tolist():
        raise table.error(row, f"Q cannot be {q[row]:g}: give {LOWEST_Q:g} or more (Q, not 1/Q)")
    for row in np.flatnonzero(times < 0).tolist():
        raise table.error(row, f"{times[row]:g} is not a time: correct the row or delete it")
    notes: tuple[str, ...] = ()
    if (unit := table.unit(time_column)) not in ("s", "ms", ""):
        raise VelpickError(f"{path} gives its times in {unit}: give them in s or ms.")
    if not unit:
        unit = "ms" if times.max() > _LONGEST_S else "s"
        notes = (f"The times of {table.source} are taken as ms.",) * (unit == "ms")
    if not table.names and unit == "ms" and q.max() < _LONGEST_S:
        raise VelpickError(f"{path} could give Q first and seconds second: head its columns.")
    times_s = times / (1000 if unit == "ms" else 1)
    pairs, rows = np.unique(np.column_stack([times_s, q]), axis=0, return_index=True)
    for index in np.flatnonzero(np.diff(pairs[:, 0]) == 0):
        raise table.error(max(rows[index : index + 2]), "this time already has another Q: keep one")
    try:
        return QProfile(tuple(pairs[:, 0].tolist()), tuple(pairs[:, 1].tolist())), notes
    except SettingError as error:
        raise VelpickError(f"{path}: {error}") from None
