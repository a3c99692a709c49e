import numpy as np
import pytest
import segyio
from hypothesis import given
from hypothesis import strategies as st

from velpick.core.deconvolution.wavelet import Wavelet, ricker_wavelet
from velpick.core.errors import OutputError, VelpickError
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import write_segy
from velpick.core.io.wavelet_files import read_signal, read_wavelet, write_wavelet
from velpick.core.traces import Sampling
from velpick.core.wavelets import ricker

ROWS = [(-2, -0.25), (0, 1.0), (2, -0.5), (4, 0.125)]


def table(heading, row, rows=ROWS):
    lines = [row.format(s=ms / 1000, ms=ms, a=a, i=i) for i, (ms, a) in enumerate(rows, 1)]
    return "\n".join([heading, *lines]) + "\n"


@pytest.fixture
def saved(tmp_path):
    def save(content, name="wavelet.txt"):
        (tmp_path / name).write_bytes(content.encode() if isinstance(content, str) else content)
        return tmp_path / name

    return save


@pytest.mark.parametrize(
    "content",
    [
        table("", "{s} {a}"),
        table("", "{a}\t{s}"),
        table("time_s,amplitude", "{s},{a}").replace("\n", "\r\n").encode("utf-8-sig"),
        table("Zeit (ms);Wert", "{ms};{a}").replace(".", ",").encode("utf-16"),
        table("Well tie, L-30\n\n# Amp TWT[ms]", "{a} {ms}"),
        table("sample,TIME_MS,amplitude,weight", "{i},{ms},{a},1"),
        table("time (us),value", "{ms}000,{a}"),
        table("t,a", "{s},{a}", [ROWS[2], *ROWS[::-1]]),
    ],
)
def test_ordinary_tables_read_alike(saved, content):
    read = read_wavelet(saved(content), 0.002)
    assert read.wavelet.samples.tolist() == [a for _, a in ROWS]
    assert (read.wavelet.zero, read.notes) == (1, ())


def test_milliseconds_are_recognised_and_said(saved):
    read = read_signal(saved(table("TIME,AMPLITUDE", "{ms},{a}")))
    assert read.wavelet.time == Sampling(-0.002, 0.002, 4)
    assert "read as ms" in read.notes[0]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        (table("t a", "{s} {a}", [*ROWS, (2, 0.7)]), "line 6: time 0.002 already"),
        (table("t a", "{s} {a}", [*ROWS, (8, 0.1)]), "line 6: the time steps by 0.004"),
        (table("t a", "{s} {a}", [*ROWS, (6, -999.25)]), "line 6: -999.25 marks a missing"),
        (table("t a", "{s} {a}", [*ROWS, (6, "nan")]), "line 6"),
        (table("", "{a}"), "which column is time"),
        (table("sample amplitude", "{i} {a}"), "which column is time"),
        (table("", "{i} {s} {a}"), "which column is time"),
        (table("", "{s} 0"), "no amplitude but zero"),
        (table("", "{ms}000 {a}"), "head the column"),
        (table("t,a\n-0.004,", "{s},{a}"), "line 2: there is no sample value"),
        ("0 1\n", "only one sample"),
        ("time_s,amplitude\n0,1\n1e9,2\n", "check the unit"),
        ("", "empty"),
    ],
)
def test_a_bad_table_is_refused_with_its_cause(saved, content, message):
    with pytest.raises(VelpickError, match=f"wavelet.txt.*{message}"):
        read_wavelet(saved(content), 0.002)


def test_a_missing_file_and_a_folder_are_refused(tmp_path):
    for path in (tmp_path / "none.sgy", tmp_path):
        with pytest.raises(VelpickError, match=path.name):
            read_wavelet(path)


@pytest.mark.parametrize("name", ["w.txt", "w.CSV", "w.sgy"])
@pytest.mark.parametrize("interval_s", [0.00025, 0.004])
def test_what_is_written_reads_back(tmp_path, name, interval_s):
    wavelet = Wavelet(np.random.default_rng(0).standard_normal(31), interval_s, 7)
    write_wavelet(wavelet, tmp_path / name)
    read = read_wavelet((tmp_path / name).rename(tmp_path / "any.name"), interval_s)
    np.testing.assert_allclose(read.wavelet.samples, wavelet.samples, rtol=1e-7)
    assert (read.wavelet.zero, read.notes) == (7, ())


