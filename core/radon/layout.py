"""How a scan is cut into blocks, in each of which all hyperbolas are shifts of one curve.

A block gives its samples coordinates (a, b) and its hyperbolas coordinates (a₀, b₀), such that
each hyperbola is a = a₀ + g(b − b₀):

    log-polar   a, b: ln r and the angle of (t², λx²) about a pole     g(w) = −ln cos w
    log-log     a, b: ln t and ln x                                    g(w) = ½ ln(1 + e²ʷ)

Only log-log keeps the stretch t/τ = exp g, so only there is a stretch mute part of the curve.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise
from typing import Literal, NamedTuple, TypeAlias

import numpy as np

from velpick.core.traces import Floats, Sampling

Coordinates: TypeAlias = Literal["log-polar", "log-log"]

RAMP_CELLS = 8
"""The width of every taper, in cells of the grid."""

GUARD_CELLS = 12
"""Rows at each end of the curve that no output reads, over which it fades."""

SPLINE_CELLS = 2
"""How far a cubic B-spline reaches to either side."""

MOST_GRID_BYTES = 2e9

_PART_RATIO = 1.6
_BAND_RATIO, _MUTED_BAND_RATIO = 1.35, 1.2
_COARSEST_ROW = 0.02
_OFFSET_SCALE = 4.0
_MOST_LOG_LOG_STRETCH = 2.0


@dataclass(frozen=True, eq=False)
class Scan:
    """Everything that a plan depends on.

    Attributes:
        offsets: absolute and rising, in the length unit of ``velocity``.
        resolution_s: the longest time step that any grid may take.
    """

    time: Sampling
    offsets: Floats
    velocity: Sampling
    stretch: float | None
    resolution_s: float
    coordinates: Coordinates

    @property
    def ramp_s(self) -> float:
        return RAMP_CELLS * self.resolution_s

    def matches(self, other: "Scan") -> bool:
        return all(np.array_equal(value, vars(other)[name]) for name, value in vars(self).items())


class Part(NamedTuple):
    """A span of recorded time. It fades in from ``rise_s`` and out from ``fall_s``."""

    first_s: float
    last_s: float
    rise_s: float
    fall_s: float
    ramp_s: float


class Polar(NamedTuple):
    """The plane (t², scale · x²), its pole, and the angle from the pole to a block's middle."""

    scale: float = 0.0
    pole_s: float = 0.0
    pole_z: float = 0.0
    angle: float = 0.0


class Grid(NamedTuple):
    """Columns run along a and rows along b; samples go in, and sums come out."""

    a_step: float
    b_step: float
    a_in: float
    b_in: float
    a_out: float
    b_out: float
    rows_in: int
    rows_out: int
    least_columns: int
    least_rows: int
    w_low: float
    w_high: float


class Block(NamedTuple):
    """One convolution: a part, a run of traces and a run of velocities.

    Attributes:
        least_offset: log-log moves nearer traces out to here, which lets in an offset of zero.
        least_tau_s: no earlier zero-offset time is fed.
        mute_slowness: log-polar under a mute takes a trace only after this times its offset.
        mute_ratio: log-log ends its curve where x / (vτ) reaches this.
    """

    is_polar: bool
    part: Part
    polar: Polar
    grid: Grid
    traces: tuple[int, int]
    velocities: tuple[int, int]
    least_offset: float = 0.0
    least_tau_s: float = 0.0
    mute_slowness: float = 0.0
    mute_ratio: float = math.inf


class Coverage(NamedTuple):
    """What the blocks take together, so that the rest can be summed directly.

    Attributes:
        first_s: nothing earlier is taken.
        rises_s, mute_ramps: for each part, where it fades in, and the share of ``mute_ratio``
            over which its curve fades out; one more entry stands for the record's end.
        mute_slownesses: that of the blocks of each velocity.
    """

    first_s: float
    ramp_s: float
    rises_s: Floats
    mute_ramps: Floats
    mute_ratio: float
    mute_slownesses: Floats


def best_coordinates(stretch: float | None) -> Coordinates:
    return "log-polar" if stretch is None else "log-log"


def offset_ratio(stretch: float | None) -> float:
    """The x / (vτ) at which the stretch (t − τ) / τ reaches its limit."""
    return math.inf if stretch is None else math.sqrt((1 + stretch) ** 2 - 1)


