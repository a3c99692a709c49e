"""What a deconvolution is asked to do: the wavelet, where to design it, and the method."""

from dataclasses import dataclass
from typing import Literal, TypeAlias, get_args

from velpick.core.errors import SettingError
from velpick.core.settings import Settings, fields_of, setting

Method: TypeAlias = Literal["gold", "gold-plain", "gold-classical", "wiener", "spiking"]
Result: TypeAlias = Literal["reflectivity", "broadband", "denoised", "residual"]
Corners: TypeAlias = tuple[float, float, float, float]

METHOD_NAMES: dict[Method, str] = {
    "gold": "Gold",
    "gold-plain": "Gold, unaccelerated",
    "gold-classical": "Gold, classical",
    "wiener": "Wiener",
    "spiking": "Spiking",
}
RESULTS: tuple[Result, ...] = get_args(Result)
WAVELET_FILES = "Wavelets (*.txt *.csv *.dat *.wvl *.sgy *.segy *.su);;All files (*)"


@dataclass(frozen=True)
class WaveletSettings(Settings):
    """A file, a Ricker or an Ormsby wavelet; with none of them, it is estimated from the traces."""

    file: str | None = setting(
        None, "Wavelet file", "A one-trace SEG-Y file, or two columns: seconds and amplitude.",
        flag="--wavelet", metavar=("FILE",), none_text="estimated", when_on="",
        file_filter=WAVELET_FILES,
    )  # fmt: skip
    file_zero: float = setting(
        0.0, "Time zero", "The time in the wavelet's file that lies on the reflector.",
        flag="--wavelet-zero", unit="s", minimum=-100, maximum=100, step=0.001,
    )  # fmt: skip
    ricker: float | None = setting(
        None, "Peak frequency", "Use a Ricker wavelet with this peak frequency.",
        unit="Hz", minimum=0.1, maximum=1e6, step=1, when_on=30,
    )  # fmt: skip
    ormsby: Corners | None = setting(
        None, "Corners", "Use an Ormsby wavelet with these corner frequencies.",
        unit="Hz", minimum=0, maximum=1e6, step=1, metavar=("F1", "F2", "F3", "F4"),
        when_on=(5, 10, 50, 70),
    )  # fmt: skip
    phase: Literal["zero", "minimum", "constant"] = setting(
        "zero", "Phase",
        "Phase of a wavelet that is not from a file; constant is the rotation found by kurtosis.",
    )  # fmt: skip
    rotation: float = setting(
        0.0, "Rotation", "Added to the phase of any wavelet; 180 reverses its polarity.",
        unit="°", minimum=-180, maximum=180, step=5, metavar=("DEGREES",),
    )  # fmt: skip
    length: float | None = setting(
        None, "Length", "Length of a wavelet that is not from a file; auto is about six periods.",
        flag="--wavelet-length", unit="s", minimum=1e-5, maximum=8, step=0.004,
        none_text="auto", when_on=0.2,
    )  # fmt: skip
    floor: float | None = setting(
        None, "Spectral floor",
        "Least amplitude of a minimum-phase wavelet, as a fraction of its peak; it sets the phase.",
        minimum=1e-6, maximum=0.5, step=0.001, metavar=("FRACTION",),
        none_text="auto", when_on=0.001,
    )  # fmt: skip
    subtract_noise: bool = setting(
        True, "Subtract noise", "Take white noise out of an estimated wavelet's spectrum."
    )

    @property
    def source(self) -> Literal["file", "ricker", "ormsby", "estimated"]:
        if self.file is not None:
            return "file"
        return "ricker" if self.ricker else "ormsby" if self.ormsby else "estimated"

    def check(self) -> None:
        if sum(given is not None for given in (self.file, self.ricker, self.ormsby)) > 1:
            raise SettingError(
                "More than one wavelet is given: keep one of --wavelet, --ricker and --ormsby."
            )
        if self.file is not None and self.phase != "zero":
            raise SettingError(
                "A wavelet from a file has its own phase: leave out --phase, or use --rotation."
            )
        _check_corners(self.ormsby, "--ormsby")


def _range(label: str, flag: str, what: str, **details: object) -> tuple[float, float] | None:
    help = f"First and last {what} on which the wavelet, the noise and the operator are designed."
    return setting(
        None, label, help, flag=flag, metavar=("FIRST", "LAST"), none_text="all", **details
    )


@dataclass(frozen=True)
class DesignRegion(Settings):
    """The part of a survey that a design is made from; None is all of it."""

    times: tuple[float, float] | None = _range("Times", "--design-times", "time", unit="s")
    cdps: tuple[float, float] | None = _range("CDPs", "--design-cdps", "CDP")
    inlines: tuple[float, float] | None = _range("Inlines", "--design-inlines", "inline")
    crosslines: tuple[float, float] | None = _range(
        "Crosslines", "--design-crosslines", "crossline"
    )
    traces: tuple[float, float] | None = _range(
        "Traces", "--design-traces", "trace of the file, from 1,"
    )

    def check(self) -> None:
        for field in fields_of(type(self)):
            if (ends := getattr(self, field.name)) and ends[0] > ends[1]:
                raise SettingError(f"{field.flag} runs backwards: give the lower value first.")


