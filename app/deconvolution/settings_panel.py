"""The forms of the Deconvolution workspace, which show only the rows that apply."""

from dataclasses import dataclass, field, replace
from typing import Any

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QWidget

from velpick.app.kit.editors import ChoiceBox
from velpick.app.kit.forms import Column, SettingsForm, group
from velpick.core.deconvolution.settings import (
    Corners,
    DeconvolutionSettings,
    DesignRegion,
    Method,
    Result,
    WaveletSettings,
    fields_used,
)
from velpick.core.io.survey import Survey
from velpick.core.settings import Settings, setting

_METHOD_TIP = (
    "gold: signed and sparse. gold-plain: the same, unaccelerated, for all the iterations. "
    "gold-classical: for non-negative input only. wiener, spiking: linear filters."
)
_SOURCES = {
    "Estimated from the traces": ("phase", "rotation", "length", "floor", "subtract_noise"),
    "Ricker": ("ricker", "phase", "rotation", "length", "floor"),
    "Ormsby": ("ormsby", "phase", "rotation", "length", "floor"),
    "From a file": ("file", "file_zero", "rotation"),
}


def _like(kind: type, name: str, default: Any) -> Any:
    """A field that is described as ``name`` is in ``kind``, with another default."""
    return field(default=default, metadata=vars(kind)["__dataclass_fields__"][name].metadata)


@dataclass(frozen=True)
class PanelChoices(Settings):
    first: Method = setting("gold", "Panel 1", _METHOD_TIP)
    second: Method | None = setting("wiener", "Panel 2", _METHOD_TIP)
    third: Method | None = setting(None, "Panel 3", _METHOD_TIP)
    result: Result = _like(DeconvolutionSettings, "result", "reflectivity")
    residual: bool = setting(
        False, "Residual beside them", "What the first method with a wavelet leaves unexplained."
    )

    @property
    def methods(self) -> tuple[Method, ...]:
        return tuple(dict.fromkeys(m for m in (self.first, self.second, self.third) if m))

    @property
    def shown(self) -> list[tuple[Method, Result]]:
        """What each panel holds, from the left."""
        shown = [(method, self.result) for method in self.methods]
        with_wavelet = [method for method in self.methods if method != "spiking"]
        if self.residual and with_wavelet and self.result != "residual":
            shown.append((with_wavelet[0], "residual"))
        return shown


@dataclass(frozen=True)
class _WaveletForm(WaveletSettings):
    """The form holds every source's rows at once, and only the chosen source's are used."""

    file: str = _like(WaveletSettings, "file", "")
    ricker: float = _like(WaveletSettings, "ricker", 30.0)
    ormsby: Corners = _like(WaveletSettings, "ormsby", (5, 10, 50, 70))

    def check(self) -> None:
        WaveletSettings(ormsby=self.ormsby)


class SettingsPanel(Column):
    """``choices``, ``wavelet``, ``region`` and ``settings`` are what the forms say now."""

    choices_changed = pyqtSignal()
    changed = pyqtSignal()
    """A setting that the results depend on was edited."""

    def __init__(self, remember_as: str, last: QWidget) -> None:
        choices = SettingsForm(PanelChoices(), remember_as=f"{remember_as}/panels")
        methods = SettingsForm(
            DeconvolutionSettings(), skip=("method", "result"), remember_as=f"{remember_as}/methods"
        )
        source, wavelet = ChoiceBox(), SettingsForm(_WaveletForm())
        region = SettingsForm(DesignRegion())
        super().__init__(
            group("Shown", choices),
            group("Wavelet", source, wavelet),
            group("Design region", region),
            group("Methods", methods),
            last,
        )
        self.choices_form, self.methods_form, self.region_form = choices, methods, region
        self.source, self.wavelet_form = source, wavelet
        source.addItems(_SOURCES)
        source.setToolTip("Where the wavelet comes from")
        choices.changed.connect(self._show_rows)
        choices.changed.connect(self.choices_changed)
        for signal in (
            source.currentIndexChanged,
            wavelet.changed,
            methods.changed,
            region.changed,
        ):
            signal.connect(self._show_rows)
            signal.connect(self.changed)
        self._show_rows()

    @property
    def choices(self) -> PanelChoices:
        return self.choices_form.settings

    @property
    def wavelet(self) -> WaveletSettings:
        form = self.wavelet_form.settings
        return WaveletSettings(**{name: getattr(form, name) for name in self._wavelet_rows()})

    @property
    def region(self) -> DesignRegion:
        return self.region_form.settings

    @property
    def settings(self) -> DeconvolutionSettings:
        return self.methods_form.settings

    def choose(self, **values: Any) -> None:
        """Change ``choices`` as an edit of their form would."""
        for name, value in values.items():
            self.choices_form.editors[name].set_value(value)

    def start_afresh(self, survey: Survey) -> None:
        """Drop what belongs to the last file, without sending a signal."""
        self.methods_form.set_settings(
            replace(self.settings, snr=None, threshold=None, broad_band=None)
        )
        ends = {
            name: (getattr(survey, name).min(), getattr(survey, name).max())
            for name in ("cdps", "inlines", "crosslines")
        }
        whole = DesignRegion(
            (survey.time.first, survey.time.last), traces=(1, survey.trace_count), **ends
        )
        # The first leaves the survey's own ranges in the rows, ready for a tick.
        for region in (whole, DesignRegion()):
            self.region_form.set_settings(region)
        places = ("inlines", "crosslines") if survey.is_3d else ("cdps",)
        if not (survey.is_3d or survey.is_stacked):
            places = ("cdps", "traces")
        for name in self.region_form.editors:
            self.region_form.set_row_visible(name, name in ("times", *places))
        self._show_rows()

    def reset(self, ricker_hz: float | None = None) -> None:
        """Go to the default methods and wavelet, or to a Ricker, without sending a signal."""
        self.methods_form.set_settings(DeconvolutionSettings())
        self.wavelet_form.set_settings(_WaveletForm(ricker=ricker_hz or _WaveletForm.ricker))
        self._put_source("Ricker" if ricker_hz else next(iter(_SOURCES)))

    def estimate_in(self, region: DesignRegion) -> None:
        self.region_form.set_settings(region)
        self._put_source(next(iter(_SOURCES)))
        self.changed.emit()

    def _put_source(self, name: str) -> None:
        self.source.blockSignals(True)
        self.source.setCurrentText(name)
        self.source.blockSignals(False)
        self._show_rows()

    def _wavelet_rows(self) -> list[str]:
        has_floor = self.wavelet_form.settings.phase == "minimum"
        return [n for n in _SOURCES[self.source.currentText()] if n != "floor" or has_floor]

    def _show_rows(self) -> None:
        for name in self.wavelet_form.editors:
            self.wavelet_form.set_row_visible(name, name in self._wavelet_rows())
        used = {
            name
            for method in self.choices.methods
            for name in fields_used(self.settings, method, self.choices.result)
        }
        # The design checks these two whatever is shown, so a wrong one must stay within reach.
        used |= {name for name in ("broad_band", "operator_length") if vars(self.settings)[name]}
        for name in self.methods_form.editors:
            self.methods_form.set_row_visible(name, name in used)
