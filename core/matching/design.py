"""Design the whole match of a set of records, from a sample of their traces."""

from dataclasses import dataclass, replace
from typing import Literal

import numpy as np

from velpick.core.deconvolution.filtering import live_traces
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.errors import SettingError, VelpickError
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.matching.bandpass import Pair, exact_band_pass
from velpick.core.matching.comparison import (
    SHAPE_NOT_TIME,
    mistie_notes,
    no_pairs,
    pair_notes,
    read_pairs,
    window_within,
)
from velpick.core.matching.correction import Share, design_and_score, design_correction
from velpick.core.matching.flow import Flow, Steps, prepare_flow
from velpick.core.matching.mistie import Mistie, measure_mistie
from velpick.core.matching.pairs import Pairs, find_pairs, spread
from velpick.core.matching.records import Records
from velpick.core.matching.settings import MatchSettings
from velpick.core.traces import Floats, Integers, Sampling

DESIGN_TRACES = 400
"""A design reads at most this many traces of each side, and as many pairs, evenly spread."""

_DESIGN_SAMPLES = 2_000_000

Stage = Literal["before", "shaped", "after", "in_band"]


@dataclass(frozen=True, eq=False)
class Operators:
    """All that a worker needs to match traces.

    Attributes:
        filters: one for each side; None leaves a side as it is.
        counts: for each side, the samples that hold data once it is correlated.
        correlates: for each side, whether its filter correlates it with the sweep.
        time: the axis of the result.
    """

    filters: tuple[Wavelet | None, ...]
    counts: tuple[int, ...]
    correlates: tuple[bool, ...]
    time: Sampling

    def apply(self, samples: Floats, side_of: Integers) -> Floats:
        matched = np.zeros((len(samples), self.time.count), np.float32)
        for side, (taps, count) in enumerate(zip(self.filters, self.counts, strict=True)):
            rows, count = side_of == side, min(count, self.time.count)
            if rows.any():
                filtered = taps.convolve(samples[rows]) if taps else samples[rows]
                matched[rows, :count] = filtered[:, :count]
        return matched


@dataclass(frozen=True, eq=False)
class Tie:
    """The mis-tie at each stage, all on the same traces, which no correction was designed on.

    Attributes:
        figures: "in_band" is "after" with both sides band-passed, for records that are not shaped.
        correction: a few words on it; empty for none.
        basis: a sentence on the traces.
        reference: the side that the other is measured against.
        samples: each side's traces of the pairs, as read, and ``window`` their samples in use.
    """

    figures: dict[Stage, Mistie]
    correction: str
    basis: str
    overlap: bool
    reference: int
    samples: tuple[Floats, Floats]
    window: slice


@dataclass(frozen=True, eq=False)
class Chain:
    """One side's steps, its design traces once correlated, and the times that then hold data."""

    steps: Steps
    design_traces: Floats
    span_s: Pair


@dataclass(frozen=True, eq=False)
class MatchDesign:
    """The outcome of ``design_match``. ``tie`` is None if there was nothing to compare."""

    records: Records
    flow: Flow
    chains: tuple[Chain, ...]
    operators: Operators
    tie: Tie | None = None
    notes: tuple[str, ...] = ()

    @property
    def is_shaped(self) -> bool:
        return any("shaping" in chain.steps for chain in self.chains)


def design_match(
    records: Records, settings: MatchSettings, progress: Progress = no_progress
) -> MatchDesign:
    """Shape each side that has a source, then measure and remove the mis-tie between the sides."""
    flow, time = prepare_flow(settings, records.traces.time), records.traces.time
    chains = []
    for side in range(len(records.sides)):
        chains.append(_shape(records, side, flow))
        progress(0.25 * (side + 1))
    shaped = any("shaping" in chain.steps for chain in chains)
    tie = _tie(records, flow, chains, shaped, progress) if len(chains) == 2 else None
    if tie is None and not any(chain.steps for chain in chains):
        raise SettingError(
            f"{records.name} holds one source, so with no shaping nothing is left to do: "
            "leave out --no-shaping, or name a second file."
        )
    if tie is None and shaped:
        flow.notes.append(f"No mis-tie is measured or removed, and {SHAPE_NOT_TIME}.")
    correlates = tuple("correlation" in chain.steps for chain in chains)
    counts = tuple(time.nearest(chain.span_s[1]) + 1 for chain in chains)
    written = counts[1:] if records.last_is_reference else counts
    filters = tuple(flow.taps(*chain.steps.values()) if chain.steps else None for chain in chains)
    operators = Operators(filters, counts, correlates, replace(time, count=max(written)))
    notes = tuple(dict.fromkeys([*records.notes, *flow.notes]))
    return MatchDesign(records, flow, tuple(chains), operators, tie, notes)


