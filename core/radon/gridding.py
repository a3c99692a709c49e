"""Kernels that carry traces onto a block's grid, and its sums off it, or the adjoint of either.

Forward, they carry all the fields of a cell at once; the adjoints carry only the first, Σq.
"""

import math

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.radon.cells import add_to_cell, patch_sum
from velpick.core.radon.layout import Block
from velpick.core.radon.splines import (
    FAST_MATH,
    MARGIN,
    RUN,
    TAP_TABLE,
    Traces,
    end_taper,
    fields,
    get_taps,
    put_taps,
    ramp,
    sample,
    sample_adjoint,
)
from velpick.core.traces import Floats

# One scratch array holds two tap tables, then weights and levers. Fixed distances within one
# array show the compiler that its stores never overlap, which it needs to vectorise.
_ROWS, _WEIGHTS, _LEVERS, _SCRATCH = TAP_TABLE, 2 * TAP_TABLE, 2 * TAP_TABLE + RUN, 12 * RUN

_inlined = kernel(fastmath=FAST_MATH, forceinline=True)


@_inlined
def _arcsine(u: float) -> float:
    """By its series, which vectorises; within 1e-9 up to u = 0.2."""
    u2 = u * u
    return u * (1 + u2 * (1 / 6 + u2 * (3 / 40 + u2 * (15 / 336 + u2 * (105 / 3456)))))


@_inlined
def _log_ratio(above: float, below: float) -> float:
    """ln(above / below) by its series, which vectorises; within 1e-9 for ratios up to 2."""
    y = (above - below) / (above + below)
    total = 0.0
    for power in (15, 13, 11, 9, 7, 5, 3, 1):
        total = total * y * y + 1 / power
    return 2 * y * total


@kernel(fastmath=FAST_MATH)
def spread(
    block: Block, traces: Traces, radii: Floats, cells: Floats, low: int, high: int, adjoint: bool
) -> None:
    """Add the fields of the block's traces to a run of columns, which lie at ln ``radii``."""
    part, polar, grid = block.part, block.polar, block.grid
    width, coefficients = cells.shape[1], traces.coefficients
    cos, sin, per_ramp = math.cos(polar.angle), math.sin(polar.angle), 1 / part.ramp_s
    scratch, crossings = np.empty(_SCRATCH, np.float32), np.empty(3 * RUN)
    for j in range(*block.traces):
        offset, end = traces.offsets[j], traces.ends_s[j]
        start = max(traces.starts_s[j], block.mute_slowness * offset)
        early, late = max(start, part.first_s), min(end, part.last_s)
        if early >= late:
            continue
        x, z = np.float32(offset * traces.per_offset), polar.scale * offset**2 - polar.pole_z
        reach = np.float32(x * x * traces.last_s)
        if block.is_polar:
            early = math.hypot(early**2 - polar.pole_s, z)
            late = math.hypot(late**2 - polar.pole_s, z)
        else:
            b = math.log(max(offset, block.least_offset))
            for i in range(RUN):
                crossings[RUN + i], crossings[2 * RUN + i] = b, 1.0
        first = max(math.ceil((math.log(early) - grid.a_in) / grid.a_step), low)
        stop = min(math.floor((math.log(late) - grid.a_in) / grid.a_step) + 1, high)
        for column in range(first, stop, RUN):
            count, run = min(stop - column, RUN), radii[column : column + RUN]
            if block.is_polar:
                for i in range(RUN):
                    r = run[i]
                    s = math.sqrt(r * r - z * z)
                    crossings[i] = math.sqrt(s + polar.pole_s)
                    crossings[RUN + i] = polar.angle + _arcsine((z * cos - s * sin) / r)
                    crossings[2 * RUN + i] = r * r / s
            else:
                for i in range(RUN):
                    crossings[i] = run[i]
            for i in range(RUN):
                t, b, jacobian = crossings[i], crossings[RUN + i], crossings[2 * RUN + i]
                put_taps(scratch, i, (t - traces.first_s) / traces.step_s + MARGIN)
                put_taps(scratch, _ROWS + i, (b - grid.b_in) / grid.b_step)
                share = ramp((t - part.rise_s) * per_ramp) - ramp((t - part.fall_s) * per_ramp)
                share *= end_taper(t, start, end, per_ramp)
                scratch[_WEIGHTS + i], scratch[_LEVERS + i] = (
                    share * jacobian,
                    reach / np.float32(t),
                )
            for i in range(count):
                row, shares = get_taps(scratch, _ROWS + i)
                weight = scratch[_WEIGHTS + i]
                if adjoint:
                    q = np.float32(0)
                    for tap in range(4):
                        q += shares[tap] * cells[row + tap, column + i, 0]
                    sample_adjoint(coefficients, j, scratch, i, weight * q)
                else:
                    values = fields(sample(coefficients, j, scratch, i), x, scratch[_LEVERS + i])
                    cell = row * width + column + i
                    for tap in range(4):
                        add_to_cell(cells, cell + tap * width, weight * shares[tap], values)


