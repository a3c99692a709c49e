"""Keeps the corrected gather in step with the function, fast enough to follow a drag."""

from velpick.app.kit.runner import JobRunner
from velpick.app.velocity.gather_panel import GatherPanel
from velpick.core.traces import Gather
from velpick.core.velocity.picks import VelocityFunction

_MOST_SAMPLES_AT_ONCE = 600_000
"""A gather of this size is corrected in a few milliseconds; a larger one goes to a worker."""

_Request = tuple[Gather, VelocityFunction, float | None, float]


class Correction:
    def __init__(self, panel: GatherPanel, jobs: JobRunner) -> None:
        self._panel, self._jobs = panel, jobs
        self._compiled = False
        self._wanted: _Request | None = None

    def show(
        self, gather: Gather, function: VelocityFunction, stretch: float | None, clip: float
    ) -> None:
        """Draw ``gather`` corrected; with no function, draw nothing but its axes."""
        before, request = self._wanted, (gather, function, stretch, clip)
        if before and before[0] is gather and _curve(before) == _curve(request):
            return
        self._wanted = request
        at_once = self._compiled and gather.samples.size <= _MOST_SAMPLES_AT_ONCE
        if function and at_once:
            self._jobs.cancel("correction")
            self._panel.show_gather(_corrected(request), clip)
            return
        if not (function and before and before[0] is gather):
            self._jobs.cancel("correction")
            self._panel.clear()
            self._panel.set_axes_of(gather)
        if not self._jobs.is_running("correction"):
            self._start(request)

    def forget(self) -> None:
        self._wanted = None
        self._jobs.cancel("correction")

    def _start(self, request: _Request) -> None:
        """Each result is drawn before the newest request starts, so that a drag shows."""

        def done(corrected: Gather) -> None:
            self._compiled = True
            if request[1]:
                self._panel.show_gather(corrected, request[3])
            if self._wanted is not request and self._wanted:
                self._start(self._wanted)

        if request[1] or not self._compiled:
            self._jobs.start(
                "correction", lambda _: _corrected(request), done, "Correcting moveout"
            )


def _curve(request: _Request) -> tuple[object, ...]:
    """What the picture depends on besides the gather: not a pick's uncertainty or origin."""
    _, function, *rest = request
    return function.moveout_key, type(function), rest


def _corrected(request: _Request) -> Gather:
    from velpick.core.velocity.moveout import correct_moveout

    gather, function, stretch, _ = request
    # With nothing picked yet, any velocity loads the kernel in time for the first pick.
    return correct_moveout(gather, function or VelocityFunction.through([0], [2000]), stretch)
