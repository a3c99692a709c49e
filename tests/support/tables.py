"""Pick tables in plain form, small surveys to put them on, and the table dialogs' buttons."""

import numpy as np

from velpick.core.io.segy_writer import write_segy
from velpick.core.traces import Sampling
from velpick.core.velocity.picks import PickTable, VelocityFunction


def table_of(pairs_at, length_unit="m"):
    """A table from {location: [(seconds, velocity), ...]}."""
    functions = {
        at: VelocityFunction.through(*zip(*pairs, strict=True)) for at, pairs in pairs_at.items()
    }
    return PickTable(functions, length_unit)


def pairs_of(table):
    """The reverse of ``table_of``, without the last bits of floating point."""
    return {
        at: [(round(pick.time_s, 9), round(pick.velocity, 6)) for pick in function.picks]
        for at, function in table.functions.items()
    }


def midpoint(location):
    inline, crossline = location if isinstance(location, tuple) else (0, location)
    return 450_000 + 25 * crossline, 6_780_000 + 50 * inline


def write_survey(path, locations, length_unit="m"):
    """Three traces at each location, which lies at its ``midpoint``. In 3D, CDPs count from 1."""
    words = np.zeros((3 * len(locations), 60), ">i4")
    for index, at in enumerate(locations):
        traces = words[3 * index : 3 * index + 3]
        traces[:, 9] = 100, 200, 300
        traces[:, 45:47] = midpoint(at)
        traces[:, 5] = index + 1 if isinstance(at, tuple) else at
        traces[:, 47:49] = at if isinstance(at, tuple) else 0
    samples = np.random.default_rng(0).normal(size=(len(words), 20)).astype(np.float32)
    write_segy(path, samples, Sampling(0.0, 0.004, 20), words.view(np.uint8), length_unit, [])
    return path


def accept_when_ready(dialog):
    """A handler for ``answering``: press Import or Export… once the preview is there."""
    from support.gestures import click_button, settle

    settle(dialog)
    assert dialog.accept_button.isEnabled(), dialog.problem.text()
    click_button(dialog, dialog.accept_button.text())
    settle(dialog)
    assert not dialog.isVisible(), dialog.problem.text()
