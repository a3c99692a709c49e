"""Moveout: its curve, its correction, its removal, and the stack of a corrected gather."""

from dataclasses import replace
from functools import lru_cache

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.compiled import kernel
from velpick.core.errors import VelpickError
from velpick.core.lanes import padded
from velpick.core.traces import Floats, Gather, Sampling
from velpick.core.velocity.picks import VelocityFunction
from velpick.core.velocity.sinc import LEAD, TRAIL, add_interpolated, operators, resample

STRETCH_TAPER_S = 0.032
"""The ramp on the live side of every edge of the stretch mute."""
_EDGE_BLOCK = 128


def moveout_times(
    time_s: ArrayLike, velocity: ArrayLike, offsets: ArrayLike, eta: ArrayLike = 0.0
) -> Floats:
    """When a reflection with zero-offset time τ arrives at each offset x, in seconds.

    t² = τ² + x²/v² − 2ηx⁴ / (v²(τ²v² + (1 + 2η)x²)) (Alkhalifah and Tsvankin 1995). The
    arguments broadcast, and the velocity is in the offsets' unit per second.
    """
    tau2, eta = np.square(time_s, dtype=float), np.asarray(eta, float)
    lag2 = np.square(np.divide(offsets, velocity, dtype=float))
    if not eta.any():
        return np.sqrt(tau2 + eta + lag2)
    quartic = 2 * eta * lag2**2 / np.maximum(tau2 + (1 + 2 * eta) * lag2, 1e-30)
    return np.sqrt(np.maximum(tau2 + lag2 - quartic, 0.0))


def correct_moveout(
    gather: Gather, function: VelocityFunction, stretch: float | None = 0.5
) -> Gather:
    """Move each sample from t(τ, x) to τ, with band-limited interpolation.

    Samples are muted, with a taper, where the local stretch dτ/dt − 1 exceeds ``stretch``, and
    always where t runs backwards as τ grows.
    """
    samples, _ = _corrected(gather, *_sampled(function, gather.time), stretch, len(gather.samples))
    return replace(gather, samples=samples)


def stack_gather(gather: Gather, function: VelocityFunction, stretch: float | None = 0.5) -> Floats:
    """The sum of the corrected traces over the live fold at each time.

    A sample in the stretch taper counts as that fraction of a trace, so the taper dims nothing
    until less than one trace is left.
    """
    return stack_along(gather, *_sampled(function, gather.time), stretch)


def correction_times(time: Sampling) -> Floats:
    """Where the correction needs velocities: one more sample gives the last one its stretch."""
    return time.first + time.step * np.arange(time.count + 1)


def stack_along(gather: Gather, velocities: Floats, etas: Floats, stretch: float | None) -> Floats:
    """``stack_gather`` for a function that is sampled at ``correction_times``."""
    total, fold = _corrected(gather, velocities, etas, stretch, rows=1)
    return total[0] / np.maximum(fold, 1)


def remove_moveout(gather: Gather, function: VelocityFunction) -> Gather:
    """Undo ``correct_moveout``: move each sample from τ back to t(τ, x).

    Where time reverses, several τ share one t, and the latest of them is used.
    """
    _require_picks(function)
    taus = gather.time.values
    curves = moveout_times(
        taus, function.velocity_at(taus), gather.offsets[:, None], function.eta_at(taus)
    )
    positions = np.full(curves.shape, -1.0)
    for row, times in zip(positions, curves, strict=True):
        earliest_below = np.append(np.minimum.accumulate(times[::-1])[::-1][1:], np.inf)
        rising = np.flatnonzero((times < earliest_below) & (taus >= 0))
        if rising.size:
            row[:] = np.interp(taus, times[rising], rising, left=-1, right=-1)
    return replace(gather, samples=resample(gather.samples, positions))


def _require_picks(function: VelocityFunction) -> None:
    if not function:
        raise VelpickError("There is no velocity to correct with: make or import a pick first.")


