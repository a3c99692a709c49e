"""What a user says about the sources, the acquisition, the shaping and the tie."""

import re
from dataclasses import dataclass
from typing import Literal

from velpick.core.errors import SettingError
from velpick.core.settings import Settings, setting

SIGNAL_FILES = "Signals (*.csv *.txt *.dat *.sgy *.segy *.su);;All files (*)"
_SURVEY_FILES = "Seismic files (*.sgy *.segy *.su *.SGY *.SEGY *.SU);;All files (*)"
_RANGE = re.compile(r"(-?[0-9]{1,10})(?:[-–:](-?[0-9]{1,10}))?")


def parse_ranges(text: str, flag: str) -> list[tuple[int, int]]:
    """The inclusive ranges in text such as "1-5, 11-15, 20"."""
    words = re.split(r"[\s,;]+", re.sub(r"(?<=[0-9])\s*([-–:])\s+", r"\1", text).strip(" ,;"))
    ranges = []
    for word in words:
        if not (found := _RANGE.fullmatch(word)):
            raise SettingError(
                f"{flag} cannot hold '{word[:40]}': give whole numbers and ranges, as in 1-5,11-15."
            )
        low, high = sorted((int(found[1]), int(found[2] or found[1])))
        ranges.append((low, high))
    return ranges


def _check_rising(ends: tuple[float, float] | None, name: str) -> None:
    if ends and not ends[0] < ends[1]:
        raise SettingError(f"{name} cannot be {ends[0]:g} {ends[1]:g}: give the lower one first.")


@dataclass(frozen=True)
class SourceSettings(Settings):
    """Which traces have which source. With nothing said, SEG-Y's source type word is read."""

    source: Literal["vibroseis", "impulsive"] | None = setting(
        None, "This file", "The source of every trace of the file.", none_text="not stated"
    )
    other: str | None = setting(
        None, "Other file", "Records of the other source; the output holds both files' traces.",
        flag="--with", metavar=("OTHER",), file_filter=_SURVEY_FILES, none_text="none",
    )  # fmt: skip
    reference: str | None = setting(
        None, "Reference", "Tie the file to these records, which are left as they are.",
        flag="--to", metavar=("REFERENCE",), file_filter=_SURVEY_FILES, none_text="none",
    )  # fmt: skip
    vibroseis_records: str | None = setting(
        None, "Vibroseis records",
        "Field records (bytes 9-12) shot with vibrators, as in 1-5,11-15; the rest are impulsive.",
        metavar=("RANGES",), none_text="none",
    )  # fmt: skip
    source_byte: int = setting(
        217, "First byte", "First byte of the trace-header word that tells the sources apart.",
        minimum=1, maximum=240, metavar=("BYTE",),
    )  # fmt: skip
    source_size: Literal["1", "2", "4"] = setting("2", "Bytes", "Length of that word in bytes.")
    vibroseis_values: str = setting(
        "1-3", "Vibroseis values", "Values of that word that mean vibroseis; others are impulsive.",
        metavar=("RANGES",),
    )  # fmt: skip

    @property
    def names_a_word(self) -> bool:
        """Whether the header word, or its meaning, is other than the standard's."""
        return (self.source_byte, self.source_size, self.vibroseis_values) != (217, "2", "1-3")

    def check(self) -> None:
        parse_ranges(self.vibroseis_values, "--vibroseis-values")
        if self.vibroseis_records is not None:
            parse_ranges(self.vibroseis_records, "--vibroseis-records")
        by_file = bool(self.source or self.other or self.reference)
        if by_file + (self.vibroseis_records is not None) + self.names_a_word > 1:
            raise SettingError(
                "The sources are named in two ways: give files (--source, --with, --to), "
                "--vibroseis-records or a header word, not several."
            )
        if self.other and self.reference:
            raise SettingError("--with and --to both name a second file: give one of them.")
        if self.other and not self.source:
            raise SettingError("--with does not say which file is which: give --source for FILE.")


