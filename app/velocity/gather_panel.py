"""A gather in order of absolute offset, with a trial hyperbola and its mutes drawn on it."""

import numpy as np
from numpy.typing import ArrayLike

from velpick.app.kit.theme import GREEN, ORANGE, RED
from velpick.app.plots.image_panel import ImagePanel
from velpick.core.project import MuteCurve
from velpick.core.traces import Floats, Gather


class GatherPanel(ImagePanel):
    """Trace i lies at x = i, and the axis is labelled with the traces' absolute offsets."""

    def __init__(self, title: str) -> None:
        super().__init__(title)
        self.gather: Gather | None = None
        self.distances: Floats = np.zeros(1)
        self.hyperbola = self.add_curve(RED, 2)
        self._mutes = {
            kind: (self.add_curve(colour, 2), self.add_markers(colour, "s"))
            for kind, colour in (("top_mutes", GREEN), ("inner_mutes", ORANGE))
        }
        self._killed = self.add_curve(RED, 1, dashed=True)

    def set_axes_of(self, gather: Gather) -> None:
        self.gather, self.distances = gather, np.abs(gather.offsets)
        if self.distances.any():
            self.set_traces(self.distances, f"Offset ({gather.length_unit})", gather.time)
        else:
            self.set_traces(np.arange(len(self.distances)) + 1, "Trace", gather.time)

    def show_gather(self, gather: Gather, clip: float | None = None) -> None:
        self.set_axes_of(gather)
        self.show_traces(gather.samples, gather.time, clip=clip)

    def clear(self) -> None:
        super().clear()
        self.gather = None
        self.hyperbola.setData([], [])
        self.show_killed(frozenset())
        for kind in self._mutes:
            self.show_mute(kind, None)

    def trace_at(self, x: float) -> int:
        return int(np.clip(round(x), 0, len(self.distances) - 1))

    def offset_at(self, x: float) -> float:
        return float(np.interp(x, np.arange(len(self.distances)), self.distances))

    def place_of(self, offsets: ArrayLike) -> Floats:
        """Where these offsets lie; those beyond the gather's are held at its edges."""
        return np.interp(np.asarray(offsets, float), self.distances, np.arange(len(self.distances)))

    def show_hyperbola(self, time_s: float | None, velocity: float = 1.0) -> None:
        if time_s is None or self.gather is None:
            self.hyperbola.setData([], [])
        else:
            self.hyperbola.setData(np.hypot(time_s, self.distances / velocity))

    def show_mute(self, kind: str, curve: MuteCurve | None, handles: bool = False) -> None:
        """Draw "top_mutes" or "inner_mutes" where it cuts each trace."""
        line, markers = self._mutes[kind]
        line.setVisible(bool(curve))
        markers.setVisible(bool(curve) and handles)
        if not curve or self.gather is None:
            return
        offsets, times_s = np.array(curve).T
        places = np.union1d(np.arange(len(self.distances)), self.place_of(offsets))
        if kind == "inner_mutes":
            places = places[places <= self.place_of(offsets[-1])]
        cuts_s = np.interp([self.offset_at(x) for x in places], offsets, times_s)
        if kind == "inner_mutes":
            places, cuts_s = np.append(places, places[-1]), np.append(cuts_s, self.gather.time.last)
        line.setData(places, cuts_s)
        markers.setData(self.place_of(offsets), times_s)

    def show_killed(self, killed: frozenset[int]) -> None:
        """Strike out the traces at these positions in the file."""
        gather = self.gather
        indices = gather.trace_indices.tolist() if gather and killed else []
        places = [place for place, index in enumerate(indices) if index in killed]
        ends = [gather.time.first, gather.time.last, np.nan] if gather else []
        self._killed.setData(np.repeat(places, 3).astype(float), np.tile(ends, len(places)))
