"""Top and inner mutes: between the locations where they were picked, and on a gather."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from velpick.core.project import MuteCurve
from velpick.core.traces import Floats, Gather, Location
from velpick.core.velocity.weights import weights_between

MUTE_TAPER_S = 0.02
"""The ramp on the live side of a mute."""


def mute_at(mutes: Mapping[Location, MuteCurve], location: Location) -> MuteCurve | None:
    """The curve picked at ``location``, or interpolated there; None if none is picked anywhere.

    Points at the same fraction of each curve's range of offsets are averaged. Curves over the same
    offsets are thus interpolated at equal offset, and an inner mute's reach changes gradually.
    """
    if mutes.get(location):
        return mutes[location]
    picked = tuple(sorted(at for at, curve in mutes.items() if curve))
    if not picked:
        return None
    shares = weights_between(picked).at(location)
    if len(shares) == 1:
        return mutes[shares[0][0]]
    curves = [np.array(mutes[at], float).T for at, _ in shares]
    own = [(x - x[0]) / (x[-1] - x[0] or 1.0) for x, _ in curves]
    fractions = np.unique(np.concatenate(own))
    points = np.zeros((2, len(fractions)))
    for (_, weight), curve, knots in zip(shares, curves, own, strict=True):
        points += weight * np.array([np.interp(fractions, knots, row) for row in curve])
    return tuple(zip(*points.tolist(), strict=True))


def apply_mutes(gather: Gather, top: MuteCurve | None, inner: MuteCurve | None) -> Gather:
    """Zero the samples above ``top``, and those below ``inner`` out to its last offset.

    A curve keeps its end times beyond its ends.
    """
    if not (top or inner):
        return gather
    distances, samples = np.abs(gather.offsets), gather.samples
    ramps = (gather.time.values / MUTE_TAPER_S).astype(np.float32)
    if top:
        starts = _times_at(top, distances) / MUTE_TAPER_S
        samples = samples * np.clip(ramps - starts.astype(np.float32)[:, None], 0, 1)
    if inner:
        ends = _times_at(inner, distances) / MUTE_TAPER_S
        ends[distances > inner[-1][0] * (1 + 1e-9)] = np.inf
        samples = samples * np.clip(ends.astype(np.float32)[:, None] - ramps, 0, 1)
    return replace(gather, samples=samples)


def _times_at(curve: MuteCurve, distances: Floats) -> Floats:
    offsets, times_s = np.array(curve, float).T
    return np.interp(distances, offsets, times_s)
