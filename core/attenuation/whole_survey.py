"""Attenuation over a whole survey, streamed part by part on threads or a cluster."""

from collections.abc import Sequence
from functools import partial
from pathlib import Path

import numpy as np

from velpick.core.attenuation.absorption import QProfile
from velpick.core.attenuation.attributes import Attribute, attribute_traces
from velpick.core.attenuation.compensation import compensate_traces
from velpick.core.attenuation.settings import CompensationSettings
from velpick.core.attenuation.volume import SurveyVolume
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import LOCAL, Execution
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.jobs.transform import transform_survey
from velpick.core.traces import Floats, Integers

NULL = -999.25
"""Marks a blank in SEG-Y."""

_SAMPLES_IN_A_WIDE_PART = 4_000_000


def write_attribute(
    survey: Survey,
    attribute: Attribute,
    path: Path | str,
    history: Sequence[str] = (),
    *,
    resolved_only: bool = False,
    inputs: Sequence[Path | str] = (),
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """Write an attribute as SEG-Y with the survey's headers, and ``NULL`` for a blank.

    Unresolved 1/Q is kept unless ``resolved_only``, because dropping it biases every average.
    """
    volume = SurveyVolume(survey)
    lines = [attribute.description, *history]
    if attribute.name == "inverse-q":
        lines.append(
            f"Cells within two standard errors of zero are {'null' if resolved_only else 'kept'}."
        )
    # Each part reads its halo anew, so a part of a cube should be several inlines thick.
    wide = volume.grid.is_cube and attribute.span_in(volume) > 1
    transform_survey(
        survey,
        partial(_attribute_part, attribute, resolved_only),
        path,
        lines,
        traces_per_part=max(_SAMPLES_IN_A_WIDE_PART // survey.time.count, 288) if wide else 288,
        null=NULL,
        inputs=inputs,
        execution=execution,
        progress=progress,
    )


def write_compensated(
    survey: Survey,
    profile: QProfile,
    settings: CompensationSettings,
    path: Path | str,
    history: Sequence[str] = (),
    *,
    inputs: Sequence[Path | str] = (),
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """Write the survey after the inverse-Q filter, with its own headers."""
    gain = "phase only" if settings.phase_only else f"gain limit {settings.gain_limit:g} dB"
    transform_survey(
        survey,
        partial(compensate_traces, profile, settings),
        path,
        [f"Inverse-Q filter, {gain}, Q = {profile}", *history],
        traces_per_part=512,
        inputs=inputs,
        execution=execution,
        progress=progress,
    )


def _attribute_part(
    attribute: Attribute, resolved_only: bool, survey: Survey, indices: Integers
) -> Floats:
    result = attribute_traces(SurveyVolume(survey), indices, attribute)
    return np.where(result.unresolved, np.nan, result.values) if resolved_only else result.values
