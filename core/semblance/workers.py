"""Short tasks on threads that last no longer than the call.

A spectrum takes a few milliseconds, so the caller works too, and no futures pass between threads.
"""

import threading
from collections.abc import Callable, Sequence
from typing import TypeAlias

from velpick.core.jobs.batch import processor_count
from velpick.core.jobs.progress import Progress

Task: TypeAlias = Callable[[], None]


def thread_count(threads: int | None) -> int:
    """None is one thread for each processor."""
    return max(1, processor_count() if threads is None else threads)


def run_tasks(tasks: Sequence[Task], threads: int, progress: Progress) -> None:
    """Start the tasks in order. Only the calling thread reports progress, and so can cancel."""
    waiting = list(reversed(tasks))
    failures: list[BaseException] = []

    def next_task() -> Task | None:
        try:
            return waiting.pop()
        except IndexError:
            return None

    def assist() -> None:
        try:
            while task := next_task():
                task()
        except BaseException as failure:
            failures.append(failure)
            waiting.clear()

    assistants = []
    try:
        progress(0.0)
        for _ in range(min(threads, len(tasks)) - 1):
            assistant = threading.Thread(target=assist, name="velpick-semblance")
            assistant.start()
            assistants.append(assistant)
        while task := next_task():
            task()
            progress(max(0.0, 1 - (len(waiting) + len(assistants)) / len(tasks)))
    finally:
        waiting.clear()
        for assistant in assistants:
            assistant.join()
    if failures:
        raise failures[0]
    progress(1.0)
