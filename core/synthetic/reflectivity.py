"""Zero-offset sections with a known reflectivity and wavelet, for testing deconvolution."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.deconvolution.wavelet import Wavelet, ricker_wavelet
from velpick.core.synthetic.catalogue import Model
from velpick.core.traces import Floats, Sampling

ModelPhase: TypeAlias = Literal["minimum", "mixed", "zero"]
PHASES: tuple[ModelPhase, ...] = ("minimum", "mixed", "zero")
INTERVAL_S = 0.001
PEAK_HZ = 100.0


@dataclass(frozen=True, eq=False)
class ReflectivityModel:
    """samples = wavelet ∗ reflectivity + white noise of RMS ``noise_rms``; trace by time."""

    samples: Floats
    reflectivity: Floats
    wavelet: Wavelet
    noise_rms: float

    @property
    def time(self) -> Sampling:
        return Sampling(0.0, self.wavelet.interval_s, self.samples.shape[1])


def model_wavelet(phase: ModelPhase) -> Wavelet:
    """61 samples with the spectrum of a 100 Hz Ricker wavelet; mixed phase is a rotation by 60°."""
    zero = ricker_wavelet(PEAK_HZ, INTERVAL_S, 0.03)
    return zero.minimum_phase() if phase == "minimum" else zero.rotated(60 * (phase == "mixed"))


def convolved_model(
    reflectivity: Floats, wavelet: Wavelet, snr: float, seed: int
) -> ReflectivityModel:
    """Convolve, and add white noise whose RMS is that of the whole clean section over ``snr``."""
    clean = wavelet.convolve(reflectivity)
    noise_rms = float(np.sqrt(np.mean(clean**2)) / snr)
    noise = noise_rms * np.random.default_rng(seed).standard_normal(clean.shape)
    return ReflectivityModel(clean + noise, reflectivity, wavelet, noise_rms)


def sparse_model(
    phase: ModelPhase = "zero", snr: float = 5.0, traces: int = 50, samples: int = 400
) -> ReflectivityModel:
    """Unrelated traces, with one reflector of ±0.05 to 0.2 for every 20 samples."""
    generator = np.random.default_rng(1)
    reflectivity = np.zeros((traces, samples))
    count = samples // 20
    for trace in reflectivity:
        places = generator.choice(np.arange(40, samples - 60), count, replace=False)
        trace[places] = generator.uniform(0.05, 0.2, count) * generator.choice([-1, 1], count)
    return convolved_model(reflectivity, model_wavelet(phase), snr, seed=2)


def wedge_model(
    phase: ModelPhase = "zero", snr: float = 5.0, base: float = -0.1, seed: int = 0
) -> ReflectivityModel:
    """A bed whose top, +0.1, lies at 100 ms, and which is j ms thick on trace j = 1 … 50."""
    reflectivity = np.zeros((50, 250))
    reflectivity[:, 100] = 0.1
    reflectivity[np.arange(50), np.arange(101, 151)] = base
    return convolved_model(reflectivity, model_wavelet(phase), snr, seed)


def write_model(model: ReflectivityModel, path: Path, summary: str) -> None:
    """Write a model as a stacked line whose CDPs count from 1."""
    from velpick.core.io.headers import new_headers
    from velpick.core.io.segy_writer import write_segy

    count = len(model.samples)
    headers = new_headers(count, cdp=np.arange(1, count + 1))
    history = [f"Synthetic: {summary}", "100 Hz Ricker amplitude spectrum; white noise at S/N 5"]
    write_segy(path, model.samples.astype(np.float32), model.time, headers, "m", history)


def _entry(build: Callable[[ModelPhase], ReflectivityModel], phase: ModelPhase, what: str) -> Model:
    summary = f"{what}, {phase}-phase wavelet"
    return Model(summary, lambda path: write_model(build(phase), path, summary))


_BUILDERS: dict[str, tuple[Callable[[ModelPhase], ReflectivityModel], str]] = {
    "sparse": (sparse_model, "20 random reflectors a trace"),
    "wedge": (wedge_model, "a bed 1 to 50 ms thick"),
    "wedge-same-sign": (partial(wedge_model, base=0.1), "a wedge between reflectors of one sign"),
}

MODELS: dict[str, Model] = {
    name if phase == "zero" else f"{name}-{phase}": _entry(build, phase, what)
    for name, (build, what) in _BUILDERS.items()
    for phase in reversed(PHASES)
}
