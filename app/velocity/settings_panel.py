"""The settings of velocity analysis, grouped by what each of them changes."""

from collections.abc import Callable
from functools import partial

from velpick.app.kit.forms import Column, SettingsForm, group
from velpick.app.plots.image_panel import DisplaySettings
from velpick.app.session import Session
from velpick.app.velocity.panels import SpectrumDisplay
from velpick.core.project import Project
from velpick.core.semblance.settings import DEFAULT_SCAN
from velpick.core.settings import Settings

_PARTS: dict[str, Callable[[Project], Settings]] = {
    "spectrum": lambda project: project.spectrum,
    "analysis": lambda project: project.analysis,
    "conditioning": lambda project: project.preparation.conditioning,
    "statics": lambda project: project.preparation.statics,
    "stack": lambda project: project.stack,
}
_EVERYTHING = "Changes the spectra, the correction and the stack, not only the display."


class SettingsPanel(Column):
    """``forms`` edit the project, so they are saved with it and can be undone."""

    def __init__(self, session: Session) -> None:
        forms = {name: SettingsForm(part(session.project)) for name, part in _PARTS.items()}
        display = SettingsForm(DisplaySettings(), remember_as="Velocity/display")
        colours = SettingsForm(SpectrumDisplay(), remember_as="Velocity/spectrum display")
        super().__init__(
            group("Spectra", forms["spectrum"]),
            group("Locations", forms["analysis"]),
            group("Gain and filter", forms["conditioning"], hint=_EVERYTHING),
            group("Display only", display, colours, hint="Changes no computed value."),
            group("Statics", forms["statics"], hint=_EVERYTHING),
            group("Correction and stack", forms["stack"], hint="Leaves the spectra as they are."),
        )
        self.forms, self.display, self.colours = forms, display, colours
        self._session = session
        for name, form in forms.items():
            form.changed.connect(partial(self._store, name))
        session.survey_changed.connect(self._show_survey)
        session.changed.connect(self._show_project)

    def _store(self, name: str, settings: Settings) -> None:
        session = self._session
        edit = session.edit_preparation if name in ("conditioning", "statics") else session.edit
        edit(f"Change {name} settings", **{name: settings})

    def _show_survey(self) -> None:
        project = self._session.project
        unit = project.picks.length_unit
        for name, form in self.forms.items():
            form.set_length_unit(unit)
            form.set_settings(_PARTS[name](project))
        for name, velocity in zip(("vmin", "vmax", "dv"), DEFAULT_SCAN[unit], strict=True):
            self.forms["spectrum"].editors[name].set_automatic(velocity)
        self._show_project()

    def _show_project(self, *unused: object) -> None:
        project = self._session.project
        for name, form in self.forms.items():
            if form.settings != (settings := _PARTS[name](project)):
                form.set_settings(settings)
        statics = project.preparation.statics.statics
        for name in ("datum", "replacement_velocity"):
            self.forms["statics"].set_row_visible(name, statics == "elevation")
        self.forms["statics"].set_row_visible("positive_static", statics == "headers")
