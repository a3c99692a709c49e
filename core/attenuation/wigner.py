"""Wigner-Ville distributions and their centroids, plain and reassigned."""

from dataclasses import dataclass
from functools import lru_cache

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
from scipy import fft

from velpick.core.attenuation.windows import (
    CUT,
    gaussian,
    half_length,
    largest_nearby,
    smooth,
    zero_padded,
)
from velpick.core.traces import Floats, Sampling

NEARBY_S = 0.2
"""Energy is judged against the largest within this time, so that weak deep events count."""

_FAINTEST_CELL = 1e-4
_SHARPENED_S = 0.004
_SAMPLES_AT_ONCE = 2048


def analytic(samples: Floats, step_s: float) -> tuple[np.ndarray, np.ndarray]:
    """The analytic trace z, and y = z′/(2πi)."""
    count = samples.shape[-1]
    size = 2 * fft.next_fast_len(count)
    spectrum = fft.rfft(samples, size)
    spectrum[..., 1:-1] *= 2
    weighted = spectrum * fft.rfftfreq(size, step_s).astype(samples.dtype)
    return fft.ifft(spectrum, size)[..., :count], fft.ifft(weighted, size)[..., :count]


def centroid_moments(samples: Floats, step_s: float, time_sigma_s: float) -> tuple[Floats, Floats]:
    """g∗Re(z̄y) and g∗|z|², trace by time.

    Their ratio is the centroid in Hz of the smoothed pseudo Wigner-Ville distribution with the
    time window g, whatever its lag window.
    """
    z, y = analytic(samples, step_s)
    return (
        smooth(z.real * y.real + z.imag * y.imag, time_sigma_s, step_s),
        smooth(z.real**2 + z.imag**2, time_sigma_s, step_s),
    )


def reassigned_moments(
    samples: Floats, step_s: float, time_sigma_s: float, lag_sigma_s: float
) -> tuple[Floats, Floats]:
    """ΣW·f̂ and ΣW, each cell counted at its own centre of gravity (t̂, f̂): trace by time.

    t̂ = t + W_T/W and f̂ = f − W_D/W, where W_T has the time window t·g and W_D the derivative of
    the lag window (Auger and Flandrin 1995). Their ratio is the reassigned centroid in Hz.
    """
    plan = _plan(step_s, time_sigma_s, lag_sigma_s)
    sums = np.zeros((len(samples), samples.shape[1] + 1, 2, 1), np.float32)
    for z, trace_sums in zip(analytic(samples, step_s)[0], sums, strict=True):
        plan.reassign(z, trace_sums)
    moment, energy = (smooth(sums[:, :-1, part, 0], _SHARPENED_S, step_s) for part in (1, 0))
    return moment, energy


def distributions(
    trace: Floats, step_s: float, time_sigma_s: float, lag_sigma_s: float
) -> tuple[Sampling, Floats, Floats]:
    """The frequency axis, and one trace's smoothed and reassigned distributions by time."""
    plan = _plan(step_s, time_sigma_s, lag_sigma_s, bins_per_lag=8)
    z = analytic(trace.astype(np.float32), step_s)[0]
    reassigned = np.zeros((len(z) + 1, 2, plan.frequency.count), np.float32)
    plan.reassign(z, reassigned)
    return plan.frequency, plan.planes(z, 0, len(z))[0], reassigned[:-1, 0]


