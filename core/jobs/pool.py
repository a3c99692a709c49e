"""Worker threads on which the newest request of each kind wins."""

from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from dataclasses import dataclass
from typing import Any

from velpick.core.errors import Cancelled
from velpick.core.jobs.progress import Progress


@dataclass(eq=False)
class Job:
    """One piece of work. ``result`` or ``error`` is set when it ends."""

    key: str
    fraction: float = 0.0
    cancelled: bool = False
    result: Any = None
    error: Exception | None = None

    def report(self, fraction: float) -> None:
        if self.cancelled:
            raise Cancelled
        self.fraction = fraction


class JobPool:
    """Runs jobs, at most one wanted job for each key. Call it from one thread.

    Args:
        on_end: called on the worker thread with every job that ends, cancelled ones included.
    """

    def __init__(self, on_end: Callable[[Job], None]) -> None:
        self._on_end = on_end
        self._threads = ThreadPoolExecutor(8, "velpick-job")
        self.wanted: dict[str, Job] = {}

    def start(self, key: str, work: Callable[[Progress], Any]) -> Job:
        """Run ``work``, and cancel the job that had this key."""
        self.cancel(key)
        job = self.wanted[key] = Job(key)
        self._threads.submit(self._run, job, work)
        return job

    def cancel(self, key: str) -> None:
        if job := self.wanted.pop(key, None):
            job.cancelled = True

    def claim(self, job: Job) -> bool:
        """Forget a job that has ended; False if it was superseded and its result is stale."""
        return self.wanted.get(job.key) is job and bool(self.wanted.pop(job.key))

    def close(self) -> None:
        """Cancel everything and wait for the threads."""
        for key in list(self.wanted):
            self.cancel(key)
        self._threads.shutdown(cancel_futures=True)

    def _run(self, job: Job, work: Callable[[Progress], Any]) -> None:
        try:
            job.report(0.0)
            job.result = work(job.report)
        except Exception as error:
            job.error = error
        self._on_end(job)
