"""The log-polar engine's semblances, against the direct sum of the same splines."""

from dataclasses import replace

import numpy as np
import pytest

from support.radon_reference import spline_spectra
from support.semblance_reference import panels_of
from velpick.core import Sampling, SpectrumSettings, open_survey, velocity_spectra
from velpick.core.conditioning import ConditioningSettings, condition
from velpick.core.jobs.progress import no_progress
from velpick.core.radon import engine, plan
from velpick.core.radon.choice import scan_of
from velpick.core.synthetic.dense import dense_events, dense_gather

GATHER = dense_gather(256)
SCAN = SpectrumSettings(vmin=1400, vmax=4500, dv=100, engine="log-polar")

both_forms = pytest.mark.parametrize("stretch", [None, 0.5], ids=["log-polar", "log-log"])


def assert_accurate(gather, settings, panels=None):
    if panels is None:
        spectra = velocity_spectra(gather, settings)
        assert (spectra.engine, spectra.notes) == ("log-polar", ())
        panels = panels_of(spectra)
    errors = np.abs(panels - spline_spectra(gather, settings)[0])
    assert errors.max() <= 0.02
    assert errors.mean() <= 3e-4


def scaled(factors):
    return replace(GATHER, samples=(GATHER.samples * factors).astype(np.float32))


TIMES, OFFSETS = GATHER.time.values, GATHER.offsets[:, None]
SHUFFLED = np.random.default_rng(0).choice(256, 150, p=np.arange(256) / 32640)
SIDES = np.resize([1, -1], 150)

GATHERS = {
    "noisy": GATHER,
    "clean": dense_gather(256, noise_rms=0),
    "ungained": scaled(1 / (TIMES + 0.05) ** 2),
    "irregular": replace(
        GATHER, samples=GATHER.samples[SHUFFLED], offsets=GATHER.offsets[SHUFFLED] * SIDES
    ),
    "delayed": replace(GATHER, samples=GATHER.samples[:, 70:], time=Sampling(0.28, 0.004, 186)),
    "early": replace(GATHER, time=Sampling(-0.102, 0.004, 256)),
    "dead traces": scaled((np.arange(256) % 3 > 0)[:, None] & (OFFSETS > 100)),
    "top mute": scaled(np.clip((TIMES - 0.1 - OFFSETS / 1800) / 0.02, 0, 1)),
    "inner mute": scaled((TIMES < 0.6) | (OFFSETS > 400)),
    "feet": replace(GATHER, offsets=GATHER.offsets / 0.3048, length_unit="ft"),
}


@both_forms
@pytest.mark.parametrize("name", GATHERS)
def test_the_semblances_match_the_direct_sum(name, stretch):
    assert_accurate(GATHERS[name], replace(SCAN, stretch=stretch))


@pytest.mark.parametrize(
    "change",
    [{"stretch": 0.25}, {"stretch": 5}, {"taper": "gaussian"}, {"min_fold": 100}, {"dv": 1500}],
    ids=str,
)
def test_the_settings_mean_what_they_mean_in_the_direct_sum(change):
    assert_accurate(GATHER, replace(SCAN, **change))


def test_log_polar_coordinates_serve_under_a_mute_too():
    scan = replace(scan_of(GATHER, SCAN.velocity_axis("m"), 0.5), coordinates="log-polar")
    assert_accurate(GATHER, SCAN, engine.scan_panels(GATHER, scan, SCAN, no_progress, 1))


def test_ab_semblance_peaks_at_every_event_and_finds_those_that_reverse():
    spectra = velocity_spectra(dense_gather(512), replace(SCAN, dv=10, stretch=None))
    for event in dense_events(512)[:8]:
        row, column = spectra.time.nearest(event.time_s), spectra.velocity.nearest(event.velocity)
        assert abs(spectra.ab[row].argmax() - column) <= 2
        assert spectra.ab[row, column] > 0.4
        assert (spectra.conventional[row, column] < 0.2) == (event.gradient < 0)


