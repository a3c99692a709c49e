"""A cube from above: a time slice, a map along a horizon, or 1/Q between two surfaces."""

import math
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial
from pathlib import Path
from typing import Literal

import numpy as np
from PyQt6.QtCore import QRectF, pyqtSignal

from velpick.app.attenuation.attribute_panel import (
    AttributePanel,
    Drawing,
    attribute_named,
    fitted_scale,
)
from velpick.app.attenuation.attribute_view import NAMES, attribute_words
from velpick.app.attenuation.interval_view import IntervalView
from velpick.app.attenuation.surface_chooser import SurfaceChooser
from velpick.app.attenuation.view import Export, Scene, View
from velpick.app.kit.forms import SettingsForm, group
from velpick.app.kit.runner import JobRunner, one_shot
from velpick.app.kit.status import NoticeBar
from velpick.app.kit.theme import ORANGE
from velpick.app.plots.panel import Panel, Span
from velpick.core.attenuation.attributes import Attribute, fields_used
from velpick.core.attenuation.interval import Interval, Surface, times_at
from velpick.core.attenuation.maps import Along, Between, Quantity, map_cells, write_map
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress
from velpick.core.settings import Settings, setting
from velpick.core.traces import Sampling

_FIRST_LOOK_CELLS, _MOST_CELLS = 40, 300
"""Along each side."""
_SETTLE_MS = 200
_INTERVAL = "Interval 1/Q"


@dataclass(frozen=True)
class MapChoices(Settings):
    shows: Literal[
        "Seismic",
        "Centroid of scale",
        "Centroid frequency",
        "Reassigned centroid",
        "Absorption gradient",
        "Amplitude",
        "1/Q",
        "Interval 1/Q",
    ] = setting(
        "Centroid frequency", "Shows", "Interval 1/Q lies between the Interval Q view's surfaces."
    )
    shift: float = setting(
        0.0, "Shift", "Moves the map down from the horizon.",
        unit="s", minimum=-30, maximum=30, step=0.02,
    )  # fmt: skip