@dataclass(frozen=True)
class SweepSettings(Settings):
    """The vibrators' sweep, from its parameters or as a recorded pilot."""

    sweep: tuple[float, float, float] | None = setting(
        None, "Sweep", "A linear sweep: first and last frequency in Hz, and length in seconds.",
        minimum=0, maximum=10_000, metavar=("F1", "F2", "SECONDS"), none_text="none",
        when_on=(8.0, 90.0, 10.0),
    )  # fmt: skip
    sweep_tapers: tuple[float, float] = setting(
        (0.25, 0.25), "Tapers", "Cosine tapers at the start and the end of that sweep.",
        unit="s", minimum=0, maximum=60, step=0.05, metavar=("START", "END"),
    )  # fmt: skip
    pilot: str | None = setting(
        None, "Pilot", "The recorded sweep: one SEG-Y trace, or columns of time and amplitude.",
        metavar=("FILE",), file_filter=SIGNAL_FILES, none_text="none",
    )  # fmt: skip
    records: Literal["auto", "correlated", "uncorrelated"] = setting(
        "auto", "Records",
        "Whether the vibroseis records are correlated yet; auto looks for the sweep in them.",
    )  # fmt: skip
    ideal_pilot: bool = setting(
        False, "Pilot bypassed the recording filter",
        "The pilot, as given and as correlated with, did not pass through the recording filter.",
    )  # fmt: skip

    @property
    def is_given(self) -> bool:
        return bool(self.sweep or self.pilot)

    def check(self) -> None:
        if self.sweep and self.pilot:
            raise SettingError("The sweep is given twice: give --sweep or --pilot, not both.")
        if self.sweep:
            first_hz, last_hz, length_s = self.sweep
            if first_hz == last_hz or not length_s > sum(self.sweep_tapers):
                raise SettingError(
                    f"A sweep (--sweep) cannot be {first_hz:g} to {last_hz:g} Hz in {length_s:g} "
                    "s: give two different frequencies, and a length over that of --sweep-tapers."
                )


@dataclass(frozen=True)
class RecordingSettings(Settings):
    """The recording filter, from its corners or as a pulse test. With neither there is none."""

    low_cut: float | None = setting(
        None, "Low cut", "Corner of the recorder's Butterworth low cut.",
        unit="Hz", minimum=0.01, maximum=10_000, when_on=3.0,
    )  # fmt: skip
    high_cut: float | None = setting(
        None, "High cut", "Corner of the recorder's Butterworth anti-alias filter.",
        unit="Hz", minimum=1, maximum=100_000, when_on=180.0,
    )  # fmt: skip
    cut_orders: tuple[int, int] = setting(
        (2, 2), "Orders", "Orders of the low and the high cut; each order is 6 dB per octave.",
        minimum=1, maximum=32, metavar=("LOW", "HIGH"),
    )  # fmt: skip
    cut_phase: Literal["minimum", "zero"] = setting(
        "minimum", "Phase", "Phase of the two cuts; a linear-phase recorder counts as zero."
    )
    pulse_test: str | None = setting(
        None, "Pulse test", "The recorder's response to a pulse at time zero, in place of corners.",
        metavar=("FILE",), file_filter=SIGNAL_FILES, none_text="none",
    )  # fmt: skip
    pulse_zero: float = setting(
        0.0, "Pulse at", "The time in the pulse test at which the pulse went in.",
        unit="s", minimum=-100, maximum=100, step=0.002,
    )  # fmt: skip
    receiver_response: str | None = setting(
        None, "Receiver", "The receivers' impulse response; needed only if not minimum phase.",
        metavar=("FILE",), file_filter=SIGNAL_FILES, none_text="none",
    )  # fmt: skip

    def check(self) -> None:
        if self.pulse_test and (self.low_cut or self.high_cut):
            raise SettingError(
                "The recording filter is given twice: give --pulse-test or corners, not both."
            )
        if self.low_cut and self.high_cut:
            _check_rising((self.low_cut, self.high_cut), "--low-cut and --high-cut")


@dataclass(frozen=True)
class ShapingSettings(Settings):
    """The flow to the common wavelet. Records that are shaped apart need the same settings."""

    shaping: bool = setting(
        True, "Shape to a common wavelet",
        "Shape, deconvolve and band-pass each source; without it they are only tied.",
    )  # fmt: skip
    band: tuple[float, float] = setting(
        (15.0, 80.0), "Band", "Corners of the common band-pass, inside the sweep's band.",
        unit="Hz", minimum=0.1, maximum=100_000, step=1, metavar=("LOW", "HIGH"),
    )  # fmt: skip
    slopes: tuple[float, float] = setting(
        (20.0, 40.0), "Slopes", "Slopes of the band-pass below and above its corners.",
        unit="dB/oct", minimum=6, maximum=120, step=2, metavar=("LOW", "HIGH"),
    )  # fmt: skip
    band_design: Literal["exact", "yule-walker"] = setting(
        "exact", "Design", "The exact minimum-phase band-pass, or a recursive approximation."
    )
    order: int = setting(
        20, "Order", "Order of the Yule-Walker recursive filter.", minimum=2, maximum=60
    )
    operator_length: float = setting(
        0.1, "Operator", "Length of the spiking operators.",
        unit="s", minimum=0.004, maximum=2, step=0.01,
    )  # fmt: skip
    prewhitening: float = setting(
        1e-3, "Prewhitening",
        "Share of the mean power added to the sweep's and the traces' spectra.",
        minimum=1e-6, maximum=0.1, step=0.0005, metavar=("FRACTION",),
    )  # fmt: skip
    signature: str | None = setting(
        None, "Signature",
        "The measured impulsive pulse; both wavelets are then divided out, with no spiking.",
        metavar=("FILE",), file_filter=SIGNAL_FILES, none_text="none",
    )  # fmt: skip
    signature_cut: tuple[float, float] = setting(
        (90.0, 105.0), "Cut", "With a signature: a cosine high cut that ends inside the sweep.",
        unit="Hz", minimum=1, maximum=100_000, step=1, metavar=("FROM", "TO"),
    )  # fmt: skip

    def check(self) -> None:
        _check_rising(self.band, "The band-pass (--band)")
        _check_rising(self.signature_cut, "The cut (--signature-cut)")


