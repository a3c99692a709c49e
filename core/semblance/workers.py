"""Short tasks on threads that last no longer than the call.

A spectrum takes a few milliseconds, so the caller works too, and no futures pass between threads.
"""

import threading
from collections.abc import Callable, Sequence
from functools import partial
from typing import TypeAlias

from velpick.core.jobs.batch import processor_count
from velpick.core.jobs.progress import Progress

Task: TypeAlias = Callable[[], None]


def thread_count(threads: int | None) -> int:
    """None is one thread for each processor."""
    return max(1, processor_count() if threads is None else threads)


def in_turn(first: Sequence[Task], then: Sequence[Task]) -> list[Task]:
    """Both lists as one for ``run_tasks``, in which ``then`` waits until ``first`` has ended.

    This spares starting the threads a second time.
    """
    ended: list[Task] = []
    all_ended = threading.Event()

    def early(task: Task) -> None:
        try:
            task()
        finally:
            ended.append(task)
            if len(ended) == len(first):
                all_ended.set()

    def late(task: Task) -> None:
        if first:
            all_ended.wait()
        task()

    return [*(partial(early, task) for task in first), *(partial(late, task) for task in then)]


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
