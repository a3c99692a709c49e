"""Overlapping windows along a trace, and levels that vary smoothly from one to the next."""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from velpick.core.traces import Floats


@dataclass(frozen=True, eq=False)
class Window:
    """One stretch of a trace.

    Attributes:
        core: its own samples; the cores tile the trace.
        solved: the wider stretch that is solved, since a cut event leaves false spikes beside it.
        share: its weight at each solved sample; the shares of all the windows add up to 1.
    """

    core: slice
    solved: slice
    share: Floats


def overlapping_windows(count: int, length: float, reach: int) -> list[Window]:
    """Cover ``count`` samples with equal cores of about ``length``, for a wavelet of ``reach``.

    Neighbours cross-fade over one reach, and each is solved for one reach more than it gives.
    """
    reach = max(reach, 16)
    number = max(round(count / max(length, 3 * reach)), 1)
    windows = []
    for start, stop in pairwise(count * edge // number for edge in range(number + 1)):
        solved = slice(max(start - 3 * reach // 2, 0), min(stop + 3 * reach // 2, count))
        at = np.arange(solved.start, solved.stop)
        begun = _fade_in(at - start, reach) if start else np.ones(len(at))
        ended = _fade_in(at - stop, reach) if stop < count else 0.0
        windows.append(Window(slice(start, stop), solved, begun - ended))
    return windows


def level_at(windows: list[Window], levels: Floats, samples: slice) -> Floats:
    """Join each trace's levels, one a window, geometrically between the windows' centres.

    A window with next to no level, such as a muted one, takes its neighbour's.
    """
    levels = np.where(levels > 1e-7 * levels.max(axis=1, keepdims=True), levels, 0.0)
    order = range(len(windows))
    for source, target in (*pairwise(order), *pairwise(order[::-1])):
        levels[:, target] = np.where(levels[:, target], levels[:, target], levels[:, source])
    centres = [(window.core.start + window.core.stop - 1) / 2 for window in windows]
    place = np.interp(np.arange(samples.start, samples.stop), centres, order)
    before = place.astype(np.int64)
    after, fraction = np.minimum(before + 1, len(windows) - 1), place - before
    return levels[:, before] ** (1 - fraction) * levels[:, after] ** fraction


def _fade_in(distance: np.ndarray, width: int) -> Floats:
    return np.sin(np.pi / 2 * np.clip(distance / width + 0.5, 0, 1)) ** 2
