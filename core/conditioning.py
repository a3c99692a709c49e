"""Gain, band-pass, AGC and balancing. A muted sample stays exactly zero through all of them."""

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.errors import SettingError
from velpick.core.traces import Floats, Sampling
from velpick.core.velocity.settings import ConditioningSettings

_MUTE_RUN = 8
"""Inside a trace, this many zeros in a row are a mute; fewer are values that happen to be zero."""

_NOTHING = ConditioningSettings()
_LARGEST = float(np.finfo(np.float32).max)


def condition(samples: Floats, time: Sampling, settings: ConditioningSettings) -> Floats:
    """Apply, in order, whichever of these ``settings`` asks for to traces (trace by time).

    * time-power gain: q(t) |t|^p, with t in seconds and held at one sample or more;
    * a zero-phase trapezoid band-pass;
    * AGC: q(t) over the RMS of the live samples in a window centred on t;
    * balancing: each trace over the RMS of its live samples.

    Returns finite float32; ``samples`` itself if there is nothing to do.
    """
    if settings == _NOTHING or not samples.size:
        return np.asarray(samples, np.float32)
    # Doubles hold the square of any float32, so no amplitude overflows or vanishes.
    traces = np.array(samples, np.float64, order="C", ndmin=2)
    if settings.time_power:
        traces *= np.maximum(np.abs(time.values), time.step) ** settings.time_power
    if settings.band:
        _band_pass(traces, time.step, settings.band)
    if settings.agc:
        _agc(traces, min(max(round(settings.agc / time.step / 2), 1), time.count))
    if settings.balance:
        energy = np.einsum("ij,ij->i", traces, traces)
        live = np.count_nonzero(traces, axis=1)
        traces *= np.sqrt(live / np.where(energy > 0, energy, 1.0))[:, None]
    np.clip(traces, -_LARGEST, _LARGEST, out=traces)
    return traces.astype(np.float32).reshape(samples.shape)


def _band_pass(traces: Floats, step_s: float, band: tuple[float, float, float, float]) -> None:
    """Filter in place, in single precision after scaling each trace to a peak of one."""
    from scipy import fft

    count = traces.shape[1]
    if band[0] >= 0.5 / step_s:
        raise SettingError(
            f"The band-pass (--band) starts above the {0.5 / step_s:g} Hz that these traces hold: "
            "give lower corners."
        )
    # The padding keeps the end of a trace from ringing into its start.
    length = fft.next_fast_len(count + max(count // 3, 64), real=True)
    hertz = fft.rfftfreq(length, step_s)
    rise = np.interp(hertz, band[:2], (0, 1)) if band[1] > band[0] else hertz >= band[0]
    fall = np.interp(hertz, band[2:], (1, 0)) if band[3] > band[2] else hertz <= band[3]
    peaks = np.maximum(np.maximum(traces.max(axis=1), -traces.min(axis=1)), 1e-300)
    padded = np.zeros((len(traces), length), np.float32)
    np.multiply(traces, 1 / peaks[:, None], out=padded[:, :count])
    spectra = fft.rfft(padded)
    spectra *= (rise * fall).astype(np.float32)
    _replace_live(traces, fft.irfft(spectra, length), peaks)


@kernel()
def _replace_live(traces: Floats, filtered: Floats, scales: Floats) -> None:
    count = traces.shape[1]
    for k in range(traces.shape[0]):
        zeros_from = 0
        for i in range(count):
            if traces[k, i] != 0:
                is_mute = zeros_from == 0 or i - zeros_from >= _MUTE_RUN
                for j in range(i if is_mute else zeros_from, i + 1):
                    traces[k, j] = filtered[k, j] * scales[k]
                zeros_from = i + 1


@kernel()
def _agc(traces: Floats, half: int) -> None:
    """Scale in place. Each window is the tail of one block plus the head of the next.

    A running sum would subtract, and lose a weak signal that follows a strong one.
    """
    count = traces.shape[1]
    width = 2 * half + 1
    size = (count // width + 3) * width
    squares = np.zeros(size)
    heads = np.zeros(size)
    tails = np.zeros(size)
    live = np.zeros(size, np.int32)
    for k in range(traces.shape[0]):
        for i in range(count):
            squares[half + i] = traces[k, i] * traces[k, i]
        seen = 0
        for start in range(0, size, width):
            head = tail = 0.0
            for i in range(width):
                heads[start + i] = head
                head += squares[start + i]
                tail += squares[start + width - 1 - i]
                tails[start + width - 1 - i] = tail
                live[start + i] = seen
                seen += squares[start + i] > 0
        later_heads, later_live, trace = heads[width:], live[width:], traces[k]
        for i in range(count):
            energy = max(tails[i] + later_heads[i], 1e-300)
            trace[i] *= np.sqrt((later_live[i] - live[i]) / energy)
