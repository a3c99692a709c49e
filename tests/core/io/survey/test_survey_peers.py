"""Agreement with segyio and ObsPy: on real files, on files that they write, and on ours."""

import warnings

import numpy as np
import pytest
import segyio

from support.survey_files import line, noise
from velpick.core import ReadOptions, Sampling, VelpickError, open_survey
from velpick.core.io.headers import get_scaled, new_headers
from velpick.core.io.segy_writer import segy_writer, write_segy

SAMPLES = noise(12, 50).astype(np.float32)
CDPS, OFFSETS = 1 + np.arange(12) // 4, 100 + 50 * (np.arange(12) % 4)

# Traces, samples, interval in ms and first time in ms, as their sources describe them.
F3, SMALL = (414, 75, 4, 4), (25, 50, 4, 0)
AXES = {
    "cdp700.su": (24, 1100, 2, 0), "gom_cdp_nmo.su": (92, 1751, 4, 0),
    "ozdata.14": (48, 1575, 4, 4), "oz14.sgy": (48, 1575, 4, 4), "oz16.sgy": (48, 1325, 4, 4),
    "ozdata.18": (120, 1550, 4, 4), "book_line_cmp_sorted.sgy": (594, 1501, 2, 0),
    "npra_31_81.sgy": (534, 1501, 4, 0), "RIV6.segy": (514, 1151, 4, 0), "f3.sgy": F3,
    "f3_11x11_full_length.sgy": (121, 463, 4, 0), "penobscot_xl1155.sgy": (601, 1501, 4, 0),
    "volve_velocity_depth.sgy": (936, 226, 20, 0), "f3-lsb.sgy": F3, "Format7msb.sgy": F3,
    "delay-scalar.sgy": (1, 251, 4, 1000), "long.sgy": (3, 60_000, 1, 0),
    "1.sgy_first_trace": (1, 8000, 0.25, -100), "1.su_first_trace": (1, 8000, 0.25, -100),
    "small_us.sgy": (25, 50, 1.999, 0), "small-traceheader-samplerate.sgy": SMALL,
    "stanzas-unknown-count.sgy": (6, 4, 1, 0), "trace-header-extension1.sgy": (6, 4, 1, 0),
    "trace-header-extensions.sgy": (2, 4, 1, 0), "rotated-small-rev2.sgy": SMALL,
}  # fmt: skip
NO_INTERVAL = {"small.su", "small-lsb.su"}
# segyio 1.9 reads neither 24-bit samples nor these revision 2 layouts.
SAME_AS = {
    "Format7msb.sgy": "Format2msb.sgy",
    "stanzas-unknown-count.sgy": "stanzas-known-count.sgy",
}
EXTENDED = {
    "rotated-small-rev2.sgy": 2,
    "trace-header-extension1.sgy": 2,
    "trace-header-extensions.sgy": 3,
}


def read_with_obspy(path, kind):
    with warnings.catch_warnings(action="ignore"):
        import obspy

        return np.array([trace.data for trace in obspy.read(path, format=kind)])


def peer_samples(path):
    su = ".su" in path.name or path.name.startswith("ozdata")
    if path.parent.name == "obspy":
        return read_with_obspy(path, "SU" if su else "SEGY")
    if path.name in EXTENDED:
        (traces, samples, *_), header_words = AXES[path.name], 60 * EXTENDED[path.name]
        words = np.fromfile(path, np.uint32)[-traces * (header_words + samples) :]
        return segyio.tools.native(words.reshape(traces, -1)[:, header_words:].copy())
    path = path.with_name(SAME_AS.get(path.name, path.name))
    endian = "little" if "lsb" in path.name else "big"
    with (segyio.su.open if su else segyio.open)(path, ignore_geometry=True, endian=endian) as file:
        return file.trace.raw[:]


def test_every_real_file(data):
    files = [path for path in data.rglob("*") if path.is_file() and path.parent.name != "picks"]
    for path in files:
        if path.suffix in (".md", ".txt", ".csv", ".las"):
            with pytest.raises(VelpickError, match="is text"):
                open_survey(path)
            continue
        if path.name in NO_INTERVAL:
            with pytest.raises(VelpickError, match="interval of zero"):
                open_survey(path)
        options = ReadOptions(interval=0.004 if path.name in NO_INTERVAL else None)
        with open_survey(path, options) as survey:
            samples, time = survey.read_traces(range(survey.trace_count)), survey.time
        np.testing.assert_array_equal(samples, peer_samples(path).astype("f4"), path.name)
        if path.name in AXES:
            found = (*samples.shape, 1000 * time.step, 1000 * time.first)
            assert found == pytest.approx(AXES[path.name]), path.name
    assert AXES.keys() <= {path.name for path in files}


def test_only_odd_field_files_need_attention(data):
    doubted = set()
    for path in [*data.glob("p*stack/*.s*"), *data.glob("prestack/ozdata*")]:
        with open_survey(path) as survey:
            assert survey.is_stacked == (path.parent.name == "poststack")
            doubted |= {path.name} if survey.needs_attention else set()
    assert doubted == {
        "ozdata.14", "ozdata.18", "book_line_cmp_sorted.sgy", "volve_velocity_depth.sgy"
    }  # fmt: skip