def _most_traces(time: Sampling) -> int:
    return min(DESIGN_TRACES, max(_DESIGN_SAMPLES // time.count, 8))


def _shape(records: Records, side: int, flow: Flow) -> Chain:
    name, source, settings = records.name, records.sides[side].source, flow.settings
    indices = np.flatnonzero((records.side_of == side) & records.live)
    traces = live_traces(records.traces.read(spread(indices, _most_traces(flow.time))))
    steps: Steps = {}
    first_s, last_s = records.span_s(side)
    # With a reference and no --source, a sweep can only be meant for the file.
    swept = source == "vibroseis" or (source is None and side == 1)
    if swept and len(traces) and (listening_s := flow.listening_s(traces, last_s, name)):
        steps["correlation"], last_s = flow.pilot.conj(), listening_s
    elif source == "vibroseis" and settings.sweep.ideal_pilot and settings.shaping.shaping:
        steps["ideal pilot"] = flow.recorder.conj()
    if steps:
        traces = flow.taps(*steps.values()).convolve(traces)
    traces = live_traces(traces[:, window_within(records, settings.comparison, (first_s, last_s))])
    if not len(traces):
        raise VelpickError(
            f"The {records.sides[side].name.lower()} traces of {name} are empty in the design "
            "window: check the file, or --times."
        )
    if source and settings.shaping.shaping:
        steps |= flow.shaping_steps(source, traces, name)
    return Chain(steps, traces, (first_s, last_s))


def _tie(
    records: Records, flow: Flow, chains: list[Chain], shaped: bool, progress: Progress
) -> Tie | None:
    """Measure the mis-tie, and add the correction to the steps of the side that is moved."""
    settings, comparison = flow.settings.tie, flow.settings.comparison
    window = window_within(records, comparison, *(chain.span_s for chain in chains))
    pairs, *read = read_pairs(
        records, find_pairs(records, comparison), _most_traces(flow.time), window
    )
    if not len(pairs):
        if records.last_is_reference or not shaped or settings.correction in ("filter", "rotation"):
            raise no_pairs(records, comparison)
        flow.notes.append(str(no_pairs(records, comparison)))
        return None
    fixed = int(settings.tie_to == "impulsive" and not records.last_is_reference)
    moved = chains[1 - fixed]
    kind = settings.correction
    if kind == "auto":
        kind = "rotation" if shaped and not pairs.overlap else "filter"
    design = score = Share(np.arange(len(pairs)), window)
    if kind != "none":
        design, score = design_and_score(records, pairs, window, settings)

    def filtered(side: int, *only: str) -> Floats:
        steps = [x for step, x in chains[side].steps.items() if not only or step in only]
        return flow.taps(*steps).convolve(read[side]) if steps else read[side].astype(float)

    def measured(a: Floats, b: Floats) -> Mistie:
        progress(0.5 + 0.1 * len(figures))
        if not all(share.of(x).any() for share in (design, score) for x in (a, b)):
            raise VelpickError(
                f"{records.name} have too little in common to design a correction on one part and "
                "score it on another: give --times with signal throughout."
            )
        return measure_mistie(score.of(a), score.of(b), flow.time.step, comparison.max_shift)

    figures: dict[Stage, Mistie] = {}
    figures["before"] = measured(filtered(fixed, "correlation"), filtered(1 - fixed, "correlation"))
    a, b = filtered(fixed), filtered(1 - fixed)
    uncorrected = measured(a, b) if shaped else figures["before"]
    if shaped:
        figures["shaped"] = uncorrected
    flow.notes.extend([*pair_notes(pairs), *mistie_notes(uncorrected)])
    description = ""
    if kind != "none":
        correction = design_correction(flow, kind, pairs, design, a, b)
        moved.steps["correction"], description = correction.spectrum, correction.description
        b = filtered(1 - fixed)
        figures["after"] = measured(a, b)
        if correction.band_hz and not shaped:
            band_pass = flow.taps(exact_band_pass(flow.grid, correction.band_hz))
            figures["in_band"] = measured(band_pass.convolve(a), band_pass.convolve(b))
        doubt = _doubt(uncorrected, figures["after"])
        if doubt and shaped and settings.correction == "auto":
            del moved.steps["correction"], figures["after"]
            description, design = "", score
            flow.notes.append(
                f"{doubt}, so the records are shaped but not tied: choose other --times, or "
                f"insist with --correction {kind}."
            )
        elif doubt:
            flow.notes.append(f"{doubt}: do not trust it, and try other --times.")
    basis = _basis(pairs, design, score, flow.time)
    return Tie(figures, description, basis, pairs.overlap, fixed, (read[0], read[1]), window)


def _doubt(before: Mistie, after: Mistie) -> str:
    left_out = "the traces left out of its design"
    if after.correlation < before.correlation - 0.01:
        return f"The correction makes the tie worse on {left_out}"
    if after.correlation < 0.5:
        return f"The correction reaches a correlation of only {after.correlation:.2f} on {left_out}"
    return ""


def _basis(pairs: Pairs, design: Share, score: Share, time: Sampling) -> str:
    def counted(share: Share) -> str:
        return f"{len(share.rows)} pair{'s' * (len(share.rows) != 1)}"

    where = "in the overlap" if pairs.overlap else "at source boundaries"
    if design is score:
        return f"Measured on {counted(score)} {where}."
    if design.window == score.window:
        return f"Designed on {counted(design)} {where}, scored on {len(score.rows)} left out."
    cut_s = time.part(score.window).first
    return f"Designed on {counted(design)} {where} before {cut_s:.3g} s, scored after it."