def raw_distribution(
    trace: Floats, step_s: float, most_bins: int = 1024
) -> tuple[Sampling, Floats]:
    """The Wigner-Ville distribution Σ z[n+l]·z̄[n−l]·exp(−4πiflΔ), time by frequency.

    Every lag counts in a trace of up to ``most_bins`` samples; in a longer one, those that fit.
    """
    bins = min(2 * fft.next_fast_len(len(trace) // 2 + 1), most_bins)
    z = analytic(trace.astype(np.float32), step_s)[0]
    products = _lag_products(z, 0, len(z), bins // 2 - 1)
    return Sampling(0.0, 1 / (2 * bins * step_s), bins), fft.hfft(products, bins)


def _lag_products(z: np.ndarray, start: int, stop: int, lags: int) -> np.ndarray:
    """z[n+l]·z̄[n−l] for n from ``start`` to before ``stop``, and l from 0 to ``lags``."""
    first, last = start - lags, stop + lags
    padded = zero_padded(z[max(first, 0) : last], max(-first, 0), max(last - len(z), 0))
    ahead = sliding_window_view(padded[lags:], lags + 1)
    behind = sliding_window_view(padded[: len(padded) - lags].conj(), lags + 1)[:, ::-1]
    return ahead * behind


@dataclass(frozen=True, eq=False)
class _Plan:
    """The windows and lag transforms for one sample interval, as matrices.

    Attributes:
        time_windows: g, and t·g with t in samples.
        to_plane, to_slope: from the lags' interleaved real and imaginary parts to W and W_D.
        signed_hz: each bin's frequency; the top few hold what leaks from below 0 Hz.
    """

    frequency: Sampling
    time_windows: Floats
    to_plane: Floats
    to_slope: Floats
    signed_hz: Floats
    nearby: int

    def planes(self, z: np.ndarray, start: int, stop: int) -> tuple[Floats, Floats, Floats]:
        """W, W_T and W_D, time by frequency."""
        taps = self.time_windows.shape[1]
        lags = len(self.to_plane) // 2 - 1
        products = _lag_products(z, start - taps // 2, stop + taps // 2, lags).view(np.float32)
        smoothed = self.time_windows @ sliding_window_view(products, taps, 0).swapaxes(1, 2)
        plain, timed = smoothed[:, 0], smoothed[:, 1]
        return plain @ self.to_plane, timed @ self.to_plane, plain @ self.to_slope

    def reassign(self, z: np.ndarray, sums: Floats) -> None:
        """Add W and W·f̂ to ``sums``: time (one sample longer than z) by those two by frequency."""
        from velpick.core.attenuation.reassignment import move_cells  # numba is slow to import.

        z = z.astype(np.complex64, copy=False)
        for start in range(0, len(z), _SAMPLES_AT_ONCE):
            first = max(start - self.nearby, 0)
            planes = self.planes(z, first, min(start + _SAMPLES_AT_ONCE + self.nearby, len(z)))
            floors = _FAINTEST_CELL * largest_nearby(planes[0].max(axis=1).clip(0), self.nearby)
            own = slice(start - first, start - first + _SAMPLES_AT_ONCE)
            move_cells(
                planes[0][own],
                planes[1][own],
                planes[2][own],
                np.ascontiguousarray(floors[own]),
                self.signed_hz,
                self.frequency.step * self.frequency.count,
                self.time_windows.shape[1] // 2,
                start,
                sums,
            )


@lru_cache(maxsize=8)
def _plan(step_s: float, time_sigma_s: float, lag_sigma_s: float, bins_per_lag: int = 3) -> _Plan:
    times_s, g = gaussian(time_sigma_s, step_s)
    lags_s = 2 * step_s * np.arange(half_length(lag_sigma_s, step_s) // 2 + 1)[:, None]
    bins = 16 * -(-bins_per_lag * len(lags_s) // 16)
    nyquist_hz = 1 / (2 * step_s)
    frequency = Sampling(0.0, nyquist_hz / bins, bins)
    # A negative lag is the conjugate of the positive one, which therefore counts twice.
    h = np.exp(-0.5 * (lags_s / lag_sigma_s) ** 2) * np.where(lags_s > 0, 2, 1)
    to_plane = h * np.exp(-2j * np.pi * frequency.values * lags_s)
    to_slope = to_plane * 1j * lags_s / (2 * np.pi * lag_sigma_s**2)

    def real_part_of(transform: np.ndarray) -> Floats:
        return np.hstack([transform.real, -transform.imag]).reshape(-1, bins).astype(np.float32)

    leakage_hz = min(CUT / (2 * np.pi * lag_sigma_s), nyquist_hz / 4)
    wrapped = frequency.values > nyquist_hz - leakage_hz
    return _Plan(
        frequency,
        (np.array([g, g * times_s / step_s]) / g.sum()).astype(np.float32),
        real_part_of(to_plane),
        real_part_of(to_slope),
        (frequency.values - nyquist_hz * wrapped).astype(np.float32),
        round(NEARBY_S / step_s),
    )
