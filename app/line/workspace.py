"""The Line workspace: the stack and the velocity fields that the session's picks give."""

from collections.abc import Iterable
from dataclasses import replace
from functools import partial
from pathlib import Path

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtGui import QAction, QHideEvent, QShowEvent
from PyQt6.QtWidgets import QToolButton

from velpick.app.kit import preferences
from velpick.app.kit.forms import Column, SettingsForm, group
from velpick.app.kit.line_chooser import LineChooser
from velpick.app.kit.workspace import Workspace
from velpick.app.line import captions, outputs
from velpick.app.line.feed import SectionFeed
from velpick.app.line.outputs import Output
from velpick.app.line.plots import AB_SCALE, TITLES, LinePlots, velocity_scale
from velpick.app.line.settings import OverlaySettings, Shown
from velpick.app.line.worst import WorstFinder
from velpick.app.plots.image_panel import DisplaySettings
from velpick.app.session import Session
from velpick.core.io.read_options import ReadOptions
from velpick.core.project import Project
from velpick.core.settings import fields_of
from velpick.core.traces import location_label
from velpick.core.velocity.sections import Quantity, can_stack, give_the_same
from velpick.core.velocity.settings import StackSettings
from velpick.core.velocity.transect import Transect, holds, transect

_MOST_TRACES = 1500
_MOST_SAMPLES = 4_000_000
"""A longer line is thinned to these in each panel, until it is zoomed."""
_TOGGLES = {
    "rms": ("R", "RMS"),
    "interval": ("I", "Interval"),
    "ab": ("A", "AB − conv."),
    "overlay": ("O", "Overlay"),
}
_EXPORTS: dict[Output, tuple[str, str]] = {
    "stack": ("stack", "Ctrl+E"),
    "rms": ("RMS velocity", "Ctrl+Shift+R"),
    "interval": ("interval velocity", "Ctrl+Shift+I"),
    "nmo": ("corrected gathers", "Ctrl+Shift+G"),
}


