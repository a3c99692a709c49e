"""Fit single reflections in a gather, measure how real and how sharp they are, and remove them.

A reflection is qₖ(t) = (A + B xₖ) w(t − tₖ): one wavelet w of any shape, on the hyperbola tₖ, with
an amplitude that may fade or reverse. Tying A and B to one wavelet keeps the sharpness of
conventional semblance, which AB semblance gives up.
"""

import math
from collections.abc import Iterable
from typing import NamedTuple

import numpy as np

from velpick.core.autopick.kernels import GRADIENT_WEIGHT, add_wavelets, climb, cut_gates
from velpick.core.autopick.multiples import water_velocities
from velpick.core.autopick.reflections import Reflection
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Floats, Gather, Integers

WIDE, NARROW = 5, 1
"""How far a fit looks, in sixths of a period of moveout."""

SEA_BED_STRETCH = 3.0
"""A reflection through water alone is a true hyperbola, so the nearest third of the spread serves
up to this stretch. Under the usual mute a shallow sea bed has too few traces."""

_FEWEST_TRACES = 4
_PERIOD_SAMPLES = (4, 400)
_TIMING = 0.3
"""The error in the time of a wavelet as strong as the noise, in periods."""
_OVERLAP = 0.008
"""The error in moveout, in periods, that overlapping events as strong as this one leave."""
_LEAST_ERROR = 1e-4
"""The relative error that interpolation leaves in a velocity when there is no noise."""


class Hyperbola(NamedTuple):
    time_s: float
    velocity: float
    energy: float


class Footprint(NamedTuple):
    """A fitted reflection, as it was taken out of the traces."""

    starts: Floats
    amplitudes: Floats
    wavelet: Floats