@pytest.mark.parametrize("endian", ["big", "little"])
@pytest.mark.parametrize(("code", "kind"), [(1, "f4"), (5, "f4"), (2, "i4"), (3, "i2"), (8, "i1")])
def test_gathers_written_by_segyio(tmp_path, code, kind, endian):
    spec = segyio.spec()
    spec.format, spec.endian, spec.tracecount, spec.samples = code, endian, 12, 2.0 * np.arange(50)
    with segyio.create(tmp_path / "line.sgy", spec) as file:
        for i in range(12):
            file.header[i] = {segyio.su.cdp: CDPS[i], segyio.su.offset: OFFSETS[i]}
            file.trace[i] = SAMPLES[i].astype(kind)
    with open_survey(tmp_path / "line.sgy", ReadOptions(length_unit="m")) as survey:
        assert np.array_equal(survey.gather(2).samples, SAMPLES[4:8])
        assert survey.time.step == 0.002 and survey.warnings == ()


@pytest.mark.parametrize("shape", [(12, 50), (3, 4, 50), (2, 2, 3, 50)])
def test_arrays_written_by_segyio(tmp_path, shape):
    segyio.tools.from_array(tmp_path / "cube.sgy", SAMPLES.reshape(shape).copy())
    with open_survey(tmp_path / "cube.sgy") as survey:
        assert np.array_equal(survey.read_traces(range(12)), SAMPLES)
        assert (survey.is_3d, survey.is_stacked) == (len(shape) > 2, len(shape) < 4)
        assert not survey.needs_attention


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("kind", ["SEGY", "SU"])
def test_traces_written_by_obspy(tmp_path, kind, order):
    with warnings.catch_warnings(action="ignore"):
        import obspy

        stream = obspy.Stream([obspy.Trace(trace, {"delta": 0.002}) for trace in SAMPLES])
        stream.write(str(tmp_path / "traces"), format=kind, byteorder=order)
    with open_survey(tmp_path / "traces") as survey:
        assert np.array_equal(survey.read_traces(range(12)), SAMPLES)
        assert survey.time.step == 0.002


@pytest.mark.parametrize("first_s", [0.0, -0.1, 0.0125, 40.0])
def test_segyio_and_obspy_read_what_is_written(tmp_path, first_s):
    path, time = tmp_path / "out.sgy", Sampling(first_s, 0.002, 50)
    write_segy(path, SAMPLES, time, new_headers(12, cdp=CDPS, offset=OFFSETS), "ft", ["η 2° 線"])
    with segyio.open(path, ignore_geometry=True) as file:
        assert np.array_equal(file.trace.raw[:], SAMPLES)
        assert np.array_equal(file.attributes(segyio.su.offset)[:], OFFSETS)
        np.testing.assert_allclose(file.samples, 1000 * time.values)
        assert file.bin[segyio.BinField.MeasurementSystem] == 2
        assert b"eta 2 deg ?" in bytes(file.text[0])
    assert np.array_equal(read_with_obspy(path, "SEGY"), SAMPLES)
    with open_survey(path) as survey:
        assert (survey.time, survey.length_unit, survey.warnings) == (time, "ft", ())


@pytest.mark.parametrize("time", [Sampling(0, 0.0000625, 50), Sampling(0, 0.1, 70_000)])
def test_axes_that_need_revision_2_come_back(tmp_path, time):
    headers = new_headers(3, cdp=1, offset=[12.5, 25, 37.5])
    write_segy(tmp_path / "out.sgy", np.ones((3, time.count)), time, headers, "m", [])
    with open_survey(tmp_path / "out.sgy") as survey:
        assert survey.time == time and survey.offsets.tolist() == [12.5, 25, 37.5]


def test_blanks_are_written_as_the_null_or_as_zero(tmp_path):
    samples, time = np.array([[1, np.nan, np.inf]]), Sampling(0, 0.004, 3)
    for null, blank in ((None, 0), (-999.25, np.nan)):
        write_segy(tmp_path / "out.sgy", samples, time, new_headers(1), "m", [], null=null)
        with open_survey(tmp_path / "out.sgy") as survey:
            np.testing.assert_array_equal(survey.section([0]).samples, [[1, blank, blank]])
            assert survey.read_traces([0]).tolist() == [[1, 0, 0]]


def test_a_copy_carries_its_overrides_and_its_statics(opened, holds, tmp_path):
    clean = line()
    model = clean.but({"delay": 1005, "scaltime": -10, 101: 25}, order="<").moved(cdp=17)
    survey, path = opened(model, cdp_byte=17, interval=0.002), tmp_path / "copy.sgy"
    with segy_writer(path, survey.time, "m", []) as writer:
        for part in (np.arange(1, 48, 2), np.arange(0, 48, 2)):
            writer.put(part, survey.read_traces(part), survey.read_headers(part))
    with open_survey(path) as copy:
        holds(copy, clean, 0.1005, 0.002)
        assert get_scaled(copy.read_headers([5]), "receiver_static") == pytest.approx(0.0025)
