"""The Source matching workspace: a section before and after, its wavelets and its mis-tie."""

from collections.abc import Callable
from dataclasses import replace
from pathlib import Path

import numpy as np
from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import QLabel

from velpick.app.cli.flags import command_line
from velpick.app.kit.opening import open_in_background
from velpick.app.kit.section_workspace import SectionWorkspace
from velpick.app.kit.workspace import Writer, is_scratch
from velpick.app.matching.results import MistieTable, StepBrowser
from velpick.app.matching.settings_panel import SettingsPanel
from velpick.app.matching.source_strip import HEIGHT_PX, SourceStrip, side_colours
from velpick.app.plots.image_panel import ImagePanel
from velpick.core.errors import SettingError, VelpickError
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress, stage
from velpick.core.matching.design import MatchDesign, design_match
from velpick.core.matching.records import Records, header_sweep, records_of
from velpick.core.matching.settings import MatchSettings, RecordingSettings, SourceSettings
from velpick.core.matching.survey import write_matched
from velpick.core.matching.wavelets import Gallery, step_filters, step_wavelets
from velpick.core.settings import Settings
from velpick.core.synthetic.sources import MODELS
from velpick.core.traces import Floats, Integers

_DEMO, _DEMO_RECORDER = "sources-dipping", "sources-recorder"
_ASK_SOURCES = "Say under Sources in the settings (F9) which traces are vibroseis."
_ASK_SWEEP = (
    "Give the sweep or a pilot under Vibroseis in the settings (F9), or untick the shaping."
)
_CARRIED_OVER = (
    "The sweep or the recording filter in the settings (F9) was entered before this file was "
    "opened: check that it is this file's."
)
_TRACES_AT_ONCE = 128


def _recorder_beside(demo: Path) -> Path:
    return demo.with_name(f"{_DEMO_RECORDER}.sgy")


