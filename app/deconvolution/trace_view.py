"""One trace in detail: its fit, each method's reflectivity, and how Gold converged."""

from collections.abc import Sequence
from contextlib import suppress
from dataclasses import dataclass, replace

import numpy as np
from PyQt6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from velpick.app.deconvolution.results import COLOURS
from velpick.app.kit.labels import plain_tip
from velpick.app.kit.theme import GREY
from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.app.plots.panel import Span
from velpick.core.deconvolution.design import Design
from velpick.core.deconvolution.methods import Deconvolved, deconvolve
from velpick.core.deconvolution.settings import METHOD_NAMES, DeconvolutionSettings, Method
from velpick.core.errors import VelpickError
from velpick.core.jobs.progress import Progress
from velpick.core.traces import Floats, Sampling


@dataclass(frozen=True, eq=False)
class TraceDetail:
    """A whole trace and its results; the convergence is that of the window around ``sample``."""

    label: str
    time: Sampling
    sample: int
    trace: Floats
    results: dict[Method, Deconvolved]


def solve_trace(
    trace: Floats,
    design: Design,
    settings: DeconvolutionSettings,
    methods: Sequence[Method],
    progress: Progress,
) -> dict[Method, Deconvolved]:
    """A method that refuses the trace is left out; its panel in the section says why."""
    results = {}
    for method in methods:
        with suppress(VelpickError):
            asked = replace(settings, method=method)
            results[method] = deconvolve(trace, design, asked, progress=progress)
    return results


class TraceView(QWidget):
    def __init__(self) -> None:
        super().__init__()
        self.detail: TraceDetail | None = None
        self.fit = CurvePanel("", "Time (s)", "Of input peak")
        self.reflectivity = CurvePanel("", "Time (s)", "Of own peak")
        self.convergence = CurvePanel("", "Iteration", "log₁₀ of ratio")
        self.panels = (self.fit, self.reflectivity, self.convergence)
        tips = (
            "The trace, and the part of it that the first method with a wavelet explains",
            "The reflectivity by each method, scaled to its own peak in this stretch",
            "The objective J and the duality gap J − D, over the final J, in the window of the "
            "time that was clicked. Gold stops when the gap reaches the tolerance: −2 for 0.01.",
        )
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(0)
        for panel, tip in zip(self.panels, tips, strict=True):
            panel.setToolTip(plain_tip(tip))
            panel.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            layout.addWidget(panel, 1)
        self.fit.view.setXLink(self.reflectivity.view)

    def show_detail(self, detail: TraceDetail | None, span_s: Span, truth: Floats | None) -> None:
        """Draw the times ``span_s``; ``truth`` is the true reflectivity, where it is known."""
        self.detail = detail
        if detail is None:
            for panel in self.panels:
                panel.show_curves([])
            return
        drawn = detail.time.between(*span_s)
        times = detail.time.values[drawn]

        def scaled(values: Floats, like: Floats | None = None) -> Floats:
            return values[drawn] / (np.abs((values if like is None else like)[drawn]).max() or 1.0)

        fit = [Curve(times, scaled(detail.trace), detail.label, GREY, width=2.5)]
        spikes, convergence = [], []
        for method, result in detail.results.items():
            name, colour = METHOD_NAMES[method], COLOURS[method]
            if result.denoised is not None and len(fit) == 1:
                denoised = scaled(result.denoised[0], detail.trace)
                fit.append(Curve(times, denoised, f"{name} denoised", colour, width=1))
            spikes.append(Curve(times, scaled(result.reflectivity[0]), name, colour, width=1.2))
            convergence += _convergence(method, result, detail.sample)
        if truth is not None:
            true = scaled(truth)
            spikes.append(Curve(times[true != 0], true[true != 0], "True", GREY, dots=True))
        self.fit.show_curves(fit, span_s, (-1.2, 1.2))
        self.reflectivity.show_curves(spikes[::-1], span_s, (-1.2, 1.2))
        self.convergence.show_curves(convergence)
        if not convergence:
            self.convergence.legend.setText("Nothing iterates here")

    def zoom_to_fit(self) -> None:
        for panel in self.panels:
            panel.zoom_to_fit()


def _convergence(method: Method, result: Deconvolved, sample: int) -> list[Curve]:
    curves = []
    for core, solution in result.solves:
        taken = np.isfinite(solution.objective[0])
        if not (core.start <= sample < core.stop and taken.any()):
            continue
        objective, bound = solution.objective[0, taken], solution.bound[0, taken]
        name = f"{METHOD_NAMES[method]}: J, {solution.iterations[0]} iterations"
        for values, label in ((objective, name), (objective - bound, "gap")):
            if np.isfinite(values).any():
                ratio = np.maximum(values / max(objective[-1], 1e-12 * objective[0], 1e-300), 1e-9)
                curves.append(
                    Curve(
                        solution.checks[taken], np.log10(ratio), label, COLOURS[method],
                        dashed=label == "gap", dots=len(values) == 1,
                    )
                )  # fmt: skip
    return curves
