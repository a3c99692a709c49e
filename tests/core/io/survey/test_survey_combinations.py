"""Quirks drawn together at random, and damage on top of them."""

import os
import warnings
from contextlib import suppress

import numpy as np

from support.survey_files import NO_COORDINATES, cards, cube, line, stack
from velpick.core import ReadOptions, VelpickError, open_survey
from velpick.core.io.likely_words import likely_cdp_words, likely_line_words, likely_offset_words
from velpick.core.io.raw_headers import read_raw_headers
from velpick.core.io.summary import describe, profile

# VELPICK_FUZZ=100 runs a hundred times as many cases.
CASES = range(150 * int(os.environ.get("VELPICK_FUZZ", "1")))


def quirky(rng):
    """A file's bytes, the options that it needs, the clean model and the time of sample one."""

    def sometimes(chance=0.3):
        return rng.random() < chance

    samples = int(rng.choice([50, 60, 64, 120, 251, 256, 257, 300]))
    clean = line(int(rng.integers(3, 6)), int(rng.choice([6, 8])), samples)
    su, options = sometimes(0.25), {}
    encoding = "f4" if su else rng.choice(["f4", "f4", "ibm", "ibm", "f8", "i1", "i2", "i4", "i8"])
    if encoding in ("f4", "ibm", "f8"):
        values = rng.standard_normal(clean.samples.shape) * rng.choice([1e-20, 1, 1e20])
        clean = clean.but(samples=values * (clean.samples != 0))
    clean = clean.take(rng.permutation(len(clean.samples))) if sometimes() else clean
    model = clean.but(su=su, encoding=str(encoding), order=str(rng.choice(["<", ">"])))
    revision, delay_ms = int(rng.integers(3)), int(rng.choice([0, 0, 100, -40]))
    model = model.but({"delay": delay_ms}, {"revision": revision, "unit": int(rng.integers(3))})
    if revision and not su and sometimes():
        model = model.but({"delay": 10 * delay_ms, "scaltime": -10})
    elif (su or not revision) and sometimes():
        model = model.but({"scaltime": 1234})
    if not su:
        model = model.but(text=[cards("A"), cards("A", code="ascii"), bytes(3200)][rng.integers(3)])
        for word, wrong in (("dt", 0), ("ns", 0 if sometimes(0.5) else int(rng.integers(1, 2000)))):
            if sometimes(0.5):
                model = model.but(**{str(rng.choice(["words", "binary"])): {word: wrong}})
        if sometimes():
            model = model.but(binary={"texts": 2}, after_binary=cards("MORE") * 2)
        if encoding == "f4" and sometimes():
            model = model.but(binary={"code": 1})
    if sometimes():
        model = model.but({"offset": 0})
    elif sometimes():
        model = model.but(NO_COORDINATES).moved(cdp=17, offset=233)
        options = {"cdp_byte": 17, "offset_byte": 233}
    if sometimes():
        dead = [int(rng.integers(len(clean.samples)))]
        clean = clean.with_traces(dead, 0)
        model = model.with_traces(dead, **({"trid": 2} if sometimes(0.5) else {"samples": 0}))
    content = bytes(model)
    if sometimes():
        record = model.records()[0].tobytes()
        content += record[: rng.integers(1, len(record))]
    return content, options, clean, delay_ms / 1000


def test_quirks_combine(opened, holds):
    for seed in CASES:
        content, options, clean, first_s = quirky(np.random.default_rng(seed))
        try:
            with opened(content, **options) as survey:
                holds(survey, clean, first_s)
            survey.path.unlink()
        except (AssertionError, VelpickError) as error:
            raise AssertionError(f"seed {seed}") from error


def damaged(rng):
    others = [cube(3, 3, 2), cube(), stack(), stack(1), stack(2).but(su=True)]
    content = bytearray(bytes(others[rng.integers(5)]) if rng.random() < 0.4 else quirky(rng)[0])
    words = [3216, 3220, 3224, 3268, 3272, 3500, 3504, 3506, 3512, 3520, 3528]
    words += [start + byte for start in (0, 3600) for byte in (20, 28, 36, 70, 108, 114, 116, 214)]
    for _ in range(rng.integers(1, 6)):
        place, size = int(rng.integers(len(content) + 1)), int(rng.choice([1, 2, 4, 8, 240, 3000]))
        if rng.random() < 0.6:
            place, size = words[rng.integers(len(words))], min(size, 8)
        filler = [rng.bytes(size), bytes(size), b"\xff" * size, b"\x80" + bytes(size - 1), b"\2"]
        new = filler[rng.integers(5)]
        match rng.integers(10):
            case 0:
                del content[place:]
            case 1:
                del content[place : place + size]
            case 2:
                content[place:place] = new
            case _:
                content[place : place + len(new)] = new
    return content


def use(path, options):
    with suppress(VelpickError):
        headers = read_raw_headers(path, options)
        for likely in (likely_cdp_words, likely_offset_words, likely_line_words):
            likely(headers)
    with open_survey(path, options) as survey:
        describe(survey), profile(survey), survey.coordinates(survey.locations[0])
        gather = survey.gather(survey.fullest_location, 3)
        assert np.isfinite(gather.samples).all() and np.isfinite(gather.offsets).all()
        assert gather.time.step > 0 and gather.samples.shape[1] == gather.time.count
        survey.section(survey.line_indices("inline", survey.line_numbers("inline")[0]))
        survey.read_headers(range(survey.trace_count))


def test_damage_gives_a_result_or_a_sentence(tmp_path):
    overrides = [{}] * 6 + [
        {"sample_format": "int16"}, {"byte_order": "little"}, {"offsets": (0, 25)},
        {"cdp_byte": 114, "offset_byte": 3}, {"inline_byte": 9}, {"interval": 1e-6},
        {"one_gather": True},
    ]  # fmt: skip
    path, read = tmp_path / "damaged.sgy", 0
    for seed in CASES:
        rng = np.random.default_rng(seed)
        path.write_bytes(damaged(rng))
        try:
            with warnings.catch_warnings(action="error", category=RuntimeWarning):
                use(path, ReadOptions(**overrides[rng.integers(len(overrides))]))
            read += 1
        except VelpickError:
            pass
        except Exception as error:
            raise AssertionError(f"seed {seed}") from error
    assert 0.2 < read / len(CASES) < 0.9
