"""The spectra of one gather from both engines, and how long each takes."""

from dataclasses import dataclass, replace
from time import perf_counter
from typing import Literal

from velpick.core.jobs.progress import Progress, no_progress, stage
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import Spectra, velocity_spectra
from velpick.core.traces import Floats, Gather

_MOST_REPEATS = 5
_ENOUGH_S = 0.3


@dataclass(frozen=True, eq=False)
class EngineComparison:
    """If the log-polar engine declines, ``log_polar`` is a direct spectrum that says why.

    Attributes:
        direct_s, log_polar_s: with the kernels loaded and the plan made.
    """

    direct: Spectra
    log_polar: Spectra
    direct_s: float
    log_polar_s: float

    @property
    def both_ran(self) -> bool:
        return self.log_polar.engine == "log-polar"

    def difference(self, kind: str) -> Floats:
        """One semblance, log-polar minus direct."""
        difference: Floats = getattr(self.log_polar, kind) - getattr(self.direct, kind)
        return difference


def compare_engines(
    gather: Gather, settings: SpectrumSettings, progress: Progress = no_progress
) -> EngineComparison:
    """Run both engines, whichever ``settings`` names."""
    direct, direct_s = _timed(gather, settings, "direct", stage(progress, 0, 0.5))
    log_polar, log_polar_s = _timed(gather, settings, "log-polar", stage(progress, 0.5, 1))
    return EngineComparison(direct, log_polar, direct_s, log_polar_s)


def _timed(
    gather: Gather,
    settings: SpectrumSettings,
    engine: Literal["direct", "log-polar"],
    progress: Progress,
) -> tuple[Spectra, float]:
    """The first run may compile and plan, so the time is the best of the later ones."""
    settings = replace(settings, engine=engine)
    spectra = velocity_spectra(gather, settings, stage(progress, 0, 0.5))
    times_s: list[float] = []
    while len(times_s) < _MOST_REPEATS and sum(times_s) < _ENOUGH_S:
        start = perf_counter()
        velocity_spectra(gather, settings, stage(progress, 1 if times_s else 0.5, 1))
        times_s.append(perf_counter() - start)
    return spectra, min(times_s)
