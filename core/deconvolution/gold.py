"""Gold deconvolution: the signed, sparse form for seismic traces, and the classical update."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from velpick.core.deconvolution import gold_kernels as kernels
from velpick.core.deconvolution.filtering import apply_filter
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.errors import VelpickError
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.traces import Floats, Integers

CHECK_EVERY = 10
LEAST_THRESHOLD = 1e-3
"""λ is at least this fraction of max|z|; below it, clean data never converge."""

FFT_FROM_LAGS = 130
"""Longer autocorrelations are applied by FFT, which is the faster from about here."""
_NEGLIGIBLE_TAP = 1e-9


@dataclass(frozen=True, eq=False)
class GoldSolution:
    """The answer for each trace, and how it was reached.

    Attributes:
        reflectivity: x, trace by time.
        iterations: how many each trace took.
        checks: the iteration at which each column of ``objective`` and ``bound`` was taken.
        objective: J, trace by check; NaN once a trace has stopped.
        bound: D, which the least possible J is not below; NaN where there is none.
    """

    reflectivity: Floats
    iterations: Integers
    checks: Integers
    objective: Floats
    bound: Floats


def sparseness_weight(wavelet: Wavelet, noise_rms: ArrayLike, factor: float = 0.5) -> Floats:
    """λ = factor · σ √t₀, where σ √t₀ is the RMS that white noise of RMS σ has in z = Wᵀy."""
    return factor * np.asarray(noise_rms) * np.linalg.norm(wavelet.samples)


def signed_gold(
    traces: Floats,
    wavelet: Wavelet,
    weight: ArrayLike,
    *,
    iterations: int = 1000,
    tolerance: float | None = 0.01,
    accelerated: bool = True,
    stop_rms: ArrayLike | None = None,
    progress: Progress = no_progress,
) -> GoldSolution:
    """Minimise J = ½‖y − Wx‖² + λ‖x‖₁ for each trace y, by multiplicative updates.

    With z = Wᵀy, t the wavelet's autocorrelation and x = p − n, both positive, a step is that of
    Sha, Saul and Lee (2002):

        a, c = ½ (|t| ∗ (p + n) ± t ∗ (p − n))
        p ← p (b + √(b² + 4ac)) / 2a,  b = z − λ
        n ← n (d + √(d² + 4ac)) / 2c,  d = −z − λ

    which is Gold's x ← x z / Tx when t ≥ 0, n = 0 and λ = 0. Acceleration extrapolates each step
    (Nesterov 1983) and restarts whenever J has risen (O'Donoghue and Candès 2015). Traces do not
    affect each other.

    Args:
        traces: trace by time, at the wavelet's interval, and taken as zero beyond their ends.
        weight: λ, in the units of z: one value, a column, or one for each sample.
        iterations: the most that a trace takes.
        tolerance: a trace stops once the duality gap J − D is this fraction of J; None runs on.
        stop_rms: for λ = 0, which has no gap: a trace stops once its misfit is this small.
    """
    y = np.atleast_2d(np.asarray(traces, np.float64))
    z = wavelet.correlate(y)
    weights = np.array(np.broadcast_to(weight, y.shape), np.float64, order="C")
    taps = _significant_taps(wavelet, y.shape[1])
    scale = np.abs(z).max(axis=1) / taps[0]
    floor, power = 1e-9 * scale, np.sum(y * y, axis=1)
    enough = np.full(len(y), -np.inf)
    if stop_rms is not None:
        enough = np.sum(np.broadcast_to(stop_rms, y.shape) ** 2, axis=1)

    # The answer depends on the start: from far below the data's size, it grows only where needed.
    state = np.zeros((len(y), 4, y.shape[1]))
    rows = np.flatnonzero((np.abs(z) > weights).any(axis=1))
    state[rows] = 0.01 * scale[rows, None, None]
    advance = kernels.advance_banded if len(taps) <= FFT_FROM_LAGS else _advance_by_fft

    checks = _check_points(iterations)
    objective, bound = np.full((2, len(y), len(checks)), np.nan)
    taken, restarted_at = np.zeros((2, len(y)), np.int64)
    done = 0
    for column, check in enumerate(checks):
        if not len(rows):
            break
        progress(max(done / iterations, 1 - len(rows) / len(y)))
        k = np.arange(done + 1, check + 1) - restarted_at[rows, None]
        momenta = (k - 1) / (k + 2) * accelerated
        product, figures = np.empty((len(rows), y.shape[1])), np.empty((3, len(rows)))
        advance(state, rows, momenta, z, weights, floor, taps, product)
        kernels.assess(state, rows, z, weights, power, product, figures)
        misfit, objective[rows, column], bound[rows, column] = figures
        taken[rows] = done = check

        risen = rows[figures[1] > objective[rows, max(column - 1, 0)]]
        state[risen, 2:], restarted_at[risen] = state[risen, :2], check
        running = misfit > enough[rows]
        if tolerance is not None:
            running &= figures[1] - figures[2] > tolerance * figures[1]
        rows = rows[running]
    return GoldSolution(state[:, 0] - state[:, 1], taken, checks, objective, bound)


def classical_gold(
    traces: Floats, wavelet: Wavelet, iterations: int, progress: Progress = no_progress
) -> GoldSolution:
    """Gold's (1964) own update, x ← x z / Tx from x = 1, with J = ½‖y − Wx‖².

    Raises:
        VelpickError: the wavelet or a trace is negative somewhere, which makes the update chaotic.
    """
    y = np.atleast_2d(np.asarray(traces, np.float64))
    for name, values in (("wavelet has", wavelet.samples), ("traces have", y)):
        if np.any(values < -1e-6 * values.max(axis=-1, keepdims=True)):
            raise VelpickError(
                f"The {name} negative samples, on which the classical Gold update is chaotic: "
                "use --method gold."
            )
    z = np.maximum(wavelet.correlate(y), 0)
    half = np.maximum(wavelet.autocorrelation(), 0)
    taps = np.concatenate([half[:0:-1], half])
    checks = _check_points(iterations)
    objective = np.empty((len(y), len(checks)))
    x = np.ones_like(y)
    product = apply_filter(x, taps, len(half) - 1)
    for column, steps in enumerate(np.diff(checks, prepend=0)):
        progress(column / len(checks))
        for _ in range(steps):
            # Tx is at least t₀x; the FFT's rounding could take it below that where x is tiny.
            x = x * z / np.maximum(product, half[0] * x + np.finfo(float).tiny)
            product = apply_filter(x, taps, len(half) - 1)
        objective[:, column] = np.sum(y * y - 2 * z * x + x * product, axis=1) / 2
    taken = np.full(len(y), iterations)
    return GoldSolution(x, taken, checks, objective, np.full_like(objective, np.nan))


def refit_amplitudes(traces: Floats, wavelet: Wavelet, reflectivity: Floats) -> Floats:
    """Undo λ's shrinkage: solve (T + 10⁻³ t₀ I) x = z on the samples above 0.1 max|x| alone."""
    from scipy.linalg import solveh_banded

    z = wavelet.correlate(traces)
    taps = np.append(wavelet.autocorrelation(), 0.0)
    taps[0] *= 1.001
    out = np.zeros_like(z)
    for x, correlation, refitted in zip(reflectivity, z, out, strict=True):
        kept = np.flatnonzero(np.abs(x) > 0.1 * np.abs(x).max())
        if len(kept) == 1:
            refitted[kept] = correlation[kept] / taps[0]
        elif len(kept):
            below = np.arange(min(len(kept), len(taps) - 1))[:, None] + np.arange(len(kept))
            lags = kept[np.minimum(below, len(kept) - 1)] - kept
            bands = taps[np.minimum(lags, len(taps) - 1)]
            refitted[kept] = solveh_banded(bands, correlation[kept], lower=True)
    return out


def _check_points(iterations: int) -> Integers:
    return np.append(np.arange(CHECK_EVERY, iterations, CHECK_EVERY), iterations)


def _significant_taps(wavelet: Wavelet, count: int) -> Floats:
    """The autocorrelation up to its last lag that matters, filled out to whole blocks."""
    taps = wavelet.autocorrelation()[:count]
    last = int(np.flatnonzero(np.abs(taps) > _NEGLIGIBLE_TAP * taps[0])[-1])
    return np.pad(taps[: last + 1], (0, -last % kernels.TAP_BLOCK))


def _advance_by_fft(
    state: Floats, rows: Integers, momenta: Floats, z: Floats, weight: Floats, floor: Floats,
    taps: Floats, product: Floats,
) -> None:  # fmt: skip
    """``advance_banded`` with the convolutions of all the rows done together by FFT."""
    count = state.shape[2]
    size = fft.next_fast_len(count + len(taps) - 1, real=True)
    signed, unsigned = (2 * fft.rfft(t, size).real - t[0] for t in (taps, np.abs(taps)))

    def convolved(signals: Floats, response: Floats) -> Floats:
        return fft.irfft(fft.rfft(signals, size) * response, size)

    for momentum in np.ascontiguousarray(momenta.T):
        p, n = state[rows, 2], state[rows, 3]
        u, v = convolved(p + n, unsigned), convolved(p - n, signed)
        kernels.step_rows(state, rows, momentum, z, weight, floor, taps[0], u, v)
    product[:] = convolved(state[rows, 0] - state[rows, 1], signed)[:, :count]
