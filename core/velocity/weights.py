"""How much each of some known locations counts at any other location."""

from bisect import bisect_right
from collections.abc import Sequence
from functools import lru_cache
from typing import cast

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.traces import Floats, Integers, Location

_EDGE_TESTS = 1 << 18
"""Point-to-edge distances held in memory at once."""


class LocationWeights:
    """Linear interpolation between locations, held beyond the outermost.

    In 3D it is linear on the Delaunay triangles of (inline, crossline), and a place outside their
    outline takes the value of the nearest point on it. Locations in one row act as a line.
    """

    def __init__(self, locations: Sequence[Location]) -> None:
        """``locations`` are sorted, distinct and at least one."""
        self.locations = tuple(locations)
        self._points = np.array(self.locations, float).reshape(len(self.locations), -1)
        spread = self._points - self._points[0]
        self._direction = spread[-1]
        self._along = spread @ self._direction
        self._mesh = None
        if spread.shape[1] == 2 and np.any(spread @ (self._direction[::-1] * (1, -1))):
            from scipy.spatial import Delaunay

            self._mesh = Delaunay(spread)
            # scipy builds its search tables at the first search, which threads must not share.
            self._mesh.find_simplex(spread[:1])
            self._outline = self._mesh.convex_hull

    def at(self, location: Location) -> list[tuple[Location, float]]:
        """The known locations that count at ``location``, in order, with weights that sum to 1."""
        if isinstance(location, int) and isinstance(self.locations[0], int):
            return _between_cdps(cast(Sequence[int], self.locations), location)
        indices, weights = self.over([location])
        pairs = sorted(zip(indices[0].tolist(), weights[0].tolist(), strict=True))
        return [(self.locations[index], weight) for index, weight in pairs if weight]

    def over(self, locations: Sequence[Location] | Integers) -> tuple[Integers, Floats]:
        """Three indices into the known locations, and their weights, for each of ``locations``."""
        indices = np.zeros((len(locations), 3), np.intp)
        weights = np.zeros((len(locations), 3))
        if len(self.locations) == 1 or not len(locations):
            weights[:, 0] = 1
            return indices, weights
        points = np.array(locations, float).reshape(len(locations), -1)
        if points.shape[1] != self._points.shape[1]:
            kinds = {1: "CDP", 2: "inline and crossline"}
            raise VelpickError(
                f"The table is located by {kinds[self._points.shape[1]]} but the survey by "
                f"{kinds[points.shape[1]]}: use a table made for this survey."
            )
        points -= self._points[0]
        if self._mesh is None:
            place = np.interp(points @ self._direction, self._along, np.arange(len(self._along)))
            indices[:, 0], indices[:, 1] = np.floor(place), np.ceil(place)
            weights[:, 1] = place - indices[:, 0]
        else:
            triangles = self._mesh.find_simplex(points)
            affine = self._mesh.transform[triangles]
            indices[:] = self._mesh.simplices[triangles][:, [2, 0, 1]]
            weights[:, 1:] = np.einsum("nij,nj->ni", affine[:, :2], points - affine[:, 2])
            outside = np.flatnonzero(triangles < 0)
            step = max(_EDGE_TESTS // len(self._outline), 1)
            for start in range(0, len(outside), step):
                part = outside[start : start + step]
                indices[part, :2], weights[part, 1] = self._on_outline(points[part])
                weights[part, 2] = 0
        weights[:, 0] = 1 - weights.sum(axis=1)
        weights[weights < 1e-10] = 0
        return indices, weights / weights.sum(axis=1, keepdims=True)

    def adjacent(self, location: Location) -> list[Location]:
        """The known locations joined to ``location``, itself known, along the line or an edge."""
        index = self.locations.index(location)
        if self._mesh is None:
            found = [i for i in (index - 1, index + 1) if 0 <= i < len(self.locations)]
        else:
            starts, vertices = self._mesh.vertex_neighbor_vertices
            found = sorted(vertices[starts[index] : starts[index + 1]])
        return [self.locations[i] for i in found]

    def _on_outline(self, points: Floats) -> tuple[Integers, Floats]:
        """The nearest edge of the outline to each point, and how far along it that is."""
        starts, ends = (self._points - self._points[0])[self._outline.T]
        edges, reach = ends - starts, points[:, None] - starts
        along = np.clip((reach * edges).sum(axis=2) / (edges**2).sum(axis=1), 0, 1)
        nearest = ((reach - along[..., None] * edges) ** 2).sum(axis=2).argmin(axis=1)
        return self._outline[nearest], along[np.arange(len(points)), nearest]


def _between_cdps(cdps: Sequence[int], cdp: int) -> list[tuple[Location, float]]:
    """What ``over`` gives for one CDP, without arrays: a stack asks at every CDP."""
    place = bisect_right(cdps, cdp)
    before, after = cdps[max(place - 1, 0)], cdps[min(place, len(cdps) - 1)]
    if before in (cdp, after):
        return [(before, 1.0)]
    weight = (cdp - before) / (after - before)
    return [(before, 1 - weight), (after, weight)]


@lru_cache(maxsize=8)
def weights_between(locations: tuple[Location, ...]) -> LocationWeights:
    """Shared weights, since most edits change a function and leave the locations alone."""
    return LocationWeights(locations)
