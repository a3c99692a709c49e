"""Stream a survey through an operation into a SEG-Y file with the same headers."""

from collections.abc import Callable, Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from velpick.core.io.segy_writer import segy_writer
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import LOCAL, Execution, run_parts
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.traces import Floats, Integers

Operation = Callable[[Survey, Integers], Floats]
"""Reads what it needs, and returns one trace on the survey's time axis for each index."""


def transform_survey(
    survey: Survey,
    operation: Operation,
    path: Path | str,
    history: Sequence[str],
    *,
    traces_per_part: int = 256,
    null: float | None = None,
    inputs: Sequence[Path | str] = (),
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """Write ``operation`` of every trace to ``path``, in the survey's order.

    Args:
        history: lines for the text header that say what was done.
        null: written in place of NaN, and named in the text header.
        inputs: other files that ``path`` must not replace.
    """
    count = survey.trace_count
    parts = [range(i, min(i + traces_per_part, count)) for i in range(0, count, traces_per_part)]
    results = run_parts(partial(_run_part, survey, operation), parts, execution, progress)
    output = segy_writer(
        path, survey.time, survey.length_unit, history, null=null, inputs=[survey.path, *inputs]
    )
    with output as writer, closing(results):
        for samples, headers in results:
            writer.append(samples, headers)


def _run_part(survey: Survey, operation: Operation, part: range) -> tuple[Floats, Integers]:
    indices = np.arange(part.start, part.stop)
    return operation(survey, indices), survey.read_headers(indices)
