"""Which of a gather's reflections repeat an earlier one after a trip through the water."""

import numpy as np
from numpy.typing import NDArray

from velpick.core.autopick.multiples import water_velocities
from velpick.core.autopick.reflections import Reflections
from velpick.core.traces import METRES_PER, Floats, LengthUnit

_WATER_M_S = (1460.0, 1540.0)
_SEDIMENT = 1.25
"""The most, over that of water, that the velocity of a reverberating layer may be."""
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
    pairs, τw is the time of the sea bed, if there is one. Trips down to a hard bed in the soft
    sediment just below are found in the same way.
    """
    is_sure = found.significances > _SURE
    low, high = water_velocities(length_unit)
    in_water = np.flatnonzero(is_sure & (found.velocities > low) & (found.velocities < high))
    limits = np.array(_WATER_M_S) / METRES_PER[length_unit]
    water = np.clip(found.velocities[in_water[0]], *limits) if len(in_water) else limits.mean()

    pairs = _through_water(found, water, high)
    deeper = (pairs | _through_sediment(found, water)) & is_sure[:, None] & _no_stronger(found)
    trip_s = _shared_lag(found, pairs)
    # Once a shared lag has proved the reverberation, amplitudes and faint sources cannot deny it.
    if trip_s is None and len(in_water):
        trip_s = found.times_s[in_water[0]]
        pairs &= is_sure[:, None] & _no_stronger(found)
        if is_sure.sum() > _CROWD:
            pairs[np.arange(len(found)) != in_water[0]] = False
    return _echoes(found, pairs, trip_s) | _echoes(found, deeper, _shared_lag(found, deeper))


def with_sea_bed(found: Reflections, length_unit: LengthUnit) -> Reflections:
    """``found``, and a sea bed that is too faint to see where its own multiples prove it.

    They are events at the velocity of water, evenly spaced, the first at two or more spacings.
    """
    low, high = np.array(_WATER_M_S) / METRES_PER[length_unit]
    echoes = found.only((found.velocities > low) & (found.velocities < high))
    if len(echoes) < _FEWEST_REPEATS:
        return found
    for first_order in (1, 2, 3):
        orders = np.rint(echoes.times_s / echoes.times_s[0] * first_order)
        trip_s = float(np.median(echoes.times_s / orders))
        on_time = np.abs(echoes.times_s - orders * trip_s) < _SAME_PERIODS * found.period_s
        if len(set(orders[on_time])) >= max(_FEWEST_REPEATS, 0.7 * len(echoes)):
            break
    else:
        return found
    is_seen = (np.abs(found.times_s - trip_s) < found.period_s) & (found.velocities < 1.1 * high)
    if first_order == 1 or trip_s < 4 * found.period_s or is_seen.any():
        return found
    echoes = echoes.only(on_time)
    best = max(echoes, key=lambda echo: echo.significance)
    error = float(np.hypot(best.error, echoes.velocities.std()))
    return Reflections.of([*found, best._replace(time_s=trip_s, error=error)], found.period_s)


def _lags_s(found: Reflections) -> Floats:
    """From each row's event to each column's; NaN unless that is clearly later."""
    lags_s = found.times_s - found.times_s[:, None]
    return np.where(lags_s > 2 * found.period_s, lags_s, np.nan)


def _delayed(found: Reflections, layer_velocity: float) -> Floats:
    """Predicted over measured velocity, if a layer delays each row's event to each column's."""
    moments = (found.velocities**2 * found.times_s)[:, None] + layer_velocity**2 * _lags_s(found)
    return np.asarray(np.sqrt(moments / found.times_s) / found.velocities)


def _through_water(found: Reflections, water: float, fastest_water: float) -> NDArray[np.bool_]:
    """Whether each column's event could be the row's, delayed by water alone."""
    velocities, errors = found.velocities, found.relative_errors
    allowed = _SAME_VELOCITY + np.minimum(2 * np.hypot(errors, errors[:, None]), 0.02)
    # A short trip slows a deep event too little to tell it from a primary within that allowance.
    is_slower = (velocities < velocities[:, None]) | (velocities < fastest_water)
    return np.asarray((np.abs(_delayed(found, water) - 1) < allowed) & is_slower)


def _through_sediment(found: Reflections, water: float) -> NDArray[np.bool_]:
    """Whether each column's event could be the row's, slowed by water and soft sediment."""
    velocities, errors = found.velocities, found.relative_errors
    is_slower = velocities < velocities[:, None] * (1 - np.hypot(errors, errors[:, None]))
    is_between = (_delayed(found, water) < 1) & (_delayed(found, _SEDIMENT * water) > 1)
    return np.asarray(is_slower & is_between)


def _no_stronger(found: Reflections) -> NDArray[np.bool_]:
    """AGC can lift a multiple (column) over its primary (row) in power, but not coherence too."""
    powers, coherences = found.powers, found.coherences
    return np.asarray((powers < 2 * powers[:, None]) | (coherences < 1.3 * coherences[:, None]))


def _echoes(
    found: Reflections, pairs: NDArray[np.bool_], trip_s: float | None
) -> NDArray[np.bool_]:
    """The later event of each pair that is one or two trips apart."""
    if trip_s is None:
        return np.zeros(len(found), bool)
    lags_s = _lags_s(found)
    trips = np.clip(np.rint(lags_s / trip_s), 1, 2)
    on_time = np.abs(lags_s - trips * trip_s) < _SAME_PERIODS * found.period_s
    return np.asarray((pairs & on_time).any(axis=0))


def _shared_lag(found: Reflections, pairs: NDArray[np.bool_]) -> float | None:
    """The lag that far more of the sure pairs have than chance would give, if there is one."""
    is_sure = found.significances > _SURE
    lags_s = np.sort(_lags_s(found)[pairs & is_sure & is_sure[:, None]])
    repeats, around = (
        lags_s.searchsorted(lags_s + reach * found.period_s)
        - lags_s.searchsorted(lags_s - reach * found.period_s)
        for reach in (_SAME_PERIODS / 2, 3)
    )
    by_chance = (around - repeats) * _SAME_PERIODS / 6
    excess = repeats - by_chance - 3 * np.sqrt(by_chance)
    if excess.max(initial=0) < max(_FEWEST_REPEATS, is_sure.sum() / 8):
        return None
    best = excess.argmax()
    # Two trips are as common a lag as one.
    halves = excess * (np.abs(2 * lags_s - lags_s[best]) < _SAME_PERIODS * found.period_s)
    return float(lags_s[halves.argmax() if halves.max() > excess[best] / 3 else best])
