"""``velpick match`` and ``velpick mistie`` on models whose answer is known."""

import json
import pickle
from functools import cache, partial

import numpy as np
import pytest

from support.matching import correlation, header_words, moved, nrms, read, write
from velpick.core import SpectrumSettings, open_survey, velocity_spectra
from velpick.core.deconvolution.wavelet import Wavelet
from velpick.core.io.wavelet_files import read_signal, write_wavelet
from velpick.core.matching import survey as streaming
from velpick.core.matching.design import design_match
from velpick.core.matching.mistie import measure_mistie
from velpick.core.matching.records import records_of
from velpick.core.matching.settings import (
    MatchSettings,
    RecordingSettings,
    SourceSettings,
    SweepSettings,
)
from velpick.core.matching.spectra import FrequencyGrid, minimum_phase
from velpick.core.synthetic import sources
from velpick.core.synthetic.sources import explosive_pulse, model_sweep, pulse_test

SWEEP = ("--sweep", 1, 110, 10)
PULSE_TEST = ("--pulse-test", "recorder.txt")
model = cache(sources.layered_model)


@pytest.fixture(autouse=True)
def in_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    write_wavelet(pulse_test(), "recorder.txt")


@pytest.fixture
def match(velpick):
    def run(path, *flags):
        outcome = velpick("match", path, *flags, "-o", "out.sgy")
        assert outcome.code == 0, outcome.err
        run.outcome = outcome
        return read("out.sgy")

    return run


@pytest.fixture
def mistie(velpick):
    return lambda *words: json.loads(velpick("mistie", *words, "--json").out)


def shaped_apart(match, vibroseis, impulsive, sweep=SWEEP, both=PULSE_TEST):
    a = match(write("v.sgy", vibroseis), "--source", "vibroseis", *sweep, *both)
    return a, match(write("d.sgy", impulsive), "--source", "impulsive", *both)


def assert_tied(a, b, least=0.97, most_nrms=20):
    assert correlation(a, b) >= least
    assert nrms(a, b) <= most_nrms
    assert abs(measure_mistie(a, b, 0.002).shift_s) <= 0.001


@pytest.mark.parametrize("design", ["exact", "yule-walker"])
def test_shaping_ties_the_flat_model(match, design):
    flags = (*PULSE_TEST, "--band-design", design)
    assert_tied(*shaped_apart(match, model().vibroseis, model().impulsive, both=flags))
    assert "a common shape, not a common time" in match.outcome.err


def clean_twins(noisy, clean, **sweep):
    """Design on each source's own noisy traces, and apply to clean ones at every CDP."""
    settings = MatchSettings(SweepSettings(**sweep), RecordingSettings(pulse_test="recorder.txt"))
    for source, own in ("vibroseis", noisy.is_vibroseis), ("impulsive", ~noisy.is_vibroseis):
        with open_survey(write("own.sgy", getattr(noisy, source)[own])) as survey:
            design = design_match(records_of(survey, None, SourceSettings(source)), settings)
        yield design.operators.apply(getattr(clean, source), np.zeros(40, int))


def test_shaping_ties_the_noisy_dipping_model():
    assert_tied(*clean_twins(model(True, snr=10), model(True), sweep=sources.SWEEP))


@pytest.mark.parametrize("correction", ["rotation", "filter"])
def test_gaussian_pulse_ties_once_shift_and_rotation_are_removed(match, correction):
    gaussian = model(pulse="gaussian")
    write("v.sgy", gaussian.vibroseis), write("d.sgy", gaussian.impulsive)
    flags = ("--source", "vibroseis", "--with", "d.sgy", "--correction", correction, "--json")
    merged = match("v.sgy", *flags, *SWEEP, *PULSE_TEST)
    figures = json.loads(match.outcome.out)
    assert figures["shaped"]["shift_s"] == pytest.approx(0.0059, abs=0.0005)
    assert figures["shaped"]["correlation"] < 0.1
    assert_tied(merged[::2], merged[1::2])
    assert figures["after"]["nrms"] == pytest.approx(nrms(merged[::2], merged[1::2]), abs=0.2)
    assert header_words("out.sgy", 21).tolist() == np.repeat(np.arange(1, 41), 2).tolist()


