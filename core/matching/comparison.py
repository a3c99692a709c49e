"""Reading pairs of traces, and what a user should hear about the figures that they give."""

from dataclasses import dataclass

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.matching.bandpass import Pair, exact_band_pass
from velpick.core.matching.flow import check_below_nyquist
from velpick.core.matching.mistie import Mistie, measure_mistie
from velpick.core.matching.pairs import Pairs, find_pairs
from velpick.core.matching.records import Records
from velpick.core.matching.settings import ComparisonSettings
from velpick.core.matching.spectra import FrequencyGrid
from velpick.core.traces import Floats, Sampling

SHAPE_NOT_TIME = "shaping alone promises a common shape, not a common time"

_SHORTEST_WINDOW = 16
_MEASURED_SAMPLES = 8_000_000


@dataclass(frozen=True)
class Comparison:
    """A mis-tie, and the traces that it was measured on."""

    mistie: Mistie
    pairs: int
    overlap: bool
    notes: tuple[str, ...]


def compare(
    records: Records, settings: ComparisonSettings, band_hz: Pair | None = None
) -> Comparison:
    """The mis-tie of side 1 against side 0 as they are, or after one band-pass of both."""
    time = records.traces.time
    if len(records.sides) == 1:
        raise VelpickError(f"{records.name} holds one source only: name a second file.")
    window = window_within(records, settings, records.span_s(0), records.span_s(1))
    pairs = find_pairs(records, settings)
    pairs, a, b = read_pairs(records, pairs, max(_MEASURED_SAMPLES // time.count, 2), window)
    if not len(pairs):
        raise no_pairs(records, settings)
    if band_hz:
        check_below_nyquist(band_hz, time, "--band")
        grid = FrequencyGrid.holding(time.step, time.count)
        band_pass = grid.taps(exact_band_pass(grid, band_hz), time.count - 1)
        a, b = band_pass.convolve(a), band_pass.convolve(b)
    mistie = measure_mistie(a[:, window], b[:, window], time.step, settings.max_shift)
    notes = (*records.notes, *pair_notes(pairs), *mistie_notes(mistie))
    return Comparison(mistie, len(pairs), pairs.overlap, notes)


def window_within(records: Records, settings: ComparisonSettings, *spans_s: Pair) -> slice:
    """The samples that lie in the user's window and in each of these spans."""
    time: Sampling = records.traces.time
    low_s, high_s = max(span[0] for span in spans_s), min(span[1] for span in spans_s)
    first_s, last_s = settings.times or (low_s, high_s)
    first_s, last_s = max(first_s, low_s), min(last_s, high_s)
    if (last_s - first_s) / time.step < _SHORTEST_WINDOW - 1.01:
        raise VelpickError(
            f"The window leaves under {_SHORTEST_WINDOW} samples of {records.name}: "
            f"give --times in seconds, within the recorded {low_s:g} to {high_s:g}."
        )
    return time.between(first_s, last_s)


def read_pairs(
    records: Records, pairs: Pairs, most: int, window: slice
) -> tuple[Pairs, Floats, Floats]:
    """At most ``most`` balanced pairs with signal in the window, and each side's whole traces."""
    pairs = pairs.balanced(most)
    a, b = (records.traces.read(indices) for indices in pairs.traces.T)
    heard = a[:, window].any(axis=1) & b[:, window].any(axis=1)
    if heard.all():
        return pairs, a, b
    return read_pairs(records, pairs.take(np.flatnonzero(heard)), most, window)


def no_pairs(records: Records, settings: ComparisonSettings) -> VelpickError:
    return VelpickError(
        f"{records.name}: no live traces of the two sides share a CDP and an offset, or lie within "
        f"{settings.max_gap} CDPs of each other: check --cdp-byte, or raise --offset-bin or "
        "--max-gap."
    )


def pair_notes(pairs: Pairs) -> list[str]:
    if pairs.overlap:
        return []
    notes = [
        "With no overlap, traces beside the source boundaries are compared, geology and all; "
        f"{SHAPE_NOT_TIME}."
    ]
    if not pairs.cancels_dip:
        notes.append("The source changes one way only, so any dip there is taken for a time shift.")
    return notes


def mistie_notes(mistie: Mistie) -> list[str]:
    if mistie.farther_s is not None:
        return [
            f"The records are most alike at a shift of {mistie.farther_s:.3f} s, outside those "
            "searched, so shift and rotation are unsafe: raise --max-shift."
        ]
    if mistie.attainable < 0.4:
        return [
            f"The records correlate at {mistie.attainable:.2f} at best, so shift and rotation mean "
            "little: check that they cover the same ground, or choose --times."
        ]
    return []
