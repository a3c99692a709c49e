"""What is settled once for a whole survey, so that every trace is then treated alike and alone."""

import math
from dataclasses import dataclass, replace

import numpy as np

from velpick.core.deconvolution.estimation import (
    PERIODS,
    dominant_frequency,
    estimate_wavelet,
    kurtosis_phase,
)
from velpick.core.deconvolution.filtering import balanced, live_traces, mean_autocorrelation
from velpick.core.deconvolution.linear import spiking_operator
from velpick.core.deconvolution.noise import NoiseLevel, estimate_noise
from velpick.core.deconvolution.settings import Corners, DeconvolutionSettings, WaveletSettings
from velpick.core.deconvolution.wavelet import Wavelet, ormsby_wavelet, ricker_wavelet
from velpick.core.errors import SettingError, VelpickError
from velpick.core.io.wavelet_files import read_wavelet
from velpick.core.traces import Floats

MAX_WAVELET_SAMPLES = 4001
MIN_DESIGN_SAMPLES = 12
_LONGEST_AUTO_HALF = 500
_SPIKING_TAPS = 40


@dataclass(frozen=True, eq=False)
class Design:
    """The operators and levels that the methods share.

    Attributes:
        origin: a few words on where the wavelet comes from.
        spiking: the spiking operator, scaled to keep the design traces' RMS.
        broad: the zero-phase wavelet of the broadband result, with corners ``broad_band_hz``.
        notes: sentences on the wavelet; ``noise`` has its own.
    """

    wavelet: Wavelet
    origin: str
    noise: NoiseLevel
    spiking: Wavelet
    broad: Wavelet
    broad_band_hz: Corners
    notes: tuple[str, ...] = ()


def design_deconvolution(
    traces: Floats,
    interval_s: float,
    wavelet: WaveletSettings | Wavelet,
    settings: DeconvolutionSettings,
    source: str = "The section",
) -> Design:
    """Find the wavelet, the noise level and the spiking operator from some traces.

    Args:
        wavelet: how to get it, or the wavelet itself.
        source: what messages call the traces.
    """
    notes: tuple[str, ...] = ()
    if isinstance(wavelet, Wavelet):
        found, origin = wavelet.resampled(interval_s), "given"
    else:
        if wavelet.file is not None:
            found, notes = _from_file(wavelet.file, wavelet.file_zero, interval_s)
            origin = "from a file"
        else:
            found, origin = _from_settings(traces, interval_s, wavelet, source)
        if wavelet.rotation:
            found = _with_room(found).rotated(wavelet.rotation)
            origin += f", rotated {wavelet.rotation:g}°"
    noise = estimate_noise(traces) if settings.snr is None else NoiseLevel(settings.snr)
    corners = settings.broad_band or _broad_band(found)
    _check_below_nyquist(corners[3], interval_s, "--broad-band")
    broad = ormsby_wavelet(corners, interval_s, _ormsby_half_length(corners, interval_s))
    spiking = _spiking(traces, interval_s, settings)
    return Design(found, origin, noise, spiking, broad, corners, notes)


def _from_file(path: str, zero_s: float, interval_s: float) -> tuple[Wavelet, tuple[str, ...]]:
    if not path:
        raise SettingError("No wavelet file is named: choose one, or let the wavelet be estimated.")
    read = read_wavelet(path, interval_s, zero_s)
    if len(read.wavelet.trimmed().samples) > MAX_WAVELET_SAMPLES:
        raise VelpickError(
            f"{path} is longer than the {MAX_WAVELET_SAMPLES} samples that a wavelet may have: "
            "cut it down to the wavelet itself."
        )
    return read.wavelet.trimmed(), read.notes


