"""Constant-Q absorption and dispersion (Kjartansson 1979), and Q as a function of time."""

from dataclasses import dataclass

import numpy as np

from velpick.core.errors import SettingError
from velpick.core.traces import Floats

LOWEST_Q = 2.0
_ROUGHEST_SWINGS_PER_S = 12.0


def loss_rate(
    frequencies_hz: Floats, q: Floats, reference_hz: float = 30.0, dispersion: bool = True
) -> np.ndarray:
    """What a second of travel adds to E, where the spectrum is multiplied by exp(−E): Q by f.

    The rate is 2πf·(f/f₀)^(−γ)·[tan(πγ/2) + i] with γ = arctan(1/Q)/π, so that f₀ arrives at the
    nominal time and higher frequencies earlier. Without dispersion it is πf/Q + 2πif.
    """
    inverse_q = 1 / np.asarray(q, float)[..., None]
    if not dispersion:
        return np.pi * frequencies_hz * (inverse_q + 2j)
    gamma = np.arctan(inverse_q) / np.pi
    slowing = (np.where(frequencies_hz > 0, frequencies_hz, 1) / reference_hz) ** -gamma
    return 2 * np.pi * frequencies_hz * slowing * (np.tan(np.pi * gamma / 2) + 1j)


@dataclass(frozen=True)
class QProfile:
    """Interval Q at rising two-way times. 1/Q is linear between them and constant beyond."""

    times_s: tuple[float, ...]
    q: tuple[float, ...]

    def __post_init__(self) -> None:
        times_s, q = np.array(self.times_s, float), np.array(self.q, float)
        if not len(q) or len(q) != len(times_s) or not np.isfinite(times_s).all():
            raise SettingError("Q(t) needs one Q for each of one or more times.")
        if (np.diff(times_s) <= 0).any():
            raise SettingError("The times of Q(t) do not rise: give each once, in order.")
        for value in q[~(np.isfinite(q) & (q >= LOWEST_Q))]:
            raise SettingError(f"Q cannot be {value:g}: give {LOWEST_Q:g} or more (Q, not 1/Q).")
        swings = np.abs(np.diff(np.log(np.minimum(q, 1000)))).sum()
        if swings > _ROUGHEST_SWINGS_PER_S * max(np.ptp(times_s), 1.0):
            raise SettingError(
                "Q(t) swings as fast as noise does: give a smooth function or a few layers."
            )

    @classmethod
    def constant(cls, q: float) -> "QProfile":
        return cls((0.0,), (q,))

    def at(self, times_s: Floats) -> Floats:
        return 1 / np.interp(times_s, self.times_s, 1 / np.array(self.q))

    def __str__(self) -> str:
        if len(self.q) == 1:
            return f"{self.q[0]:g}"
        return ", ".join(f"{t:g}:{q:g}" for t, q in zip(self.times_s, self.q, strict=True))

    @classmethod
    def parse(cls, text: str) -> "QProfile":
        """Read "80", or pairs of seconds and Q such as "0.5:60, 2:120"."""
        try:
            items = [[float(n) for n in item.split(":")] for item in text.replace(",", " ").split()]
            if len(items) == 1 and len(items[0]) == 1:
                return cls.constant(items[0][0])
            times_s, q = zip(*sorted(items), strict=True)
        except ValueError:
            raise SettingError(
                f"“{text[:40]}” is not a Q: give one number, or seconds:Q pairs as in 0.5:60,2:120."
            ) from None
        if max(times_s) > 100:
            raise SettingError(f"Q(t) has a time of {max(times_s):g} s: give seconds, not ms.")
        return cls(times_s, q)
