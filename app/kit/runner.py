"""The bridge from worker threads to the window."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace
from typing import Any, TypeVar

from PyQt6.QtCore import QObject, Qt, QTimer, pyqtSignal

from velpick.core.errors import VelpickError
from velpick.core.jobs.pool import Job, JobPool
from velpick.core.jobs.progress import Progress

T = TypeVar("T")


@dataclass(frozen=True)
class _Request:
    title: str
    done: Callable[[Any], None]
    failed: Callable[[VelpickError], None] | None
    started_s: float


class JobRunner(QObject):
    """Runs work off the main thread and hands each result back on it.

    A ``VelpickError`` goes to the job's ``failed`` callback or else to the ``failed`` signal. Any
    other exception is a fault, and is raised again on the main thread.
    """

    started = pyqtSignal()
    failed = pyqtSignal(str)
    cancelled = pyqtSignal(str)
    """The key of a job that the user cancelled."""
    _ended = pyqtSignal(object)

    def __init__(self, parent: QObject | None = None) -> None:
        super().__init__(parent)
        self._pool = JobPool(lambda job: self._ended.emit(job))
        self._requests: dict[str, _Request] = {}
        self._closed = False
        self._ended.connect(self._deliver, Qt.ConnectionType.QueuedConnection)  # type: ignore[call-arg]

    @property
    def busy(self) -> bool:
        return bool(self._requests)

    def is_running(self, key: str) -> bool:
        return key in self._requests

    def start(
        self,
        key: str,
        work: Callable[[Progress], T],
        done: Callable[[T], None],
        title: str = "",
        failed: Callable[[VelpickError], None] | None = None,
    ) -> None:
        """Run ``work(progress)``, superseding the job with the same key.

        ``work`` must not touch a widget. A job with a title shows its progress and can be
        cancelled by the user.
        """
        if self._closed:
            return
        self._requests[key] = _Request(title, done, failed, time.monotonic())
        self._pool.start(key, work)
        self.started.emit()

    def retitle(self, key: str, title: str) -> bool:
        """Give a running job a title, so that it shows; False if no such job is running."""
        if request := self._requests.get(key):
            self._requests[key] = replace(request, title=title)
        return request is not None

    def cancel(self, *keys: str) -> None:
        """Drop the jobs with these keys, or every job."""
        for key in keys or list(self._requests):
            self._pool.cancel(key)
            self._requests.pop(key, None)

    def cancel_except(self, prefix: str) -> None:
        for key in [key for key in self._requests if not key.startswith(prefix)]:
            self.cancel(key)

    def cancel_shown(self) -> None:
        """Drop, at the user's wish, every job with a title."""
        for key in [key for key, request in self._requests.items() if request.title]:
            self.cancel(key)
            self.cancelled.emit(key)

    def shown(self, older_than_s: float) -> tuple[str, float] | None:
        """The title and the fraction done of the job to show, if one has run that long."""
        for key, request in self._requests.items():
            if request.title and time.monotonic() - request.started_s > older_than_s:
                return request.title, self._pool.wanted[key].fraction
        return None

    def close(self) -> None:
        self._closed = True
        self._requests.clear()
        self._pool.close()

    def _deliver(self, job: Job) -> None:
        if not self._pool.claim(job):
            return
        request = self._requests.pop(job.key)
        if job.error is None:
            request.done(job.result)
        elif not isinstance(job.error, VelpickError):
            raise job.error
        elif request.failed:
            request.failed(job.error)
        else:
            self.failed.emit(str(job.error))


def one_shot(parent: QObject, delay_ms: int, slot: Callable[[], object]) -> QTimer:
    """A timer that calls ``slot`` once, this long after it was last started."""
    timer = QTimer(parent)
    timer.setSingleShot(True)
    timer.setInterval(delay_ms)
    timer.timeout.connect(slot)
    return timer
