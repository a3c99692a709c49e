"""Picks header bytes out of a memory-mapped survey, as a process of its own.

A map is ten times faster than a read for each header, but kills the process that touches it if the
file shrinks or its disk goes away. This module imports little, so that it starts in milliseconds.
"""

import mmap
import sys

# The headers of this many traces stay in the processor's cache while each byte is picked.
_TRACES_PER_PASS = 512


def _pick(start: int, stride: int, total: int, batch: int, leap: int, *places: int) -> None:
    """Of a batch in every ``leap`` traces of standard input, write the bytes at each place."""
    for first in range(0, total, leap):
        position, size = start + first * stride, min(batch, total - first) * stride
        lead = position % mmap.ALLOCATIONGRANULARITY
        rows: list[list[bytes]] = [[] for _ in places]
        with mmap.mmap(0, lead + size, access=mmap.ACCESS_READ, offset=position - lead) as mapped:
            reach = _TRACES_PER_PASS * stride
            for low in range(lead, lead + size, reach):
                for row, place in zip(rows, places, strict=True):
                    row.append(mapped[low + place : low + reach : stride])
        sys.stdout.buffer.write(b"".join([piece for row in rows for piece in row]))
        sys.stdout.buffer.flush()


if __name__ == "__main__":
    if sys.platform != "win32":
        import resource

        resource.setrlimit(resource.RLIMIT_CORE, (0, 0))
    _pick(*map(int, sys.argv[1:]))
