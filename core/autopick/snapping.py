"""The semblance peak that a click was meant for."""

import numpy as np

from velpick.core.traces import Floats, Sampling

_LESSER_PEAK = 0.6
"""A peak under this share of the highest one in reach is a ripple on its flank."""


def snap_to_peak(
    panel: Floats,
    time: Sampling,
    velocity: Sampling,
    time_s: float,
    at_velocity: float,
    reach_s: float = 0.05,
    reach_velocity: float | None = None,
) -> tuple[float, float]:
    """The (time in s, velocity) of the nearest peak of a panel, refined between samples.

    A semblance peak is a ridge that is nearly level for the length of the window, so its time is
    the middle of that ridge. With no peak in reach, the point comes back as it was given.

    Args:
        reach_velocity: by default 8 % of ``at_velocity``.
    """
    reach_velocity = max(reach_velocity or 0.08 * at_velocity, velocity.step)
    reach_s = max(reach_s, time.step)
    rows = time.between(time_s - reach_s, time_s + reach_s)
    columns = velocity.between(at_velocity - reach_velocity, at_velocity + reach_velocity)
    crests = panel[rows, columns]
    left = panel[rows, np.maximum(np.arange(columns.start, columns.stop) - 1, 0)]
    right = panel[rows, np.minimum(np.arange(columns.start, columns.stop) + 1, velocity.count - 1)]
    crests = np.where((crests > left) & (crests >= right), crests, 0)
    if not crests.any():
        return time_s, at_velocity
    i, j = np.nonzero(crests >= _LESSER_PEAK * crests.max())
    i, j = i + rows.start, j + columns.start
    distances = np.hypot(
        (time.first + i * time.step - time_s) / reach_s,
        (velocity.first + j * velocity.step - at_velocity) / reach_velocity,
    )
    nearest = int(distances.argmin())
    row, column = _middle_of_ridge(
        panel, int(i[nearest]), int(j[nearest]), round(2 * reach_s / time.step)
    )
    return time.first + row * time.step, velocity.first + column * velocity.step


def _middle_of_ridge(panel: Floats, row: int, column: int, reach: int) -> tuple[float, float]:
    """Follow a crest up and down; return the centroid of its top, in fractional samples."""
    crest = {row: _crest(panel[row], column)}
    for direction in (-1, 1):
        for at in range(row + direction, row + direction * (reach + 1), direction):
            if not 0 <= at < len(panel):
                break
            place, height = _crest(panel[at], round(crest[at - direction][0]))
            if abs(place - crest[at - direction][0]) > max(3, 0.02 * panel.shape[1]):
                break
            crest[at] = place, height
    rows = np.array(sorted(crest))
    places, heights = np.array([crest[at] for at in rows]).T
    top = row - int(rows[0])
    # Cross the shallow dips between the lobes of one wavelet, but no valley between two events.
    span = _run_above(heights, top, 0.8 * heights[top])
    top = span.start + int(heights[span].argmax())
    span = _run_above(heights, top, 0.7 * heights[top])
    weights = heights[span] - 0.7 * heights[top]
    middle = float(weights @ rows[span] / weights.sum())
    return middle, float(np.interp(middle, rows, places))


def _run_above(heights: Floats, index: int, level: float) -> slice:
    below = np.flatnonzero(heights < level)
    return slice(
        below[below < index].max(initial=-1) + 1, below[below > index].min(initial=len(heights))
    )


def _crest(values: Floats, column: int) -> tuple[float, float]:
    """Climb to the nearest maximum of one row: its place, from a parabola, and its height."""
    for step in (-1, 1):
        while 0 <= column + step < len(values) and values[column + step] > values[column]:
            column += step
    if not 0 < column < len(values) - 1:
        return float(column), float(values[column])
    before, here, after = values[column - 1 : column + 2].tolist()
    bend = 2 * here - before - after
    return column + ((after - before) / (2 * bend) if bend > 0 else 0.0), here
