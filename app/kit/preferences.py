"""What comes back at the next start: layout, display settings and recent files."""

import json
from pathlib import Path
from typing import TypeVar

from PyQt6.QtCore import QSettings

from velpick.core.errors import SettingError
from velpick.core.io.folders import user_folder
from velpick.core.settings import Settings

S = TypeVar("S", bound=Settings)

_RECENT_COUNT = 8


def preferences() -> QSettings:
    return QSettings(str(user_folder("config") / "velpick.ini"), QSettings.Format.IniFormat)


def recall(key: str, defaults: S) -> S:
    """The settings stored under ``key``; ``defaults`` if there are none that can be used."""
    try:
        return type(defaults).from_json(json.loads(preferences().value(key)))
    except (TypeError, ValueError, SettingError):
        return defaults


def remember(key: str, settings: Settings) -> None:
    preferences().setValue(key, json.dumps(settings.to_json()))


def recent_files() -> list[Path]:
    return [Path(name) for name in preferences().value("recent", [], list)]


def add_recent_file(path: Path) -> None:
    paths = dict.fromkeys([path.absolute(), *recent_files()])
    preferences().setValue("recent", [str(path) for path in paths][:_RECENT_COUNT])
