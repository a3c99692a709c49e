"""The compiled loops of the centroid of scale. Each lane of a vector holds one trace."""

import numpy as np

from velpick.core.compiled import kernel
from velpick.core.lanes import WIDTH, inlined, item, load, splat, store, transpose
from velpick.core.traces import Floats, Integers

HALF_TAPS = 6
LEAD = 2 * HALF_TAPS
"""Node k of the sums lies at sample (k − LEAD)·stride."""

_OFFSETS = np.arange(HALF_TAPS) + 0.5
_TAPS = np.sinc(_OFFSETS) * np.kaiser(2 * HALF_TAPS, 6.0)[HALF_TAPS:]
_MIDPOINT = (_TAPS / (2 * _TAPS.sum())).astype(np.float32)
"""One half of the filter that gives the value half way between two nodes."""


@kernel()
def sum_energies(
    samples: Floats,
    groups: Integers,
    taps: Floats,
    centres_hz: Floats,
    column: Floats,
    sums: Floats,
    moments: Floats,
) -> None:
    """Fill ``moments`` with ΣG·f and ΣG, each trace by time.

    Args:
        groups: for each four wavelets, from the lowest: stride, first and last row of ``taps``.
        taps: from each wavelet's centre outward, four real parts and four imaginary ones.
        column: zeros, sample by lane, with an equal margin above and below the trace.
        sums: room for two copies of the two sums, node by lane.
    """
    traces, count = samples.shape
    margin = (len(column) - count) // 2
    for first in range(0, traces, WIDTH):
        lanes = min(WIDTH, traces - first)
        _to_lanes(samples[first : first + lanes], column[margin:])
        stride, now = groups[0, 0], 0
        sums[now, :, : _nodes(count, stride)] = 0
        for group in range(len(groups) + 1):
            while stride > (groups[group, 0] if group < len(groups) else 1):
                stride, now = stride // 2, 1 - now
                for part in range(2):
                    _double(sums[1 - now, part], sums[now, part], _nodes(count, stride))
            if group < len(groups):
                own = taps[groups[group, 1] : groups[group, 2]]
                for node in range(_nodes(count, stride)):
                    centre = margin + (node - LEAD) * stride
                    _add_four(column, centre, own, centres_hz[group], sums[now], node)
        for part in range(2):
            _from_lanes(sums[now, part, LEAD:], moments[part, first : first + lanes])


@inlined
def _nodes(count: int, stride: int) -> int:
    return -(-count // stride) + 2 * LEAD


@inlined
def _add_four(column: Floats, centre: int, taps: Floats, hz: Floats, sums: Floats, at: int) -> None:
    """A wavelet's real part is even and its imaginary part odd, which halves the products."""
    re0 = re1 = re2 = re3 = im0 = im1 = im2 = im3 = splat(0)
    for lag in range(len(taps)):
        late, early = load(column, (centre + lag) * WIDTH), load(column, (centre - lag) * WIDTH)
        even, odd, row = late + early, late - early, 8 * lag
        re0, im0 = re0 + even * item(taps, row), im0 + odd * item(taps, row + 4)
        re1, im1 = re1 + even * item(taps, row + 1), im1 + odd * item(taps, row + 5)
        re2, im2 = re2 + even * item(taps, row + 2), im2 + odd * item(taps, row + 6)
        re3, im3 = re3 + even * item(taps, row + 3), im3 + odd * item(taps, row + 7)
    g0, g1 = re0 * re0 + im0 * im0, re1 * re1 + im1 * im1
    g2, g3 = re2 * re2 + im2 * im2, re3 * re3 + im3 * im3
    moment, energy = at * WIDTH, (sums.shape[1] + at) * WIDTH
    store(sums, moment, load(sums, moment) + g0 * hz[0] + g1 * hz[1] + g2 * hz[2] + g3 * hz[3])
    store(sums, energy, load(sums, energy) + g0 + g1 + g2 + g3)


@inlined
def _double(coarse: Floats, fine: Floats, nodes: int) -> None:
    for pair in range((nodes + 1) // 2):
        at, middle = pair + HALF_TAPS, splat(0)
        for tap in range(HALF_TAPS):
            both = load(coarse, (at - tap) * WIDTH) + load(coarse, (at + 1 + tap) * WIDTH)
            middle = middle + both * _MIDPOINT[tap]
        store(fine, 2 * pair * WIDTH, load(coarse, at * WIDTH))
        store(fine, (2 * pair + 1) * WIDTH, middle)


@inlined
def _to_lanes(traces: Floats, column: Floats) -> None:
    count = traces.shape[1]
    whole = count - count % WIDTH
    for start in range(0, whole, WIDTH):
        for lane in range(len(traces)):
            store(column, (start + lane) * WIDTH, load(traces, lane * count + start))
        transpose(column, start * WIDTH)
    for sample in range(whole, count):
        for lane in range(len(traces)):
            column[sample, lane] = traces[lane, sample]


@inlined
def _from_lanes(column: Floats, traces: Floats) -> None:
    count = traces.shape[1]
    whole = count - count % WIDTH
    for start in range(0, whole, WIDTH):
        transpose(column, start * WIDTH)
        for lane in range(len(traces)):
            store(traces, lane * count + start, load(column, (start + lane) * WIDTH))
    for sample in range(whole, count):
        for lane in range(len(traces)):
            traces[lane, sample] = column[sample, lane]
