"""Attributes beside the section, and one over it."""

from dataclasses import dataclass, replace
from functools import partial
from pathlib import Path
from typing import Any, Literal

import numpy as np
from PyQt6.QtWidgets import QWidget

from velpick.app.attenuation.attribute_panel import (
    AttributePanel,
    Drawing,
    attribute_named,
    fitted_scale,
)
from velpick.app.attenuation.view import Export, Line, Scene, View, choose_one
from velpick.app.cli.flags import flags_for
from velpick.app.kit import dialogs
from velpick.app.kit.forms import SettingsForm, group
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import NoticeBar
from velpick.app.plots.colours import ColourScale
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.plots.panel import Panel
from velpick.core.attenuation.attributes import (
    KINDS,
    Attribute,
    attribute_section,
    edge_zone,
    fields_used,
)
from velpick.core.attenuation.suitability import check_stacked
from velpick.core.attenuation.whole_survey import write_attribute
from velpick.core.errors import SettingError
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress
from velpick.core.settings import Settings, setting
from velpick.core.traces import Sampling

Choice = Literal[
    "Centroid of scale",
    "Centroid frequency",
    "Reassigned centroid",
    "Absorption gradient",
    "Amplitude",
    "Second amplitude",
    "1/Q",
    "Standard error of 1/Q",
]
NAMES = {kind.title: name for name, kind in KINDS.items()}

_SLOTS = ("first", "second", "third", "fourth")


def _slot(default: Choice | None, label: str) -> Choice | None:
    return setting(default, label, "Only 1/Q is Q; the others are relative attributes.")


@dataclass(frozen=True)
class PanelChoices(Settings):
    first: Choice | None = _slot("Centroid of scale", "Panel 1")
    second: Choice | None = _slot("1/Q", "Panel 2")
    third: Choice | None = _slot(None, "Panel 3")
    fourth: Choice | None = _slot(None, "Panel 4")
    overlay: Choice | None = _slot(None, "Overlay")
    opacity: int = setting(
        50, "Opacity", "Of the overlay.", unit="%", minimum=5, maximum=100, step=10
    )
    second_frequency: float = setting(
        45.0, "Second frequency", "Of the second amplitude; a shadow is deeper at the higher one.",
        unit="Hz", minimum=0.5, maximum=1e5, step=1,
    )  # fmt: skip
    shade_edges: bool = setting(
        True, "Shade spoiled edges", "Veil values that lie within a window's reach of a mute."
    )


@dataclass(frozen=True)
class ColourRange(Settings):
    low: float = setting(0.0, "Lowest", "The value at the left of the colour bar, in its unit.")
    high: float = setting(1.0, "Highest", "The value at the right of the colour bar, in its unit.")

    def check(self) -> None:
        if self.low >= self.high:
            raise SettingError("The highest value must lie above the lowest.")


