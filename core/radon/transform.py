"""The fast hyperbolic Radon transform and its adjoint, for scripts."""

import math
from functools import partial

import numpy as np
from numpy.typing import ArrayLike
from scipy.sparse.linalg import LinearOperator

from velpick.core.errors import SettingError, VelpickError
from velpick.core.jobs.progress import no_progress
from velpick.core.radon.choice import resolution_for
from velpick.core.radon.layout import MOST_GRID_BYTES, Scan, best_coordinates, grid_bytes
from velpick.core.radon.plan import Plan
from velpick.core.radon.splines import (
    MARGIN,
    STACK,
    Traces,
    to_coefficients,
    to_coefficients_adjoint,
)
from velpick.core.semblance.workers import run_tasks, thread_count
from velpick.core.traces import Floats, Sampling


class HyperbolicRadon:
    """R(τ, v) = Σ_j f_j(√(τ² + x_j²/v²)), in O(N² log N) for N samples, traces and velocities.

    Traces are cubic splines through their samples. The sum leaves out times beyond the record and
    samples stretched past the mute; R is 0 where τ is negative. An instance holds its plan, so keep
    it for every gather of one geometry. Results are float32.

    Args:
        time: of the samples and of τ, in seconds.
        offsets: one for each trace, in any order and of either sign.
        velocity: in the offsets' length unit per second.
        stretch: the largest (t − τ) / τ that is summed; None for no mute.
        top_frequency_hz: where the data's band ends; by default the Nyquist frequency. Half of
            that makes the grids a quarter of the size, and energy above it is summed less exactly.
        threads: None is one for each processor.
    """

    def __init__(
        self,
        time: Sampling,
        offsets: ArrayLike,
        velocity: Sampling,
        *,
        stretch: float | None = None,
        top_frequency_hz: float | None = None,
        threads: int | None = None,
    ) -> None:
        distances = np.abs(np.asarray(offsets, float))
        _check(time, distances, velocity, stretch, top_frequency_hz)
        self.time, self.velocity = time, velocity
        self._order, self._threads = distances.argsort(kind="stable"), thread_count(threads)
        resolution_s = resolution_for(top_frequency_hz or math.inf, time.step)
        coordinates = best_coordinates(stretch)
        scan = Scan(time, distances[self._order], velocity, stretch, resolution_s, coordinates)
        if (size := grid_bytes(scan)) > MOST_GRID_BYTES:
            raise VelpickError(
                f"The Radon transform's grids would take {size / 1e9:.0f} GB: shorten the record, "
                "or lower top_frequency_hz."
            )
        self._plan = Plan(scan)
        self._data_shape = len(distances), time.count
        self._panel_shape = time.count, velocity.count

    def forward(self, samples: ArrayLike) -> Floats:
        """From a gather, trace by time, to its sums, time by velocity."""
        values, peak = _scaled(samples, self._data_shape, "trace by time")
        plan, traces = self._plan, self._traces(to_coefficients(values[self._order]))
        sums, panel = plan.blank_sums(), np.empty(self._panel_shape, np.float32)
        plan.block_sums(traces, sums, self._threads, no_progress)

        def finish(run: slice) -> None:
            edges, planes = plan.edges(traces, run), plan.blank_planes(run)
            plan.edge_sums(traces, run, edges, planes)
            rest = planes[:, STACK, : self.time.count]
            panel[:, run] = peak * (rest + sums[run, :, STACK] * edges.is_filled(len(panel))).T

        run_tasks(
            [partial(finish, run) for run in plan.velocity_runs()], self._threads, no_progress
        )
        return panel

    def adjoint(self, panel: ArrayLike) -> Floats:
        """Spread a panel, time by velocity, along its hyperbolas into a gather, trace by time."""
        values, peak = _scaled(panel, self._panel_shape, "time by velocity")
        coefficients = np.zeros((len(self._order), self.time.count + 2 * MARGIN), np.float32)
        plan, traces, sums = self._plan, self._traces(coefficients), self._plan.blank_sums()
        for run in plan.velocity_runs():
            edges, planes = plan.edges(traces, run), plan.blank_planes(run)
            planes[:, STACK, : self.time.count] = values.T[run]
            plan.edge_sums(traces, run, edges, planes, adjoint=True)
            sums[run, :, STACK] = values.T[run] * edges.is_filled(len(values))
        plan.block_sums(traces, sums, self._threads, no_progress, adjoint=True)
        samples = np.empty(self._data_shape, np.float32)
        samples[self._order] = peak * to_coefficients_adjoint(coefficients)
        return samples

    def as_operator(self) -> LinearOperator:
        """The transform of flattened arrays, for scipy's least-squares solvers."""
        return LinearOperator(
            (math.prod(self._panel_shape), math.prod(self._data_shape)),
            matvec=lambda samples: self.forward(samples.reshape(self._data_shape)).ravel(),
            rmatvec=lambda panel: self.adjoint(panel.reshape(self._panel_shape)).ravel(),
            dtype=np.float32,
        )

    def _traces(self, coefficients: Floats) -> Traces:
        ends = (np.full(len(coefficients), t, float) for t in (self.time.first, self.time.last))
        return self._plan.traces(coefficients, *ends)


def _check(
    time: Sampling,
    distances: Floats,
    velocity: Sampling,
    stretch: float | None,
    top_frequency_hz: float | None,
) -> None:
    def rises(axis: Sampling) -> bool:
        return axis.count >= 1 and axis.step > 0 and math.isfinite(axis.last)

    for is_valid, need in (
        (rises(time), "a time axis with a positive step and at least one sample"),
        (rises(velocity) and velocity.first > 0, "at least one velocity, all positive and rising"),
        (
            distances.ndim == 1 and distances.size and np.isfinite(distances).all(),
            "a list of finite offsets",
        ),
        (stretch is None or 0.01 <= stretch <= 100, "a stretch limit from 0.01 to 100, or None"),
        (top_frequency_hz is None or top_frequency_hz > 0, "a positive top frequency, or None"),
    ):
        if not is_valid:
            raise SettingError(f"Give the Radon transform {need}.")


def _scaled(array: ArrayLike, shape: tuple[int, int], axes: str) -> tuple[Floats, float]:
    """The array over its peak, so that no square overflows, and that peak."""
    values = np.asarray(array)
    if values.shape != shape:
        raise VelpickError(
            f"The Radon transform got an array of shape {values.shape}: give {shape}, {axes}."
        )
    if np.iscomplexobj(values) or not np.isfinite(values).all():
        raise VelpickError(
            "The Radon transform takes only real, finite values: replace the others."
        )
    peak = max(float(values.max()), -float(values.min())) or 1.0
    return (values / peak).astype(np.float32, copy=False), peak
