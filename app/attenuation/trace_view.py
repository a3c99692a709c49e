"""One trace through every time-frequency transform, beside the section."""

from dataclasses import replace

import numpy as np

from velpick.app.attenuation.attribute_panel import (
    AttributePanel,
    Drawing,
    add_caption,
    attribute_named,
)
from velpick.app.attenuation.attribute_view import attribute_export
from velpick.app.attenuation.view import Export, Scene, View
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import NoticeBar
from velpick.app.kit.theme import ORANGE
from velpick.app.plots.colours import ColourScale, clip_level
from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.app.plots.panel import Panel, extent
from velpick.core.attenuation.attributes import CENTROIDS, AttributeValues, fields_used
from velpick.core.attenuation.trace_analysis import TraceAnalysis, analyse_trace, part_around
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress

_CAPTIONS = {
    "Spectrogram": ("fixed window", "The short-time Fourier transform"),
    "Scalogram": ("Morlet wavelets", "The wavelet transform, at each scale's frequency"),
    "Wigner-Ville": ("raw", "Sharp, with a cross-term half way between any two events"),
    "Smoothed": ("Wigner-Ville", "Smoothed in time and in lag, which removes the cross-terms"),
    "Reassigned": ("Wigner-Ville", "Each smoothed cell is moved to its centre of gravity"),
}
_CURVE_NAMES = dict(zip(CENTROIDS, ("scale", "smoothed", "reassigned"), strict=True))
_ENERGY_ON_VIEW = 0.995

_Pictures = dict[str, tuple[Drawing, ColourScale]]


class TraceView(View):
    """Colours follow the square root of the energy, so that weak events stay visible."""

    title = "Trace"
    tip = "The spectrogram, scalogram and Wigner-Ville distributions of the trace that you click"

    def __init__(self, jobs: JobRunner, notices: NoticeBar, section: Panel) -> None:
        super().__init__(jobs, notices)
        self.distributions = {name: AttributePanel() for name in _CAPTIONS}
        for name, panel in self.distributions.items():
            panel.name(name, *_CAPTIONS[name])
            panel.set_axis_names("Hz")
        self.centroids = CurvePanel("Centroids", "Frequency (Hz)", downward=True)
        self.caption = add_caption(self.centroids)
        self.panels = [*self.distributions.values(), self.centroids]
        self.analysis: TraceAnalysis | None = None
        self.place: int | None = None
        self._around_s = 0.0
        self._fitted = False
        self._marker = section.add_curve(ORANGE, 2)

    def reset(self, survey: Survey) -> None:
        super().reset(survey)
        self.place, self._around_s, self._fitted = None, survey.time.first, False

    def choose(self, x: float, time_s: float) -> None:
        self.place, self._around_s = round(x), time_s
        self.redraw()

    def step(self, traces: int) -> None:
        if self.scene and self.place is not None:
            self.choose(self.place + traces, self._around_s)

    def hide(self) -> None:
        super().hide()
        self._marker.hide()

    def draw(self, scene: Scene) -> None:
        line, time, around_s = scene.line, scene.survey.time, self._around_s
        middle = scene.part[len(scene.part) // 2]
        place = self.place = line.nearest(middle if self.place is None else self.place)
        self._marker.setData([place, place], list(extent(time)))
        self._marker.setVisible(len(line.indices) > 1)
        self.caption.setText(f"{line.number_name} {line.numbers[place]}")
        index, settings = int(line.indices[place]), replace(scene.relative, smooth_traces=1)

        def work(progress: Progress) -> tuple[TraceAnalysis, _Pictures]:
            trace = scene.survey.read_traces([index])[0]
            analysis = analyse_trace(trace, time, settings, around_s)
            return analysis, _pictures(analysis)

        request = index, settings, part_around(time, around_s)
        if self.compute("trace", request, work, self._arrived, "Transforming the trace"):
            self.analysis = None
            self.centroids.show_curves([])
            for panel in self.distributions.values():
                panel.clear()

    def describe(self, hz: float, time_s: float) -> str:
        parts = [self.caption.text(), f"{time_s:.3f} s", f"{hz:.1f} Hz"]
        if self.analysis and self.analysis.time.first <= time_s <= self.analysis.time.last:
            for name, values in self.analysis.centroids_hz.items():
                value = values[self.analysis.time.nearest(time_s)]
                shown = f"{value:.1f} Hz" if np.isfinite(value) else "blank"
                parts.append(f"{_CURVE_NAMES[name]} centroid: {shown}")
        return "     ".join(parts)

    def fields_used(self, scene: Scene) -> set[str]:
        names = {name for centroid in CENTROIDS for name in fields_used(centroid)}
        return names - {"smooth_traces"} | {"spectrum_window"}

    def exports(self, scene: Scene) -> list[Export]:
        alone = replace(scene, relative=replace(scene.relative, smooth_traces=1))
        return [attribute_export(alone, attribute_named(name, alone)) for name in CENTROIDS]

    def _arrived(self, found: tuple[TraceAnalysis, _Pictures]) -> None:
        assert self.scene
        analysis, pictures = found
        self.analysis, time = analysis, self.scene.survey.time
        spans = (0.0, 1 / (2 * time.step)), extent(time)
        curves = [
            Curve(values, analysis.time.values, _CURVE_NAMES[name], width=1)
            for name, values in analysis.centroids_hz.items()
        ]
        self.centroids.show_curves(curves, *spans)
        for name, panel in self.distributions.items():
            panel.set_extents(*spans)
            panel.show_drawing(*pictures[name])
        if not analysis.trace.any():
            self.remark("trace", f"{self.caption.text()} is a dead trace.")
        elif not self._fitted:
            self._fitted = True
            self.centroids.view.setXRange(0, _highest_hz(analysis), padding=0)
        if analysis.time.count < time.count:
            first_s, last_s = analysis.time.first, analysis.time.last
            self.remark("trace", f"Only {first_s:g} to {last_s:g} s, about the click, are shown.")


def _pictures(analysis: TraceAnalysis) -> _Pictures:
    pictures = {}
    for name, distribution in analysis.distributions.items():
        root = np.sign(distribution.energy) * np.sqrt(np.abs(distribution.energy))
        level = float(f"{clip_level(root, 99.9):.1g}")
        signed = name == "Wigner-Ville"
        scale = ColourScale(
            -level if signed else 0.0, level, "blue-red" if signed else "magma", "√E"
        )
        drawing = Drawing(None, AttributeValues(root), distribution.frequency, analysis.time)
        pictures[name] = drawing, scale
    return pictures


def _highest_hz(analysis: TraceAnalysis) -> float:
    spectrogram = analysis.distributions["Spectrogram"]
    energy = np.cumsum(spectrogram.energy.sum(axis=1))
    return 1.2 * spectrogram.frequency.values[np.searchsorted(energy, _ENERGY_ON_VIEW * energy[-1])]
