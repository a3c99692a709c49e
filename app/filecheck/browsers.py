"""Read-only views of a file's text, binary and trace headers."""

from collections.abc import Sequence

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QFontDatabase
from PyQt6.QtWidgets import (
    QAbstractItemView,
    QCheckBox,
    QHBoxLayout,
    QLabel,
    QPlainTextEdit,
    QTableWidget,
    QTableWidgetItem,
    QVBoxLayout,
    QWidget,
)

from velpick.app.kit.editors import NumberBox
from velpick.app.kit.labels import plain_label
from velpick.app.kit.runner import JobRunner
from velpick.core.io.file_headers import BINARY_WORDS
from velpick.core.io.headers import WORDS, Headers, word_view
from velpick.core.io.raw_headers import RawHeaders

_SHOWN_TRACES = 8


def _segyio_names() -> dict[int, str]:
    """What a script calls the word at each byte; nothing on a Python that has no segyio."""
    try:
        from segyio import TraceField
    except ImportError:
        return {}
    return {int(field): str(field) for field in TraceField.enums()}


def _spoken(name: str) -> str:
    words = [w.upper() if w in ("cdp", "x", "y", "id") else w for w in name.split("_")]
    return " ".join([words[0][0].upper() + words[0][1:], *words[1:]])


class _Table(QTableWidget):
    """Bytes and a name, then right-aligned numbers."""

    def __init__(self, tip: str) -> None:
        super().__init__()
        self.setToolTip(tip)
        self.setEditTriggers(QAbstractItemView.EditTrigger.NoEditTriggers)
        self.setAlternatingRowColors(True)
        self.setTabKeyNavigation(False)
        self.setWordWrap(False)
        rows = self.verticalHeader()
        assert rows is not None
        rows.setDefaultSectionSize(self.fontMetrics().height() + 6)

    def fill(self, columns: Sequence[str], rows: Sequence[Sequence[object]]) -> None:
        """The first value of each row is its heading, which stays in view."""
        self.setColumnCount(len(columns))
        self.setHorizontalHeaderLabels(columns)
        self.setRowCount(len(rows))
        self.setVerticalHeaderLabels([str(row[0]) for row in rows])
        for place, row in enumerate(rows):
            for column, value in enumerate(row[1:]):
                item = QTableWidgetItem(str(value))
                item.setTextAlignment(Qt.AlignmentFlag.AlignRight | Qt.AlignmentFlag.AlignVCenter)
                self.setItem(place, column, item)
        self.resizeColumnsToContents()


class TextBrowser(QPlainTextEdit):
    def __init__(self) -> None:
        super().__init__()
        self.setReadOnly(True)
        self.setLineWrapMode(QPlainTextEdit.LineWrapMode.NoWrap)
        self.setFont(QFontDatabase.systemFont(QFontDatabase.SystemFont.FixedFont))
        self.setToolTip("The text header, then any extended ones")

    def show_headers(self, headers: RawHeaders | None) -> None:
        text = "\n".join(headers.text).rstrip() if headers else ""
        self.setPlaceholderText("The text header is blank." if headers else "")
        if text != self.toPlainText():
            self.setPlainText(text)


class BinaryBrowser(_Table):
    def __init__(self) -> None:
        super().__init__("The binary header as stored; intervals are in microseconds")

    def show_headers(self, headers: RawHeaders | None) -> None:
        words = headers.layout.binary if headers else {}
        rows = [(f"{BINARY_WORDS[n][0]}  {_spoken(n)}", f"{v:.12g}") for n, v in words.items()]
        self.fill(["Value"], rows)


class TraceBrowser(QWidget):
    """The words of a few neighbouring traces, side by side."""

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self._jobs = jobs
        self._headers: RawHeaders | None = None
        self._shown: tuple[int, Headers] | None = None
        self.first = NumberBox(whole=True)
        self.first.setRange(1, 1)
        self.first.setToolTip("The first trace shown, counted from 1 in the file's order")
        self.first.valueChanged.connect(self._fetch)
        self.all_words = QCheckBox("Show unused words")
        self.all_words.setToolTip("Also list the words that are zero in every header examined")
        self.all_words.toggled.connect(self._fill)
        self._total = plain_label(wrap=False)
        self.table = _Table("Trace header words as stored, with no scalar or override applied")
        row = QHBoxLayout()
        for widget in (QLabel("From trace"), self.first, self._total):
            row.addWidget(widget)
        row.addStretch()
        row.addWidget(self.all_words)
        layout = QVBoxLayout(self)
        layout.setContentsMargins(4, 4, 4, 4)
        layout.addLayout(row)
        layout.addWidget(self.table)

    def show_headers(self, headers: RawHeaders | None) -> None:
        self._headers = headers
        if headers:
            total = headers.layout.trace_count
            self._total.setText(f"of {total:,}")
            self.first.setMaximum(total)
            self.first.setMinimumWidth(self.fontMetrics().horizontalAdvance(f"{total}0000"))
            self._fetch()

    def _fetch(self) -> None:
        if not (source := self._headers):
            return
        first = int(self.first.value()) - 1

        def fetched(headers: Headers) -> None:
            self._shown = first, headers
            self._fill()

        self._jobs.start("headers", lambda _: source.trace_headers(first, _SHOWN_TRACES), fetched)

    def _fill(self) -> None:
        if not (self._shown and self._headers):
            return
        first, headers = self._shown
        used = self._headers.used_bytes | headers.any(axis=0)
        words = {
            name: word
            for name, word in WORDS.items()
            if self.all_words.isChecked() or used[word.byte - 1 :][: word.size].any()
        }
        self.table.fill(
            [str(first + 1 + i) for i in range(len(headers))],
            [(f"{w.span}  {_spoken(n)}", *word_view(headers, w)) for n, w in words.items()],
        )
        names = _segyio_names()
        for row, word in enumerate(words.values()):
            heading = self.table.verticalHeaderItem(row)
            if heading and word.byte in names:
                heading.setToolTip(f"In segyio: TraceField.{names[word.byte]}")
