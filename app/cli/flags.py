"""Flags made from settings classes, and the command line that reproduces given settings."""

import argparse
import os
import shlex
import subprocess
from collections.abc import Callable, Collection
from dataclasses import replace
from pathlib import Path
from typing import Any, TypeVar

from velpick.core.settings import Field, Settings, fields_of

S = TypeVar("S", bound=Settings)

_METAVARS = {"s": "SECONDS", "Hz": "HZ", "dB": "DB", "{length}/s": "V"}


def add_flags(
    parser: argparse.ArgumentParser, defaults: Settings, title: str, skip: Collection[str] = ()
) -> None:
    """Add a titled group with one flag for each field of ``defaults`` that has one."""
    group = parser.add_argument_group(title)
    for field in fields_of(type(defaults)):
        if not field.flag or field.name in skip:
            continue
        how: dict[str, Any] = {}
        if field.kind is bool:
            how["action"] = argparse.BooleanOptionalAction
        elif field.choices:
            how["choices"] = field.choices
        else:
            names = field.metavar or (_METAVARS.get(field.unit, "N"),)
            how["type"] = _parser_of(field)
            how["nargs"] = field.count or None
            how["metavar"] = names if len(names) > 1 else names[0]
        default = " ".join(_words(field, getattr(defaults, field.name)))
        unit = field.unit_in("m or ft").replace("m or ft/s", "m/s or ft/s")
        text = f"{field.help} [{unit + '; ' if unit else ''}default {default}]".replace("%", "%%")
        group.add_argument(
            field.flag, dest=_dest(defaults, field), default=argparse.SUPPRESS, help=text, **how
        )


def settings_from(args: argparse.Namespace, base: S) -> S:
    """``base`` with the flags that were given laid over it."""
    given = vars(args)
    dests = {field.name: _dest(base, field) for field in fields_of(type(base))}
    return replace(base, **{name: given[dest] for name, dest in dests.items() if dest in given})


def flags_for(settings: S, defaults: S | None = None) -> list[str]:
    """The flags that turn ``defaults`` (the class's own, if not given) into ``settings``."""
    flags: list[str] = []
    for field in fields_of(type(settings)):
        value = getattr(settings, field.name)
        default = field.default if defaults is None else getattr(defaults, field.name)
        if not field.flag or value == default:
            continue
        if field.kind is bool:
            flags.append(field.flag if value else field.flag.replace("--", "--no-", 1))
        else:
            flags += [field.flag, *_words(field, value)]
    return flags


def command_line(*parts: str | Path | float | Settings) -> str:
    """A ``velpick`` command, quoted for this system's shell; settings become their flags."""
    words = ["velpick"]
    for part in parts:
        words += flags_for(part) if isinstance(part, Settings) else [str(part)]
    return subprocess.list2cmdline(words) if os.name == "nt" else shlex.join(words)


def _dest(settings: Settings, field: Field) -> str:
    return f"{type(settings).__name__}.{field.name}"


def _parser_of(field: Field) -> Callable[[str], Any]:
    def parse(text: str) -> Any:
        if field.optional and not field.count and text.lower() == field.none_text:
            return None
        return field.kind(text)

    parse.__name__ = "whole number" if field.kind is int else "number"
    return parse


def _words(field: Field, value: Any) -> list[str]:
    if value is None:
        return [field.none_text]
    if field.kind is bool:
        return ["on" if value else "off"]
    parts = value if field.count else [value]
    return [f"{part:.10g}" if field.kind is float else str(part) for part in parts]
