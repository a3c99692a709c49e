"""How long work reports, and how it is stopped."""

from collections.abc import Callable
from typing import TypeAlias

Progress: TypeAlias = Callable[[float], None]
"""Called with the fraction done. It raises ``Cancelled`` if the work is no longer wanted."""


def no_progress(fraction: float) -> None:
    """The callback of a caller that neither watches nor cancels."""


def stage(progress: Progress, start: float, end: float) -> Progress:
    """The callback for a step that takes the whole from ``start`` to ``end``."""
    return lambda fraction: progress(start + fraction * (end - start))
