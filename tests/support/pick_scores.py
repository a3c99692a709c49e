"""Automatic picks of a file with default settings, scored against what is known of it."""

from dataclasses import replace

import numpy as np

from velpick.core.autopick.merging import with_automatic
from velpick.core.autopick.picker import automatic_picks, in_unit_of
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import open_survey
from velpick.core.jobs.batch import Execution
from velpick.core.traces import Gather, Sampling
from velpick.core.velocity.starting import starting_project

SAME_EVENT_S = 0.02

FIELD_READINGS = {
    "cdp700.su": {0.82: 3115, 0.94: 3190, 1.09: 3410, 1.45: 4070},
    "oz14.sgy": {0.64: 1810, 1.34: 2080, 1.92: 2250, 2.74: 2390},
    "oz16.sgy": {1.04: 1940},
    "ozdata.18": {0.56: 1610, 0.95: 1680, 2.64: 2010, 3.54: 2190},
    "book_line_cmp_sorted.sgy": {0.31: 1710, 0.88: 2090, 1.33: 2390, 1.70: 2440},
}
"""The model-labelled semblance maxima of the sample files that are primaries: m/s by time in s."""


def default_picks(path, locations=None, options=None, workers=1, **project):
    """The table that a newly opened survey gets; by default at every location."""
    with open_survey(path, options) as survey:
        start = replace(starting_project(survey), **project)
        found = automatic_picks(survey, start, locations or survey.locations, Execution(workers))
        return with_automatic(in_unit_of(survey, start.picks), found)


def errors(function, truth):
    """The relative error at each true reflector's time; 100 % where nothing is picked."""
    if not function:
        return np.ones(len(truth))
    return np.abs(function.velocity_at(truth.times_s) / truth.velocities - 1)


def on_reflectors(function, truth):
    """Each pick that marks a true reflector, with that reflector's velocity."""
    pairs = (
        (pick, truth.picks[np.abs(truth.times_s - pick.time_s).argmin()]) for pick in function.picks
    )
    return [
        (pick, true.velocity)
        for pick, true in pairs
        if abs(pick.time_s - true.time_s) < SAME_EVENT_S
    ]


def held(function, truth):
    """Whether the 90 % interval of each pick on a reflector holds its velocity."""
    return [
        abs(pick.velocity - velocity) <= pick.uncertainty
        for pick, velocity in on_reflectors(function, truth)
        if pick.uncertainty
    ]


def field_function(data, name):
    """The default picks of a sample file where it was read, in metres."""
    options = ReadOptions(cdp_byte=9, length_unit="ft") if name == "ozdata.18" else None
    table = default_picks(data / "prestack" / name, [246] if "line" in name else None, options)
    (function,) = table.converted("m").functions.values()
    return function


def with_loud_multiples(model):
    """The model with every multiple as strong as the strongest primary can be, at all offsets."""
    echoes = model.multiples
    steady = replace(echoes, intercepts=np.sign(echoes.intercepts), gradients=0 * echoes.gradients)
    return replace(model, multiples=steady)


def noise_gathers(count, fold, seed=0):
    """Band-limited noise alone, 4 s long, to an offset of 3100 m."""
    random = np.random.default_rng([seed, fold])
    hz = np.fft.rfftfreq(1000, 0.004)
    spectra = np.fft.rfft(random.standard_normal((count, fold, 1000)))
    noise = np.fft.irfft(spectra * np.interp(hz, [4, 10, 45, 70], [0, 1, 1, 0])).astype(np.float32)
    offsets, time = np.linspace(100, 3100, fold).round(), Sampling(0.0, 0.004, 1000)
    return [Gather(samples, time, offsets, "m", cdp) for cdp, samples in enumerate(noise, 1)]
