"""Which engine suits a gather. Importing this loads no compiler and no FFT library."""

from velpick.core.traces import Gather, Sampling


class Unsuited(Exception):
    """The direct engine must serve instead; the message says why, as a note for the user."""


def log_polar_pays(gather: Gather, velocity: Sampling, stretch: float | None) -> bool:
    """Whether the log-polar engine is expected to be the faster."""
    return min(len(gather.offsets), velocity.count) >= 1500
