"""The spectrum of velocity against η."""

from dataclasses import replace

import numpy as np
import pytest

from support.semblance_reference import panels_of, reference_spectra
from velpick.core.errors import SettingError, VelpickError
from velpick.core.semblance.eta import EtaSpectra, eta_spectra
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import velocity_spectra
from velpick.core.synthetic.gathers import Event, model_gather
from velpick.core.traces import Sampling

KINDS = ("conventional", "weighted", "ab")
TIME = Sampling(0.1, 0.004, 700)
COARSE = SpectrumSettings(vmin=1810, vmax=3400, dv=150)


def to_twice_the_depth(event, *others, snr_db=10):
    offsets = np.linspace(50, event.velocity * event.time_s, 60)
    return model_gather([event, *others], offsets, TIME, snr_db=snr_db)


GATHER = to_twice_the_depth(Event(1.5, 2410, eta=0.1))


@pytest.mark.parametrize(
    "event",
    [
        Event(1.5, 2410, eta=0.1),
        Event(0.702, 1833, eta=0.1),
        Event(1.9, 3207, eta=0.1),
        Event(1.2, 2250, eta=0.0),
        Event(1.2, 2250, eta=0.235),
    ],
    ids=str,
)
def test_velocity_and_eta_are_recovered(event):
    spectra = eta_spectra(to_twice_the_depth(event), event.time_s)
    assert spectra.notes == ()
    for kind in KINDS:
        peak = spectra.peak(kind)
        assert peak.velocity == pytest.approx(event.velocity, rel=0.01), kind
        assert peak.eta == pytest.approx(event.eta, abs=0.02), kind
        assert peak.semblance > 0.9


def test_ab_recovers_an_event_whose_polarity_reverses():
    spectra = eta_spectra(to_twice_the_depth(Event(1.5, 2410, gradient=-2, eta=0.1)), 1.5)
    assert spectra.peak("ab")[:2] == (pytest.approx(2410, rel=0.01), pytest.approx(0.1, abs=0.02))


def test_a_range_of_velocities_keeps_the_peak_off_a_stronger_multiple():
    gather = to_twice_the_depth(Event(1.5, 2410, eta=0.1), Event(1.5, 1800, amplitude=1.6))
    spectra = eta_spectra(gather, 1.5)
    assert spectra.peak().velocity == pytest.approx(1800, rel=0.02)
    assert spectra.peak(velocities=(2700, 2200)).velocity == pytest.approx(2410, rel=0.02)


def test_the_peak_of_a_slanting_ridge_is_found_between_nodes():
    etas, velocity = Sampling(0, 0.05, 9), Sampling(2000, 40, 30)
    eta, v = etas.values[:, None] - 0.17, velocity.values - 2513
    ridge = 0.9 * np.exp(-(((v + 1500 * eta) / 80) ** 2) - (eta / 0.2) ** 2)
    peak = EtaSpectra(ridge, ridge, ridge, 1.0, etas, velocity).peak()
    assert peak == pytest.approx((2513, 0.17, 0.9), rel=1e-4)


@pytest.mark.parametrize("stretch", [0.5, None])
@pytest.mark.parametrize("time_s", [0.1, 1.5, 2.88])
def test_each_row_is_the_definition(time_s, stretch):
    etas, scan = Sampling(-0.15, 0.3, 2), replace(COARSE, stretch=stretch)
    found = panels_of(eta_spectra(GATHER, time_s, scan, etas))
    for row, eta in enumerate(etas.values):
        expected = np.array(reference_spectra(GATHER, scan, eta))[:, TIME.nearest(time_s)]
        assert found[:, row] == pytest.approx(expected, abs=1e-3)


def test_no_eta_gives_the_velocity_spectrum_even_where_the_energy_is_floored():
    gather = to_twice_the_depth(Event(1.5, 2410), snr_db=None)
    whole = panels_of(velocity_spectra(gather, COARSE))
    for time_s in (1.436, 1.5):
        row = panels_of(eta_spectra(gather, time_s, COARSE, Sampling(0, 1, 1)))[:, 0]
        assert row == pytest.approx(whole[:, TIME.nearest(time_s)], abs=1e-3)


def test_short_offsets_are_reported():
    gather = model_gather([Event(2.0, 2500)], np.arange(0.0, 2001, 50), TIME)
    assert "reach 0.8 times the depth" in eta_spectra(gather, 2.0).notes[0]


def test_a_dead_gather_has_no_peak():
    spectra = eta_spectra(replace(GATHER, samples=0 * GATHER.samples), 1.5)
    assert spectra.peak() is None
    assert "blank" in spectra.notes[0]


@pytest.mark.parametrize(
    ("arguments", "words"),
    [
        ({"time_s": 0.05}, "outside the record"),
        ({"time_s": np.nan}, "outside the record"),
        ({"etas": Sampling(-0.5, 0.1, 5)}, "above -0.5"),
        ({"etas": Sampling(0, 1e-9, 10**8)}, "up to 1,000"),
        ({"settings": SpectrumSettings(dv=0.0001)}, "raise --dv"),
    ],
)
def test_a_scan_out_of_range_is_refused(arguments, words):
    with pytest.raises(SettingError, match=words):
        eta_spectra(GATHER, **{"time_s": 1.5, **arguments})


def test_zero_offsets_are_refused():
    with pytest.raises(VelpickError, match="is zero"):
        eta_spectra(replace(GATHER, offsets=0 * GATHER.offsets), 1.5)
