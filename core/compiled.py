"""The one way that velpick compiles a kernel."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

import numba
from numba.core import event

from velpick.core.jobs.compiling import compilations_under_way

F = TypeVar("F", bound=Callable[..., Any])


def kernel(**options: Any) -> Callable[[F], F]:
    """Decorate a serial loop that releases the GIL, so that worker threads run side by side.

    The machine code is cached beside the source or, where that is read-only, in the user's cache
    folder. With nowhere to write at all, it is compiled at every start.
    """
    options = {"nogil": True, "error_model": "numpy", **options}

    def compile_lazily(function: F) -> F:
        try:
            return cast(F, numba.njit(cache=True, **options)(function))
        except RuntimeError:
            return cast(F, numba.njit(**options)(function))

    return compile_lazily


class _CompileWatcher(event.Listener):
    def on_start(self, started: object) -> None:
        compilations_under_way.append(started)

    def on_end(self, ended: object) -> None:
        compilations_under_way.pop()


event.register("numba:compile", _CompileWatcher())
