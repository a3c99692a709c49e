"""The picks of the current location as a table that can be edited."""

import math
from dataclasses import replace
from typing import Any

from PyQt6.QtCore import QAbstractTableModel, QModelIndex, QSize, Qt, pyqtSignal
from PyQt6.QtGui import QColor
from PyQt6.QtWidgets import QHeaderView, QLineEdit, QStyledItemDelegate, QTableView, QWidget

from velpick.app.kit.runner import one_shot
from velpick.app.kit.theme import PINK, RED
from velpick.app.session import Session
from velpick.app.velocity.picking import Picker
from velpick.core.autopick.multiples import picks_on_multiples
from velpick.core.errors import VelpickError
from velpick.core.velocity.dix import interval_velocities
from velpick.core.velocity.picks import Pick

TIME, VELOCITY, UNCERTAINTY, INTERVAL, ETA = range(5)

_COLUMNS = (
    ("Time\ns", "Two-way time at zero offset, in seconds. Type in the last row to add a pick."),
    ("Velocity\n{unit}/s", "Stacking velocity, in {unit}/s. Automatic picks are coloured."),
    ("±\n{unit}/s", "Half the width of the velocity's 90 % interval, in {unit}/s."),
    ("Interval\n{unit}/s", "Dix velocity of the layer above the pick, in {unit}/s."),
    ("η", "Anellipticity, which has no unit; 0 is a hyperbola."),
)
_EDITABLE = {TIME: "time_s", VELOCITY: "velocity", ETA: "eta"}
_ETA_RANGE = (-0.3, 1.0)
_Role = Qt.ItemDataRole
_ROOT = QModelIndex()
_DRAG_PAUSE_MS = 60


class PickModel(QAbstractTableModel):
    """One row for each pick, and an empty one in which to type another."""

    refused = pyqtSignal(str)

    def __init__(self, session: Session, picker: Picker) -> None:
        super().__init__(picker)
        self._session, self._picker = session, picker
        self._picks: tuple[Pick, ...] = ()
        self._intervals: list[float] = []
        self._suspects: dict[int, str] = {}

    def refresh(self) -> None:
        function, unit = self._picker.function, self._session.project.picks.length_unit
        resized = len(function) != len(self._picks)
        if resized:
            self.beginResetModel()
        self._picks, self._intervals = function.picks, interval_velocities(function).tolist()
        self._suspects = {i: m.label for i, m in picks_on_multiples(function, unit).items()}
        if resized:
            self.endResetModel()
        else:
            self.dataChanged.emit(self.index(0, 0), self.index(len(function), ETA))

    def rowCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(self._picks) + 1

    def columnCount(self, parent: QModelIndex = _ROOT) -> int:
        return len(_COLUMNS)

    def headerData(self, section: int, orientation: Qt.Orientation, role: int = 0) -> Any:
        if orientation == Qt.Orientation.Vertical or role not in (
            _Role.DisplayRole,
            _Role.ToolTipRole,
        ):
            return None
        text = _COLUMNS[section][role == _Role.ToolTipRole]
        return text.format(unit=self._session.project.picks.length_unit)

    def flags(self, index: QModelIndex) -> Qt.ItemFlag:
        new = index.row() == len(self._picks)
        editable = index.column() == TIME if new else index.column() in _EDITABLE
        flags = super().flags(index)
        return flags | Qt.ItemFlag.ItemIsEditable if editable else flags

    def data(self, index: QModelIndex, role: int = 0) -> Any:
        row, column = index.row(), index.column()
        if role == _Role.TextAlignmentRole:
            return Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter
        if row >= len(self._picks):
            return {_Role.DisplayRole: "add…" * (column == TIME), _Role.EditRole: ""}.get(
                _Role(role)
            )
        pick = self._picks[row]
        if role == _Role.DisplayRole:
            return self._text(row, column)
        if role == _Role.EditRole and column in _EDITABLE:
            return f"{getattr(pick, _EDITABLE[column]):.10g}"
        remark, colour = self._remark(row, column)
        if remark and role in (_Role.ToolTipRole, _Role.ForegroundRole):
            return remark if role == _Role.ToolTipRole else QColor(colour)
        return None

    def setData(self, index: QModelIndex, value: Any, role: int = 2) -> bool:
        if not str(value).strip() or value == self.data(index, _Role.EditRole):
            return False
        try:
            self._enter(index.row(), _EDITABLE[index.column()], self._number(index.column(), value))
        except VelpickError as error:
            self.refused.emit(str(error))
            return False
        return True

    def _number(self, column: int, text: str) -> float:
        survey = self._session.survey
        assert survey
        low, high, what = {
            TIME: (0.0, survey.time.last, "a time in seconds"),
            VELOCITY: (10.0, 1e5, f"a velocity in {survey.length_unit}/s"),
            ETA: (*_ETA_RANGE, "an η"),
        }[column]
        try:
            number = float(text.replace(",", ".").replace("−", "-"))
        except ValueError:
            number = math.nan
        if not low <= number <= high:
            raise VelpickError(f"“{text}” was not entered: give {what} from {low:g} to {high:g}.")
        return number

    def _enter(self, row: int, name: str, number: float) -> None:
        session = self._session
        if name == "time_s" and number in session.function.without(row).times_s:
            raise VelpickError(f"A pick lies at {number:g} s already: give another time.")
        if row < len(self._picks):
            changes: dict[str, Any] = {name: number}
            self._picker.put(row, replace(self._picks[row], **changes), "Edit pick")
            return
        known = session.field.function_at(session.location)
        scan = session.project.spectrum.velocity_axis(session.project.picks.length_unit)
        self._picker.add(
            Pick(number, round(float(known.velocity_at(number))) if known else scan.first)
        )

    def _text(self, row: int, column: int) -> str:
        pick, interval = self._picks[row], self._intervals[row]
        return (
            f"{pick.time_s:.3f}",
            f"{'▽ ' * (row in self._suspects)}{pick.velocity:.0f}",
            "" if pick.uncertainty is None else f"{pick.uncertainty:.0f}",
            "none" if math.isnan(interval) else f"{interval:.0f}",
            f"{pick.eta:.2f}",
        )[column]

    def _remark(self, row: int, column: int) -> tuple[str, str]:
        if column == INTERVAL and math.isnan(self._intervals[row]):
            return "The velocity falls too fast for any real interval velocity.", RED
        if column == VELOCITY and row in self._suspects:
            return f"This pick lies where a multiple is predicted: {self._suspects[row]}.", RED
        if column == VELOCITY and self._picks[row].automatic:
            return "An automatic pick. Moving or editing it makes it your own.", PINK
        return "", ""