def _from_settings(
    traces: Floats, interval_s: float, asked: WaveletSettings, source: str
) -> tuple[Wavelet, str]:
    half_s = asked.length / 2 if asked.length else None
    if half_s and 2 * half_s / interval_s > MAX_WAVELET_SAMPLES:
        raise SettingError(
            f"A wavelet of {asked.length:g} s has over {MAX_WAVELET_SAMPLES} samples: "
            "lower --wavelet-length."
        )
    if asked.source == "estimated" or asked.phase == "constant":
        _check_estimable(traces, source)
    longest_s = _LONGEST_AUTO_HALF * interval_s
    phase = f"{asked.phase} phase"
    degrees = kurtosis_phase(traces) if asked.phase == "constant" else 0.0
    if asked.phase == "constant":
        phase += f" of {degrees:g}°"
    if asked.ricker:
        _check_below_nyquist(asked.ricker, interval_s, "--ricker")
        half_s = half_s or min(PERIODS / asked.ricker, longest_s)
        made, name = ricker_wavelet(asked.ricker, interval_s, half_s), f"{asked.ricker:g} Hz Ricker"
    elif asked.ormsby:
        _check_below_nyquist(asked.ormsby[3], interval_s, "--ormsby")
        half_s = half_s or _ormsby_half_length(asked.ormsby, interval_s)
        made = ormsby_wavelet(asked.ormsby, interval_s, half_s)
        name = "-".join(f"{corner:g}" for corner in asked.ormsby) + " Hz Ormsby"
    else:
        # Lags beyond a third of the window rest on too few samples.
        longest_s = min(longest_s, traces.shape[1] // 3 * interval_s)
        half_s = half_s or PERIODS / max(
            dominant_frequency(traces, interval_s), PERIODS / longest_s
        )
        estimate = estimate_wavelet(
            traces, interval_s, half_s, asked.phase,
            floor=asked.floor, subtract_noise=asked.subtract_noise,
        )  # fmt: skip
        return estimate, f"estimated, {phase}"
    if asked.phase == "minimum":
        made = made.minimum_phase(asked.floor or 1e-3)
    return made.rotated(degrees), f"{name}, {phase}"


def _check_estimable(traces: Floats, source: str) -> None:
    if not len(live_traces(traces)):
        raise VelpickError(
            f"{source} has no live trace where the wavelet is estimated: "
            "design it elsewhere, or give one with --wavelet or --ricker."
        )
    if traces.shape[1] < MIN_DESIGN_SAMPLES:
        raise VelpickError(
            f"{source} has only {traces.shape[1]} samples where the wavelet is estimated: "
            f"design it on {MIN_DESIGN_SAMPLES} or more, or give one with --wavelet or --ricker."
        )


def _check_below_nyquist(frequency_hz: float, interval_s: float, flag: str) -> None:
    if frequency_hz > 0.5 / interval_s * (1 + 1e-9):
        raise SettingError(
            f"{frequency_hz:g} Hz is above the traces' Nyquist frequency, "
            f"{0.5 / interval_s:g} Hz: lower {flag}."
        )


def _with_room(wavelet: Wavelet) -> Wavelet:
    """Padded for the tails that a rotation grows, unless its ends are already quiet."""
    edge = max(len(wavelet.samples) // 6, 1)
    sizes = np.abs(wavelet.samples)
    if max(sizes[:edge].max(), sizes[-edge:].max()) < 1e-9 * sizes.max():
        return wavelet
    room = min(len(sizes) // 2 + 8, _LONGEST_AUTO_HALF)
    return replace(wavelet, samples=np.pad(wavelet.samples, room), zero=wavelet.zero + room)


def _ormsby_half_length(corners: Corners, interval_s: float) -> float:
    """Long enough for the steeper flank of the spectrum to take shape."""
    flank_hz = min(corners[1] - corners[0], corners[3] - corners[2])
    return min(1 / flank_hz, _LONGEST_AUTO_HALF * interval_s)


def _broad_band(wavelet: Wavelet) -> Corners:
    """From half the wavelet's low edge to twice its high one, taking its edges 12 dB down."""
    low, high = wavelet.band_hz(-12)
    nyquist = 0.5 / wavelet.interval_s
    top = min(max(2 * high, 0.05 * nyquist), nyquist)
    start = min(max(low / 2, 0.02 * top), 0.2 * top)
    return (
        0.0,
        float(f"{start:.2g}"),
        float(f"{0.6 * top:.2g}"),
        min(float(f"{top:.2g}"), nyquist),
    )


def _spiking(traces: Floats, interval_s: float, settings: DeconvolutionSettings) -> Wavelet:
    length_s = settings.operator_length or _SPIKING_TAPS * interval_s
    taps = max(round(length_s / interval_s), 2)
    if taps > MAX_WAVELET_SAMPLES:
        raise SettingError(
            f"An operator of {length_s:g} s has over {MAX_WAVELET_SAMPLES} samples: "
            "lower --operator-length."
        )
    lags = mean_autocorrelation(balanced(traces), taps)
    operator = Wavelet(spiking_operator(lags, settings.prewhitening), interval_s)
    if not lags[0]:
        return operator
    own = operator.autocorrelation()
    gain = (2 * np.dot(own, lags) - own[0] * lags[0]) / lags[0]
    return replace(operator, samples=operator.samples / math.sqrt(gain))