class LineWorkspace(Workspace):
    """Computes only while it is on view, and only the locations that are."""

    title = "Line"
    invitation = (
        "Open CMP gathers (SEG-Y or SU) or a project to see the stack and the velocity fields "
        "that the picks give along a line."
    )
    file_filter = (
        "Surveys and projects (*.sgy *.segy *.su *.SGY *.SEGY *.SU *.velpick);;All files (*)"
    )

    remarked = pyqtSignal(str)
    """News of ``go_to_worst``, for whichever status line is on view."""

    def __init__(self, session: Session) -> None:
        super().__init__()
        self.session = session
        self.line: Transect | None = None
        self.shown = preferences.recall("Line/shown", Shown())
        self._is_new_survey = True
        self._seen: Project | None = None
        self._before: Project | None = None
        self._edits_since = 0
        self._pointed: tuple[float, float | None, str] | None = None
        self.feed = SectionFeed(self.jobs)
        self.plots = LinePlots()
        self._worst = WorstFinder(session, self.jobs)
        self.chooser = LineChooser()
        self._for_3d = [self.toolbar.addWidget(self.chooser)]
        self._for_gathers: list[QAction] = []
        self._for_picks: list[QAction] = []
        self._add_views()
        self._add_docks()
        self._add_outputs()
        self.set_content(self.plots)

        self.feed.arrived.connect(self._draw)
        self.plots.view_settled.connect(self._refresh)
        self.plots.clicked.connect(self._go_to_place)
        self.plots.hovered.connect(lambda _, x, time_s: self._read_out(x, time_s))
        self.plots.residual.canvas.hovered.connect(lambda x, _: self._read_out(x, None))
        self.chooser.changed.connect(self._show_line)
        self._worst.remarked.connect(self.remarked)
        self._worst.arrived.connect(self._hand_over)
        self.remarked.connect(self.readout.setText)
        for ended in (self.jobs.cancelled, self.jobs.failed):
            ended.connect(self._name_panels)
        session.survey_changed.connect(self._on_survey)
        session.changed.connect(self._on_edit)
        session.location_changed.connect(self._refresh)

    def open_file(self, path: Path, options: ReadOptions | None = None) -> None:
        self.session.open_requested.emit(path)

    def open_demo(self) -> None:
        self.session.demo_requested.emit(True)

    def command_line(self) -> str:
        wanted = self._wanted()
        return outputs.commands(self.session, [name for name in _EXPORTS if name in wanted])

    def go_to_worst(self) -> None:
        """Go to the largest residual moveout, measuring first if need be; also while hidden.

        In 3D it searches the line on view or, while hidden, the whole survey.
        """
        survey, line = self.session.survey, self.line if self.isVisible() else None
        self._worst.go(
            self.feed.memory, line.locations if line and survey and survey.is_3d else None
        )

    def showEvent(self, event: QShowEvent | None) -> None:
        super().showEvent(event)
        survey, location = self.session.survey, self.session.location
        if survey is None:
            return
        if self._is_new_survey:
            self._is_new_survey = False
            self.chooser.set_survey(survey)
            self.stack_form.set_length_unit(survey.length_unit)
            for action in filter(None, self._for_3d):
                action.setVisible(survey.is_3d)
            self.show_content()
        if isinstance(location, tuple) and not (self.line and location in self.line.places):
            self.chooser.choose(self.chooser.axis, location[self.chooser.axis == "crossline"])
        elif self.line is None:
            self._show_line()
        else:
            self._refresh()

    def hideEvent(self, event: QHideEvent | None) -> None:
        super().hideEvent(event)
        self.feed.stop()

    def _add_views(self) -> None:
        for field in fields_of(Shown):
            key, button = _TOGGLES[field.name]
            self.add_action(
                field.label, partial(self._toggle, field.name), key, field.help, "view",
                getattr(self.shown, field.name), button,
            )  # fmt: skip
        self.before_action = self.add_action(
            "Stack before the edits", self._refresh, "B",
            "Flip to the stack as it was before the edits made since you last saw it",
            checked=False, button="Before",
        )  # fmt: skip
        self.toolbar.addSeparator()
        self._for_3d += [
            self.add_action(
                f"{name} line", partial(self.chooser.step, step), key, f"{name} inline or crossline"
            )
            for name, step, key in (("Next", 1, "PgDown"), ("Previous", -1, "PgUp"))
        ]

    def _add_docks(self) -> None:
        self.residual_dock = self.add_dock(
            TITLES["residual"], self.plots.residual, "bottom", False, "F6", button="Residual"
        )
        self.residual_dock.visibilityChanged.connect(self._refresh)
        self._for_gathers.append(
            self.add_action(
                "Pick here next", self.go_to_worst, "W",
                "Go to the largest residual moveout; again, to the next largest",
                button="Pick here next",
            )
        )  # fmt: skip
        self.toolbar.addSeparator()
        self.stack_form = SettingsForm(StackSettings())
        self.stack_form.changed.connect(
            lambda settings: self.session.edit("Change the stack settings", stack=settings)
        )
        self.display_form = SettingsForm(DisplaySettings("density"), remember_as="Line/display")
        self.overlay_form = SettingsForm(OverlaySettings(), remember_as="Line/overlay")
        self.plots.set_display(self.display_form.settings)
        self.display_form.changed.connect(self.plots.set_display)
        self.overlay_form.changed.connect(self._change_overlay)
        hint = "Gain, filter, statics and mutes are set in Velocity."
        settings = Column(
            group("Stack", self.stack_form, hint=hint),
            group("Display only", self.display_form, self.overlay_form),
        )
        self.add_dock("Settings", settings, visible=False, shortcut="F9", button="Settings")
        self.toolbar.addSeparator()

    def _add_outputs(self) -> None:
        self.add_action(
            "File check…", self.session.check_requested.emit, "Ctrl+I",
            "What the file holds, and how it is read", "file",
        )  # fmt: skip
        exports = {
            output: self.add_action(
                f"Export {name}…", partial(self._export, output), key,
                f"Write the {name} of the whole survey as SEG-Y", "file",
            )
            for output, (name, key) in _EXPORTS.items()
        }  # fmt: skip
        self.add_separator()
        sends = [
            self.add_action(
                f"Send the stack to {title}", partial(self._send, title), f"Ctrl+Shift+{title[0]}",
                f"Stack the whole survey and open it in {title}",
            )
            for title in ("Attenuation", "Deconvolution")
        ]  # fmt: skip
        self._for_picks += [exports["rms"], exports["interval"]]
        self._for_gathers += [exports["stack"], exports["nmo"], *sends]
        self.toolbar.addWidget(_menu_button("Export", "Write SEG-Y", exports.values()))
        self.toolbar.addWidget(_menu_button("Send to", "Go on with the stack elsewhere", sends))

    def _export(self, output: Output) -> None:
        self.export_segy(
            outputs.file_name(self.session, output), outputs.writer(self.session, output)
        )

    def _send(self, title: str) -> None:
        name = outputs.file_name(self.session, "stack")
        self.send_to(title, name, outputs.writer(self.session, "stack"))

    def _on_survey(self) -> None:
        self.jobs.cancel_except("export")
        self.feed.forget(everything=True)
        self.line = self._seen = self._before = None
        self._is_new_survey = True
        self.before_action.setChecked(False)
        self.notices.clear()
        if self.isVisible():
            self.showEvent(QShowEvent())

    def _on_edit(self, before: Project, after: Project) -> None:
        if not give_the_same("stack", before, after):
            seen = self._seen or before
            if self._before is None or give_the_same("stack", seen, before):
                self._before, self._edits_since = before, 0
            self._edits_since += 1
            self.before_action.setChecked(False)
            self.notices.post("error")
        self._refresh()

    def _toggle(self, name: str, on: bool) -> None:
        self.shown = replace(self.shown, **{name: on})
        preferences.remember("Line/shown", self.shown)
        self._change_overlay()

    def _change_overlay(self, *unused: object) -> None:
        self._refresh()
        self._draw_overlay()

    def _show_line(self) -> None:
        survey = self.session.survey
        assert survey
        is_first = self.line is None
        self.line = transect(survey, self.chooser.axis, self.chooser.number)
        self.feed.forget()
        self.plots.set_line(self.line, survey.time)
        if is_first:
            self.plots.zoom_to_fit()
        self._refresh()

    @property
    def _overlaid(self) -> Quantity | None:
        return self.overlay_form.settings.kind if self.shown.overlay else None

    def _wanted(self) -> dict[Quantity, Project]:
        """What is on view, each with the project that it shows."""
        shown, project = self.shown, self.session.project
        flipped = self._before if self.before_action.isChecked() else None
        wanted: dict[Quantity, bool] = {
            "stack": True,
            "rms": shown.rms or self._overlaid == "rms",
            "interval": shown.interval or self._overlaid == "interval",
            "ab": shown.ab,
            "residual": self.residual_dock.isVisible(),
        }
        return {quantity: flipped or project for quantity, on in wanted.items() if on}

    def _refresh(self, *unused: object) -> None:
        survey, project, line = self.session.survey, self.session.project, self.line
        if survey is None or line is None or not self.isVisible():
            return
        stackable = can_stack(survey, project)
        self._seen = project if stackable else None
        for action in self._for_picks:
            action.setEnabled(bool(project.picks))
        for action in self._for_gathers:
            action.setEnabled(stackable)
        self.before_action.setEnabled(self._before is not None)
        if self.stack_form.settings != project.stack:
            self.stack_form.set_settings(project.stack)
        for name, panel in self.plots.sections.items():
            panel.setVisible(getattr(self.shown, name, True))
        self.notices.post("picks", *captions.lack_notes(survey, project))
        most = min(_MOST_TRACES, _MOST_SAMPLES // survey.time.count + 1)
        wanted, part = self._wanted(), self.plots.visible_traces(len(line.locations), most)
        if part:
            self.feed.want(survey, wanted, line, part)
        functions = wanted["stack"].picks.functions
        places = ((line.places.get(at, -1), function) for at, function in functions.items())
        self.plots.show_picked({x: f for x, f in places if part.start <= x < part.stop})
        self.plots.show_current(line.places.get(self.session.location))
        self._name_panels()

    def _draw(self, quantity: Quantity) -> None:
        survey, result = self.session.survey, self.feed.results[quantity]
        assert survey
        if quantity == "residual":
            self.plots.show_residuals(result.values, result.part)
        else:
            panel = self.plots.sections[quantity]
            scale = AB_SCALE if quantity == "ab" else None
            if quantity in ("rms", "interval"):
                scale = velocity_scale(result.values, survey.length_unit)
            # Before and after are compared on one scale.
            held = self.before_action.isChecked() and panel.picture.grid is not None
            scale, clip = (panel.scale, panel.clip) if held else (scale, None)
            panel.show_traces(result.values, survey.time, result.part, scale, clip)
            if quantity == self.overlay_form.settings.kind:
                self._draw_overlay()
        self._name_panels()
        if self._pointed and self._pointed[2] == self.readout.text():
            self._read_out(*self._pointed[:2])

    def _draw_overlay(self) -> None:
        survey, settings = self.session.survey, self.overlay_form.settings
        result, scale = (
            self.feed.results.get(settings.kind),
            self.plots.sections[settings.kind].scale,
        )
        if survey and result and scale and self.shown.overlay:
            opacity = settings.opacity / 100
            self.plots.stack.show_overlay(result.values, survey.time, result.part, scale, opacity)
        else:
            self.plots.stack.clear_overlay()

    def _name_panels(self, *unused: object) -> None:
        if not (survey := self.session.survey):
            return
        edits_back = self._edits_since * self.before_action.isChecked()
        for quantity, project in self._wanted().items():
            state = self.feed.results.get(quantity), self.feed.is_running(quantity)
            title = captions.title(survey, quantity, project, *state, edits_back, self._overlaid)
            if quantity == "residual":
                self.residual_dock.setWindowTitle(title)
            else:
                self.plots.sections[quantity].set_title(title)

    def _go_to_place(self, place: int) -> None:
        assert self.line and self.session.survey
        location = self.line.locations[place]
        if not holds(self.session.survey, location):
            self.say(f"There are no traces at {location_label(location)}.")
            return
        self.session.go_to(location)
        self._hand_over()

    def _hand_over(self) -> None:
        if self.isVisible():
            self.sent.emit("Velocity", Path())

    def _read_out(self, x: float, time_s: float | None) -> None:
        if self.line and 0 <= round(x) < len(self.line.locations):
            location = self.line.locations[round(x)]
            self._pointed = (
                x,
                time_s,
                captions.readout(self.plots, self._wanted(), location, x, time_s),
            )
            self.readout.setText(self._pointed[2])


def _menu_button(text: str, tip: str, actions: Iterable[QAction]) -> QToolButton:
    button = QToolButton()
    button.setText(text)
    button.setToolTip(tip)
    button.setPopupMode(QToolButton.ToolButtonPopupMode.InstantPopup)
    button.addActions(actions)
    return button
