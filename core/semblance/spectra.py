"""Velocity spectra: conventional, weighted and AB semblance of a gather."""

from dataclasses import dataclass

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.errors import VelpickError
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.semblance.panels import semblance_panels, smoothing_weights
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Floats, Gather, LengthUnit, Sampling

DEFAULTS = SpectrumSettings()


@dataclass(frozen=True, eq=False)
class Spectra:
    """The three semblances of one gather: float32 from 0 to 1, time by velocity."""

    conventional: Floats
    weighted: Floats
    ab: Floats
    time: Sampling
    velocity: Sampling
    length_unit: LengthUnit = "m"
    engine: str = "direct"
    notes: tuple[str, ...] = ()


def velocity_spectra(
    gather: Gather,
    settings: SpectrumSettings = DEFAULTS,
    progress: Progress = no_progress,
    threads: int | None = None,
) -> Spectra:
    """Scan the hyperbolas t² = τ² + x²/v²."""
    if not np.any(gather.offsets):
        raise VelpickError("Every offset is zero: give them with --offsets FIRST STEP.")
    time, velocity = gather.time, settings.velocity_axis(gather.length_unit)
    progress(0.0)
    samples = gather.samples[gather.live].astype(float)
    samples /= np.abs(samples).max(initial=1e-300)
    first = (samples != 0).argmax(axis=1)
    last = time.count - 1 - (samples[:, ::-1] != 0).argmax(axis=1)
    terms = _terms(
        samples, first, last, np.abs(gather.offsets[gather.live]).astype(float),
        time.values / time.step, velocity.values * time.step,
        1 + (settings.stretch or 1e30), settings.min_fold,
    )  # fmt: skip
    panels = semblance_panels(terms, smoothing_weights(settings, time.step))
    progress(1.0)
    return Spectra(panels[0], panels[1], panels[2], time, velocity, gather.length_unit)


@kernel()
def _terms(samples, first, last, offsets, taus, velocities, limit, min_fold):
    terms = np.zeros((6, len(taus), len(velocities)), np.float32)
    for i in range(len(taus)):
        for j in range(len(velocities)):
            n = sx = sxx = s = e = xs = w = wq = wqq = 0.0
            for k in range(len(offsets)):
                x = offsets[k]
                t = np.sqrt(taus[i] ** 2 + (x / velocities[j]) ** 2)
                at = t - taus[0]
                if t <= limit * taus[i] and first[k] <= at <= last[k]:
                    m = min(int(at), len(taus) - 2)
                    q = samples[k, m] + (at - m) * (samples[k, m + 1] - samples[k, m])
                    u = x * x / max(t, 1e-9)
                    n, sx, sxx, s, e, xs = n + 1, sx + x, sxx + x * x, s + q, e + q * q, xs + x * q
                    w, wq, wqq = w + u, wq + u * q, wqq + u * q * q
            if n >= min_fold:
                r, c, spread = s / n, taus[i] * n / max(sxx, 1e-30), sxx - sx * sx / n
                terms[0, i, j], terms[1, i, j] = s * r, e
                terms[2, i, j] = (xs - sx * r) ** 2 / spread if spread > 1e-9 * sxx else 0.0
                terms[3, i, j], terms[4, i, j], terms[5, i, j] = c * r * wq, c * r * r * w, c * wqq
    return terms
