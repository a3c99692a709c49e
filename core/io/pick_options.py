"""What a user can say about a pick table that does not explain itself."""

from dataclasses import dataclass
from typing import Literal

from velpick.core.errors import VelpickError
from velpick.core.settings import Settings, fields_of, setting

LOCATION_MEANINGS = {
    "cdp": "a CDP",
    "label": "a label, inline × 10000 + crossline",
    "line-cdp": "a line, then a CDP",
    "cdp-line": "a CDP, then a line",
    "inline-crossline": "inline, then crossline",
    "crossline-inline": "crossline, then inline",
    "xy": "coordinates, x then y",
}


@dataclass(frozen=True)
class TableOptions(Settings):
    """Overrides for reading a pick table. None leaves the matter to the file."""

    time_unit: Literal["s", "ms"] | None = setting(
        None, "Time unit", "Unit of the table's times.", none_text="auto"
    )
    velocity_unit: Literal["m/s", "ft/s", "km/s", "kft/s"] | None = setting(
        None, "Velocity unit", "Unit of the table's velocities.", none_text="auto"
    )
    locations: (
        Literal[
            "cdp", "label", "line-cdp", "cdp-line", "inline-crossline", "crossline-inline", "xy"
        ]
        | None
    ) = setting(
        None,
        "Location numbers",
        "What the table's location numbers are; a label is inline × 10000 + crossline.",
        none_text="auto",
    )


class AmbiguousTable(VelpickError):
    """A table has more than one plausible reading. The message names the flag that settles it.

    Attributes:
        cause: the message without its remedy, for a window that asks instead.
        option: the field of ``TableOptions`` to set.
        choices: its plausible values.
    """

    def __init__(self, cause: str, option: str, choices: tuple[str, ...]) -> None:
        super().__init__(cause, option, choices)
        self.cause, self.option, self.choices = cause, option, choices

    def __str__(self) -> str:
        flag = next(f.flag for f in fields_of(TableOptions) if f.name == self.option)
        remedy = " or ".join(f"{flag} {choice}" for choice in self.choices)
        if self.choices == ("m/s", "ft/s"):
            remedy += " (on convert, --length-unit also serves)"
        return f"{self.cause}: give {remedy}."
