"""The neighbouring CDPs stacked at several velocities, in a panel that can be picked on."""

from typing import TYPE_CHECKING, Literal, TypeAlias

import numpy as np

from velpick.app.kit.runner import JobRunner, one_shot
from velpick.app.kit.theme import RED
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.session import Session
from velpick.app.velocity.panels import VelocityPanels
from velpick.app.velocity.picking import Picker
from velpick.core.jobs.progress import Progress
from velpick.core.traces import Floats
from velpick.core.velocity.picks import Pick, VelocityFunction

if TYPE_CHECKING:
    from velpick.core.velocity.panels import StackPanels

Mode: TypeAlias = Literal["", "constant", "function"]

_CONSTANT_PANELS = 15
_PAUSE_MS = 60


class TrialStacks(ImagePanel):
    """Constant-velocity stacks span the picks' velocities or, zoomed in, what the spectra show."""

    def __init__(
        self, session: Session, picker: Picker, panels: VelocityPanels, jobs: JobRunner
    ) -> None:
        super().__init__()
        self.mode: Mode = ""
        self.stacks: StackPanels | None = None
        self._session, self._picker, self._panels, self._jobs = session, picker, panels, jobs
        self._basis: object = None
        self._picks = self.add_markers(RED)
        self._pause = one_shot(self, _PAUSE_MS, self._restack)
        self.canvas.clicked.connect(self._click)
        self.canvas.hovered.connect(self._read_out)
        picker.changed.connect(self._follow_picks)
        panels.view_settled.connect(self._follow_picks)
        session.survey_changed.connect(self._forget)
        session.location_changed.connect(self._forget)
        self.hide()

    def set_mode(self, mode: Mode) -> None:
        self.mode = mode
        self.setVisible(bool(mode))
        self._forget()
        self._restack()

    def place_of(self, value: float | Floats) -> Floats:
        """Where a velocity, or a factor on the function, lies along the panel."""
        assert self.stacks
        values, pitch = self.stacks.values, len(self.stacks.locations) + 1
        return (np.asarray(value) - values[0]) / (values[1] - values[0]) * pitch + (pitch - 2) / 2

    def _forget(self) -> None:
        self._jobs.cancel("trial stacks")
        self.stacks = self._basis = None
        self.clear()
        self._picks.setData([], [])

    def _follow_picks(self) -> None:
        if self.mode:
            self._show_picks()
            self._pause.start()

    def _restack(self) -> None:
        session, project, mode = self._session, self._session.project, self.mode
        survey, location = session.survey, session.location
        function = session.field.function_at(location)
        if survey is None or not mode:
            return
        if mode == "function" and not function:
            self._forget()
            self.set_title("Function stacks: pick first")
            return
        trials = self._velocities(function) if mode == "constant" else []
        basis = (trials or function.moveout_key, project.preparation, project.stack)
        if basis == self._basis:
            return
        self._basis = basis

        def work(progress: Progress) -> "StackPanels":
            from velpick.core.velocity.panels import constant_velocity_stacks, function_stacks

            where, stretch = (survey, location, project.preparation), project.stack.stretch
            if mode == "constant":
                return constant_velocity_stacks(*where, trials, stretch=stretch, progress=progress)
            return function_stacks(*where, function, stretch=stretch, progress=progress)

        self._jobs.start("trial stacks", work, self._show, "Stacking")

    def _velocities(self, function: VelocityFunction) -> list[float]:
        spectrum = self._panels.spectra["conventional"]
        low, high = spectrum.view.viewRange()[0]
        whole = spectrum.extents[0]
        if whole is None:
            project = self._session.project
            scan = project.spectrum.velocity_axis(project.picks.length_unit)
            low, high = whole = scan.first, scan.last
        if len(function) > 1 and high - low > 0.99 * (whole[1] - whole[0]):
            low, high = 0.95 * function.velocities.min(), 1.05 * function.velocities.max()
        steps = np.outer(10.0 ** np.arange(6), [1, 2, 2.5, 5]).ravel()
        step = steps[np.searchsorted(steps, (high - low) / _CONSTANT_PANELS / 1.3)]
        first = max(round(low / step), 1)
        return (step * np.arange(first, max(round(high / step), first + 1) + 1)).tolist()

    def _show(self, stacks: "StackPanels") -> None:
        self.stacks, section = stacks, stacks.side_by_side()
        values, count = stacks.values, len(section.samples)
        first, second = self.place_of(values[:2])
        numbers = values[0] + (np.arange(count) - first) / (second - first) * (
            values[1] - values[0]
        )
        tip = f"Each strip stacks {len(stacks.locations)} CDPs. Click the best one to pick it."
        if self.mode == "constant":
            unit = self._session.project.picks.length_unit
            self.set_title("Constant-velocity stacks", tip)
            self.set_traces(numbers, f"Velocity ({unit}/s)", section.time)
        else:
            self.set_title("Function stacks", tip)
            self.set_traces(100 * numbers, "Share of the function (%)", section.time)
        self.show_traces(section.samples, section.time)
        self._show_picks()

    def _show_picks(self) -> None:
        if stacks := self.stacks:
            function = self._picker.function
            values = function.velocities
            if self.mode == "function":
                values = (
                    values / stacks.functions[0].velocity_at(function.times_s) * stacks.values[0]
                )
            self._picks.setData(self.place_of(values), function.times_s)

    def _pick_at(self, x: float, time_s: float) -> Pick | None:
        if not self.stacks or time_s < 0:
            return None
        strip = int(np.abs(self.place_of(self.stacks.values) - x).argmin())
        pick = self.stacks.pick(strip, round(time_s, 3))
        return Pick(pick.time_s, round(pick.velocity, 1), round(pick.eta, 4))

    def _click(self, x: float, time_s: float) -> None:
        if pick := self._pick_at(x, time_s):
            self._picker.add(pick, within_s=4 * abs(self.view.viewPixelSize()[1]))

    def _read_out(self, x: float, time_s: float) -> None:
        if pick := self._pick_at(x, time_s):
            unit = self._session.project.picks.length_unit
            self._panels.read_out.emit(f"{pick.time_s:.3f} s     {pick.velocity:.0f} {unit}/s")
