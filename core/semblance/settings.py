"""What a velocity spectrum is asked to scan."""

from dataclasses import dataclass, replace
from typing import Literal, Self

from velpick.core.errors import SettingError
from velpick.core.settings import Settings, setting
from velpick.core.traces import LengthUnit, Sampling

DEFAULT_SCAN = {"m": (1400.0, 5400.0, 20.0), "ft": (4500.0, 18000.0, 75.0)}

MOST_VELOCITIES = 20_000
MOST_CELLS = 25_000_000
"""Times × velocities of one spectrum. A cell takes 36 bytes while it is computed."""


@dataclass(frozen=True)
class SpectrumSettings(Settings):
    """Velocities are in the gather's length unit per second; None takes that unit's default."""

    vmin: float | None = setting(
        None, "Lowest velocity", "First velocity scanned.",
        unit="{length}/s", minimum=1, maximum=1e6, step=100, none_text="auto", when_on=1400,
    )  # fmt: skip
    vmax: float | None = setting(
        None, "Highest velocity", "Last velocity scanned.",
        unit="{length}/s", minimum=1, maximum=1e6, step=100, none_text="auto", when_on=5400,
    )  # fmt: skip
    dv: float | None = setting(
        None, "Velocity step", "Step between the velocities scanned.",
        unit="{length}/s", minimum=1e-6, maximum=1e6, step=5, none_text="auto", when_on=20,
    )  # fmt: skip
    window: float = setting(
        0.044, "Window", "Length of the smoothing along time.",
        unit="s", minimum=0, maximum=2, step=0.004,
    )  # fmt: skip
    taper: Literal["boxcar", "gaussian"] = setting(
        "boxcar", "Window shape", "Shape of the smoothing along time."
    )
    stretch: float | None = setting(
        0.5, "Stretch mute", "Samples stretched by more than this fraction are left out.",
        minimum=0.01, maximum=100, step=0.05, metavar=("FRACTION",),
    )  # fmt: skip
    min_fold: int = setting(
        4, "Minimum fold", "Fewer live traces than this give no semblance.",
        unit="traces", minimum=1, maximum=10_000,
    )  # fmt: skip
    engine: Literal["auto", "direct", "log-polar"] = setting(
        "auto", "Engine", "How the sums are formed; auto takes the faster for the gather's size."
    )

    def check(self) -> None:
        if self.vmin is not None and self.vmax is not None and self.vmin >= self.vmax:
            raise SettingError(
                f"The lowest velocity, {self.vmin:g}, is not below the highest, {self.vmax:g}: "
                "lower --vmin or raise --vmax."
            )

    def resolved(self, length_unit: LengthUnit) -> Self:
        """These settings with the unit's default in place of each unset velocity."""
        vmin, vmax, dv = DEFAULT_SCAN[length_unit]
        return replace(self, vmin=self.vmin or vmin, vmax=self.vmax or vmax, dv=self.dv or dv)

    def velocity_axis(self, length_unit: LengthUnit, times: int = 1) -> Sampling:
        """The velocities scanned; refused if too many for a spectrum of this many ``times``."""
        scan = self.resolved(length_unit)
        assert scan.vmin and scan.vmax and scan.dv
        count = int((scan.vmax - scan.vmin) / scan.dv + 1e-6) + 1
        most = min(MOST_VELOCITIES, MOST_CELLS // max(times, 1))
        if count > most:
            record = f" on {times:,} samples" if most < MOST_VELOCITIES else ""
            raise SettingError(
                f"A scan from {scan.vmin:g} to {scan.vmax:g} {length_unit}/s by {scan.dv:g} has "
                f"{count:,} velocities, and the limit{record} is {most:,}: raise --dv, or narrow "
                "--vmin and --vmax."
            )
        return Sampling(scan.vmin, scan.dv, count)
