"""The ``.velpick`` file: versioned JSON, written atomically and read within limits."""

import json
import os
import re
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np

from velpick.core.errors import OutputError, VelpickError
from velpick.core.io.atomic import write_text
from velpick.core.io.project_json import Damage, project_from_json, project_to_json
from velpick.core.io.small_files import read_whole
from velpick.core.project import Project

SUFFIX = ".velpick"
VERSION = 1

MAX_BYTES = 100_000_000
MAX_VALUES = 8_000_000
MAX_NESTING = 16

_FORMAT = "velpick project"
_SIGNATURE = re.compile(rb'\W*\{\s*"format"\s*:\s*"velpick project"')
_NOT_STRUCTURE = bytes(set(range(256)) - set(b'[]{}"'))


def is_project_file(path: Path | str) -> bool:
    """Whether the name or, failing that, the first bytes mark a project."""
    file = Path(path)
    if file.suffix.lower() == SUFFIX:
        return True
    with suppress(OSError):
        if file.is_file():
            with file.open("rb") as stream:
                return bool(_SIGNATURE.match(stream.read(200)))
    return False


def read_project(path: Path | str) -> Project:
    """Read a project, leaving the file untouched. The survey that it names need not exist.

    Raises:
        VelpickError: the file is unreadable, damaged, past a limit or from a newer version.
    """
    content = read_whole(path, MAX_BYTES, "a project")
    try:
        stored = _parse(content)
        if not isinstance(stored, dict) or stored.pop("format", None) != _FORMAT:
            raise VelpickError(f"{path} is not a velpick project: choose a {SUFFIX} file.")
        version = stored.pop("version", None)
        if type(version) is not int or version < 1:
            raise Damage("it has no format version")
        if version > VERSION:
            raise VelpickError(
                f"{path} was saved by a newer velpick (project format {version}; this one reads "
                f"up to {VERSION}): upgrade velpick to open it."
            )
        return project_from_json(stored, _survey_from_json(stored.pop("survey", None), path))
    except Damage as damage:
        raise VelpickError(
            f"{path} is damaged ({damage}) and was left as it is: "
            "open a backup, or mend it in a text editor."
        ) from damage


def write_project(project: Project, path: Path | str) -> None:
    """Save a project whole or not at all.

    Raises:
        OutputError: the system refused, or the file would be past the limits of ``read_project``.
    """
    stored = {
        "format": _FORMAT,
        "version": VERSION,
        "survey": _survey_to_json(project.survey_path, path),
        **project_to_json(project),
    }
    try:
        text = _layout(stored) + "\n"
    except ValueError as error:
        raise OutputError(
            f"{path} cannot be written, as a mute is not a finite number: undo it or clear it."
        ) from error
    if len(text) > MAX_BYTES or _value_count(text.encode()) > MAX_VALUES:
        raise OutputError(
            f"{path} cannot be written: a project is limited to {MAX_BYTES // 10**6} MB and "
            f"{MAX_VALUES:,} values; export the picks, or keep fewer locations."
        )
    write_text(path, text, inputs=[project.survey_path])


def _layout(value: Any, margin: str = "") -> str:
    """JSON with one velocity function to a line, so that two versions compare well."""
    inner = margin + "  "
    if isinstance(value, dict) and value:
        rows = [f'{inner}"{name}": {_layout(part, inner)}' for name, part in value.items()]
        return "{\n" + ",\n".join(rows) + f"\n{margin}}}"
    if isinstance(value, list) and value and isinstance(value[0], dict):
        return "[\n" + ",\n".join(inner + _compact(part) for part in value) + f"\n{margin}]"
    return _compact(value)


def _compact(value: Any) -> str:
    return json.dumps(value, allow_nan=False)


def _value_count(content: bytes) -> int:
    return content.count(b",") + content.count(b"[") + content.count(b"{")


def _nesting(content: bytes) -> int:
    unescaped = content.replace(b"\\\\", b"").replace(b'\\"', b"")
    marks = np.frombuffer(unescaped.translate(None, _NOT_STRUCTURE), np.uint8)
    quotes = marks == ord('"')
    brackets = marks[~(np.logical_xor.accumulate(quotes) | quotes)][: 2 * MAX_VALUES]
    opens = (brackets == ord("[")) | (brackets == ord("{"))
    return int(np.cumsum(2 * opens.astype(np.int8) - 1, dtype=np.int32).max(initial=0))


def _parse(content: bytes) -> Any:
    try:
        if (encoding := json.detect_encoding(content)) != "utf-8":
            content = content.decode(encoding).encode()
        if not content.strip():
            raise Damage("it is empty")
        if _value_count(content) > MAX_VALUES:
            raise Damage(f"it holds more than the limit of {MAX_VALUES:,} values")
        if any(_nesting(part) > MAX_NESTING for part in (content[:100_000], content)):
            raise Damage(f"it nests deeper than the limit of {MAX_NESTING} levels")
        return json.loads(content.decode(), object_pairs_hook=_without_repeats)
    except json.JSONDecodeError as error:
        raise Damage(f"its JSON breaks off or goes wrong at line {error.lineno}") from error
    except ValueError as error:
        raise Damage("it is not JSON text") from error


def _without_repeats(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    members = dict(pairs)
    if len(members) < len(pairs):
        raise Damage("an object has two members of one name")
    return members


def _folder_of(project_path: Path | str) -> Path:
    return Path(os.path.realpath(project_path)).parent


def _survey_to_json(survey: Path, project_path: Path | str) -> dict[str, str | None]:
    """Both ways to the survey, with forward slashes, which every system reads."""
    survey = Path(os.path.realpath(survey) if ".." in Path(survey).parts else survey).absolute()
    folder = _folder_of(project_path)
    ways = []
    for spelling in (survey, Path(os.path.realpath(survey.parent), survey.name)):
        with suppress(ValueError):  # There is no way from one Windows drive to another.
            ways.append(Path(os.path.relpath(spelling, folder)))
    shortest = min(ways, key=lambda way: way.parts.count(".."), default=None)
    return {"relative": shortest.as_posix() if shortest else None, "absolute": survey.as_posix()}


def _survey_from_json(stored: Any, project_path: Path | str) -> Path:
    """The first that exists of the relative path and the absolute one; else the first."""
    names = [stored.get("relative"), stored.get("absolute")] if isinstance(stored, dict) else []
    if not any(names) or not all(name is None or _is_path(name) for name in names):
        raise Damage("it does not name its survey")
    relative, absolute = names
    ways = [Path(os.path.normpath(_folder_of(project_path) / relative))] if relative else []
    ways += [Path(absolute)] if absolute else []
    return next(filter(os.path.exists, ways), ways[0])


def _is_path(name: Any) -> bool:
    try:
        return isinstance(name, str) and b"\0" not in os.fsencode(name)
    except UnicodeError:
        return False