@pytest.mark.parametrize(
    ("dipping", "pulse"), [(False, "minimum"), (False, "gaussian"), (True, "minimum")]
)
def test_match_filter_alone_ties_to_the_reference_as_recorded(match, dipping, pulse):
    both = model(dipping, pulse)
    write("v.sgy", both.vibroseis[:5]), write("d.sgy", 1e4 * both.impulsive)
    assert_tied(both.vibroseis[5:], match("d.sgy", "--to", "v.sgy")[5:], 0.995, 6)


def test_match_filter_designed_in_noise_ties_the_clean_twins():
    noisy, clean = model(True, snr=10), model(True)
    with (
        open_survey(write("d.sgy", noisy.impulsive)) as d,
        open_survey(write("v.sgy", noisy.vibroseis[:5])) as v,
    ):
        design = design_match(records_of(d, v, SourceSettings(reference="v.sgy")), MatchSettings())
    tied = design.operators.apply(clean.impulsive, np.ones(40, int))
    assert_tied(clean.vibroseis[5:], tied[5:], 0.995, 6)


def test_match_filter_takes_up_polarity_a_static_and_another_axis(match):
    a = Wavelet(np.hanning(9), 0.002, 4).convolve(model(True).impulsive)
    write("a.sgy", a[::-1, 10::2], np.arange(40, 0, -1), interval_s=0.004, first_s=0.02)
    tied = match(write("b.sgy", -moved(a, 0.045, 30)), "--to", "a.sgy")
    assert nrms(a, tied) < 3
    assert "resampled from 4 to 2 ms" in match.outcome.err


@pytest.mark.parametrize("pairs", [1, 8])
def test_unrelated_records_are_not_scored_on_their_own_design(match, pairs):
    noise = np.random.default_rng(0).standard_normal((2, pairs, 200))
    write("a.sgy", noise[0]), write("b.sgy", noise[1])
    tied = match("b.sgy", "--to", "a.sgy", "--json", "--filter-reach", 0.1)
    scored = json.loads(match.outcome.out)["after"]["correlation"]
    assert abs(scored) < 0.15 < correlation(noise[0], tied)
    assert "do not trust it" in match.outcome.err


def test_a_measured_signature_ties_the_gaussian_pulse_with_no_correction(match):
    write_wavelet(explosive_pulse("gaussian"), "pulse.csv")
    gaussian, flags = model(pulse="gaussian"), (*PULSE_TEST, "--signature", "pulse.csv")
    assert nrms(*shaped_apart(match, gaussian.vibroseis, gaussian.impulsive, both=flags)) < 1


def test_recorded_pilot_ideal_pilot_and_receiver_agree_with_the_parameters(match):
    flat, recorder, flags = model(), pulse_test(), ("--source", "vibroseis", *PULSE_TEST)
    expected = match(write("v.sgy", flat.vibroseis), *flags, *SWEEP)
    write_wavelet(
        Wavelet(recorder.convolve(np.pad(model_sweep().samples, (0, 2000))), 0.002), "p.sgy"
    )
    assert nrms(expected, match("v.sgy", *flags, "--pilot", "p.sgy")) < 1

    impulse = np.zeros((1, 600))
    impulse[0, sources.REFLECTOR_SAMPLES] = sources.COEFFICIENTS
    klauder = Wavelet(np.correlate(*[model_sweep().samples] * 2, "full"), 0.002, 4999)
    once = recorder.convolve(klauder.convolve(np.pad(impulse, ((0, 0), (600, 600)))))
    twice = match(write("twice.sgy", recorder.correlate(once)[:, 600:1200]), *flags, *SWEEP)
    ideal = match(write("once.sgy", once[:, 600:1200]), *flags, *SWEEP, "--ideal-pilot")
    assert nrms(twice, ideal) < 3

    write_wavelet(Wavelet(np.array([0.3, 1.0]), 0.002), "geophone.txt")
    early, late = (
        Wavelet(np.array(taps), 0.002).convolve(flat.impulsive) for taps in ([1, 0.3], [0.3, 1])
    )
    expected = match(write("d.sgy", early), "--source", "impulsive")
    found = match(
        write("d.sgy", late), "--source", "impulsive", "--receiver-response", "geophone.txt"
    )
    assert nrms(expected, found) < 1


