"""Design the filter that removes a mis-tie, on some traces, and leave others to score it."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from velpick.core.deconvolution.filtering import tukey
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.errors import VelpickError
from velpick.core.matching.bandpass import Pair
from velpick.core.matching.flow import Flow, check_below_nyquist
from velpick.core.matching.mistie import (
    common_band,
    match_filter,
    measure_mistie,
    shift_and_rotation,
)
from velpick.core.matching.pairs import Pairs
from velpick.core.matching.records import Records
from velpick.core.matching.settings import TieSettings
from velpick.core.matching.spectra import Spectrum
from velpick.core.traces import Floats, Integers

_REACHES_S = (0.04, 0.08, 0.16)
_WORTH_A_LONGER_FILTER = 0.95


@dataclass(frozen=True, eq=False)
class Share:
    """Some of the pairs, and some of their samples."""

    rows: Integers
    window: slice

    def of(self, traces: Floats) -> Floats:
        return traces[self.rows, self.window]


@dataclass(frozen=True, eq=False)
class Correction:
    """A filter's spectrum, a few words on it, and the band of a match filter's design."""

    spectrum: Spectrum
    description: str
    band_hz: Pair | None = None


def hold_out(pairs: Pairs, share: Share, count: int) -> tuple[Share, Share]:
    """What to design on, and what to score on: one pair in ``count``, or the late times."""
    held = pairs.take(share.rows).one_in(count)
    if held.any():
        return Share(share.rows[~held], share.window), Share(share.rows[held], share.window)
    start, stop = share.window.start, share.window.stop
    cut = stop - (stop - start) // 3
    return Share(share.rows, slice(start, cut)), Share(share.rows, slice(cut, stop))


def design_and_score(
    records: Records, pairs: Pairs, window: slice, settings: TieSettings
) -> tuple[Share, Share]:
    if not settings.design_cdps:
        return hold_out(pairs, Share(np.arange(len(pairs)), window), 4)
    cdps, (low, high) = records.traces.joined("cdps")[pairs.traces], sorted(settings.design_cdps)
    chosen = ((cdps >= low) & (cdps <= high)).all(axis=1)
    if chosen.all() or not chosen.any():
        raise VelpickError(
            f"--design-cdps {low} {high} takes {'all' if chosen.any() else 'none'} of the pairs of "
            f"{records.name}: choose a part of CDPs {cdps.min()} to {cdps.max()}."
        )
    return Share(np.flatnonzero(chosen), window), Share(np.flatnonzero(~chosen), window)


def design_correction(
    flow: Flow,
    kind: Literal["filter", "rotation"],
    pairs: Pairs,
    share: Share,
    a: Floats,
    b: Floats,
) -> Correction:
    """The filter that ties ``b`` to ``a``, from their ``share`` alone."""
    settings, grid = flow.settings.tie, flow.grid
    mistie = measure_mistie(
        share.of(a), share.of(b), grid.interval_s, flow.settings.comparison.max_shift
    )
    if kind == "rotation":
        spectrum, band_hz = shift_and_rotation(grid, mistie), None
        description = f"{-1e3 * mistie.shift_s:+.2f} ms and {-mistie.rotation_deg:+.0f}°"
    else:
        if settings.filter_band:
            check_below_nyquist(settings.filter_band, flow.time, "--filter-band")
        band = band_hz = settings.filter_band or common_band(grid, share.of(a), share.of(b))
        # A static of over half the shortest reach would leave the filter too few taps on one side.
        centre_s = -mistie.shift_s if abs(mistie.shift_s) > _REACHES_S[0] / 2 else 0.0

        def designed(part: Share, reach_s: float) -> Wavelet:
            taper = tukey(part.window.stop - part.window.start, 0.1)
            return match_filter(
                grid, part.of(a) * taper, part.of(b) * taper, band, reach_s, centre_s
            )

        reach_s = settings.filter_reach or _REACHES_S[0]
        # Beside a boundary a longer filter would only learn the difference in geology.
        if settings.filter_reach is None and pairs.overlap:
            fitted, tried = hold_out(pairs, share, 3)
            window_s, least = (fitted.window.stop - fitted.window.start) * grid.interval_s, np.inf
            for trial_s in (trial_s for trial_s in _REACHES_S if 4 * trial_s < window_s):
                tied = designed(fitted, trial_s).convolve(b[tried.rows])[:, tried.window]
                misfit = float(np.linalg.norm(tied - tried.of(a)))
                if misfit < _WORTH_A_LONGER_FILTER * least:
                    reach_s, least = trial_s, misfit
        spectrum = grid.spectrum(designed(share, reach_s))
        description = (
            f"match filter of ±{1e3 * reach_s:g} ms, from {band[0]:.0f} to {band[1]:.0f} Hz"
        )
    if kind == "rotation" or not pairs.overlap:
        # Least squares would shrink the traces by as much as the geology differs.
        tied = flow.taps(spectrum).convolve(b[share.rows])[:, share.window]
        spectrum = spectrum * np.linalg.norm(share.of(a)) / np.linalg.norm(tied)
    return Correction(spectrum, description, band_hz)
