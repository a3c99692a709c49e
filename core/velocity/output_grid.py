"""Where the traces of a stack or a velocity field lie, and the headers that say so."""

from dataclasses import dataclass

import numpy as np

from velpick.core.io.headers import Headers, get_word, new_headers, scale_of, set_word
from velpick.core.io.survey import Survey
from velpick.core.traces import Floats, Location
from velpick.core.velocity.transect import holds

_BINS_FITTED = 64
_SPARSEST = 50
"""A cube that would have more bins than this for each live one is no cube but a crooked line."""
_SMALL_CUBE = 10_000
_POSITION_WORDS = ("cdp", "coordinate_scalar", "coordinate_units")
_LATER_POSITION_WORDS = ("inline", "crossline", "shotpoint", "shotpoint_scalar")


@dataclass(frozen=True, eq=False)
class OutputGrid:
    """One trace for each location; in 3D, for each bin of the regular cube around them.

    Attributes:
        axes: the cube's inlines and crosslines; None where the survey's own locations are written.
        placing: gives (x, y) from (1, inline, crossline), for the bins that hold no trace.
        template: a live bin's header, which lends those bins its scalar and units.
    """

    survey: Survey
    axes: tuple[range, range] | None = None
    placing: Floats | None = None
    template: Headers | None = None

    def __len__(self) -> int:
        return len(self.axes[0]) * len(self.axes[1]) if self.axes else len(self.survey.folds)

    def locations(self, part: range) -> list[Location]:
        if not self.axes:
            return list(self.survey.locations[part.start : part.stop])
        inlines, crosslines = self.axes
        return [(inlines[i // len(crosslines)], crosslines[i % len(crosslines)]) for i in part]

    def headers(self, part: range) -> Headers:
        locations = self.locations(part)
        held = np.array([holds(self.survey, location) for location in locations])
        headers = new_headers(len(part))
        if held.any():
            headers[held] = _headers_at(self.survey, [locations[i] for i in np.flatnonzero(held)])
        if not held.all():
            headers[~held] = self._missing_headers(np.array(locations)[~held])
        for name in ("trace_in_line", "trace_in_file"):
            set_word(headers, name, np.array(part) + 1)
        return headers

    def _missing_headers(self, bins: Floats) -> Headers:
        headers = new_headers(len(bins), inline=bins[:, 0], crossline=bins[:, 1])
        if self.placing is not None and self.template is not None:
            for name in ("coordinate_scalar", "coordinate_units"):
                set_word(headers, name, get_word(self.template, name))
            _place(headers, self.placing[0] + bins @ self.placing[1:])
        return headers


def output_grid(survey: Survey) -> OutputGrid:
    if not survey.is_3d:
        return OutputGrid(survey)
    inlines, crosslines = (
        range(int(axis[0]), int(axis[-1]) + 1, int(np.gcd.reduce(np.diff(axis))) or 1)
        for axis in (survey.line_numbers("inline"), survey.line_numbers("crossline"))
    )
    count = len(survey.locations)
    if len(inlines) * len(crosslines) > max(_SPARSEST * count, _SMALL_CUBE):
        return OutputGrid(survey)
    # Drawn at random, since a regular stride could fall on one crossline.
    drawn = np.random.default_rng(0).choice(count, min(count, _BINS_FITTED), replace=False)
    points = {at: survey.coordinates(at) for at in (survey.locations[i] for i in drawn)}
    known = {at: point for at, point in points.items() if point}
    bins = np.array(list(known), float).reshape(-1, 2)
    design = np.column_stack([np.ones(len(bins)), bins - bins[:1]])
    if len(bins) < 3 or np.linalg.matrix_rank(design) < 3:
        return OutputGrid(survey, (inlines, crosslines))
    placing = np.linalg.lstsq(design, np.array(list(known.values())))[0]
    placing[0] -= bins[0] @ placing[1:]
    return OutputGrid(survey, (inlines, crosslines), placing, _headers_at(survey, list(known)[:1]))


def _headers_at(survey: Survey, locations: list[Location]) -> Headers:
    """Zero-offset headers, with the position words of each gather's nearest live trace."""
    gathers = [survey.gather_indices(location) for location in locations]
    nearest = survey.read_headers([traces[survey.live[traces].argmax()] for traces in gathers])
    if survey.is_stacked:
        return nearest
    is_segy = survey.layout.kind == "SEG-Y"
    copied = _POSITION_WORDS + (_LATER_POSITION_WORDS if is_segy or survey.is_3d else ())
    headers = new_headers(len(locations), **{name: get_word(nearest, name) for name in copied})
    if not survey.is_3d:
        set_word(headers, "cdp", locations)
    folds = [min(np.count_nonzero(survey.live[traces]), 2**15 - 1) for traces in gathers]
    set_word(headers, "stacked_traces", folds)

    points = np.column_stack([get_word(nearest, "cdp_x"), get_word(nearest, "cdp_y")]) * is_segy
    unsure = ~points.all(axis=1) & (points.any(axis=1) | nearest[:, 72:88].any(axis=1))
    points = points * scale_of(get_word(nearest, "coordinate_scalar"))[:, None]
    for row in np.flatnonzero(unsure):
        points[row] = survey.coordinates(locations[row]) or (0.0, 0.0)
    _place(headers, points)
    return headers


def _place(headers: Headers, points: Floats) -> None:
    """Put the CDP, the source and the receiver at the same point, as loaders read any of them."""
    stored = points / scale_of(get_word(headers, "coordinate_scalar"))[:, None]
    for name in ("cdp", "source", "receiver"):
        set_word(headers, f"{name}_x", stored[:, 0])
        set_word(headers, f"{name}_y", stored[:, 1])
