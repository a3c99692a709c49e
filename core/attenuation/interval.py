"""Interval Q between two times or horizons: one value for many traces, or a map."""

from contextlib import closing
from dataclasses import dataclass
from functools import partial
from typing import TypeAlias

import numpy as np
from scipy import fft

from velpick.core.attenuation.q_section import CLEAR_SHARE, checked_span
from velpick.core.attenuation.ratio import Spectrum, fit_ratio
from velpick.core.attenuation.settings import RatioSettings
from velpick.core.attenuation.volume import Volume
from velpick.core.attenuation.windows import Mask, half_length, live_samples, transform_length
from velpick.core.errors import VelpickError
from velpick.core.jobs.batch import LOCAL, Execution, run_parts
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.traces import Floats, Integers, Sampling

Surface: TypeAlias = float | Floats
"""A time in seconds, or one for each trace of the volume, with NaN where there is no pick."""

_TRACES_AT_ONCE = 512
_WANDER_S = 0.1


@dataclass(frozen=True)
class Interval:
    """Two surfaces and the window that suits their distance."""

    top: Surface
    base: Surface
    sigma_s: float
    frequency: Sampling

    @classmethod
    def between(
        cls, volume: Volume, indices: Integers, top: Surface, base: Surface, settings: RatioSettings
    ) -> "Interval":
        time = volume.time
        times_s = np.array([times_at(top, indices), times_at(base, indices)])
        inside = (np.abs(times_s - (time.first + time.last) / 2) <= time.step * time.count / 2).all(
            0
        )
        if not inside.any():
            raise VelpickError(
                f"{volume.name} has no chosen trace on which both times lie within its record, "
                f"{time.first:g} to {time.last:g} s: give two such times, in seconds."
            )
        separation_s = float(np.mean(np.diff(times_s[:, inside], axis=0)))
        if separation_s < 4 * time.step:
            raise VelpickError(
                f"In {volume.name} the base lies {separation_s:.3g} s below the top: "
                "give the earlier one first, and the other 0.2 s or more below it."
            )
        sigma_s = settings.sigma_s(separation_s)
        size = transform_length(sigma_s, time.step, spacing_hz=1.0)
        return cls(top, base, sigma_s, Sampling(0.0, 1 / (size * time.step), size // 2 + 1))

    def windows(self, volume: Volume, indices: Integers) -> tuple[Floats, Floats, Mask, Mask]:
        """Each trace's two power spectra and times; which are live there; which clear of mutes."""
        time = volume.time
        times_s = np.stack([times_at(self.top, indices), times_at(self.base, indices)], axis=1)
        centres = np.nan_to_num((times_s - time.first) / time.step, nan=-1.0).clip(-1, time.count)
        half = half_length(self.sigma_s, time.step)
        positions = np.rint(centres).astype(int)[..., None] + np.arange(-half, half + 1)
        window = np.exp(-0.5 * ((positions - centres[..., None]) * time.step / self.sigma_s) ** 2)
        traces = volume.read(indices)
        taken = np.arange(len(indices))[:, None, None], positions.clip(0, time.count - 1)
        live = live_samples(traces, time.step)[taken] & (positions == taken[1])
        spectra = fft.rfft(traces[taken] * live * window, 2 * self.frequency.count - 2)
        present = live[..., half].all(axis=1) & (times_s[:, 1] > times_s[:, 0])
        clear = (np.sum(window**2 * live, -1) >= CLEAR_SHARE * np.sum(window**2, -1)).all(axis=1)
        return spectra.real**2 + spectra.imag**2, times_s, present, present & clear


@dataclass(frozen=True, eq=False)
class PowerSums:
    """The two windows' power, their times and the squares of their times, summed over traces."""

    count: int
    power: Floats
    times_s: Floats
    squares: Floats

    def __add__(self, other: "PowerSums") -> "PowerSums":
        return PowerSums(
            self.count + other.count,
            self.power + other.power,
            self.times_s + other.times_s,
            self.squares + other.squares,
        )


def _power_sums(
    volume: Volume, interval: Interval, indices: Integers
) -> tuple[PowerSums, PowerSums]:
    """The sums over the traces that are clear of mutes, and over all live at both times."""
    power, times_s, present, clear = interval.windows(volume, indices)

    def over(kept: Mask) -> PowerSums:
        kept_s = times_s[kept]
        return PowerSums(int(kept.sum()), power[kept].sum(0), kept_s.sum(0), (kept_s**2).sum(0))

    return over(clear), over(present)


@dataclass(frozen=True, eq=False)
class MeanSpectra:
    """All that a fit needs of the traces, so that the band can change at no cost."""

    upper: Spectrum
    lower: Spectrum
    frequency: Sampling
    top_s: float
    base_s: float
    sigma_s: float
    traces: int
    notes: tuple[str, ...]

    @classmethod
    def of(
        cls, volume: Volume, interval: Interval, asked: int, clear: PowerSums, present: PowerSums
    ) -> "MeanSpectra":
        sums = clear if clear.count else present
        if not sums.count:
            raise VelpickError(
                f"{volume.name} has no chosen trace with data at both times: "
                "move them out of the mute, or choose other traces."
            )
        notes = []
        if not clear.count:
            notes.append("Every window is cut by a mute or the end of its trace, which biases Q.")
        if sums.count < asked:
            notes.append(f"{asked - sums.count} of {asked} traces are dead, muted or not picked.")
        top_s, base_s = means_s = sums.times_s / sums.count
        if (sums.squares / sums.count - means_s**2).max() > _WANDER_S**2:
            notes.append("The horizons wander widely over these traces: average more locally.")
        upper, lower = (Spectrum.of(power / sums.count) for power in sums.power)
        return cls(
            upper, lower, interval.frequency, top_s, base_s, interval.sigma_s, sums.count, (*notes,)
        )


def mean_spectra(
    volume: Volume,
    indices: Integers,
    top: Surface,
    base: Surface,
    settings: RatioSettings,
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> MeanSpectra:
    """Average the power in a Gaussian window at each surface over the live traces."""
    interval = Interval.between(volume, indices, top, base, settings)
    parts = np.array_split(indices, -(-len(indices) // _TRACES_AT_ONCE))
    task = partial(_power_sums, volume, interval)
    with closing(run_parts(task, parts, execution, progress)) as sums:
        clear, present = next(sums)
        for more in sums:
            clear, present = clear + more[0], present + more[1]
    return MeanSpectra.of(volume, interval, len(indices), clear, present)


def times_at(surface: Surface, indices: Integers) -> Floats:
    if isinstance(surface, np.ndarray):
        return surface[indices].astype(float)
    return np.full(len(indices), float(surface))


def inverse_q_between(
    volume: Volume,
    indices: Integers,
    interval: Interval,
    settings: RatioSettings,
    progress: Progress = no_progress,
) -> tuple[Floats, Floats]:
    """1/Q and its standard error at each trace, from its own and its neighbours' two windows."""
    result = np.empty((2, len(indices)), np.float32)
    done = 0
    for tile in volume.grid.tiles(indices, checked_span(settings, volume)):
        progress(done / len(indices))
        power, times_s, _, clear = interval.windows(volume, tile.sources)
        clear &= times_s[:, 1] - times_s[:, 0] >= 2 * interval.sigma_s
        sums = tile.sum(power * clear[:, None, None])
        thickness_s = tile.sum(np.where(clear, times_s[:, 1] - times_s[:, 0], 0))
        separation_s = thickness_s / tile.sum(clear.astype(float)).clip(1)
        upper, lower = Spectrum.of(sums[:, 0]), Spectrum.of(sums[:, 1])
        fit = fit_ratio(
            upper, lower, interval.frequency, separation_s, interval.sigma_s, settings.band
        )
        result[:, tile.own] = np.where(clear[tile.centres], [fit.inverse_q, fit.error], np.nan)
        done += len(tile.own)
    return result[0], result[1]
