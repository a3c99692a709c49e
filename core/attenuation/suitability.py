"""Whether a survey is what the attenuation methods need: stacked seismic traces in time."""

import re

import numpy as np

from velpick.core.attenuation.settings import RatioSettings
from velpick.core.errors import VelpickError
from velpick.core.io.raw_headers import read_raw_headers
from velpick.core.io.survey import Survey

_DEPTH_TRACE_ID = 25
_PROBED_TRACES = 16
_EARLIER_STEPS = {
    r"AGC": "it flattens amplitudes and the gradient, and a window under 0.2 s raises Q",
    r"inverse[- ]?Q|Q[- ]?comp\w*|\w*whiten\w*|TVF|TVSW|time[- ]vari\w+ (filter|band)\w*": (
        "after such a step the spectra, and so Q, are no longer the earth's alone"
    ),
}


def check_seismic_in_time(survey: Survey) -> None:
    """Refuse depth data, and values that do not oscillate, such as velocities or an attribute."""
    in_depth = any(f.option == "interval" and "depth" in f.text for f in survey.findings)
    if not survey.options.interval and (in_depth or (survey.word(29, 2) == _DEPTH_TRACE_ID).any()):
        raise VelpickError(
            f"{survey.path} seems to be sampled in depth, where frequency and Q mean nothing: "
            "convert it to time, or give --interval if it is in time after all."
        )
    live = np.flatnonzero(survey.live)
    samples = survey.read_traces(live[:: len(live) // _PROBED_TRACES + 1])
    one_signed = not samples.min(initial=0) < 0 < samples.max(initial=0)
    if survey.null is not None or (one_signed and np.count_nonzero(samples) > samples.size / 2):
        raise VelpickError(
            f"{survey.path} holds velocities or an attribute, not seismic amplitudes: "
            "choose the stack itself."
        )


def check_stacked(survey: Survey, settings: RatioSettings) -> None:
    """Refuse gathers, in which one time is a different reflection on each trace."""
    if settings.unstacked:
        return
    if not survey.is_stacked and (survey.has_offsets or survey.folds.max() <= 1):
        raise VelpickError(
            f"{survey.path} holds unstacked traces, whose moveout and stretch would pass for Q: "
            "stack it first, or tick Allow unstacked (--unstacked)."
        )


def input_notes(survey: Survey) -> tuple[str, ...]:
    """What is known of the traces that could pass for absorption, or hide it."""
    unstacked = (
        "The traces do not seem to be stacked. They are taken in file order, and moveout, "
        "stretch and ground roll all change their spectra as absorption would."
    )
    return (unstacked,) * (not survey.is_stacked) + _processing_notes(survey)


def _processing_notes(survey: Survey) -> tuple[str, ...]:
    lines = "\n".join(read_raw_headers(survey.path, survey.options).text).splitlines()
    # The standard's blank form lists "NONE" and "AGC" side by side.
    text = "\n".join(line for line in lines if not re.search(r"\b(none|no)\b(?!\.)", line, re.I))
    return tuple(
        f"The text header mentions “{found[0]}”: {effect}."
        for pattern, effect in _EARLIER_STEPS.items()
        if (found := re.search(rf"\b({pattern})\b", text, re.I))
    )
