"""Every reflection in a gather, primary or multiple, found by matching pursuit."""

import heapq
import math
from dataclasses import replace

import numpy as np

from velpick.core.autopick.bias import without_bias
from velpick.core.autopick.fitting import (
    NARROW,
    SEA_BED_STRETCH,
    WIDE,
    Hyperbola,
    ReflectionFitter,
)
from velpick.core.autopick.multiples import water_velocities
from velpick.core.autopick.peaks import semblance_peaks
from velpick.core.autopick.reflections import Reflection, Reflections
from velpick.core.autopick.twins import Taken, merge_twins
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import velocity_spectra
from velpick.core.traces import Gather

_STARTS = (260, 120)
"""How many semblance peaks are tried in each round."""
_SEA_BED_STARTS = 8
_MOST_REFLECTIONS = (80, 110)
"""How many reflections may have been taken by the end of each round."""
_FAINTEST = 3.0
"""A fit under this significance is left in the gather."""
_STRONG = 6.0
_LEAST_ENERGY = 0.02
"""A fit with under this share of the energy of one beside it is what that one left behind."""


def find_reflections(
    gather: Gather, settings: SpectrumSettings, thorough: bool = True
) -> Reflections:
    """Fit and subtract the strongest hyperbola, then the next, until only noise is left.

    A peak that only borrows the energy of another event vanishes with it. If ``thorough``, a second
    spectrum, of what remains, shows the events that stronger ones hid. Last, each reflection is
    fitted again with all the others taken away.
    """
    gather = without_bias(gather)
    if not _shows_moveout(gather):
        return Reflections.of([], math.nan)
    starts = _starts(gather, settings, _STARTS[0])
    fitter = ReflectionFitter(gather, settings, starts[:20])
    taken: Taken = []
    _pursue(fitter, starts + _sea_bed_starts(gather, settings), taken, _MOST_REFLECTIONS[0])
    if taken and thorough:
        taken, _ = _refit(fitter, taken, measured=False)
        starts = _starts(fitter.remainder(), settings, _STARTS[1])
        _pursue(fitter, starts, taken, _MOST_REFLECTIONS[1])
    _, reflections = _refit(fitter, merge_twins(fitter, taken), measured=True)
    return Reflections.of((r for r in reflections if _counts(r, gather)), fitter.period_s)


def seek_reflections(
    gather: Gather,
    settings: SpectrumSettings,
    found: Reflections,
    places: list[tuple[float, float]],
) -> Reflections:
    """``found``, and any faint reflections at these (time in s, velocity) that it lacks."""
    gather = without_bias(gather)
    if not _shows_moveout(gather):
        return found
    known = sorted(found, key=lambda reflection: -reflection.power)
    strong = [(r.time_s, r.velocity) for r in known if r.significance > _STRONG]
    fitter = ReflectionFitter(gather, settings, (strong + places)[:20])
    taken = [(fit, fitter.remove(fit)) for at in strong if (fit := fitter.fit(*at, NARROW))]
    for place in dict.fromkeys(places):
        fit = fitter.fit(*place, NARROW)
        if not fit or _is_leftover(fit, taken, fitter.period_s):
            continue
        is_new = not any(
            abs(r.time_s - fit.time_s) < fitter.period_s
            and abs(r.velocity / fit.velocity - 1) < 0.02
            for r in known
        )
        if is_new and (reflection := fitter.measure(fit)) and _counts(reflection, gather):
            known.append(reflection)
    return Reflections.of(known, found.period_s if found else fitter.period_s)


def _shows_moveout(gather: Gather) -> bool:
    return len(np.unique(np.abs(gather.offsets[gather.live]))) > 2


def _counts(reflection: Reflection, gather: Gather) -> bool:
    return reflection.significance > _FAINTEST and reflection.time_s >= gather.time.first


def _starts(gather: Gather, settings: SpectrumSettings, most: int) -> list[tuple[float, float]]:
    return semblance_peaks(gather, velocity_spectra(gather, settings, threads=1), settings, most)


def _sea_bed_starts(gather: Gather, settings: SpectrumSettings) -> list[tuple[float, float]]:
    low, high = water_velocities(gather.length_unit)
    distances = np.abs(gather.offsets)
    near = distances <= np.quantile(distances[gather.live], 1 / 3)
    # Later than this, the usual mute leaves the near traces alone.
    early = gather.time.between(gather.time.first, 2 * distances[near].max() / low)
    if not distances[near].any() or early.stop < 16:
        return []
    part = Gather(
        gather.samples[near, early], gather.time.part(early), distances[near], gather.length_unit
    )
    scan = replace(
        settings,
        vmin=low,
        vmax=high,
        dv=(high - low) / 11,
        stretch=SEA_BED_STRETCH,
        engine="direct",
    )
    return _starts(part, scan, _SEA_BED_STARTS)


def _pursue(
    fitter: ReflectionFitter,
    starts: list[tuple[float, float]],
    taken: Taken,
    most: int,
) -> None:
    """Take out reflections, strongest first. A fit's energy is renewed when it comes to the top."""
    fits = (fitter.fit(*start, WIDE) for start in starts)
    queue = [(-fit.energy, fit) for fit in fits if fit]
    heapq.heapify(queue)
    while queue and len(taken) < most:
        _, stale = heapq.heappop(queue)
        fit = fitter.fit(stale.time_s, stale.velocity, NARROW)
        if not fit or _is_leftover(fit, taken, fitter.period_s):
            continue
        if queue and fit.energy < 0.8 * min(stale.energy, -queue[0][0]):
            heapq.heappush(queue, (-fit.energy, fit))
        elif (found := fitter.measure(fit)) and found.significance > _FAINTEST:
            taken.append((fit, fitter.remove(fit)))


def _is_leftover(fit: Hyperbola, taken: Taken, period_s: float) -> bool:
    return any(
        fit.energy < _LEAST_ENERGY * other.energy and abs(fit.time_s - other.time_s) < 4 * period_s
        for other, _ in taken
    )


def _refit(
    fitter: ReflectionFitter, taken: Taken, measured: bool
) -> tuple[Taken, list[Reflection]]:
    kept, reflections = [], []
    for stale, footprint in taken:
        fitter.restore(footprint)
        if fit := fitter.fit(stale.time_s, stale.velocity, NARROW if measured else WIDE):
            if measured and (found := fitter.measure(fit)):
                reflections.append(found)
            kept.append((fit, fitter.remove(fit)))
    return kept, reflections
