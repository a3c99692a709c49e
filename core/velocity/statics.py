"""Static shifts, from the trace headers' own statics or from their elevations."""

from dataclasses import replace

import numpy as np

from velpick.core.errors import SettingError
from velpick.core.io.headers import get_word
from velpick.core.io.survey import Survey
from velpick.core.traces import Floats, Gather, Integers
from velpick.core.velocity.settings import StaticsSettings
from velpick.core.velocity.sinc import resample

_TRACES_INSPECTED = 400
_TIME_SCALARS = (10, 100, 1000, 10000)


def static_shifts(headers: Integers, statics: StaticsSettings) -> Floats:
    """The seconds to add to the times of each trace.

    From the headers: the source static plus the group static (bytes 99-102), unless the total
    static applied (103-104) says that the trace has been shifted already.

    From elevations: −(Eₛ − dₛ + Eᵣ − 2 datum) / v, for surface elevations E (41-48), source depth
    dₛ (49-52) and the replacement velocity v.
    """
    if statics.statics == "none":
        return np.zeros(len(headers))
    if statics.statics == "headers":
        total = _word(headers, "source_static") + _word(headers, "receiver_static")
        pending = np.where(_word(headers, "total_static") == 0, total, 0.0)
        sign = 1 if statics.positive_static == "later" else -1
        return sign * pending * static_unit_s(headers)
    if statics.replacement_velocity is None:
        raise SettingError(
            "Elevation statics need a replacement velocity: give one (--replacement-velocity)."
        )
    heights = _word(headers, "source_elevation") - _word(headers, "source_depth")
    heights += _word(headers, "receiver_elevation")
    heights *= _factor(_word(headers, "elevation_scalar"))
    return (2 * statics.datum - heights) / statics.replacement_velocity


def static_unit_s(headers: Integers) -> Floats:
    """What one count of each trace's static words stands for, in seconds."""
    scalars = _word(headers, "time_scalar")
    # Older files keep other things in these bytes, so only the standard's values are believed.
    return 1e-3 * _factor(np.where(np.isin(np.abs(scalars), _TIME_SCALARS), scalars, 1))


def apply_statics(gather: Gather, shifts_s: Floats) -> Gather:
    """Move each trace later by its shift, with band-limited interpolation."""
    if not shifts_s.any():
        return gather
    positions = np.arange(gather.time.count) - np.round(shifts_s / gather.time.step, 6)[:, None]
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
    elevations = ("source_elevation", "receiver_elevation")
    if statics.statics == "elevation" and not any(get_word(headers, w).any() for w in elevations):
        return f"The headers of {name} hold no elevations (bytes 41-48), so all are taken as zero."
    return None


def _word(headers: Integers, name: str) -> Floats:
    return get_word(headers, name).astype(float)


def _factor(scalars: Floats) -> Floats:
    """A SEG-Y scalar multiplies if positive, divides if negative, and means 1 if zero."""
    return np.maximum(np.abs(scalars), 1.0) ** np.sign(scalars)