@kernel(fastmath=FAST_MATH)
def collect(
    block: Block,
    traces: Traces,
    log_taus: Floats,
    velocities: Floats,
    cells: Floats,
    sums: Floats,
    low: int,
    high: int,
    adjoint: bool,
) -> None:
    """Add the convolved ``cells`` to a run of velocities of ``sums``, velocity by time by field."""
    part, polar, grid = block.part, block.polar, block.grid
    near, far = traces.offsets[block.traces[0]], traces.offsets[block.traces[1] - 1]
    width, length, first_s, step_s = cells.shape[1], sums.shape[1], traces.first_s, traces.step_s
    scratch = np.empty(_SCRATCH, np.float32)
    for k in range(low, high):
        v = velocities[k]
        earliest = math.sqrt(max(part.first_s**2 - (far / v) ** 2, block.least_tau_s**2))
        latest = math.sqrt(max(part.last_s**2 - (near / v) ** 2, 0.0))
        first = max(math.ceil((earliest - first_s) / step_s - 1e-6), 0)
        stop = min(math.ceil((latest - first_s) / step_s - 1e-6), length)
        if block.is_polar:
            tangent = 1 / (polar.scale * v * v)
            shift = polar.pole_z * tangent - polar.pole_s
            middle = (earliest**2 + latest**2) / 2 + shift
            origin = math.log(middle / math.hypot(1, tangent)) - grid.a_out
            row_place = (-math.atan(tangent) - grid.b_out) / grid.b_step
            for i in range(RUN):
                put_taps(scratch, _ROWS + i, row_place)
        else:
            origin = math.log(v) - grid.b_out
            for i in range(RUN):
                scratch[_WEIGHTS + i] = 1
        for index in range(first, stop, RUN):
            if block.is_polar:
                for i in range(RUN):
                    d = (first_s + step_s * (index + i)) ** 2 + shift
                    put_taps(scratch, i, (origin + _log_ratio(d, middle)) / grid.a_step)
                    scratch[_WEIGHTS + i] = np.float32(1) / np.float32(d)
            else:
                run = log_taus[index : index + RUN]
                for i in range(RUN):
                    log_tau = run[i]
                    put_taps(scratch, i, (log_tau - grid.a_out) / grid.a_step)
                    put_taps(scratch, _ROWS + i, (log_tau + origin) / grid.b_step)
            for i in range(min(stop - index, RUN)):
                column, along = get_taps(scratch, i)
                row, down = get_taps(scratch, _ROWS + i)
                gain = scratch[_WEIGHTS + i]
                if adjoint:
                    value = gain * sums[k, index + i, 0]
                    for m in range(4):
                        for n in range(4):
                            cells[row + m, column + n, 0] += down[m] * along[n] * value
                else:
                    values = patch_sum(cells, row * width + column, width, down, along)
                    add_to_cell(sums, k * length + index + i, gain, values)
