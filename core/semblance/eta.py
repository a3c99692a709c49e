"""The semblances at one time, over velocity and the anellipticity η."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from velpick.core.errors import SettingError
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import DEFAULTS, Kind, require_offsets
from velpick.core.traces import Floats, Gather, LengthUnit, Sampling

DEFAULT_ETAS = Sampling(-0.1, 0.01, 51)
MOST_ETAS = 1000


class EtaPeak(NamedTuple):
    velocity: float
    eta: float
    semblance: float


@dataclass(frozen=True, eq=False)
class EtaSpectra:
    """The three semblances at ``time_s``: float32 from 0 to 1, η by velocity.

    Attributes:
        velocity: in ``length_unit`` per second.
        notes: sentences for the user, such as that the offsets are too short to measure η.
    """

    conventional: Floats
    weighted: Floats
    ab: Floats
    time_s: float
    eta: Sampling
    velocity: Sampling
    length_unit: LengthUnit = "m"
    notes: tuple[str, ...] = ()

    def peak(
        self, kind: Kind = "conventional", velocities: tuple[float, float] | None = None
    ) -> EtaPeak | None:
        """The highest point of a panel, between the grid's nodes; None if the panel is blank.

        Args:
            velocities: look only from the first of these to the second.
        """
        columns = self.velocity.between(*sorted(velocities)) if velocities else slice(None)
        return _peak(getattr(self, kind)[:, columns], self.eta, self.velocity.part(columns))


def eta_spectra(
    gather: Gather,
    time_s: float,
    settings: SpectrumSettings = DEFAULTS,
    etas: Sampling = DEFAULT_ETAS,
    progress: Progress = no_progress,
    threads: int | None = None,
) -> EtaSpectra:
    """Scan t² = τ² + x²/v² − 2ηx⁴ / (v²(τ²v² + (1 + 2η)x²)) (Alkhalifah and Tsvankin 1995).

    The row at η = 0 is the row of ``velocity_spectra`` at τ = ``time_s``, which may lie between
    samples. ``settings.engine`` does not apply.

    Raises:
        VelpickError: as ``velocity_spectra``, or the time or an η is out of range.
    """
    from velpick.core.semblance.direct import anelliptic_panels
    from velpick.core.semblance.spread import live_spread, spread_notes

    _check(gather.time, time_s, etas)
    velocity = settings.velocity_axis(gather.length_unit, gather.time.count)
    require_offsets(gather)
    progress(0.0)
    spread = live_spread(gather)
    notes = spread_notes(spread, gather.location, settings.min_fold)
    if len(spread.offsets) < settings.min_fold:
        panels: Floats = np.zeros((3, etas.count, velocity.count), np.float32)
    else:
        panels = anelliptic_panels(
            spread, gather.time, time_s, velocity, etas, settings, progress, threads
        )
    if not notes and (peak := _peak(panels[0], etas, velocity)):
        offsets = spread.offsets * spread.farthest
        notes = _reach_notes(offsets, time_s, peak.velocity, gather.time, settings.stretch)
    progress(1.0)
    axes = time_s, etas, velocity, gather.length_unit
    return EtaSpectra(panels[0], panels[1], panels[2], *axes, notes)


def _check(time: Sampling, time_s: float, etas: Sampling) -> None:
    if not time.first - time.step / 2 <= time_s <= time.last + time.step / 2:
        raise SettingError(
            f"{time_s:g} s lies outside the record: choose a time from {time.first:g} to "
            f"{time.last:g} s."
        )
    if not (1 <= etas.count <= MOST_ETAS and etas.step > 0 and -0.5 < etas.first <= etas.last <= 5):
        raise SettingError(
            f"η cannot be scanned from {etas.first:g} to {etas.last:g} in {etas.count:,} values: "
            f"give up to {MOST_ETAS:,} rising values, above -0.5 and at most 5."
        )


def _peak(panel: Floats, etas: Sampling, velocity: Sampling) -> EtaPeak | None:
    """Follow the ridge along which v trades against η: it slants across the grid."""
    if not panel.any():
        return None
    columns, heights = np.transpose([_summit(row) for row in panel])
    row, height = _summit(heights)
    column = np.interp(row, np.arange(etas.count), columns)
    return EtaPeak(
        float(velocity.first + velocity.step * column),
        etas.first + etas.step * row,
        min(height, 1.0),
    )


def _summit(values: Floats) -> tuple[float, float]:
    """The index and height of the Gaussian through the largest value and its neighbours."""
    at = int(values.argmax())
    if not 0 < at < len(values) - 1:
        return float(at), float(values[at])
    before, top, after = np.log(values[at - 1 : at + 2].clip(values[at] / 4), dtype=float)
    shift = (after - before) / (2 * (2 * top - before - after))
    return float(at + shift), float(np.exp(top + (after - before) * shift / 4))


def _reach_notes(
    offsets: Floats, time_s: float, velocity: float, time: Sampling, stretch: float | None
) -> tuple[str, ...]:
    """Warn when the live offsets end under 1.5 times the depth, where η hardly bends the curve."""
    latest_s = time.last if stretch is None else min(time.last, (1 + stretch) * time_s)
    live = offsets[np.hypot(time_s, offsets / velocity) <= latest_s]
    reach, depth = float(live.max(initial=0.0)), velocity * time_s / 2
    if reach >= 1.5 * depth:
        return ()
    return (
        f"η is poorly determined here: the live offsets reach {reach / depth:.1f} times the depth, "
        "and it needs about 1.5.",
    )
