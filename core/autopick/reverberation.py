"""Which of a gather's reflections repeat an earlier one after a trip through the water."""

import numpy as np
from numpy.typing import NDArray

from velpick.core.autopick.multiples import water_velocities
from velpick.core.autopick.reflections import Reflections
from velpick.core.traces import METRES_PER, Floats, LengthUnit

_WATER_M_S = (1460.0, 1540.0)
_SURE = 5.5
"""The significance that a reflection needs to predict a multiple."""
_SAME_VELOCITY = 0.012
_SAME_PERIODS = 0.3
_FEWEST_REPEATS = 3
_CROWD = 24
"""Among more reflections than this, some fall by chance wherever multiples are predicted."""


def reverberations(found: Reflections, length_unit: LengthUnit) -> NDArray[np.bool_]:
    """Mark the water-bottom and peg-leg multiples.

    One trip through the water adds τw to the time, and vw² τw to v² τ, of any event, itself a
    multiple or not. τw is the lag that most such pairs share. That needs no sea-bed reflection,
    which shallow water hides, and is not misled by a wavelet whose energy comes late. With too few
    pairs, τw is the time of the sea bed, if there is one.
    """
    is_sure = found.significances > _SURE
    low, high = water_velocities(length_unit)
    in_water = np.flatnonzero(is_sure & (found.velocities > low) & (found.velocities < high))
    limits = np.array(_WATER_M_S) / METRES_PER[length_unit]
    water = np.clip(found.velocities[in_water[0]], *limits) if len(in_water) else limits.mean()

    lags_s = found.times_s - found.times_s[:, None]
    pairs = is_sure[:, None] & _through_water(found, lags_s, water, high)
    trip_s, repeats = _commonest(lags_s[pairs & is_sure], found.period_s)
    if repeats < max(_FEWEST_REPEATS, is_sure.sum() / 8):
        if not len(in_water):
            return np.zeros(len(found), bool)
        trip_s = found.times_s[in_water[0]]
        if is_sure.sum() > _CROWD:
            pairs[np.arange(len(found)) != in_water[0]] = False
    trips = np.clip(np.rint(lags_s / trip_s), 1, 2)
    on_time = np.abs(lags_s - trips * trip_s) < _SAME_PERIODS * found.period_s
    return np.asarray((pairs & on_time).any(axis=0))


def _through_water(
    found: Reflections, lags_s: Floats, water: float, fastest_water: float
) -> NDArray[np.bool_]:
    """Whether each column's event could be the row's, delayed by water alone."""
    velocities, errors = found.velocities, found.relative_errors
    moments = (velocities**2 * found.times_s)[:, None] + water**2 * np.abs(lags_s)
    misses = np.abs(np.sqrt(moments / found.times_s) / velocities - 1)
    allowed = _SAME_VELOCITY + np.minimum(2 * np.hypot(errors, errors[:, None]), 0.02)
    # A short trip slows a deep event too little to tell it from a primary within that allowance.
    is_slower = (velocities < velocities[:, None]) | (velocities < fastest_water)
    # AGC can lift a multiple over its primary, but not in both power and coherence.
    is_no_stronger = (found.powers < 2 * found.powers[:, None]) | (
        found.coherences < 1.3 * found.coherences[:, None]
    )
    is_later = lags_s > 2 * found.period_s
    return np.asarray(is_later & (misses < allowed) & is_slower & is_no_stronger)


def _commonest(lags_s: Floats, period_s: float) -> tuple[float, float]:
    """The lag that stands out most, and how many more pairs have it than chance would give."""
    if not len(lags_s):
        return period_s, 0.0
    lags_s = np.sort(lags_s)
    repeats, around = (
        lags_s.searchsorted(lags_s + reach * period_s)
        - lags_s.searchsorted(lags_s - reach * period_s)
        for reach in (_SAME_PERIODS / 2, 3)
    )
    by_chance = (around - repeats) * _SAME_PERIODS / 6
    excess = repeats - by_chance - 3 * np.sqrt(by_chance)
    return float(lags_s[excess.argmax()]), float(excess.max())
