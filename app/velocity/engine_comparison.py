"""The two engines' spectra side by side, with their difference and their times."""

import math
import re
from collections.abc import Callable
from functools import partial

import numpy as np
from PyQt6.QtCore import QSize
from PyQt6.QtGui import QKeySequence, QShortcut
from PyQt6.QtWidgets import (
    QComboBox,
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QVBoxLayout,
    QWidget,
)

from velpick.app.kit.dialogs import show_text
from velpick.app.kit.labels import OneLine, plain_label
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import JobStrip, NoticeBar
from velpick.app.kit.workspace import Workspace
from velpick.app.plots.colours import ColourScale
from velpick.app.plots.image_panel import ImagePanel
from velpick.app.plots.panel import Panel
from velpick.app.plots.row import PanelRow
from velpick.app.velocity.spectrum_panel import KINDS
from velpick.core.errors import VelpickError
from velpick.core.radon.comparison import EngineComparison, compare_engines
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.traces import Gather, location_label

_TIMED = "The time is for all three semblances, once compiled and planned."
_WHY_THEY_DIFFER = (
    "The direct engine reads between samples along straight lines, and the log-polar one along "
    "cubic splines. That is most of the difference."
)


class EngineComparisonDialog(QDialog):
    """``comparison`` is None until both engines have run."""

    def __init__(
        self, gather: Gather, settings: SpectrumSettings, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.comparison: EngineComparison | None = None
        self.jobs, self._gather = JobRunner(self), gather
        self.setWindowTitle(f"Compare engines: {location_label(gather.location)}")

        self.kind = QComboBox()
        self.kind.setToolTip("Which semblance to compare")
        for kind, (name, _) in KINDS.items():
            self.kind.addItem(name, kind)
        self.summary = plain_label("Running both engines…")
        self.direct, self.log_polar = ImagePanel("Direct"), ImagePanel("Log-polar")
        self.difference = ImagePanel()
        self.difference.set_title("Log-polar minus direct", _WHY_THEY_DIFFER)
        self.row = PanelRow([self.direct, self.log_polar, self.difference])
        for panel in self.row.panels:
            panel.set_axis_names(f"Velocity ({gather.length_unit}/s)")
        self.notices, self.readout, self.job_strip = NoticeBar(), OneLine(), JobStrip(self.jobs)
        self._buttons = QDialogButtonBox()
        self._add_button("Zoom to &fit", "Show everything (Home)", self.row.zoom_to_fit)
        if isinstance(parent, Workspace):
            tip = "The commands that write both spectra"
            self._add_button("Command &line…", tip, partial(self._show_commands, parent))
        self._add_button("Close", "Stop, and close this view (Esc)", self.reject)
        self._lay_out()

        QShortcut(QKeySequence("Home"), self).activated.connect(self.row.zoom_to_fit)
        self.kind.currentIndexChanged.connect(self._draw)
        self.row.hovered.connect(self._read_out)
        self.jobs.cancelled.connect(self.reject)
        work = partial(compare_engines, gather, settings)
        self.jobs.start("compare", work, self._show, "Timing both engines", self._fail)

    def done(self, result: int) -> None:
        self.jobs.close()
        super().done(result)

    def _add_button(self, text: str, tip: str, slot: Callable[[], None]) -> None:
        button = QPushButton(text)
        button.setToolTip(tip)
        button.setAutoDefault(False)
        button.clicked.connect(lambda: slot())
        self._buttons.addButton(button, QDialogButtonBox.ButtonRole.ActionRole)

    def _lay_out(self) -> None:
        head, foot = QHBoxLayout(), QHBoxLayout()
        head.addWidget(self.kind)
        head.addWidget(self.summary, 1)
        foot.addWidget(self.readout, 1)
        foot.addWidget(self.job_strip)
        foot.addWidget(self._buttons)
        layout = QVBoxLayout(self)
        layout.addLayout(head)
        layout.addWidget(self.row, 1)
        layout.addWidget(self.notices)
        layout.addLayout(foot)
        screen = self.screen()
        assert screen
        self.resize(QSize(1200, 760).boundedTo(screen.availableSize() * 0.9))

    def _show(self, comparison: EngineComparison) -> None:
        self.comparison = comparison
        self.direct.set_title(f"Direct: {_duration(comparison.direct_s)}", _TIMED)
        self.log_polar.set_title(f"Log-polar: {_duration(comparison.log_polar_s)}", _TIMED)
        self.log_polar.setVisible(comparison.both_ran)
        self.difference.setVisible(comparison.both_ran)
        self.notices.post("spectra", *comparison.log_polar.notes)
        self._draw()

    def _fail(self, error: VelpickError) -> None:
        self.summary.setText("There is nothing to compare.")
        self.notices.post("spectra", str(error), error=True)

    def _draw(self) -> None:
        if (comparison := self.comparison) is None:
            return
        kind, direct = self.kind.currentData(), comparison.direct
        axes, difference = (direct.velocity, direct.time), comparison.difference(kind)
        for panel, spectra in (self.direct, direct), (self.log_polar, comparison.log_polar):
            panel.show_grid(getattr(spectra, kind).T, *axes, ColourScale(0, 1))
        sizes = np.abs(difference)
        limit = max(math.ceil(100 * sizes.max()), 1) / 100
        self.difference.show_grid(difference.T, *axes, ColourScale(-limit, limit, "blue-red"))
        text = (
            f"{self._gather.fold:,} traces × {direct.time.count:,} samples × "
            f"{direct.velocity.count:,} velocities. "
        )
        if comparison.both_ran:
            ratio = comparison.direct_s / comparison.log_polar_s
            text += (
                f"The {'log-polar' if ratio > 1 else 'direct'} engine is "
                f"{max(ratio, 1 / ratio):.1f} times as fast. The semblances differ by "
                f"{sizes.mean():.4f} on average, and by {sizes.max():.3f} at most."
            )
        else:
            text += "The log-polar engine did not run."
        self.summary.setText(text)

    def _read_out(self, panel: Panel, velocity: float, time_s: float) -> None:
        direct = self.direct.value_at(velocity, time_s)
        if self.comparison is None or math.isnan(direct):
            return
        unit = self._gather.length_unit
        parts = [f"{time_s:.3f} s", f"{velocity:.0f} {unit}/s", f"direct {direct:.3f}"]
        if self.comparison.both_ran:
            parts.append(f"log-polar {self.log_polar.value_at(velocity, time_s):.3f}")
            parts.append(f"difference {self.difference.value_at(velocity, time_s):+.4f}")
        self.readout.setText("     ".join(parts))

    def _show_commands(self, workspace: Workspace) -> None:
        """The workspace's own spectrum command, once for each engine."""
        lines = []
        for line in workspace.command_line().splitlines():
            if line.startswith("#"):
                lines.append(line)
            elif line.startswith("velpick spectrum "):
                start = re.sub(r" --engine \S+", "", line.rpartition(" -o ")[0])
                lines += [f"{start} --engine {e} -o {e}.npz" for e in ("direct", "log-polar")]
        show_text(self, "Command line", "These write both engines' spectra.", "\n".join(lines))


def _duration(seconds: float) -> str:
    return f"{seconds:.2f} s" if seconds >= 0.9995 else f"{1000 * seconds:.3g} ms"
