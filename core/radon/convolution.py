"""A block's curve as a spectrum, and the convolution of a grid with it."""

import math

import numpy as np
from scipy import fft

from velpick.core.compiled import kernel
from velpick.core.lanes import aligned_empty
from velpick.core.radon.cells import FIELD_COUNT, TILE, copy_cell, multiply_cell
from velpick.core.radon.fourier import Complexes, Fourier, fourier_of, transform_tile
from velpick.core.radon.layout import GUARD_CELLS, RAMP_CELLS, Block
from velpick.core.radon.splines import RUN
from velpick.core.traces import Floats, Integers


class Convolution:
    """Sums a grid along every shift of one curve: out(a₀, b₀) = Σ_b in(a₀ + g(b − b₀), b).

    That takes three passes, each in runs that start at a multiple of ``TILE``: ``to_frequencies``
    over the rows given, ``filter`` over all columns, and ``from_frequencies`` over the rows wanted.

    Attributes:
        shape: of the grid, row by column by field.
        radii: exp a of each column, and of a run more.
    """

    def __init__(self, block: Block) -> None:
        grid = block.grid
        self.block = block
        self.rows = int(fft.next_fast_len(grid.least_rows, real=True))
        self.columns = 2 * int(fft.next_fast_len(-(-grid.least_columns // 2), real=True))
        # An odd number of tiles to a row keeps a column's cells from crowding into one cache set.
        width = (-(-self.columns // TILE) | 1) * TILE
        self.shape = -(-max(grid.rows_in, grid.rows_out) // TILE) * TILE, width, FIELD_COUNT
        self.spectrum_shape = self.columns // 2 + 1, self.rows
        self.radii = np.exp(grid.a_in + grid.a_step * np.arange(width + RUN))
        self._along_a, self._along_b = fourier_of(self.columns), fourier_of(self.rows)
        self._shift, self._amplitude = self._curve()

    def _curve(self) -> tuple[Floats, Floats]:
        """For each lag in rows, the curve's shift in columns and its amplitude."""
        block, grid = self.block, self.block.grid
        lowest = grid.w_low - GUARD_CELLS * grid.b_step
        w = grid.b_in - grid.b_out - grid.b_step * np.arange(self.rows)
        w = lowest + (w - lowest) % (self.rows * grid.b_step)
        outside = np.maximum(grid.w_low - w, w - grid.w_high) / grid.b_step
        amplitude = _ramp((GUARD_CELLS - outside) / RAMP_CELLS)
        if block.is_polar:
            g = -np.log(np.cos(w))
        else:
            g = np.logaddexp(0, 2 * w) / 2
            if math.isfinite(block.mute_ratio):
                amplitude *= _ramp((1 - np.exp(w) / block.mute_ratio) / (RAMP_CELLS * grid.b_step))
        return (g + grid.a_out - grid.a_in) / grid.a_step, amplitude

    def fill_spectrum(self, spectrum: Complexes, low: int, high: int) -> None:
        """Frequency along a by frequency along b, with the blur of the splines divided out."""
        along_a = fft.rfftfreq(self.columns)[low:high]
        along_b = np.sinc(fft.fftfreq(self.rows)) ** -8 / (self.rows * self.columns)
        gains = np.where(along_a < 0.499999, np.sinc(along_a) ** -4, 0)
        # Whole turns come off in double precision; what is left suits single.
        turns = np.outer(along_a, self._shift)
        phase = (turns - np.rint(turns)).astype(np.float32) * np.float32(math.tau)
        curve = spectrum[low:high]
        curve.real, curve.imag = np.cos(phase), np.sin(phase)
        curve *= np.outer(gains.astype(np.float32), self._amplitude.astype(np.float32))
        np.multiply(fft.fft(curve, overwrite_x=True), along_b.astype(np.float32), out=curve)

    def to_frequencies(self, cells: Floats, low: int, high: int) -> None:
        places = self._along_a.places
        _transform_rows(cells, low, high, self._along_a, places, _tile(self.columns))

    def from_frequencies(self, cells: Floats, low: int, high: int) -> None:
        places = self._along_a.inverse_places
        _transform_rows(cells, low, high, self._along_a, places, _tile(self.columns))

    def filter(
        self, cells: Floats, spectrum: Complexes, adjoint: bool, low: int, high: int
    ) -> None:
        tiles = _tile(self.rows), _tile(self.rows)
        given, wanted = self.rows_used(adjoint)
        _filter_columns(cells, low, high, given, wanted, self._along_b, spectrum, adjoint, *tiles)

    def rows_used(self, adjoint: bool) -> tuple[int, int]:
        """How many rows are given, and how many are wanted."""
        grid = self.block.grid
        return (grid.rows_out, grid.rows_in) if adjoint else (grid.rows_in, grid.rows_out)


def _tile(length: int) -> Floats:
    return aligned_empty(length, TILE, FIELD_COUNT)


@kernel()
def _transform_rows(
    cells: Floats, low: int, high: int, fourier: Fourier, places: Integers, tile: Floats
) -> None:
    width = cells.shape[1]
    for top in range(low, high, TILE):
        for column in range(len(tile)):
            for i in range(TILE):
                copy_cell(tile, column * TILE + i, cells, (top + i) * width + column)
        transform_tile(tile, fourier)
        for column in range(len(tile)):
            place = places[column]
            for i in range(TILE):
                copy_cell(cells, (top + i) * width + column, tile, place * TILE + i)


@kernel()
def _filter_columns(
    cells: Floats,
    low: int,
    high: int,
    given: int,
    wanted: int,
    fourier: Fourier,
    spectrum: Complexes,
    adjoint: bool,
    tile: Floats,
    product: Floats,
) -> None:
    """``spectrum`` holds the frequencies along a up to Nyquist; the curve is real, so the rest
    are their conjugates.
    """
    width, rows, nyquist = cells.shape[1], len(tile), len(spectrum) - 1
    places, inverse_places = fourier.places, fourier.inverse_places
    for left in range(low, high, TILE):
        for row in range(given):
            for i in range(TILE):
                copy_cell(tile, row * TILE + i, cells, row * width + left + i)
        rest = tile[given:].ravel()
        for index in range(len(rest)):
            rest[index] = 0
        transform_tile(tile, fourier)
        for i in range(TILE):
            is_negative = left + i > nyquist
            line = spectrum[max(2 * nyquist - left - i, 0) if is_negative else left + i]
            sign = np.float32(-1 if is_negative != adjoint else 1)
            for row in range(rows):
                factor, at = line[-row if is_negative else row], places[row] * TILE + i
                multiply_cell(product, row * TILE + i, tile, at, factor.real, sign * factor.imag)
        transform_tile(product, fourier)
        for row in range(wanted):
            place = inverse_places[row]
            for i in range(TILE):
                copy_cell(cells, row * width + left + i, product, place * TILE + i)


def _ramp(z: Floats) -> Floats:
    z = np.clip(z, 0, 1)
    return z * z * (3 - 2 * z)
