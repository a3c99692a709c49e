"""What ``velocity_spectra`` promises its callers: units, refusals, notes, threads and engines."""

import os
import subprocess
import sys
import threading
from dataclasses import replace
from pathlib import Path

import numpy as np
import pytest

from support.semblance_reference import panels_of
from velpick.core.errors import Cancelled, SettingError, VelpickError
from velpick.core.radon import engine
from velpick.core.radon.choice import Unsuited
from velpick.core.semblance import direct, spectra
from velpick.core.semblance.panels import smoothing_weights
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import velocity_spectra
from velpick.core.semblance.workers import in_turn, run_tasks
from velpick.core.synthetic.gathers import PRIMARIES, model_gather
from velpick.core.traces import Gather, Sampling

GATHER = model_gather(PRIMARIES, np.arange(96) * 25.0, Sampling(0, 0.004, 500), snr_db=10)
SCAN = SpectrumSettings(dv=100)


def panels(gather=GATHER, scan=SCAN, **options):
    return panels_of(velocity_spectra(gather, scan, **options))


def test_the_panels_are_float32_time_by_velocity():
    result = velocity_spectra(GATHER)
    assert (result.time, result.velocity) == (GATHER.time, Sampling(1400, 20, 201))
    assert (result.engine, result.notes, result.length_unit) == ("direct", (), "m")
    for panel in (result.conventional, result.weighted, result.ab):
        assert (panel.shape, panel.dtype) == ((500, 201), np.float32)


def test_feet_have_their_own_scan_and_give_the_same_numbers():
    feet = replace(GATHER, offsets=GATHER.offsets / 0.3048, length_unit="ft")
    result = velocity_spectra(feet)
    assert (result.velocity.first, result.velocity.last, result.length_unit) == (4500, 18000, "ft")
    same = SpectrumSettings(vmin=4500 * 0.3048, vmax=18000 * 0.3048, dv=75 * 0.3048)
    assert np.abs(panels_of(result) - panels(scan=same)).mean() < 1e-5


@pytest.mark.parametrize("peak", [1e-35, 1e-12, 2.0**30, 3e38])
def test_amplitude_does_not_matter(peak):
    samples = (GATHER.samples * (peak / np.abs(GATHER.samples).max().astype(float))).astype("f4")
    assert np.abs(panels(replace(GATHER, samples=samples)) - panels()).max() < 1e-3


def with_sample(value):
    samples = GATHER.samples.copy()
    samples[3, 20] = value
    return replace(GATHER, samples=samples)


def test_a_spike_spoils_only_the_times_near_it():
    assert np.abs(panels(with_sample(1e20)) - panels())[:, 100:].max() < 1e-3


def test_a_spike_that_hides_the_rest_is_reported():
    assert "hides them" in velocity_spectra(with_sample(1e36), SCAN).notes[0]


def test_any_layout_of_the_samples_serves_and_is_left_alone():
    samples = np.asfortranarray(GATHER.samples, float)
    samples.flags.writeable = False
    other = replace(GATHER, samples=samples, offsets=GATHER.offsets.astype(np.int32))
    assert np.array_equal(panels(other), panels())


@pytest.mark.parametrize(
    ("gather", "words"),
    [
        (with_sample(np.nan), "NaN or infinity"),
        (with_sample(-np.inf), "NaN or infinity"),
        (replace(GATHER, offsets=GATHER.offsets + np.nan), "NaN or infinity"),
        (replace(GATHER, offsets=0 * GATHER.offsets), "CDP 1 is zero.*--offsets FIRST STEP"),
        (replace(GATHER, samples=GATHER.samples.T), "one row of 500"),
        (replace(GATHER, time=Sampling(0, 0.0, 500)), "--interval"),
        (replace(GATHER, time=Sampling(np.nan, 0.004, 500)), "--interval"),
        (replace(GATHER, time=Sampling(1e6, 0.004, 500)), "from time zero"),
    ],
)
def test_a_gather_with_no_spectrum_is_refused(gather, words):
    with pytest.raises(VelpickError, match=words):
        velocity_spectra(gather)


@pytest.mark.parametrize(
    ("live", "words"), [(0, "0 live traces"), (1, "1 live trace,"), (3, "3 l")]
)
def test_too_low_a_fold_is_blank_and_says_so(live, words):
    samples = GATHER.samples * (np.arange(96) < live)[:, None]
    result = velocity_spectra(replace(GATHER, samples=samples), SCAN)
    assert not panels_of(result).any()
    assert words in result.notes[0]


def test_one_offset_is_reported_and_has_no_slope():
    result = velocity_spectra(replace(GATHER, offsets=np.tile([-300.0, 300.0], 48)), SCAN)
    assert "one offset" in result.notes[0]
    assert np.array_equal(result.ab, result.conventional)


