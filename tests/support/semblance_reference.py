"""The three semblances straight from their definitions, in float64."""

import numpy as np
from scipy.ndimage import convolve1d, maximum_filter1d


def window_of(settings, interval_s):
    samples = settings.window / interval_s
    if settings.taper == "boxcar":
        return np.ones(2 * int(round(samples, 6) // 2) + 1)
    sigma = samples / np.sqrt(12)
    return np.exp(-0.5 * (np.arange(-int(5 * sigma) - 1, int(5 * sigma) + 2) / sigma) ** 2)


def corrected(gather, velocity, stretch, eta=0.0):
    """The samples q, their times t and whether they are live, each trace by time."""
    tau, x = gather.time.values.round(12), np.abs(gather.offsets)[:, None].astype(float)
    divisor = velocity**2 * (tau**2 * velocity**2 + (1 + 2 * eta) * x**2)
    t = np.sqrt(tau**2 + (x / velocity) ** 2 - 2 * eta * x**4 / np.maximum(divisor, 1e-300))
    q, live = np.zeros(t.shape), np.zeros(t.shape, bool)
    slack = gather.time.step / 1000
    for k, trace in enumerate(gather.samples.astype(float)):
        if trace.any():
            first, last = tau[np.flatnonzero(trace)[[0, -1]]]
            live[k] = (first - slack <= t[k]) & (t[k] <= last + slack) & (tau >= 0)
            q[k] = np.interp(t[k], tau, trace)
    if stretch is not None:
        live &= t <= (1 + stretch) * tau + 1e-12
    return q, t, live


def reference_spectra(gather, settings, eta=0.0, weightings=41):
    """Conventional, weighted and AB, each time by velocity. The weighting is found by search."""
    tau, x = gather.time.values, np.abs(gather.offsets)[:, None].astype(float)
    terms = []
    for velocity in settings.velocity_axis(gather.length_unit).values:
        q, t, live = corrected(gather, velocity, settings.stretch, eta)
        live &= live.sum(0) >= settings.min_fold
        n, q = live.sum(0), q * live
        r = ratio(q.sum(0), n)
        centred = (x - ratio((x * live).sum(0), n)).round(9) * live
        u = ratio(tau * n, (x**2 * live).sum(0)) * ratio(x**2, t) * live
        slope = ratio((centred * q).sum(0) ** 2, (centred**2).sum(0))
        weighted = r * (u * q).sum(0), r**2 * u.sum(0), (u * q**2).sum(0)
        terms.append([n * r**2, (q**2).sum(0), slope, *weighted])
    window = window_of(settings, gather.time.step)
    smooth = convolve1d(np.transpose(terms, (1, 2, 0)), window, axis=1, mode="constant")
    crr, cqq, slope, brq, brr, bqq = smooth
    cqq = np.maximum(cqq, 1e-3 * maximum_filter1d(cqq.max(axis=1), 101)[:, None])
    least = ratio(crr, cqq)
    for b in np.linspace(0, 1 - 1e-9, weightings):
        wrq, wrr, wqq = (1 - b) * crr + b * brq, (1 - b) * crr + b * brr, (1 - b) * cqq + b * bqq
        least = np.minimum(least, ratio(wrq, wrr) * ratio(wrq, wqq))
    return ratio(crr, cqq), least, ratio(crr + slope, cqq)


def ratio(above, below):
    """The quotient, and 0 where there is nothing to divide by."""
    return np.where(below > 0, above / np.where(below > 0, below, 1), 0.0)


def panels_of(spectra):
    return np.array([spectra.conventional, spectra.weighted, spectra.ab])


def differences(spectra, gather, settings):
    """How far each cell lies from the definition: panel by time by velocity."""
    return np.abs(panels_of(spectra) - reference_spectra(gather, settings))
