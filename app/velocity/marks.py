"""What is drawn over the spectra, as plain coordinates that all three panels share."""

from collections.abc import Iterable
from typing import TypeAlias

import numpy as np
from numpy.typing import ArrayLike

from velpick.app.plots.sketch import Style
from velpick.core.autopick.interval_band import interval_band
from velpick.core.autopick.multiples import picks_on_multiples, predicted_multiples
from velpick.core.traces import Floats, LengthUnit, Sampling
from velpick.core.velocity.dix import interval_velocities
from velpick.core.velocity.picks import VelocityFunction

# From back to front. The colours stand out on every spectrum colour map.
STYLES = {
    "corridor": Style("", "#ff9ff3", dashed=True),
    "guide": Style("guide", "#ff9ff3", 1.5),
    "neighbours": Style("neighbours", "#a9b0bb"),
    "interpolated": Style("interpolated", "#5ce1ff", 1.5, dashed=True),
    "band": Style("", "#ffb14a", dashed=True),
    "interval": Style("interval velocity", "#ffb14a", 1.5),
    "function": Style("", "#ffffff"),
    "impossible": Style("no real interval velocity", "#ff4136", 3),
    "multiples": Style("multiples", "#ff6b6b", 9, symbol="x"),
    "error bars": Style("", "#ffffff", 1.5),
    "manual": Style("picks", "#ffffff", 10, symbol="o"),
    "automatic": Style("automatic", "#ff7ad9", 13, symbol="d"),
    "suspect": Style("on a multiple", "#ff4136", 22, symbol="t"),
    "selected": Style("", "#ffffff", 17, symbol="o"),
}

Points: TypeAlias = tuple[Floats, Floats]
"""Velocities and times; in a line, NaN lifts the pen."""
Marks: TypeAlias = dict[str, Points]

NOTHING: Points = (np.empty(0), np.empty(0))


def function_marks(function: VelocityFunction, selected: int | None, time: Sampling) -> Marks:
    """The picks, the line through them, and their Dix interval velocities."""
    velocities, times_s = function.velocities, function.times_s
    automatic = np.array([pick.automatic for pick in function.picks], bool)
    chosen = [] if selected is None else [selected]
    intervals = interval_velocities(function)
    pairs = [slice(i - 1, i + 1) for i in np.flatnonzero(np.isnan(intervals))]
    return {
        "function": _curves([function], time),
        "manual": (velocities[~automatic], times_s[~automatic]),
        "automatic": (velocities[automatic], times_s[automatic]),
        "selected": (velocities[chosen], times_s[chosen]),
        "interval": _steps(intervals, times_s),
        "impossible": _joined((velocities[pair], times_s[pair]) for pair in pairs),
    }


def uncertainty_marks(function: VelocityFunction) -> Marks:
    """Each pick's 90 % interval, and the same carried through Dix."""
    bars = (
        ([p.velocity - p.uncertainty, p.velocity + p.uncertainty], [p.time_s, p.time_s])
        for p in function.picks
        if p.uncertainty is not None
    )
    ends = interval_band(function) if function else ()
    return {
        "error bars": _joined(bars),
        "band": _joined(_steps(end, function.times_s) for end in ends),
    }


def multiple_marks(function: VelocityFunction, length_unit: LengthUnit, time: Sampling) -> Marks:
    multiples = predicted_multiples(function, length_unit, time.last)
    suspects = list(picks_on_multiples(function, length_unit))
    return {
        "multiples": (
            np.array([multiple.velocity for multiple in multiples]),
            np.array([multiple.time_s for multiple in multiples]),
        ),
        "suspect": (function.velocities[suspects], function.times_s[suspects]),
    }


def neighbour_marks(
    neighbours: list[VelocityFunction], interpolated: VelocityFunction, time: Sampling
) -> Marks:
    return {
        "neighbours": _joined((f.velocities, f.times_s) for f in neighbours),
        "interpolated": _curves([interpolated], time),
    }


def guide_marks(guide: VelocityFunction, corridor: float, time: Sampling) -> Marks:
    walls = [guide.scaled(1 - corridor), guide.scaled(1 + corridor)]
    return {"guide": _curves([guide], time), "corridor": _curves(walls, time)}


def _curves(functions: list[VelocityFunction], time: Sampling) -> Points:
    """Each function over the whole time axis, held beyond its ends as the correction holds it."""
    times = [(f, np.union1d(f.times_s, [time.first, time.last])) for f in functions if f]
    return _joined((function.velocity_at(times_s), times_s) for function, times_s in times)


def _steps(layers: Floats, bases_s: Floats) -> Points:
    edges_s = np.concatenate([np.minimum(bases_s[:1], 0), bases_s])
    return np.repeat(layers, 2), np.repeat(edges_s, 2)[1:-1]


def _joined(lines: Iterable[tuple[ArrayLike, ArrayLike]]) -> Points:
    parts = [np.column_stack([np.array(line, float), [np.nan, np.nan]]) for line in lines]
    if not parts:
        return NOTHING
    velocities, times_s = np.concatenate(parts, axis=1)
    return velocities, times_s