def _sampled(function: VelocityFunction, time: Sampling) -> tuple[Floats, Floats]:
    _require_picks(function)
    times_s = correction_times(time)
    return function.velocity_at(times_s), function.eta_at(times_s)


@lru_cache(maxsize=8)
def _ramp(step_s: float) -> Floats:
    count = max(round(STRETCH_TAPER_S / step_s), 1)
    return np.sin(np.linspace(0, np.pi / 2, count + 2, dtype=np.float32)[1:-1]) ** 2


def _corrected(
    gather: Gather, velocities: Floats, etas: Floats, stretch: float | None, rows: int
) -> tuple[Floats, Floats]:
    time = gather.time
    out = np.zeros((rows, padded(time.count)), np.float32)
    fold = np.zeros(time.count, np.float32)
    # Times are in samples from here on.
    _correct(
        np.require(gather.samples, np.float32, ("C", "W")),
        np.square(gather.offsets, dtype=float),
        time.first / time.step + np.arange(time.count + 1.0),
        1 / np.square(velocities * time.step),
        etas,
        1e-9 if stretch is None else 1 / (1 + stretch),
        _ramp(time.step),
        operators(),
        out,
        fold,
    )
    return np.ascontiguousarray(out[:, : time.count]), fold


@kernel(fastmath={"contract"})
def _correct(
    samples: Floats,
    offsets2: Floats,
    taus: Floats,
    slowness2: Floats,
    etas: Floats,
    least_slope: float,
    ramp: Floats,
    table: Floats,
    out: Floats,
    fold: Floats,
) -> None:
    """Add each corrected trace to its row of ``out``, or to the only row, and count the fold."""
    count = samples.shape[1]
    start = taus[0]
    anelliptic = False
    for i in range(count):
        anelliptic |= etas[i] != 0
    times = np.zeros(count + 1)
    later = times[1:]
    trace = np.zeros(LEAD + count + TRAIL, np.float32)
    body = trace[LEAD:]
    positions = np.full(out.shape[1], count - 1, np.float32)
    weights = np.zeros(out.shape[1], np.float32)
    kept = np.zeros(count, np.float32)
    for k in range(samples.shape[0]):
        x2 = offsets2[k]
        if anelliptic:
            for i in range(count + 1):
                tau2, lag2, eta2 = taus[i] * taus[i], x2 * slowness2[i], 2 * etas[i]
                quartic = eta2 * lag2 * lag2 / max(tau2 + (1 + eta2) * lag2, 1e-30)
                times[i] = np.sqrt(max(tau2 + lag2 - quartic, 0.0)) - start
        else:
            for i in range(count + 1):
                times[i] = np.sqrt(taus[i] * taus[i] + x2 * slowness2[i]) - start
        for i in range(count):
            body[i] = samples[k, i]
        for i in range(count):
            kept[i] = later[i] - times[i] >= least_slope
        for i in range(count):
            held = min(times[i], count - 1.0) if times[i] > 0 else 0.0
            weights[i] = kept[i] if abs(held - times[i]) < 1e-6 else np.float32(0)
            positions[i] = held
        _taper_edges(kept, ramp, weights)
        add_interpolated(trace, table, positions, weights, out[k % out.shape[0]])
        for i in range(count):
            fold[i] += weights[i]


@kernel()
def _taper_edges(kept: Floats, ramp: Floats, weights: Floats) -> None:
    """Lay the ramp on the live side of each change in ``kept``, sought a block at a time."""
    count = kept.size
    for start in range(0, count - 1, _EDGE_BLOCK):
        here, below = kept[start:], kept[start + 1 : start + 1 + _EDGE_BLOCK]
        changes = False
        for i in range(below.size):
            changes |= here[i] != below[i]
        for i in range(start, start + below.size * changes):
            if kept[i] < kept[i + 1]:
                for j in range(min(ramp.size, count - 1 - i)):
                    weights[i + 1 + j] *= ramp[j]
            elif kept[i] > kept[i + 1]:
                for j in range(min(ramp.size, i + 1)):
                    weights[i - j] *= ramp[j]
