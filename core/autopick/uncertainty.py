"""How sure the data are of a pick's velocity."""

import math
from dataclasses import replace

import numpy as np

from velpick.core.autopick.bias import without_bias
from velpick.core.autopick.fitting import NARROW, ReflectionFitter
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Gather
from velpick.core.velocity.moveout import moveout_times
from velpick.core.velocity.picks import Pick, VelocityFunction

DEFAULTS = SpectrumSettings()
_LEAST_SIGNIFICANCE = 3.6
"""Noise alone passes this near about one pick in fifty."""


def half_width(error: float, miss: float = 0.0) -> float:
    """Half of the interval that holds 90 % of a Gaussian whose centre is ``miss`` from its own."""
    return abs(miss) + error * (1.282 + 0.363 * math.exp(-3 * abs(miss) / error))


def pick_uncertainty(
    gather: Gather, pick: Pick, settings: SpectrumSettings = DEFAULTS
) -> float | None:
    """Half the width of the 90 % interval about a pick's velocity, in the same unit.

    The reflection nearest the pick is fitted, and its standard error σ comes from the curvature of
    its peak and the scatter between traces. A pick on the peak gets 1.645 σ; one beside it gets
    the distance to the peak as well. None means that no reflection stands out from the noise
    there, so the data say nothing about this pick.
    """
    if pick.time_s <= 0:
        return None
    if pick.eta:
        # The offsets at which a hyperbola has this pick's anelliptic arrival times.
        arrivals_s = moveout_times(pick.time_s, pick.velocity, gather.offsets, pick.eta)
        offsets = pick.velocity * np.sqrt(np.maximum(arrivals_s**2 - pick.time_s**2, 0))
        gather = replace(gather, offsets=offsets)
    fitter = ReflectionFitter(without_bias(gather), settings, [(pick.time_s, pick.velocity)])
    rough = fitter.fit(pick.time_s, pick.velocity)
    fitted = rough and fitter.fit(rough.time_s, rough.velocity, NARROW)
    reflection = fitted and fitter.measure(fitted)
    if not reflection or reflection.significance < _LEAST_SIGNIFICANCE:
        return None
    return half_width(reflection.error, reflection.velocity - pick.velocity)


def with_uncertainties(
    gather: Gather, function: VelocityFunction, settings: SpectrumSettings = DEFAULTS
) -> VelocityFunction:
    """``function`` with every pick measured that has no uncertainty yet."""
    return VelocityFunction(
        tuple(
            replace(pick, uncertainty=pick.uncertainty or pick_uncertainty(gather, pick, settings))
            for pick in function.picks
        )
    )