def lay_out(scan: Scan) -> tuple[list[Block], Coverage]:
    """The blocks of a scan. There are none if the record is too short to hold its tapers."""
    parts = _parts(scan)
    slownesses = np.zeros(scan.velocity.count)
    if scan.coordinates == "log-polar":
        blocks, ratio = [], math.inf
        for band in _bands(scan):
            slowness = 0.0
            if scan.stretch is not None:
                slowness = 1 / (_sine(scan.stretch) * scan.velocity.part(slice(*band)).first)
            slownesses[slice(*band)] = slowness
            blocks += [block for p in parts for block in _polar_block(scan, p, band, slowness)]
        ramps = [_COARSEST_ROW] * len(parts)
    else:
        stretch = min(scan.stretch or math.inf, _MOST_LOG_LOG_STRETCH)
        ratio = offset_ratio(stretch)
        blocks = [block for part in parts for block in _log_blocks(scan, part, stretch)]
        ramps = [RAMP_CELLS * _log_row_step(scan, part, ratio) for part in parts]
    if not parts:
        never_s, ramps = abs(scan.time.last) + 1.0, [_COARSEST_ROW] * 2
        return [], Coverage(
            never_s, scan.ramp_s, np.full(2, never_s), np.array(ramps), ratio, slownesses
        )
    rises_s = np.array([*(part.rise_s for part in parts), parts[-1].fall_s], float)
    mute_ramps = np.array([*ramps, ramps[-1]])
    return blocks, Coverage(parts[0].first_s, scan.ramp_s, rises_s, mute_ramps, ratio, slownesses)


def cell_count(blocks: list[Block]) -> int:
    return sum(block.grid.least_rows * block.grid.least_columns for block in blocks)


def grid_bytes(scan: Scan) -> int:
    """About the memory that the largest block takes, with its spectrum."""
    grids = [block.grid for block in lay_out(scan)[0]]
    columns = (
        g.least_columns * (24 * max(g.rows_in, g.rows_out) + 4 * g.least_rows) for g in grids
    )
    return max(columns, default=0)


def _sine(stretch: float) -> float:
    """The x / (vt) at which the stretch reaches its limit."""
    return offset_ratio(stretch) / (1 + stretch)


def _parts(scan: Scan) -> list[Part]:
    ramp, last = scan.ramp_s, scan.time.last
    first = max(scan.time.first, 2 * ramp)
    if last < first + 3 * ramp or not len(scan.offsets):
        return []
    # Parts are counted from the end, where the largest grids are, and the first takes what is left.
    edges = [last]
    while edges[0] / _PART_RATIO >= first + 2 * ramp:
        edges.insert(0, edges[0] / _PART_RATIO)
    rises = [first - ramp, *(edge - ramp for edge in edges[:-1]), last]
    return [
        Part(max(rise, first), edge, rise, fall, ramp)
        for edge, (rise, fall) in zip(edges, pairwise(rises), strict=True)
    ]


def _bands(scan: Scan) -> list[tuple[int, int]]:
    velocity = scan.velocity
    ratio = _BAND_RATIO if scan.stretch is None else _MUTED_BAND_RATIO
    count = max(math.ceil(math.log(velocity.last / velocity.first, ratio)), 1)
    inner = np.geomspace(velocity.first, velocity.last, count + 1)[1:-1]
    edges = {0, *np.searchsorted(velocity.values, inner).tolist(), velocity.count}
    return list(pairwise(sorted(edges)))


def _polar_block(scan: Scan, part: Part, band: tuple[int, int], slowness: float) -> Iterator[Block]:
    velocities = scan.velocity.part(slice(*band))
    slow, fast, t1, t2 = velocities.first, velocities.last, part.first_s, part.last_s
    stop = int(np.searchsorted(scan.offsets, t2 / (slowness or 1 / fast), "right"))
    if not stop:
        return
    near, far = float(scan.offsets[0]), float(scan.offsets[stop - 1])
    scale = _OFFSET_SCALE / slow**2
    theta1, theta2 = (-math.atan(1 / (scale * v**2)) for v in (slow, fast))
    angle, opening = (theta1 + theta2) / 2, max(theta2 - theta1, _COARSEST_ROW)
    cos, sin = math.cos(angle), math.sin(angle)
    width, height = t2**2 - t1**2, scale * (far**2 - near**2)
    # From this far, the block fills no wider an angle than the band's velocities do.
    distance = max((height * cos - width * sin) / opening, 2 * (width * cos - height * sin))
    pole_s = (t1**2 + t2**2) / 2 - distance * cos
    pole_z = scale * (near**2 + far**2) / 2 - distance * sin

    t, x = np.meshgrid([t1, t2], [near, far])
    s, z = t**2 - pole_s, scale * x**2 - pole_z
    radii, angles = np.hypot(s, z), np.arctan2(z, s)
    least_radius = math.hypot(s.min(), np.clip(0, z.min(), z.max()))
    a_step = 2 * scan.resolution_s * (t * np.minimum(s / radii, math.cos(theta1)) / radii).min()
    widest = max(angles.max() - theta1, theta2 - angles.min(), _COARSEST_ROW)

    least_tau = max(scan.time.first, 0.0 if scan.stretch is None else t1 / (1 + scan.stretch))
    v = velocities.values
    tau2 = np.array([np.maximum(t1**2 - (far / v) ** 2, least_tau**2), t2**2 - (near / v) ** 2])
    tangent = 1 / (scale * v**2)
    a_out = np.log((np.maximum(tau2, 0) - pole_s + pole_z * tangent) / np.hypot(1, tangent))
    grid = _grid(
        (a_step, min(a_step / math.tan(widest), widest / 32)),
        ((math.log(least_radius), math.log(radii.max())), (angles.min(), angles.max())),
        ((a_out.min(), a_out.max()), (theta1, theta2)),
        -math.log(math.cos(widest)),
    )
    polar = Polar(scale, pole_s, pole_z, angle)
    yield Block(True, part, polar, grid, (0, stop), band, 0.0, float(least_tau), slowness)