def test_a_model_made_from_the_real_pilot(match, data):
    path = data / "prestack" / "vibroseis_sweep.csv"
    real = sources.layered_model(sweep=read_signal(path).wavelet)
    write_wavelet(Wavelet(pulse_test().convolve(read_signal(path).wavelet.samples), 0.002), "p.sgy")
    both = (real.vibroseis, real.impulsive, ("--pilot", "p.sgy"))
    assert_tied(*shaped_apart(match, *both))
    # Told the sweep too, the impulsive records lose what the band-pass lets by above 95 Hz.
    assert_tied(*shaped_apart(match, *both[:2], (), (*both[2], *PULSE_TEST)), most_nrms=13)
    merged = match("v.sgy", "--source", "vibroseis", "--with", "d.sgy", "--pilot", path)
    assert_tied(merged[::2], merged[1::2], 0.99)
    assert_tied(real.vibroseis, match("d.sgy", "--to", "v.sgy"), 0.995, 6)

    remade = partial(sources.layered_model, sweep=read_signal(path).wavelet)
    assert_tied(*clean_twins(remade(True, snr=10), remade(True), pilot="p.sgy"))
    gaussian = remade(pulse="gaussian")
    write("v.sgy", gaussian.vibroseis), write("d.sgy", gaussian.impulsive)
    flags = ("--source", "vibroseis", "--with", "d.sgy", "--correction", "rotation")
    merged = match("v.sgy", *flags, "--pilot", "p.sgy", *PULSE_TEST)
    assert_tied(merged[::2], merged[1::2])


@pytest.mark.parametrize("ends", [(1, 110), (8, 90)])
def test_shaping_ties_records_that_the_earth_has_attenuated(match, ends):
    """1 s at Q = 100 leaves the end of the sweep too weak for a spiking operator to see."""
    grid, sweep = FrequencyGrid(0.002), sources.linear_sweep(*ends, 10, (0.25, 0.25), 0.002)
    earth = grid.taps(minimum_phase(np.exp(-np.pi * grid.hertz / 100), 1e-6), 599)
    flat = sources.layered_model(sweep=sweep)
    records = earth.convolve(flat.vibroseis), earth.convolve(flat.impulsive)
    a, b = shaped_apart(match, *records, (), (*PULSE_TEST, "--sweep", *ends, 10))
    assert correlation(a, b) > 0.9
    assert abs(measure_mistie(a, b, 0.002).shift_s) < 0.0015


def test_a_correction_that_fails_its_check_is_left_out_unless_asked_for(match):
    noise = np.random.default_rng(0).standard_normal((40, 600))
    write("line.sgy", noise, source_type=np.where(model().is_vibroseis, 1, 4))
    shaped = match("line.sgy", *SWEEP, "--correction", "none")
    assert np.array_equal(match("line.sgy", *SWEEP), shaped)
    assert "shaped but not tied" in match.outcome.err and "Tied" not in match.outcome.out
    assert nrms(match("line.sgy", *SWEEP, "--correction", "rotation"), shaped) > 30
    assert "do not trust it" in match.outcome.err


def test_noise_outside_the_sweep_does_not_move_the_result(match):
    clean = model().vibroseis
    noisy = clean + 0.1 * clean.std() * np.random.default_rng(0).standard_normal(clean.shape)
    a, b = (match(write("v.sgy", x), "--source", "vibroseis", *SWEEP) for x in (clean, noisy))
    assert_tied(a, b, 0.98)


@pytest.mark.parametrize("ends", [(8, 90), (90, 8)])
def test_uncorrelated_records_are_recognised_and_correlated(match, ends):
    sweep = sources.linear_sweep(*ends, 2, (0.25, 0.25), 0.002)
    flags = ("--source", "vibroseis", "--sweep", *ends, 2)
    raw = sweep.convolve(np.pad(model(True).impulsive[::8], ((0, 0), (0, 999))))
    raw += 0.3 * raw.std() * np.random.default_rng(0).standard_normal(raw.shape)
    correlated = np.array([np.correlate(trace, sweep.samples) for trace in raw])
    expected = match(write("c.sgy", correlated), *flags)
    assert nrms(expected, match(write("u.sgy", raw), *flags)) < 10
    assert "so it is correlated" in match.outcome.err
    assert set(header_words("out.sgy", 125)) == {2}
    assert match(write("long.sgy", np.tile(correlated, 3)), *flags).shape == (5, 1800)


