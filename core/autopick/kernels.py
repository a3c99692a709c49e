"""The compiled loops that follow one hyperbola through a gather. All times are in samples.

A gate is cut from each trace around its arrival time, without stretch, so a reflection is one
wavelet times one amplitude a trace.
"""

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.traces import Floats, Integers

GRADIENT_WEIGHT = 0.75
"""What energy in the gradient counts for, so that of two equal fits the steadier one wins."""


@kernel(inline="always")
def _cubic_weights(fraction: float) -> tuple[np.float32, np.float32, np.float32, np.float32]:
    f = fraction
    return (
        np.float32(-f * (f - 1) * (f - 2) / 6),
        np.float32((f + 1) * (f - 1) * (f - 2) / 2),
        np.float32(-(f + 1) * f * (f - 2) / 2),
        np.float32((f + 1) * f * (f - 1) / 6),
    )


@kernel(fastmath=True)
def cut_gates(traces: Floats, rows: Integers, starts: Floats, gates: Floats) -> None:
    """Fill ``gates[i]`` from trace ``rows[i]``, from ``starts[i]`` on; zeros if it runs off."""
    length = gates.shape[1]
    for i in range(len(rows)):
        gate = gates[i]
        if 1 <= starts[i] < traces.shape[1] - length - 2:
            whole = int(starts[i])
            a, b, c, d = _cubic_weights(starts[i] - whole)
            trace = traces[rows[i], whole - 1 :]
            for j in range(length):
                gate[j] = a * trace[j] + b * trace[j + 1] + c * trace[j + 2] + d * trace[j + 3]
        else:
            for j in range(length):
                gate[j] = 0


@kernel(fastmath=True)
def add_wavelets(traces: Floats, starts: Floats, amplitudes: Floats, wavelet: Floats) -> None:
    """Add ``amplitudes[k]`` × ``wavelet`` to each trace k, from ``starts[k]`` on."""
    length = len(wavelet)
    for k in range(len(starts)):
        if amplitudes[k] != 0 and 1 <= starts[k] < traces.shape[1] - length - 2:
            whole = int(starts[k])
            a, b, c, d = _cubic_weights(starts[k] - whole)
            trace = traces[k, whole - 1 :]
            for j in range(length):
                value = amplitudes[k] * wavelet[j]
                trace[j] += a * value
                trace[j + 1] += b * value
                trace[j + 2] += c * value
                trace[j + 3] += d * value


@kernel(fastmath=True)
def _beams(
    traces: Floats,
    rows: Integers,
    spread2: Floats,
    ramp: Floats,
    pivot: float,
    slowness2: float,
    origin: float,
    beams: Floats,
) -> None:
    """The plain sum and the ramp-weighted sum of the gates on t² = pivot² + spread2 slowness2."""
    length = beams.shape[1]
    plain, ramped = beams[0], beams[1]
    for j in range(length):
        plain[j] = ramped[j] = 0
    for i in range(len(rows)):
        start = np.sqrt(max(pivot * pivot + spread2[i] * slowness2, 0.0)) + origin - length // 2
        if 1 <= start < traces.shape[1] - length - 2:
            whole = int(start)
            a, b, c, d = _cubic_weights(start - whole)
            trace, slope = traces[rows[i], whole - 1 :], ramp[i]
            for j in range(length):
                value = a * trace[j] + b * trace[j + 1] + c * trace[j + 2] + d * trace[j + 3]
                plain[j] += value
                ramped[j] += slope * value


@kernel(fastmath=True)
def _coherent_energy(beams: Floats, first: int | np.int64, taper: Floats, count: int) -> float:
    """The energy that one wavelet with a linear amplitude explains: a 2 × 2 eigenvalue."""
    plain = cross = ramped = 0.0
    for j in range(len(taper)):
        p, r = beams[0, first + j], beams[1, first + j]
        plain += taper[j] * p * p
        cross += taper[j] * p * r
        ramped += taper[j] * r * r
    ramped *= GRADIENT_WEIGHT
    gap = np.sqrt((plain - ramped) ** 2 + 4 * GRADIENT_WEIGHT * cross * cross)
    return float(plain + ramped + gap) / (2 * count)


@kernel()
def _summit(values: Floats, count: int) -> float:
    """Where the largest of the first ``count`` values lies, between samples; 0 is their middle."""
    best = count // 2
    for i in range(count):
        if values[i] > values[best]:
            best = i
    place = float(best - count // 2)
    if 0 < best < count - 1:
        bend = 2 * values[best] - values[best - 1] - values[best + 1]
        if bend > 0:
            place += (values[best + 1] - values[best - 1]) / (2 * bend)
    return place


@kernel()
def climb(
    traces: Floats,
    rows: Integers,
    offsets: Floats,
    tau: float,
    slowness2: float,
    origin: float,
    taper: Floats,
    reach: int,
) -> tuple[float, float, float]:
    """Move a hyperbola to the nearby one with the most coherent energy: (τ, 1/v², energy).

    The slowness turns about the RMS offset, where it does not move the arrival. ``taper`` spans
    two periods, and the first scan takes ``reach`` steps of a sixth of a period each way.
    τ is NaN if no hyperbola fits.
    """
    count, length = len(rows), len(taper)
    half = length // 2
    mean = mean2 = 0.0
    for i in range(count):
        mean += offsets[rows[i]] / count
        mean2 += offsets[rows[i]] ** 2 / count
    spread2, ramp = np.empty(count), np.empty(count, np.float32)
    for i in range(count):
        spread2[i] = offsets[rows[i]] ** 2 - mean2
        ramp[i] = (offsets[rows[i]] - mean) / np.sqrt(mean2 - mean * mean)
    pivot = np.sqrt(tau * tau + mean2 * slowness2)
    step = pivot * half / 3 / (spread2[count - 1] - spread2[0])

    beams = np.empty((2, length), np.float32)
    long_beams = np.empty((2, length + 2 * (half // 2 + 1)), np.float32)
    lags = long_beams.shape[1] - length + 1
    values = np.empty(max(2 * reach + 1, lags))
    for sweep in range(3):
        trials = 2 * reach + 1 if sweep == 0 else 3
        for i in range(trials):
            trial = slowness2 + (i - trials // 2) * step
            _beams(traces, rows, spread2, ramp, pivot, trial, origin, beams)
            values[i] = _coherent_energy(beams, np.int64(0), taper, count)
        slowness2 += _summit(values, trials) * step
        step *= 0.6
        _beams(traces, rows, spread2, ramp, pivot, slowness2, origin, long_beams)
        for i in range(lags):
            values[i] = _coherent_energy(long_beams, i, taper, count)
        if sweep < 2:
            pivot += _summit(values, lags)
    return np.sqrt(pivot * pivot - mean2 * slowness2), slowness2, values[lags // 2]
