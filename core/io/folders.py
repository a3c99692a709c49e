"""Where velpick keeps a user's own files. ``VELPICK_HOME`` moves them all under one folder."""

import os
from pathlib import Path
from typing import Literal

import platformdirs

_SYSTEM_FOLDER = {
    "cache": platformdirs.user_cache_path,
    "config": platformdirs.user_config_path,
    "data": platformdirs.user_data_path,
}


def user_folder(kind: Literal["cache", "config", "data"]) -> Path:
    """The folder for things that can be rebuilt, for preferences, or for work. It may not exist."""
    home = os.environ.get("VELPICK_HOME")
    return Path(home) / kind if home else _SYSTEM_FOLDER[kind]("velpick", appauthor=False)