def _log_row_step(scan: Scan, part: Part, ratio: float) -> float:
    """The step in b that moves the curve by one column where x / (vτ) is ``ratio``."""
    return min(scan.resolution_s / part.last_s * (1 + ratio**-2), _COARSEST_ROW)


def _log_blocks(scan: Scan, part: Part, stretch: float) -> Iterator[Block]:
    """Far traces, which meet the mute, and near ones, whose flatter curve needs fewer rows."""
    slow, fast, t1, t2 = scan.velocity.first, scan.velocity.last, part.first_s, part.last_s
    sine, ratio = _sine(stretch), offset_ratio(stretch)
    split = sine * slow * t1 / 3
    middle, stop = np.searchsorted(scan.offsets, [split, sine * fast * t2]).tolist()
    # This moves no sample by more than 1e-4 of a cell.
    least_offset = min(slow * math.sqrt(2e-4 * scan.resolution_s * t1), split / 2)
    for traces in (0, middle), (middle, stop):
        if traces[0] == traces[1]:
            continue
        near, far = (max(float(scan.offsets[j]), least_offset) for j in (traces[0], traces[1] - 1))
        tau = math.sqrt(max(t1**2 - (far / slow) ** 2, (t1 / (1 + stretch)) ** 2))
        tau = float(max(tau, scan.time.first))
        steepest = min(far / (slow * tau), ratio)
        reaches_mute = traces[0] == middle
        grid = _grid(
            (
                scan.resolution_s / t2,
                _log_row_step(scan, part, ratio if reaches_mute else steepest),
            ),
            ((math.log(t1), math.log(t2)), (math.log(near), math.log(far))),
            ((math.log(tau), math.log(t2)), (math.log(slow * tau), math.log(fast * t2))),
            math.log1p(steepest**2) / 2,
        )
        velocities = (0, scan.velocity.count)
        limit = ratio if reaches_mute else math.inf
        yield Block(False, part, Polar(), grid, traces, velocities, least_offset, tau, 0.0, limit)


_Span: TypeAlias = tuple[float, float]


def _grid(
    steps: _Span, samples: tuple[_Span, _Span], sums: tuple[_Span, _Span], highest_g: float
) -> Grid:
    """The least grid on which no curve wraps round onto the samples, from their spans in a, b."""
    (a_step, b_step), (a, b), (a0, b0) = map(float, steps), samples, sums
    period = max(a0[1] + highest_g - a[0], a[1] - a0[0], a[1] - a[0], a0[1] - a0[0])
    w_low, w_high = float(b[0] - b0[1]), float(b[1] - b0[0])
    return Grid(
        a_step,
        b_step,
        a_in=float(a[0]),
        b_in=float(b[0] - SPLINE_CELLS * b_step),
        a_out=float(a0[0] - SPLINE_CELLS * a_step),
        b_out=float(b0[0] - SPLINE_CELLS * b_step),
        rows_in=int((b[1] - b[0]) / b_step) + 2 * SPLINE_CELLS + 2,
        rows_out=int((b0[1] - b0[0]) / b_step) + 2 * SPLINE_CELLS + 2,
        least_columns=int(period / a_step) + 2 * RAMP_CELLS,
        least_rows=int((w_high - w_low) / b_step) + 2 * GUARD_CELLS + 2,
        w_low=w_low,
        w_high=w_high,
    )
