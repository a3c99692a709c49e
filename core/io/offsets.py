"""Offsets from the offset word, from coordinates, or from the user."""

import numpy as np
from numpy.typing import NDArray

from velpick.core.io.binning import Bins, distinct
from velpick.core.io.coordinates import angular_unit, points, source_receiver_distances
from velpick.core.io.findings import Finding
from velpick.core.io.header_index import HeaderIndex
from velpick.core.io.headers import (
    AUXILIARY_IDS,
    EXACT_OFFSET_MARK,
    WORDS,
    Headers,
    Word,
    get_word,
    scale_of,
)
from velpick.core.io.likely_words import LARGEST_OFFSET
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.trace_store import PROBED_HEADERS, TraceStore, is_constant, is_zero
from velpick.core.traces import Floats, Integers

_ENDS = ("source_x", "source_y", "receiver_x", "receiver_y")


def offset_words(store: TraceStore, options: ReadOptions) -> list[Word]:
    """The further words that ``find_offsets`` will want, so that one scan gets them all."""
    headers = store.probed_headers
    if options.offsets or options.offset_byte:
        return []
    if _has_exact_offsets(headers):
        return [WORDS["unassigned_1"]]
    if not get_word(headers, "offset").any() and _has_both_ends(headers):
        return [WORDS[name] for name in (*_ENDS, "coordinate_scalar")]
    return []


def find_offsets(
    store: TraceStore, index: HeaderIndex, live: NDArray[np.bool_], options: ReadOptions
) -> tuple[np.ndarray, list[Finding]]:
    """Each trace's offset as the headers give it, in the survey's length unit."""
    stored = index[Word(options.offset_byte or WORDS["offset"].byte)]
    if options.offsets:
        return stored, []
    headers = store.probed_headers
    if not options.offset_byte and _has_exact_offsets(headers):
        exact = index[WORDS["unassigned_1"]].view(np.float32)
        with np.errstate(invalid="ignore"):
            return np.where((np.abs(exact - stored) <= 0.5) & (exact != 0), exact, stored), []
    angle, located = angular_unit(headers), _has_both_ends(headers)
    if not is_zero(stored) and np.any(stored, where=live):
        indices = store.spread(PROBED_HEADERS)
        probed, heard = stored[indices].astype(np.float64), live[indices]
        findings = _compare(probed[heard], headers[heard]) if located and not angle else []
        return stored, findings or _check_size(probed[heard])
    if options.offset_byte or not located:
        return stored, []
    if angle := angle or ("degrees, it seems" if _look_like_degrees(headers) else None):
        text = (
            f"The offsets are all zero, and the coordinates are in {angle}, which are not "
            "lengths: give --offsets FIRST STEP, or name the right word with --offset-byte."
        )
        return stored, [Finding(text, True, "offset_byte")]
    offsets = _from_coordinates(index, live)
    if not offsets.any():
        return stored, []
    reach = np.abs(offsets[live])
    text = (
        "The offsets are all zero, so they are computed from the source and receiver coordinates "
        f"and their scalar, which gives {reach.min():g} to {reach.max():g}."
    )
    return offsets, [Finding(text, True, "offset_byte")]


def regular_offsets(bins: Bins, index: HeaderIndex, first: float, step: float) -> Floats:
    """``first + step * k`` for the k-th trace, in the file's order, of each gather."""
    ids = index[WORDS["trace_id"]]
    # A dead channel keeps its place in the spread; an auxiliary one never had a place.
    in_spread = ~np.isin(ids[bins.order], AUXILIARY_IDS)
    before: Integers = np.cumsum(in_spread) - in_spread
    rank = before - np.repeat(before[bins.starts[:-1]], bins.sizes)
    offsets = np.zeros(len(ids))
    offsets[bins.order] = first + step * rank
    return offsets


def _has_exact_offsets(headers: Headers) -> bool:
    return bool((get_word(headers, "unassigned_2") == EXACT_OFFSET_MARK).any())


