"""The 1/Q section: the spectral ratio of two sliding windows, averaged over neighbouring traces."""

import numpy as np

from velpick.core.attenuation.ratio import Spectrum, fit_ratio
from velpick.core.attenuation.settings import RatioSettings
from velpick.core.attenuation.volume import Tile, Volume
from velpick.core.attenuation.windows import (
    Mask,
    between_nodes,
    frames,
    gaussian,
    live_samples,
    short_time_power,
    transform_length,
    unit_peak,
)
from velpick.core.errors import SettingError
from velpick.core.jobs.progress import Progress, no_progress, stage
from velpick.core.traces import Floats, Integers, Sampling

CLEAR_SHARE = 0.99
"""A window counts only if this share of its energy lies clear of mutes and the trace's ends."""

_HOPS_APART = 10
_CELLS_AT_ONCE = 400_000
_WIDEST_CUBE_SPAN = 51


def inverse_q_traces(
    volume: Volume,
    indices: Integers,
    settings: RatioSettings,
    samples: slice = slice(None),
    progress: Progress = no_progress,
) -> tuple[Floats, Floats]:
    """1/Q and its standard error at these traces and samples, NaN where there is no estimate.

    Each value belongs to the midpoint of its two windows. Neighbours are read as they are needed,
    so a trace's result does not depend on which others are asked for.
    """
    at = np.arange(volume.time.count)[samples]
    result = np.full((2, len(indices), len(at)), np.nan, np.float32)
    done = 0
    for tile in volume.grid.tiles(indices, checked_span(settings, volume)):
        report = stage(progress, done / len(indices), (done + len(tile.own)) / len(indices))
        result[:, tile.own] = _of_tile(volume, tile, settings, at, report)
        done += len(tile.own)
    return result[0], result[1]


def checked_span(settings: RatioSettings, volume: Volume) -> int:
    span = settings.span_in(volume.grid.is_cube)
    if volume.grid.is_cube and span > _WIDEST_CUBE_SPAN:
        raise SettingError(
            f"{volume.name} is a cube, where an average over {span} traces means {span} × {span}: "
            f"give --span {_WIDEST_CUBE_SPAN} or less."
        )
    return span


def _of_tile(
    volume: Volume, tile: Tile, settings: RatioSettings, at: Integers, progress: Progress
) -> Floats:
    step_s = volume.time.step
    sigma_s = settings.sigma_s(settings.separation)
    hop = max(round(settings.separation / _HOPS_APART / step_s), 1)
    lag = max(round(settings.separation / (hop * step_s)), 1)
    _, window = gaussian(sigma_s, step_s)
    size = transform_length(sigma_s, step_s, spacing_hz=2.0)
    frequency = Sampling(0.0, 1 / (size * step_s), size // 2 + 1)

    # Pair k has its windows at samples k·hop and (k + lag)·hop.
    first = max(int(np.floor(at[0] / hop - lag / 2)), 0)
    last = min(int(np.ceil(at[-1] / hop - lag / 2)), (volume.time.count - 1) // hop - lag)
    if last < first:
        return np.full((2, len(tile.own), len(at)), np.nan)
    traces, peaks = unit_peak(volume.read(tile.sources))
    live = live_samples(traces, step_s)
    centres = range(first * hop, (last + lag) * hop + 1, hop)
    weights = _clear(live, centres, window) * peaks**2

    block = max(_CELLS_AT_ONCE // (tile.layout.size * frequency.count), 2)
    waiting = np.empty((len(tile.own), 0, frequency.count))
    fits = []
    for start in range(0, len(centres), block):
        progress(start / len(centres))
        part = slice(start, start + block)
        power = short_time_power(traces, centres[part], window, size) * weights[:, part, None]
        waiting = np.concatenate([waiting[:, -lag:], tile.sum(power)], axis=1)
        if waiting.shape[1] > lag:
            upper, lower = Spectrum.of(waiting[:, :-lag]), Spectrum.of(waiting[:, lag:])
            fit = fit_ratio(upper, lower, frequency, lag * hop * step_s, sigma_s, settings.band)
            fits.append([fit.inverse_q, fit.error])
    nodes = np.concatenate(fits, axis=-1).astype(np.float32)
    values = between_nodes(nodes, (first + lag / 2) * hop, hop, at)
    return np.where(live[tile.centres][:, at], values, np.nan)


def _clear(live: Mask, centres: range, window: Floats) -> Mask:
    energy = (window**2 / np.sum(window**2)).astype(np.float32)
    return frames(live.astype(np.float32), centres, len(window) // 2) @ energy >= CLEAR_SHARE
