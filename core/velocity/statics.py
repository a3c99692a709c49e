"""Static shifts, from the trace headers' own statics or from their elevations."""

from dataclasses import replace

import numpy as np

from velpick.core.errors import SettingError
from velpick.core.io.headers import (
    Headers,
    get_scaled,
    get_word,
    is_time_scalar,
    scale_of,
    set_word,
)
from velpick.core.io.survey import Survey
from velpick.core.traces import Floats, Gather
from velpick.core.velocity.settings import StaticsSettings
from velpick.core.velocity.sinc import resample

_TRACES_INSPECTED = 400


def static_shifts(headers: Headers, statics: StaticsSettings) -> Floats:
    """The seconds to add to the times of each trace.

    From the headers: the source static plus the group static (bytes 99-102), unless the total
    static applied (103-104) says that the trace has been shifted already.

    From elevations: −(Eₛ − dₛ + Eᵣ − 2 datum) / v, for surface elevations E (41-48), source depth
    dₛ (49-52) and the replacement velocity v.
    """
    if statics.statics == "none":
        return np.zeros(len(headers))
    if statics.statics == "headers":
        total_s = get_scaled(headers, "source_static") + get_scaled(headers, "receiver_static")
        sign = 1 if statics.positive_static == "later" else -1
        return np.where(get_word(headers, "total_static") == 0, sign * total_s, 0.0)
    if statics.replacement_velocity is None:
        raise SettingError(
            "Elevation statics need a replacement velocity: give one (--replacement-velocity)."
        )
    heights = get_scaled(headers, "source_elevation") - get_scaled(headers, "source_depth")
    heights += get_scaled(headers, "receiver_elevation")
    return (2 * statics.datum - heights) / statics.replacement_velocity


def mark_applied(headers: Headers, statics: StaticsSettings) -> None:
    """Add the shifts to each header's total static applied, so that nobody applies them again."""
    scalars = get_word(headers, "time_scalar")
    counts = 1000 * static_shifts(headers, statics) / scale_of(scalars * is_time_scalar(scalars))
    if statics.statics == "headers" and statics.positive_static == "earlier":
        counts = -counts
    set_word(headers, "total_static", get_word(headers, "total_static") + counts)


def apply_statics(gather: Gather, shifts_s: Floats) -> Gather:
    """Move each trace later by its shift, with band-limited interpolation."""
    if not shifts_s.any():
        return gather
    positions = (
        np.arange(float(gather.time.count)) - np.round(shifts_s / gather.time.step, 6)[:, None]
    )
    return replace(gather, samples=resample(gather.samples, positions))


def datum_description(statics: StaticsSettings, length_unit: str) -> str:
    """What time zero means for picks made with these statics; it follows the word "Datum:"."""
    if statics.statics == "none":
        return "as delivered, with no statics applied"
    if statics.statics == "headers":
        return "that of the source and group statics in the trace headers"
    text = f"elevation {statics.datum:g} {length_unit}"
    if statics.replacement_velocity is None:
        return text
    return f"{text}, replacement velocity {statics.replacement_velocity:g} {length_unit}/s"


def unapplied_statics_note(survey: Survey, statics: StaticsSettings) -> str | None:
    """A sentence if the headers hold statics that are not applied, or lack those asked for.

    It rests on a few hundred traces spread through the file.
    """
    count = min(survey.trace_count, _TRACES_INSPECTED)
    headers = survey.read_headers(np.linspace(0, survey.trace_count - 1, count).astype(np.int64))
    name = survey.path.name
    pending_s = np.abs(static_shifts(headers, StaticsSettings("headers"))).max(initial=0)
    if statics.statics == "none" and pending_s:
        return (
            f"The headers of {name} hold statics, as large as {pending_s * 1e3:g} ms, that are not "
            "applied: set Statics to headers (--statics headers) to apply them."
        )
    if statics.statics == "headers" and not pending_s:
        if get_word(headers, "total_static").any():
            return f"The headers of {name} say that its statics are applied already."
        return f"The headers of {name} hold no statics (bytes 99-102), so no trace is shifted."
    if statics.statics == "elevation" and get_word(headers, "total_static").any():
        return (
            f"The headers of {name} say that statics are applied already, and the elevation "
            "statics are added to them: set Statics to none if they hold the datum shift."
        )
    elevations = ("source_elevation", "receiver_elevation")
    if statics.statics == "elevation" and not any(get_word(headers, w).any() for w in elevations):
        return f"The headers of {name} hold no elevations (bytes 41-48), so all are taken as zero."
    return None
