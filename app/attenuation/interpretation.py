"""The horizons and wells of the open survey, and the list in which they are managed."""

from dataclasses import dataclass
from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtGui import QColor, QIcon, QPixmap
from PyQt6.QtWidgets import QListWidget, QListWidgetItem

from velpick.app.attenuation.overlays import HORIZON_COLOURS, DrawnWell
from velpick.app.attenuation.well_dialog import WellChoice, WellDialog
from velpick.app.kit import dialogs
from velpick.app.kit.labels import plain_tip
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import NoticeBar
from velpick.core.attenuation.well_ties import TiedWell, TieSettings, tie_well
from velpick.core.attenuation.wells import WellLog
from velpick.core.errors import VelpickError
from velpick.core.io.horizon_files import Horizon, read_horizon
from velpick.core.io.las_files import DepthUnitNeeded, read_log
from velpick.core.io.survey import Survey
from velpick.core.traces import LengthUnit

_HORIZON_FILES = "Horizons (*.txt *.csv *.dat *.xyz);;All files (*)"
_LAS_FILES = "LAS well logs (*.las *.LAS);;All files (*)"
_TOPIC = "interpretation"


@dataclass(eq=False)
class _Well:
    """One that could not be tied stays in the list, so that its choices can be corrected."""

    choice: WellChoice
    drawn: DrawnWell | None = None


class Interpretation(QListWidget):
    """Lists horizons, then wells."""

    changed = pyqtSignal()
    well_placed = pyqtSignal(int)
    """The index of its trace."""

    def __init__(self, jobs: JobRunner, notices: NoticeBar) -> None:
        super().__init__()
        self.horizons: list[Horizon] = []
        self._wells: list[_Well] = []
        self._survey: Survey | None = None
        self._jobs, self._notices = jobs, notices
        self.setToolTip("The horizons and wells; double-click a well to change it")
        self.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.itemDoubleClicked.connect(lambda: self.edit_well())
        self._list()

    @property
    def wells(self) -> list[DrawnWell]:
        return [well.drawn for well in self._wells if well.drawn]

    def set_survey(self, survey: Survey) -> None:
        """The same file, read in another way, keeps its horizons and wells."""
        last, self._survey = self._survey, survey
        same = last and (last.path, last.trace_count) == (survey.path, survey.trace_count)
        horizons, wells = (self.horizons, self._wells) if same else ([], [])
        self.horizons, self._wells = [], []
        self._list()
        for horizon in horizons:
            self.add_horizon(horizon.path)
        for well in wells:
            self.add_well(well.choice)

    def ask_for_horizon(self) -> None:
        if path := dialogs.ask_open_path(self, "Add a horizon", _HORIZON_FILES):
            self.add_horizon(path)

    def add_horizon(self, path: Path) -> None:
        """A file that is listed already is read again, in its place."""
        survey = self._survey
        assert survey

        def add(horizon: Horizon) -> None:
            self.horizons = list({h.path: h for h in (*self.horizons, horizon)}.values())
            self._notices.post(_TOPIC, *horizon.notes)
            self._list()

        title = f"Reading {path.name}"
        self._jobs.start(
            f"horizon {path}", lambda _: read_horizon(path, survey), add, title, self._fail
        )

    def ask_for_well(self, trace: int) -> None:
        """``trace`` is where the dialog first offers to put it."""
        if path := dialogs.ask_open_path(self, "Add a well", _LAS_FILES):
            self._read_log(path, trace, None)

    def add_well(self, choice: WellChoice) -> None:
        self._wells.append(_Well(choice))
        self._tie(self._wells[-1])

    def edit_well(self) -> None:
        """Change the selected well or, with none selected, the last."""
        if self._wells:
            well = self._wells[max(self.currentRow() - len(self.horizons), -1)]
            if choice := self._ask(well.choice):
                well.choice = choice
                self._tie(well)

    def remove_selected(self) -> None:
        row = self.currentRow()
        if row < 0:
            return
        if row < len(self.horizons):
            del self.horizons[row]
        else:
            self._jobs.cancel(f"tie {id(self._wells.pop(row - len(self.horizons)))}")
        self._notices.post(_TOPIC)
        self._list()

    def _read_log(self, path: Path, trace: int, unit: LengthUnit | None) -> None:
        def place(log: WellLog) -> None:
            first = WellChoice(log, log.curve_names[0], trace, TieSettings.suiting(log))
            if choice := self._ask(first):
                self.add_well(choice)

        def failed(error: VelpickError) -> None:
            if not isinstance(error, DepthUnitNeeded):
                self._fail(error)
            elif answer := dialogs.ask(self, str(error), "Metres", "Feet"):
                self._read_log(path, trace, "m" if answer == "Metres" else "ft")

        self._jobs.start(
            "log", lambda _: read_log(path, unit), place, f"Reading {path.name}", failed
        )

    def _ask(self, choice: WellChoice) -> WellChoice | None:
        survey = self._survey
        assert survey
        dialog = WellDialog(self, survey, choice)
        accepted = dialog.exec()
        dialog.deleteLater()
        return dialog.choice if accepted and survey is self._survey else None

    def _tie(self, well: _Well) -> None:
        assert self._survey
        choice, well.drawn = well.choice, None
        self._list()

        def draw(tied: TiedWell) -> None:
            well.drawn = DrawnWell(choice.log.name, choice.curve, choice.trace, tied)
            self._notices.post(_TOPIC, *tied.notes)
            self._list()
            self.well_placed.emit(choice.trace)

        tie = partial(tie_well, choice.log, choice.curve, choice.tie, self._survey.time)
        self._jobs.start(f"tie {id(well)}", lambda _: tie(), draw, "Tying the well", self._fail)

    def _fail(self, error: VelpickError) -> None:
        self._notices.post(_TOPIC, str(error), error=True)

    def _list(self) -> None:
        self.clear()
        for number, horizon in enumerate(self.horizons):
            swatch = QPixmap(10, 10)
            swatch.fill(QColor(HORIZON_COLOURS[number % len(HORIZON_COLOURS)]))
            item = QListWidgetItem(QIcon(swatch), horizon.name, self)
            item.setToolTip(plain_tip(str(horizon.path)))
        for well in self._wells:
            about = well.drawn.legend if well.drawn else "not placed in time"
            item = QListWidgetItem(f"{well.choice.log.name}\n{about}", self)
            item.setToolTip(plain_tip(item.text()))
        self.setCurrentRow(self.count() - 1)
        rows_px = sum(self.sizeHintForRow(row) for row in range(min(self.count(), 6)))
        self.setFixedHeight(rows_px + 2 * self.frameWidth() + 2)
        self.setHidden(not self.count())
        self.changed.emit()
