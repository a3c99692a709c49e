"""Lines shot partly with vibrators and partly with dynamite, for testing source matching."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.matching.acquisition import corner_response, linear_sweep
from velpick.core.matching.settings import RecordingSettings, SweepSettings
from velpick.core.matching.spectra import FrequencyGrid, Spectrum, minimum_phase
from velpick.core.synthetic.catalogue import Model
from velpick.core.traces import Floats, Integers, Sampling

Pulse: TypeAlias = Literal["minimum", "gaussian"]

TIME = Sampling(0.0, 0.002, 600)
SWEEP = (1.0, 110.0, 10.0)
TAPERS_S = SweepSettings().sweep_tapers
REFLECTOR_SAMPLES = np.array([60, 95, 120, 165, 190, 240, 262, 300, 345, 370, 410, 455, 480, 520])
COEFFICIENTS = 0.01 * np.array([10, -8, 12, 6, -11, 9, -5, 14, -7, 10, -12, 8, 5, -9])

_GRID = FrequencyGrid(TIME.step, 32768)
_TRACES = 40


@dataclass(frozen=True, eq=False)
class SourceModel:
    """The same ground as each source would record it, and which source each trace really has."""

    vibroseis: Floats
    impulsive: Floats
    is_vibroseis: NDArray[np.bool_]
    records: Integers
    cdps: Integers
    offsets: Floats

    @property
    def line(self) -> Floats:
        return np.where(self.is_vibroseis[:, None], self.vibroseis, self.impulsive)


def model_sweep() -> Wavelet:
    return linear_sweep(*SWEEP, TAPERS_S, TIME.step)


def pulse_test() -> Wavelet:
    """The recording filter: a Butterworth 3 to 180 Hz times (0.5 + Z)/1.5, so mixed phase."""
    cuts = corner_response(_GRID, RecordingSettings(low_cut=3, high_cut=180))
    return Wavelet(np.convolve(np.fft.irfft(cuts)[:1000], [1 / 3, 2 / 3]), TIME.step)


def explosive_pulse(kind: Pulse, peak_hz: float = 60.0) -> Wavelet:
    """The first derivative of a Gaussian, or the minimum-phase pulse with its amplitude."""
    alpha = (2 * np.pi * peak_hz) ** 2
    times = TIME.step * np.arange(round(32 * 60 / peak_hz)) - 2 / (np.pi * peak_hz)
    pulse = Wavelet(-alpha * times * np.exp(-alpha * times**2 / 2), TIME.step)
    if kind == "gaussian":
        return pulse.normalised()
    factor = minimum_phase(np.abs(_GRID.spectrum(pulse)), 1e-6)
    return Wavelet(np.fft.irfft(factor)[: TIME.count], TIME.step).normalised()


def source_wavelets(pulse: Wavelet, sweep: Wavelet) -> tuple[Wavelet, Wavelet]:
    """|SF|² I and Q F I, with I a 10 Hz geophone damped to 0.7."""
    s = 2j / TIME.step * np.tan(np.pi * TIME.step * _GRID.hertz)
    omega = 2 * np.pi * 10
    geophone = s**2 / (s**2 + 1.4 * omega * s + omega**2)
    recorder = _GRID.spectrum(pulse_test())

    def recorded(source: Spectrum) -> Wavelet:
        return _GRID.taps(source * geophone, TIME.count - 1).normalised()

    klauder = np.abs(_GRID.spectrum(sweep) * recorder) ** 2
    return recorded(klauder), recorded(_GRID.spectrum(pulse) * recorder)


def layered_model(
    dipping: bool = False,
    pulse: Pulse = "minimum",
    snr: float | None = None,
    sweep: Wavelet | None = None,
) -> SourceModel:
    """14 reflectors on 40 traces, whose source changes every five, starting with vibroseis.

    Args:
        dipping: on trace j the 5th to 10th reflectors, m = 1 … 6, lie ⌊jm/8⌋ samples deeper.
        snr: the RMS ratio of signal to noise; None for no noise.
    """
    traces = np.arange(_TRACES)
    dips = np.pad(np.arange(1, 7), 4) * dipping
    reflectivity = np.zeros((_TRACES, TIME.count))
    places = REFLECTOR_SAMPLES + traces[:, None] * dips // 8
    np.add.at(reflectivity, (traces[:, None], places), COEFFICIENTS)
    both = _recorded(reflectivity, pulse, snr, sweep or model_sweep())
    return SourceModel(*both, traces // 5 % 2 == 0, traces + 1, traces + 1, np.zeros(_TRACES))


def shot_velocity(time_s: Floats) -> Floats:
    """The stacking velocity of ``shot_line``, in m/s."""
    return 1800 + 900 * time_s


def shot_line(pulse: Pulse = "minimum", snr: float | None = 10.0, shots: int = 24) -> SourceModel:
    """End-on shots over the flat reflectors, with vibrators and dynamite by turns.

    Shots and the 24 receivers are 25 m apart, so a full gather has six traces of each source.
    """
    shot, channel = np.divmod(np.arange(24 * shots), 24)
    offsets, times_s = 25.0 * (channel + 1), TIME.step * REFLECTOR_SAMPLES
    arrivals_s = np.hypot(times_s, offsets[:24, None] / shot_velocity(times_s))
    spikes = np.sinc((TIME.values - arrivals_s[..., None]) / TIME.step)
    both = _recorded((COEFFICIENTS @ spikes)[channel], pulse, snr, model_sweep())
    return SourceModel(*both, shot % 2 == 0, shot + 1, 2 * shot + channel + 1, offsets)


def _recorded(
    reflectivity: Floats, pulse: Pulse, snr: float | None, sweep: Wavelet
) -> tuple[Floats, Floats]:
    wavelets = source_wavelets(explosive_pulse(pulse), sweep)
    vibroseis, impulsive = (wavelet.convolve(reflectivity) for wavelet in wavelets)
    if snr is not None:
        random = np.random.default_rng(3)
        raw = random.standard_normal((len(reflectivity), TIME.count + len(sweep.samples) - 1))
        noises = sweep.correlate(raw)[:, : TIME.count], random.standard_normal(impulsive.shape)
        for traces, noise in zip((vibroseis, impulsive), noises, strict=True):
            traces += noise * np.sqrt(np.mean(traces**2) / np.mean(noise**2)) / snr
    return vibroseis, impulsive


def write_model(model: SourceModel, path: Path, summary: str) -> None:
    """Write ``model.line``, with each trace's source type and sweep in their standard words."""
    vibroseis = model.is_vibroseis
    headers = new_headers(
        len(vibroseis),
        field_record=model.records,
        cdp=model.cdps,
        offset=model.offsets,
        source_type=np.where(vibroseis, 1, 4),
        correlated=2 * vibroseis,
        sweep_type=vibroseis * 1,
        sweep_start_frequency=SWEEP[0] * vibroseis,
        sweep_end_frequency=SWEEP[1] * vibroseis,
        sweep_length=1000 * SWEEP[2] * vibroseis,
        sweep_start_taper=1000 * TAPERS_S[0] * vibroseis,
        sweep_end_taper=1000 * TAPERS_S[1] * vibroseis,
    )
    history = [
        f"Model: {summary}",
        "Source type in bytes 217-218: 1 vibroseis, 4 dynamite",
        "Sweep: {:g}-{:g} Hz in {:g} s".format(*SWEEP),
    ]
    write_segy(path, model.line, TIME, headers, "m", history)


def _write_recorder(path: Path) -> None:
    pulse, history = pulse_test(), ["Model: a pulse test, with the pulse at time zero"]
    write_segy(path, pulse.samples[None], pulse.time, new_headers(1, cdp=1), "m", history)


def _entry(build: Callable[[], SourceModel], summary: str) -> Model:
    return Model(summary, lambda path: write_model(build(), path, summary))


MODELS: dict[str, Model] = {
    "sources-flat": _entry(layered_model, "14 flat layers; the source changes every five traces"),
    "sources-dipping": _entry(
        partial(layered_model, dipping=True, snr=10.0), "the same with six dipping layers and noise"
    ),
    "sources-gaussian": _entry(
        partial(layered_model, pulse="gaussian"), "the flat layers; the pulse is not minimum phase"
    ),
    "sources-shots": _entry(
        shot_line, "24 shots over the flat layers, vibroseis and dynamite by turns"
    ),
    "sources-recorder": Model("the pulse test of those lines' recording filter", _write_recorder),
}
