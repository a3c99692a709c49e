"""The sweep and the recording filter, from their parameters or from files."""

from dataclasses import dataclass, replace

import numpy as np

from velpick.core.deconvolution.filtering import balanced
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.errors import SettingError, VelpickError
from velpick.core.io.wavelet_files import MAX_SAMPLES, read_signal
from velpick.core.matching.bandpass import Pair
from velpick.core.matching.settings import RecordingSettings, SweepSettings
from velpick.core.matching.spectra import FrequencyGrid, Spectrum
from velpick.core.traces import Floats

_LONGEST_TAPER_TAIL_S = 0.3


@dataclass(frozen=True, eq=False)
class Sweep:
    """A sweep at the records' interval, its band, and what to call it."""

    signal: Wavelet
    band_hz: Pair
    name: str
    notes: tuple[str, ...] = ()

    @property
    def band_name(self) -> str:
        return "the sweep's {:.3g}-{:.3g} Hz".format(*self.band_hz)


def linear_sweep(
    first_hz: float, last_hz: float, length_s: float, tapers_s: Pair, interval_s: float
) -> Wavelet:
    """s(t) = taper · sin 2π(f₁t + (f₂ − f₁)t²/2L) for 0 ≤ t < L, with cosine tapers."""
    times = interval_s * np.arange(max(round(length_s / interval_s), 2))
    samples = np.sin(2 * np.pi * times * (first_hz + (last_hz - first_hz) * times / (2 * length_s)))
    for from_end, taper_s in zip((times, times[::-1]), tapers_s, strict=True):
        if taper_s:
            samples *= np.sin(np.pi / 2 * np.minimum(from_end / taper_s, 1)) ** 2
    return Wavelet(samples, interval_s)


def load_sweep(settings: SweepSettings, interval_s: float) -> Sweep:
    """The sweep that ``settings`` gives, in one way or the other."""
    if settings.pilot:
        return _read_pilot(settings.pilot, interval_s)
    assert settings.sweep
    first_hz, last_hz, length_s = settings.sweep
    low_hz, high_hz = sorted((first_hz, last_hz))
    name = f"{first_hz:g}-{last_hz:g} Hz in {length_s:g} s"
    # Records are often resampled after correlation; sampling such a sweep directly would alias it.
    finer = int(2 * high_hz * interval_s) + 1
    if length_s / interval_s * finer > MAX_SAMPLES or 2 * low_hz * interval_s >= 1:
        raise SettingError(
            f"A sweep (--sweep) of {name} is over {MAX_SAMPLES:,} samples long, or above the "
            f"Nyquist frequency of {0.5 / interval_s:g} Hz: give it in Hz and seconds."
        )
    signal = linear_sweep(first_hz, last_hz, length_s, settings.sweep_tapers, interval_s / finer)
    return Sweep(signal.resampled(interval_s), (low_hz, min(high_hz, 0.5 / interval_s)), name)


def _read_pilot(path: str, interval_s: float) -> Sweep:
    read = read_signal(path, interval_s, "a pilot sweep")
    pilot, sizes = read.wavelet, np.abs(read.wavelet.samples)
    # A pilot channel runs on through the listening time, with zeros or with noise.
    loud_end = int(np.flatnonzero(sizes > 0.05 * sizes.max())[-1]) + 1
    ends = (len(sizes), int(np.flatnonzero(sizes)[-1]) + 1, loud_end)
    end = next(end for end in ends if (end - loud_end) * interval_s < _LONGEST_TAPER_TAIL_S)
    pilot = replace(pilot, samples=pilot.samples[:end]).normalised()
    energy = pilot.samples**2
    spread_s = np.sqrt(np.cov(pilot.time.values, aweights=energy, ddof=0))
    low_hz, high_hz = pilot.band_hz()
    if spread_s * (high_hz - low_hz) < 5:
        raise VelpickError(
            f"{path} holds a pulse or a steady tone, not a sweep: give the pilot as it was "
            "recorded, before any correlation, or give --sweep."
        )
    name = f"pilot {path}, {low_hz:.0f}-{high_hz:.0f} Hz in {pilot.time.last:.3g} s"
    return Sweep(pilot, (low_hz, high_hz), name, read.notes)


def sweep_likeness(traces: Floats, sweep: Sweep) -> float:
    """How far the traces' frequencies arrive as the sweep's do: 1 before correlation, 0 after.

    It is the slope of the traces' mean arrival time against the sweep's, over eight bands.
    """
    grid = FrequencyGrid.holding(sweep.signal.interval_s, traces.shape[1] // 4, sweep.signal)
    edges = np.searchsorted(grid.hertz, np.linspace(*sweep.band_hz, 9))

    def arrivals(rows: Floats) -> Floats:
        spectra = np.fft.rfft(rows, grid.size)
        timed = np.fft.rfft(rows * np.arange(rows.shape[1]), grid.size)
        moment, energy = (
            np.add.reduceat((x * spectra.conj()).real.sum(axis=0), edges)[:-1]
            for x in (timed, spectra)
        )
        return moment / energy

    of_sweep, of_traces = arrivals(sweep.signal.samples[None]), arrivals(balanced(traces))
    of_sweep -= of_sweep.mean()
    return float(of_sweep @ of_traces / (of_sweep @ of_sweep or 1.0))


def corner_response(grid: FrequencyGrid, settings: RecordingSettings) -> Spectrum:
    """The digital Butterworth low and high cut of ``settings``; 1 if it has neither."""
    response = grid.ones.astype(complex)
    warped = np.tan(np.pi * grid.interval_s * grid.hertz.clip(1e-6))
    corners = (settings.low_cut, settings.high_cut)
    for corner_hz, order, power in zip(corners, settings.cut_orders, (-1, 1), strict=True):
        if corner_hz is None:
            continue
        if corner_hz * grid.interval_s >= 0.5:
            raise SettingError(
                f"The recording filter's corner of {corner_hz:g} Hz is not below the Nyquist "
                f"frequency of {0.5 / grid.interval_s:g} Hz: correct it, or leave it out."
            )
        s = (1j * warped / np.tan(np.pi * grid.interval_s * corner_hz)) ** power
        for k in range(order):
            response /= s - np.exp(1j * np.pi * (2 * k + order + 1) / (2 * order))
    return response if settings.cut_phase == "minimum" else np.abs(response)
