"""Where the fast sums are too coarse for a ratio of two of them.

A convolution's error is a fraction of the strongest energy nearby, however faint the hyperbola on
which it falls. That matters only beside strong events: before first breaks, around spikes, on the
tails of wavelets. A few velocities that are summed both ways show how large the error is.
"""

import numpy as np
from numpy.typing import ArrayLike, NDArray
from scipy.ndimage import convolve1d, maximum_filter1d

from velpick.core.compiled import kernel
from velpick.core.semblance.panels import FLOOR, FLOOR_ROWS
from velpick.core.semblance.sums import ENERGY, SLOPE, STACK, WEIGHTED_ENERGY
from velpick.core.traces import Floats

_MOST_DOUBT = 0.04
"""How widely a semblance may range as its energy moves by the error either way."""

_LEAST_ERROR = 1e-3
_NEARBY_ROWS = 16


def doubtful_terms(
    terms: Floats, misfits: Floats, weights: Floats, run_length: int
) -> NDArray[np.bool_]:
    """Which terms enter a doubtful semblance: time by run of ``run_length`` velocities.

    Args:
        terms: term by time by velocity.
        misfits: the fast terms less the direct ones, at a few velocities.
        weights: of the smoothing along time.
    """
    peaks = np.empty(terms.shape[1], np.float32)
    _peak_energies(terms, weights, peaks)
    misses = np.abs(convolve1d(misfits[[ENERGY, WEIGHTED_ENERGY]], weights, 1, mode="constant"))
    seen = misses.max(axis=(0, 2))
    share = max(_LEAST_ERROR, float(seen.max()) / (float(peaks.max()) or 1.0))
    errors = _nearby(np.maximum(seen, share * peaks), _NEARBY_ROWS)
    least_floors = FLOOR * _nearby(np.maximum(peaks - errors, 0), FLOOR_ROWS)
    floors = FLOOR * _nearby(peaks, FLOOR_ROWS)
    is_doubtful = np.zeros((len(peaks), -(-terms.shape[2] // run_length)), bool)
    _mark(terms, weights, errors, least_floors, floors, run_length, is_doubtful)
    # A peak that is mostly error would lift the floor even of the terms that are summed again.
    is_doubtful[(errors > peaks / 2) & _nearby(np.any(is_doubtful, axis=1), FLOOR_ROWS)] = True
    return _nearby(is_doubtful, len(weights) // 2)


def _nearby(values: ArrayLike, rows: int) -> np.ndarray:
    return np.asarray(maximum_filter1d(values, 2 * rows + 1, axis=0))


@kernel(fastmath={"contract"})
def _add_smoothed(values: Floats, weights: Floats, row: int, out: Floats) -> None:
    half = len(weights) // 2
    for near in range(max(row - half, 0), min(row + half + 1, len(values))):
        line, weight = values[near], weights[near - row + half]
        for column in range(len(out)):
            out[column] += weight * line[column]


@kernel()
def _peak_energies(terms: Floats, weights: Floats, peaks: Floats) -> None:
    for row in range(len(peaks)):
        energy, peak = np.zeros(terms.shape[2], np.float32), np.float32(0)
        _add_smoothed(terms[ENERGY], weights, row, energy)
        for value in energy:
            if value > peak:
                peak = value
        peaks[row] = peak


@kernel()
def _mark(
    terms: Floats,
    weights: Floats,
    errors: Floats,
    least_floors: Floats,
    floors: Floats,
    run_length: int,
    is_doubtful: NDArray[np.bool_],
) -> None:
    """AB semblance is the greatest of the three, and so has the greatest doubt."""
    for row in range(len(errors)):
        energy, fitted = np.zeros(terms.shape[2], np.float32), np.zeros(terms.shape[2], np.float32)
        _add_smoothed(terms[ENERGY], weights, row, energy)
        _add_smoothed(terms[STACK], weights, row, fitted)
        _add_smoothed(terms[SLOPE], weights, row, fitted)
        error, least_floor, floor = errors[row], least_floors[row], floors[row]
        for column in range(len(energy)):
            low, high = max(energy[column] - error, least_floor), max(energy[column] + error, floor)
            fitted[column] = fitted[column] / low - fitted[column] / high
        for column in range(len(energy)):
            if fitted[column] > _MOST_DOUBT:
                is_doubtful[row, column // run_length] = True
