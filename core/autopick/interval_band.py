"""The picks' uncertainties, carried through Dix's equation."""

import numpy as np

from velpick.core.traces import Floats
from velpick.core.velocity.picks import VelocityFunction


def interval_band(function: VelocityFunction) -> tuple[Floats, Floats]:
    """The low and high ends of the 90 % interval of the layer above each pick.

    With independent errors δV in the picks, v² = Δ(V² t) / Δt has the error
    2 √((V₁ t₁ δV₁)² + (V₂ t₂ δV₂)²) / Δt. The low end stops at zero. Both are NaN where a pick
    that bounds the layer has no uncertainty, or where even the high end is not real.
    """
    times_s, velocities = function.times_s, function.velocities
    widths = np.array([pick.uncertainty for pick in function.picks], float)
    swings = 2 * velocities * times_s * widths
    squares = np.diff(velocities**2 * times_s) / np.diff(times_s)
    errors = np.hypot(swings[:-1], swings[1:]) / np.diff(times_s)
    high = np.sqrt(np.where(squares + errors > 0, squares + errors, np.nan))
    low = np.where(np.isnan(high), np.nan, np.sqrt(np.maximum(squares - errors, 0)))
    return (
        np.concatenate([np.maximum(velocities[:1] - widths[:1], 0), low]),
        np.concatenate([velocities[:1] + widths[:1], high]),
    )
