"""How amplitude changes with offset: along one pick, and along a whole function.

Give these the gather before AGC or balancing, which distort what they measure.
"""

from dataclasses import dataclass

import numpy as np

from velpick.core.semblance.panels import smoothing_weights
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Floats, Gather
from velpick.core.velocity.moveout import moveout_times
from velpick.core.velocity.picks import Pick, VelocityFunction
from velpick.core.velocity.sinc import resample

DEFAULTS = SpectrumSettings()
_ENERGY_FLOOR = 1e-3
_FLOOR_REACH = 50


@dataclass(frozen=True, eq=False)
class AmplitudeProfile:
    """Amplitude against absolute offset, for the traces that are live at a pick.

    Attributes:
        constant: the mean, which is all that conventional semblance fits.
        intercept, gradient: the line A + B x that AB semblance fits; B is per unit of offset.
        constant_share, line_share: how much of the amplitudes' energy each explains, 0 to 1.
        shift_s: how far after the pick's curve the amplitudes were read.
    """

    offsets: Floats
    amplitudes: Floats
    constant: float
    intercept: float
    gradient: float
    constant_share: float
    line_share: float
    shift_s: float


def amplitude_profile(
    gather: Gather, pick: Pick, settings: SpectrumSettings = DEFAULTS
) -> AmplitudeProfile | None:
    """Read the amplitudes along a pick's moveout; None if fewer than two offsets are live.

    A semblance peak may lie on a zero crossing of the wavelet, so the curve is shifted, within the
    semblance window, to the wavelet's strongest lobe.
    """
    arrivals_s = moveout_times(pick.time_s, pick.velocity, gather.offsets, pick.eta)
    live = _live(gather, np.array([pick.time_s]), arrivals_s[:, None], settings.stretch)[:, 0]
    rows = np.flatnonzero(live)
    rows = rows[np.argsort(np.abs(gather.offsets[rows]), kind="stable")]
    offsets = np.abs(gather.offsets[rows]).astype(float)
    if len(rows) < 2 or offsets[0] == offsets[-1]:
        return None
    time = gather.time
    quarters = round(2 * settings.window / time.step)
    shifts = np.arange(-quarters, quarters + 1) / 4
    positions = (arrivals_s[rows, None] - time.first) / time.step + shifts
    gates = resample(gather.samples[rows], positions).astype(float)
    ramp = offsets - offsets.mean()
    means, gradients = gates.mean(axis=0), ramp @ gates / (ramp @ ramp)
    level_energy = len(rows) * means**2
    line_energy = level_energy + gradients**2 * (ramp @ ramp)
    best = int(line_energy.argmax()) if line_energy.any() else quarters
    energy = max(gates[:, best] @ gates[:, best], 1e-300)
    return AmplitudeProfile(
        offsets,
        gates[:, best],
        constant=float(means[best]),
        intercept=float(means[best] - gradients[best] * offsets.mean()),
        gradient=float(gradients[best]),
        constant_share=float(level_energy[best] / energy),
        line_share=float(line_energy[best] / energy),
        shift_s=float(shifts[best] * time.step),
    )


def ab_excess(
    gather: Gather, function: VelocityFunction, settings: SpectrumSettings = DEFAULTS
) -> Floats:
    """AB minus conventional semblance along a function: float32 from 0 to 1, on the time axis.

    That is h∗((Σ(x − x̄)q)² / Σ(x − x̄)²) / h∗Σq², the share of the energy that a gradient with
    offset explains. Noise gives about 1/fold. NaN where the fold is under the minimum.
    """
    time = gather.time
    if not function:
        return np.full(time.count, np.nan, np.float32)
    taus = time.values
    x = np.abs(gather.offsets).astype(float)
    arrivals_s = moveout_times(taus, function.velocity_at(taus), x[:, None], function.eta_at(taus))
    live = _live(gather, taus, arrivals_s, settings.stretch)
    fold = live.sum(axis=0)
    enough = fold >= max(settings.min_fold, 2)
    live &= enough
    q = resample(gather.samples, np.where(live, (arrivals_s - time.first) / time.step, -1.0))
    q = q.astype(float)
    sum_x, sum_x2 = np.array([x, x * x]) @ live
    mean_x = sum_x / np.maximum(fold, 1)
    spread = sum_x2 - sum_x * mean_x
    sloped = (x @ q - mean_x * q.sum(axis=0)) ** 2 / np.where(
        spread > 1e-9 * sum_x2, spread, np.inf
    )
    weights = smoothing_weights(settings, time.step)
    energy = _smoothed(np.einsum("ij,ij->j", q, q), weights)
    # The floor keeps the tails of a wavelet from looking coherent.
    nearby = np.lib.stride_tricks.sliding_window_view(
        np.pad(energy, _FLOOR_REACH), 2 * _FLOOR_REACH + 1
    )
    energy = np.maximum(energy, np.maximum(_ENERGY_FLOOR * nearby.max(axis=1), 1e-300))
    return np.where(enough, _smoothed(sloped, weights) / energy, np.nan).astype(np.float32)


def _live(gather: Gather, taus: Floats, arrivals_s: Floats, stretch: float | None) -> np.ndarray:
    """Which arrivals, trace by τ, lie within their trace's signal and the stretch limit."""
    recorded, times_s = gather.samples != 0, gather.time.values
    first_s = np.where(gather.live, times_s[recorded.argmax(axis=1)], np.inf)
    last_s = times_s[::-1][recorded[:, ::-1].argmax(axis=1)]
    inside = (arrivals_s >= first_s[:, None]) & (arrivals_s <= last_s[:, None])
    return np.asarray(inside & (arrivals_s <= taus * (1 + (stretch or 1e30))))


def _smoothed(values: Floats, weights: Floats) -> Floats:
    half = len(weights) // 2
    return np.convolve(values, weights)[half : half + len(values)]
