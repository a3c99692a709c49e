"""Interval Q between two times or horizons, with the spectral ratio that it comes from."""

from pathlib import Path
from typing import Any

import numpy as np
from PyQt6.QtCore import QRectF, pyqtSignal
from PyQt6.QtWidgets import QFormLayout, QHBoxLayout, QPushButton, QVBoxLayout, QWidget

from velpick.app.attenuation.interval_result import IntervalResult
from velpick.app.attenuation.surface_chooser import SurfaceChooser
from velpick.app.attenuation.view import Export, Scene, View
from velpick.app.kit.forms import SettingsForm, group
from velpick.app.kit.labels import plain_label
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import NoticeBar
from velpick.app.kit.theme import BLUE, ORANGE
from velpick.app.plots.panel import Panel
from velpick.core.attenuation.estimate import IntervalQ
from velpick.core.attenuation.interval import Interval, MeanSpectra, mean_spectra, times_at
from velpick.core.attenuation.maps import Between, write_map
from velpick.core.attenuation.settings import CheckSettings, RatioSettings
from velpick.core.attenuation.suitability import check_stacked
from velpick.core.attenuation.volume import Ranges, traces_within
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress

_MOST_POINTS = 4000


class IntervalView(View):
    """The spectra are averaged once; a new band only fits them again.

    Attributes:
        ranges: the traces that are averaged; empty for all.
    """

    title = "Interval Q"
    tip = "Q between two times or horizons; Shift+drag a box on the section"

    estimated = pyqtSignal()
    """``estimate`` has changed."""

    def __init__(self, jobs: JobRunner, notices: NoticeBar, section: Panel) -> None:
        super().__init__(jobs, notices)
        self.ranges: Ranges = ()
        self._location_name = ""
        self.estimate: IntervalQ | None = None
        self._spectra: MeanSpectra | None = None
        self.side = self.result = IntervalResult()
        self.top, self.base = SurfaceChooser("The upper window"), SurfaceChooser("The lower window")
        self.traces_label = plain_label()
        self.all_button = QPushButton("All traces")
        self.all_button.setToolTip("Average over the whole file, not over a box")
        self.all_button.clicked.connect(lambda: self.choose(()))
        self.form = SettingsForm(CheckSettings())
        body = QWidget()
        column, rows = QVBoxLayout(body), QFormLayout()
        column.setContentsMargins(0, 0, 0, 0)
        rows.setVerticalSpacing(4)
        rows.addRow("Top", self.top)
        rows.addRow("Base", self.base)
        rows.addRow("Over", self.traces_label)
        rows.addRow("", self.all_button)
        column.addLayout(rows)
        self.button_row = QHBoxLayout()
        column.addWidget(self.form)
        column.addLayout(self.button_row)
        self.groups = [group("Interval", body, hint="Shift+drag a box on the section.")]
        for signal in (self.top.changed, self.base.changed, self.form.changed):
            signal.connect(self.redraw)
        self._outline = [section.add_curve(colour, 2) for colour in (BLUE, ORANGE)]

    def reset(self, survey: Survey) -> None:
        """Start with a thick interval in the upper part of the record, over every trace."""
        super().reset(survey)
        time, self._location_name = survey.time, survey.location_name
        top_s = time.first + min(0.3 * (time.last - time.first), 1.0)
        base_s = top_s + min(0.4 * (time.last - time.first), 1.0)
        for chooser, time_s in ((self.top, top_s), (self.base, base_s)):
            chooser.set_axis(time)
            chooser.set_time(time.values[time.nearest(time_s)])
        self.choose(())

    def choose(self, ranges: Ranges) -> None:
        self.ranges = ranges
        parts = []
        for flag, (first, last) in ranges:
            name = self._location_name if flag == "cdps" else flag[:-1]
            parts.append(f"{name}s {first} to {last}" if first != last else f"{name} {first}")
        self.traces_label.setText(", ".join(parts) or "all traces")
        self.all_button.setEnabled(bool(ranges))
        self.redraw()

    def take_box(self, scene: Scene, box: QRectF) -> None:
        """The box gives the traces, and the time of each surface that is not a horizon."""
        survey, line, time = scene.survey, scene.line, scene.survey.time
        for chooser, time_s in ((self.top, box.top()), (self.base, box.bottom())):
            if chooser.horizon is None:
                chooser.set_time(time.values[time.nearest(time_s)])
        boxed = line.indices[line.nearest(box.left()) : line.nearest(box.right()) + 1]
        numbers = {
            name: getattr(survey, name)[boxed]
            for name in (("inlines", "crosslines") if survey.is_3d else ("cdps",))
        }
        self.choose(tuple((name, (int(n.min()), int(n.max()))) for name, n in numbers.items()))

    def hide(self) -> None:
        super().hide()
        for curve in self._outline:
            curve.hide()

    def draw(self, scene: Scene) -> None:
        ranges, top, base = self.ranges, self.top.surface, self.base.surface
        settings = RatioSettings(window=scene.ratio.window, unstacked=scene.ratio.unstacked)

        def work(progress: Progress) -> MeanSpectra:
            check_stacked(scene.survey, settings)
            indices = traces_within(scene.survey, ranges)
            return mean_spectra(scene.volume, indices, top, base, settings, progress=progress)

        request = ranges, self.top.choice, self.base.choice, settings
        if self.compute("spectra", request, work, self._arrived, "Averaging spectra"):
            self._spectra = None
        self._draw_outline(scene)
        self._fit(scene)

    def fields_used(self, scene: Scene) -> tuple[str, ...]:
        return ("band", "window", "unstacked")

    def commands(self, scene: Scene) -> list[str]:
        return [scene.command(*self.words(scene, self.ranges), self.form.settings)]

    def words(self, scene: Scene, ranges: Ranges) -> list[Any]:
        limits = [word for name, pair in ranges for word in (f"--{name}", *pair)]
        return ["--between", self.top.word, self.base.word, *limits, scene.ratio]

    def exports(self, scene: Scene) -> list[Export]:
        return [self.map_export(scene, self.ranges)]

    def map_export(self, scene: Scene, ranges: Ranges) -> Export:
        survey, name = scene.survey, scene.output_name("interval_q.csv")
        top, base = self.top.surface, self.base.surface
        inputs = [chooser.horizon.path for chooser in (self.top, self.base) if chooser.horizon]

        def write(path: Path, progress: Progress) -> None:
            check_stacked(survey, scene.ratio)
            indices = traces_within(survey, ranges)
            interval = Interval.between(scene.volume, indices, top, base, scene.ratio)
            quantity = Between(interval, scene.ratio)
            write_map(survey, indices, quantity, path, inputs=inputs, progress=progress)

        command = scene.command(*self.words(scene, ranges), "-o", name)
        return Export("Interval Q at each trace", name, write, command)

    def _arrived(self, spectra: MeanSpectra) -> None:
        assert self.scene
        self._spectra = spectra
        self._fit(self.scene)

    def _fit(self, scene: Scene) -> None:
        given = self._spectra, scene.ratio.band, self.form.settings.ricker
        last = self.estimate
        if last is None or given != (last.spectra, last.limits_hz, last.ricker_hz):
            self.estimate = IntervalQ(self._spectra, *given[1:]) if self._spectra else None
            self.result.show_estimate(self.estimate)
            self.estimated.emit()

    def _draw_outline(self, scene: Scene) -> None:
        """Each window's centre, in the colour of its spectrum, on the traces that count."""
        places = np.arange(0, len(scene.line.indices), len(scene.line.indices) // _MOST_POINTS + 1)
        indices, inside = scene.line.indices[places], np.ones(len(places), bool)
        for name, (first, last) in self.ranges:
            numbers = getattr(scene.survey, name)[indices]
            inside &= (numbers >= first) & (numbers <= last)
        x = (places[:, None] + [-0.5, 0.5]).ravel()
        for curve, chooser in zip(self._outline, (self.top, self.base), strict=True):
            curve.setData(x, np.where(inside, times_at(chooser.surface, indices), np.nan).repeat(2))
            curve.show()
