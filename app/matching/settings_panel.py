"""The forms of the Source matching workspace, which show only the rows that apply."""

from dataclasses import replace
from typing import Any

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QWidget

from velpick.app.kit.editors import ChoiceBox
from velpick.app.kit.forms import Column, SettingsForm, group
from velpick.core.matching.settings import MatchSettings, SourceSettings

_WAYS = {
    "By a header word": ("source_byte", "source_size", "vibroseis_values"),
    "By ranges of records": ("vibroseis_records",),
    "One source in each file": ("source", "other"),
    "Tie to a reference file": ("source", "reference"),
}
_GROUPS = {
    "sweep": "Vibroseis",
    "shaping": "Shaping",
    "tie": "Tie",
    "comparison": "Traces compared",
    "recording": "Recording filter",
}


class _SourceForm(SourceSettings):
    """The form holds every way's rows at once, and only the chosen way's are used."""

    def check(self) -> None:
        pass


class SettingsPanel(Column):
    """``sources`` and ``settings`` are what the forms say now."""

    sources_changed = pyqtSignal()
    settings_changed = pyqtSignal()

    def __init__(self, remember_as: str, last: QWidget) -> None:
        way, source_form = ChoiceBox(), SettingsForm(_SourceForm())
        forms = {
            name: SettingsForm(getattr(MatchSettings(), name), remember_as=f"{remember_as}/{name}")
            for name in _GROUPS
        }
        groups = {name: group(title, forms[name]) for name, title in _GROUPS.items()}
        super().__init__(group("Sources", way, source_form), *groups.values(), last)
        self._groups = groups
        self.way, self.source_form, self.forms = way, source_form, forms
        way.addItems(_WAYS)
        way.setToolTip("How the source of each trace is known")
        for box, unit in zip(
            forms["sweep"].editors["sweep"].controls, ("Hz", "Hz", "s"), strict=True
        ):
            box.setSuffix(f" {unit}")
        forms["sweep"].editors["pilot"].edited.connect(self._prefer_pilot)
        for signal in (way.currentIndexChanged, source_form.changed):
            signal.connect(self._show_rows)
            signal.connect(self.sources_changed)
        for form in forms.values():
            form.changed.connect(self._show_rows)
            form.changed.connect(self.settings_changed)
        self._show_rows()

    @property
    def sources(self) -> SourceSettings:
        """Raises ``SettingError`` if the rows do not make sense."""
        names = _WAYS[self.way.currentText()]
        return SourceSettings(**{name: getattr(self.source_form.settings, name) for name in names})

    @property
    def missing_source(self) -> bool:
        """Whether the chosen way's first row, or its file, is still empty."""
        names = _WAYS[self.way.currentText()]
        needed = "reference" if "reference" in names else names[0]
        return getattr(self.source_form.settings, needed) is None

    @property
    def settings(self) -> MatchSettings:
        return MatchSettings(**{name: form.settings for name, form in self.forms.items()})

    def put(self, name: str, **values: Any) -> None:
        """Show other values in one form, without sending a signal."""
        self.forms[name].set_settings(replace(self.forms[name].settings, **values))
        self._show_rows()

    def start_afresh(self, settings: MatchSettings) -> None:
        """Show ``settings``, less what suits one file only, without sending a signal."""
        self.source_form.set_settings(_SourceForm())
        self.way.blockSignals(True)
        self.way.setCurrentIndex(0)
        self.way.blockSignals(False)
        for name, form in self.forms.items():
            form.set_settings(getattr(settings, name))
        self.put("comparison", times=None)
        self.put("tie", design_cdps=None)
        self.put("sweep", records="auto")

    def _prefer_pilot(self) -> None:
        editors = self.forms["sweep"].editors
        if editors["pilot"].value() and (switch := editors["sweep"].switch):
            switch.setChecked(False)

    def _show_rows(self) -> None:
        for name in self.source_form.editors:
            self.source_form.set_row_visible(name, name in _WAYS[self.way.currentText()])
        settings = self.settings
        shaping, recording = settings.shaping, settings.recording
        # A file of no stated source is only tied to its reference, though it may be correlated.
        sources = self.source_form.settings
        can_shape = bool(sources.source) or "reference" not in _WAYS[self.way.currentText()]
        self._groups["shaping"].setVisible(can_shape)
        has_corners = bool(recording.low_cut or recording.high_cut)
        filters = settings.tie.correction in ("auto", "filter")
        applies = {
            "sweep_tapers": bool(settings.sweep.sweep),
            "ideal_pilot": has_corners or bool(recording.pulse_test),
            "cut_orders": has_corners,
            "cut_phase": has_corners,
            "pulse_zero": bool(recording.pulse_test),
            **dict.fromkeys(("band", "slopes", "band_design", "signature"), shaping.shaping),
            "order": shaping.shaping and shaping.band_design == "yule-walker",
            "operator_length": shaping.shaping and not shaping.signature,
            "prewhitening": shaping.shaping and not shaping.signature,
            "signature_cut": shaping.shaping and bool(shaping.signature),
            "filter_reach": filters,
            "filter_band": filters,
        }
        for form in self.forms.values():
            for name in form.editors.keys() & applies.keys():
                form.set_row_visible(name, applies[name])
