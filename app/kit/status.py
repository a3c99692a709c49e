"""How a workspace speaks without interrupting: a progress strip and a notice bar."""

from collections.abc import Callable

from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QFrame, QHBoxLayout, QProgressBar, QToolButton, QWidget

from velpick.app.kit.labels import plain_label, plain_tip
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.wording import in_window_words
from velpick.core.jobs.compiling import is_compiling

_QUIET_S = 0.2
_NOTICE_LINES = 3


class JobStrip(QWidget):
    """The title, progress and Cancel button of the job that is taking a while."""

    def __init__(self, jobs: JobRunner) -> None:
        super().__init__()
        self._jobs = jobs
        self.title = plain_label(wrap=False)
        self.bar = QProgressBar()
        self.bar.setFixedSize(140, self.fontMetrics().height())
        self.bar.setTextVisible(False)
        self.cancel_button = QToolButton()
        self.cancel_button.setText("Cancel")
        self.cancel_button.setToolTip("Stop this work (Esc)")
        self.cancel_button.setFixedHeight(self.fontMetrics().height() + 4)
        self.cancel_button.clicked.connect(jobs.cancel_shown)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(0, 0, 0, 0)
        for widget in (self.title, self.bar, self.cancel_button):
            layout.addWidget(widget)
        self._timer = QTimer(self)
        self._timer.setInterval(100)
        self._timer.timeout.connect(self._refresh)
        jobs.started.connect(self._watch)
        self.hide()

    def _watch(self) -> None:
        if not self._timer.isActive():
            self._timer.start()

    def _refresh(self) -> None:
        shown = self._jobs.shown(_QUIET_S)
        self.setVisible(shown is not None)
        if shown:
            title, fraction = shown
            self.title.setText(
                "Compiling for this processor, once only…" if is_compiling() else title
            )
            self.bar.setRange(0, 1000 if fraction > 0 else 0)
            self.bar.setValue(round(1000 * fraction))
        if not self._jobs.busy:
            self._timer.stop()


class NoticeBar(QFrame):
    """Warnings and errors by topic. Each stays until its topic is cleared or the bar is closed."""

    def __init__(self, reword: Callable[[str], str] = in_window_words) -> None:
        super().__init__()
        self._reword = reword
        self.setObjectName("notice")
        self._notices: dict[str, tuple[tuple[str, ...], bool]] = {}
        self._dismissed: set[str] = set()
        self._label = plain_label()
        close = QToolButton()
        close.setText("×")
        close.setAutoRaise(True)
        close.setToolTip("Dismiss")
        close.clicked.connect(self._dismiss)
        layout = QHBoxLayout(self)
        layout.setContentsMargins(10, 1, 2, 1)
        layout.addWidget(self._label, 1)
        layout.addWidget(close)
        self.hide()

    @property
    def text(self) -> str:
        return "\n".join(self._sentences())

    def post(self, topic: str, *sentences: str, error: bool = False) -> None:
        """Replace the notices of ``topic``; none clears it. A dismissed warning stays away."""
        self._notices[topic] = (
            tuple(s for s in map(self._reword, sentences) if error or s not in self._dismissed),
            error,
        )
        self._refresh()

    def clear(self) -> None:
        self._notices.clear()
        self._dismissed.clear()
        self._refresh()

    def _sentences(self) -> list[str]:
        errors_first = sorted(self._notices.values(), key=lambda notice: not notice[1])
        return list(dict.fromkeys(s for sentences, _ in errors_first for s in sentences))

    def _dismiss(self) -> None:
        shown = set(self._sentences()[:_NOTICE_LINES])
        self._dismissed |= shown
        for topic, (sentences, error) in self._notices.items():
            self._notices[topic] = (tuple(s for s in sentences if s not in shown), error)
        self._refresh()

    def _refresh(self) -> None:
        sentences = self._sentences()
        text = "\n".join(sentences[:_NOTICE_LINES])
        if len(sentences) > _NOTICE_LINES:
            text += f"  (and {len(sentences) - _NOTICE_LINES} more)"
        self._label.setText(text)
        self._label.setToolTip(plain_tip(self.text))
        error = any(error and sentences for sentences, error in self._notices.values())
        if error != self.property("error") and (style := self.style()):
            self.setProperty("error", error)
            style.polish(self)
        self.setVisible(bool(sentences))
