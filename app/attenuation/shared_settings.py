"""The settings that several views use, of which only those that matter are on show."""

from collections.abc import Collection
from dataclasses import replace

from PyQt6.QtCore import QObject, pyqtSignal

from velpick.app.kit.forms import SettingsForm, group
from velpick.core.attenuation.settings import AttributeSettings, RatioSettings
from velpick.core.io.survey import Survey


class SharedSettings(QObject):
    changed = pyqtSignal()

    def __init__(self, parent: QObject) -> None:
        super().__init__(parent)
        self.relative = SettingsForm(AttributeSettings(), remember_as="Attenuation/relative")
        self.ratio = SettingsForm(RatioSettings(), remember_as="Attenuation/ratio")
        self.groups = [
            group("Relative attributes", self.relative),
            group("Spectral ratio", self.ratio),
        ]
        self._stacked = True
        for form in (self.relative, self.ratio):
            form.changed.connect(self.changed)

    def set_survey(self, survey: Survey) -> None:
        """Leave to measure Q on gathers is given for one file."""
        self._stacked = survey.is_stacked
        self.ratio.set_settings(replace(self.ratio.settings, unstacked=False))

    def offer(self, names: Collection[str]) -> None:
        """Show the fields with these names, and no others."""
        offered = set(names) - ({"unstacked"} if self._stacked else set())
        for box, form in zip(self.groups, (self.relative, self.ratio), strict=True):
            box.setVisible(not offered.isdisjoint(form.editors))
            for name in form.editors:
                form.set_row_visible(name, name in offered)

    def set_band(self, low_hz: float, high_hz: float) -> None:
        band = round(max(low_hz, 0), 1), round(high_hz, 1)
        if band[0] < band[1]:
            self.ratio.set_settings(replace(self.ratio.settings, band=band))
        self.changed.emit()
