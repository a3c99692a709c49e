"""The Deconvolution workspace: a section beside what each method makes of it."""

from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import QRectF
from PyQt6.QtWidgets import QSizePolicy

from velpick.app.cli.flags import command_line
from velpick.app.deconvolution.marks import MOST_TRACES, Marks, area_in, first_box, outline
from velpick.app.deconvolution.results import LowPane, ResultPanel, SpectraPlot, name_of
from velpick.app.deconvolution.runs import Area, Runs
from velpick.app.deconvolution.settings_panel import SettingsPanel
from velpick.app.deconvolution.trace_view import TraceDetail, TraceView, solve_trace
from velpick.app.kit import dialogs
from velpick.app.kit.labels import OneLine, plain_tip
from velpick.app.kit.section_workspace import SectionWorkspace
from velpick.app.kit.workspace import is_scratch
from velpick.app.plots.panel import extent
from velpick.app.plots.wavelet_view import NamedWavelet, WaveletView
from velpick.core.deconvolution.settings import (
    DeconvolutionSettings,
    DesignRegion,
    has_result,
    only_used,
)
from velpick.core.deconvolution.survey import (
    deconvolve_survey,
    describe,
    design_notes,
    region_around,
)
from velpick.core.io.wavelet_files import write_wavelet
from velpick.core.jobs.progress import Progress
from velpick.core.synthetic.reflectivity import MODELS, PEAK_HZ, wedge_model
from velpick.core.traces import Floats

_DEMO = "wedge"
_DEMO_TIMES_S = (0.085, 0.16)
_SENT = "# First export the input from the workspace that sent it, under this name."
_WAVELET_FORMATS = "Text (*.txt);;CSV (*.csv);;SEG-Y (*.sgy)"


