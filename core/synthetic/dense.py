"""Square gathers, with as many traces as samples, on which to compare the two engines."""

from dataclasses import replace
from functools import partial
from pathlib import Path

import numpy as np

from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.synthetic.catalogue import Model
from velpick.core.synthetic.gathers import Event, model_gather, write_gather
from velpick.core.traces import Gather, Sampling

_INTERVAL_S, _SPACING_M, _PEAK_HZ = 0.004, 5.0, 25.0


def dense_events(size: int) -> list[Event]:
    """Ten events from 8 to 92 % of the record, with v = 1500 + 2500 τ/T m/s; three reverse."""
    last_s = (size - 1) * _INTERVAL_S
    return [
        Event(share * last_s, 1500 + 2500 * share, gradient=-2.0 if index % 3 == 1 else 0.0)
        for index, share in enumerate(np.linspace(0.08, 0.92, 10).tolist())
    ]


def dense_gather(size: int, noise_rms: float = 0.1, seed: int = 0) -> Gather:
    """``size`` traces 5 m apart, of ``size`` samples at 4 ms.

    The events are 25 Hz Ricker wavelets of unit peak, and the noise has their spectrum.
    """
    time, offsets = Sampling(0.0, _INTERVAL_S, size), _SPACING_M * np.arange(size)
    gather = model_gather(dense_events(size), offsets, time, peak_hz=_PEAK_HZ, snr_db=None)
    squares = (np.fft.rfftfreq(size, _INTERVAL_S) / _PEAK_HZ) ** 2
    white = np.random.default_rng(seed).standard_normal((size, size))
    noise = np.fft.irfft(np.fft.rfft(white) * squares * np.exp(-squares), size)
    samples = gather.samples + noise * (noise_rms / noise.std())
    return replace(gather, samples=samples.astype(np.float32))


def dense_settings(size: int, stretch: float | None = None) -> SpectrumSettings:
    """A scan of ``size`` velocities from 1400 to 4500 m/s."""
    return SpectrumSettings(vmin=1400, vmax=4500, dv=3100 / (size - 1), stretch=stretch)


def _summary(size: int) -> str:
    return f"ten events on {size} traces of {size} samples, to compare the engines"


def _write(size: int, path: Path) -> None:
    write_gather(path, dense_gather(size), _summary(size))


MODELS = {
    f"dense-{size}": Model(_summary(size), partial(_write, size)) for size in (512, 1024, 2048)
}