class AttributeView(View):
    """An attribute keeps its colour range from line to line, so that lines can be compared."""

    title = "Attributes"
    tip = "Attributes beside the section, or over it"

    def __init__(self, jobs: JobRunner, notices: NoticeBar, section: ImagePanel) -> None:
        super().__init__(jobs, notices)
        self.slots = {slot: AttributePanel() for slot in _SLOTS}
        self.panels = list(self.slots.values())
        self.form = SettingsForm(PanelChoices(), remember_as="Attenuation/panels")
        self.form.changed.connect(self.redraw)
        for slot in (*_SLOTS, "overlay"):  # Or the longest title would wrap every row.
            self.form.editors[slot].controls[0].setMinimumWidth(100)
        self.groups = [group("Shown", self.form)]
        self.scales: dict[Attribute, ColourScale] = {}
        self.drawings: dict[str, Drawing] = {}
        self._section = section
        self._drawn_for: dict[str, tuple[Line, Attribute]] = {}
        self._painted: dict[str, object] = {}

    def chosen(self, scene: Scene) -> dict[str, Attribute]:
        """The attribute of each slot that is in use."""
        choices, found = self.form.settings, {}
        for slot in (*_SLOTS, "overlay"):
            if (title := getattr(choices, slot)) in NAMES:
                found[slot] = attribute_named(NAMES[title], scene)
            elif title:
                found[slot] = attribute_named("amplitude", scene, choices.second_frequency)
        return found

    def reset(self, survey: Survey) -> None:
        super().reset(survey)
        self.scales.clear()

    def wanted_panels(self) -> list[Panel]:
        return [panel for slot, panel in self.slots.items() if getattr(self.form.settings, slot)]

    def hide(self) -> None:
        super().hide()
        self._section.clear_overlay()
        self._painted.clear()

    def draw(self, scene: Scene) -> None:
        chosen, choices = self.chosen(scene), self.form.settings
        self.form.set_row_visible("opacity", "overlay" in chosen)
        self.form.set_row_visible("second_frequency", "Second amplitude" in vars(choices).values())
        for slot in (*_SLOTS, "overlay"):
            attribute = chosen.get(slot)
            if self._drawn_for.get(slot) != (scene.line, attribute):
                self.drawings.pop(slot, None)
                self.drop(slot)
            if attribute:
                self._drawn_for[slot] = scene.line, attribute
                if panel := self.slots.get(slot):
                    panel.name(attribute.title, attribute.caption, attribute.description)
                work, done = partial(_drawing, scene, attribute), partial(self._arrived, slot)
                self.compute(slot, (scene.line, scene.part, attribute), work, done, attribute.title)
            else:
                self._drawn_for.pop(slot, None)
            self._paint(slot)

    def fit_colours(self) -> None:
        """Fit each attribute's colours to the traces and times on view."""
        assert self.scene
        (low, high), times_s = self.scene.places, self.scene.times_s
        for drawing in self.drawings.values():
            seen = drawing.result.values[drawing.x.between(low, high), drawing.y.between(*times_s)]
            if drawing.attribute and np.isfinite(seen).any():
                result = replace(drawing.result, values=seen)
                self.scales[drawing.attribute] = fitted_scale(drawing.attribute, result)
        self.redraw()

    def ask_range(self, parent: QWidget) -> None:
        drawn = {
            a.title: a for d in self.drawings.values() if (a := d.attribute) in self.scales and a
        }
        if title := choose_one(parent, "Whose colour range?", drawn):
            scale = self.scales[drawn[title]]
            given = dialogs.ask_settings(parent, title, ColourRange(scale.low, scale.high))
            if given:
                self.scales[drawn[title]] = replace(scale, low=given.low, high=given.high)
                self.redraw()

    def fields_used(self, scene: Scene) -> set[str]:
        return {name for a in self.chosen(scene).values() for name in fields_used(a.name)}

    def exports(self, scene: Scene) -> list[Export]:
        return [attribute_export(scene, a) for a in dict.fromkeys(self.chosen(scene).values())]

    def _arrived(self, slot: str, found: tuple[Drawing, tuple[str, ...]]) -> None:
        drawing, doubts = found
        self.drawings[slot] = drawing
        self.remark(slot, *doubts)
        self._paint(slot)

    def _paint(self, slot: str) -> None:
        drawing, choices = self.drawings.get(slot), self.form.settings
        if drawing is None or drawing.attribute is None:
            (self._section.clear_overlay if slot == "overlay" else self.slots[slot].clear)()
            return
        scale = self.scales.get(drawing.attribute) or fitted_scale(
            drawing.attribute, drawing.result
        )
        if np.isfinite(drawing.result.values[::4, ::4]).any():
            self.scales[drawing.attribute] = scale
        if self._painted.get(slot) == (drawing, scale, choices):
            return
        self._painted[slot] = drawing, scale, choices
        if slot != "overlay":
            shown = drawing if choices.shade_edges else replace(drawing, edges=None)
            self.slots[slot].show_drawing(shown, scale)
            return
        hidden = drawing.result.unresolved
        if choices.shade_edges and drawing.edges is not None:
            hidden = hidden | drawing.edges
        start, step = int(drawing.x.first), int(drawing.x.step)
        part = range(start, start + step * drawing.x.count, step)
        values = np.where(hidden, np.float32(np.nan), drawing.result.values)
        self._section.show_overlay(values, drawing.y, part, scale, choices.opacity / 100)


def _drawing(
    scene: Scene, attribute: Attribute, progress: Progress
) -> tuple[Drawing, tuple[str, ...]]:
    survey, part = scene.survey, scene.part
    if attribute.kind.is_q:
        check_stacked(survey, attribute.ratio)
    result = attribute_section(scene.volume, scene.indices, attribute, progress=progress)
    edges = edge_zone(attribute, result.values, survey.read_traces(scene.indices), survey.time.step)
    x = Sampling(part.start, part.step, len(part))
    return Drawing(attribute, result, x, survey.time, edges), result.doubts


def attribute_words(attribute: Attribute) -> list[Any]:
    return ["--attribute", attribute.name, attribute.settings, attribute.ratio]


def attribute_export(scene: Scene, attribute: Attribute) -> Export:
    survey = scene.survey
    at = f"_{attribute.settings.frequency:g}hz" * (attribute.name == "amplitude")
    name = scene.output_name(f"{attribute.name}{at}.sgy")
    flags = flags_for(attribute.settings) + flags_for(attribute.ratio)

    def write(path: Path, progress: Progress) -> None:
        if attribute.kind.is_q:
            check_stacked(survey, attribute.ratio)
        history = [" ".join([f"From {survey.path.name}", *flags])]
        write_attribute(survey, attribute, path, history, progress=progress)

    return Export(
        attribute.title, name, write, scene.command(*attribute_words(attribute), "-o", name)
    )
