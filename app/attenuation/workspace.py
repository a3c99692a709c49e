"""The Attenuation workspace: one section, and five views of what the earth did to it."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import QRectF
from PyQt6.QtGui import QCloseEvent
from PyQt6.QtWidgets import QHBoxLayout, QSizePolicy, QToolButton, QWidget

from velpick.app.attenuation.actions import Actions
from velpick.app.attenuation.attribute_panel import AttributePanel, add_caption
from velpick.app.attenuation.attribute_view import AttributeView
from velpick.app.attenuation.compensation_view import CompensationView
from velpick.app.attenuation.interpretation import Interpretation
from velpick.app.attenuation.interval_view import IntervalView
from velpick.app.attenuation.map_view import MapView
from velpick.app.attenuation.overlays import Overlay
from velpick.app.attenuation.shared_settings import SharedSettings
from velpick.app.attenuation.trace_view import TraceView
from velpick.app.attenuation.view import CSV_FILES, Line, Scene, View, choose_one
from velpick.app.cli.flags import command_line
from velpick.app.kit import dialogs
from velpick.app.kit.forms import Column, group
from velpick.app.kit.section_workspace import SectionWorkspace
from velpick.app.kit.workspace import Writer, is_scratch
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.plots.panel import Panel
from velpick.core.attenuation.suitability import check_seismic_in_time, input_notes
from velpick.core.attenuation.volume import Ranges, SurveyVolume
from velpick.core.errors import VelpickError
from velpick.core.jobs.progress import Progress
from velpick.core.synthetic.constant_q import MODELS

_ROOM_FOR_A_TRACE_PX = 1200


class AttenuationWorkspace(SectionWorkspace):
    title = "Attenuation"
    invitation = (
        "Open a stacked line or a cube, in time, to see where the earth absorbs high "
        "frequencies, to measure Q, and to undo it. The demo hides a body of Q = 30 in Q = 100."
    )

    def __init__(self) -> None:
        super().__init__()
        jobs, notices, section = self.jobs, self.notices, self.input_panel
        self.attributes = AttributeView(jobs, notices, section)
        self.trace = TraceView(jobs, notices, section)
        self.interval = IntervalView(jobs, notices, section)
        self.compensation = CompensationView(jobs, notices)
        self.map = MapView(jobs, notices, section, self.interval)
        self.views = (self.attributes, self.trace, self.interval, self.compensation, self.map)
        self.view: View = self.attributes
        self.shared = SharedSettings(self)
        self.interpretation = Interpretation(jobs, notices)
        self._line: Line | None = None
        self._suitable = self._settings_tucked = False
        self._caption = add_caption(section)
        add_caption(self.row.ruler)
        self.menu_actions = Actions(self)
        content = self._lay_out()
        linked = self.row.linked_to(section)
        self.overlays = [Overlay(panel, labelled=panel is section) for panel in linked]
        self._connect(linked)
        self.empty_page.add_button(
            "Four atoms", "A trace that shows the Wigner-Ville cross-terms", self.open_four_atoms
        )
        self.set_content(content)
        self.switch_to(self.attributes)

    @property
    def scene(self) -> Scene | None:
        """None until the survey is known to be seismic data in time."""
        if not (self.survey and self._line and self._suitable and self.part):
            return None
        (left, right), (top_s, base_s) = self.input_panel.view.viewRange()
        places = self._line.nearest(left), self._line.nearest(right)
        settings = self.shared.relative.settings, self.shared.ratio.settings
        return Scene(self.survey, self._line, self.part, places, (top_s, base_s), *settings)

    def open_demo(self) -> None:
        self._open_model("low-q-body", self.attributes)

    def open_four_atoms(self) -> None:
        self._open_model("four-atoms", self.trace)

    def command_line(self) -> str:
        scene = self.scene
        if not (scene and (commands := self.view.commands(scene))):
            return "# Nothing is computed for this view."
        path = scene.survey.path
        if is_scratch(path):
            commands.insert(
                0,
                command_line("synth", path.stem, "-o", path.name)
                if path.stem in MODELS
                else "# First export the input from the workspace that sent it, under this name.",
            )
        return "\n".join(commands)

    def switch_to(self, view: View) -> None:
        if view is not self.view:
            self.view.hide()
            self.readout.clear()
        self.view = view
        self.menu_actions.views[view].setChecked(True)
        for other in self.views:
            for widget in filter(None, (other.side, *other.groups)):
                widget.setVisible(other is view)
        self._make_room(view is self.trace and self.width() < _ROOM_FOR_A_TRACE_PX)
        self._columns.setStretchFactor(self.row, 2 if view is self.interval else 3)
        self._refresh()

    def survey_changed(self) -> None:
        survey = self.survey
        assert survey
        self._suitable, self._line = False, None
        self.shared.set_survey(survey)
        for view in self.views:
            view.hide()
            view.reset(survey)
        self.interpretation.set_survey(survey)
        self.switch_to(self.attributes if self.view is self.map else self.view)

        def check(progress: Progress) -> tuple[bool, tuple[str, ...]]:
            check_seismic_in_time(survey)
            return SurveyVolume(survey).grid.is_cube, input_notes(survey)

        def begin(found: tuple[bool, tuple[str, ...]]) -> None:
            is_cube, notes = found
            self._suitable = True
            self.notices.post("input", *notes)
            self.menu_actions.views[self.map].setEnabled(is_cube)
            self._refresh()

        def refuse(error: VelpickError) -> None:
            self.notices.post("unsuitable", str(error), error=True)

        self.menu_actions.views[self.map].setEnabled(False)
        self.jobs.start("check", check, begin, failed=refuse)

    def line_changed(self) -> None:
        self._line = Line(self.line, self.numbers, self.number_name)
        self._draw_interpretation()

    def part_changed(self) -> None:
        self._refresh()

    def describe_point(self, panel: ImagePanel, x: float, time_s: float) -> str:
        if isinstance(panel, AttributePanel) and panel.drawing:
            return panel.drawing.describe(x, time_s)
        text = super().describe_point(panel, x, time_s)
        overlay = self.attributes.drawings.get("overlay")
        if overlay and panel is self.input_panel and self.view is self.attributes:
            return f"{text}     {overlay.describe(x, time_s)}"
        return text

    def compute_again(self) -> None:
        self.view.forget()
        self.reload_part()

    def export_result(self) -> None:
        exports = {e.title: e for e in self.view.exports(scene)} if (scene := self.scene) else {}
        if not exports:
            self.say("This view has nothing to export.")
        elif title := choose_one(self, "Which one should be written, for the whole file?", exports):
            export = exports[title]
            if export.name.endswith(".csv"):
                self._export_table(export.name, export.write)
            else:
                self.export_segy(export.name, export.write)

    def send_filtered(self) -> None:
        if scene := self.scene:
            (export,) = self.compensation.exports(scene)
            self.send_to("Deconvolution", export.name, export.write)

    def filter_with_measured(self, keep_others: bool) -> None:
        if (estimate := self.interval.estimate) and estimate.resolved:
            self.compensation.take_q(estimate, keep_others)
            if keep_others:
                self.say(f"Q(t) for the inverse-Q filter is {self.compensation.q_form.settings.q}")
            else:
                self.switch_to(self.compensation)

    def zoom_to_fit(self) -> None:
        super().zoom_to_fit()
        for panel in self.view.side.findChildren(Panel) if self.view.side else ():
            panel.zoom_to_fit()
        if isinstance(self.view.side, Panel):
            self.view.side.zoom_to_fit()

    def closeEvent(self, event: QCloseEvent | None) -> None:
        self._make_room(False)
        super().closeEvent(event)

    def _make_room(self, needed: bool) -> None:
        """In a small window the settings step aside for the Trace view's seven panels."""
        dock = self.docks["Settings"]
        if needed != self._settings_tucked and not (needed and dock.isHidden()):
            self._settings_tucked = needed
            dock.setHidden(needed)

    def _export_table(self, name: str, write: Writer) -> None:
        if path := dialogs.ask_save_path(self, "Export table", CSV_FILES, name):
            work, title = partial(write, path), f"Writing {path.name}"
            self.jobs.start(f"export {path}", work, lambda _: self.say(f"Wrote {path}"), title)

    def _open_model(self, name: str, view: View) -> None:
        def write(path: Path, progress: Progress) -> None:
            MODELS[name].write(path)

        self.open_generated(f"{name}.sgy", write, partial(self.switch_to, view))

    def _refresh(self) -> None:
        if scene := self.scene:
            self.view.show(scene)
        self._label()

    def _label(self) -> None:
        """Name what lies on the section, and offer only the settings and actions that apply."""
        scene, view = self.scene, self.view
        chosen = self.attributes.chosen(scene) if scene and view is self.attributes else {}
        words = []
        if self.survey and self.survey.is_3d:
            words.append(f"{self.chooser.axis} {self.chooser.number}")
        if overlay := chosen.get("overlay"):
            words.append(f"{overlay.title}: {overlay.caption.replace('grey', 'clear')}")
        self._caption.setText("; ".join(words))
        self.shared.offer(view.fields_used(scene) if scene else ())
        estimate = self.interval.estimate
        self.menu_actions.enable(
            q=bool(scene and view is self.interval and estimate and estimate.resolved),
            attributes=bool(chosen),
            filtered=bool(scene and view is self.compensation),
        )

    def _draw_interpretation(self) -> None:
        listed = self.interpretation
        self._listing.setVisible(bool(listed.count()))
        if self._line:
            for overlay in self.overlays:
                overlay.show(self._line, listed.horizons, listed.wells)
        for chooser in (self.interval.top, self.interval.base, self.map.level):
            chooser.set_horizons(listed.horizons)

    def _clicked(self, x: float, time_s: float) -> None:
        if self.view is self.map and self.scene:
            self.map.choose_time(time_s)
        elif self.view in (self.attributes, self.trace):
            self.trace.choose(x, time_s)
            self.switch_to(self.trace)

    def _boxed(self, box: QRectF) -> None:
        if scene := self.scene:
            self.interval.take_box(scene, box)
            self.switch_to(self.interval)

    def _area_boxed(self, ranges: Ranges) -> None:
        self.interval.choose(ranges)
        self.switch_to(self.interval)

    def _go_to_bin(self, inline: int, crossline: int) -> None:
        self.chooser.choose(
            self.chooser.axis, inline if self.chooser.axis == "inline" else crossline
        )

    def _go_to_trace(self, index: int) -> None:
        if self.survey and self.survey.is_3d and index not in self.line:
            self._go_to_bin(self.survey.inlines[index], self.survey.crosslines[index])

    def add_well(self) -> None:
        assert self._line
        place = len(self.line) // 2 if self.trace.place is None else self.trace.place
        self.interpretation.ask_for_well(int(self.line[self._line.nearest(place)]))

    def _lay_out(self) -> QWidget:
        content = QWidget()
        self._columns = QHBoxLayout(content)
        self._columns.setContentsMargins(0, 0, 0, 0)
        self._columns.setSpacing(0)
        self._columns.addWidget(self.row)
        for view in self.views:
            for panel in view.panels:
                link = "frequency" if view is self.trace else "traces"
                self.row.add_panel(panel, link, 20 if panel is self.trace.centroids else 10)
            view.hide()
        for view, stretch in ((self.interval, 4), (self.compensation, 1), (self.map, 3)):
            assert view.side
            view.side.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
            self._columns.addWidget(view.side, stretch)
        for action in self.menu_actions.needing_q:
            button = QToolButton()
            button.setDefaultAction(action)
            self.interval.button_row.addWidget(button)
        self._listing = group("Horizons and wells", self.interpretation)
        self._listing.setSizePolicy(QSizePolicy.Policy.Preferred, QSizePolicy.Policy.Fixed)
        own = [box for view in self.views for box in view.groups]
        settings = Column(*own, *self.shared.groups, self._listing, self.display_group)
        self.add_dock("Settings", settings, shortcut="F9", button="Settings")
        return content

    def _connect(self, linked: list[Panel]) -> None:
        for panel in linked:
            panel.canvas.clicked.connect(self._clicked)
            panel.canvas.boxed.connect(self._boxed)
        for panel in self.trace.panels:
            panel.canvas.hovered.connect(lambda *at: self.readout.setText(self.trace.describe(*at)))
        self.map.panel.canvas.hovered.connect(
            lambda *at: self.readout.setText(self.map.describe(*at))
        )
        self.jobs.cancelled.connect(lambda: self.say("Cancelled. Ctrl+R computes the view again."))
        self.map.bin_clicked.connect(self._go_to_bin)
        self.map.area_boxed.connect(self._area_boxed)
        self.interval.result.ratio_plot.band_changed.connect(self.shared.set_band)
        self.interpretation.changed.connect(self._draw_interpretation)
        self.interpretation.well_placed.connect(self._go_to_trace)
        for signal in (self.shared.changed, self.row.view_settled):
            signal.connect(self._refresh)
        for signal in (
            self.attributes.form.changed,
            self.map.form.changed,
            self.interval.estimated,
        ):
            signal.connect(self._label)
