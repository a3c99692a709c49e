"""Which header words behave like CDPs, offsets or line numbers. The user makes the choice."""

from itertools import permutations
from typing import NamedTuple

import numpy as np

from velpick.core.io.binning import bin_traces, distinct
from velpick.core.io.coordinates import points, source_receiver_distances
from velpick.core.io.headers import HEADER_BYTES, WORDS, Word, word_view
from velpick.core.io.raw_headers import RawHeaders
from velpick.core.traces import Integers

# Text, floats and coordinates, read as line numbers, lie beyond this.
LARGEST_LINE_NUMBER = 2_000_000
LARGEST_OFFSET = 100_000

_OFFERED = 4
_FAR_BEHIND = 1.2
_USUAL_LINE_BYTES = ((189, 193), (189, 21), (9, 21), (9, 13), (5, 21), (221, 21), (181, 185))
_LARGEST_CDP = 100_000_000
_NAME_AT = {word.byte: name for name, word in WORDS.items() if word.size == 4}
_NOT_CDPS = {WORDS[name].byte for name in ("field_record", "channel", "trace_in_cdp")}


class LikelyWord(NamedTuple):
    """A four-byte word, and what it held in the headers that were examined."""

    byte: int
    least: int
    most: int
    values: int

    def __str__(self) -> str:
        name = _NAME_AT.get(self.byte, "").replace("_", " ").replace("cdp", "CDP")
        place = f"{self.byte}-{self.byte + 3}" + (f" ({name})" if name else "")
        return f"bytes {place}: {self.values:,} values, {self.least} to {self.most}"


def likely_offset_words(headers: RawHeaders) -> list[LikelyWord]:
    """Words of the size of offsets that are no mere counters, the likeliest first."""
    distances = source_receiver_distances(headers.sample)
    scores = {}
    for byte, values in _varying_words(headers).items():
        kinds, size = distinct(values), np.abs(values)
        if len(kinds) < 3 or not 10 <= size.max() <= LARGEST_OFFSET:
            continue
        matches = float(np.mean(np.abs(size - distances) <= 0.02 * distances + 1))
        changing = float(np.mean(np.diff(values) != 0))
        counter = len(kinds) > 0.9 * (np.ptp(kinds) + 1) or np.median(np.abs(np.diff(values))) == 1
        # A spread comes much nearer to its source than it reaches from it.
        reach = 1 - size.min() / size.max()
        if matches > 0.9 or (not counter and reach > 0.3):
            coordinate = 73 <= byte <= 85 and matches <= 0.9
            scores[byte] = 2 * matches + changing + reach + (byte == 37) - coordinate
    return _ranked(headers, scores)


def likely_cdp_words(headers: RawHeaders, offset_byte: int | None = None) -> list[LikelyWord]:
    """Words that number groups of traces with different offsets, the likeliest first."""
    words = _varying_words(headers)
    offsets = words.get(offset_byte or WORDS["offset"].byte)
    if offsets is None and (others := likely_offset_words(headers)):
        offsets = words[others[0].byte]
    midpoints = (points(headers.sample, "receiver") + points(headers.sample, "source"))[:, 0]
    scores = {}
    for byte, values in words.items():
        if byte in _NOT_CDPS or np.abs(values).max() > _LARGEST_CDP:
            continue
        bins = bin_traces(values)
        step = float(np.median(np.diff(bins.numbers[:, 0])))
        shared = bins.sizes > 1
        if step > 100 or len(bins) > 0.45 * len(values):
            continue
        if offsets is not None and bins.agree_on(offsets)[shared].mean() > 0.5:
            continue
        score = 1 / step + (byte == 21)
        if (midpoints != midpoints[0]).any():
            score += 2 * bins.agree_on(np.rint(midpoints))[shared].mean()
        # More groups tell a CDP from a shot, a swath or a reel.
        scores[byte] = score + len(bins) / len(values)
    return _ranked(headers, scores)


def likely_line_words(
    headers: RawHeaders, offset_byte: int | None = None
) -> list[tuple[LikelyWord, LikelyWord]]:
    """Inline and crossline words, other than the standard pair, that make a well-filled grid."""
    words = _varying_words(headers)
    offsets = words.pop(offset_byte or WORDS["offset"].byte, None)
    changes, steps = {}, {}
    for byte, values in words.items():
        kinds = distinct(values)
        if kinds[0] >= 0 and kinds[-1] < LARGEST_LINE_NUMBER and 2 * len(kinds) <= len(values):
            changes[byte] = np.count_nonzero(np.diff(values))
            steps[byte] = float(np.median(np.diff(kinds)))
    scores = {}
    for pair in permutations(sorted(steps, key=lambda byte: steps[byte])[:12], 2):
        if changes[pair[0]] >= changes[pair[1]]:
            continue
        grid = bin_traces(words[pair[0]], words[pair[1]])
        filled = len(grid) / (len(grid.axes[0]) * len(grid.axes[1]))
        areal = filled > 0.6 and len(grid) >= sum(map(len, grid.axes))
        gathers = offsets is not None and grid.agree_on(offsets).mean() < 0.5
        if areal and (gathers or (offsets is None and len(grid) == len(grid.order))):
            scores[pair] = filled + (pair in _USUAL_LINE_BYTES) + 1 / max(steps[b] for b in pair)
    best = sorted(scores, key=lambda pair: -scores[pair])[:2]
    if best[:1] == [_USUAL_LINE_BYTES[0]]:
        return []
    return [(_described(headers, a), _described(headers, b)) for a, b in best]


def _varying_words(headers: RawHeaders) -> dict[int, Integers]:
    words = {byte: _values(headers, byte) for byte in range(1, HEADER_BYTES, 4)}
    return {byte: values for byte, values in words.items() if (values != values[0]).any()}


def _values(headers: RawHeaders, byte: int) -> Integers:
    return word_view(headers.stored, Word(byte), headers.layout.byte_order).astype(np.int64)


def _described(headers: RawHeaders, byte: int) -> LikelyWord:
    values = distinct(_values(headers, byte))
    return LikelyWord(byte, int(values[0]), int(values[-1]), len(values))


def _ranked(headers: RawHeaders, scores: dict[int, float]) -> list[LikelyWord]:
    best = sorted(scores, key=lambda byte: -scores[byte])[:_OFFERED]
    return [_described(headers, b) for b in best if scores[b] > scores[best[0]] - _FAR_BEHIND]
