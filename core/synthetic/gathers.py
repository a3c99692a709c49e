"""CMP gathers made of Ricker wavelets on known moveout curves."""

from collections.abc import Callable, Iterable
from dataclasses import dataclass
from functools import partial
from pathlib import Path

import numpy as np
from numpy.typing import ArrayLike

from velpick.core.synthetic.catalogue import Model
from velpick.core.traces import Floats, Gather, LengthUnit, Sampling
from velpick.core.wavelets import ricker

OFFSETS = np.arange(0.0, 3001.0, 50.0)
TIME = Sampling(0.0, 0.004, 1126)

# Noise fills the band up to this many times the wavelet's peak frequency: 70 Hz for 25 Hz.
_NOISE_BAND = 2.8
# This many periods from its centre, a Ricker wavelet is under 1e-14 of its peak.
_WAVELET_PERIODS = 2.0


@dataclass(frozen=True)
class Event:
    """A reflection.

    Attributes:
        time_s: two-way time at zero offset.
        velocity: moveout velocity, in the gather's length unit per second.
        amplitude: at zero offset.
        gradient: the amplitude is ``amplitude`` × (1 + gradient × |x| / largest |x|), so that −1
            fades to nothing and −2 reverses.
        eta: the anellipticity η of Alkhalifah and Tsvankin (1995).
    """

    time_s: float
    velocity: float
    amplitude: float = 1.0
    gradient: float = 0.0
    eta: float = 0.0

    def arrivals_s(self, offsets: Floats) -> Floats:
        """t² = τ² + m − 2ηm² / (τ² + (1 + 2η)m), with m = x²/v²."""
        moveout = (offsets / self.velocity) ** 2
        divisor = np.maximum(self.time_s**2 + (1 + 2 * self.eta) * moveout, 1e-300)
        return np.sqrt(self.time_s**2 + moveout - 2 * self.eta * moveout**2 / divisor)


def model_gather(
    events: Iterable[Event],
    offsets: ArrayLike = OFFSETS,
    time: Sampling = TIME,
    *,
    peak_hz: float = 25.0,
    snr_db: float | None = 40.0,
    seed: int = 0,
    length_unit: LengthUnit = "m",
) -> Gather:
    """Sum one Ricker wavelet for each event and trace, and add band-limited Gaussian noise.

    Args:
        offsets: signed, in ``length_unit``.
        snr_db: 20 log₁₀ of the RMS of the whole signal over that of the noise; None for no noise.
    """
    offsets = np.array(offsets, float)
    reach = np.abs(offsets) / (np.abs(offsets).max() or 1.0)
    half = int(_WAVELET_PERIODS / (peak_hz * time.step)) + 1
    samples = np.zeros((len(offsets), time.count))
    for event in events:
        arrivals = (event.arrivals_s(offsets)[:, None] - time.first) / time.step
        columns = np.rint(arrivals).astype(int) + np.arange(-half, half + 1)
        amplitudes = event.amplitude * (1 + event.gradient * reach[:, None])
        wavelets = amplitudes * ricker((columns - arrivals) * time.step, peak_hz)
        inside = (columns >= 0) & (columns < time.count)
        samples[np.nonzero(inside)[0], columns[inside]] += wavelets[inside]
    if snr_db is not None:
        spectrum = np.fft.rfft(np.random.default_rng(seed).standard_normal(samples.shape))
        spectrum[:, np.fft.rfftfreq(time.count, time.step) > _NOISE_BAND * peak_hz] = 0
        noise = np.fft.irfft(spectrum, time.count)
        samples += noise * np.sqrt((samples**2).sum() / (noise**2).sum()) * 10 ** (-snr_db / 20)
    return Gather(samples.astype(np.float32), time, offsets, length_unit, location=1)


PRIMARIES = tuple(Event(0.4 + 0.1 * i, 2000.0 + 30 * i) for i in range(37))
MULTIPLES = tuple(Event(0.4 + 0.1 * i, 2000.0 + 18 * i) for i in range(37))
ANELLIPTIC = tuple(Event(0.5 + 0.5 * i, 2000.0 + 200 * i, eta=0.1) for i in range(5))


def events_gather(snr_db: float = 40.0) -> Gather:
    """37 events at τ = 0.4 + 0.1 i s, with v = 2000 + 30 i m/s."""
    return model_gather(PRIMARIES, snr_db=snr_db)


def multiples_gather() -> Gather:
    """The 37 events, each with a multiple at v = 2000 + 18 i m/s, on 61 offsets to 2200 m."""
    return model_gather(PRIMARIES + MULTIPLES, np.linspace(0, 2200, 61).round())


def avo_gather(gradient: float) -> Gather:
    """One event at 2 s and 2500 m/s, with the amplitude 1 + gradient × x / largest x."""
    return model_gather([Event(2.0, 2500.0, gradient=gradient)])


def anelliptic_gather() -> Gather:
    """Five events with η = 0.1, at τ = 0.5 + 0.5 i s and v = 2000 + 200 i m/s, to 5000 m."""
    return model_gather(ANELLIPTIC, np.arange(0.0, 5001.0, 50.0), Sampling(0.0, 0.004, 901))


def write_gather(path: Path, gather: Gather, summary: str) -> None:
    """Write a modelled gather as one CDP of a SEG-Y file, which holds whole-number offsets."""
    from velpick.core.io.headers import new_headers
    from velpick.core.io.segy_writer import write_segy

    offsets = np.rint(gather.offsets).astype(int)
    headers = new_headers(len(offsets), cdp=1, offset=offsets)
    history = [f"velpick synth: {summary}"]
    write_segy(path, gather.samples, gather.time, headers, gather.length_unit, history)


def _model(summary: str, make: Callable[[], Gather]) -> Model:
    return Model(summary, lambda path: write_gather(path, make(), summary))


MODELS = {
    "events": _model("a gather of 37 events, from 2000 to 3080 m/s", events_gather),
    "events-noisy": _model(
        "the 37 events in noise as strong as they are", partial(events_gather, 0)
    ),
    "events-multiples": _model("the 37 events, each with a slower multiple", multiples_gather),
    "avo-constant": _model("one event whose amplitude is constant", partial(avo_gather, 0)),
    "avo-fading": _model("one event that fades with offset", partial(avo_gather, -1)),
    "avo-reversing": _model("one event whose polarity reverses", partial(avo_gather, -2)),
    "anelliptic": _model("five long-offset events with eta = 0.1", anelliptic_gather),
}
