"""Interval velocities and depths from stacking velocities (Dix 1955)."""

import numpy as np

from velpick.core.traces import Floats
from velpick.core.velocity.picks import VelocityFunction


def interval_velocities(function: VelocityFunction) -> Floats:
    """The velocity of the layer above each pick: v² = Δ(V² t) / Δt.

    The first layer has the first pick's velocity. NaN marks a pair of picks whose velocity falls
    too fast to have a real one.
    """
    times_s, velocities = function.times_s, function.velocities
    squares = np.concatenate(
        [velocities[:1] ** 2, np.diff(velocities**2 * times_s) / np.diff(times_s)]
    )
    return np.sqrt(np.where(squares > 0, squares, np.nan))


def depths(function: VelocityFunction) -> Floats:
    """The depth of each pick below time zero; NaN from the first layer with no real velocity."""
    return np.cumsum(interval_velocities(function) * np.diff(function.times_s, prepend=0.0) / 2)