def test_every_way_to_name_the_sources_gives_the_same_line(match, velpick):
    line, is_vibroseis, cdps = model(True).line, model().is_vibroseis, np.arange(1, 41)
    write("line.sgy", line, source_type=np.where(is_vibroseis, 1, 4), field_record=cdps + 100,
          shotpoint=np.where(is_vibroseis, -7, 9))  # fmt: skip
    expected = match("line.sgy", *SWEEP)
    assert "beside the source boundaries" in match.outcome.err
    before, after = (
        np.fromfile(name, np.uint8, offset=3600).reshape(40, -1) for name in ("line.sgy", "out.sgy")
    )
    assert np.array_equal(before[:, :240], after[:, :240])
    write("v.sgy", line[is_vibroseis], cdps[is_vibroseis])
    write("d.sgy", line[~is_vibroseis], cdps[~is_vibroseis])
    for words in (
        ("line.sgy", "--vibroseis-records", "101-105, 111 - 115;121:125 135-131"),
        ("line.sgy", "--source-byte", 197, "--source-size", 4, "--vibroseis-values=-7"),
        ("d.sgy", "--source", "impulsive", "--with", "v.sgy"),
    ):
        assert np.array_equal(match(*words, *SWEEP), expected)


def test_dip_cancels_between_opposite_boundaries(mistie):
    dipping = np.vstack([moved(model().impulsive[:1], 0.001 * j) for j in range(40)])
    kinds = np.where(model().is_vibroseis, 1, 4)
    both_ways = mistie(write("line.sgy", dipping, source_type=kinds))
    assert (both_ways["pairs"], both_ways["overlap"]) == (6, False)
    assert both_ways["shift_s"] == pytest.approx(0, abs=2e-5)
    one_way = mistie(write("end.sgy", dipping[:10], source_type=kinds[:10]))
    assert one_way["shift_s"] == pytest.approx(0.001, abs=2e-5)
    assert "dip" in one_way["warnings"][1]


def test_mistie_pairs_by_cdp_and_offset_whatever_the_order(mistie):
    a = np.random.default_rng(0).standard_normal((24, 300)) * np.hanning(300)
    a = Wavelet(np.array([1.0, 2, 0, -2, -1]), 0.002).convolve(a)
    cdps, offsets = np.arange(24) // 4 + 1, np.arange(24) % 4 * 50
    order = np.random.default_rng(1).permutation(20) + 4
    write("a.sgy", a * (np.arange(24) != 7)[:, None], cdps, offset=offsets)
    write("b.sgy", moved(a, 0.003, 40)[order], cdps[order], offset=offsets[order] + 1)
    found = mistie("a.sgy", "b.sgy")
    assert (found["pairs"], found["overlap"]) == (19, True)
    assert (1e3 * found["shift_s"], found["rotation_deg"]) == pytest.approx((3, 40), abs=0.02)
    assert mistie("b.sgy", "a.sgy", "--band", 20, 60)["shift_s"] == pytest.approx(-0.003, abs=2e-5)


def test_a_cube_is_compared_across_its_inlines(mistie):
    inlines, crosslines = np.divmod(np.arange(40), 5)
    kinds = np.where(np.isin(inlines, (3, 4)), 4, 1)
    traces = np.where(kinds[:, None] == 4, moved(model().impulsive, 0.004), model().impulsive)
    found = mistie(
        write("cube.sgy", traces, inline=inlines + 1, crossline=crosslines + 1, source_type=kinds)
    )
    assert (found["pairs"], found["shift_s"]) == pytest.approx((10, 0.004), abs=1e-5)


