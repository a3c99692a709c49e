"""What is drawn over the sections: the box, the chosen trace, and a demo's true reflectors."""

import numpy as np
from PyQt6.QtCore import QPointF, QRectF

from velpick.app.deconvolution.runs import Area
from velpick.app.kit.theme import BLUE, GREEN
from velpick.app.plots.panel import Panel, extent
from velpick.core.traces import Floats, Sampling

MOST_TRACES = 2000
_QUICK_SAMPLES = 100_000
"""A line of no more samples than this is its own preview."""


def first_box(trace_count: int, time: Sampling) -> Area | None:
    """Up to 250 traces and about 400 ms, a third of the way down the middle of a large line."""
    if trace_count * time.count <= _QUICK_SAMPLES:
        return None
    width = min(trace_count, 250)
    height = min(max(round(0.4 / time.step), 100) + 1, 401, time.count)
    left, top = (trace_count - width) // 2, (time.count - height) // 3
    return Area(range(left, left + width), top, top + height)


def area_in(box: QRectF, trace_count: int, time: Sampling) -> Area:
    """The traces and samples nearest to a box's edges, thinned to what a screen can show."""
    across = Sampling(0, 1, trace_count).between(box.left(), box.right())
    down = time.between(box.top(), box.bottom())
    stride = -((across.start - across.stop) // MOST_TRACES)
    return Area(range(across.start, across.stop, stride), down.start, down.stop)


def outline(area: Area, time: Sampling) -> QRectF:
    top_s, base_s = extent(time.part(area.samples))
    return QRectF(QPointF(area.part.start - 0.5, top_s), QPointF(area.part.stop - 0.5, base_s))


class Marks:
    """The chosen trace and the true reflectors, on one panel."""

    def __init__(self, panel: Panel) -> None:
        self.trace = panel.add_curve(BLUE, 1, dashed=True)
        self.reflectors = panel.add_curve(GREEN, 1.2, dashed=True)

    def show_trace(self, place: int | None, time: Sampling) -> None:
        self.trace.setVisible(place is not None)
        self.trace.setData(np.full(2, place or 0.0), np.array(extent(time)))

    def show_reflectors(self, reflectivity: Floats | None, time: Sampling) -> None:
        """Join the first reflectors of all the traces, then the second ones, and so on."""
        self.reflectors.setVisible(reflectivity is not None)
        if reflectivity is not None:
            places, samples = (a.reshape(len(reflectivity), -1).T for a in np.nonzero(reflectivity))
            gaps = np.full((len(places), 1), np.nan)
            self.reflectors.setData(
                *(np.hstack([values, gaps]).ravel() for values in (places, time.values[samples]))
            )