class MatchingWorkspace(SectionWorkspace):
    """Each stage follows from the last: the survey, its ``records``, their ``design``, the view."""

    title = "Source matching"
    invitation = (
        "Open a line shot partly with vibrators and partly with dynamite, stacked or not. If each "
        "source has its own file, open one and name the other in the settings."
    )

    def __init__(self) -> None:
        super().__init__()
        self.records: Records | None = None
        self.design: MatchDesign | None = None
        self._sources = SourceSettings()
        self._second_surveys: list[Survey] = []
        self._before_demo: MatchSettings | None = None
        self._carried_over: set[Settings] = set()
        self.after_panel = ImagePanel("After")
        self.row.add_panel(self.after_panel)
        self.strips = [SourceStrip(panel) for panel in self.row.panels]
        self.row.ruler.column.insertSpacing(1, HEIGHT_PX)

        self.panel = SettingsPanel(self.title, self.display_group)
        self.panel.sources_changed.connect(self.run)
        self.panel.settings_changed.connect(self._start_design)
        self.figures = MistieTable()
        self.wavelets = StepBrowser("The estimated wavelets after each step (W)", (-0.06, 0.1))
        self.filters = StepBrowser("The filters of each step (F)", (-0.15, 0.15))
        self._add_actions()
        self.add_dock("Mis-tie", self.figures, shortcut="F8").setMaximumHeight(
            11 * self.fontMetrics().height()
        )
        self.add_dock("Settings", self.panel, shortcut="F9", button="Settings")
        first = self.add_dock("Wavelets", self.wavelets, "bottom", shortcut="F6")
        self.add_dock("Filters", self.filters, "bottom", shortcut="F7", tab_with=first)
        for browser in (self.wavelets, self.filters):
            browser.view.pointed.connect(self.readout.setText)
        self.key = QLabel()
        self.key.setTextFormat(Qt.TextFormat.RichText)
        self.key.setToolTip("The colours of the strips and the curves")
        self.toolbar.addWidget(self.key)
        self.jobs.cancelled.connect(lambda: self.say("Stopped; Ctrl+R starts again."))
        self.set_content(self.row)

    def _add_actions(self) -> None:
        self.add_action("Match again", self.run, "Ctrl+R", "Design the match and draw it again")
        self.add_action(
            "Next wavelets", lambda: self.wavelets.step(1), "W", "The wavelets of the next step"
        )
        self.add_action(
            "Next filters", lambda: self.filters.step(1), "F", "The next step's filters"
        )
        self.add_separator()
        self.export_action = self.add_action(
            "Export SEG-Y…", lambda: self.export_segy(*self._result()), "Ctrl+E",
            "Write the matched traces with their own headers", "file", button="Export…",
        )  # fmt: skip
        self.send_actions = {
            title: self.add_action(
                f"Open in {title}",
                lambda title=title: self.send_to(title, *self._result()),
                shortcut,
                f"Open the matched {what} in the {title} workspace",
                button=f"Open in {title}" if title == "Velocity" else "",
            )
            for title, what, shortcut in (
                ("Velocity", "prestack records", "Ctrl+Shift+V"),
                ("Attenuation", "stack", "Ctrl+Shift+A"),
                ("Deconvolution", "traces", "Ctrl+Shift+D"),
            )
        }

    def open_demo(self) -> None:
        def write(path: Path, progress: Progress) -> None:
            MODELS[_DEMO].write(path)
            MODELS[_DEMO_RECORDER].write(_recorder_beside(path))

        self.open_generated(f"{_DEMO}.sgy", write)

    def command_line(self) -> str:
        survey = self.survey
        assert survey
        path, settings, lines = survey.path, self.panel.settings, []
        if self._is_demo():
            recorder, path = _recorder_beside(path), Path(path.name)
            lines.append(command_line("synth", _DEMO, "-o", path))
            if settings.recording.pulse_test == str(recorder):
                lines.append(command_line("synth", _DEMO_RECORDER, "-o", recorder.name))
                recording = replace(settings.recording, pulse_test=recorder.name)
                settings = replace(settings, recording=recording)
        groups = (self._sources, *settings.groups, survey.options)
        return "\n".join([*lines, command_line("match", path, *groups, "-o", self._result_name())])

    def zoom_to_fit(self) -> None:
        super().zoom_to_fit()
        self.wavelets.view.zoom_to_fit()
        self.filters.view.zoom_to_fit()

    def release(self) -> None:
        super().release()
        for survey in self._second_surveys:
            survey.close()

    # From the survey to the design.

    def survey_changed(self) -> None:
        survey = self.survey
        assert survey
        self.records, self._sources = None, SourceSettings()
        self._show_design(None)
        self.input_panel.set_title("Before", str(survey.path))
        settings, self._before_demo = self._before_demo or self.panel.settings, None
        if self._is_demo():
            recording = RecordingSettings(pulse_test=str(_recorder_beside(survey.path)))
            settings, self._before_demo = MatchSettings(recording=recording), settings
        self.panel.start_afresh(settings)
        held, blank = self.panel.settings, MatchSettings()
        self._carried_over = {held.sweep, held.recording} - {blank.sweep, blank.recording}
        if self._is_demo():
            self._carried_over.clear()
        self.panel.forms["comparison"].set_length_unit(survey.length_unit)

        def take(stated: tuple[tuple[float, ...], tuple[float, ...]] | None) -> None:
            if stated:
                self._carried_over.discard(self.panel.settings.sweep)
                self.panel.put("sweep", sweep=stated[0], sweep_tapers=stated[1], pilot=None)
            self.run()

        self.jobs.start("records", lambda _: header_sweep(survey), take)

    def run(self) -> None:
        """Work out each trace's source, and go on to the design."""
        survey = self.survey
        assert survey
        self.jobs.cancel("records", "second file")
        self._show_design(None)
        if self.panel.missing_source:
            self._lack_records(_ASK_SOURCES)
            return
        try:
            sources = self._sources = self.panel.sources
        except SettingError as error:
            self._lack_records(error)
            return

        def failed(error: VelpickError) -> None:
            self._lack_records(_ASK_SOURCES if sources == SourceSettings() else error)

        def split(second: Survey | None) -> None:
            if second:
                self._second_surveys.append(second)
                self.notices.post("file", *survey.warnings, *second.warnings)
            self.jobs.start(
                "records", lambda _: records_of(survey, second, sources), self._set_records,
                "Reading the sources", failed,
            )  # fmt: skip

        if name := sources.other or sources.reference:
            self._set_records(None)
            open_in_background(self, Path(name), survey.options, split, "second file")
        else:
            split(None)

    def _lack_records(self, why: str | VelpickError) -> None:
        self._set_records(None)
        self._lack_design(why)

    def _lack_design(self, why: str | VelpickError) -> None:
        if isinstance(why, str):
            self.notices.post("match", why)
        else:
            self.show_error(why)

    def _set_records(self, records: Records | None) -> None:
        self.records = records
        self.show_line()
        self._start_design()

    def _start_design(self) -> None:
        records, settings = self.records, self.panel.settings
        if records is None:
            return
        self._show_design(None)
        swept = any(side.source == "vibroseis" for side in records.sides)
        if swept and settings.shaping.shaping and not settings.sweep.is_given:
            self._lack_design(_ASK_SWEEP)
            return

        def work(progress: Progress) -> tuple[MatchDesign, Gallery, Gallery]:
            design = design_match(records, settings, stage(progress, 0, 0.8))
            return design, step_wavelets(design), step_filters(design)

        self.jobs.start("design", work, lambda result: self._show_design(*result), "Matching")

    def _show_design(
        self,
        design: MatchDesign | None,
        wavelets: Gallery | None = None,
        filters: Gallery | None = None,
    ) -> None:
        """Show a design; with None, take away everything that the last one gave."""
        self.jobs.cancel("design", "after")
        self.design = design
        self.figures.show_design(design)
        self.wavelets.show_gallery(wavelets or {}, design)
        self.filters.show_gallery(filters or {}, design)
        self.notices.post("error")
        self.notices.post("match", *(self._notes(design) if design else ()))
        is_stacked = bool(self.survey and self.survey.is_stacked)
        suits = {"Velocity": not is_stacked, "Attenuation": is_stacked}
        self.export_action.setEnabled(design is not None)
        for title, action in self.send_actions.items():
            action.setEnabled(design is not None and suits.get(title, True))
        self.after_panel.clear()
        self.part_changed()

    def _notes(self, design: MatchDesign) -> tuple[str, ...]:
        used = design.flow.settings
        is_doubtful = design.is_shaped and self._carried_over & {used.sweep, used.recording}
        return (_CARRIED_OVER, *design.notes) if is_doubtful else design.notes

    # The section.

    def lay_out_line(self) -> None:
        super().lay_out_line()
        records = self.records
        if records is None or len(records.traces.surveys) == 1:
            return
        traces, self.time = records.traces, records.traces.time
        on_line, along = np.arange(len(records.side_of)), "cdps"
        if traces.surveys[0].is_3d:
            on_line = np.flatnonzero(traces.joined(f"{self.chooser.axis}s") == self.chooser.number)
            along = "crosslines" if self.chooser.axis == "inline" else "inlines"
        self.line = records.in_order(on_line)
        self.numbers = traces.joined(along)[self.line]

    def input_reader(self) -> Callable[[Integers], Floats]:
        return self.records.traces.read if self.records else super().input_reader()

    def line_changed(self) -> None:
        records = self.records
        sides = records.side_of[self.line] if records else self.line[:0]
        colours = side_colours(records) if records else []
        for strip in self.strips:
            strip.show_sides(sides, colours)
        self.key.setText(
            "".join(
                f'&nbsp;&nbsp;&nbsp;<span style="color:{colour}">■</span> {side.name}'
                for side, colour in zip(records.sides if records else (), colours, strict=False)
            )
        )

    def part_changed(self) -> None:
        design, part, indices = self.design, self.part, self.indices_on_view
        if design is None or not part:
            return

        def work(progress: Progress) -> Floats:
            matched = []
            for first in range(0, len(indices), _TRACES_AT_ONCE):
                progress(first / len(indices))
                some = indices[first : first + _TRACES_AT_ONCE]
                samples = design.records.traces.read(some)
                matched.append(design.operators.apply(samples, design.records.side_of[some]))
            return np.concatenate(matched)

        def show(samples: Floats) -> None:
            self.after_panel.show_traces(samples, design.operators.time, part)

        self.jobs.start("after", work, show, "Filtering")

    def describe_point(self, panel: ImagePanel, x: float, time_s: float) -> str:
        text = super().describe_point(panel, x, time_s)
        if panel is not self.input_panel or self.records is None:
            return text
        side = self.records.sides[self.records.side_of[self.line[round(x)]]]
        return f"{side.name}     {text.replace('Input', 'Before')}"

    # Results.

    def _is_demo(self) -> bool:
        return bool(self.survey and self.survey.path.stem == _DEMO and is_scratch(self.survey.path))

    def _result_name(self) -> str:
        assert self.survey
        return f"{self.survey.path.stem}-matched.sgy"

    def _result(self) -> tuple[str, Writer]:
        design = self.design
        assert design
        return self._result_name(), lambda path, progress: write_matched(
            design, path, progress=progress
        )
