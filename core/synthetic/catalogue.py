"""The models that ``velpick synth`` and the start page offer, by name."""

from collections.abc import Callable
from dataclasses import dataclass
from importlib import import_module
from pathlib import Path

_MODULES = ("lines", "gathers", "dense", "constant_q", "reflectivity", "sources")


@dataclass(frozen=True)
class Model:
    """A one-line description, and the function that writes the model as SEG-Y."""

    summary: str
    write: Callable[[Path], None]


def all_models() -> dict[str, Model]:
    """The ``MODELS`` of every model module."""
    modules = (import_module(f"velpick.core.synthetic.{name}") for name in _MODULES)
    return {name: model for module in modules for name, model in module.MODELS.items()}
