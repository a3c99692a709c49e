"""A shot-sorted marine line of any length: ``python large_survey.py OUT.sgy TRACES [SAMPLES]``."""

import sys
from pathlib import Path

import numpy as np

from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import segy_writer
from velpick.core.traces import Sampling
from velpick.core.velocity.picks import PickTable, VelocityFunction

INTERVAL_S = 0.004
_GROUP_M, _NEAR_M = 25, 100
_SHOTS_PER_WRITE = 16


def rms_velocity(time_s):
    """The true velocity in m/s, the same at every CDP."""
    return 1500 + 400 * np.asarray(time_s)


def write_large_survey(path, traces=2_000_000, samples=250, channels=120, fold=60):
    """Write whole shots until there are ``traces``, over flat reflectors; returns the path.

    A trace takes ``240 + 4 * samples`` bytes. ``fold`` must divide ``channels``. CDPs count from 1,
    and have the full fold except within ``channels`` of either end.
    """
    time, channel = Sampling(0.0, INTERVAL_S, samples), np.arange(channels)
    offsets = _NEAR_M + _GROUP_M * channel
    block = np.tile(_shot_record(time, offsets), (_SHOTS_PER_WRITE, 1))
    shots = -(-traces // channels)
    with segy_writer(path, time, "m", ["A flat-layered line, sorted by shot"]) as writer:
        for first in range(0, shots, _SHOTS_PER_WRITE):
            numbers = np.arange(first, min(first + _SHOTS_PER_WRITE, shots))
            shot, group = np.repeat(numbers, channels), np.tile(channel, len(numbers))
            source_x = 10_000 + shot * (channels // fold) * _GROUP_M / 2
            headers = new_headers(
                len(shot),
                trace_in_file=shot * channels + group + 1,
                field_record=shot + 1,
                channel=group + 1,
                cdp=shot * (channels // fold) + channels - group,
                offset=offsets[group],
                coordinate_scalar=-10,
                source_x=10 * source_x,
                receiver_x=10 * (source_x - offsets[group]),
            )
            writer.append(block[: len(shot)], headers)
    return Path(path)


def write_large_cube(path, inlines, crosslines=100, samples=250):
    """A stacked cube of the same reflectors; returns the path."""
    time, numbers = Sampling(0.0, INTERVAL_S, samples), np.arange(1, crosslines + 1)
    line = _shot_record(time, np.zeros(crosslines))
    with segy_writer(path, time, "m", ["A flat-layered stack"]) as writer:
        for inline in range(inlines):
            cdps = inline * crosslines + numbers
            writer.append(
                line, new_headers(crosslines, cdp=cdps, inline=inline + 1, crossline=numbers)
            )
    return Path(path)


def true_picks(survey):
    """Twelve picks every 50 CDPs, each up to 1 % off, so that every CDP is interpolated."""
    times_s = np.linspace(0.05, 0.95, 12) * survey.time.last
    velocities = rms_velocity(times_s)
    return PickTable(
        {
            cdp: VelocityFunction.through(times_s, velocities * (1 + 0.01 * np.sin(cdp)))
            for cdp in survey.locations[::50]
        }
    )


def _shot_record(time, offsets):
    record = 0.05 * np.random.default_rng(0).standard_normal((len(offsets), time.count))
    for zero_offset_s in np.arange(0.3, time.last, 0.25):
        arrivals = np.hypot(zero_offset_s, offsets / rms_velocity(zero_offset_s))
        phase = (np.pi * 25 * (time.values - arrivals[:, None])) ** 2
        record += (1 - 2 * phase) * np.exp(-phase)
    return record.astype(np.float32)


if __name__ == "__main__":
    write_large_survey(sys.argv[1], *map(int, sys.argv[2:]))
