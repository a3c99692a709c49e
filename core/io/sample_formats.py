"""The ways that SEG-Y stores a sample, and their conversion to float32."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from velpick.core.io.headers import ByteOrder
from velpick.core.traces import Floats


class Format(NamedTuple):
    code: int
    size: int
    kind: str
    description: str


FORMATS: dict[str, Format] = {
    "ibm32": Format(1, 4, "u", "32-bit IBM floats"),
    "int32": Format(2, 4, "i", "32-bit integers"),
    "int16": Format(3, 2, "i", "16-bit integers"),
    "ieee32": Format(5, 4, "f", "32-bit IEEE floats"),
    "ieee64": Format(6, 8, "f", "64-bit IEEE floats"),
    "int24": Format(7, 3, "i", "24-bit integers"),
    "int8": Format(8, 1, "i", "8-bit integers"),
    "int64": Format(9, 8, "i", "64-bit integers"),
    "uint32": Format(10, 4, "u", "unsigned 32-bit integers"),
    "uint16": Format(11, 2, "u", "unsigned 16-bit integers"),
    "uint64": Format(12, 8, "u", "unsigned 64-bit integers"),
    "uint24": Format(15, 3, "u", "unsigned 24-bit integers"),
    "uint8": Format(16, 1, "u", "unsigned 8-bit integers"),
}
NAME_OF_CODE = {entry.code: name for name, entry in FORMATS.items()}

# By an IBM word's first byte, the worth of one unit of its 24-bit fraction. The cap keeps a zero
# fraction zero; any normalised fraction still overflows under it.
_IBM_UNIT = np.minimum(16.0 ** (np.arange(128) - 70.0), 2.0**127).astype(np.float32)
_IBM_UNIT = np.concatenate([_IBM_UNIT, -_IBM_UNIT])


def decode(stored: NDArray[np.uint8], name: str, order: ByteOrder, out: Floats) -> None:
    """Convert rows of stored bytes into ``out``. A value past float32's range becomes infinite."""
    _, size, kind, _ = FORMATS[name]
    mark = ">" if order == "big" else "<"
    with np.errstate(all="ignore"):
        if size == 3:
            wide = np.zeros((*out.shape, 4), np.uint8)
            wide[..., slice(0, 3) if order == "big" else slice(1, 4)] = stored.reshape(
                *out.shape, 3
            )
            out[:] = wide.view(f"{mark}{kind}4")[..., 0] >> 8
        elif name == "ibm32":
            words = stored.view(f"{mark}u4").astype(np.uint32)
            np.take(_IBM_UNIT, words >> 24, out=out, mode="wrap")
            words &= 0xFFFFFF
            out *= words.view(np.int32).astype(np.float32)
        else:
            out[:] = stored.view(f"{mark}{kind}{size}")
