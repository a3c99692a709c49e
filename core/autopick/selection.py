"""From all of a gather's reflections to the primaries that are worth a pick."""

from collections.abc import Sequence
from dataclasses import dataclass, field

import numpy as np
from numpy.typing import NDArray

from velpick.core.autopick.chain import Candidates, best_chain
from velpick.core.autopick.corridor import Corridor
from velpick.core.autopick.neighbours import doubt, support
from velpick.core.autopick.reflections import Reflections
from velpick.core.autopick.reverberation import reverberations, with_sea_bed
from velpick.core.traces import METRES_PER, Floats, LengthUnit, Sampling
from velpick.core.velocity.picks import VelocityFunction

LAYER_VELOCITIES_M_S = (1400.0, 6500.0)
"""The interval velocities that are physical, unless the scan itself reaches beyond them."""

_NOISE = 4.3
"""The significance that the best hyperbola through pure noise often has."""
_BEYOND_CHANCE = 6.0
"""The significance that it never has."""
_FEWEST_FAINT_PICKS = 4
_NEIGHBOURS_WORD = 3.5
"""The significance that a neighbour's pick of the same event adds, in quadrature; two count."""
_WIDEST_ERROR = 0.05
_GAP_PERIODS = 1.8
_FADING_S = 0.5
_MOST_FADED = 1.3
"""The yardstick is at most this many times that of the events from ``_FADING_S`` above on."""
_MOST_WORTH = 1.2
_MULTIPLE_WORTH = -0.3


@dataclass(frozen=True, slots=True)
class Constraints:
    """What is known at a location before its gather is looked at."""

    scan: Sampling
    length_unit: LengthUnit = "m"
    manual: VelocityFunction = field(default_factory=VelocityFunction)
    corridor: Corridor = field(default_factory=Corridor)


def select_primaries(
    found: Reflections,
    constraints: Constraints,
    neighbours: Sequence[VelocityFunction] = (),
    unaided: VelocityFunction | None = None,
) -> Reflections:
    """The reflections to pick; none if noise could have made them.

    Args:
        unaided: what was selected here without ``neighbours``.
    """
    scan, manual = constraints.scan, constraints.manual
    found = with_sea_bed(found, constraints.length_unit)
    evidence = np.hypot(
        found.significances, _NEIGHBOURS_WORD * np.sqrt(np.minimum(support(found, neighbours), 2))
    )
    kept = (evidence > _NOISE) & (found.relative_errors < _WIDEST_ERROR)
    kept &= (found.velocities >= scan.first) & (found.velocities <= scan.last)
    found, evidence = found.only(kept), evidence[kept]
    if not found:
        return found

    is_multiple = reverberations(found, constraints.length_unit)
    inside = constraints.corridor.holds(found.times_s, found.velocities)
    worths = np.minimum(np.log(evidence / _NOISE), _MOST_WORTH)
    worths *= _prominence(found, inside & ~is_multiple)
    if unaided:
        worths *= 1 - 0.9 * doubt(found, unaided, neighbours)
    worths[is_multiple] = _MULTIPLE_WORTH
    found, worths = found.only(inside), worths[inside]

    order = np.argsort(np.append(found.times_s, manual.times_s), kind="stable")
    nothing = np.zeros(len(manual))
    candidates = Candidates(
        np.append(found.times_s, manual.times_s)[order],
        np.append(found.velocities, manual.velocities)[order],
        np.append(found.relative_errors, nothing)[order],
        np.append(worths, nothing)[order],
        order >= len(found),
    )
    slowest, fastest = np.array(LAYER_VELOCITIES_M_S) / METRES_PER[constraints.length_unit]
    layers = min(slowest, scan.first), max(fastest, scan.last)
    chain = order[best_chain(candidates, _GAP_PERIODS * found.period_s, layers)]
    chosen = found.only(chain[chain < len(found)])
    is_real = len(chosen) >= _FEWEST_FAINT_PICKS or (chosen.significances > _BEYOND_CHANCE).any()
    return chosen.only(np.full(len(chosen), is_real))


def _prominence(found: Reflections, rivals: NDArray[np.bool_]) -> Floats:
    """From 0 to 1, how far each reflection is from being mere clutter.

    A field gather is full of faint events that are significant but no reflector's own, and
    subtracting a strong event that is not quite a hyperbola leaves weaker ones beside it.
    """
    if not rivals.any():
        return np.ones(len(found))
    logs = np.log(found.velocities)
    distances2 = ((found.times_s - found.times_s[:, None]) / (3 * found.period_s)) ** 2
    distances2 += ((logs - logs[:, None]) / 0.1) ** 2
    beside = (np.exp(-distances2) * found.powers * rivals).max(axis=1)
    clearness = found.coherences / _usual_coherence(found)
    return np.asarray(
        np.sqrt(found.powers / np.maximum(beside, found.powers))
        * np.interp(clearness, (0.25, 1.1), (0, 1))
    )


def _usual_coherence(found: Reflections) -> Floats:
    """The coherence of a good reflection at the time of each.

    It fades with depth, above all in a supergather over dipping beds. Only an event that is beyond
    chance is excused by that.
    """
    usual = np.full(len(found), np.quantile(found.coherences, 0.8))
    for index in np.flatnonzero(found.significances > _BEYOND_CHANCE):
        below = np.sort(found.coherences[found.times_s > found.times_s[index] - _FADING_S])
        usual[index] = min(usual[index], _MOST_FADED * below[int(0.8 * len(below))])
    return usual
