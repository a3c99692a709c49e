"""The picked locations, their picks and the current location, drawn on a panel."""

from collections.abc import Mapping

import numpy as np
import pyqtgraph as pg

from velpick.app.kit.theme import ORANGE, RED
from velpick.app.plots.panel import Panel, pen
from velpick.core.velocity.picks import VelocityFunction

_MOST_MARKS = 600
"""More than these would hide the section, and take long to draw."""
_FLAG_PX = 13


class Marks:
    """A flag on the upper edge at each picked location: filled if any pick there is manual.

    Args:
        dots: also draw each pick at its time.
    """

    def __init__(self, panel: Panel, dots: bool = False) -> None:
        self._panel = panel
        self.manual = panel.add_markers(ORANGE, "t", _FLAG_PX)
        self.automatic = panel.add_markers("#ffffff", "t", _FLAG_PX)
        self.dots = panel.add_markers("#ffffff", size=4)
        self.dots.setVisible(dots)
        self.current = panel.add_item(pg.InfiniteLine(pen=pen(RED, 1, dashed=True)), z=12)
        self.current.hide()
        panel.view.sigYRangeChanged.connect(self._keep_on_edge)
        panel.view.sigResized.connect(self._keep_on_edge)

    def show_picked(self, functions: Mapping[int, VelocityFunction]) -> None:
        """Mark the functions at these positions along the line."""
        places = list(functions)[:: len(functions) // _MOST_MARKS + 1]
        automatic = {x for x in places if all(pick.automatic for pick in functions[x].picks)}
        for flags, xs in ((self.manual, set(places) - automatic), (self.automatic, automatic)):
            flags.setData(np.array(sorted(xs), float), np.zeros(len(xs)))
        if self.dots.isVisible():
            few = sum(map(len, functions.values())) <= _MOST_MARKS
            points = [(x, p.time_s) for x in places for p in functions[x].picks] if few else []
            self.dots.setData(*np.reshape(points, (-1, 2)).T)
        self._keep_on_edge()

    def show_current(self, place: int | None) -> None:
        self.current.setVisible(place is not None)
        self.current.setValue(place or 0)

    def _keep_on_edge(self, *unused: object) -> None:
        view = self._panel.view
        top, bottom = view.viewRange()[1][:: 1 if view.yInverted() else -1]
        inset = (bottom - top) * _FLAG_PX / 2 / max(view.height(), 1)
        for flags in (self.manual, self.automatic):
            flags.setPos(0, top + inset)