@dataclass(frozen=True)
class ComparisonSettings(Settings):
    """Which traces and times are compared."""

    times: tuple[float, float] | None = setting(
        None, "Times", "The window in which filters are designed and the mis-tie is measured.",
        unit="s", minimum=-1000, maximum=1000, step=0.1, metavar=("FIRST", "LAST"),
        none_text="all", when_on=(0.2, 2.0),
    )  # fmt: skip
    max_shift: float = setting(
        0.05, "Largest shift", "The time shift is sought this far to each side.",
        unit="s", minimum=0.001, maximum=10, step=0.01,
    )  # fmt: skip
    offset_bin: float = setting(
        5.0, "Offset bin", "Prestack traces are compared if their offsets share a bin this wide.",
        unit="{length}", minimum=0.01, maximum=1e6, step=5, metavar=("WIDTH",),
    )  # fmt: skip
    max_gap: int = setting(
        8, "Widest gap", "With no overlap, traces at most this many CDPs apart are compared.",
        minimum=0, maximum=100_000,
    )  # fmt: skip

    def check(self) -> None:
        _check_rising(self.times, "The window (--times)")


@dataclass(frozen=True)
class TieSettings(Settings):
    """How the mis-tie is removed."""

    correction: Literal["auto", "filter", "rotation", "none"] = setting(
        "auto", "Correction",
        "The least-squares match filter, or a shift and a phase rotation. Auto takes the filter, "
        "except for shaped records that do not overlap.",
    )  # fmt: skip
    tie_to: Literal["vibroseis", "impulsive"] = setting(
        "vibroseis", "Tie to", "The source that the other one is corrected to."
    )
    filter_reach: float | None = setting(
        None, "Filter reach",
        "The match filter reaches this far to each side; auto is 0.04, or more if it ties better.",
        unit="s", minimum=0.002, maximum=1, step=0.01, none_text="auto", when_on=0.04,
    )  # fmt: skip
    filter_band: tuple[float, float] | None = setting(
        None, "Filter band",
        "The band in which the match filter is designed; auto is the band that both records hold.",
        unit="Hz", minimum=0.1, maximum=100_000, step=1, metavar=("LOW", "HIGH"),
        none_text="auto", when_on=(15.0, 80.0),
    )  # fmt: skip
    design_cdps: tuple[int, int] | None = setting(
        None, "Design CDPs",
        "Design the correction on these CDPs and score it on the rest; auto keeps a quarter back.",
        metavar=("FIRST", "LAST"), none_text="auto", when_on=(1, 100),
    )  # fmt: skip

    def check(self) -> None:
        _check_rising(self.filter_band, "The match filter's band (--filter-band)")


@dataclass(frozen=True)
class MatchSettings:
    """Everything but the sources, in the groups that make the forms and the flags."""

    sweep: SweepSettings = SweepSettings()
    recording: RecordingSettings = RecordingSettings()
    shaping: ShapingSettings = ShapingSettings()
    comparison: ComparisonSettings = ComparisonSettings()
    tie: TieSettings = TieSettings()

    @property
    def groups(self) -> tuple[Settings, ...]:
        return self.sweep, self.recording, self.shaping, self.comparison, self.tie

    @property
    def files(self) -> list[str]:
        """The signal files that these settings name."""
        recording = self.recording
        named = (self.sweep.pilot, recording.pulse_test, recording.receiver_response)
        return [path for path in (*named, self.shaping.signature) if path]
