"""Results kept with what they were made from, so that an edit recomputes only what it changes."""

import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable

from velpick.core.traces import Floats

_VERSIONS = 3
"""Kept for each key: enough for before, after and one undo."""
_OVERHEAD_BYTES = 600


class TraceMemory:
    """Forgets the keys that were used longest ago, past ``most_bytes``. Threads may share it.

    Attributes:
        computed: how many results had to be made.
    """

    def __init__(self, most_bytes: int = 200_000_000) -> None:
        self.computed = 0
        self._room = most_bytes
        self._kept: OrderedDict[Hashable, list[tuple[object, Floats]]] = OrderedDict()
        self._lock = threading.Lock()

    def recall(self, key: Hashable, recipe: object, compute: Callable[[], Floats]) -> Floats:
        """The result that was made for ``key`` from an equal ``recipe``, or else ``compute()``."""
        with self._lock:
            versions = self._kept.get(key, [])
            for place, (made_from, result) in enumerate(versions):
                if made_from == recipe:
                    versions.insert(0, versions.pop(place))
                    self._kept.move_to_end(key)
                    return result
        result = compute()
        with self._lock:
            self.computed += 1
            older = self._kept.pop(key, [])
            self._kept[key] = [(recipe, result), *older[: _VERSIONS - 1]]
            self._room += _size(older) - _size(self._kept[key])
            while self._room < 0:
                self._room += _size(self._kept.popitem(last=False)[1])
        return result


def _size(versions: list[tuple[object, Floats]]) -> int:
    return sum(result.nbytes + _OVERHEAD_BYTES for _, result in versions)
