"""One interval Q with its range, its cross-checks, and the reasons to doubt it."""

from collections.abc import Iterator
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from velpick.core.attenuation import ratio
from velpick.core.attenuation.interval import MeanSpectra
from velpick.core.attenuation.ratio import RatioFit

_FEW_TRACES = 20
_NO_FLOOR = 1e-5
_ROUNDING = 1e-5


@dataclass(frozen=True, eq=False)
class IntervalQ:
    """The spectral ratio's answer. Its range is 1/(1/Q + 2e) to 1/(1/Q − 2e).

    Attributes:
        limits_hz: the user's limits on the band, if any.
        ricker_hz: the peak frequency of the source, if it is known to be a Ricker wavelet.
    """

    spectra: MeanSpectra
    limits_hz: tuple[float, float] | None = None
    ricker_hz: float | None = None

    @cached_property
    def fit(self) -> RatioFit:
        s = self.spectra
        return ratio.fit_ratio(
            s.upper, s.lower, s.frequency, s.base_s - s.top_s, s.sigma_s, self.limits_hz
        )

    @property
    def inverse_q(self) -> float:
        """With its sign; NaN if the two windows share too narrow a band."""
        return float(self.fit.inverse_q)

    @property
    def error(self) -> float:
        return float(self.fit.error)

    @property
    def resolved(self) -> bool:
        return is_resolved(self.inverse_q, self.error)

    @property
    def q(self) -> float | None:
        return 1 / self.inverse_q if self.resolved else None

    @property
    def q_low(self) -> float | None:
        """Known even when Q is not resolved, unless the data contradict absorption altogether.

        A negative 1/Q counts as zero here: chance must not pass for proof of a high Q.
        """
        if np.isnan(self.inverse_q) or is_resolved(-self.inverse_q, self.error):
            return None
        return 1 / max(max(self.inverse_q, 0) + 2 * self.error, _ROUNDING)

    @property
    def q_high(self) -> float | None:
        return 1 / (self.inverse_q - 2 * self.error) if self.resolved else None

    @property
    def band_hz(self) -> tuple[float, float] | None:
        """The lowest and highest frequency that was fitted."""
        fitted = self.spectra.frequency.values[self.fit.band]
        return (float(fitted[0]), float(fitted[-1])) if len(fitted) else None

    @property
    def headline(self) -> str:
        if self.resolved:
            return f"Q = {q_text(self.q)} ({q_text(self.q_low)} to {q_text(self.q_high)})"
        return "Q is not resolved" + (f": above {q_text(self.q_low)}" if self.q_low else "")

    @cached_property
    def cross_checks(self) -> dict[str, float]:
        """1/Q by other methods, on the same spectra and band; NaN where one fails."""
        spectra = self.spectra
        if np.isnan(self.inverse_q):
            return {}
        given = (spectra.upper.power, spectra.lower.power, spectra.frequency.values, self.fit.band)
        separation_s = spectra.base_s - spectra.top_s
        checks = {
            "centroid look-up": ratio.centroid_look_up(*given, separation_s, spectra.sigma_s),
            "centroid shift": ratio.centroid_shift(*given, separation_s),
        }
        if self.ricker_hz:
            checks["peak shift"] = ratio.peak_shift(*given, separation_s, self.ricker_hz)
        return checks

    @property
    def details(self) -> dict[str, str]:
        """What was measured, in words."""
        spectra = self.spectra
        rows = {
            "between": f"{spectra.top_s:.3f} and {spectra.base_s:.3f} s, {spectra.traces} traces"
        }
        if self.band_hz and np.isfinite(self.inverse_q):
            rows["band"] = "{:.0f} to {:.0f} Hz".format(*self.band_hz)
            rows["1/Q"] = f"{self.inverse_q:.5f} +/- {2 * self.error:.5f} (2 s.e.)"
        return rows

    @property
    def check_texts(self) -> dict[str, str]:
        """The cross-checks as Q. They have no error bar, so they are given only beside one."""
        checks = self.cross_checks if self.resolved else {}
        return {name: inverse_text(value) for name, value in checks.items()}

    @property
    def notes(self) -> tuple[str, ...]:
        return (*self._doubts(), *self.spectra.notes)

    def _doubts(self) -> Iterator[str]:
        spectra = self.spectra
        if np.isnan(self.inverse_q):
            needed_hz = 3 / (spectra.sigma_s * np.sqrt(2 * np.pi))
            yield (
                f"The two windows share under {needed_hz:.0f} Hz of signal, too little for a fit: "
                "widen the band, or lengthen the windows."
            )
            return
        if is_resolved(-self.inverse_q, self.error):
            yield (
                "The lower window is the richer in high frequencies, which absorption cannot "
                "cause: suspect tuning, noise, or time-variant processing."
            )
        if self.limits_hz is None and spectra.lower.noise < _NO_FLOOR * spectra.lower.power.max():
            yield (
                "The top of the spectrum is empty, so noise cannot be measured and may inflate Q: "
                "check that Q holds in a narrower band."
            )
        if not self.resolved:
            return
        other = self.cross_checks["centroid look-up"]
        if not abs(other - self.inverse_q) <= max(2 * self.error, 0.1 * self.inverse_q):
            yield "The centroid look-up falls outside the range: the ratio is not a straight line."
        if spectra.traces < _FEW_TRACES:
            yield "So few traces give Q only between two isolated reflections."


def is_resolved(inverse_q: float, error: float) -> bool:
    """Whether 1/Q exceeds twice its error, and the rounding by which equal windows differ."""
    return bool(inverse_q > 2 * error + _ROUNDING)


def q_text(q: float | None) -> str:
    """A Q with the digits that mean something."""
    if q is None or not np.isfinite(q):
        return "none"
    return f"{q:.1f}" if abs(q) < 100 else f"{q:.0f}"


def inverse_text(inverse_q: float) -> str:
    """The Q of a 1/Q, which may be negative, zero or missing."""
    if np.isnan(inverse_q):
        return "none"
    return q_text(1 / inverse_q) if inverse_q > _ROUNDING else "no absorption"
