"""The moveout that a velocity function leaves in a gather."""

import math
from itertools import pairwise

import numpy as np

from velpick.core.autopick.kernels import GRADIENT_WEIGHT
from velpick.core.compiled import kernel
from velpick.core.traces import Floats, Gather
from velpick.core.velocity.moveout import correct_moveout
from velpick.core.velocity.picks import VelocityFunction

REACH_S = 0.16
"""The largest residual that is looked for."""

_BLOCK_S = 0.4
_GATE_S = 0.04
_STRAY_S = 0.05
_MOST_TRIALS = 40
_FEWEST_TRACES = 6
_LEAST_RATIO = 9.0
"""Coherent energy over the noise in one trace; noise alone seldom reaches it."""


def residual_moveout_ms(
    gather: Gather, function: VelocityFunction, stretch: float | None = 0.5
) -> float:
    """How far reflections are from flat at their farthest live offset, in milliseconds.

    The corrected gather is scanned for parabolas δ (x/x_far)² in blocks of 0.4 s, from the first
    pick to the last. Each block gives the δ of one event, the flatter the more favoured, which
    passes over multiples. The result is the mean of |δ|, weighted by coherence; NaN if no block
    holds an event within 160 ms of flat.
    """
    if not function or not gather.offsets.any():
        return math.nan
    time = gather.time
    corrected = correct_moveout(gather, function, stretch).samples
    corrected = corrected / np.abs(corrected).max(initial=np.float32(1e-37))
    stride = math.ceil(REACH_S / time.step / _MOST_TRIALS)
    shifts = stride * np.arange(-(trials := math.ceil(REACH_S / time.step / stride)), trials + 1.0)
    margin = int(shifts[-1]) + 1
    padded = np.pad(corrected, ((0, 0), (margin, margin)))
    gate = max(round(_GATE_S / time.step), 3)
    favour = 1 / (1 + (shifts * time.step / (0.4 * REACH_S)) ** 2)

    top_s = max(function.picks[0].time_s - 2 * _GATE_S, time.first)
    base_s = min(function.picks[-1].time_s + 2 * _GATE_S, time.last)
    edges_s = np.linspace(top_s, base_s, max(round((base_s - top_s) / _BLOCK_S), 1) + 1)
    events = []
    for start_s, end_s in pairwise(edges_s):
        block = time.between(start_s - _GATE_S / 2, end_s + _GATE_S / 2)
        rows = np.flatnonzero(
            np.count_nonzero(corrected[:, block], axis=1) > (block.stop - block.start) / 2
        )
        x = np.abs(gather.offsets[rows]).astype(float)
        if len(rows) < _FEWEST_TRACES or not np.ptp(x) or block.stop - block.start < gate:
            continue
        ramp = ((x - x.mean()) / x.std()).astype(np.float32)
        energy = np.empty((len(shifts), block.stop - block.start - gate + 1), np.float32)
        _scan(padded, rows, (x / x.max()) ** 2, ramp, shifts, block.start + margin, gate, energy)
        heights = energy.max(axis=1).astype(float)
        noise = gate * float(np.mean(corrected[rows, block] ** 2))
        inner = heights[1:-1]
        is_peak = (inner > heights[:-2]) & (inner >= heights[2:]) & (inner > _LEAST_RATIO * noise)
        if is_peak.any():
            best = 1 + int((is_peak * inner * favour[1:-1]).argmax())
            before, here, after = heights[best - 1 : best + 2]
            shift = shifts[best] + stride * (after - before) / (2 * (2 * here - before - after))
            events.append((shift * time.step, min(here / (noise * len(rows)), 1.0)))
    if not events:
        return math.nan
    delays_s, weights = np.array(events).T
    kept = ~_is_stray(delays_s)
    return float(1000 * np.average(np.abs(delays_s[kept]), weights=weights[kept]))


def _is_stray(delays_s: Floats) -> np.ndarray:
    """Which blocks hold no primary, and so took a multiple.

    A wrong velocity bends the blocks above or below as well; a multiple sags alone.
    """
    if len(delays_s) < 3:
        return np.zeros(len(delays_s), bool)
    padded = np.pad(np.abs(delays_s), 1)
    return np.asarray(delays_s > _STRAY_S + 4 * np.maximum(padded[:-2], padded[2:]))


@kernel(fastmath=True)
def _scan(
    traces: Floats,
    rows: np.ndarray,
    parabola: Floats,
    ramp: Floats,
    shifts: Floats,
    first: int,
    gate: int,
    energy: Floats,
) -> None:
    """The energy of one wavelet with a linear amplitude, in every gate along every parabola."""
    length = energy.shape[1] + gate - 1
    plain, ramped = np.empty(length, np.float32), np.empty(length, np.float32)
    for s in range(len(shifts)):
        for j in range(length):
            plain[j] = ramped[j] = 0
        for i in range(len(rows)):
            start = first + shifts[s] * parabola[i]
            trace, late = traces[rows[i], int(start) :], np.float32(start - int(start))
            for j in range(length):
                value = trace[j] + late * (trace[j + 1] - trace[j])
                plain[j] += value
                ramped[j] += ramp[i] * value
        pp = pr = rr = 0.0
        for j in range(length):
            pp += plain[j] ** 2
            pr += plain[j] * ramped[j]
            rr += ramped[j] ** 2
            top = j - gate + 1
            if top >= 0:
                gap = np.sqrt((pp - GRADIENT_WEIGHT * rr) ** 2 + 4 * GRADIENT_WEIGHT * pr * pr)
                energy[s, top] = (pp + GRADIENT_WEIGHT * rr + gap) / (2 * len(rows))
                pp -= plain[top] ** 2
                pr -= plain[top] * ramped[top]
                rr -= ramped[top] ** 2
