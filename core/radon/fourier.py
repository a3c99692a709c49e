"""Fourier transforms of twelve complex signals side by side.

These take most of the engine's time. A grid's cells already lie as vector registers want them, and
scipy, which must rearrange them and uses narrower vectors, takes about three times as long.
"""

from functools import lru_cache
from typing import NamedTuple, TypeAlias

import numpy as np
from numpy.typing import NDArray

from velpick.core.compiled import kernel
from velpick.core.radon.cells import butterfly_of
from velpick.core.traces import Floats, Integers

Complexes: TypeAlias = NDArray[np.complex64]

_by_two, _by_three, _by_four, _by_five = map(butterfly_of, (2, 3, 4, 5))


class Fourier(NamedTuple):
    """The tables for one length.

    Attributes:
        places: the row at which ``transform_tile`` leaves each frequency.
        inverse_places: the row at which it leaves each sample of the unscaled inverse transform.
    """

    radices: Integers
    twiddles: Complexes
    places: Integers
    inverse_places: Integers


@lru_cache(256)
def fourier_of(length: int) -> Fourier:
    """``length`` is at least 2, and has no prime factor above 5."""
    radices, twiddles, span = [], [], length
    for radix in (5, 3, 4, 2):
        while span % radix == 0:
            turns = np.outer(np.arange(span // radix), np.arange(1, radix)) / span
            radices.append(radix)
            twiddles.append(np.exp(-2j * np.pi * turns).ravel())
            span //= radix
    # Each step sorts the frequencies by one more digit, the lowest first.
    places = np.arange(length).reshape(radices).T.ravel()
    table = np.concatenate(twiddles).astype(np.complex64)
    return Fourier(np.array(radices), table, places, places[-np.arange(length)])


@kernel()
def transform_tile(tile: Floats, fourier: Fourier) -> None:
    """Transform a tile, row by cell by field, down its rows and in place."""
    span, table, twiddles = len(tile), 0, fourier.twiddles
    for radix in fourier.radices:
        stride = span // radix
        for start in range(0, len(tile), span):
            if radix == 4:
                for k in range(stride):
                    _by_four(tile, start + k, stride, twiddles, table + 3 * k)
            elif radix == 2:
                for k in range(stride):
                    _by_two(tile, start + k, stride, twiddles, table + k)
            elif radix == 3:
                for k in range(stride):
                    _by_three(tile, start + k, stride, twiddles, table + 2 * k)
            else:
                for k in range(stride):
                    _by_five(tile, start + k, stride, twiddles, table + 4 * k)
        span, table = stride, table + span - stride