@dataclass(frozen=True)
class DeconvolutionSettings(Settings):
    """Each method reads its own fields and leaves the rest."""

    method: Method = setting(
        "gold", "Method",
        "Signed, sparse Gold; the same unaccelerated; Gold's update for non-negative input; "
        "or a linear filter.",
    )  # fmt: skip
    result: Result = setting(
        "reflectivity", "Result",
        "The reflectivity; the same through a broad zero-phase wavelet; the traces that it "
        "explains; or what it leaves.",
    )  # fmt: skip
    snr: float | None = setting(
        None, "S/N", "RMS of the signal over that of the noise; auto measures it, or else takes 5.",
        minimum=0.1, maximum=1e6, step=0.5, none_text="auto", when_on=5, metavar=("RATIO",),
    )  # fmt: skip
    sparseness: float = setting(
        0.5, "Sparseness", "Gold's λ in units of the noise: more gives fewer spikes; 0 is none.",
        minimum=0, maximum=100, step=0.1, metavar=("FACTOR",),
    )  # fmt: skip
    threshold: float | None = setting(
        None, "Threshold",
        "Gold's λ as a fraction of the strongest event, in place of the S/N and the sparseness.",
        minimum=0.001, maximum=1, step=0.001, when_on=0.012, metavar=("FRACTION",),
    )  # fmt: skip
    iterations: int = setting(
        1000, "Iterations", "The most that Gold takes; its other two forms take them all.",
        minimum=1, maximum=20_000, step=100,
    )  # fmt: skip
    tolerance: float = setting(
        0.01, "Tolerance", "Gold stops when its objective is within this fraction of the least.",
        minimum=1e-6, maximum=0.5, step=0.001, metavar=("FRACTION",),
    )  # fmt: skip
    refit: bool = setting(
        False, "Refit amplitudes", "Keep Gold's larger spikes alone, and undo their shrinkage."
    )
    window: float = setting(
        1.0, "Window", "Gold solves longer traces, and follows their noise, in windows this long.",
        unit="s", minimum=0.001, maximum=1000, step=0.1,
    )  # fmt: skip
    damping: float = setting(
        0.01, "Wiener damping", "Added to the wavelet's power, as a fraction of its peak.",
        minimum=1e-8, maximum=10, step=0.001, metavar=("FRACTION",),
    )  # fmt: skip
    operator_length: float | None = setting(
        None, "Spiking length", "Length of the spiking operator; auto is 40 samples.",
        unit="s", minimum=1e-5, maximum=8, step=0.004, none_text="auto", when_on=0.16,
    )  # fmt: skip
    prewhitening: float = setting(
        0.001, "Prewhitening", "Added to the zero lag of the spiking design, as a fraction of it.",
        minimum=1e-8, maximum=10, step=0.001, metavar=("FRACTION",),
    )  # fmt: skip
    broad_band: Corners | None = setting(
        None, "Broad band",
        "Corners of the broadband result's wavelet; auto reaches an octave above the data's.",
        unit="Hz", minimum=0, maximum=1e6, step=1, metavar=("F1", "F2", "F3", "F4"),
        none_text="auto", when_on=(2, 6, 70, 110),
    )  # fmt: skip

    def check(self) -> None:
        _check_corners(self.broad_band, "--broad-band")
        if not has_result(self.method, self.result):
            raise SettingError(
                f"Spiking deconvolution uses no wavelet, so it has no {self.result} result: "
                "choose another --method or --result."
            )


def has_result(method: Method, result: Result) -> bool:
    return method != "spiking" or result in ("reflectivity", "broadband")


def fields_used(settings: DeconvolutionSettings, method: Method, result: Result) -> list[str]:
    """The names of the settings that bear on one result of one method."""
    weight = ["threshold"] if settings.threshold else ["snr", "sparseness", "threshold"]
    signed = [*weight, "iterations", "refit", "window"]
    by_method = {
        "gold": [*signed, "tolerance"],
        "gold-plain": signed,
        "gold-classical": ["iterations"],
        "wiener": ["damping"],
        "spiking": ["operator_length", "prewhitening"],
    }
    return by_method[method] + ["broad_band"] * (result == "broadband")


def only_used(
    settings: DeconvolutionSettings, method: Method, result: Result
) -> DeconvolutionSettings:
    """Settings for one result of one method, with all that does not bear on it at its default."""
    used = {name: getattr(settings, name) for name in fields_used(settings, method, result)}
    return DeconvolutionSettings(method, result, **used)


def _check_corners(corners: Corners | None, flag: str) -> None:
    if corners and not corners[0] < corners[1] <= corners[2] < corners[3]:
        listed = ", ".join(f"{corner:g}" for corner in corners)
        raise SettingError(f"The corners {listed} Hz ({flag}) do not rise: give F1 < F2 ≤ F3 < F4.")
