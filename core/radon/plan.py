"""The plan of a scan: all that depends on geometry alone, and the sums that it forms.

Threads share the steps of one block at a time, and never add to the same number, so the result
does not depend on how many there are.
"""

import math
import threading
from collections.abc import Callable, Iterator
from functools import partial
from itertools import accumulate

import numpy as np

from velpick.core.jobs.progress import Progress, stage
from velpick.core.lanes import aligned_empty
from velpick.core.radon import gridding
from velpick.core.radon.cells import FIELD_COUNT, TILE
from velpick.core.radon.convolution import Convolution
from velpick.core.radon.fourier import Complexes
from velpick.core.radon.layout import Scan, lay_out, offset_ratio
from velpick.core.radon.remainder import Edges, find_edges, sum_edges
from velpick.core.radon.splines import RUN, Traces
from velpick.core.semblance.workers import run_tasks
from velpick.core.traces import Floats

KEPT_BYTES = 250e6
"""The most memory that the spectra of all recent plans hold; the rest are made anew each time."""

RUN_VELOCITIES = 16

_KEPT_PLANS = 4
_TASK_CELLS = 2**18
_CACHED_TRACES = 256
# As in the direct engine: round inputs land exactly on the mute's edge.
_STRETCH_SLACK = 1e-6

_recent: list["Plan"] = []
_recent_lock = threading.Lock()


def plan_for(scan: Scan) -> "Plan":
    """The plan of a scan, from among the last few if one of them fits."""
    with _recent_lock:
        plan = next((plan for plan in _recent if plan.scan.matches(scan)), None) or Plan(scan)
        plans = [plan, *(other for other in _recent if other is not plan)][:_KEPT_PLANS]
        totals = accumulate(other.kept_bytes for other in plans)
        _recent[:] = [p for p, total in zip(plans, totals, strict=True) if total <= KEPT_BYTES]
    return plan


