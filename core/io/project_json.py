"""A ``Project`` as plain JSON values, and back. Reading trusts nothing."""

import dataclasses
import reprlib
import typing
from collections.abc import Callable, Mapping
from pathlib import Path
from typing import Any, TypeVar

from velpick.core.errors import VelpickError
from velpick.core.project import MuteCurve, Preparation, Project
from velpick.core.settings import Settings
from velpick.core.traces import Location
from velpick.core.velocity.picks import Pick, PickTable, VelocityFunction

T = TypeVar("T")

_LARGEST = 1e100

# A column is stored only where some pick differs from its default.
_OPTIONAL_COLUMNS = {"eta": 0.0, "automatic": False, "uncertainty": None}


class Damage(VelpickError):
    """What is wrong with a stored value, as a clause for the caller's sentence."""


def project_to_json(project: Project) -> dict[str, Any]:
    """Everything but the survey's path, which is stored relative to the file."""
    preparation = project.preparation
    return {
        **_settings_to_json(project),
        "location": _location_to_json(project.location),
        "corridor": float(project.corridor),
        "preparation": {
            **_settings_to_json(preparation),
            "top_mutes": _mutes_to_json(preparation.top_mutes),
            "inner_mutes": _mutes_to_json(preparation.inner_mutes),
            "killed": sorted(map(int, preparation.killed)),
            "applied_moveout": _table_to_json(preparation.applied_moveout),
        },
        "guide": _table_to_json(project.guide),
        "picks": _table_to_json(project.picks),
    }


def project_from_json(stored: Mapping[str, Any], survey_path: Path) -> Project:
    """Rebuild a project. Only the picks are required; the rest has defaults."""
    readers = {
        **_settings_readers(Project),
        "location": _optional(_location),
        "corridor": _corridor,
        "preparation": _preparation,
        "guide": _optional(_table),
        "picks": _table,
    }
    return Project(survey_path, **_members(stored, readers, required=("picks",)))


def _settings_types(owner: type) -> dict[str, type[Settings]]:
    hints = typing.get_type_hints(owner)
    return {
        name: hint
        for name, hint in hints.items()
        if dataclasses.is_dataclass(hint) and isinstance(hint, type) and issubclass(hint, Settings)
    }


def _settings_to_json(owner: Project | Preparation) -> dict[str, Any]:
    return {name: getattr(owner, name).to_json() for name in _settings_types(type(owner))}


def _location_to_json(location: Location | None) -> Any:
    if isinstance(location, tuple):
        return [int(number) for number in location]
    return None if location is None else int(location)


def _mutes_to_json(mutes: Mapping[Location, MuteCurve]) -> list[dict[str, Any]]:
    return [
        {
            "location": _location_to_json(location),
            "offset": [float(offset) for offset, _ in mutes[location]],
            "time_s": [float(time_s) for _, time_s in mutes[location]],
        }
        for location in sorted(mutes)
    ]


def _table_to_json(table: PickTable | None) -> dict[str, Any] | None:
    if table is None:
        return None
    functions = []
    for location, function in table.functions.items():
        stored = {
            "location": _location_to_json(location),
            "time_s": [float(pick.time_s) for pick in function.picks],
            "velocity": [float(pick.velocity) for pick in function.picks],
            "eta": [float(pick.eta) for pick in function.picks],
            "automatic": [bool(pick.automatic) for pick in function.picks],
            "uncertainty": [_bounded(pick.uncertainty) for pick in function.picks],
        }
        for name, default in _OPTIONAL_COLUMNS.items():
            if stored[name].count(default) == len(function):
                del stored[name]
        functions.append(stored)
    return {"length_unit": table.length_unit, "functions": functions}


def _bounded(uncertainty: float | None) -> float | None:
    """JSON has no infinity. An unbounded uncertainty is stored as unknown, to keep its pick."""
    return float(uncertainty) if uncertainty is not None and float(uncertainty) < _LARGEST else None


def _unexpected(value: Any, wanted: str) -> Damage:
    return Damage(f"{reprlib.repr(value)} stands where {wanted} belongs")


def _members(
    stored: Any, readers: Mapping[str, Callable[[Any], Any]], required: tuple[str, ...] = ()
) -> dict[str, Any]:
    """Read an object. An unknown name is refused: it may be a damaged one that holds work."""
    if not isinstance(stored, dict):
        raise _unexpected(stored, "an object")
    if missing := [name for name in required if name not in stored]:
        raise Damage(f'"{missing[0]}" is missing')
    if unknown := [name for name in stored if name not in readers]:
        raise Damage(f"{reprlib.repr(unknown[0])} is not part of the format")
    members = {}
    for name, value in stored.items():
        try:
            members[name] = readers[name](value)
        except VelpickError as error:
            cause = str(error) if isinstance(error, Damage) else str(error).rpartition(": ")[0]
            raise Damage(f'in "{name}", {cause}') from error
    return members