class ReflectionFitter:
    """A working copy of a gather's live traces, from which reflections can be removed.

    Args:
        around: (time in s, velocity) of a few strong events, which set the length of the gate.
    """

    def __init__(
        self, gather: Gather, settings: SpectrumSettings, around: Iterable[tuple[float, float]]
    ) -> None:
        live = np.flatnonzero(gather.live)
        live = live[np.argsort(np.abs(gather.offsets[live]), kind="stable")]
        samples = gather.samples[live]
        self._gather, self._step_s = gather, gather.time.step
        self.offsets = np.abs(gather.offsets[live]).astype(float)
        self._all_rows = np.arange(len(live))
        self._recorded = samples != 0
        self._margin = min(3 * _PERIOD_SAMPLES[1], gather.time.count + 32)
        self._origin = self._margin - gather.time.first / self._step_s
        self._traces = np.zeros((len(live), gather.time.count + 2 * self._margin), np.float32)
        self._body[:] = samples / np.abs(samples).max(initial=1e-37)
        first = self._recorded.argmax(axis=1)
        last = gather.time.count - 1 - self._recorded[:, ::-1].argmax(axis=1)
        self._first_s, self._last_s = gather.time.values[first], gather.time.values[last]
        self._stretch = 1 + (settings.stretch or 1e9)
        self._water = water_velocities(gather.length_unit)
        self._fewest = max(settings.min_fold, _FEWEST_TRACES)

        period = self._dominant_period(around)
        self.period_s = period * self._step_s
        lags = np.arange(-period, period + 1)
        self._taper = (np.cos(np.pi * lags / (2 * period + 2)) ** 2).astype(np.float32)
        reach = round(1.5 * period)
        self._skirt = np.clip(
            (reach + 1 - np.abs(np.arange(-reach, reach + 1))) / (reach - period + 1), 0, 1
        )
        self._core = slice(reach - period, reach + period + 1)
        self._taper_overlaps = np.correlate(self._taper, self._taper, "full")[2 * period :]
        self._taper_overlaps[1:] *= 2
        self._low_pass = np.hanning(2 * round(period / 6) + 3)[1:-1]
        self._pair_lags = np.abs(lags - lags[:, None]).ravel()
        self._pair_counts = np.bincount(self._pair_lags)
        self._smoothers: dict[bytes, tuple[Floats, Floats]] = {}

    @property
    def _body(self) -> Floats:
        return self._traces[:, self._margin : -self._margin]

    def remainder(self) -> Gather:
        """The gather without the reflections removed so far."""
        samples = np.where(self._recorded, self._body, np.float32(0))
        return Gather(samples, self._gather.time, self.offsets, self._gather.length_unit)

    def energy_left(self) -> float:
        return float(np.einsum("ij,ij->i", self._body, self._body).sum(dtype=float))

    def arrivals_s(self, time_s: float, velocity: float) -> Floats:
        return np.hypot(time_s, self.offsets / velocity)

    def fit(self, time_s: float, velocity: float, reach: int = WIDE) -> Hyperbola | None:
        """The best hyperbola near this one; None if too few traces see it, or it bends upward."""
        rows = self._live_rows(time_s, velocity, self.arrivals_s(time_s, velocity))
        if rows is None:
            return None
        step_s = self._step_s
        tau, slowness2, energy = climb(
            self._traces, rows, self.offsets, float(time_s / step_s),
            float(velocity * step_s) ** -2, self._origin, self._taper, reach,
        )  # fmt: skip
        if not (tau > 0 and slowness2 > 0 and energy > 0):
            return None
        return Hyperbola(tau * step_s, slowness2**-0.5 / step_s, energy)

    def measure(self, hyperbola: Hyperbola) -> Reflection | None:
        """How far a fit stands above the noise, and the standard error of its velocity."""
        time_s, velocity, _ = hyperbola
        arrivals_s = self.arrivals_s(time_s, velocity)
        rows = self._live_rows(time_s, velocity, arrivals_s)
        if rows is None:
            return None
        gates = self._gates(rows, arrivals_s, len(self._taper)).astype(float)
        shape, wavelet = self._rank_one(gates, self.offsets[rows])
        misfit = gates - shape[:, None] * wavelet
        energy = float(wavelet**2 @ self._taper)
        unexplained = float((misfit * misfit).sum(axis=0) @ self._taper)
        if energy <= 0:
            return None
        noise = max(unexplained, 1e-9 * energy) / (len(rows) - 2)
        strength = (
            _least_ratio(gates @ (wavelet * self._taper) * shape / energy, shape) * energy / noise
        )
        freedom = self._freedom(misfit)
        return Reflection(
            time_s,
            velocity,
            self._velocity_error(
                hyperbola, arrivals_s[rows], shape, wavelet, misfit, energy / noise, freedom
            ),
            _normal_deviate(strength, freedom, len(rows) - 2),
            energy / (energy + unexplained),
            energy / len(rows),
        )

    def reverses(self, hyperbola: Hyperbola, footprint: Footprint) -> bool:
        """Whether a removed reflection mostly cancels in the stack of its live traces."""
        time_s, velocity, _ = hyperbola
        rows = self._live_rows(time_s, velocity, self.arrivals_s(time_s, velocity))
        if rows is None:
            return False
        amplitudes = footprint.amplitudes[rows]
        return bool(amplitudes.mean() ** 2 < 0.3 * np.mean(amplitudes**2))

    def remove(self, hyperbola: Hyperbola) -> Footprint:
        """Subtract a reflection, with whatever smooth amplitude it has, from every trace.

        That includes the traces past the stretch mute, where it crosses later reflections.
        """
        arrivals_s = self.arrivals_s(hyperbola.time_s, hyperbola.velocity)
        rows = self._live_rows(hyperbola.time_s, hyperbola.velocity, arrivals_s)
        gates = self._gates(self._all_rows, arrivals_s, len(self._skirt))
        amplitudes, wavelet = np.zeros(len(gates)), np.zeros(len(self._skirt))
        if rows is not None:
            shape, core = self._rank_one(gates[rows, self._core], self.offsets[rows])
            wavelet = shape @ gates[rows] * self._skirt
            seen = gates[:, self._core] @ (core * self._taper) / max(core**2 @ self._taper, 1e-300)
            amplitudes[rows] = self._smooth_curve(rows, seen[rows])
            if (beyond := rows[-1] + 1) < len(seen):
                amplitudes[beyond:] = _running_mean(seen, len(seen) // 10 + 2)[beyond:]
        starts = arrivals_s / self._step_s + self._origin - len(wavelet) // 2
        footprint = Footprint(starts, amplitudes.astype(np.float32), wavelet.astype(np.float32))
        self.subtract(footprint)
        return footprint

    def subtract(self, footprint: Footprint) -> None:
        add_wavelets(self._traces, footprint.starts, -footprint.amplitudes, footprint.wavelet)

    def restore(self, footprint: Footprint) -> None:
        add_wavelets(self._traces, *footprint)

    def _live_rows(self, time_s: float, velocity: float, arrivals_s: Floats) -> Integers | None:
        limit_s = time_s * self._stretch
        if self._water[0] <= velocity <= self._water[1] and len(arrivals_s):
            third_s = arrivals_s[len(arrivals_s) // 3]
            limit_s = max(limit_s, min(third_s, time_s * (1 + SEA_BED_STRETCH)))
        latest_s = np.minimum(self._last_s, limit_s)
        (rows,) = ((arrivals_s >= self._first_s) & (arrivals_s <= latest_s)).nonzero()
        if len(rows) < self._fewest or self.offsets[rows[0]] >= 0.99 * self.offsets[rows[-1]]:
            return None
        return rows

    def _gates(self, rows: Integers, arrivals_s: Floats, length: int) -> Floats:
        gates = np.empty((len(rows), length), np.float32)
        starts = arrivals_s[rows] / self._step_s + (self._origin - length // 2)
        cut_gates(self._traces, rows, starts, gates)
        return gates

    def _rank_one(self, gates: Floats, offsets: Floats) -> tuple[Floats, Floats]:
        """The linear amplitudes, of unit norm, and the wavelet that best explain the gates."""
        level = len(offsets) ** -0.5
        ramp = offsets - offsets.sum() / len(offsets)
        ramp /= math.sqrt(ramp @ ramp)
        plain, ramped = level * gates.sum(axis=0), ramp @ gates
        tapered = plain * self._taper
        gap = tapered @ plain - GRADIENT_WEIGHT * (ramped**2 @ self._taper)
        angle = math.atan2(2 * (tapered @ ramped), gap) / 2
        cos, sin = math.cos(angle), math.sin(angle)
        return cos * level + sin * ramp, cos * plain + sin * ramped

    def _smooth_curve(self, rows: Integers, values: Floats) -> Floats:
        """A least-squares polynomial in offset, of a degree that the number of traces can bear."""
        if (key := rows.tobytes()) not in self._smoothers:
            offsets = self.offsets[rows]
            x = 2 * (offsets - offsets[0]) / (offsets[-1] - offsets[0]) - 1
            basis = np.vander(x, min(2 + len(x) // 12, 4))
            normal = basis.T @ basis + 1e-9 * np.eye(basis.shape[1])
            self._smoothers[key] = basis, np.linalg.solve(normal, basis.T)
        basis, inverse = self._smoothers[key]
        return np.asarray(basis @ (inverse @ values))

    def _dominant_period(self, around: Iterable[tuple[float, float]]) -> int:
        """In samples, from the spectra of the stacks along the given hyperbolas."""
        half = int(min(max(0.1 / self._step_s, 12), self._margin - 4))
        window = np.hanning(2 * half + 1)
        power = np.zeros(2 * half + 1)
        for time_s, velocity in around:
            arrivals_s = self.arrivals_s(time_s, velocity)
            rows = self._live_rows(time_s, velocity, arrivals_s)
            if rows is not None:
                gates = self._gates(rows, arrivals_s, len(window))
                ramp = self.offsets[rows] - self.offsets[rows].mean()
                beams = np.array([gates.sum(axis=0), ramp / ramp.std() @ gates])
                beams -= beams.mean(axis=1, keepdims=True)
                spectrum = (np.abs(np.fft.rfft(beams * window, 4 * half)) ** 2).sum(axis=0)
                power += spectrum / max(spectrum.sum(), 1e-300)
        # Squaring the power keeps white noise from drawing the centroid upward.
        weights = power**2
        centroid = weights @ np.arange(len(weights)) / weights.sum() if weights.any() else 0.0
        period = 4 * half / centroid if centroid else half / 2
        return round(min(max(period, _PERIOD_SAMPLES[0]), _PERIOD_SAMPLES[1], half))

    def _freedom(self, misfit: Floats) -> float:
        """How many independent samples one gate of this noise holds (Satterthwaite 1946)."""
        lagged = np.bincount(self._pair_lags, (misfit.T @ misfit).ravel()) / self._pair_counts
        if lagged[0] <= 0:
            return 2.0
        correlation = np.minimum(np.abs(lagged / lagged[0]), 1)
        return float(self._taper.sum() ** 2 / (correlation**2 @ self._taper_overlaps))

    def _velocity_error(
        self,
        hyperbola: Hyperbola,
        arrivals_s: Floats,
        shape: Floats,
        wavelet: Floats,
        misfit: Floats,
        ratio: float,
        freedom: float,
    ) -> float:
        """The scatter of each trace's pull on the velocity, over the curvature of the peak.

        Pulls of neighbouring traces are allowed to agree (Newey and West 1987), as they do where
        another event crosses.
        """
        time_s, velocity, _ = hyperbola
        count, weights = len(shape), shape**2
        # How each arrival moves with ln v, less what a shift of the wavelet absorbs.
        leverage = (time_s**2 / arrivals_s - arrivals_s) / self._step_s
        leverage -= weights @ leverage
        slope = np.zeros_like(wavelet)
        slope[2:-2] = (8 * (wavelet[3:-1] - wavelet[1:-3]) - (wavelet[4:] - wavelet[:-4])) / 12
        # Noise above the wavelet's band would rule its slope.
        probe = np.convolve(slope, self._low_pass, "same") * self._taper
        pulls = misfit @ probe * shape * leverage
        # The stacked wavelet holds some noise, which sharpens no peak.
        lever2 = max(float(weights @ leverage**2), 1e-300)
        curvature = lever2 * float(slope @ probe) * max(1 - 2 / ratio, 0.2)
        run = count // 12 + 1
        together = np.convolve(pulls, np.ones(run))
        scatter = max(together @ together / run, pulls @ pulls) * count / max(count - 4, 1)
        # An error in the time of the wavelet's centre trades against velocity along the ridge.
        jitter_s = self.period_s / math.sqrt(ratio * freedom)
        timing = _TIMING * jitter_s * time_s / (weights @ arrivals_s**2)
        # What a crossing event shares with this one bends it, and leaves no misfit to show that.
        overlap = _OVERLAP * jitter_s / self._step_s * math.sqrt(count / lever2)
        relative2 = scatter / max(curvature**2, 1e-300) + timing**2 + overlap**2 + _LEAST_ERROR**2
        return velocity * math.sqrt(relative2)


def _least_ratio(shares: Floats, shape: Floats) -> float:
    """The share of an event's energy that is left when its best quarter of the spread is gone.

    It is 1 for a reflection, and small for a hyperbola that only grazes some other event.
    """
    quarter = np.ones(max(len(shares) // 4, 1))
    rest_seen = shares.sum() - np.correlate(shares, quarter)
    rest_expected = 1 - np.correlate(shape * shape, quarter)
    return min(max(float((rest_seen / np.maximum(rest_expected, 1e-9)).min()), 0), 1) ** 2


def _normal_deviate(ratio: float, freedom: float, traces: int) -> float:
    """The Gaussian score that is as rare as this F ratio (Paulson 1942)."""
    above, below = 2 / (9 * freedom), 2 / (9 * freedom * traces)
    root = ratio ** (1 / 3)
    return float(((1 - below) * root - (1 - above)) / math.sqrt(above + below * root**2))


def _running_mean(values: Floats, half: int) -> Floats:
    window = np.ones(2 * half + 1)
    total, count = np.convolve(values, window), np.convolve(np.ones(len(values)), window)
    return (total / count)[half:-half]
