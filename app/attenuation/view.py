"""What the workspace's five views have in common."""

from collections.abc import Callable, Collection
from dataclasses import dataclass
from pathlib import Path
from typing import TypeVar

from PyQt6.QtCore import QObject
from PyQt6.QtWidgets import QWidget

from velpick.app.cli.flags import command_line
from velpick.app.kit import dialogs
from velpick.app.kit.runner import JobRunner
from velpick.app.kit.status import NoticeBar
from velpick.app.kit.workspace import Writer, is_scratch
from velpick.app.plots.panel import Panel, Span
from velpick.core.attenuation.settings import AttributeSettings, RatioSettings
from velpick.core.attenuation.volume import SurveyVolume
from velpick.core.errors import VelpickError
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress
from velpick.core.settings import Settings
from velpick.core.traces import Integers

T = TypeVar("T")

CSV_FILES = "CSV table (*.csv)"


@dataclass(frozen=True, eq=False)
class Line:
    """The line on view: the trace ``indices[i]`` lies at x = i and is called ``numbers[i]``."""

    indices: Integers
    numbers: Integers
    number_name: str

    def nearest(self, x: float) -> int:
        return min(max(round(x), 0), len(self.indices) - 1)


@dataclass(frozen=True)
class Scene:
    """What is on view, and the settings that several views share.

    Attributes:
        part: the positions along the line to compute for, which cover those on view.
        places, times_s: the first and the last position and time on view.
    """

    survey: Survey
    line: Line
    part: range
    places: tuple[int, int]
    times_s: Span
    relative: AttributeSettings
    ratio: RatioSettings

    @property
    def volume(self) -> SurveyVolume:
        return SurveyVolume(self.survey)

    @property
    def indices(self) -> Integers:
        return self.line.indices[self.part.start : self.part.stop : self.part.step]

    def command(self, *words: str | Path | float | Settings) -> str:
        path = self.survey.path
        return command_line(
            "q", path.name if is_scratch(path) else path, self.survey.options, *words
        )

    def output_name(self, ending: str) -> str:
        return f"{self.survey.path.stem}_{ending}"


@dataclass(frozen=True)
class Export:
    """A file that a view can write, and the command that writes the same."""

    title: str
    name: str
    write: Writer
    command: str


def choose_one(parent: QWidget, question: str, answers: Collection[str]) -> str | None:
    """Ask only if there is a choice."""
    return (
        dialogs.ask(parent, question, *answers) if len(answers) > 1 else next(iter(answers), None)
    )


class View(QObject):
    """Panels beside the section, with their settings. Only the view in front computes.

    Attributes:
        panels: join the section's row, and so share its time axis.
        side: stands to the right of the row.
        groups: the view's own settings.
    """

    title = ""
    tip = ""

    def __init__(self, jobs: JobRunner, notices: NoticeBar) -> None:
        super().__init__(jobs)
        self.panels: list[Panel] = []
        self.side: QWidget | None = None
        self.groups: list[QWidget] = []
        self.scene: Scene | None = None
        self._jobs, self._notices = jobs, notices
        self._requests: dict[str, object] = {}
        self._remarks: dict[str, tuple[tuple[str, ...], bool]] = {}

    def reset(self, survey: Survey) -> None:
        """Forget the last survey's results and choices."""
        self._requests.clear()
        self._remarks.clear()

    def draw(self, scene: Scene) -> None:
        """Bring the view up to date, through ``compute``."""
        raise NotImplementedError

    def exports(self, scene: Scene) -> list[Export]:
        raise NotImplementedError

    def commands(self, scene: Scene) -> list[str]:
        return [export.command for export in self.exports(scene)]

    def fields_used(self, scene: Scene) -> Collection[str]:
        """The names of the scene's settings that change what the view shows."""
        return ()

    def wanted_panels(self) -> list[Panel]:
        return self.panels

    def show(self, scene: Scene) -> None:
        if self.scene is None:
            for key, (sentences, error) in self._remarks.items():
                self._notices.post(key, *sentences, error=error)
        self.scene = scene
        self.redraw()

    def redraw(self) -> None:
        if self.scene:
            wanted = self.wanted_panels()
            for panel in self.panels:
                panel.setVisible(panel in wanted)
            self.draw(self.scene)

    def hide(self) -> None:
        self.scene = None
        for panel in self.panels:
            panel.hide()
        for key in [key for key in self._requests if self._jobs.is_running(key)]:
            self._jobs.cancel(key)
            del self._requests[key]
        for key in self._remarks:
            self._notices.post(key)

    def forget(self) -> None:
        """Make the next ``draw`` compute everything, as after a cancel or an edited file."""
        self._requests.clear()

    def compute(
        self,
        name: str,
        request: object,
        work: Callable[[Progress], T],
        done: Callable[[T], None],
        title: str,
    ) -> bool:
        """Run ``work``, unless an equal request was the last of this name. True if it runs."""
        key = f"{self.title} {name}"
        if self._requests.get(key) == request:
            return False
        self._requests[key] = request
        self.remark(name)

        def failed(error: VelpickError) -> None:
            self.remark(name, str(error), error=True)

        self._jobs.start(key, work, done, title, failed)
        return True

    def drop(self, name: str) -> None:
        """Stop and forget what ``compute`` was asked under this name."""
        self._jobs.cancel(f"{self.title} {name}")
        self._requests.pop(f"{self.title} {name}", None)
        self.remark(name)

    def remark(self, name: str, *sentences: str, error: bool = False) -> None:
        """Put sentences in the notice bar for as long as the view is in front."""
        key = f"{self.title} {name}"
        if self._remarks.get(key, ((), False)) != (sentences, error):
            self._remarks[key] = sentences, error
            self._notices.post(key, *sentences, error=error)