@pytest.mark.parametrize(
    ("samples", "dv", "words"),
    [(500, 0.0001, "40,000,001 velocities.* is 20,000"), (60_000, 5, "60,000 samples is 416")],
)
def test_a_scan_past_the_limit_is_refused_before_any_work(samples, dv, words):
    gather = Gather(np.ones((4, samples), np.float32), Sampling(0, 0.002, samples), np.arange(4.0))
    with pytest.raises(SettingError, match=f"{words}: raise --dv"):
        velocity_spectra(gather, SpectrumSettings(dv=dv), progress=pytest.fail)


def test_a_lowest_velocity_above_the_default_highest_is_refused():
    with pytest.raises(SettingError, match="6000, is not below the highest, 5400"):
        velocity_spectra(GATHER, SpectrumSettings(vmin=6000))


@pytest.mark.parametrize(("window", "length"), [(0, 1), (0.004, 1), (0.04, 11), (0.044, 11)])
def test_the_boxcar_has_an_odd_length(window, length):
    weights = smoothing_weights(SpectrumSettings(window=window), 0.004)
    assert weights == pytest.approx([1 / length] * length)


def test_threads_do_not_change_a_bit():
    assert np.array_equal(panels(threads=1), panels(threads=3))


def test_cutting_the_velocities_into_blocks_changes_nothing(monkeypatch):
    uncut = panels()
    monkeypatch.setattr(direct, "_TASK_SAMPLES", 1)
    assert np.abs(panels() - uncut).max() < 1e-5


def test_progress_rises_to_one():
    seen = []
    panels(progress=seen.append, threads=2)
    assert seen == sorted(seen)
    assert (seen[0], seen[-1]) == (0, pytest.approx(1))


def test_cancelling_leaves_no_thread_behind():
    def cancel(fraction):
        if fraction > 0:
            raise Cancelled

    with pytest.raises(Cancelled):
        panels(progress=cancel, threads=3)
    assert "velpick-semblance" not in [thread.name for thread in threading.enumerate()]


def test_a_failure_on_another_thread_reaches_the_caller():
    both = threading.Barrier(2)

    def task():
        both.wait(30)
        if threading.current_thread() is not threading.main_thread():
            raise MemoryError

    with pytest.raises(MemoryError):
        run_tasks([task, task], 2, lambda fraction: None)


def test_later_tasks_wait_for_the_earlier_even_if_one_fails():
    order, overtaken = [], threading.Event()

    def slow():
        order.append(overtaken.wait(0.05))
        raise MemoryError

    with pytest.raises(MemoryError):
        run_tasks(in_turn([slow], [overtaken.set]), 2, lambda fraction: None)
    assert order == [False]


@pytest.mark.parametrize(
    ("asked", "pays", "ran"),
    [
        ("auto", False, "direct"),
        ("auto", True, "log-polar"),
        ("direct", True, "direct"),
        ("log-polar", False, "log-polar"),
    ],
)
def test_the_result_names_the_engine_that_made_it(monkeypatch, asked, pays, ran):
    monkeypatch.setattr(spectra, "log_polar_pays", lambda *args: pays)
    monkeypatch.setattr(engine, "log_polar_panels", lambda *args: np.ones((3, 500, 41), "f4"))
    result = velocity_spectra(GATHER, replace(SCAN, engine=asked))
    assert result.engine == ran
    assert (result.ab == 1).all() == (ran == "log-polar")


def test_falling_back_to_the_direct_engine_says_why(monkeypatch):
    def refuse(gather, velocity, settings, progress, threads):
        raise Unsuited("Too ragged.")

    monkeypatch.setattr(engine, "log_polar_panels", refuse)
    result = velocity_spectra(GATHER, replace(SCAN, engine="log-polar"))
    assert (result.engine, result.notes) == ("direct", ("Too ragged.",))
    assert np.array_equal(panels_of(result), panels())


def test_a_processor_with_no_vector_extensions_gives_the_same_numbers(tmp_path):
    script = (
        "import sys, numpy, test_spectra as t; from velpick.core import lanes;"
        "assert lanes.WIDTH == 4; numpy.save(sys.argv[1], t.panels())"
    )
    folder = Path(__file__).parent
    paths = os.pathsep.join(map(str, [folder, folder.parents[1]]))
    environment = {
        **os.environ,
        "NUMBA_CPU_NAME": "generic",
        "NUMBA_CPU_FEATURES": "",
        "PYTHONPATH": paths,
    }
    subprocess.run([sys.executable, "-c", script, tmp_path / "a.npy"], env=environment, check=True)
    assert np.abs(np.load(tmp_path / "a.npy") - panels()).mean() < 1e-5


def test_importing_the_interface_loads_no_compiler():
    script = "import sys, velpick.core.semblance.eta; sys.exit('numba' in sys.modules)"
    subprocess.run([sys.executable, "-c", script], check=True)
