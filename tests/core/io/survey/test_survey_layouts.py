"""Formats, byte orders, file headers and trace lengths."""

import gzip
import io
import os
import struct
import tracemalloc
import zipfile

import numpy as np
import pytest

from support.survey_files import CODES, Model, cards, ibm_words, line, noise
from velpick.core import VelpickError, open_survey
from velpick.core.io.read_options import OverrideNeeded

LINE = line()
REAL = LINE.but(samples=np.random.default_rng(1).standard_normal((48, 80)).astype("f4"))
END_TEXT = "((SEG: EndText))".ljust(3200).encode("cp037")


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("encoding", CODES)
def test_every_sample_format_in_either_byte_order(opened, holds, encoding, order):
    model = LINE.but(samples=np.abs(LINE.samples)) if encoding[0] == "u" else LINE
    survey = opened(model.but(encoding=encoding, order=order))
    holds(survey, model)
    assert survey.warnings == ()


def test_ibm_words_have_their_published_values(opened):
    words = [0xC276A000, 0x41100000, 0x42640000, 0x40800000, 0x00000000, 0x44000100]
    model = Model(np.array([words]), {}, {"code": 1}, encoding="u4")
    assert opened(model).read_traces([0]).tolist() == [[-118.625, 1, 100, 0.5, 0, 1]]


# The bytes of some of these counts read the same, or as a plausible count, in the other order.
@pytest.mark.parametrize("samples", [80, 256, 257, 512, 1024, 1028])
@pytest.mark.parametrize("order", "><")
def test_su_in_either_byte_order(opened, holds, order, samples):
    model = line(3, 4, samples)
    survey = opened(model.but(su=True, order=order))
    holds(survey, model)
    assert survey.layout.kind == "SU" and not survey.needs_attention
    alone = opened(model.take([0]).but(su=True, order=order))
    assert np.array_equal(alone.read_traces([0]), model.samples[:1])


@pytest.mark.parametrize("name", ["LINE.SGY", "line.su", "line", "lïné 線 #1.dat", "a<b>&c.segy"])
def test_the_name_does_not_matter(tmp_path, holds, name):
    holds(open_survey(str(LINE.write(tmp_path / name))), LINE)


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize(
    "changes",
    [
        {"text": cards("ASCII", code="ascii")},
        {"text": bytes(3200)},
        {"text": b" " * 3200},
        {"text": b"C 1 a line\nC 2 with line ends\nC 3 and zeros\n".ljust(3200, b"\0")},
        {"text": b"C 1 padded with zeros, and longer than usual".ljust(80, b"\0") * 40},
        {"text": np.random.default_rng(0).bytes(3200)},
        {"binary": {"texts": 2}, "after_binary": cards("MORE") * 2},
        {"binary": {"texts": 1}, "after_binary": bytes(3200)},
        {"binary": {"texts": -1}, "after_binary": cards("MORE") + END_TEXT},
        {"binary": {"texts": 0}, "after_binary": cards("NOT COUNTED")},
        {"binary": {"texts": 3, "revision": 0}},
        {"binary": {"revision": 0, "minor": 1}},
        {"binary": {"revision": 0, "long_ns": 7, "fine_dt": 3.0, "trailers": 5}},
        {"binary": {"revision": 2, "mark": 0x01020304, "traces": 48}},
        {"binary": {"revision": 2, "ns": 0, "long_ns": 80, "dt": 0, "fine_dt": 4000.0}},
        {"binary": {"revision": 2, "extensions": 1}, "extension": bytes(232) + b"SEG00001"},
        {"binary": {"revision": 2, "extensions": 3}},
        {"binary": {"revision": 2, "first_trace": 4096}, "after_binary": bytes(496)},
    ],
)
def test_file_headers_of_every_kind(opened, holds, changes, order):
    survey = opened(LINE.but(**changes, order=order))
    holds(survey, LINE)
    assert survey.warnings == ()


def test_a_tape_label_and_trailers_are_passed_over(opened, holds):
    label = b"   1SY2.0RECORD".ljust(128)
    survey = opened(label + bytes(LINE.but(binary={"revision": 2, "trailers": 1})) + END_TEXT)
    holds(survey, LINE)
    assert survey.warnings == ()


