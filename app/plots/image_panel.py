"""A plot of traces or of any other grid of values, with its colour bar."""

from dataclasses import dataclass
from functools import partial
from typing import Literal

import numpy as np
from PyQt6.QtGui import QImage

from velpick.app.plots.colours import ColourBar, ColourScale, clip_level
from velpick.app.plots.panel import Panel, extent
from velpick.app.plots.raster import Grid, draw_density, draw_wiggles
from velpick.app.plots.raster_item import RasterItem
from velpick.core.settings import Settings, setting
from velpick.core.traces import Floats, Integers, Sampling, Section

_ROOMY_SPACING_PX = 7
_MOST_SAMPLES_A_ROW = 3


@dataclass(frozen=True)
class DisplaySettings(Settings):
    """How seismic amplitudes are drawn. No computed value depends on these."""

    style: Literal["auto", "density", "variable area", "wiggle"] = setting(
        "auto", "Style", "How traces are drawn; auto uses variable area where there is room."
    )
    colours: Literal["grey", "blue-red"] = setting(
        "grey", "Colours", "Colours of the density style."
    )
    clip: float = setting(
        99.0, "Clip", "Percentile of the amplitudes that reaches full colour or one trace spacing.",
        unit="%", minimum=50, maximum=100, step=0.5,
    )  # fmt: skip


class ImagePanel(Panel):
    """Shows seismic amplitudes, or values on a colour scale, under an optional overlay.

    For traces, x is the position along the line: trace i lies at x = i.
    """

    def __init__(self, title: str = "", downward: bool = True) -> None:
        self.display = DisplaySettings()
        self.clip = 1.0
        self.picture, self.overlay = RasterItem(), RasterItem()
        self.scale: ColourScale | None = None
        self._overlay_scale: ColourScale | None = None
        self._fixed_clip: float | None = None
        self._smooth = self._wiggling = False
        self.colour_bar = ColourBar()
        super().__init__(title, downward)
        self.column.addWidget(self.colour_bar)
        self.add_item(self.picture, z=0)
        self.add_item(self.overlay, z=1)

    def set_traces(self, numbers: Integers | Floats, name: str, time: Sampling) -> None:
        """Lay out the axes for a whole line, of which any part may then be shown."""
        self.canvas.x_axis.set_numbers(np.asarray(numbers, float))
        self.set_axis_names(name, "Time (s)")
        self.set_extents((-0.5, max(len(numbers), 1) - 0.5), extent(time))

    def show_traces(
        self,
        samples: Floats,
        time: Sampling,
        part: range | None = None,
        scale: ColourScale | None = None,
        clip: float | None = None,
    ) -> None:
        """Draw traces at the positions ``part``, leaving the axes alone.

        Args:
            scale: draws the values in these colours, not as seismic amplitudes.
            clip: the amplitude of full colour, to share it with another panel's ``clip``.
        """
        self.scale, self._fixed_clip, self._smooth = scale, clip, False
        self._draw(_traces_grid(samples, time, part))

    def show_section(
        self, section: Section, scale: ColourScale | None = None, clip: float | None = None
    ) -> None:
        self.set_traces(section.numbers, section.number_name, section.time)
        self.show_traces(section.samples, section.time, scale=scale, clip=clip)

    def show_grid(
        self, values: Floats, x: Sampling, y: Sampling, scale: ColourScale, smooth: bool = False
    ) -> None:
        """Draw ``values[x, y]`` on true axes, and fit the plot to them."""
        self.canvas.x_axis.set_numbers(None)
        self.set_extents(extent(x), extent(y))
        self.scale, self._smooth = scale, smooth
        self._draw(Grid(np.asarray(values, np.float32), x, y))

    def show_overlay(
        self,
        samples: Floats,
        time: Sampling,
        part: range | None,
        scale: ColourScale,
        opacity: float = 0.45,
        on_colour_bar: bool = True,
    ) -> None:
        """Lay translucent values over the traces; NaN is clear."""
        draw = partial(draw_density, scale=scale, smooth=False)
        self.overlay.set_picture(_traces_grid(samples, time, part), draw)
        self.overlay.setOpacity(opacity)
        self._overlay_scale = scale if on_colour_bar else None
        self._update_colour_bar()

    def clear_overlay(self) -> None:
        self.overlay.set_picture(None)
        self._overlay_scale = None
        self._update_colour_bar()

    def clear(self) -> None:
        self.picture.set_picture(None)
        self.clear_overlay()

    def set_display(self, display: DisplaySettings) -> None:
        self.display = display
        self._draw(self.picture.grid)

    def value_at(self, x: float, y: float) -> float:
        """The value drawn at a point; NaN where there is none."""
        grid = self.picture.grid
        if grid is None or not self.picture.boundingRect().contains(x, y):
            return np.nan
        return float(grid.values[grid.x.nearest(x), grid.y.nearest(y)])

    def take_palette(self) -> None:
        super().take_palette()
        self._draw(self.picture.grid)

    def _draw(self, grid: Grid | None) -> None:
        if self.scale:
            draw = partial(draw_density, scale=self.scale, smooth=self._smooth)
            self.picture.set_picture(grid, draw)
        elif grid:
            self.clip = self._fixed_clip or clip_level(grid.values, self.display.clip)
            self.picture.set_picture(grid, self._draw_seismic)
        self._update_colour_bar()

    def _seismic_scale(self) -> ColourScale:
        return ColourScale(-self.clip, self.clip, self.display.colours)

    def _draw_seismic(self, grid: Grid, columns: Sampling, rows: Sampling) -> QImage:
        style = self.display.style
        if style == "auto":
            spacing_px = grid.x.step / columns.step / self.devicePixelRatioF()
            roomy = (
                spacing_px >= _ROOMY_SPACING_PX
                and abs(rows.step) < _MOST_SAMPLES_A_ROW * grid.y.step
            )
            style = "variable area" if roomy else "density"
        self._wiggling = style != "density"
        self._update_colour_bar()
        if style == "density":
            return draw_density(grid, columns, rows, self._seismic_scale(), smooth=True)
        ink = self.palette().text().color().rgb()
        return draw_wiggles(grid, columns, rows, self.clip, style == "variable area", ink)

    def _update_colour_bar(self) -> None:
        own = self.scale or (None if self._wiggling else self._seismic_scale())
        self.colour_bar.set_scale(self._overlay_scale or (own if self.picture.grid else None))


def _traces_grid(samples: Floats, time: Sampling, part: range | None) -> Grid:
    part = part or range(len(samples))
    return Grid(
        np.asarray(samples, np.float32), Sampling(part.start, part.step, len(samples)), time
    )
