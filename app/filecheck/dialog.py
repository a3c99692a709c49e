"""The file check: what a survey holds, what was assumed, and the means to overrule it."""

from functools import partial
from pathlib import Path

from PyQt6.QtCore import Qt
from PyQt6.QtGui import QKeyEvent
from PyQt6.QtWidgets import (
    QDialog,
    QDialogButtonBox,
    QHBoxLayout,
    QPushButton,
    QSlider,
    QStackedWidget,
    QTabWidget,
    QVBoxLayout,
    QWidget,
)

from velpick.app.filecheck.browsers import BinaryBrowser, TextBrowser, TraceBrowser
from velpick.app.filecheck.inspection import Inspection, inspect, preview
from velpick.app.filecheck.overrides import Overrides
from velpick.app.filecheck.overview import Overview
from velpick.app.kit.labels import OneLine, plain_label
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import JobStrip, NoticeBar
from velpick.app.plots.image_panel import ImagePanel
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import Survey
from velpick.core.traces import Section

_Role = QDialogButtonBox.ButtonRole


class FileCheckDialog(QDialog):
    """Accepted only with ``options`` that read the file. It opens and closes its own survey."""

    def __init__(
        self, path: Path | str, options: ReadOptions | None = None, parent: QWidget | None = None
    ) -> None:
        super().__init__(parent)
        self.path, self.options = Path(path), options or ReadOptions()
        self._survey: Survey | None = None
        self._accept_when_read = False
        self.jobs = JobRunner(self)
        self.setWindowTitle(f"File check: {self.path.name}".replace("[*]", "[*][*]"))

        self.overrides, self.overview = Overrides(self.options), Overview()
        self.text, self.binary = TextBrowser(), BinaryBrowser()
        self.traces = TraceBrowser(self.jobs)
        self.tabs = QTabWidget()
        self.tabs.addTab(self.overview, "&Summary")
        self.tabs.addTab(self.text, "&Text header")
        self.tabs.addTab(self.binary, "&Binary header")
        self.tabs.addTab(self.traces, "Trace &headers")
        self.preview = ImagePanel()
        self.preview.colour_bar.hide()
        self.place = QSlider(Qt.Orientation.Horizontal)
        self.place.setToolTip("Where along the survey the preview is taken")
        self.notices = NoticeBar()
        self.buttons = QDialogButtonBox()
        self.open_button = self._button("&Open", _Role.AcceptRole, "Read the file in this way")
        self._button("Cancel", _Role.RejectRole, "Close without changing anything")
        clear = self._button("&Clear overrides", _Role.ResetRole, "Leave all to the headers")
        self._lay_out()
        self.open_button.setDefault(True)

        self.overrides.changed.connect(self._read)
        self.place.valueChanged.connect(self._read_preview)
        self.buttons.accepted.connect(self.accept)
        self.buttons.rejected.connect(self.reject)
        clear.clicked.connect(lambda: self.overrides.set(ReadOptions()))
        self.jobs.failed.connect(lambda text: self.notices.post("job", text, error=True))
        self.jobs.cancelled.connect(self.reject)
        self._read(self.options)

    def accept(self) -> None:
        """Close once the overrides now shown have proved to read the file."""
        self.open_button.setFocus()
        if self.jobs.is_running("inspect"):
            self._accept_when_read = True
        elif self._survey:
            super().accept()

    def done(self, result: int) -> None:
        self.jobs.close()
        if self._survey:
            self._survey.close()
        super().done(result)

    def keyPressEvent(self, event: QKeyEvent | None) -> None:
        # Enter in a number box asks to see the preview, and not yet to leave.
        entered = event and event.key() in (Qt.Key.Key_Return, Qt.Key.Key_Enter)
        focus = self.focusWidget()
        if not (entered and focus and focus.inherits("QAbstractSpinBox")):
            super().keyPressEvent(event)

    def _button(self, text: str, role: QDialogButtonBox.ButtonRole, tip: str) -> QPushButton:
        button = QPushButton(text)
        button.setToolTip(tip)
        button.setAutoDefault(False)
        self.buttons.addButton(button, role)
        return button

    def _lay_out(self) -> None:
        picture = QVBoxLayout()
        self._no_preview = plain_label("No preview until the file can be read.", role="hint")
        self._no_preview.setAlignment(Qt.AlignmentFlag.AlignCenter)
        self._picture = QStackedWidget()
        self._picture.addWidget(self._no_preview)
        self._picture.addWidget(self.preview)
        self.place.hide()
        self.tabs.setUsesScrollButtons(False)
        picture.addWidget(self._picture, 1)
        picture.addWidget(self.place)
        body = QHBoxLayout()
        body.addWidget(self.tabs, 2)
        body.addLayout(picture, 1)
        body.addWidget(self.overrides)
        foot = QHBoxLayout()
        foot.addWidget(OneLine(str(self.path)), 1)
        foot.addWidget(JobStrip(self.jobs))
        foot.addWidget(self.buttons)
        layout = QVBoxLayout(self)
        layout.addWidget(self.notices)
        layout.addLayout(body, 1)
        layout.addLayout(foot)
        line = self.fontMetrics().height()
        self.resize(line * 92, line * 42)
        if screen := self.screen():
            self.resize(self.size().boundedTo(screen.availableSize() * 0.94))

    def _read(self, options: ReadOptions) -> None:
        self.options, self._accept_when_read = options, False
        self.open_button.setEnabled(True)
        work = partial(inspect, self.path, options)
        self.jobs.start("inspect", work, self._show, "Scanning headers")

    def _show(self, found: Inspection) -> None:
        self.jobs.cancel("preview")
        before, survey = self._survey, found.survey
        self._survey = survey
        if before:
            before.close()
        # Overrides that raise a doubt of their own are shown before they are taken.
        doubts = {f for f in survey.findings if f.serious} if survey else set()
        if self._accept_when_read and survey and doubts <= set(before.findings if before else ()):
            self.accept()
            return
        self._accept_when_read = False
        self.notices.clear()
        self.open_button.setEnabled(survey is not None)
        for view in (self.overview, self.overrides):
            view.show_inspection(found)
        for browser in (self.text, self.binary, self.traces):
            browser.show_headers(found.headers)
        has_file_headers = bool(found.headers and found.headers.layout.binary)
        for tab, enabled in enumerate([has_file_headers] * 2 + [bool(found.headers)], 1):
            self.tabs.setTabEnabled(tab, enabled)
        self._picture.setCurrentWidget(self.preview if survey else self._no_preview)
        self.place.setVisible(survey is not None and len(survey.folds) > 1)
        if survey is None:
            self.tabs.setCurrentWidget(self.overview)
            self.preview.clear()
            return
        if before is None or len(before.folds) != len(survey.folds):
            self.place.blockSignals(True)
            self.place.setRange(0, len(survey.folds) - 1)
            self.place.setValue(survey.fullest_place)
            self.place.blockSignals(False)
        self._read_preview(self.place.value())

    def _read_preview(self, place: int) -> None:
        if survey := self._survey:
            self.jobs.start("preview", lambda _: preview(survey, place), self._show_preview)

    def _show_preview(self, result: tuple[str, Section]) -> None:
        title, section = result
        self.notices.clear()
        self.preview.set_title(f"{title} (with AGC)", "The gain is for this picture only.")
        self.preview.show_section(section)
