"""Two closer looks at the selected pick: its amplitudes, and its η spectrum."""

from dataclasses import replace
from typing import TYPE_CHECKING, Any

import numpy as np
from PyQt6.QtGui import QShowEvent
from PyQt6.QtWidgets import QPushButton, QVBoxLayout, QWidget

from velpick.app.kit.editors import ChoiceBox
from velpick.app.kit.labels import plain_label
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.theme import BLUE, GREEN, GREY
from velpick.app.plots.colours import ColourScale
from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.session import Session
from velpick.app.velocity.analyses import Analyses
from velpick.app.velocity.picking import Picker
from velpick.app.velocity.spectrum_panel import KINDS
from velpick.core.jobs.progress import Progress
from velpick.core.project import Project
from velpick.core.semblance.eta import EtaSpectra, eta_spectra
from velpick.core.velocity.analysis import Analysis
from velpick.core.velocity.picks import Pick

if TYPE_CHECKING:
    from velpick.core.autopick.amplitudes import AmplitudeProfile

_ETA_VELOCITY_REACH = 0.2


class _PickView(QWidget):
    """Computes for the selected pick while it is on view, and says so when there is none."""

    def __init__(
        self, session: Session, analyses: Analyses, picker: Picker, jobs: JobRunner
    ) -> None:
        super().__init__()
        self._session, self._analyses, self._picker, self._jobs = session, analyses, picker, jobs
        self._subject: object = ()
        self.remark = plain_label()
        self.column = QVBoxLayout(self)
        self.column.setContentsMargins(4, 0, 6, 4)
        picker.changed.connect(self._refresh)
        analyses.ready.connect(self._refresh)

    def compute(self, project: Project, analysis: Analysis, pick: Pick, progress: Progress) -> Any:
        """Runs on a worker thread."""
        raise NotImplementedError

    def draw(self, result: Any, pick: Pick) -> None:
        raise NotImplementedError

    def empty(self) -> None:
        raise NotImplementedError

    def showEvent(self, event: QShowEvent | None) -> None:
        self._refresh()

    def _refresh(self) -> None:
        analysis, pick = self._analyses.current, self._picker.selected_pick
        subject = pick and (analysis, pick.time_s, pick.velocity, pick.eta)
        if not self.isVisible() or subject == self._subject:
            return
        self._subject, key, project = subject, type(self).__name__, self._session.project
        if analysis is None or analysis.spectra is None or pick is None:
            self._jobs.cancel(key)
            self.empty()
            self.remark.setText("Select a pick: click it, or press Up or Down.")
            return
        self._jobs.start(
            key,
            lambda progress: self.compute(project, analysis, pick, progress),
            lambda result: self.draw(result, pick),
            "Looking at the pick",
        )


class AmplitudeView(_PickView):
    """Why this peak: amplitude against offset, with what each semblance fits to it."""

    def __init__(
        self, session: Session, analyses: Analyses, picker: Picker, jobs: JobRunner
    ) -> None:
        super().__init__(session, analyses, picker, jobs)
        self.plot = CurvePanel("Amplitude against offset", "Offset", "Relative amplitude")
        self.column.addWidget(self.plot, 1)
        self.column.addWidget(self.remark)

    def compute(
        self, project: Project, analysis: Analysis, pick: Pick, progress: Progress
    ) -> "AmplitudeProfile | None":
        from velpick.core.autopick.amplitudes import amplitude_profile
        from velpick.core.velocity.preparation import prepare_gather

        survey, span = self._session.survey, project.analysis.span
        assert survey
        gather = prepare_gather(survey, analysis.location, span, project.preparation, True)
        return amplitude_profile(gather, pick, project.spectrum)

    def draw(self, profile: "AmplitudeProfile | None", pick: Pick) -> None:
        if profile is None:
            self.empty()
            self.remark.setText("Fewer than two offsets are live at this pick.")
            return
        unit = self._session.project.picks.length_unit
        ends, scale = profile.offsets[[0, -1]], float(np.abs(profile.amplitudes).max()) or 1.0
        self.plot.set_title(f"{pick.time_s:.3f} s, {pick.velocity:.0f} {unit}/s")
        self.plot.set_axis_names(f"Offset ({unit})")
        curves = [
            Curve(profile.offsets, profile.amplitudes / scale, "traces", GREY, dots=True),
            Curve(ends, [profile.constant / scale] * 2, "constant", BLUE),
            Curve(ends, (profile.intercept + profile.gradient * ends) / scale, "AB line", GREEN),
        ]
        self.plot.show_curves(curves, y_span=(-1.1, 1.1))
        self.remark.setText(
            f"The constant of conventional semblance explains {100 * profile.constant_share:.0f} % "
            f"of the energy, and AB's line {100 * profile.line_share:.0f} %. "
            "The amplitudes are taken before AGC and balancing."
        )

    def empty(self) -> None:
        self.plot.set_title("Amplitude against offset")
        self.plot.show_curves([])


