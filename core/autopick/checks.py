"""Signs that a spectrum is not to be believed."""

import math
from dataclasses import replace

import numpy as np

from velpick.core.autopick.bias import without_bias
from velpick.core.autopick.peaks import live_fold
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import Spectra, velocity_spectra
from velpick.core.traces import Floats, Gather, Sampling, location_label

_PROBE = SpectrumSettings(engine="direct")
_MOST_TRACES = 64
_FEWEST_TRACES = 6
_BLOCK_S = 0.12
_TELLING_MOVEOUT_S = 0.02
"""With less moveout than this at the highest velocity scanned, fast and flat look alike."""
_FLAT_SHARE = 0.25
_OUTSIDE_SHARE = 0.15
_CHANCE_WEIGHT = 12.0


def spectrum_warnings(gather: Gather, spectra: Spectra) -> list[str]:
    """Sentences for a gather that looks already corrected, or whose peaks leave the scan.

    In each 0.12 s of the gather, the best semblance within the scanned range is set against that
    of flat events and of coarse scans on either side of the range.
    """
    rows = np.flatnonzero(gather.live)
    if len(rows) < _FEWEST_TRACES or not np.ptp(np.abs(gather.offsets[rows])):
        return []
    rows = rows[:: math.ceil(len(rows) / _MOST_TRACES)]
    few = without_bias(replace(gather, samples=gather.samples[rows], offsets=gather.offsets[rows]))

    scanned, taus = spectra.velocity, gather.time.values
    reach = ((few.samples != 0) * np.abs(few.offsets)[:, None]).max(axis=0)
    is_telling = np.hypot(taus, reach / scanned.last) - taus > _TELLING_MOVEOUT_S
    inside = _peaks(few, spectra.conventional, scanned, 1)
    slower = _probe(few, 0.3 * scanned.first, scanned.first, 64)
    faster = _probe(few, scanned.last, 2.5 * scanned.last, 40)
    flat = _flat_peaks(few)
    starts = np.arange(0, gather.time.count, max(round(_BLOCK_S / gather.time.step), 1))
    peaks = np.array([inside, slower, faster * is_telling, flat * is_telling])
    peaks = np.maximum.reduceat(peaks, starts, axis=1)
    weights = peaks.max(axis=0) ** 2

    where = location_label(gather.location)
    # The fastest hyperbola of the probe is all but flat, and may win by a hair.
    is_flat = (peaks[3] > peaks[:2].max(axis=0)) & (peaks[3] > 0.9 * peaks[2])
    if _prevails(is_flat, weights, _FLAT_SHARE):
        return [
            f"The events at {where} are flat, so the gather looks already corrected for moveout "
            "and its spectrum shows no true velocities: remove that moveout with its velocity "
            "table, or open the uncorrected gathers."
        ]
    edges = (
        (1, "lowest", scanned.first, "lower it (--vmin)"),
        (2, "highest", scanned.last, "raise it (--vmax)"),
    )
    return [
        f"Peaks at {where} lie on or past the edge of the scanned range, at its {name} velocity "
        f"of {velocity:g} {spectra.length_unit}/s: {remedy}, or check the offsets and their unit."
        for side, name, velocity, remedy in edges
        if _prevails(peaks[:3].argmax(axis=0) == side, weights, _OUTSIDE_SHARE)
    ]


def _prevails(blocks: np.ndarray, weights: Floats, share: float) -> bool:
    """Whether these blocks hold this share of the events, and more than a chance one."""
    chosen = weights[blocks].sum()
    return bool(chosen > share * weights.sum() and chosen > _CHANCE_WEIGHT)


def _above_noise(semblance: Floats, fold: Floats) -> Floats:
    """The strength of each semblance that noise on this many traces seldom reaches; else zero."""
    is_event = (fold >= _FEWEST_TRACES) & (semblance > np.maximum(9 / (fold + 8), 0.1))
    return np.asarray(semblance * is_event * np.sqrt(fold))


def _peaks(gather: Gather, panel: Floats, velocity: Sampling, trim: int = 0) -> Floats:
    """At each time, the best semblance of a panel less ``trim`` columns on each side."""
    events = _above_noise(panel, live_fold(gather, velocity, _PROBE.stretch))
    return np.asarray(events[:, trim : velocity.count - trim].max(axis=1, initial=0))


def _probe(gather: Gather, vmin: float, vmax: float, count: int) -> Floats:
    vmin, vmax = max(vmin, 1.0), min(vmax, 1e6)
    if vmax - vmin < 1:
        return np.zeros(gather.time.count)
    settings = replace(_PROBE, vmin=vmin, vmax=vmax, dv=(vmax - vmin) / (count - 1))
    spectra = velocity_spectra(gather, settings, threads=1)
    return _peaks(gather, spectra.conventional, spectra.velocity)


def _flat_peaks(gather: Gather) -> Floats:
    samples = gather.samples.astype(float)
    fold = np.count_nonzero(samples, axis=0)
    half = round(_PROBE.window / gather.time.step / 2)
    stack, energy = (
        np.convolve(sums, np.ones(2 * half + 1))[half : half + gather.time.count]
        for sums in (samples.sum(axis=0) ** 2 / np.maximum(fold, 1), (samples**2).sum(axis=0))
    )
    # The floor keeps a faint hum between events from counting.
    floor = max(0.05 * float(np.median(energy)), 1e-4 * energy.max(), 1e-300)
    return _above_noise(stack / np.maximum(energy, floor), fold)
