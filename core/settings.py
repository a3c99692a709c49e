"""Settings that describe themselves.

A frozen dataclass that derives from ``Settings`` and declares its fields with ``setting`` is
checked on construction, and is all that the window's forms, the command line's flags and the
project file need. A field is a bool, int, float, str, Literal of strings or fixed-length tuple of
floats, and may also allow None.
"""

import dataclasses
import math
import numbers
import typing
from collections.abc import Mapping
from dataclasses import dataclass
from functools import cache
from typing import Any, Literal, Self, TypeVar

from velpick.core.errors import SettingError

T = TypeVar("T")


@dataclass(frozen=True)
class Field:
    """What is known of one setting. ``setting`` explains the first group of attributes."""

    label: str
    help: str
    unit: str = ""
    minimum: float | None = None
    maximum: float | None = None
    step: float | None = None
    flag: str | None = None
    metavar: tuple[str, ...] = ()
    none_text: str = "off"
    when_on: Any = None
    file_filter: str = ""

    name: str = ""
    default: Any = None
    kind: type = float
    choices: tuple[str, ...] = ()
    count: int = 0
    """The length of a tuple; 0 for a single value."""
    optional: bool = False

    def unit_in(self, length_unit: str) -> str:
        return self.unit.replace("{length}", length_unit)


def setting(default: T, label: str, help: str, **details: Any) -> T:
    """Declare a field of a ``Settings`` dataclass.

    Args:
        label: a few words, shown beside the control.
        help: one sentence, for the tooltip and for ``--help``.
        unit: such as "s"; "{length}" stands for the survey's length unit.
        minimum, maximum: the range allowed, inclusive.
        step: what one click of a spin box adds; it also sets the decimals shown.
        flag: the command-line flag; by default the field's name, and "" for none.
        metavar: the names of the values in ``--help``.
        none_text: what None means, such as "off" or "auto". The flag accepts this word.
        when_on: the value that a form starts from when None is switched to a value.
        file_filter: marks a str as a path, and is the filter of its file dialog.
    """
    return dataclasses.field(default=default, metadata={"field": Field(label, help, **details)})


def fields_of(settings_type: type) -> tuple[Field, ...]:
    """The settings of a class in order, with what their annotations say filled in."""
    return _fields_of(settings_type)


@cache
def _fields_of(settings_type: type) -> tuple[Field, ...]:
    hints = typing.get_type_hints(settings_type)
    return tuple(
        _complete(field.metadata["field"], field.name, field.default, hints[field.name])
        for field in dataclasses.fields(settings_type)
    )


def _complete(field: Field, name: str, default: Any, hint: Any) -> Field:
    optional = type(None) in typing.get_args(hint)
    if optional:
        (hint,) = (part for part in typing.get_args(hint) if part is not type(None))
    origin, parts = typing.get_origin(hint), typing.get_args(hint)
    return dataclasses.replace(
        field,
        name=name,
        default=default,
        optional=optional,
        kind=str if origin is Literal else parts[0] if origin is tuple else hint,
        choices=parts if origin is Literal else (),
        count=len(parts) if origin is tuple else 0,
        flag="--" + name.replace("_", "-") if field.flag is None else field.flag,
    )


@dataclass(frozen=True)
class Settings:
    """The base of all settings. Override ``check`` for rules that join two fields."""

    def __post_init__(self) -> None:
        for field in fields_of(type(self)):
            object.__setattr__(self, field.name, _checked(field, getattr(self, field.name)))
        self.check()

    def check(self) -> None:
        """Raise ``SettingError`` if the fields contradict each other."""

    def to_json(self) -> dict[str, Any]:
        return dataclasses.asdict(self)

    @classmethod
    def from_json(cls, values: Mapping[str, Any]) -> Self:
        """Rebuild stored settings; a field that was not stored takes its default."""
        return cls(**{f.name: values[f.name] for f in fields_of(cls) if f.name in values})


def _checked(field: Field, value: Any) -> Any:
    if value is None and field.optional:
        return None
    if not field.count:
        return _checked_scalar(field, value)
    if isinstance(value, str) or not hasattr(value, "__len__") or len(value) != field.count:
        raise _refusal(field, value, f"give {field.count} numbers")
    return tuple(_checked_scalar(field, part) for part in value)


def _checked_scalar(field: Field, value: Any) -> Any:
    if field.choices:
        if not isinstance(value, str) or value not in field.choices:
            raise _refusal(field, value, "choose " + " or ".join(field.choices))
        return value
    if field.kind in (bool, str):
        if not isinstance(value, field.kind):
            raise _refusal(
                field, value, "give true or false" if field.kind is bool else "give text"
            )
        return value
    is_number = isinstance(value, numbers.Real) and not isinstance(value, bool)
    if not is_number or not abs(value) < 1e300 or (field.kind is int and value != int(value)):
        raise _refusal(
            field, value, "give a whole number" if field.kind is int else "give a number"
        )
    low = -math.inf if field.minimum is None else field.minimum
    high = math.inf if field.maximum is None else field.maximum
    if not low <= value <= high:
        bounds = [f"at least {low:g}"] * math.isfinite(low) + [f"at most {high:g}"] * (
            high < math.inf
        )
        raise _refusal(field, value, "give " + " and ".join(bounds))
    return field.kind(value)


def _refusal(field: Field, value: Any, remedy: str) -> SettingError:
    flag = f" ({field.flag})" if field.flag else ""
    return SettingError(f"{field.label}{flag} cannot be {str(value)[:40]}: {remedy}.")
