"""What a survey holds, in plain words and as figures."""

from dataclasses import dataclass

import numpy as np

from velpick.core.io.findings import Finding, counted
from velpick.core.io.headers import WORDS
from velpick.core.io.sample_formats import FORMATS
from velpick.core.io.survey import Survey
from velpick.core.io.trace_store import is_constant
from velpick.core.traces import Floats, Integers

_ORDER_TRACES = 200_000


@dataclass(frozen=True, eq=False)
class Profile:
    """Fold and signed offsets along a line, or inline by inline, in a screenful of steps."""

    name: str
    numbers: Integers
    folds: Integers
    offset_min: Floats
    offset_max: Floats


def offset_range(survey: Survey) -> tuple[float, float]:
    """The least and the greatest signed offset of the live traces."""
    offsets = survey.offsets[survey.live] if survey.live.any() else survey.offsets
    return float(offsets.min()), float(offsets.max())


def remarks(survey: Survey) -> tuple[Finding, ...]:
    """The survey's findings, and for a stack what that means for velocity analysis."""
    verb = "is taken to be" if survey.location_name == "Trace" else "is"
    text = f"The file {verb} stacked, so it suits post-stack work but has no velocity spectrum."
    return survey.findings + (Finding(text),) * survey.is_stacked


def describe(survey: Survey) -> list[tuple[str, str]]:
    """(label, value) rows. What the user overrode, or velpick assumed, is marked as such."""
    layout, time, options = survey.layout, survey.time, survey.options
    kind = f"SEG-Y revision {layout.revision}" if layout.kind == "SEG-Y" else "Seismic Unix"
    unit = "metres" if survey.length_unit == "m" else "feet"
    stated = layout.binary.get("measurement_system") in (1, 2)
    folds, (least, most) = survey.folds, offset_range(survey)

    def marked(text: str, override: object) -> str:
        return f"{text} (as given)" if override else text

    traces = f"{survey.trace_count:,}, {'stacked' if survey.is_stacked else 'prestack'}"
    rows = [
        ("Format", f"{kind}, {marked(f'{layout.byte_order}-endian', options.byte_order)}"),
        ("Samples", marked(FORMATS[layout.sample_format].description, options.sample_format)),
        ("Traces", f"{traces} (assumed)" if survey.location_name == "Trace" else traces),
        ("Interval", marked(f"{time.step * 1000:g} ms", options.interval)),
        ("Length", f"{counted(time.count, 'sample')}, {time.first:g} to {time.last:g} s"),
        (
            "Length unit",
            marked(unit, options.length_unit) if stated or options.length_unit else
            f"{unit} (assumed)",
        ),
        ("Sort order", sort_order(survey)),
        ("Locations", marked(_locations(survey), options.cdp_byte or options.one_gather)),
        ("Fold", _span(folds.min(), folds.max())),
        (
            "Offsets",
            marked(f"{_span(least, most)} {survey.length_unit}",
                   options.offsets or options.offset_byte) if survey.has_offsets else "all zero",
        ),
    ]  # fmt: skip
    if survey.null is not None:
        rows.append(("Null value", f"{survey.null:g}"))
    return rows


def sort_order(survey: Survey) -> str:
    """The word that changes least often from trace to trace, in the first part of the file."""
    part = slice(0, _ORDER_TRACES)
    keys: dict[str, np.ndarray] = {"by CDP": survey.cdps[part]}
    if survey.is_3d:
        keys = {"by inline": survey.inlines[part], "by crossline": survey.crosslines[part]}
    elif survey.location_name != "CDP":
        keys = {f"by {survey.location_name.lower()}": survey.cdps[part]}
    if len(survey.folds) == 1:
        return "one trace" if survey.trace_count == 1 else "one gather"
    if not survey.is_stacked:
        records = survey.word(WORDS["field_record"].byte)[part]
        keys |= {"by shot": records, "by offset": survey.offsets[part]}
        if survey.folds.max() <= 1 and is_constant(records):
            return "one shot record"
    runs = {name: _ordered_runs(values) for name, values in keys.items()}
    name = min(runs, key=lambda name: runs[name])
    return name if runs[name] < np.inf else "not sorted"


def profile(survey: Survey, steps: int = 600) -> Profile:
    """Each step has the highest fold and the whole offset range of the locations that it covers."""
    numbers = survey.location_numbers[:, 0]
    starts = np.flatnonzero(np.diff(numbers, prepend=numbers[0] - 1))
    starts = starts[:: -(-len(starts) // steps)]
    lines = survey.inlines if survey.is_3d else survey.cdps
    step_of = np.searchsorted(numbers[starts], lines[survey.live], "right") - 1
    least, most = np.full((2, len(starts)), np.nan)
    np.fmin.at(least, step_of, survey.offsets[survey.live])
    np.fmax.at(most, step_of, survey.offsets[survey.live])
    name = "Inline" if survey.is_3d else survey.location_name
    return Profile(name, numbers[starts], np.maximum.reduceat(survey.folds, starts), least, most)


def _ordered_runs(values: np.ndarray) -> float:
    """How many runs of equal values there are; infinite unless they mark an order."""
    firsts = values[np.concatenate([[True], values[1:] != values[:-1]])]
    steps = np.diff(firsts.astype(np.float64))
    monotonic = (steps > 0).all() or (steps < 0).all()
    grouped = 2 * len(firsts) <= len(values) and len(set(firsts.tolist())) == len(firsts)
    return len(firsts) if len(firsts) > 1 and (monotonic or grouped) else np.inf


def _locations(survey: Survey) -> str:
    numbers = survey.location_numbers
    spans = [_span(column.min(), column.max()) for column in numbers.T]
    if survey.is_3d:
        return f"{counted(len(numbers), 'bin')}: inlines {spans[0]}, crosslines {spans[1]}"
    name = survey.location_name
    return f"{counted(len(numbers), name if name == 'CDP' else name.lower())}: {spans[0]}"


def _span(least: float, most: float) -> str:
    low, high = f"{round(float(least), 2):.10g}", f"{round(float(most), 2):.10g}"
    return low if low == high else f"{low} to {high}"
