"""Where the traces of a stack or a velocity field lie, and the headers that say so."""

from dataclasses import dataclass, replace

import numpy as np

from velpick.core.io.coordinates import points, position_words
from velpick.core.io.headers import Headers, get_word, new_headers, scale_of, set_word
from velpick.core.io.survey import Survey
from velpick.core.traces import Floats, Location
from velpick.core.velocity.transect import holds, spread_over

_BINS_FITTED = 64
_MIDPOINTS_AVERAGED = 12
_SPARSEST = 50
"""A cube that would have more bins than this for each live one is no cube but a crooked line."""
_SMALL_CUBE = 10_000
_UNIT_WORDS = ("coordinate_scalar", "coordinate_units")
_EARLY_WORDS = ("cdp", *_UNIT_WORDS, "source_x", "source_y", "receiver_x", "receiver_y")
_LATER_WORDS = ("cdp_x", "cdp_y", "inline", "crossline", "shotpoint", "shotpoint_scalar")
"""Seismic Unix keeps other things in these bytes."""


@dataclass(frozen=True, eq=False)
class OutputGrid:
    """One trace for each location; in 3D, for each bin of the regular cube around them.

    Attributes:
        positions: the points of a header whose mean is a location's position; none if it has none.
        axes: the cube's inlines and crosslines; None where the survey's own locations are written.
        placing: gives (x, y) from (1, inline, crossline), for the bins that hold no trace.
        template: a live bin's header, which lends those bins its scalar and units.
    """

    survey: Survey
    positions: tuple[str, ...]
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
            headers[held] = self.headers_at([locations[i] for i in np.flatnonzero(held)])
        if not held.all():
            headers[~held] = self._missing_headers(np.array(locations)[~held])
        for name in ("trace_in_line", "trace_in_file"):
            set_word(headers, name, np.array(part) + 1)
        return headers

    def headers_at(self, locations: list[Location]) -> Headers:
        """Zero-offset headers, with the position words of each gather's nearest live trace.

        With no CDP coordinates, the position is the mean of a few midpoints across the offsets.
        """
        survey = self.survey
        most = _MIDPOINTS_AVERAGED if "source" in self.positions else 1
        gathers = [survey.gather_indices(location) for location in locations]
        lives = [traces[survey.live[traces]] for traces in gathers]
        pools = [live if live.size else dead for live, dead in zip(lives, gathers, strict=True)]
        drawn = [pool[:: -(-len(pool) // most)] for pool in pools]
        counts = [len(traces) for traces in drawn]
        read, firsts = survey.read_headers(np.concatenate(drawn)), np.cumsum([0, *counts[:-1]])
        nearest = read[firsts]
        if survey.is_stacked:
            return nearest
        copied = _EARLY_WORDS + (_LATER_WORDS if survey.layout.kind == "SEG-Y" else ())
        headers = new_headers(len(locations), **{name: get_word(nearest, name) for name in copied})
        names = ("inline", "crossline") if survey.is_3d else ("cdp",)
        for name, numbers in zip(names, np.reshape(locations, (len(locations), -1)).T, strict=True):
            set_word(headers, name, numbers)
        set_word(headers, "stacked_traces", [min(len(live), 2**15 - 1) for live in lives])
        if self.positions:
            # Scalars that differ within a gather are mistakes as often as not.
            scalars = get_word(read, "coordinate_scalar")
            alike = (scalars == scalars[firsts].repeat(counts)).astype(float)[:, None]
            each = np.mean([points(read, name) for name in self.positions], axis=0)
            _place(headers, np.add.reduceat(each * alike, firsts) / np.add.reduceat(alike, firsts))
        return headers

    def _missing_headers(self, bins: Floats) -> Headers:
        headers = new_headers(len(bins), inline=bins[:, 0], crossline=bins[:, 1])
        if self.placing is not None and self.template is not None:
            for name in _UNIT_WORDS:
                set_word(headers, name, get_word(self.template, name))
            _place(headers, self.placing[0] + bins @ self.placing[1:])
        return headers


def output_grid(survey: Survey) -> OutputGrid:
    fitted = spread_over(survey, _BINS_FITTED) or [survey.locations[0]]
    gathers = [survey.gather_indices(location) for location in fitted]
    probed = survey.read_headers([traces[survey.live[traces].argmax()] for traces in gathers])
    grid = OutputGrid(survey, position_words(probed, survey.layout, survey.is_stacked, len(fitted)))
    if not survey.is_3d:
        return grid
    inlines, crosslines = (
        range(int(axis[0]), int(axis[-1]) + 1, int(np.gcd.reduce(np.diff(axis))) or 1)
        for axis in (survey.line_numbers("inline"), survey.line_numbers("crossline"))
    )
    if len(inlines) * len(crosslines) > max(_SPARSEST * len(survey.folds), _SMALL_CUBE):
        return grid
    grid = replace(grid, axes=(inlines, crosslines))
    bins = np.array(fitted, float)
    design = np.column_stack([np.ones(len(bins)), bins - bins[0]])
    if not grid.positions or np.linalg.matrix_rank(design) < 3:
        return grid
    headers = grid.headers_at(fitted)
    known = np.mean([points(headers, name) for name in grid.positions], axis=0)
    placing = np.linalg.lstsq(design, known)[0]
    placing[0] -= bins[0] @ placing[1:]
    return replace(grid, placing=placing, template=headers[:1])


def _place(headers: Headers, positions: Floats) -> None:
    """Put the CDP, the source and the receiver at the same point, as loaders read any of them."""
    stored = positions / scale_of(get_word(headers, "coordinate_scalar"))[:, None]
    for name in ("cdp", "source", "receiver"):
        set_word(headers, f"{name}_x", stored[:, 0])
        set_word(headers, f"{name}_y", stored[:, 1])
