"""Sections with known Q: a Ricker wavelet that is absorbed and dispersed on its way down."""

from collections.abc import Callable
from functools import lru_cache, partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike
from scipy import fft

from velpick.core.attenuation.absorption import loss_rate
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.synthetic.catalogue import Model
from velpick.core.traces import Floats, Sampling

TIME = Sampling(0.0, 0.002, 1000)


def responses(
    q: ArrayLike, time: Sampling = TIME, peak_hz: float | None = 30.0, dispersion: bool = True
) -> Floats:
    """Row j is the trace of a unit reflector at sample j, so that a section is one matrix product.

    Its spectrum is S(f)·exp(−E_j), with E_j the sum of ``loss_rate``·Δ over the intervals above.

    Args:
        q: one value, or one for the interval below each sample.
        peak_hz: of the Ricker wavelet S, whose peak in time is 1; None for an impulse.
    """
    size = 4 * time.count
    f = fft.rfftfreq(size, time.step)
    source = np.ones_like(f) if peak_hz is None else f**2 * np.exp(-((f / peak_hz) ** 2))
    source /= fft.irfft(source)[0]
    layers, layer_of = np.unique(np.broadcast_to(q, time.count), return_inverse=True)
    passed = np.exp(-time.step * loss_rate(f, layers, dispersion=dispersion))
    spectra = np.cumprod(np.vstack([source, passed[layer_of[:-1]]]), axis=0)
    return fft.irfft(spectra)[:, : time.count].copy()


@lru_cache(maxsize=2)
def _layer_responses(q: float, top_s: float = 0.0, base_s: float = 0.0) -> Floats:
    """``responses`` of one layer in a background of Q = 100."""
    values = np.full(TIME.count, 100.0)
    values[TIME.nearest(top_s) : TIME.nearest(base_s)] = q
    return responses(values)


def with_noise(clean: Floats, random: np.random.Generator, snr_db: float = 20.0) -> Floats:
    """Add white noise whose RMS lies ``snr_db`` below that of the whole section."""
    level = np.sqrt(np.mean(clean**2)) * 10 ** (-snr_db / 20)
    return clean + level * random.standard_normal(clean.shape)


def low_q_body(seed: int = 0) -> Floats:
    """600 traces of Q = 100, with Q = 30 from 0.8 to 1.2 s on the middle 200; noise at 20 dB."""
    random = np.random.default_rng(seed)
    reflectivity = random.standard_normal((600, TIME.count))
    clean = reflectivity @ _layer_responses(100)
    clean[200:400] = reflectivity[200:400] @ _layer_responses(30, 0.8, 1.2)
    return with_noise(clean, random)


def bright_spot(seed: int = 0) -> Floats:
    """400 traces of Q = 100; the last 200 have a bright event at 1 s over 0.1 s of Q = 15."""
    random = np.random.default_rng(seed)
    reflectivity = random.standard_normal((400, TIME.count))
    reflectivity[200:, TIME.nearest(1.0)] -= 15
    beside = reflectivity[:200] @ _layer_responses(100)
    beneath = reflectivity[200:] @ _layer_responses(15, 1.0, 1.1)
    return with_noise(np.vstack([beside, beneath]), random)


def dense_section(q: float = 50.0, seed: int = 0) -> Floats:
    """100 traces of independent reflectivity; noise at 20 dB."""
    random = np.random.default_rng(seed)
    return with_noise(random.standard_normal((100, TIME.count)) @ responses(q), random)


def isolated_reflectors(q: float = 50.0) -> Floats:
    """24 equal traces with reflectors of 1, −0.8 and 1 at 0.4, 0.9 and 1.4 s, and no noise."""
    rows = responses(q)[[TIME.nearest(time_s) for time_s in (0.4, 0.9, 1.4)]]
    return np.tile(np.array([1, -0.8, 1]) @ rows, (24, 1))


def four_atoms() -> tuple[Floats, Sampling]:
    """Morlet atoms of 25 and 75 Hz at 0.25 and 0.65 s, and their time axis.

    Their Wigner-Ville distribution has a cross-term half way between each two.
    """
    time = Sampling(0.0, 0.002, 450)
    lags_s = time.values - np.array([0.25, 0.25, 0.65, 0.65])[:, None]
    atoms = np.cos(2 * np.pi * np.array([25, 75, 25, 75])[:, None] * lags_s)
    return np.sum(atoms * np.exp(-0.5 * (lags_s / 0.03) ** 2), axis=0), time


def _write(build: Callable[[], Floats], summary: str, path: Path) -> None:
    _write_section(path, build(), TIME, summary)


def _write_section(path: Path, samples: Floats, time: Sampling, summary: str) -> None:
    numbers = np.arange(1, len(samples) + 1)
    headers = new_headers(len(samples), cdp=numbers, cdp_x=25 * numbers)
    write_segy(path, samples.astype(np.float32), time, headers, "m", [f"Model: {summary}"])


def _write_atoms(path: Path) -> None:
    trace, time = four_atoms()
    _write_section(path, trace[None], time, MODELS["four-atoms"].summary)


def _model(build: Callable[[], Floats], summary: str) -> Model:
    return Model(summary, partial(_write, build, summary))


MODELS = {
    "low-q-body": _model(low_q_body, "Q = 100, with Q = 30 from 0.8 to 1.2 s on CDPs 201 to 400"),
    "constant-q": _model(dense_section, "dense reflectivity with Q = 50 and noise at 20 dB"),
    "q-reflectors": _model(isolated_reflectors, "reflectors at 0.4, 0.9 and 1.4 s with Q = 50"),
    "q-shadow": _model(bright_spot, "a bright event at 1 s over 0.1 s of Q = 15, from CDP 201"),
    "four-atoms": Model("four Morlet atoms, for the Wigner-Ville cross-terms", _write_atoms),
}
