"""The control that chooses a time or a horizon."""

from collections.abc import Sequence

from PyQt6.QtCore import pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from velpick.app.kit.editors import ChoiceBox, NumberBox
from velpick.core.attenuation.interval import Surface
from velpick.core.io.horizon_files import Horizon
from velpick.core.traces import Sampling


class SurfaceChooser(QWidget):
    """``changed`` is sent for the user's edits, and when the chosen horizon is taken away."""

    changed = pyqtSignal()

    def __init__(self, what: str) -> None:
        super().__init__()
        self._horizons: Sequence[Horizon] = ()
        self.kind_box, self.time_box = ChoiceBox(), NumberBox()
        self.kind_box.addItem("Time")
        self.kind_box.setToolTip(f"{what}: a time, or one of the horizons that you added")
        self.kind_box.setSizeAdjustPolicy(
            ChoiceBox.SizeAdjustPolicy.AdjustToMinimumContentsLengthWithIcon
        )
        self.kind_box.setMinimumContentsLength(4)
        self.kind_box.setSizePolicy(QSizePolicy.Policy.Expanding, QSizePolicy.Policy.Fixed)
        self.time_box.setSuffix(" s")
        self.time_box.setToolTip(f"{what}, as two-way time.\nUnit: s.")
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        layout.setSpacing(3)
        layout.addWidget(self.kind_box)
        layout.addWidget(self.time_box)
        self.kind_box.currentIndexChanged.connect(self._edited)
        self.time_box.valueChanged.connect(self._edited)

    @property
    def horizon(self) -> Horizon | None:
        index = self.kind_box.currentIndex()
        return self._horizons[index - 1] if index > 0 else None

    @property
    def choice(self) -> Horizon | float:
        return self.horizon or self.time_box.value()

    @property
    def surface(self) -> Surface:
        return self.horizon.times_s if self.horizon else self.time_box.value()

    @property
    def word(self) -> str:
        """As the command line takes it."""
        return str(self.horizon.path) if self.horizon else f"{self.time_box.value():.10g}"

    @property
    def label(self) -> str:
        return self.horizon.name if self.horizon else f"{self.word} s"

    def set_axis(self, time: Sampling) -> None:
        self.blockSignals(True)
        self.time_box.setRange(time.first, time.last)
        self.time_box.setSingleStep(5 * time.step)
        self.blockSignals(False)

    def set_time(self, time_s: float) -> None:
        self.blockSignals(True)
        self.kind_box.setCurrentIndex(0)
        self.time_box.setValue(time_s)
        self.blockSignals(False)

    def set_horizons(self, horizons: Sequence[Horizon]) -> None:
        chosen = self.horizon
        self.blockSignals(True)
        self.kind_box.clear()
        self._horizons = tuple(horizons)
        self.kind_box.addItems(["Time", *(horizon.name for horizon in horizons)])
        paths = [horizon.path for horizon in horizons]
        if chosen and chosen.path in paths:
            self.kind_box.setCurrentIndex(paths.index(chosen.path) + 1)
        self.blockSignals(False)
        if self.horizon is not chosen:
            self.changed.emit()

    def _edited(self) -> None:
        self.time_box.setVisible(self.kind_box.currentIndex() < 1)
        self.changed.emit()
