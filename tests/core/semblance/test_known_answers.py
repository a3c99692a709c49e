"""Semblances whose values are known from theory, from models and from field gathers."""

from dataclasses import replace

import numpy as np
import pytest
from scipy.signal import find_peaks, peak_widths

from support.semblance_reference import differences, panels_of
from velpick.core.conditioning import condition
from velpick.core.io.read_options import ReadOptions
from velpick.core.io.survey import open_survey
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import velocity_spectra
from velpick.core.synthetic import gathers
from velpick.core.traces import METRES_PER
from velpick.core.velocity.settings import ConditioningSettings

FINE = SpectrumSettings(vmin=1500, vmax=4500, dv=5, engine="direct")


@pytest.fixture(scope="module")
def events():
    return velocity_spectra(gathers.events_gather(), FINE)


def rows_at(spectra, time_s):
    return panels_of(spectra)[:, spectra.time.nearest(time_s)]


def half_height_width(row):
    top = row.argmax(keepdims=True)
    return FINE.dv * peak_widths(row, top, 0.5, (row[top].astype(float), 0 * top, 0 * top + 600))[0]


def test_every_event_peaks_at_its_velocity(events):
    for event in gathers.PRIMARIES:
        rows = rows_at(events, event.time_s)
        assert events.velocity.values[rows[:2].argmax(axis=1)] == pytest.approx(
            event.velocity, 0.01
        )
        assert rows[:, events.velocity.nearest(event.velocity)].min() > 0.85


@pytest.mark.parametrize(
    ("time_s", "conventional", "weighted"), [(1.5, 81, 63), (2.0, 120, 91), (3.7, 367, 270)]
)
def test_peak_widths(events, time_s, conventional, weighted):
    widths = np.concatenate([half_height_width(row) for row in rows_at(events, time_s)])
    assert widths[:2] == pytest.approx([conventional, weighted], rel=0.04)
    assert widths[2] / widths[0] == pytest.approx(2.4, abs=0.25)


def two_peaks(row):
    peaks = find_peaks(row)[0]
    return np.sort(peaks[row[peaks].argsort()[-2:]])


def test_weighting_deepens_the_valley_between_a_primary_and_its_multiple():
    valleys = []
    for row in rows_at(velocity_spectra(gathers.multiples_gather(), FINE), 3.7)[:2]:
        slow, fast = two_peaks(row)
        valleys.append(row[slow:fast].min() / min(row[slow], row[fast]))
    assert valleys == pytest.approx([0.93, 0.53], abs=0.03)


def test_weighting_pushes_two_close_peaks_outward():
    gather = gathers.model_gather(gathers.PRIMARIES + gathers.MULTIPLES, np.linspace(0, 2100, 61))
    spectra = velocity_spectra(gather, FINE)
    found = spectra.velocity.values[two_peaks(rows_at(spectra, 3.7)[1])]
    assert found == pytest.approx([2560, 3040], abs=15)


@pytest.mark.parametrize(
    ("gradient", "expected"),
    [(0, [1, 1, 1]), (-1, [0.744, None, 0.996]), (-2, [0.004, 0.004, 0.996])],
)
def test_amplitude_against_offset(gradient, expected):
    """Fading to nothing over 61 traces leaves (Σa)² / (n Σa²) = 0.744."""
    spectra = velocity_spectra(gathers.avo_gather(gradient), replace(FINE, dv=100))
    values = rows_at(spectra, 2.0)[:, spectra.velocity.nearest(2500)]
    for value, known in zip(values, expected, strict=True):
        assert known is None or value == pytest.approx(known, abs=0.008)


def test_noise_gives_one_over_the_fold_and_twice_that_for_ab():
    gather = gathers.events_gather(snr_db=-60)
    spectra = velocity_spectra(gather, replace(FINE, vmin=2500, dv=50))
    all_live = spectra.time.between(1.5, 4.0)
    assert spectra.conventional[all_live].mean() * 61 == pytest.approx(1, abs=0.08)
    assert spectra.ab[all_live].mean() * 61 == pytest.approx(2, abs=0.16)


def test_the_faint_tails_of_a_wavelet_do_not_look_coherent():
    gather = gathers.model_gather([gathers.Event(2.0, 2500)], snr_db=None)
    spectra = velocity_spectra(gather, replace(FINE, dv=100))
    column = spectra.ab[:, spectra.velocity.nearest(2500)]
    assert column[spectra.time.nearest(2.0)] > 0.99
    assert column[spectra.time.nearest(1.936)] < 0.01


FIELD = {
    "cdp700.su": (700, 1, {0.82: 3115, 0.94: 3190, 1.09: 3410, 1.45: 4070}),
    "oz14.sgy": (14, 1, {0.64: 1810, 1.34: 2080, 1.92: 2250, 2.74: 2390}),
    "oz16.sgy": (16, 1, {1.04: 1940, 1.48: 1880, 1.98: 1780, 2.48: 1750}),
    "ozdata.18": (None, 1, {0.56: 1610, 0.95: 1680, 2.64: 2010, 3.54: 2190}),
    "book_line_cmp_sorted.sgy": (246, 5, {0.31: 1710, 0.88: 2090, 1.33: 2390, 1.70: 2440}),
}


@pytest.mark.parametrize("name", FIELD)
def test_field_gathers_peak_at_their_model_labelled_readings(data, name):
    cdp, span, readings_m_s = FIELD[name]
    options = None if cdp else ReadOptions(cdp_byte=9, length_unit="ft")
    with open_survey(data / "prestack" / name, options) as survey:
        raw = survey.gather(cdp or survey.fullest_location, span)
    gained = condition(raw.samples, raw.time, ConditioningSettings(agc=0.5))
    spectra = velocity_spectra(replace(raw, samples=gained))
    m_s = spectra.velocity.values * METRES_PER[raw.length_unit]
    for time_s, reading in readings_m_s.items():
        near = spectra.conventional[spectra.time.between(time_s - 0.03, time_s + 0.03)]
        # Multiples give higher peaks further off, so the reading's own is sought within 15 %.
        found = m_s[(near.max(axis=0) * (np.abs(m_s / reading - 1) < 0.15)).argmax()]
        assert found == pytest.approx(reading, rel=0.03), time_s

    coarse = SpectrumSettings(dv=500 / METRES_PER[raw.length_unit])
    assert differences(velocity_spectra(raw, coarse), raw, coarse).mean(axis=(1, 2)).max() < 0.003