class Plan:
    """Forms the sums of ``splines.fields`` along every hyperbola.

    A sum is that of ``edge_sums``, plus that of ``block_sums`` within ``Edges.filled``.
    """

    def __init__(self, scan: Scan) -> None:
        self.scan = scan
        blocks, self._coverage = lay_out(scan)
        self.convolutions = [Convolution(block) for block in blocks]
        self.velocities = scan.velocity.values.astype(float)
        limit = None if scan.stretch is None else (1 + scan.stretch) * (1 + _STRETCH_SLACK) - 1
        self._mute_ratio = offset_ratio(limit)
        self._log_taus = np.log(np.pad(np.maximum(scan.time.values, 1e-30), (0, RUN), "edge"))
        self._spectra: dict[Convolution, Complexes | None] = {}
        self.kept_bytes = 0
        for convolution in self.convolutions:
            if self.kept_bytes + (size := 8 * math.prod(convolution.spectrum_shape)) <= KEPT_BYTES:
                self._spectra[convolution] = None
                self.kept_bytes += size

    def traces(self, coefficients: Floats, starts_s: Floats, ends_s: Floats) -> Traces:
        time, offsets = self.scan.time, self.scan.offsets
        scales = 1 / float(offsets[-1] or 1), float(max(time.last, time.step))
        return Traces(
            coefficients, offsets, starts_s, ends_s, float(time.first), float(time.step), *scales
        )

    def blank_sums(self) -> Floats:
        return np.zeros((len(self.velocities), self.scan.time.count, FIELD_COUNT), np.float32)

    def block_sums(
        self, traces: Traces, sums: Floats, threads: int, progress: Progress, adjoint: bool = False
    ) -> None:
        """Add the blocks' share of ``traces`` to ``sums``, velocity by time by field.

        The adjoint goes the other way.
        """
        traces = traces._replace(starts_s=np.maximum(traces.starts_s, self._coverage.first_s))
        sizes = [math.prod(convolution.shape) for convolution in self.convolutions]
        room, total = aligned_empty(max(sizes, default=0)), sum(sizes)
        for convolution, size, done in zip(
            self.convolutions, sizes, accumulate(sizes), strict=True
        ):
            cells = room[:size].reshape(convolution.shape)
            report = stage(progress, (done - size) / total, done / total)
            for index, tasks in enumerate(self._steps(convolution, traces, cells, sums, adjoint)):
                run_tasks(tasks, threads, stage(report, index / 6, (index + 1) / 6))

    def _steps(
        self, convolution: Convolution, traces: Traces, cells: Floats, sums: Floats, adjoint: bool
    ) -> Iterator[list[Callable[[], None]]]:
        """A block's six steps, each as tasks that may run side by side."""
        block, (height, width, _) = convolution.block, cells.shape
        given, wanted = convolution.rows_used(adjoint)
        rows_used = -(-given // TILE) * TILE

        def spread(low: int, high: int) -> None:
            if not adjoint:
                cells[:rows_used, low:high] = 0
            gridding.spread(block, traces, convolution.radii, cells, low, high, adjoint)

        def collect(low: int, high: int) -> None:
            if adjoint:
                cells.fill(0)
            axes = self._log_taus, self.velocities
            gridding.collect(block, traces, *axes, cells, sums, low, high, adjoint)

        spectrum, tasks = self._spectra.get(convolution), []
        if spectrum is None:
            spectrum = np.empty(convolution.spectrum_shape, np.complex64)
            fill = partial(convolution.fill_spectrum, spectrum)
            tasks = _in_runs(fill, 0, len(spectrum), 8 * convolution.rows)
        yield tasks
        if convolution in self._spectra:
            self._spectra[convolution] = spectrum

        # In the adjoint, runs of these two would add to the same numbers.
        if adjoint:
            yield [partial(collect, *block.velocities)]
        else:
            yield _in_runs(spread, 0, width, block.traces[1] - block.traces[0], 4 * RUN)
        yield _in_runs(partial(convolution.to_frequencies, cells), 0, given, width)
        yield _in_runs(partial(convolution.filter, cells, spectrum, adjoint), 0, width, 2 * height)
        yield _in_runs(partial(convolution.from_frequencies, cells), 0, wanted, width)
        if adjoint:
            yield [partial(spread, 0, width)]
        else:
            yield _in_runs(collect, *block.velocities, width)

    def edges(self, traces: Traces, run: slice) -> Edges:
        count, velocities = len(traces.offsets), self.velocities[run]
        few = max(count // 32, min(count // 4, 8))
        coverage = self._coverage._replace(mute_slownesses=self._coverage.mute_slownesses[run])
        edges = Edges.empty(len(velocities), count)
        find_edges(coverage, traces, velocities, self._mute_ratio, few, edges)
        return edges

    def blank_planes(self, run: slice) -> Floats:
        """Zeros for a run of velocities: velocity by field by time, with time padded."""
        # An odd number of cache lines keeps the fields of one time in different cache sets.
        length = 16 * (-(-self.scan.time.count // 16) | 1)
        planes = aligned_empty(len(self.velocities[run]), FIELD_COUNT, length)
        planes.fill(0)
        return planes

    def edge_sums(
        self, traces: Traces, run: slice, edges: Edges, planes: Floats, adjoint: bool = False
    ) -> None:
        """Add what the blocks leave of ``traces`` to ``planes``; the adjoint goes the other way."""
        count = len(traces.offsets)
        # The samples of a few traces stay in the cache from one velocity to the next.
        for low in range(0, count, _CACHED_TRACES):
            chosen = low, min(low + _CACHED_TRACES, count)
            sum_edges(self._coverage, traces, self.velocities[run], edges, planes, chosen, adjoint)

    def velocity_runs(self) -> list[slice]:
        starts = range(0, len(self.velocities), RUN_VELOCITIES)
        return [slice(low, low + RUN_VELOCITIES) for low in starts]


def _in_runs(
    step: Callable[[int, int], None], first: int, stop: int, cells_each: int, unit: int = TILE
) -> list[Callable[[], None]]:
    """Tasks of a few milliseconds each, which call ``step`` on runs of a multiple of ``unit``."""
    length = unit * max(_TASK_CELLS // (unit * cells_each), 1)
    return [partial(step, low, min(low + length, stop)) for low in range(first, stop, length)]