class DeconvolutionWorkspace(SectionWorkspace):
    """The ``box`` follows every edit; the whole section is computed at first and on request."""

    title = "Deconvolution"
    invitation = (
        "Open a stacked line or a cube to take the wavelet out of it, by Gold's method beside "
        "Wiener and spiking deconvolution. The demo is a wedge that thins to 1 ms."
    )

    def __init__(self) -> None:
        super().__init__()
        self.runs = Runs(self.jobs)
        self.box: Area | None = None
        self.place, self._sample = 0, 0
        self._whole = True
        self._truth: Floats | None = None
        self.result_panels = [ResultPanel(self.input_panel) for _ in range(4)]
        for panel in self.result_panels:
            self.row.add_panel(panel)
        self.marks = [Marks(panel) for panel in self.row.panels]
        self.panel = SettingsPanel(self.title, self.display_group)
        self.spectra, self.wavelet, self.trace = SpectraPlot(), WaveletView(), TraceView()
        self.summary = OneLine()
        self._add_actions()
        self.add_dock("Settings", self.panel, shortcut="F9", button="Settings")
        first = self.add_dock("Spectra", LowPane(self.spectra), "bottom", shortcut="F6")
        self.add_dock("Wavelet", LowPane(self.wavelet), "bottom", shortcut="F7", tab_with=first)
        self.add_dock("Trace", LowPane(self.trace), "bottom", shortcut="F8", tab_with=first)
        self.summary.setContentsMargins(10, 0, 0, 0)
        self.summary.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.toolbar.addWidget(self.summary)
        self._connect()
        self.set_content(self.row)

    def _add_actions(self) -> None:
        add = self.add_action
        # fmt: off
        add("Deconvolve the whole section", self.run_whole, "Ctrl+R",
            "Apply the settings to the whole line on view", button="Whole section")
        self._needing_box = [
            add("Estimate the wavelet in the box", self.estimate_in_box, "E",
                "Design on the box, which Shift and a drag draws", button="Wavelet from box"),
            add("Zoom to the box", self.zoom_to_box, "Z", "Fill the panels with the box", "view"),
            add("Remove the box", partial(self.set_box, None), "Del",
                "Let the whole section follow the settings"),
        ]
        add("Estimate the wavelet everywhere", partial(self.panel.estimate_in, DesignRegion()),
            "Shift+E", "Design on the whole file")
        self.add_separator()
        self._broadband = add(
            "Through a broad wavelet",
            lambda on: self.panel.choose(result="broadband" if on else "reflectivity"), "B",
            "Show the reflectivity through a broad zero-phase wavelet", checked=False,
            button="Broadband")
        self._residual = add(
            "Residual", lambda on: self.panel.choose(residual=on), "R",
            "Show what is unexplained, on the input's scale", checked=False, button="Residual")
        self._true_reflectors = add(
            "True reflectors", lambda on: self._draw_marks(), "T",
            "Draw the demo's true reflectors", checked=True)
        add("Next trace", partial(self._step_trace, 1), "]", "In the Trace panel", "view")
        add("Previous trace", partial(self._step_trace, -1), "[", "In the Trace panel", "view")
        self._needing_design = [
            add("Export SEG-Y…", self.export_result, "Ctrl+E",
                "Write a result for the whole file, with its headers", "file", button="Export…"),
            add("Save wavelet…", self.save_wavelet, "Ctrl+Shift+W",
                "Write the wavelet as text or as one SEG-Y trace", "file"),
        ]
        # fmt: on

    def _connect(self) -> None:
        for panel in self.row.panels:
            panel.canvas.clicked.connect(self.choose_trace)
            panel.canvas.boxed.connect(self._boxed)
        self.panel.changed.connect(self._settings_changed)
        self.panel.choices_changed.connect(self._want)
        self.panel.choices_changed.connect(self._solve_trace)
        self.runs.changed.connect(self._draw)
        self.runs.designed.connect(self._solve_trace)
        self.jobs.cancelled.connect(self._stopped)
        self.row.view_settled.connect(lambda: self._draw_trace(self.trace.detail))
        self.docks["Trace"].visibilityChanged.connect(self._solve_trace)
        for plot in (self.spectra, self.wavelet):
            plot.pointed.connect(self.readout.setText)

    def open_demo(self) -> None:
        self.open_generated(
            f"{_DEMO}.sgy",
            lambda path, progress: MODELS[_DEMO].write(path),
            lambda: self.input_panel.view.setYRange(*_DEMO_TIMES_S, padding=0),
        )

    def command_line(self) -> str:
        survey, panel = self.survey, self.panel
        assert survey
        path, lines = survey.path, []
        if is_scratch(path):
            path = Path(path.name)
            lines = [command_line("synth", _DEMO, "-o", path) if self._truth is not None else _SENT]
        shared = (panel.wavelet, panel.region, survey.options)
        for settings in self._exports().values():
            lines.append(command_line("decon", path, settings, *shared, "-o", self._name(settings)))
        return "\n".join(lines) or "# Nothing is computed for this view."

    def zoom_to_fit(self) -> None:
        super().zoom_to_fit()
        for plot in (self.spectra, self.wavelet, self.trace):
            plot.zoom_to_fit()

    # What is computed.

    def survey_changed(self) -> None:
        survey = self.survey
        assert survey
        was_demo = self._truth is not None
        is_demo = survey.path.stem == _DEMO and is_scratch(survey.path)
        self._truth = wedge_model().reflectivity if is_demo else None
        self._true_reflectors.setEnabled(is_demo)
        if is_demo or was_demo:
            self.panel.reset(PEAK_HZ if is_demo else None)
        self.panel.start_afresh(survey)
        self.box, self.place = None, -1
        self._redesign()

    def line_changed(self) -> None:
        count = len(self.line)
        if not 0 <= self.place < count or (self.box and self.box.part.stop > count):
            self.box = first_box(count, self.time)
            self.place = count // 2
            self._sample = (self.box.first + self.box.stop if self.box else self.time.count) // 2
        self._whole = True
        self._want()
        self._solve_trace()

    def part_changed(self) -> None:
        self._want()

    def run_whole(self) -> None:
        self._whole = True
        self.readout.clear()
        if self.runs.design is None or self.runs.errors:
            self._redesign()
        self.reload_part()

    def set_box(self, box: Area | None) -> None:
        self.box = box
        self._want()
        self._draw_marks()

    def zoom_to_box(self) -> None:
        if self.box:
            self.input_panel.view.setRange(outline(self.box, self.time), padding=0)

    def estimate_in_box(self) -> None:
        if self.survey and self.box:
            time, indices = self.time.part(self.box.samples), self.box.indices(self.line)
            self.panel.estimate_in(region_around(self.survey, indices, (time.first, time.last)))
            self._bring_forward("Wavelet")

    def choose_trace(self, x: float, time_s: float) -> None:
        self.place = min(max(round(x), 0), len(self.line) - 1)
        self._sample = self.time.nearest(time_s)
        self._bring_forward("Trace")
        self._solve_trace()

    def _step_trace(self, places: int) -> None:
        self.choose_trace(self.place + places, self.time.values[self._sample])

    def _bring_forward(self, dock: str) -> None:
        self.docks[dock].show()
        self.docks[dock].raise_()

    def _boxed(self, box: QRectF) -> None:
        self.set_box(area_in(box, len(self.line), self.time))

    def _settings_changed(self) -> None:
        self._whole = False
        self._redesign()
        self._want()
        self._solve_trace()

    def _redesign(self) -> None:
        assert self.survey
        self.runs.redesign(self.survey, self.panel.wavelet, self.panel.region, self.panel.settings)

    def _want(self) -> None:
        if not len(self.line):
            return
        # A line that fits on a screen is done in one piece, so that no pan or zoom repeats it.
        part = range(len(self.line)) if len(self.line) <= MOST_TRACES else self.part
        section = Area(part, 0, self.time.count) if part and (self._whole or not self.box) else None
        self.runs.want(self.line, self.panel.choices.methods, self.box, section)

    def _stopped(self, key: str) -> None:
        if key.startswith(("export", "trace")):
            return
        self._whole = False
        self._draw()
        self.say("Stopped; Ctrl+R deconvolves the whole section.")

    def _solve_trace(self) -> None:
        survey, design, settings = self.survey, self.runs.design, self.runs.settings
        self.jobs.cancel("trace")
        self._draw_marks()
        if not (survey and design and self.dock_toggles["Trace"].isChecked()):
            self._draw_trace(None)
            return
        methods = self.panel.choices.methods
        index, sample = self.line[self.place : self.place + 1], self._sample
        label = f"{self.number_name} {self.numbers[self.place]}"

        def work(progress: Progress) -> TraceDetail:
            (trace,) = survey.read_traces(index)
            results = solve_trace(trace, design, settings, methods, progress)
            return TraceDetail(label, survey.time, sample, trace, results)

        self.jobs.start("trace", work, self._draw_trace, "One trace")

    # What is drawn.

    def _draw(self) -> None:
        runs, design, choices = self.runs, self.runs.design, self.panel.choices
        shown, for_spectra = choices.shown, []
        for place, panel in enumerate(self.result_panels):
            panel.setVisible(place < len(shown))
        for panel, (method, result) in zip(self.result_panels, shown, strict=False):
            boxed, whole = runs.outcome(method, runs.box), runs.outcome(method, runs.section)
            tip = describe(design, replace(runs.settings, method=method))[1:] if design else []
            panel.show_result(
                method, result, whole or boxed, runs.is_coming(method), "\n".join(tip)
            )
            if outcome := boxed if runs.box else whole:
                for_spectra.append((method, result, outcome))
        self.spectra.show_spectra(for_spectra, "in the box" if runs.box else "whole section")
        errors = [runs.errors[key] for key in ("design", *choices.methods) if key in runs.errors]
        self.notices.post("methods", *errors, error=True)
        self._update_actions()
        if design or not self.jobs.is_running("design"):
            self._draw_design()

    def _update_actions(self) -> None:
        choices = self.panel.choices
        for action in self._needing_box:
            action.setEnabled(self.box is not None)
        for action in self._needing_design:
            action.setEnabled(self.runs.design is not None)
        for action, on in (
            (self._broadband, choices.result == "broadband"),
            (self._residual, choices.residual),
        ):
            action.blockSignals(True)
            action.setChecked(on)
            action.blockSignals(False)

    def _draw_design(self) -> None:
        design, asked = self.runs.design, self.runs.settings
        each = [replace(asked, method=method) for method in self.panel.choices.methods]
        notes = [note for one in each for note in design_notes(design, one)] if design else []
        lines = [line for one in each for line in describe(design, one)[1:]] if design else []
        self.notices.post("design", *notes)
        self.summary.setText(".  ".join(dict.fromkeys(lines)))
        self.summary.setToolTip(plain_tip("\n".join(dict.fromkeys(lines))))
        self.wavelet.show_wavelets([NamedWavelet(design.wavelet, design.origin)] if design else [])

    def _draw_marks(self) -> None:
        place = self.place if self.dock_toggles["Trace"].isChecked() else None
        truth = self._truth if self._true_reflectors.isChecked() else None
        for panel, marks in zip(self.row.panels, self.marks, strict=True):
            panel.show_box(outline(self.box, self.time) if self.box else None)
            marks.show_trace(place, self.time)
            marks.show_reflectors(truth, self.time)

    def _draw_trace(self, detail: TraceDetail | None) -> None:
        """Show the times on view or, if they are many, those around the click."""
        top_s, base_s = self.input_panel.view.viewRange()[1]
        if base_s - top_s > 400 * self.time.step:
            top_s, base_s = extent(
                self.time.part(slice(max(self._sample - 60, 0), self._sample + 61))
            )
        truth = None if self._truth is None else self._truth[self.place]
        self.trace.show_detail(detail, (top_s, base_s), truth)

    # Results.

    def export_result(self) -> None:
        survey, design, exports = self.survey, self.runs.design, self._exports()
        if not (survey and design and exports):
            self.say("This view has nothing to export.")
            return
        title: str | None = next(iter(exports))
        if len(exports) > 1:
            title = dialogs.ask(self, "Which one should be written, for the whole file?", *exports)
        if title:
            settings, inputs = exports[title], self._inputs()

            def write(path: Path, progress: Progress) -> None:
                deconvolve_survey(survey, design, settings, path, inputs=inputs, progress=progress)

            self.export_segy(self._name(settings), write)

    def save_wavelet(self) -> None:
        design, inputs = self.runs.design, self._inputs()
        assert design and self.survey
        name = f"{self.survey.path.stem}-wavelet.txt"
        if path := dialogs.ask_save_path(self, "Save wavelet", _WAVELET_FORMATS, name):
            self.jobs.start(
                f"export {path}",
                lambda _: write_wavelet(design.wavelet, path, inputs),
                lambda _: self.say(f"Wrote {path}"),
            )

    def _exports(self) -> dict[str, DeconvolutionSettings]:
        return {
            name_of(method, result): only_used(self.panel.settings, method, result)
            for method, result in self.panel.choices.shown
            if has_result(method, result)
        }

    def _inputs(self) -> list[Path | str]:
        assert self.survey
        return [self.survey.path, *filter(None, [self.panel.wavelet.file])]

    def _name(self, settings: DeconvolutionSettings) -> str:
        assert self.survey
        return f"{self.survey.path.stem}-{settings.method}-{settings.result}.sgy"
