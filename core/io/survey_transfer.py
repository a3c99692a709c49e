"""A survey on another process: it arrives as a path, and is opened there once."""

import threading
from collections import OrderedDict
from pathlib import Path
from typing import Any

from velpick.core.errors import VelpickError
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import Survey
from velpick.core.io.survey_file import SurveyFile
from velpick.core.jobs.progress import no_progress

_KEPT_OPEN = 4
_opened: OrderedDict[tuple[Path, ReadOptions, str], tuple[SurveyFile, Survey]] = OrderedDict()
_opening = threading.Lock()


class ArrivedSurvey(Survey):
    """An unpickled survey. It opens on first use, so that a failure is the task's own error.

    Each process keeps its last few open, and every task that brings the same one shares it.
    """

    def __init__(self, path: Path, options: ReadOptions, digest: str) -> None:
        self.path, self.options, self._key = path, options, (path, options, digest)

    def __getattr__(self, name: str) -> Any:
        if not name.startswith("__") and "_store" not in vars(self):
            vars(self).update(vars(_open_once(*self._key)))
        return object.__getattribute__(self, name)

    def __reduce__(self) -> tuple[Any, ...]:
        return ArrivedSurvey, self._key

    def close(self) -> None:
        """The file is shared, and closes when nothing refers to it."""


def _open_once(path: Path, options: ReadOptions, digest: str) -> Survey:
    key = (path, options, digest)
    with _opening:
        entry = _opened.pop(key, None)
        if entry is None or not _is_unchanged(entry[0]):
            file = _same_file(path, digest)
            entry = file, Survey(file, options, no_progress)
        _opened[key] = entry
        while len(_opened) > _KEPT_OPEN:
            _opened.popitem(last=False)
        return entry[1]


def _is_unchanged(file: SurveyFile) -> bool:
    try:
        return file.path.stat().st_ctime_ns == file.changed_ns
    except OSError:
        return False


def _same_file(path: Path, digest: str) -> SurveyFile:
    try:
        file = SurveyFile(path)
    except VelpickError as error:
        raise VelpickError(
            f"A worker cannot see {path}: put the survey on a disk that every worker can read "
            "under that same path."
        ) from error
    if file.digest != digest:
        raise VelpickError(
            f"A worker sees a different file at {path} from the one that was opened: give every "
            "worker the same survey under that path, and run again."
        )
    return file
