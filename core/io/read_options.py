"""What a user can say about a survey whose headers are wrong or silent."""

from dataclasses import dataclass
from typing import Literal

from velpick.core.errors import VelpickError
from velpick.core.settings import Settings, setting

SampleFormat = Literal[
    "ibm32", "ieee32", "ieee64",
    "int8", "int16", "int24", "int32", "int64",
    "uint8", "uint16", "uint24", "uint32", "uint64",
]  # fmt: skip


def _header_byte(word: str, usual: int) -> int | None:
    return setting(
        None,
        f"{word} byte",
        f"First byte of the four-byte {word} word in the trace header; usually {usual}.",
        minimum=1,
        maximum=237,
        none_text="auto",
        when_on=usual,
    )


@dataclass(frozen=True)
class ReadOptions(Settings):
    """Overrides for reading a survey. None leaves the matter to the file."""

    cdp_byte: int | None = _header_byte("CDP", 21)
    offset_byte: int | None = _header_byte("Offset", 37)
    inline_byte: int | None = _header_byte("Inline", 189)
    crossline_byte: int | None = _header_byte("Crossline", 193)
    interval: float | None = setting(
        None, "Sample interval", "Time between samples, in place of the headers'.",
        unit="s", minimum=1e-6, maximum=1.0, step=0.0005, none_text="auto", when_on=0.004,
    )  # fmt: skip
    length_unit: Literal["m", "ft"] | None = setting(
        None, "Length unit", "Unit of the offsets, and so of the velocities.", none_text="auto"
    )
    byte_order: Literal["big", "little"] | None = setting(
        None, "Byte order", "Byte order of the headers and samples.", none_text="auto"
    )
    sample_format: SampleFormat | None = setting(
        None, "Sample format", "How the samples are stored.", none_text="auto"
    )
    offsets: tuple[float, float] | None = setting(
        None, "Offsets", "Offset of each gather's first trace and the step to the next.",
        unit="{length}", metavar=("FIRST", "STEP"), none_text="auto", when_on=(0.0, 25.0),
    )  # fmt: skip
    one_gather: bool = setting(
        False, "Whole file as one gather", "Ignore the CDP numbers, as for a single shot record."
    )


class OverrideNeeded(VelpickError):
    """A survey cannot be read until the user gives or changes the ``ReadOptions`` field named."""

    def __init__(self, message: str, option: str) -> None:
        super().__init__(message, option)
        self.option = option

    def __str__(self) -> str:
        return str(self.args[0])