def test_unsupported_revision_2_features_are_named(refusal):
    modern = LINE.but(binary={"revision": 2})
    assert "swapped in pairs" in refusal(modern.but(binary={"mark": 0x02010403}))
    assert "trailer records" in refusal(modern.but(binary={"trailers": -1}))
    extension = bytes(128) + struct.pack(">d", 1234.5) + bytes(96) + b"SEG00001"
    assert "extension 1" in refusal(modern.but(binary={"extensions": 1}, extension=extension))


@pytest.mark.parametrize("code", [0, 4, 13, 99, 1234])
def test_an_unknown_format_code_is_named_and_can_be_overridden(opened, refusal, holds, code):
    model = LINE.but(binary={"code": code})
    assert f"code {code}" in refusal(model) and "--sample-format" in refusal(model)
    holds(opened(model, sample_format="ieee32"), LINE)


def test_a_label_of_the_wrong_size_is_refused(opened, refusal, holds):
    model = LINE.but(binary={"code": 5}, encoding="i2")
    assert "--sample-format" in refusal(model)
    holds(opened(model, sample_format="int16"), LINE)


def test_a_wrong_byte_order_override_is_refused(opened):
    with pytest.raises(OverrideNeeded, match="reads as big-endian") as caught:
        opened(LINE, byte_order="little")
    assert caught.value.option == "byte_order"


@pytest.mark.parametrize("order", "><")
@pytest.mark.parametrize("scale", [1e-20, 1.0, 3e4, 1e20])
@pytest.mark.parametrize(
    ("encoding", "code"), [("f4", 5), ("ibm", 1), ("f4", 1), ("ibm", 5), ("f4", 2), ("ibm", 2)]
)
def test_the_samples_overrule_their_label(opened, holds, encoding, code, scale, order):
    model = REAL.but(samples=scale * REAL.samples.astype(float), encoding=encoding, order=order)
    survey = opened(model.but(binary={"code": code}))
    holds(survey, REAL, scale=scale)
    assert survey.needs_attention == (code != CODES[encoding])
    assert all("bit patterns" in warning for warning in survey.warnings)


def test_an_override_overrules_the_samples(opened):
    survey = opened(REAL.but(binary={"code": 1}), sample_format="ibm32")
    assert survey.layout.sample_format == "ibm32" and survey.warnings == ()


@pytest.mark.parametrize("share", [0.05, 0.2, 1.0])
def test_unnormalised_ibm_is_still_ibm(opened, share):
    model = line(12, 12, 100)
    values = noise(144, 100) * np.exp(np.random.default_rng(2).normal(0, 2, (144, 100)))
    spare = np.random.default_rng(3).random(values.shape) < share
    survey = opened(model.but(samples=ibm_words(values, spare), encoding="u4", binary={"code": 1}))
    np.testing.assert_allclose(survey.read_traces(range(144)), values, 1e-4)
    assert survey.warnings == ()


@pytest.mark.parametrize("encoding", ["f4", "ibm", "i4"])
def test_unusual_amplitudes_raise_no_false_alarm(opened, encoding):
    ramp = np.linspace(1500, 4500, 48 * 80).reshape(48, 80).round()
    loud = (REAL.samples * 2**29).clip(-(2**30), 2**30).round()
    for samples in (ramp, loud, 1000 * np.sign(REAL.samples), np.eye(48, 80)):
        assert opened(LINE.but(samples=samples, encoding=encoding)).warnings == ()


@pytest.mark.parametrize("wrong", [0, 40, 79, 160, 220, 60_000])
@pytest.mark.parametrize("where", ["binary", "words"])
def test_the_sample_count_that_fits_is_used(opened, holds, where, wrong):
    survey = opened(LINE.but(**{where: {"ns": wrong}}))
    holds(survey, LINE)
    assert [str(wrong) in warning for warning in survey.warnings] == [True] * bool(wrong)


@pytest.mark.parametrize("su", [False, True])
def test_counts_and_intervals_are_unsigned(opened, holds, su):
    model = line(2, 4, 40_000)
    holds(opened(model.but({"dt": 50_000}, {"dt": 50_000}, su=su)), model, step_s=0.05)


