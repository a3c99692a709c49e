"""The settings of velocity analysis along a survey, apart from those of the spectrum."""

from dataclasses import dataclass
from typing import Literal

from velpick.core.errors import SettingError
from velpick.core.settings import Settings, setting


@dataclass(frozen=True)
class ConditioningSettings(Settings):
    """Gain and filter, applied in the order of the fields. The defaults change nothing."""

    time_power: float = setting(
        0.0, "Time-power gain", "Multiply each sample by its time to this power.",
        minimum=-4, maximum=4, step=0.5, metavar=("POWER",),
    )  # fmt: skip
    band: tuple[float, float, float, float] | None = setting(
        None, "Band-pass", "Corners of a zero-phase trapezoid filter.",
        unit="Hz", minimum=0, maximum=1e6, step=1, metavar=("F1", "F2", "F3", "F4"),
        when_on=(8, 14, 60, 80),
    )  # fmt: skip
    agc: float | None = setting(
        None, "AGC", "Window of the automatic gain control.",
        unit="s", minimum=0.001, maximum=60, step=0.1, when_on=0.5,
    )  # fmt: skip
    balance: bool = setting(False, "Balance traces", "Scale every trace to the same RMS.")

    def check(self) -> None:
        if self.band and (list(self.band) != sorted(self.band) or self.band[0] == self.band[3]):
            raise SettingError("The band-pass corners (--band) must rise: give F1 ≤ F2 ≤ F3 ≤ F4.")


FIELD_CONDITIONING = ConditioningSettings(agc=0.5)
"""What suits raw field data: the window and automatic picking start from it."""


@dataclass(frozen=True)
class StaticsSettings(Settings):
    statics: Literal["none", "headers", "elevation"] = setting(
        "none", "Statics", "Shift traces by the header statics, or from elevations to the datum."
    )
    datum: float = setting(
        0.0, "Datum", "Elevation that elevation statics shift to.", unit="{length}", step=10
    )
    replacement_velocity: float | None = setting(
        None, "Replacement velocity", "Velocity between the surface and the datum.",
        unit="{length}/s", minimum=1, maximum=1e6, step=100, none_text="unset", when_on=2000,
    )  # fmt: skip
    positive_static: Literal["later", "earlier"] = setting(
        "later",
        "Positive static moves",
        "Which way a positive header static moves a trace; Seismic Unix moves it earlier.",
    )


@dataclass(frozen=True)
class AnalysisSettings(Settings):
    """Where along the survey velocities are picked."""

    every: int = setting(
        1, "Analyse every", "Spacing of the analysis locations; in 3D, in both directions.",
        unit="CDPs", minimum=1, maximum=1_000_000,
    )  # fmt: skip
    span: int = setting(
        1, "Supergather", "Odd number of neighbouring CDPs joined; in 3D, in both directions.",
        unit="CDPs", minimum=1, maximum=999, step=2, metavar=("K",),
    )  # fmt: skip

    def check(self) -> None:
        if self.span % 2 == 0:
            raise SettingError(
                f"A supergather (--span) of {self.span} CDPs has no centre: give an odd number."
            )


@dataclass(frozen=True)
class StackSettings(Settings):
    """How picks become a velocity field, and how gathers are corrected with it."""

    stretch: float | None = setting(
        0.5, "Moveout stretch mute", "Mute where the correction stretches more than this fraction.",
        minimum=0.01, maximum=100, step=0.05, metavar=("FRACTION",),
    )  # fmt: skip
    interpolation: Literal["time", "first-pick"] = setting(
        "time",
        "Interpolate along",
        "Interpolate at equal time, or at equal time below the first pick (for a dipping sea bed).",
    )


@dataclass(frozen=True)
class FieldSettings(Settings):
    """Which velocity field is written as SEG-Y."""

    kind: Literal["rms", "interval"] = setting(
        "rms", "Velocity", "The stacking velocity, or Dix interval velocities between the picks."
    )
    time_step: float | None = setting(
        None, "Time step", "Time between the samples written; by default the survey's.",
        unit="s", minimum=0.0001, maximum=0.032, step=0.004, none_text="auto", when_on=0.032,
    )  # fmt: skip
