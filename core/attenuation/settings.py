"""What the attenuation methods can be told. Every window is a Gaussian, given by its σ."""

from dataclasses import dataclass

from velpick.core.errors import SettingError
from velpick.core.settings import Settings, setting

RATIO_WINDOW_S = 0.05


def _sigma(default: float, label: str, help: str) -> float:
    return setting(default, label, help, unit="s", minimum=0.0002, maximum=0.5, step=0.002)


def _check_odd(traces: int | None, flag: str) -> None:
    if traces is not None and traces % 2 == 0:
        raise SettingError(
            f"An average of {traces} traces has no centre: give {flag} an odd number."
        )


def _check_rising(pair: tuple[float, float] | None, name: str, flag: str) -> None:
    if pair is not None and pair[0] >= pair[1]:
        raise SettingError(
            f"The {name} runs from {pair[0]:g} to {pair[1]:g} Hz: give {flag} the lower one first."
        )


@dataclass(frozen=True)
class AttributeSettings(Settings):
    """The relative attributes: the three centroids, the gradient and single frequencies."""

    smooth_time: float = setting(
        0.0, "Smooth in time", "σ of a further smoothing along each trace.",
        unit="s", minimum=0, maximum=1, step=0.01,
    )  # fmt: skip
    smooth_traces: int = setting(
        1, "Smooth across", "Odd number of traces averaged; in a cube, a square of this side.",
        unit="traces", minimum=1, maximum=101, step=2,
    )  # fmt: skip
    high_cut: tuple[float, float] | None = setting(
        None, "High cut", "A zero-phase taper between two frequencies, against noise.",
        unit="Hz", minimum=0, maximum=1e5, step=5, when_on=(70.0, 90.0), metavar=("F1", "F2"),
    )  # fmt: skip
    frequency: float = setting(
        15.0, "Frequency", "The frequency of the single-frequency amplitude.",
        unit="Hz", minimum=0.5, maximum=1e5, step=1,
    )  # fmt: skip
    blank: float = setting(
        0.01, "Blank below", "A centroid needs this share of the peak energy within 0.2 s.",
        minimum=0, maximum=0.9, step=0.005, metavar=("FRACTION",),
    )  # fmt: skip
    time_window: float = _sigma(0.012, "Time window", "σ of the Wigner-Ville time window.")
    lag_window: float = _sigma(0.04, "Lag window", "σ of the lag window of the reassigned form.")
    spectrum_window: float = _sigma(
        0.02, "Spectrum window", "σ of the window of the gradient and of single frequencies."
    )
    morlet: float = setting(
        6.0, "Morlet width", "m/c of the wavelet; more is sharper in frequency, blunter in time.",
        minimum=5, maximum=20, step=0.5, metavar=("W0",),
    )  # fmt: skip

    def check(self) -> None:
        _check_odd(self.smooth_traces, "--smooth-traces")
        _check_rising(self.high_cut, "high cut", "--high-cut")


@dataclass(frozen=True)
class RatioSettings(Settings):
    """The spectral ratio, for interval Q and for the 1/Q section."""

    band: tuple[float, float] | None = setting(
        None, "Band", "Limits of the fit, within which only bins well above the noise count.",
        unit="Hz", minimum=0, maximum=1e5, step=1, none_text="auto", when_on=(8.0, 50.0),
        metavar=("LOW", "HIGH"),
    )  # fmt: skip
    window: float | None = setting(
        None, "Ratio window", "σ of each window; auto is 0.05 s, or a quarter of their distance.",
        unit="s", minimum=0.0002, maximum=0.5, step=0.005, none_text="auto", when_on=RATIO_WINDOW_S,
    )  # fmt: skip
    separation: float = setting(
        0.2, "Separation", "Time between the two windows of the 1/Q section.",
        unit="s", minimum=0.002, maximum=5, step=0.02,
    )  # fmt: skip
    span: int | None = setting(
        None, "Average over", "Odd number of traces averaged; auto is 101, or 11 × 11 in a cube.",
        unit="traces", minimum=1, maximum=1001, step=2, none_text="auto", when_on=11,
    )  # fmt: skip
    unstacked: bool = setting(
        False, "Allow unstacked", "Measure Q on gathers too, although moveout passes for it."
    )

    def check(self) -> None:
        _check_odd(self.span, "--span")
        _check_rising(self.band, "band", "--band")

    def sigma_s(self, separation_s: float) -> float:
        """The windows' σ. Windows under 4σ apart share reflections, which would inflate Q."""
        if self.window is None:
            return min(RATIO_WINDOW_S, separation_s / 4)
        if separation_s < 4 * self.window * (1 - 1e-6):
            raise SettingError(
                f"Windows of σ = {self.window:g} s overlap at {separation_s:.3g} s apart: "
                f"set --window to {separation_s / 4:.3g} or less, or move them further apart."
            )
        return self.window

    def span_in(self, is_cube: bool) -> int:
        return self.span or (11 if is_cube else 101)


@dataclass(frozen=True)
class CheckSettings(Settings):
    """The cross-checks of an interval Q."""

    ricker: float | None = setting(
        None, "Ricker source", "Add the peak shift, for a Ricker source with this peak frequency.",
        unit="Hz", minimum=0.5, maximum=1e5, step=1, when_on=30.0,
    )  # fmt: skip


@dataclass(frozen=True)
class CompensationSettings(Settings):
    """The inverse-Q filter, apart from Q itself."""

    gain_limit: float = setting(
        20.0, "Gain limit", "No frequency is raised by more than 1 or 2 dB above this.",
        unit="dB", minimum=0, maximum=80, step=5,
    )  # fmt: skip
    phase_only: bool = setting(False, "Phase only", "Undo the dispersion and apply no gain.")
    reference_frequency: float = setting(
        30.0, "Reference", "The frequency whose arrival times stay as they are.",
        unit="Hz", minimum=1, maximum=1e5, step=5,
    )  # fmt: skip
