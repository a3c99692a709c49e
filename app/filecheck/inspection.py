"""The file check's work off the main thread: read the survey as the overrides say."""

from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from velpick.core.conditioning import condition
from velpick.core.errors import VelpickError
from velpick.core.io.findings import counted
from velpick.core.io.likely_words import (
    LikelyWord,
    likely_cdp_words,
    likely_line_words,
    likely_offset_words,
)
from velpick.core.io.raw_headers import RawHeaders, read_raw_headers
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.summary import Profile, describe, profile
from velpick.core.io.survey import Survey, open_survey
from velpick.core.jobs.progress import Progress
from velpick.core.traces import Section, location_label
from velpick.core.velocity.settings import ConditioningSettings

_PREVIEW_TRACES = 400
_PREVIEW_SAMPLES = 2_000_000


@dataclass
class Inspection:
    """All that could be learnt: a refused file has an ``error``, and may still have headers."""

    path: Path
    error: VelpickError | None = None
    headers: RawHeaders | None = None
    cdp_words: list[LikelyWord] = field(default_factory=list)
    offset_words: list[LikelyWord] = field(default_factory=list)
    line_words: list[tuple[LikelyWord, LikelyWord]] = field(default_factory=list)
    survey: Survey | None = None
    facts: list[tuple[str, str]] = field(default_factory=list)
    profile: Profile | None = None


def inspect(path: Path, options: ReadOptions, progress: Progress) -> Inspection:
    found = Inspection(path)
    try:
        found.headers = read_raw_headers(path, options)
        found.cdp_words = likely_cdp_words(found.headers, options.offset_byte)
        found.offset_words = likely_offset_words(found.headers)
        found.line_words = likely_line_words(found.headers, options.offset_byte)
        survey = open_survey(path, options, progress)
        found.facts, found.profile, found.survey = describe(survey), profile(survey), survey
    except VelpickError as error:
        found.error = error
    return found


def preview(survey: Survey, place: int) -> tuple[str, Section]:
    """A title and traces: the gather at a place along the survey, or else its neighbours."""
    numbers = survey.location_numbers[place].tolist()
    location = tuple(numbers) if survey.is_3d else numbers[0]
    indices = survey.gather_indices(location)
    room = max(min(_PREVIEW_TRACES, _PREVIEW_SAMPLES // survey.time.count), 1)
    if survey.is_3d and survey.is_stacked:
        indices = survey.line_indices("inline", numbers[0])
        indices = indices[:: -(-len(indices) // room)]
        title, labels, name = f"Inline {numbers[0]}", survey.crosslines[indices], "Crossline"
    elif survey.folds.max() <= 1 and len(indices) == 1:
        first = max(min(int(indices[0]) - room // 2, survey.trace_count - room), 0)
        indices = np.arange(first, min(first + room, survey.trace_count))
        title, labels, name = f"Traces {first + 1} to {indices[-1] + 1}", indices + 1, "Trace"
    else:
        where = location_label(location) if survey.is_3d else f"{survey.location_name} {location}"
        title = f"{where[0].upper()}{where[1:]}, {counted(len(indices), 'trace')}"
        indices = indices[np.argsort(survey.offsets[indices], kind="stable")]
        indices = indices[:: -(-len(indices) // room)]
        labels, name = np.rint(survey.offsets[indices]), f"Offset ({survey.length_unit})"
    gain = ConditioningSettings(agc=min(max(0.5, 20 * survey.time.step), 5.0))
    samples = condition(survey.read_traces(indices), survey.time, gain)
    return title, Section(samples, survey.time, labels.astype(np.int64), name)