class MapView(View):
    """Crosslines run across and inlines up, each drawn at its place in the grid.

    A large cube is first drawn coarsely, and never finer than the part on view needs.
    """

    title = "Map"
    tip = "A time slice of a cube, or a map along a horizon"

    bin_clicked = pyqtSignal(int, int)
    """The inline and the crossline."""
    area_boxed = pyqtSignal(object)
    """The ranges of inlines and crosslines."""

    def __init__(
        self, jobs: JobRunner, notices: NoticeBar, section: Panel, interval: IntervalView
    ) -> None:
        super().__init__(jobs, notices)
        self.side = self.panel = AttributePanel(downward=False)
        self.panel.set_axis_names("Crossline", "Inline")
        self.panel.canvas.grid.setContentsMargins(0, 0, 8, 0)
        self.form = SettingsForm(MapChoices(), remember_as="Attenuation/map")
        self.level = SurfaceChooser("The level of the map")
        hint = "Click the section for a time, and the map for a line."
        self.groups = [group("Map", self.level, self.form, hint=hint)]
        self._interval = interval
        self._mapped: object = None
        self._level_line, self._section_line = (
            p.add_curve(ORANGE, 2) for p in (section, self.panel)
        )
        self._settle = one_shot(self, _SETTLE_MS, self.redraw)
        self.panel.view.sigRangeChanged.connect(lambda: self._settle.start())
        for signal in (self.form.changed, self.level.changed):
            signal.connect(self.redraw)
        self.panel.canvas.clicked.connect(lambda x, y: self.bin_clicked.emit(*self._bin(x, y)))
        self.panel.canvas.boxed.connect(self._take_box)

    def reset(self, survey: Survey) -> None:
        super().reset(survey)
        self.level.set_axis(survey.time)
        self.level.set_time(survey.time.values[survey.time.count // 2])
        self.panel.extents = [None, None]
        self._mapped = None

    def choose_time(self, time_s: float) -> None:
        assert self.scene
        time = self.scene.survey.time
        self.level.set_time(time.values[time.nearest(time_s)])
        self.redraw()

    def hide(self) -> None:
        super().hide()
        self._level_line.hide()

    def attribute(self, scene: Scene) -> Attribute | None:
        shows = self.form.settings.shows
        return None if shows == "Seismic" else attribute_named(NAMES.get(shows, "inverse-q"), scene)

    def draw(self, scene: Scene) -> None:
        grid, panel, attribute = scene.volume.grid, self.panel, self.attribute(scene)
        between = self.form.settings.shows == _INTERVAL
        self.level.setEnabled(not between)
        self.form.set_row_visible("shift", bool(self.level.horizon) and not between)
        top, base = self._interval.top, self._interval.base
        surfaces = (top.choice, base.choice) if between else (self.level.choice, self._shift_s)
        if self._mapped != (mapped := (between, attribute, surfaces)):
            self._mapped = mapped
            panel.clear()
            self.drop("map")
            where = f"at {self.level.label}" + f" {self._shift_s:+g} s" * bool(self._shift_s)
            where = f"from {top.label} to {base.label}" if between else where
            if attribute:
                panel.name(f"{attribute.title} {where}", attribute.caption, attribute.description)
            else:
                panel.name(f"Seismic {where}", "")
            panel.canvas.x_axis.set_numbers(grid.column_numbers.astype(float))
            panel.canvas.y_axis.set_numbers(grid.row_numbers.astype(float))
            panel.set_extents((-0.5, grid.shape[1] - 0.5), (-0.5, grid.shape[0] - 0.5))
        ends = scene.line.indices[[0, -1]]
        self._section_line.setData(grid.columns[ends], grid.rows[ends])
        times_s = times_at(self.level.surface, scene.line.indices) + self._shift_s
        self._level_line.setData(np.arange(len(times_s)), times_s)
        self._level_line.setVisible(not between)

        spans = list(zip(panel.view.viewRange(), grid.shape[::-1], strict=True))
        most = _MOST_CELLS if panel.drawing else _FIRST_LOOK_CELLS
        columns, rows = (_cells(span, count, most) for span, count in spans)
        work = partial(_drawing, scene, attribute, self._quantity(scene), rows, columns)
        self.compute("map", (mapped, rows, columns), work, self._arrived, "Mapping")

    def describe(self, x: float, y: float) -> str:
        value = self.panel.drawing.describe(x, y) if self.panel.drawing else ""
        return "Inline {}     Crossline {}     ".format(*self._bin(x, y)) + value

    def fields_used(self, scene: Scene) -> set[str]:
        names = set(fields_used(attribute.name) if (attribute := self.attribute(scene)) else ())
        return names - {"separation"} if self.form.settings.shows == _INTERVAL else names

    def exports(self, scene: Scene) -> list[Export]:
        attribute, survey, quantity = self.attribute(scene), scene.survey, self._quantity(scene)
        if self.form.settings.shows == _INTERVAL:
            return [self._interval.map_export(scene, ())]
        name = scene.output_name(f"{attribute.name if attribute else 'seismic'}_map.csv")
        inputs = [self.level.horizon.path] if self.level.horizon else []

        def write(path: Path, progress: Progress) -> None:
            indices = np.arange(survey.trace_count)
            write_map(survey, indices, quantity(), path, inputs=inputs, progress=progress)

        words = attribute_words(attribute) if attribute else ["--attribute", "seismic"]
        words += ["--along", self.level.word, *["--shift", self._shift_s] * bool(self._shift_s)]
        return [Export("Map", name, write, scene.command(*words, "-o", name))]

    @property
    def _shift_s(self) -> float:
        return self.form.settings.shift if self.level.horizon else 0.0

    def _quantity(self, scene: Scene) -> Callable[[], Quantity]:
        """What is mapped, to be made on a worker thread since it looks at every trace's picks."""
        if self.form.settings.shows == _INTERVAL:
            return partial(_between, scene, self._interval.top.surface, self._interval.base.surface)
        return partial(Along, self.level.surface + self._shift_s, self.attribute(scene))

    def _arrived(self, found: tuple[Drawing, tuple[str, ...]]) -> None:
        drawing, doubts = found
        first_look = self.panel.drawing is None
        self.panel.show_drawing(drawing, fitted_scale(drawing.attribute, drawing.result))
        self.remark("map", *doubts)
        if first_look:
            self.redraw()

    def _bin(self, x: float, y: float) -> tuple[int, int]:
        assert self.scene
        grid = self.scene.volume.grid
        return (
            int(grid.row_numbers.take(round(y), mode="clip")),
            int(grid.column_numbers.take(round(x), mode="clip")),
        )

    def _take_box(self, box: QRectF) -> None:
        first, last = self._bin(box.left(), box.top()), self._bin(box.right(), box.bottom())
        self.area_boxed.emit(
            (("inlines", (first[0], last[0])), ("crosslines", (first[1], last[1])))
        )


def _cells(span: Span, count: int, most: int) -> range:
    start, stop = max(math.floor(span[0]), 0), min(math.ceil(span[1]) + 1, count)
    return range(start, stop, max(math.ceil((stop - start) / most), 1))


def _between(scene: Scene, top: Surface, base: Surface) -> Quantity:
    everywhere = np.arange(scene.survey.trace_count)
    return Between(Interval.between(scene.volume, everywhere, top, base, scene.ratio), scene.ratio)


def _drawing(
    scene: Scene,
    attribute: Attribute | None,
    quantity: Callable[[], Quantity],
    rows: range,
    columns: range,
    progress: Progress,
) -> tuple[Drawing, tuple[str, ...]]:
    result = map_cells(scene.volume, rows, columns, quantity(), progress=progress)
    x, y = (Sampling(cells.start, cells.step, len(cells)) for cells in (columns, rows))
    return Drawing(attribute, result, x, y), result.doubts
