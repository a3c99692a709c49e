"""The computing side of velpick: arrays in, arrays out, no Qt.

The names in ``__all__`` are the public interface and stay compatible between releases. They load
on first use, so that importing one module of the package does not import numba and scipy.
"""

from importlib import import_module
from typing import Any

_HOME_OF = {
    "Gather": "traces",
    "HyperbolicRadon": "radon.transform",
    "ReadOptions": "io.read_options",
    "Sampling": "traces",
    "Spectra": "semblance.spectra",
    "SpectrumSettings": "semblance.settings",
    "Survey": "io.survey",
    "VelpickError": "errors",
    "open_survey": "io.survey",
    "velocity_spectra": "semblance.spectra",
}

__all__ = sorted(_HOME_OF)


def __getattr__(name: str) -> Any:
    if name not in _HOME_OF:
        raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
    return getattr(import_module(f"{__name__}.{_HOME_OF[name]}"), name)


def __dir__() -> list[str]:
    return list(__all__)