class EtaView(_PickView):
    """Semblance by velocity and η at the pick's time. A click gives the pick both."""

    def __init__(
        self, session: Session, analyses: Analyses, picker: Picker, jobs: JobRunner
    ) -> None:
        super().__init__(session, analyses, picker, jobs)
        self.spectra: EtaSpectra | None = None
        self.kind = ChoiceBox()
        self.kind.setToolTip("Which semblance is scanned over η")
        for kind, (name, _) in KINDS.items():
            self.kind.addItem(f"{name} semblance", kind)
        self.kind.currentIndexChanged.connect(self._show_spectrum)
        self.plot = ImagePanel("η spectrum", downward=False)
        self.plot.canvas.clicked.connect(self._set_pick)
        self._marker = self.plot.add_markers("#ffffff")
        self.peak_button = QPushButton("Move the pick to the peak")
        self.peak_button.setToolTip("Give the pick the velocity and η of the highest semblance")
        self.peak_button.clicked.connect(self._take_peak)
        for widget in (self.kind, self.plot, self.peak_button, self.remark):
            self.column.addWidget(widget, widget is self.plot)

    def compute(
        self, project: Project, analysis: Analysis, pick: Pick, progress: Progress
    ) -> EtaSpectra:
        reach = _ETA_VELOCITY_REACH * pick.velocity
        low, high = pick.velocity - reach, pick.velocity + reach
        near = replace(project.spectrum, vmin=low, vmax=high, dv=reach / 60)
        return eta_spectra(analysis.gather, pick.time_s, near, progress=progress)

    def draw(self, spectra: EtaSpectra, pick: Pick) -> None:
        self.spectra = spectra
        self.plot.set_title(f"At {pick.time_s:.3f} s")
        self.plot.set_axis_names(f"Velocity ({spectra.length_unit}/s)", "η")
        self._marker.setData([pick.velocity], [pick.eta])
        self._show_spectrum()
        self.remark.setText(" ".join(spectra.notes) or "Click to set the pick's velocity and η.")

    def empty(self) -> None:
        self.spectra = None
        self.plot.clear()
        self.plot.set_title("η spectrum")
        self._marker.setData([], [])

    def _show_spectrum(self) -> None:
        if spectra := self.spectra:
            values = getattr(spectra, self.kind.currentData())
            scale = ColourScale(0, max(round(float(values.max()) + 0.005, 2), 0.05))
            self.plot.show_grid(values.T, spectra.velocity, spectra.eta, scale, smooth=True)

    def _take_peak(self) -> None:
        if peak := self.spectra and self.spectra.peak(self.kind.currentData()):
            self._set_pick(peak.velocity, peak.eta)

    def _set_pick(self, velocity: float, eta: float) -> None:
        index, pick = self._picker.selected, self._picker.selected_pick
        if pick and index is not None and self.spectra and self.spectra.time_s == pick.time_s:
            moved = replace(pick, velocity=round(velocity, 1), eta=round(eta, 3))
            self._picker.put(index, moved, "Set η")
