"""A panel that shows an attribute with what is known of its worth, and the attributes' names."""

from dataclasses import dataclass, replace
from functools import partial

import numpy as np
from PyQt6.QtCore import Qt

from velpick.app.attenuation.view import Scene
from velpick.app.kit.labels import OneLine, plain_tip
from velpick.app.plots.colours import ColourScale, clip_level
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.plots.panel import Panel
from velpick.app.plots.raster import Grid, draw_density
from velpick.app.plots.raster_item import RasterItem
from velpick.core.attenuation.attributes import Attribute, AttributeValues
from velpick.core.attenuation.estimate import is_resolved, q_text
from velpick.core.attenuation.windows import Mask
from velpick.core.traces import Sampling

# The centroids' maps run opposite ways, so that absorption is bright in both. No map here
# reaches black or white, which a blank shows in the two themes.
_COLOURS = {
    "scale-centroid": "viridis",
    "centroid": "viridis_r",
    "reassigned-centroid": "viridis_r",
}
_GREY = ColourScale(0, 1, "grey")
_UNRESOLVED_GREY, _EDGE_GREY, _EDGE_OPACITY = 0.45, 0.25, 0.6


def attribute_named(name: str, scene: Scene, hz: float | None = None) -> Attribute:
    """The attribute with those of the scene's settings that it uses, and no others."""
    settings = scene.relative if hz is None else replace(scene.relative, frequency=hz)
    return Attribute.using(name, settings, scene.ratio)


def fitted_scale(attribute: Attribute | None, result: AttributeValues) -> ColourScale:
    """Colours for the values, which are seismic amplitudes if there is no attribute."""
    if attribute is None:
        level = clip_level(result.values)
        return ColourScale(-level, level, "blue-red")
    if attribute.name == "inverse-q":
        level = clip_level(result.values)
        return ColourScale(-level, level, "diverging")
    unit = attribute.kind.unit.replace("no unit", "").replace("amplitude", "ampl.")
    return ColourScale.fitting(result.values, _COLOURS.get(attribute.name, "plasma"), unit)


def add_caption(panel: Panel) -> OneLine:
    """A line under the heading. In a row every panel needs one, or their time axes differ."""
    caption = OneLine()
    caption.setProperty("role", "hint")
    caption.setAlignment(Qt.AlignmentFlag.AlignCenter)
    panel.column.insertWidget(1, caption)
    return caption


@dataclass(frozen=True, eq=False)
class Drawing:
    """An attribute's values on two axes. ``edges`` marks those that a mute or an end spoils."""

    attribute: Attribute | None
    result: AttributeValues
    x: Sampling
    y: Sampling
    edges: Mask | None = None

    def describe(self, x: float, y: float) -> str:
        """The value at a point, in words."""
        title = self.attribute.title if self.attribute else "Amplitude"
        cell = self.x.nearest(x), self.y.nearest(y)
        value = float(self.result.values[cell])
        if np.isnan(value) or abs(self.x.values[cell[0]] - x) > self.x.step:
            return f"{title}: blank"
        unit = self.attribute.kind.unit if self.attribute else ""
        text = f"{title}: {value:.4g}" + f" {unit}" * ("Hz" in unit)
        if self.result.error is not None:
            error = float(self.result.error[cell])
            verdict = f"Q = {q_text(1 / value)}" if is_resolved(value, error) else "not resolved"
            text = f"{title}: {value:.4f} ± {2 * error:.4f}, {verdict}"
        return text + " (edge)" * bool(self.edges is not None and self.edges[cell])


class AttributePanel(ImagePanel):
    """Unresolved cells are grey, spoiled edges are veiled, and blanks show the ground."""

    def __init__(self, downward: bool = True) -> None:
        super().__init__(downward=downward)
        self.caption = add_caption(self)
        self.drawing: Drawing | None = None
        self.unresolved = self.add_item(RasterItem(), z=2)
        self.edges = self.add_item(RasterItem(), z=3)
        self.edges.setOpacity(_EDGE_OPACITY)

    def name(self, title: str, caption: str, tip: str = "") -> None:
        self.set_title(title, tip)
        self.caption.setText(caption)
        self.caption.setToolTip(plain_tip(tip or caption))

    def show_drawing(self, drawing: Drawing, scale: ColourScale) -> None:
        self.drawing, self.scale = drawing, scale
        self._draw(Grid(drawing.result.values, drawing.x, drawing.y))
        unresolved = None if drawing.result.error is None else drawing.result.unresolved
        for item, mask, grey in (
            (self.unresolved, unresolved, _UNRESOLVED_GREY),
            (self.edges, drawing.edges, _EDGE_GREY),
        ):
            if mask is None:
                item.set_picture(None)
            else:
                veil = np.where(mask, np.float32(grey), np.float32(np.nan))
                draw = partial(draw_density, scale=_GREY, smooth=False)
                item.set_picture(Grid(veil, drawing.x, drawing.y), draw)

    def clear(self) -> None:
        self.drawing, self.scale = None, None
        for item in (self.unresolved, self.edges):
            item.set_picture(None)
        super().clear()
