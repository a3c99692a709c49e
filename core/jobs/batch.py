"""Whole-survey runs: the same task on many parts, on threads or on a cluster."""

import os
from collections import deque
from collections.abc import Callable, Generator, Iterator, Sequence
from concurrent.futures import Executor, Future, ThreadPoolExecutor, wait
from contextlib import contextmanager
from dataclasses import dataclass
from typing import TypeVar

from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.settings import Settings, setting

Part = TypeVar("Part")
Result = TypeVar("Result")

_POLL_S = 0.1


@dataclass(frozen=True)
class Execution(Settings):
    workers: int | None = setting(
        None, "Workers", "Threads to keep busy; by default, all on this machine or the cluster.",
        minimum=1, maximum=1024, none_text="auto", metavar=("N",),
    )  # fmt: skip
    scheduler: str | None = setting(
        None, "Scheduler", "Run on the Dask cluster whose scheduler has this address.",
        metavar=("ADDRESS",),
    )  # fmt: skip


LOCAL = Execution()


def processor_count() -> int:
    """The processors that this process may use."""
    if hasattr(os, "sched_getaffinity"):
        return len(os.sched_getaffinity(0))
    return os.cpu_count() or 1


def run_parts(
    task: Callable[[Part], Result],
    parts: Sequence[Part],
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> Generator[Result, None, None]:
    """Yield ``task(part)`` for each part in order, with at most two parts a worker in flight.

    For a cluster, ``task`` must pickle: use ``functools.partial`` on a module-level function. A
    ``Survey`` among its arguments travels as its path, and each worker reads for itself.
    """
    with _executor(execution) as (executor, workers):
        pending: deque[Future[Result]] = deque()
        try:
            for done in range(len(parts)):
                for part in parts[done + len(pending) : done + 2 * workers]:
                    pending.append(executor.submit(task, part))
                progress(done / len(parts))
                while not wait([pending[0]], _POLL_S).done:
                    progress(done / len(parts))
                yield pending.popleft().result()
            progress(1.0)
        finally:
            for future in pending:
                future.cancel()


@contextmanager
def _executor(execution: Execution) -> Iterator[tuple[Executor, int]]:
    if execution.scheduler:
        from velpick.core.jobs.cluster import cluster_executor

        with cluster_executor(execution.scheduler) as (cluster, threads):
            yield cluster, execution.workers or threads
    else:
        workers = execution.workers or processor_count()
        with ThreadPoolExecutor(workers, "velpick-batch") as pool:
            yield pool, workers
