"""The inner loops of signed Gold deconvolution; ``gold.py`` has the equations.

``state`` is [trace, 4, sample] and holds p, n and their extrapolations p̃, ñ. ``rows`` lists the
traces that are still running. Indices are unsigned so that the loops vectorise.
"""

import numpy as np
from numba import uint64

from velpick.core.compiled import kernel
from velpick.core.traces import Floats, Integers

TAP_BLOCK = 8
"""The lags after 0 come in whole blocks of this many, which share one pass over the samples."""


@kernel(fastmath={"contract"})
def symmetric_convolution(padded: Floats, taps: Floats, out: Floats) -> None:
    """out = taps ∗ signal, for taps from lag 0 and a signal with len(taps) − 1 zeros each side."""
    reach = len(taps) - 1
    for i in range(len(out)):
        out[i] = taps[0] * padded[uint64(reach + i)]
    for lag in range(1, reach, TAP_BLOCK):
        t0, t1, t2, t3 = taps[lag], taps[lag + 1], taps[lag + 2], taps[lag + 3]
        t4, t5, t6, t7 = taps[lag + 4], taps[lag + 5], taps[lag + 6], taps[lag + 7]
        after, before = padded[reach + lag :], padded[reach - lag - 7 :]
        for i in range(len(out)):
            out[i] = (
                out[i]
                + t0 * (after[i] + before[i + 7])
                + t1 * (after[i + 1] + before[i + 6])
                + t2 * (after[i + 2] + before[i + 5])
                + t3 * (after[i + 3] + before[i + 4])
                + t4 * (after[i + 4] + before[i + 3])
                + t5 * (after[i + 5] + before[i + 2])
                + t6 * (after[i + 6] + before[i + 1])
                + t7 * (after[i + 7] + before[i])
            )


@kernel(fastmath={"contract", "nnan", "nsz"})
def update_half(
    value: Floats, ahead: Floats, sign: float, u: Floats, v: Floats, z: Floats, weight: Floats,
    floor: float, least: float, momentum: float,
) -> None:  # fmt: skip
    """One multiplicative step and extrapolation of p (``sign`` 1) or of n (``sign`` −1)."""
    for i in range(len(value)):
        own = max(0.5 * (u[i] + sign * v[i]), least)
        other = max(0.5 * (u[i] - sign * v[i]), least)
        pull = sign * z[i] - weight[i]
        new = max(ahead[i] * (pull + np.sqrt(pull * pull + 4 * own * other)) / (2 * own), floor)
        growth = min(max(new / value[i], 0.5), 2.0)
        ahead[i] = new * (1 + momentum * (growth - 1))
        value[i] = new


@kernel()
def advance_banded(
    state: Floats, rows: Integers, momenta: Floats, z: Floats, weight: Floats, floor: Floats,
    taps: Floats, product: Floats,
) -> None:  # fmt: skip
    """Take one step for each of a row's ``momenta``, then put T(p − n) in its row of ``product``.

    A trace takes all its steps at once, while it is in the processor's nearest cache.
    """
    count, reach = state.shape[2], len(taps) - 1
    sizes = np.abs(taps)
    padded = np.zeros(count + 2 * reach)
    signal = padded[reach : reach + count]
    u, v = np.empty(count), np.empty(count)
    for j, row in enumerate(rows):
        p, n, p_ahead, n_ahead = state[row, 0], state[row, 1], state[row, 2], state[row, 3]
        least = 1e-3 * floor[row] * taps[0]
        for momentum in momenta[j]:
            for i in range(count):
                signal[i] = p_ahead[i] + n_ahead[i]
            symmetric_convolution(padded, sizes, u)
            for i in range(count):
                signal[i] = p_ahead[i] - n_ahead[i]
            symmetric_convolution(padded, taps, v)
            update_half(p, p_ahead, 1.0, u, v, z[row], weight[row], floor[row], least, momentum)
            update_half(n, n_ahead, -1.0, u, v, z[row], weight[row], floor[row], least, momentum)
        for i in range(count):
            signal[i] = p[i] - n[i]
        symmetric_convolution(padded, taps, product[j])


@kernel()
def step_rows(
    state: Floats, rows: Integers, momenta: Floats, z: Floats, weight: Floats, floor: Floats,
    energy: float, u: Floats, v: Floats,
) -> None:  # fmt: skip
    """One step for each row, from convolutions ``u`` and ``v`` that were made elsewhere."""
    for j, row in enumerate(rows):
        least = 1e-3 * floor[row] * energy
        for half in range(2):
            update_half(
                state[row, half], state[row, 2 + half], 1.0 - 2 * half, u[j], v[j], z[row],
                weight[row], floor[row], least, momenta[j],
            )  # fmt: skip


@kernel()
def assess(
    state: Floats, rows: Integers, z: Floats, weight: Floats, power: Floats, product: Floats,
    out: Floats,
) -> None:  # fmt: skip
    """Fill the columns of ``out`` with each row's misfit R, objective J and lower bound D."""
    for j, row in enumerate(rows):
        zx, xtx, penalty, excess = 0.0, 0.0, 0.0, 1.0
        for i in range(state.shape[2]):
            p, n = state[row, 0, i], state[row, 1, i]
            zx += z[row, i] * (p - n)
            xtx += product[j, i] * (p - n)
            penalty += weight[row, i] * (p + n)
            slope = abs(z[row, i] - product[j, i])
            if slope > excess * weight[row, i]:
                excess = slope / weight[row, i]
        misfit = power[row] - 2 * zx + xtx
        out[0, j] = misfit
        out[1, j] = misfit / 2 + penalty
        out[2, j] = (power[row] - zx) / excess - misfit / (2 * excess * excess)
