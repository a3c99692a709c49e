"""Importing a pick table: the file beside what is read from it, and a question where in doubt."""

from itertools import islice
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtWidgets import (
    QAbstractItemView,
    QComboBox,
    QGridLayout,
    QHBoxLayout,
    QHeaderView,
    QLabel,
    QPushButton,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from velpick.app.kit.dialogs import ask_open_path
from velpick.app.kit.labels import OneLine, menu_text, plain_label, plain_tip
from velpick.app.tables.dialog import PREVIEW_LINES, TableDialog, preview_of, size_of
from velpick.core.errors import VelpickError
from velpick.core.io.pick_files import AmbiguousTable, ReadPicks, TableOptions, read_picks_for
from velpick.core.io.pick_formats.fields import decimal, numbers_of
from velpick.core.io.pick_formats.registry import FORMATS
from velpick.core.io.pick_options import LOCATION_MEANINGS
from velpick.core.io.project_file import SUFFIX
from velpick.core.io.survey import Survey
from velpick.core.io.text_file import read_text_file
from velpick.core.settings import fields_of
from velpick.core.traces import Location
from velpick.core.velocity.picks import PickTable

_ENDINGS = sorted({SUFFIX, ".vel", *(s for format in FORMATS.values() for s in format.suffixes)})
_PICK_FILES = f"All files (*);;Pick tables ({' '.join('*' + ending for ending in _ENDINGS)})"
_SPELLED = {"s": "seconds", "ms": "milliseconds", **LOCATION_MEANINGS}


def import_picks(
    parent: QWidget,
    survey: Survey,
    location: Location,
    path: Path | None = None,
    accept_text: str = "Import",
) -> PickTable | None:
    """Read a table in the survey's length unit, once the user has seen how it is read.

    A table that gives no locations is put at ``location``. With no ``path``, one is asked for.
    """
    path = path or ask_open_path(parent, "Import picks", _PICK_FILES)
    if path is None:
        return None
    dialog = ImportDialog(parent, survey, location, path, accept_text)
    return dialog.table if dialog.run() else None


class ImportDialog(TableDialog):
    def __init__(
        self,
        parent: QWidget | None,
        survey: Survey,
        location: Location,
        path: Path,
        accept_text: str = "Import",
    ) -> None:
        super().__init__(parent, "Import picks", accept_text)
        self._survey, self._location, self._path = survey, location, path
        self.table: PickTable | None = None
        self.question = plain_label(role="heading")
        self.answers: list[QPushButton] = []
        self._answer_row = QHBoxLayout()
        self.boxes: dict[str, QComboBox] = {}
        self.overrides = self._overrides()
        self.override_button = QPushButton("&Units and locations")
        self.rows = _rows_view()
        self._lay_out()
        self.buttons.accepted.connect(self.accept)
        self.jobs.start("text", lambda _: _numbered_start(path), self.text.setPlainText)
        self._read()

    def _overrides(self) -> QWidget:
        panel = QWidget()
        grid = QGridLayout(panel)
        grid.setContentsMargins(0, 0, 0, 0)
        for column, field in enumerate(fields_of(TableOptions)):
            box = self.boxes[field.name] = QComboBox()
            box.addItem("from the file", None)
            for choice in field.choices:
                box.addItem(_SPELLED.get(choice, choice), choice)
            box.setToolTip(plain_tip(field.help))
            box.currentIndexChanged.connect(self._read)
            grid.addWidget(QLabel(field.label), 0, column)
            grid.addWidget(box, 1, column)
        return panel

    def _lay_out(self) -> None:
        self.text.setToolTip("The start of the file, with its line numbers")
        self.accept_button.setToolTip("Take the picks as they are read here")
        self.override_button.setToolTip("Say what the file's units and location numbers are")
        self.override_button.setCheckable(True)
        self.override_button.setAutoDefault(False)
        self.override_button.toggled.connect(self.overrides.setVisible)
        self.footer.insertWidget(0, self.override_button)
        for label in (self.summary, self.notes, self.problem, self.question):
            self.body.addWidget(label)
            label.hide()
        self._answer_row.addStretch()
        self.body.addLayout(self._answer_row)
        sides = QHBoxLayout()
        for heading, view in ((self._path.name, self.text), ("As read", self.rows)):
            side = QVBoxLayout()
            side.addWidget(OneLine(heading))
            side.addWidget(view)
            sides.addLayout(side, 1)
        self.body.addLayout(sides, 1)
        self.body.addWidget(self.overrides)
        self.overrides.hide()

    def _read(self) -> None:
        options = TableOptions(**{n: box.currentData() for n, box in self.boxes.items()})
        path, survey, location = self._path, self._survey, self._location
        self.table = None
        self.accept_button.setEnabled(False)
        self.jobs.start(
            "read",
            lambda progress: read_picks_for(path, survey, location, options, progress),
            self._show,
            "Reading the table",
            self._refuse,
        )

    def _show(self, read: ReadPicks) -> None:
        self.table = read.table
        kind = FORMATS[read.format].title if read.format in FORMATS else "a velpick project"
        self.summary.setText(f"{size_of(read.table)}, read as {kind}.")
        self.show_remarks(read.notes)
        self._ask(None)
        _fill(self.rows, read.table)
        self.accept_button.setEnabled(True)
        self.accept_button.setDefault(True)

    def _refuse(self, error: VelpickError) -> None:
        doubt = error if isinstance(error, AmbiguousTable) else None
        self.summary.clear()
        self.rows.setColumnCount(0)
        self.show_remarks(error=None if doubt else error)
        self.problem.setText(self._shortened(self.problem.text()))
        self._ask(doubt)
        # A remedy that names a flag is one that the overrides offer here.
        if not doubt and any(f"({f.flag})" in str(error) for f in fields_of(TableOptions)):
            self.override_button.setChecked(True)

    def _shortened(self, message: str) -> str:
        return message.replace(str(self._path), self._path.name)

    def _ask(self, doubt: AmbiguousTable | None) -> None:
        """No answer is the default, so that Enter cannot guess."""
        while self.answers:
            button = self.answers.pop()
            button.hide()
            button.deleteLater()
        self.question.setVisible(doubt is not None)
        if doubt is None:
            return
        self.question.setText(f"{self._shortened(doubt.cause)}. Read them as:")
        box = self.boxes[doubt.option]
        for choice in doubt.choices:
            index = box.findData(choice)
            button = QPushButton(menu_text(box.itemText(index)))
            button.setAutoDefault(False)
            button.setToolTip(plain_tip(f"Read them as {box.itemText(index)}"))
            button.clicked.connect(lambda _, index=index: box.setCurrentIndex(index))
            self._answer_row.insertWidget(len(self.answers), button)
            self.answers.append(button)


def _numbered_start(path: Path) -> str:
    try:
        lines = read_text_file(path).lines
    except VelpickError:
        return ""  # Reading the picks fails too, and gives the cause.
    lines = lines if lines[-1] else lines[:-1]
    numbered = [f"{n:>3}│ {line.expandtabs()}" for n, line in enumerate(lines[:PREVIEW_LINES], 1)]
    return preview_of(numbered + lines[PREVIEW_LINES:])


def _rows_view() -> QTableWidget:
    view = QTableWidget()
    view.setToolTip(f"The first {PREVIEW_LINES} picks, in the survey's units")
    view.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
    view.setTabKeyNavigation(False)
    view.setAlternatingRowColors(True)
    across, down = view.horizontalHeader(), view.verticalHeader()
    assert across is not None and down is not None
    across.setSectionResizeMode(QHeaderView.ResizeMode.Stretch)
    down.setDefaultSectionSize(view.fontMetrics().height() + 4)
    down.hide()
    return view


def _fill(view: QTableWidget, table: PickTable) -> None:
    everything = ((at, pick) for at, function in table.functions.items() for pick in function.picks)
    picks = list(islice(everything, PREVIEW_LINES))
    names = ["Inline", "Crossline"] if table.is_3d else ["CDP"]
    names += ["Time (s)", f"RMS ({table.length_unit}/s)"]
    names += ["η"] * any(pick.eta for _, pick in picks)
    view.setColumnCount(len(names))
    view.setHorizontalHeaderLabels(names)
    view.setRowCount(len(picks))
    for row, (at, pick) in enumerate(picks):
        cells = [*map(str, numbers_of(at)), f"{pick.time_s:.4f}", f"{pick.velocity:.1f}"]
        for column, cell in enumerate([*cells, decimal(pick.eta, 3)][: len(names)]):
            item = QTableWidgetItem(cell)
            item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
            view.setItem(row, column, item)
