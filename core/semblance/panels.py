"""From the sums along each moveout curve to the three panels: smooth, floor, divide."""

import math

import numpy as np

from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Floats

STACK, ENERGY, SLOPE, WEIGHTED_CROSS, WEIGHTED_STACK, WEIGHTED_ENERGY = range(6)


def smoothing_weights(settings: SpectrumSettings, interval_s: float) -> Floats:
    """The window h, of odd length and unit sum."""
    length = settings.window / interval_s
    if settings.taper == "boxcar" or length < 1:
        weights = np.ones(2 * int(length / 2 + 1e-6) + 1)
    else:
        sigma = length / math.sqrt(12)
        half = math.ceil(3 * sigma)
        weights = np.exp(-0.5 * (np.arange(-half, half + 1) / sigma) ** 2)
    return (weights / weights.sum()).astype(np.float32)


def semblance_panels(
    terms: Floats, weights: Floats, progress: Progress = no_progress, threads: int | None = None
) -> Floats:
    """The conventional, weighted and AB panels from the six terms, time by velocity."""
    from scipy.ndimage import convolve1d, maximum_filter1d

    rr, qq, slope, brq, brr, bqq = convolve1d(terms.astype(float), weights, 1, mode="constant")
    qq = np.maximum(qq, 1e-3 * maximum_filter1d(qq.max(axis=1), 101)[:, None])
    with np.errstate(all="ignore"):
        p, r, e = brq / rr - 1, brr / rr - 1, bqq / qq - 1
        least = np.where(brq < 0, 0.0, 1.0)
        for b in (1.0, np.clip((r + e - 2 * p) / (p * (r + e) - 2 * r * e), 0, 1)):
            least = np.fmin(least, (1 + b * p) ** 2 / ((1 + b * r) * (1 + b * e)))
        panels = np.nan_to_num(np.array([rr, rr * least, rr + slope]) / qq)
    return np.clip(panels, 0, 1).astype(np.float32)