def _settings_readers(owner: type) -> dict[str, Callable[[Any], Settings]]:
    def reader(kind: type[Settings]) -> Callable[[Any], Settings]:
        def read(stored: Any) -> Settings:
            if not isinstance(stored, dict):
                raise _unexpected(stored, "a group of settings")
            return kind.from_json(stored)

        return read

    return {name: reader(kind) for name, kind in _settings_types(owner).items()}


def _optional(read: Callable[[Any], T]) -> Callable[[Any], T | None]:
    return lambda stored: None if stored is None else read(stored)


def _list_of(read: Callable[[Any], T]) -> Callable[[Any], list[T]]:
    def read_list(stored: Any) -> list[T]:
        if not isinstance(stored, list):
            raise _unexpected(stored, "a list")
        return [read(value) for value in stored]

    return read_list


def _number(stored: Any) -> float:
    if type(stored) not in (int, float) or not abs(stored) < _LARGEST:
        raise _unexpected(stored, "a number")
    return float(stored)


def _integer(stored: Any) -> int:
    if type(stored) is not int or abs(stored) >= 2**63:
        raise _unexpected(stored, "a whole number")
    return stored


def _flag(stored: Any) -> bool:
    if not isinstance(stored, bool):
        raise _unexpected(stored, "true or false")
    return stored


def _corridor(stored: Any) -> float:
    if _number(stored) < 0:
        raise _unexpected(stored, "a fraction")
    return float(stored)


def _length_unit(stored: Any) -> str:
    if stored not in ("m", "ft"):
        raise _unexpected(stored, '"m" or "ft"')
    return str(stored)


def _location(stored: Any) -> Location:
    if isinstance(stored, list) and len(stored) == 2:
        return _integer(stored[0]), _integer(stored[1])
    return _integer(stored)


def _by_location(
    stored: Any, columns: Mapping[str, Callable[[Any], Any]], required: tuple[str, ...]
) -> dict[Location, dict[str, list[Any]]]:
    """Read a list of objects, each with a location and columns of one length."""
    readers = {"location": _location, **{name: _list_of(read) for name, read in columns.items()}}
    found: dict[Location, dict[str, list[Any]]] = {}
    for entry in _list_of(lambda entry: _members(entry, readers, ("location", *required)))(stored):
        location = entry.pop("location")
        if location in found:
            raise Damage(f"location {location} comes twice")
        if len({len(column) for column in entry.values()}) > 1:
            raise Damage(f"the lists of location {location} differ in length")
        found[location] = entry
    if len({type(location) for location in found}) > 1:
        raise Damage("CDPs are mixed with inline and crossline")
    return found


def _functions(stored: Any) -> dict[Location, VelocityFunction]:
    columns = {
        "time_s": _number,
        "velocity": _number,
        "eta": _number,
        "automatic": _flag,
        "uncertainty": _optional(_number),
    }
    functions = {}
    for location, entry in _by_location(stored, columns, ("time_s", "velocity")).items():
        count = len(entry["time_s"])
        extras = (entry.get(name, [default] * count) for name, default in _OPTIONAL_COLUMNS.items())
        picks = map(Pick, entry["time_s"], entry["velocity"], *extras)
        functions[location] = VelocityFunction(tuple(picks))
    return functions


def _table(stored: Any) -> PickTable:
    readers = {"length_unit": _length_unit, "functions": _functions}
    return PickTable(**_members(stored, readers, required=tuple(readers)))


def _mutes(stored: Any) -> dict[Location, MuteCurve]:
    columns = {"offset": _number, "time_s": _number}
    return {
        location: tuple(sorted(zip(entry["offset"], entry["time_s"], strict=True)))
        for location, entry in _by_location(stored, columns, tuple(columns)).items()
    }


def _preparation(stored: Any) -> Preparation:
    readers = {
        **_settings_readers(Preparation),
        "top_mutes": _mutes,
        "inner_mutes": _mutes,
        "killed": lambda killed: frozenset(_list_of(_integer)(killed)),
        "applied_moveout": _optional(_table),
    }
    return Preparation(**_members(stored, readers))