@pytest.mark.parametrize("agc", [None, 0.5])
@pytest.mark.parametrize(
    ("name", "cdp", "span"),
    [("cdp700.su", 700, 1), ("oz14.sgy", 14, 1), ("book_line_cmp_sorted.sgy", 246, 5)],
)
def test_field_gathers(data, name, cdp, span, agc):
    with open_survey(data / "prestack" / name) as survey:
        gather = survey.gather(cdp, span=span)
    samples = condition(gather.samples, gather.time, ConditioningSettings(agc=agc))
    step = 100 if gather.length_unit == "m" else 400
    settings = SpectrumSettings(dv=step, stretch=None if agc else 0.5, engine="log-polar")
    assert_accurate(replace(gather, samples=samples), settings)


@both_forms
@pytest.mark.parametrize("size", [10, 1e3, 1e6])
def test_a_spike_gives_accurate_spectra_or_a_stated_fallback(size, stretch):
    gather, settings = scaled(1), replace(SCAN, stretch=stretch)
    gather.samples[90, 140] = size
    spectra = velocity_spectra(gather, settings)
    if spectra.engine == "log-polar":
        assert_accurate(gather, settings, panels_of(spectra))
    else:
        assert size > 10
        assert "amplitudes differ too widely" in spectra.notes[0]


def test_sums_that_fail_their_check_are_not_shown(monkeypatch):
    block_sums = plan.Plan.block_sums

    def too_strong(self, traces, sums, *rest):
        block_sums(self, traces, sums, *rest)
        sums[..., 0] *= 1.1

    monkeypatch.setattr(plan.Plan, "block_sums", too_strong)
    spectra = velocity_spectra(GATHER, SCAN)
    assert spectra.engine == "direct"
    assert spectra.notes[0].startswith("The direct engine was used")


@pytest.mark.parametrize(
    ("count", "cause"), [(20, "too little of the record"), (60_000, "grids would take")]
)
def test_a_record_that_the_grids_do_not_fit_goes_to_the_direct_engine(count, cause):
    samples = np.random.default_rng(0).standard_normal((5, count), np.float32)
    time, offsets = Sampling(0.0, 0.004, count), np.arange(5.0) * count
    gather = replace(GATHER, samples=samples, time=time, offsets=offsets)
    spectra = velocity_spectra(gather, SCAN)
    assert cause in spectra.notes[0]
    assert np.array_equal(spectra.ab, velocity_spectra(gather, replace(SCAN, engine="direct")).ab)


@both_forms
def test_neither_threads_nor_a_kept_plan_change_the_result(monkeypatch, stretch):
    settings = replace(SCAN, stretch=stretch)
    monkeypatch.setattr(plan, "_TASK_CELLS", 2**10)
    first, *others = (velocity_spectra(GATHER, settings, threads=n) for n in (1, 3))
    monkeypatch.setattr(plan, "_recent", [])
    monkeypatch.setattr(plan, "KEPT_BYTES", 0)
    for other in (*others, velocity_spectra(GATHER, settings)):
        assert np.array_equal(panels_of(other), panels_of(first))


def test_gathers_of_one_geometry_share_a_plan(monkeypatch):
    monkeypatch.setattr(plan, "_recent", [])
    flipped = replace(GATHER, samples=GATHER.samples[::-1], offsets=-GATHER.offsets[::-1])
    for gather in GATHER, dense_gather(256, seed=1), GATHERS["dead traces"], flipped:
        velocity_spectra(gather, SCAN)
    assert len(plan._recent) == 1
    for shift in range(1, 7):
        velocity_spectra(replace(GATHER, offsets=GATHER.offsets + shift), SCAN)
    assert [kept.scan.offsets[0] for kept in plan._recent] == [6, 5, 4, 3]


def test_progress_rises_to_the_end_and_can_cancel():
    fractions = []
    velocity_spectra(GATHER, SCAN, fractions.append, threads=1)
    assert np.diff(fractions).min() > -1e-9
    assert np.diff(fractions).max() < 0.2
    assert fractions[-1] == pytest.approx(1)

    def cancel(fraction):
        if fraction > 0.2:
            raise InterruptedError

    settings = replace(SCAN, vmin=1410)
    with pytest.raises(InterruptedError):
        velocity_spectra(GATHER, settings, cancel, threads=2)
    assert_accurate(GATHER, settings)
