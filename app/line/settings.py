"""What the Line workspace shows. None of it changes a result, and all of it is remembered."""

from dataclasses import dataclass
from typing import Literal

from velpick.core.settings import Settings, setting


@dataclass(frozen=True)
class Shown(Settings):
    rms: bool = setting(True, "RMS velocity", "Show the stacking velocity field")
    interval: bool = setting(
        True, "Interval velocity", "Show Dix interval velocities, blank below the last pick"
    )
    ab: bool = setting(
        False,
        "AB minus conventional",
        "Show where amplitude changes with offset along the picked function",
    )
    overlay: bool = setting(False, "Velocity over the stack", "Colour the stack by velocity")


@dataclass(frozen=True)
class OverlaySettings(Settings):
    kind: Literal["rms", "interval"] = setting(
        "rms", "Overlay", "Which velocity field is laid over the stack."
    )
    opacity: float = setting(
        40.0, "Opacity", "How much of the stack the overlay hides.",
        unit="%", minimum=5, maximum=95, step=5,
    )  # fmt: skip
