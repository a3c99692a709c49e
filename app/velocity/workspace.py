"""The Velocity workspace: puts the panels, the editors and the docks together."""

from pathlib import Path

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QLabel

from velpick.app.kit.dialogs import SURVEY_FILES
from velpick.app.kit.workspace import Workspace
from velpick.app.plots.image_panel import DisplaySettings
from velpick.app.session import Session
from velpick.app.velocity import start_page
from velpick.app.velocity.actions import add_actions
from velpick.app.velocity.analyses import Analyses
from velpick.app.velocity.commands import commands_for
from velpick.app.velocity.functions import FunctionEditor
from velpick.app.velocity.measuring import UncertaintyMeter
from velpick.app.velocity.navigator import Navigator
from velpick.app.velocity.overlays import Overlays
from velpick.app.velocity.panels import VelocityPanels
from velpick.app.velocity.pick_table import PickTableView
from velpick.app.velocity.pick_views import AmplitudeView, EtaView
from velpick.app.velocity.picking import Picker
from velpick.app.velocity.settings_panel import SettingsPanel
from velpick.app.velocity.slices import SlicesView
from velpick.app.velocity.survey_map import SurveyMap
from velpick.app.velocity.trace_editing import TraceEditor
from velpick.app.velocity.trial_stacks import TrialStacks
from velpick.core.io.read_options import ReadOptions
from velpick.core.jobs.progress import Progress
from velpick.core.project import Project

HINT = "Click a spectrum to pick, drag a pick to move it, right-click to remove it. F1: all keys."

_ROOMY_WIDTH_PX = 1100


class VelocityWorkspace(Workspace):
    title = "Velocity"
    invitation = (
        "Open prestack gathers (SEG-Y or SU, in any order) or a .velpick project, or drop one "
        "here. The demo is a marine line with noise, multiples and a polarity reversal."
    )
    file_filter = SURVEY_FILES.replace("Seismic files (", "Seismic files and projects (*.velpick ")

    worst_requested = pyqtSignal()

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        jobs = self.jobs
        self.panels = panels = VelocityPanels()
        self.analyses = analyses = Analyses(session, jobs)
        self.picker = picker = Picker(session, analyses, panels)
        self.overlays = Overlays(session, analyses, picker, panels, jobs)
        self.trace_editor = TraceEditor(session, analyses, panels.gather)
        self.functions = FunctionEditor(session, self)
        self.navigator = Navigator(session)
        self._meter = UncertaintyMeter(session, analyses, jobs)
        self.trial_stacks = TrialStacks(session, picker, panels, jobs)
        panels.add_panel(self.trial_stacks, link="", stretch=28)

        self.table = PickTableView(session, picker)
        self.settings = SettingsPanel(session)
        self.slices = SlicesView(panels)
        self.amplitudes = AmplitudeView(session, analyses, picker, jobs)
        self.eta = EtaView(session, analyses, picker, jobs)
        self.map = SurveyMap(session, jobs)
        self.key = QLabel()
        self.key.setTextFormat(Qt.TextFormat.RichText)
        self.key.setMinimumWidth(1)
        self.key.setToolTip("What is drawn over the spectra; the View menu switches each")
        status = self.statusBar()
        assert status
        status.insertPermanentWidget(1, self.key)

        add_actions(self)
        self._add_docks()
        self._connect()
        self.set_content(panels)
        start_page.furnish(self.empty_page, session.model_requested.emit, self.open_file)

    def open_file(self, path: Path, options: ReadOptions | None = None) -> None:
        self.session.open_requested.emit(path)

    def open_demo(self) -> None:
        self.session.demo_requested.emit(False)

    def command_line(self) -> str:
        return commands_for(self.session)

    def cancel(self) -> None:
        super().cancel()
        for action in self.actions():
            if action.data() == "tool":
                action.setChecked(False)

    def compare_engines(self) -> None:
        from velpick.app.velocity.engine_comparison import EngineComparisonDialog

        if analysis := self.analyses.current:
            dialog = EngineComparisonDialog(analysis.gather, self.session.project.spectrum, self)
            dialog.exec()
            dialog.deleteLater()

    def _add_docks(self) -> None:
        screen = self.screen()
        roomy = screen is None or screen.availableGeometry().width() >= _ROOMY_WIDTH_PX
        self.add_separator("view")
        first = self.add_dock("Picks", self.table, visible=roomy, shortcut="F6", button="Picks")
        self.add_dock("Settings", self.settings, "right", roomy, "F9", first, "Settings")
        self.add_dock("Slices", self.slices, "bottom", False, "F7")
        self.add_dock("Amplitude", self.amplitudes, "right", False, "F8", first)
        self.add_dock("η", self.eta, "right", False, "Shift+F8", first)
        self.add_dock("Map", self.map, "right", False, "F4", first)

    def _connect(self) -> None:
        session, panels = self.session, self.panels
        session.survey_changed.connect(self._show_survey)
        session.changed.connect(self._follow_statics)
        self.analyses.ready.connect(self._show_warnings)
        self.analyses.failed.connect(lambda text: self.notices.post("spectra", text, error=True))
        self.overlays.key_changed.connect(self.key.setText)
        for read_out in (panels.read_out, self.map.read_out):
            read_out.connect(self.readout.setText)
        for remarked in (self.navigator.remarked, self.trace_editor.remarked):
            remarked.connect(self.say)
        self.table.picks.refused.connect(self.show_error)
        self.navigator.entered.connect(panels.setFocus)
        panels.hovered.connect(lambda panel, x, time_s: self.map.set_time(time_s))
        self.settings.display.changed.connect(self._set_display)
        self.settings.colours.changed.connect(panels.set_spectrum_display)
        panels.set_display(self.settings.display.settings)
        panels.set_spectrum_display(self.settings.colours.settings)

    def _set_display(self, display: DisplaySettings) -> None:
        self.panels.set_display(display)
        self.overlays.redraw()

    def _show_survey(self) -> None:
        survey = self.session.survey
        assert survey
        self.show_content()
        self.docks["Map"].setVisible(survey.is_3d)
        self.docks["Map"].raise_()
        self.dock_toggles["Map"].setEnabled(survey.is_3d)
        self.readout.setText(HINT)
        self._check_statics()

    def _show_warnings(self) -> None:
        analysis = self.analyses.current
        assert analysis
        if analysis.refusal:
            self.notices.post("spectra", analysis.refusal, error=True)
        else:
            self.notices.post("spectra", *analysis.warnings)

    def _follow_statics(self, before: Project, after: Project) -> None:
        if before.preparation.statics != after.preparation.statics:
            self._check_statics()

    def _check_statics(self) -> None:
        survey, statics = self.session.survey, self.session.project.preparation.statics
        assert survey

        def work(progress: Progress) -> str | None:
            from velpick.core.velocity.statics import unapplied_statics_note

            return unapplied_statics_note(survey, statics)

        self.jobs.start(
            "statics", work, lambda note: self.notices.post("statics", *filter(None, [note]))
        )
