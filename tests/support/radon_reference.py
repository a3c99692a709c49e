"""Sums along hyperbolas of cubic splines, and their semblances, directly and in float64."""

import numpy as np
from scipy.ndimage import convolve1d, map_coordinates, maximum_filter1d, spline_filter1d

from support.semblance_reference import ratio
from velpick.core.semblance.panels import smoothing_weights


def spline_reader(gather, whole_traces=False):
    """A function of velocity and stretch that gives q, t and whether q is live: trace by time."""
    tau, x = gather.time.values.round(12), np.abs(gather.offsets)[:, None].astype(float)
    coefficients = spline_filter1d(gather.samples.astype(float), 3, mode="reflect")
    coefficients = np.pad(coefficients, ((0, 0), (4, 4)), "symmetric")
    rows = coefficients.shape[1] * np.arange(len(x))[:, None] + 4
    signal = (gather.samples != 0) | whole_traces
    slack = gather.time.step / 1000
    first = np.where(signal, tau, np.inf).min(axis=1, keepdims=True) - slack
    last = np.where(signal, tau, -np.inf).max(axis=1, keepdims=True) + slack

    def read(velocity, stretch):
        t = np.sqrt(tau**2 + (x / velocity) ** 2)
        live = (first <= t) & (t <= last) & (tau >= 0)
        if stretch is not None:
            live &= t <= (1 + stretch) * (1 + 1e-6) * tau + 1e-12
        q, places = np.zeros(t.shape), rows + (t - tau[0]) / gather.time.step
        q[live] = map_coordinates(coefficients.ravel(), [places[live]], prefilter=False)
        return q, t, live

    return read


def spline_sums(gather, velocities, stretch, whole_traces=False):
    """Σq and Σq², each time by velocity."""
    read = spline_reader(gather, whole_traces)
    samples = (read(velocity, stretch)[0] for velocity in velocities)
    return np.transpose([(q.sum(0), (q**2).sum(0)) for q in samples], (1, 2, 0))


def spline_spectra(gather, settings, every=1):
    """Conventional, weighted and AB at every so many velocities, and the smoothed energy."""
    x, terms = np.abs(gather.offsets)[:, None].astype(float), []
    read = spline_reader(gather)
    for velocity in settings.velocity_axis(gather.length_unit).values[::every]:
        q, t, live = read(velocity, settings.stretch)
        live &= live.sum(0) >= settings.min_fold
        n, q = live.sum(0), q * live
        r = ratio(q.sum(0), n)
        centred = (x - ratio((x * live).sum(0), n)).round(9) * live
        u = ratio(gather.time.values * n, (x**2 * live).sum(0)) * ratio(x**2, t) * live
        slope = ratio((centred * q).sum(0) ** 2, (centred**2).sum(0))
        weighted = r * (u * q).sum(0), r**2 * u.sum(0), (u * q**2).sum(0)
        terms.append([n * r**2, (q**2).sum(0), slope, *weighted])
    window = smoothing_weights(settings, gather.time.step).astype(float)
    smooth = convolve1d(np.transpose(terms, (1, 2, 0)), window, axis=1, mode="constant")
    crr, energy, slope, brq, brr, bqq = smooth
    cqq = np.maximum(energy, 1e-3 * maximum_filter1d(energy.max(axis=1), 101)[:, None])
    least = ratio(crr, cqq)
    for b in np.linspace(0, 1 - 1e-9, 201):
        wrq, wrr, wqq = (1 - b) * crr + b * brq, (1 - b) * crr + b * brr, (1 - b) * cqq + b * bqq
        least = np.minimum(least, ratio(wrq, wrr) * ratio(wrq, wqq))
    return np.array([ratio(crr, cqq), least, ratio(crr + slope, cqq)]), energy
