"""The peaks of a velocity spectrum that stand above its noise."""

import numpy as np

from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import Spectra
from velpick.core.traces import Floats, Gather, Sampling

_SPACING_S = 0.024
"""A ridge gives one peak in each stretch of time this long."""


def live_fold(gather: Gather, velocity: Sampling, stretch: float | None) -> Floats:
    """About how many traces each (time, velocity) of a spectrum rests on."""
    offsets = np.sort(np.abs(gather.offsets[gather.live]))
    taus = gather.time.values
    recorded = np.count_nonzero(gather.samples, axis=0)
    end_s = taus[np.flatnonzero(2 * recorded >= recorded.max())[-1]]
    latest_s = np.clip(taus * (1 + (stretch or 1e9)), 0, max(end_s, 0))
    lags_s = np.sqrt(np.maximum(latest_s**2 - taus**2, 0))
    within = np.searchsorted(offsets, np.outer(lags_s, velocity.values), "right")
    return np.minimum(within, recorded[:, None])


def semblance_peaks(
    gather: Gather, spectra: Spectra, settings: SpectrumSettings, most: int
) -> list[tuple[float, float]]:
    """The (time in s, velocity) of peaks in any of the three panels, strongest first.

    On noise, n traces give a semblance of 1/n (2/n for AB), so a peak's strength is its semblance
    times its fold.
    """
    time, velocity = spectra.time, spectra.velocity
    stride = max(round(_SPACING_S / 3 / time.step), 1)
    fold = live_fold(gather, velocity, settings.stretch)[::stride].astype(np.float32)
    reach = max(round(_SPACING_S / (stride * time.step)), 1)
    found = []
    for panel, noise in ((spectra.conventional, 1.0), (spectra.weighted, 0.9), (spectra.ab, 1.5)):
        panel = np.ascontiguousarray(panel[::stride])
        strength = (fold - 1) * panel / (noise * (1.1 - panel))
        rows, columns = np.nonzero((strength > 4) & (panel == _highest_near(panel, reach)))
        found.append(np.array([strength[rows, columns], rows, columns]))
    strengths, rows, columns = np.hstack(found)
    order = np.argsort(-strengths, kind="stable")
    # The panels mostly agree, and one start serves for all three.
    cells = (rows[order] // 4) * velocity.count + columns[order] // 2
    order = order[np.sort(np.unique(cells, return_index=True)[1])][:most]
    times_s = time.first + rows[order] * stride * time.step
    velocities = velocity.first + columns[order] * velocity.step
    return list(zip(times_s.tolist(), velocities.tolist(), strict=True))


def _highest_near(panel: Floats, reach: int) -> Floats:
    """The maximum within ``reach`` rows and one column; several times quicker than scipy's."""
    across = panel.copy()
    np.maximum(across[:, 1:], panel[:, :-1], out=across[:, 1:])
    np.maximum(across[:, :-1], panel[:, 1:], out=across[:, :-1])
    highest = across.copy()
    for shift in range(1, reach + 1):
        np.maximum(highest[shift:], across[:-shift], out=highest[shift:])
        np.maximum(highest[:-shift], across[shift:], out=highest[:-shift])
    return highest