class _KeepTyping(QStyledItemDelegate):
    """A result that arrives from the background must not overwrite what is being typed."""

    def setEditorData(self, editor: QWidget | None, index: QModelIndex) -> None:
        if not (isinstance(editor, QLineEdit) and editor.isModified()):
            super().setEditorData(editor, index)


class PickTableView(QTableView):
    def __init__(self, session: Session, picker: Picker) -> None:
        super().__init__()
        self._picker = picker
        self.picks = PickModel(session, picker)
        self.setModel(self.picks)
        self.setItemDelegate(_KeepTyping(self))
        self.setSelectionBehavior(QTableView.SelectionBehavior.SelectRows)
        self.setSelectionMode(QTableView.SelectionMode.SingleSelection)
        self.setAlternatingRowColors(True)
        self.setShowGrid(False)
        self.setToolTip("Double-click a time, a velocity or an η to change it")
        across, down, selection = (
            self.horizontalHeader(),
            self.verticalHeader(),
            self.selectionModel(),
        )
        assert across is not None and down is not None and selection is not None
        across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
        for column in (UNCERTAINTY, ETA):
            across.setSectionResizeMode(column, QHeaderView.ResizeMode.Fixed)
            across.resizeSection(column, self.fontMetrics().horizontalAdvance("−0.00") + 8)
        across.setHighlightSections(False)
        down.hide()
        down.setDefaultSectionSize(self.fontMetrics().height() + 6)
        self.show_uncertainties(False)
        selection.currentRowChanged.connect(self._choose)
        self._later = one_shot(self, _DRAG_PAUSE_MS, self._refresh)
        picker.changed.connect(self._follow_picks)
        # An open editor would otherwise write its text into the next location's pick.
        session.location_changed.connect(self.reset)
        session.survey_changed.connect(self.reset)

    def show_uncertainties(self, shown: bool) -> None:
        self.setColumnHidden(UNCERTAINTY, not shown)

    def sizeHint(self) -> QSize:
        return QSize(self.fontMetrics().height() * 17, 300)

    def _follow_picks(self) -> None:
        """A drag's frames are for the plots; the table catches up when the hand rests."""
        if self._picker.is_dragging:
            self._later.start()
        else:
            self._refresh()

    def _refresh(self) -> None:
        self.picks.refresh()
        row = self._picker.selected
        if row is None:
            self.clearSelection()
        else:
            self.setCurrentIndex(self.picks.index(row, max(self.currentIndex().column(), 0)))

    def _choose(self, current: QModelIndex) -> None:
        row = current.row() if 0 <= current.row() < len(self._picker.function) else None
        if current.isValid() and row != self._picker.selected:
            self._picker.select(row)