def test_alternating_shots_have_higher_semblance_once_matched(match, velpick):
    assert velpick("synth", "sources-shots", "-o", "shots.sgy").code == 0
    match("shots.sgy", *SWEEP)
    samples = sources.REFLECTOR_SAMPLES[4:]
    columns = np.rint((sources.shot_velocity(0.002 * samples) - 1800) / 20).astype(int)

    def on_events(path):
        with open_survey(path) as survey:
            spectra = velocity_spectra(
                survey.gather(36), SpectrumSettings(vmin=1800, vmax=3000, dv=20)
            )
        return spectra.conventional[samples, columns].mean()

    assert on_events("shots.sgy") < 0.65
    assert on_events("out.sgy") > 0.9


def test_parts_pickle_and_their_size_does_not_matter(match, velpick, monkeypatch):
    velpick("synth", "sources-dipping", "-o", "line.sgy")
    expected = match("line.sgy", *SWEEP, "--workers", 1)
    run_parts = streaming.run_parts

    def travelled(task, parts, *rest):
        assert len(parts) == 14
        return run_parts(*pickle.loads(pickle.dumps((task, parts))), *rest)

    monkeypatch.setattr(streaming, "_SAMPLES_PER_PART", 1800)
    monkeypatch.setattr(streaming, "run_parts", travelled)
    assert np.array_equal(match("line.sgy", *SWEEP, "--workers", 3), expected)


@pytest.mark.parametrize(
    ("words", "code", "message"),
    [
        ("v.sgy --source vibroseis", 2, "--pilot"),
        (
            "v.sgy --source vibroseis --sweep 30 60 8",
            1,
            "15-80 Hz for v.sgy reaches outside the sweep's 30-60",
        ),
        ("v.sgy --source impulsive --sweep 30 60 8", 1, "outside the sweep's 30-60"),
        ("v.sgy --source vibroseis --sweep 10 75 8", 0, "reaches outside the sweep's 10-75"),
        ("v.sgy --source vibroseis --sweep 10 40 8 --band 12 38", 0, "lies outside the sweep's"),
        ("v.sgy --source vibroseis --sweep 1 110 10000", 1, "Hz and seconds"),
        (
            "v.sgy --source vibroseis --sweep 1 110 10 --records uncorrelated",
            1,
            "correlated already",
        ),
        ("v.sgy --source vibroseis --pilot recorder.txt", 1, "not a sweep"),
        ("v.sgy --source impulsive --band 15 300", 1, "Nyquist"),
        ("v.sgy --source impulsive --high-cut 250", 1, "Nyquist"),
        ("v.sgy --source impulsive --times 500 900", 1, "in seconds"),
        ("v.sgy --source impulsive --times 0 0.1", 1, "--operator-length"),
        ("v.sgy --source impulsive --no-shaping", 1, "nothing is left"),
        ("v.sgy --source impulsive --band-design yule-walker --order 2", 0, "misses the band-pass"),
        ("v.sgy", 1, "does not state each trace's source"),
        ("v.sgy --vibroseis-records 1-x", 1, "'1-x'"),
        ("v.sgy --vibroseis-records 1-5", 1, "does not split"),
        ("v.sgy --to far.sgy", 1, "share a CDP"),
        ("v.sgy --to v.sgy --design-cdps 1 40", 1, "takes all"),
        ("v.sgy --with far.sgy", 1, "--source"),
        ("dead.sgy --source impulsive", 1, "dead.sgy"),
    ],
)
def test_what_is_wrong_is_said(velpick, tmp_path, words, code, message):
    write("v.sgy", model().vibroseis[:4]), write("dead.sgy", np.zeros((4, 600)))
    write("far.sgy", model().impulsive[:4], np.arange(4) + 100)
    outcome = velpick("match", *words.split(), "-o", "out.sgy")
    assert (outcome.code, (tmp_path / "out.sgy").exists()) == (code, code == 0)
    assert message in outcome.err


@pytest.mark.parametrize("victim", ["v.sgy", "d.sgy", "recorder.txt"])
def test_no_input_is_replaced(velpick, tmp_path, victim):
    write("v.sgy", model().vibroseis[:4]), write("d.sgy", model().impulsive[:4])
    before = (tmp_path / victim).read_bytes()
    assert velpick("match", "d.sgy", "--to", "v.sgy", *PULSE_TEST, "-o", victim).code == 1
    assert (tmp_path / victim).read_bytes() == before
