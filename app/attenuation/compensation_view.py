"""The inverse-Q filter: the section before and after, and their spectra."""

from dataclasses import dataclass
from pathlib import Path

import numpy as np

from velpick.app.attenuation.attribute_panel import AttributePanel
from velpick.app.attenuation.view import Export, Scene, View
from velpick.app.kit.forms import SettingsForm, group
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import NoticeBar
from velpick.app.plots.curve_panel import Curve, CurvePanel
from velpick.core.attenuation.absorption import QProfile
from velpick.core.attenuation.compensation import compensate
from velpick.core.attenuation.estimate import IntervalQ
from velpick.core.attenuation.settings import CompensationSettings
from velpick.core.attenuation.whole_survey import write_compensated
from velpick.core.deconvolution.filtering import mean_spectrum
from velpick.core.io.q_profile_file import names_a_table, q_profile_from
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress
from velpick.core.settings import Settings, setting
from velpick.core.traces import Floats

_SPECTRUM_TRACES = 200
_DEEPEST_DB = -60.0


@dataclass(frozen=True)
class GivenQ(Settings):
    q: str = setting(
        "100", "Q", "One Q, pairs of seconds and Q such as 0.5:60, 2:120, or a table of the two.",
        file_filter="Tables (*.txt *.csv *.dat);;All files (*)",
    )  # fmt: skip


@dataclass(frozen=True, eq=False)
class _Filtered:
    before: Floats
    after: Floats
    part: range
    profile: QProfile
    notes: tuple[str, ...]


class CompensationView(View):
    """Each section has its own clip: data that were gained before would saturate the input's."""

    title = "Inverse Q"
    tip = "The section before and after the inverse-Q filter, with their spectra"

    def __init__(self, jobs: JobRunner, notices: NoticeBar) -> None:
        super().__init__(jobs, notices)
        self.after = AttributePanel()
        self.panels = [self.after]
        self.side = self.spectra_plot = CurvePanel("Spectra", "Frequency (Hz)", "Amplitude (dB)")
        self.q_form = SettingsForm(GivenQ())
        self.form = SettingsForm(CompensationSettings(), remember_as="Attenuation/filter")
        self.groups = [group("Inverse-Q filter", self.q_form, self.form)]
        for form in (self.q_form, self.form):
            form.changed.connect(self.redraw)
        self._filtered: _Filtered | None = None
        self._filtered_for: object = None
        self._measured: dict[float, float] = {}

    def reset(self, survey: Survey) -> None:
        super().reset(survey)
        self._measured.clear()
        self._filtered = None

    def take_q(self, estimate: IntervalQ, keep_others: bool) -> None:
        """Filter with a measured Q, alone or as one point of Q(t) at the middle of its interval."""
        assert estimate.q
        middle_s = round(float(estimate.spectra.top_s + estimate.spectra.base_s) / 2, 3)
        self._measured = (self._measured if keep_others else {}) | {middle_s: estimate.q}
        pairs = [f"{time_s:g}:{q:.1f}" for time_s, q in sorted(self._measured.items())]
        self.q_form.set_settings(GivenQ(", ".join(pairs) if keep_others else f"{estimate.q:.1f}"))

    def draw(self, scene: Scene) -> None:
        text, settings = self.q_form.settings.q.strip(), self.form.settings

        def work(progress: Progress) -> _Filtered:
            profile, notes = q_profile_from(text)
            before = scene.survey.read_traces(scene.indices)
            after = compensate(before, scene.survey.time, profile, settings, progress)
            return _Filtered(before, after, scene.part, profile, notes)

        if self._filtered_for != (scene.line, text, settings):
            self._filtered, self._filtered_for = None, (scene.line, text, settings)
            self.after.clear()
            self.after.name("After inverse Q", "")
            self.spectra_plot.show_curves([])
            self.drop("spectra")
        request = self._filtered_for, scene.part
        self.compute("filter", request, work, self._arrived, "Inverse-Q filter")
        self._compare(scene)

    def exports(self, scene: Scene) -> list[Export]:
        text, settings = self.q_form.settings.q.strip(), self.form.settings
        survey, name = scene.survey, scene.output_name("inverse_q_filtered.sgy")

        def write(path: Path, progress: Progress) -> None:
            write_compensated(
                survey, q_profile_from(text)[0], settings, path, [f"From {survey.path.name}"],
                inputs=[text] * names_a_table(text), progress=progress,
            )  # fmt: skip

        command = scene.command("--compensate", text, settings, "-o", name)
        return [Export("Filtered section", name, write, command)]

    def _arrived(self, filtered: _Filtered) -> None:
        assert self.scene
        self._filtered = filtered
        self.after.name("After inverse Q", f"Q = {filtered.profile}")
        self.remark("filter", *filtered.notes)
        self.after.show_traces(filtered.after, self.scene.survey.time, filtered.part)
        self._compare(self.scene)

    def _compare(self, scene: Scene) -> None:
        filtered, time = self._filtered, scene.survey.time
        if filtered is None:
            return
        samples = time.between(*scene.times_s)
        start, stop = ((x - filtered.part.start) // filtered.part.step for x in scene.places)
        traces = slice(max(start, 0), max(stop + 1, 1), (stop - start) // _SPECTRUM_TRACES + 1)

        def work(progress: Progress) -> list[Curve]:
            both = [rows[traces, samples] for rows in (filtered.before, filtered.after)]
            if not both[0].any():
                return []
            (f, before), (_, after) = (mean_spectrum(rows, time.step) for rows in both)
            return [
                Curve(f, 20 * np.log10(np.maximum(amplitude / before.max(), 1e-9)), name)
                for name, amplitude in (("before", before), ("after", after))
            ]

        def show(curves: list[Curve]) -> None:
            highest_db = max((float(np.max(curve.y)) for curve in curves), default=0.0)
            self.spectra_plot.show_curves(
                curves, (0, 0.5 / time.step), (_DEEPEST_DB, highest_db + 3)
            )
            seen = time.part(samples)
            self.spectra_plot.set_title(f"Spectra, {seen.first:.4g} to {seen.last:.4g} s")

        self.compute("spectra", (filtered, traces, samples), work, show, "")
