"""What was done to a survey, in lines for the text header of an output."""

from velpick.core.project import Project
from velpick.core.traces import LengthUnit
from velpick.core.velocity.statics import datum_description


def field_history(project: Project, length_unit: LengthUnit) -> list[str]:
    picks = project.picks
    hung = project.stack.interpolation == "first-pick"
    lines = [
        f"Input: {project.survey_path.name}",
        f"Velocities: {picks.pick_count} picks at {len(picks)} locations, in {length_unit}/s",
        "Interpolation: linear in time; linear in 1/v**2 between locations, at equal time"
        + " below the first pick" * hung,
        f"Datum: {datum_description(project.preparation.statics, length_unit)}",
    ]
    if any(function.etas.any() for function in picks.functions.values()):
        lines.append("The picks have eta (Alkhalifah and Tsvankin 1995)")
    return lines


def correction_history(project: Project, length_unit: LengthUnit) -> list[str]:
    preparation, stretch = project.preparation, project.stack.stretch
    conditioning = preparation.conditioning
    corners = "-".join(f"{corner:g}" for corner in conditioning.band or ())
    steps = [
        (preparation.killed, f"{len(preparation.killed)} traces killed"),
        (preparation.applied_moveout, "Delivered moveout removed with its table"),
        (preparation.statics.statics != "none", "Statics applied, to the datum above"),
        (conditioning.time_power, f"Gain: time to the power {conditioning.time_power:g}"),
        (conditioning.band, f"Band-pass: {corners} Hz, zero phase"),
        (preparation.top_mutes, f"Top mute from {len(preparation.top_mutes)} locations"),
        (preparation.inner_mutes, f"Inner mute from {len(preparation.inner_mutes)} locations"),
        (conditioning.agc, f"AGC: {conditioning.agc or 0:g} s"),
        (conditioning.balance, "Traces balanced to equal RMS"),
    ]
    mute = "off" if stretch is None else f"{100 * stretch:g} %"
    return [
        *field_history(project, length_unit),
        *(text for done, text in steps if done),
        f"Normal moveout (NMO) corrected, 8-point sinc; stretch mute {mute}",
    ]
