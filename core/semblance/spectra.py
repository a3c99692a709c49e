"""Velocity spectra: conventional, weighted and AB semblance of a gather.

Importing this loads no compiler: the first spectrum does, on the thread that asks for it.
"""

from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.radon.choice import Unsuited, log_polar_pays
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Floats, Gather, LengthUnit, Sampling, location_label

Kind: TypeAlias = Literal["conventional", "weighted", "ab"]

DEFAULTS = SpectrumSettings()


@dataclass(frozen=True, eq=False)
class Spectra:
    """The three semblances of one gather: float32 from 0 to 1, time by velocity.

    Attributes:
        time: zero-offset time, in seconds.
        velocity: in ``length_unit`` per second.
        engine: the one that ran, "direct" or "log-polar".
        notes: sentences for the user, such as why another engine ran than the one chosen.
    """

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
    """Scan the hyperbolas t² = τ² + x²/v², at each time τ of the gather.

    With q for the n live samples on a hyperbola and h∗ for the smoothing along τ, the conventional
    semblance is h∗((Σq)²/n) / h∗Σq². The weighted one favours far offsets where that lowers it.
    AB semblance fits a line in offset to q, where the conventional one fits a constant.

    Args:
        threads: how many to work on; None is one for each processor.

    Raises:
        VelpickError: the gather has no offsets, or the scan is past the limit of size.
    """
    from velpick.core.semblance.direct import direct_panels
    from velpick.core.semblance.spread import live_spread, spread_notes

    velocity = settings.velocity_axis(gather.length_unit, gather.time.count)
    require_offsets(gather)
    progress(0.0)
    spread = live_spread(gather)
    notes = spread_notes(spread, gather.location, settings.min_fold)
    axes = gather.time, velocity, gather.length_unit

    if len(spread.offsets) < settings.min_fold:
        blank = np.zeros((3, gather.time.count, velocity.count), np.float32)
        progress(1.0)
        return Spectra(blank[0], blank[1], blank[2], *axes, "direct", notes)
    if settings.engine == "log-polar" or (
        settings.engine == "auto" and log_polar_pays(gather, velocity, settings.stretch)
    ):
        from velpick.core.radon.engine import log_polar_panels

        try:
            panels = log_polar_panels(gather, velocity, settings, progress, threads)
            return Spectra(panels[0], panels[1], panels[2], *axes, "log-polar", notes)
        except Unsuited as reason:
            notes += (str(reason),)
    panels = direct_panels(spread, gather.time, velocity, settings, progress, threads)
    return Spectra(panels[0], panels[1], panels[2], *axes, "direct", notes)


def require_offsets(gather: Gather) -> None:
    """Refuse a gather on which every velocity would look alike."""
    if len(gather.offsets) and not np.any(gather.offsets):
        raise VelpickError(
            f"Every offset at {location_label(gather.location)} is zero, so there is no moveout to "
            "measure: open a prestack file, name the header word with --offset-byte, or give the "
            "offsets with --offsets FIRST STEP."
        )