def _has_both_ends(headers: Headers) -> bool:
    """Whether both ends are given. An end that is always zero is blank, unless the other is near.

    A lone shot may well stand at the origin of its own coordinates, but not of a map's.
    """
    source, receiver = (np.hypot(*points(headers, end).T) for end in ("source", "receiver"))
    if source.any() and receiver.any():
        return True
    one_shot = len(set(get_word(headers, "field_record").tolist())) == 1
    return one_shot and 0 < receiver.max() < 30_000


def _look_like_degrees(headers: Headers) -> bool:
    """Many writers leave the coordinates' unit unset."""
    source, receiver = points(headers, "source"), points(headers, "receiver")
    reach, extent = np.abs(receiver - source).max(), np.abs(source).max(axis=0)
    return bool(0 < reach < 0.3 and (extent > 1).all() and (extent <= (360, 90)).all())


def _check_size(offsets: Floats) -> list[Finding]:
    largest = np.abs(offsets).max(initial=0)
    if largest <= LARGEST_OFFSET:
        return []
    text = (
        f"The offsets reach {largest:,.0f}, so the word may be scaled or hold something else: "
        "name the right word with --offset-byte, or give --offsets FIRST STEP."
    )
    return [Finding(text, True, "offset_byte")]


def _from_coordinates(index: HeaderIndex, live: NDArray[np.bool_]) -> Floats:
    """Distances, negative where the receiver is behind the source along the spread's main axis."""
    words = [WORDS[name] for name in (*_ENDS, "coordinate_scalar")]
    index.load(words)
    source_x, source_y, receiver_x, receiver_y, scalars = (index[word] for word in words)
    east = np.subtract(receiver_x, source_x, dtype=np.float64) * scale_of(scalars)
    north = np.subtract(receiver_y, source_y, dtype=np.float64) * scale_of(scalars)
    along = east if np.abs(east[live]).sum() >= np.abs(north[live]).sum() else north
    return np.hypot(east, north) * np.where(along < 0, -1.0, 1.0)


def _compare(offsets: Floats, headers: Headers) -> list[Finding]:
    distances = source_receiver_distances(headers)
    both = (distances > 0) & (offsets != 0)
    if not both.any() or is_constant(offsets):
        return []
    ratios = np.abs(offsets[both]) / distances[both]
    powers = np.rint(np.log10(ratios))
    powers = powers[(powers != 0) & (np.abs(ratios / 10**powers - 1) < 0.1)]
    if len(powers) > 0.6 * len(ratios):
        larger = np.median(powers) > 0
        factors = [f"{10 ** abs(p):.0f}" for p in distinct(powers[(powers > 0) == larger])]
        text = (
            f"The offsets are {' or '.join(factors)} times {'larger' if larger else 'smaller'} "
            "than the distances between the source and receiver coordinates, whose scalar may be "
            "wrong; the offset word is used, so check that its range is right."
        )
        return [Finding(text, True, "offset_byte")]
    ratio = float(np.median(ratios))
    if abs(abs(np.log(ratio)) + np.log(0.3048)) < 0.02:
        units = ("feet", "metres") if ratio > 1 else ("metres", "feet")
        text = (
            f"The offsets are {ratio:.3g} times the distances between the coordinates, as if they "
            f"were in {units[0]} and the coordinates in {units[1]}; the offset word is used, so "
            "check --length-unit."
        )
        return [Finding(text, True, "length_unit")]
    if not 0.5 < ratio < 2:
        text = (
            f"The offsets reach {np.abs(offsets).max():g}, but the distances between the source "
            f"and receiver coordinates reach {distances.max():.6g}; the offset word is used, so "
            "check that its range is right."
        )
        # An offset word that only counts traces or offset classes falls short of the distances.
        return [Finding(text, ratio < 1, "offset_byte")]
    return []
