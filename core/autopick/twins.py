"""Undo the split of one reflection into two fits.

An event whose polarity reverses looks like two steady ones, a little too fast and a little too
slow. Where a multiple overlaps it, the pursuit may take one of these, and then needs the other.
"""

import numpy as np

from velpick.core.autopick.fitting import NARROW, Footprint, Hyperbola, ReflectionFitter

Taken = list[tuple[Hyperbola, Footprint]]

_MOST_PAIRS = 8
_NEAR_PERIODS, _FAR_PERIODS = 0.8, 1.8
"""How far apart twins may arrive at zero offset, and at the farthest."""
_LEAST_SHARE = 0.03
_ONE_FEWER = 0.03
"""The share of the pair's energy that may be given up to explain it with one reflection."""


def merge_twins(fitter: ReflectionFitter, taken: Taken) -> Taken:
    """``taken``, with a fit between two close ones in their place wherever it explains more."""
    kept = dict(enumerate(taken))
    for first, second in _close_pairs(fitter, [fit for fit, _ in taken]):
        if first in kept and second in kept:
            pair = [kept.pop(first), kept.pop(second)]
            kept.update(zip((first, second), _best_account(fitter, pair), strict=False))
    return list(kept.values())


def _close_pairs(fitter: ReflectionFitter, fits: list[Hyperbola]) -> list[tuple[int, int]]:
    """The positions of the pairs that might be twins, strongest first."""
    times_s, velocities, energies = np.reshape(fits, (-1, 3)).T
    far_s = np.hypot(times_s, fitter.offsets[-1] / velocities)
    weaker, stronger = np.minimum.outer(energies, energies), np.maximum.outer(energies, energies)
    is_close = np.abs(times_s - times_s[:, None]) < _NEAR_PERIODS * fitter.period_s
    is_close &= np.abs(far_s - far_s[:, None]) < _FAR_PERIODS * fitter.period_s
    rows, columns = np.nonzero(np.triu(is_close & (weaker > _LEAST_SHARE * stronger), 1))
    order = np.argsort(-weaker[rows, columns], kind="stable")[:_MOST_PAIRS]
    return list(zip(rows[order].tolist(), columns[order].tolist(), strict=True))


def _best_account(fitter: ReflectionFitter, pair: Taken) -> Taken:
    """The pair as it is, the fit between them alone, or that fit and one of them."""
    (a, _), (b, _) = pair
    best, least = pair, fitter.energy_left()
    _put_back(fitter, pair)
    explained = fitter.energy_left() - least
    between = Hyperbola((a.time_s + b.time_s) / 2, (a.velocity + b.velocity) / 2, 0.0)
    for starts in ([between], [between, a], [between, b]):
        trial = _settle(fitter, starts)
        left = fitter.energy_left() - _ONE_FEWER * explained * (len(trial) == 1)
        # Two steady fits may explain a little more by halving one strong reflection.
        if left < least and trial and (len(trial) == 1 or fitter.reverses(*trial[0])):
            best, least = trial, left
        _put_back(fitter, trial)
    for _, footprint in best:
        fitter.subtract(footprint)
    return best


def _settle(fitter: ReflectionFitter, starts: list[Hyperbola]) -> Taken:
    """Take these out as they are, then fit each again with the other gone."""
    settled = []
    for start, footprint in [(start, fitter.remove(start)) for start in starts]:
        fitter.restore(footprint)
        if fit := fitter.fit(start.time_s, start.velocity, NARROW):
            settled.append((fit, fitter.remove(fit)))
    return settled


def _put_back(fitter: ReflectionFitter, taken: Taken) -> None:
    for _, footprint in taken:
        fitter.restore(footprint)
