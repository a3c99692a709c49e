"""Whole-survey runs on threads."""

import threading
import time

import pytest

from velpick.core.errors import Cancelled
from velpick.core.jobs.batch import Execution, run_parts


def test_results_keep_their_order_and_the_work_in_flight_is_bounded():
    begun, ahead = [], []

    def task(part):
        begun.append(part)
        time.sleep(0.02 * (part % 10 == 0))
        return part

    for expected, result in enumerate(run_parts(task, range(40), Execution(3))):
        assert result == expected
        ahead.append(len(begun) - expected)
    assert len(begun) == 40 and max(ahead) <= 6


def test_a_cancel_is_heard_while_a_part_is_under_way():
    begun, release, calls = [], threading.Event(), []

    def task(part):
        begun.append(part)
        release.wait(30)

    def cancel(fraction):
        calls.append(fraction)
        if len(calls) == 2:
            release.set()
            raise Cancelled

    with pytest.raises(Cancelled):
        list(run_parts(task, range(100), Execution(1), cancel))
    assert calls == [0, 0] and len(begun) <= 2