def test_other_programs_read_what_is_written(tmp_path):
    wavelet = ricker_wavelet(30, 0.002, 0.06)
    write_wavelet(wavelet, tmp_path / "w.sgy")
    write_wavelet(wavelet, tmp_path / "w.txt")
    times, amplitudes = np.loadtxt(tmp_path / "w.txt").T
    np.testing.assert_allclose(amplitudes, ricker(times, 30), atol=1e-12)
    with segyio.open(tmp_path / "w.sgy", ignore_geometry=True) as file:
        np.testing.assert_allclose(file.trace[0], ricker(file.samples / 1000, 30), atol=1e-6)
    with pytest.raises(OutputError, match="is an input"):
        write_wavelet(wavelet, tmp_path / "w.txt", [tmp_path / "w.txt"])


def test_another_interval_is_resampled_and_said(tmp_path):
    write_wavelet(ricker_wavelet(30, 0.001, 0.06), tmp_path / "w.txt")
    read = read_wavelet(tmp_path / "w.txt", 0.004)
    np.testing.assert_allclose(
        read.wavelet.samples, ricker(np.arange(-15, 16) / 250, 30), atol=1e-3
    )
    assert "resampled from 1 to 4 ms" in read.notes[0]
    write_wavelet(ricker_wavelet(250, 0.0005, 0.02), tmp_path / "w.txt")
    with pytest.raises(VelpickError, match="above the Nyquist"):
        read_wavelet(tmp_path / "w.txt", 0.004)


def test_a_centred_wavelet_that_starts_at_zero_is_queried(tmp_path):
    centred = ricker_wavelet(30, 0.002, 0.06)
    write_wavelet(Wavelet(centred.samples, 0.002), tmp_path / "w.sgy")
    assert "--wavelet-zero 0.06" in read_wavelet(tmp_path / "w.sgy").notes[0]
    moved = read_wavelet(tmp_path / "w.sgy", zero_s=0.06)
    assert (moved.wavelet.zero, moved.notes) == (30, ())
    write_wavelet(centred.minimum_phase(), tmp_path / "w.sgy")
    assert read_wavelet(tmp_path / "w.sgy").notes == ()


def test_a_trace_marked_as_a_sweep_is_read_and_several_traces_are_refused(tmp_path):
    samples, time = np.sin(np.arange(100.0)).reshape(2, 50), Sampling(0, 0.002, 50)
    write_segy(tmp_path / "one.sgy", samples[:1], time, new_headers(1, trace_id=6), "m", [])
    write_segy(tmp_path / "two.sgy", samples, time, new_headers(2), "m", [])
    read = read_signal(tmp_path / "one.sgy", what="a pilot sweep")
    np.testing.assert_allclose(read.wavelet.samples, samples[0], atol=1e-7)
    with pytest.raises(VelpickError, match="has 2 traces"):
        read_signal(tmp_path / "two.sgy")


def test_a_real_pilot_sweep(data):
    sweep = read_signal(data / "prestack" / "vibroseis_sweep.csv", what="a pilot sweep").wavelet
    assert sweep.time == Sampling(0.0, 0.002, 7001)
    assert sweep.band_hz(-12) == pytest.approx((6, 95), abs=3)


@pytest.mark.parametrize("name", ["w.csv", "w.sgy"])
@given(
    edits=st.lists(
        st.tuples(st.floats(0, 1), st.binary(max_size=4) | st.sampled_from([b"e99", b"-", b"\n"])),
        max_size=4,
    ),
    kept=st.just(1.0) | st.floats(0, 1),
)
def test_a_damaged_file_gives_a_finite_wavelet_or_a_message(tmp_path_factory, name, edits, kept):
    path = tmp_path_factory.getbasetemp() / name
    write_wavelet(ricker_wavelet(30, 0.004, 0.04), path)
    content = bytearray(path.read_bytes())
    start = 3200 if name.endswith("sgy") else 0
    for place, patch in edits:
        at = start + int(place * (len(content) - start))
        content[at : at + len(patch)] = patch
    path.write_bytes(content[: int(kept * len(content))])
    try:
        wavelet = read_wavelet(path, 0.004).wavelet
    except VelpickError as error:
        assert name in str(error)
    else:
        assert np.isfinite(wavelet.samples).all() and wavelet.samples.any()
