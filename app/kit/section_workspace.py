"""The frame of a workspace that processes a section or a cube."""

from collections.abc import Callable
from pathlib import Path

import numpy as np

from velpick.app.kit.forms import SettingsForm, group
from velpick.app.kit.line_chooser import LineChooser
from velpick.app.kit.opening import check_file, open_in_background
from velpick.app.kit.workspace import Workspace, Writer, is_scratch
from velpick.app.plots.image_panel import DisplaySettings, ImagePanel
from velpick.app.plots.panel import Panel, extent
from velpick.app.plots.row import PanelRow
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import Survey
from velpick.core.traces import Floats, Integers, Sampling


class SectionWorkspace(Workspace):
    """Holds one survey, and draws the part of one of its lines that is on view.

    A subclass adds its panels to ``row``, puts ``display_group`` in its settings dock, and
    overrides the three ``..._changed`` hooks that it needs.

    Attributes:
        line: the trace indices of the line on view; trace ``line[i]`` is drawn at x = i.
        numbers, number_name: what those traces are called.
        time: the time axis of the linked panels.
        part: the positions along the line that are on view, thinned to what a screen can show.
    """

    def __init__(self) -> None:
        super().__init__()
        self.survey: Survey | None = None
        self.line: Integers = np.empty(0, np.int64)
        self.numbers: Integers = np.empty(0, np.int64)
        self.number_name = ""
        self.time = Sampling(0.0, 1.0, 1)
        self.part = range(0)
        self._retired: list[Survey] = []
        self.input_panel = ImagePanel("Input")
        self.row = PanelRow([self.input_panel])
        self.row.view_settled.connect(self._follow_view)
        self.row.hovered.connect(self._read_out)
        self.chooser = LineChooser()
        self.chooser.changed.connect(self.show_line)
        self._chooser_slot = self.toolbar.addWidget(self.chooser)
        self.display_form = SettingsForm(DisplaySettings(), remember_as=f"{self.title}/display")
        self.display_form.changed.connect(self.row.set_display)
        self.display_group = group("Display only", self.display_form)
        self.add_action(
            "File check…",
            self.check_file,
            "Ctrl+I",
            "What the file holds, and how it is read",
            "file",
        )
        self.add_action(
            "Next line", lambda: self.chooser.step(1), "PgDown", "Next line of a cube", "view"
        )
        self.add_action(
            "Previous line",
            lambda: self.chooser.step(-1),
            "PgUp",
            "Previous line of a cube",
            "view",
        )

    def survey_changed(self) -> None:
        """Another survey is open; ``line_changed`` follows."""

    def line_changed(self) -> None:
        """Another line is on view, and the linked panels are empty; ``part_changed`` follows."""

    def part_changed(self) -> None:
        """Other traces are on view: compute for ``line[part]``, and draw them at ``part``."""

    def describe_point(self, panel: ImagePanel, x: float, time_s: float) -> str:
        """What the status line says of a linked panel's value under the pointer."""
        value, scale = panel.value_at(x, time_s), panel.scale
        name = "Input" if panel is self.input_panel else panel.heading.text()
        shown = f"{value:.4g} {scale.unit if scale else ''}" if np.isfinite(value) else "blank"
        return f"{name}: {shown}".strip()

    def reload_part(self) -> None:
        """Read what is on view again, as after a cancel, and call ``part_changed``."""
        self.part = range(0)
        self._follow_view()

    @property
    def indices_on_view(self) -> Integers:
        return self.line[self.part.start : self.part.stop : self.part.step]

    def open_file(self, path: Path, options: ReadOptions | None = None) -> None:
        open_in_background(self, path, options, self.set_survey)

    def open_generated(
        self, name: str, write: Writer, then: Callable[[], None] | None = None
    ) -> None:
        """Write a demo to a scratch file in the background, open it, and call ``then``."""

        def opened(survey: Survey) -> None:
            self.set_survey(survey)
            if then:
                then()

        self.write_scratch(name, write, lambda path: open_in_background(self, path, None, opened))

    def set_survey(self, survey: Survey) -> None:
        self.jobs.cancel_except("export")
        if self.survey:
            # A cancelled job may still be reading it.
            self._retired.append(self.survey)
        self.survey = survey
        self.chooser.set_survey(survey)
        if self._chooser_slot:
            self._chooser_slot.setVisible(survey.is_3d)
        self.row.set_display(self.display_form.settings)
        self.input_panel.set_title(survey.path.name)
        self.show_content()
        self.survey_changed()
        self.show_line()
        self.row.zoom_to_fit()
        self._follow_view()
        if not is_scratch(survey.path):
            self.opened.emit(survey.path)

    def check_file(self) -> None:
        assert self.survey
        options = check_file(self, self.survey.path, self.survey.options)
        if options not in (None, self.survey.options):
            self.open_file(self.survey.path, options)

    def release(self) -> None:
        for survey in filter(None, [*self._retired, self.survey]):
            survey.close()

    def lay_out_line(self) -> None:
        """Set ``line``, ``numbers``, ``number_name`` and ``time``."""
        survey = self.survey
        assert survey
        self.time = survey.time
        if survey.is_3d:
            self.line = survey.line_indices(self.chooser.axis, self.chooser.number)
            across_inline = self.chooser.axis == "inline"
            self.number_name = "Crossline" if across_inline else "Inline"
            self.numbers = (survey.crosslines if across_inline else survey.inlines)[self.line]
        else:
            self.line = _line_order(survey)
            self.numbers, self.number_name = survey.cdps[self.line], survey.location_name

    def input_reader(self) -> Callable[[Integers], Floats]:
        """What reads the input panel's traces on ``time``; it runs on a worker thread."""
        survey = self.survey
        assert survey
        return lambda indices: survey.section(indices).samples

    def show_line(self) -> None:
        """Lay out the chosen line, empty the linked panels, and draw the part on view."""
        self.lay_out_line()
        for panel in self.row.linked_to(self.input_panel):
            if isinstance(panel, ImagePanel):
                panel.clear()
                panel.set_traces(self.numbers, self.number_name, self.time)
                if len(self.line) == 1:  # A lone wiggle needs room on both sides.
                    panel.set_extents((-1.5, 1.5), extent(self.time))
        self.part = range(0)
        self.readout.clear()
        self.line_changed()
        self._follow_view()

    def _follow_view(self) -> None:
        part = self.row.visible_traces(len(self.line))
        covered = (
            part and part.step == self.part.step and part[0] in self.part and part[-1] in self.part
        )
        if self.survey is None or not part or covered:
            return
        self.part = part
        indices, read = self.indices_on_view, self.input_reader()

        def show(samples: Floats) -> None:
            self.input_panel.show_traces(samples, self.time, part)

        self.jobs.start("input", lambda _: read(indices), show, "Reading traces")
        self.part_changed()

    def _read_out(self, source: Panel, x: float, time_s: float) -> None:
        linked = self.row.linked_to(self.input_panel)
        if source not in linked or not 0 <= round(x) < len(self.line):
            return
        parts = [f"{self.number_name} {self.numbers[round(x)]}", f"{time_s:.3f} s"]
        parts += [
            self.describe_point(panel, x, time_s)
            for panel in linked
            if isinstance(panel, ImagePanel) and panel.isVisible()
        ]
        self.readout.setText("     ".join(parts))


def _line_order(survey: Survey) -> Integers:
    """File order, unless a stack's traces are shuffled."""
    steps = np.diff(survey.cdps)
    if survey.is_stacked and (steps > 0).any() and (steps < 0).any():
        return np.argsort(survey.cdps, kind="stable")
    return np.arange(survey.trace_count)
