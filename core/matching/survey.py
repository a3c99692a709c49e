"""Matching whole surveys, which are read and written a part at a time."""

from collections.abc import Sequence
from contextlib import closing
from functools import partial
from pathlib import Path

import numpy as np

from velpick.core.io.headers import Headers, set_word
from velpick.core.io.segy_writer import segy_writer
from velpick.core.jobs.batch import LOCAL, Execution, run_parts
from velpick.core.jobs.progress import Progress, no_progress
from velpick.core.matching.design import MatchDesign, Operators
from velpick.core.matching.records import Traces
from velpick.core.matching.report import describe
from velpick.core.traces import Floats, Integers

_SAMPLES_PER_PART = 262_144
_CORRELATED = 2


def write_matched(
    design: MatchDesign,
    path: Path | str,
    *,
    inputs: Sequence[Path | str] = (),
    execution: Execution = LOCAL,
    progress: Progress = no_progress,
) -> None:
    """Write every matched trace with its own header, in the order of ``Records.in_order``.

    Args:
        inputs: files that ``path`` must not replace, besides those that the design has read.
    """
    records, traces = design.records, design.records.traces
    surveys = traces.surveys
    order: Integers
    if records.last_is_reference:
        traces, order = Traces(surveys[:1], traces.time), np.arange(surveys[0].trace_count)
    else:
        order = records.in_order(np.arange(len(records.side_of)))
    size, side_of = max(_SAMPLES_PER_PART // traces.time.count, 1), records.side_of[order]
    parts = [(order[i : i + size], side_of[i : i + size]) for i in range(0, len(order), size)]
    results = run_parts(partial(_match_part, traces, design.operators), parts, execution, progress)
    read = [*inputs, *(survey.path for survey in surveys), *design.flow.settings.files]
    output = segy_writer(
        path, design.operators.time, surveys[0].length_unit, describe(design), inputs=read
    )
    with output as writer, closing(results):
        for samples, headers in results:
            writer.append(samples, headers)


def _match_part(
    traces: Traces, operators: Operators, part: tuple[Integers, Integers]
) -> tuple[Floats, Headers]:
    indices, side_of = part
    headers = traces.headers(indices)
    correlated = np.array(operators.correlates)[side_of]
    marked = headers[correlated]
    set_word(marked, "correlated", _CORRELATED)
    headers[correlated] = marked
    return operators.apply(traces.read(indices), side_of), headers