@pytest.mark.parametrize("su", [False, True])
@pytest.mark.parametrize("lengths", [{1: 60}, {5: 100}, {47: 60}, {47: 100}, {3: 70, 9: 90}])
def test_traces_of_different_lengths_are_refused_by_number(refusal, su, lengths):
    traces = [
        LINE.take([i]).but(samples=noise(1, lengths.get(i, 80), i)).records().tobytes()
        for i in range(48)
    ]
    sentence = refusal(LINE.but(su=su).head() + b"".join(traces))
    assert f"trace {min(lengths) + 1} has {lengths[min(lengths)]} samples" in sentence


def test_bytes_lost_in_the_middle_are_never_read_out_of_step(refusal):
    content = bytes(REAL)
    assert "after trace 12" in refusal(content[:10_100] + content[10_400:])


@pytest.mark.parametrize("su", [False, True])
@pytest.mark.parametrize("lost", [1, 100, 320, 500, 559])
def test_a_last_trace_cut_short_is_left_out(opened, holds, su, lost):
    survey = opened(bytes(LINE.but(su=su))[:-lost])
    holds(survey, LINE.take(slice(47)))
    assert "cut short" in survey.warnings[0] and survey.needs_attention


def test_padding_to_a_whole_block_is_no_damage(opened, holds):
    survey = opened(bytes(LINE).ljust(2**15, b"\0") + bytes(300))
    holds(survey, LINE)
    assert not survey.needs_attention


def test_fewer_traces_than_revision_2_promises(opened):
    assert "promises 50" in opened(LINE.but(binary={"revision": 2, "traces": 50})).warnings[0]


def zipped(content):
    with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
        archive.writestr("line.sgy", content)
    return buffer.getvalue()


FOREIGN = {
    "is empty": b"",
    "a zip archive": zipped(bytes(LINE)),
    "gzip": gzip.compress(bytes(LINE)),
    "SEG-2": b"\x55\x3a\x01\x00\x60\x00\x18\x00".ljust(32, b"\0") + REAL.samples.tobytes(),
    "SEG-D": b"\x00\x01\x80\x58" + b"\x20\x09\x21\x23" * 7 + REAL.samples.tobytes(),
    "is text": b"cdp,time,velocity\n" + b"100,0.5,1500\n" * 500,
    "not seismic": np.random.default_rng(0).bytes(50_000),
    "not seismic data": bytes(50_000),
    "begins like SU": bytes(REAL.but(su=True)).replace(b"\xbf", b"\r\xbf"),
    "no traces": LINE.head(),
    "cut short": LINE.head()[:3000],
}


@pytest.mark.parametrize("kind", FOREIGN)
def test_other_files_are_named(refusal, kind):
    assert kind in refusal(FOREIGN[kind])


def test_paths_that_are_no_readable_file(tmp_path, monkeypatch):
    causes = {tmp_path: "is a folder", tmp_path / "gone.sgy": "does not exist"}
    if hasattr(os, "mkfifo"):
        os.mkfifo(tmp_path / "pipe")
        causes[tmp_path / "pipe"] = "is a pipe"
    for path, cause in causes.items():
        with pytest.raises(VelpickError, match=cause):
            open_survey(path)

    def deny(*args, **options):
        raise PermissionError(13, "Permission denied")

    path = LINE.write(tmp_path / "private.sgy")
    # File modes do not bind an administrator, who may be running the tests.
    monkeypatch.setattr(type(path), "open", deny)
    with pytest.raises(VelpickError, match="permission is denied"):
        open_survey(path)


@pytest.mark.parametrize(
    "model",
    [
        LINE.but({"ns": 65_535}, {"ns": 65_535}),
        LINE.but({"ns": 65_535}, su=True),
        LINE.but({"ns": 0}, {"revision": 2, "ns": 0, "long_ns": 4_000_000_000}),
    ],
)
def test_a_header_that_claims_too_much_is_refused_with_little_memory(refusal, model):
    tracemalloc.start()
    sentence = refusal(model)
    peak = tracemalloc.get_traced_memory()[1]
    tracemalloc.stop()
    assert "more than" in sentence and peak < 2e6
