"""Drawing traces into an array of screen pixels, in time that depends on the screen alone."""

import math
from dataclasses import dataclass
from functools import reduce

import numpy as np
from numpy.typing import NDArray
from PyQt6.QtGui import QImage

from velpick.app.plots.colours import BLANK, ColourScale, as_image, colour_table
from velpick.core.traces import Floats, Sampling

_MOST_TAPS = 6
_LEAST_WIGGLE_SPACING_PX = 2.5
_LARGEST_EXCURSION = 1.4
"""In trace spacings."""
_SUBPIXELS = 16
_FARTHEST_PX = 1000
"""The longest swing whose subpixels, and their differences, fit in 16 bits."""


@dataclass(frozen=True, eq=False)
class Grid:
    """Values by column and row, each in the middle of its cell."""

    values: Floats
    x: Sampling
    y: Sampling


def draw_density(
    grid: Grid, columns: Sampling, rows: Sampling, scale: ColourScale, smooth: bool
) -> QImage:
    """Colour the pixels whose centres lie at ``columns`` and ``rows``."""
    seen = grid.x.between(columns.first - grid.x.step, columns.last + grid.x.step)
    stride = max(int(columns.step / grid.x.step / 2), 1)
    seen = slice(seen.start, seen.stop, stride)
    x = grid.x.part(seen)
    levels = _resample(grid.values[seen].T, grid.y, rows, smooth, axis=0)
    levels -= np.float32(scale.low)
    levels *= np.float32(BLANK / (scale.high - scale.low))
    if smooth or columns.step > 1.5 * x.step:
        entries = _entries(_resample(levels, x, columns, smooth, axis=1))
    else:
        entries = _entries(levels).T.take(_nearest(x, columns.values), axis=0).T
    return as_image(entries, colour_table(scale.colours))


def _entries(levels: Floats) -> NDArray[np.uint8]:
    np.clip(levels, 0, BLANK - 1, out=levels)
    return np.fmin(levels, BLANK, out=levels).astype(np.uint8)


def _nearest(axis: Sampling, places: Floats) -> NDArray[np.intp]:
    return np.rint((places - axis.first) / axis.step).clip(0, axis.count - 1).astype(np.intp)


def _take(values: Floats, indices: NDArray[np.intp], axis: int) -> Floats:
    # take() copies an array that is not in C order before it starts.
    if values.flags.f_contiguous:
        return values.T.take(indices, axis=1 - axis).T
    return values.take(indices, axis=axis)


def _taps(source: Sampling, pixels: Sampling) -> list[NDArray[np.intp]]:
    """The samples that fall within each pixel, as a few arrays of indices."""
    count = min(math.ceil(abs(pixels.step) / source.step), _MOST_TAPS)
    shifts = ((np.arange(count) + 0.5) / count - 0.5) * pixels.step
    return [_nearest(source, pixels.values + shift) for shift in shifts]


def _resample(
    values: Floats, source: Sampling, pixels: Sampling, smooth: bool, axis: int
) -> Floats:
    """Average where a pixel covers several samples; otherwise interpolate, or take the nearest."""
    if abs(pixels.step) > 1.5 * source.step:
        first, *others = _taps(source, pixels)
        total = _take(values, first, axis)
        for indices in others:
            total += _take(values, indices, axis)
        total *= np.float32(1 / (1 + len(others)))
        return total
    if not smooth:
        return _take(values, _nearest(source, pixels.values), axis)
    places = ((pixels.values - source.first) / source.step).clip(0, source.count - 1)
    below = places.astype(np.intp)
    lower = _take(values, below, axis)
    result = _take(values, np.minimum(below + 1, source.count - 1), axis)
    result -= lower
    result *= np.expand_dims((places - below).astype(np.float32), 1 - axis)
    result += lower
    return result


def draw_wiggles(
    grid: Grid, columns: Sampling, rows: Sampling, clip: float, fill: bool, ink: int
) -> QImage:
    """Wiggle traces in the RGB colour ``ink`` on a clear ground; ``clip`` swings one spacing."""
    stride = math.ceil(_LEAST_WIGGLE_SPACING_PX * columns.step / grid.x.step)
    seen = grid.x.between(columns.first - 2 * grid.x.step, columns.last + 2 * grid.x.step)
    seen = slice(seen.start - seen.start % stride, seen.stop, stride)
    x = grid.x.part(seen)
    least, most = _row_extremes(grid.values[seen], grid.y, rows)
    spacing_px = x.step / columns.step

    def to_subpixels(amplitudes: Floats) -> NDArray[np.int16]:
        reach = min(_LARGEST_EXCURSION * spacing_px, _FARTHEST_PX) * _SUBPIXELS
        swing = amplitudes / np.float32(clip / (spacing_px * _SUBPIXELS))
        return np.where(swing == swing, swing.clip(-reach, reach), 0).astype(np.int16, order="C")

    left, right = to_subpixels(least), to_subpixels(most)
    if fill:
        np.minimum(left, 0, out=left)
    half_line = round(min(0.5, 0.08 * spacing_px) * _SUBPIXELS)
    left -= half_line
    right += half_line
    # Only the nearest trace and its two neighbours can reach a column of pixels.
    cover = np.zeros((columns.count, rows.count), np.int16)
    for neighbour in (-1, 0, 1):
        traces = (_nearest(x, columns.values) + neighbour).clip(0, x.count - 1)
        start_px = (columns.values - x.values[traces]) / columns.step - 0.5
        start = (start_px.clip(-_FARTHEST_PX - 2, _FARTHEST_PX + 2) * _SUBPIXELS).astype(np.int16)
        inked = np.minimum(right[traces], start[:, None] + _SUBPIXELS)
        inked -= np.maximum(left[traces], start[:, None])
        np.maximum(cover, inked, out=cover)
    table = [(255 * n // _SUBPIXELS) << 24 | ink & 0xFFFFFF for n in range(_SUBPIXELS + 1)]
    return as_image(cover.astype(np.uint8).T, table)


def _row_extremes(values: Floats, y: Sampling, rows: Sampling) -> tuple[Floats, Floats]:
    """The least and the greatest value that each trace takes within each row of pixels."""
    edges = Sampling(rows.first - rows.step / 2, rows.step, rows.count + 1)
    at_edges = _resample(values, y, edges, smooth=True, axis=1)
    parts = [at_edges[:, :-1], at_edges[:, 1:]]
    if abs(rows.step) > y.step:
        parts += [_take(values, indices, 1) for indices in _taps(y, rows)]
    return reduce(np.minimum, parts), reduce(np.maximum, parts)
