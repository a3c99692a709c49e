"""The header scan, its cache, files that change while open, threads and other processes."""

import os
import pickle
import shutil
import sys
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from support.survey_files import line
from velpick.core import ReadOptions, VelpickError, open_survey
from velpick.core.errors import Cancelled
from velpick.core.io import header_index, header_scan
from velpick.core.io.trace_store import TraceStore

LINE = line(40, 8).sorted_by("record", "channel")
posix = pytest.mark.skipif(sys.platform == "win32", reason="an open file cannot be changed there")


@pytest.fixture
def path(tmp_path):
    return LINE.write(tmp_path / "line.sgy")


@pytest.fixture
def mapped(monkeypatch):
    """Scan as a large file is scanned, in batches that do not divide the file."""
    monkeypatch.setattr(header_scan, "MAPPED_FROM_TRACES", 1)
    monkeypatch.setattr(header_scan, "_MAPPED_TRACES", 37)


@pytest.fixture
def scans(monkeypatch):
    """Cache as for a large file; lists the passes made."""
    made = []

    def scan(store, words, progress):
        made.append(words)
        return header_scan.scan_words(store, words, progress)

    monkeypatch.setattr(header_index, "CACHED_FROM_TRACES", 1)
    monkeypatch.setattr(header_index, "scan_words", scan)
    return made


@pytest.mark.parametrize("order", "><")
def test_the_mapped_scan_reads_every_word(opened, holds, mapped, monkeypatch, order):
    late = np.where(np.arange(320) < 300, 7, -(2**31))
    survey = opened(LINE.but({237: late}, order=order))
    holds(survey, LINE)
    plain, sizes = TraceStore.headers, []
    monkeypatch.setattr(TraceStore, "headers", lambda s, i: sizes.append(len(i)) or plain(s, i))
    assert np.array_equal(survey.word(237), late)
    assert sizes == [1]


def test_plain_reads_serve_where_no_process_can_start(opened, holds, mapped, monkeypatch):
    monkeypatch.setattr(sys, "executable", "/no/such/python")
    holds(opened(LINE), LINE)


@posix
@pytest.mark.parametrize("size", [0, 100_000])
def test_a_file_that_shrinks_under_the_map_is_an_error(path, mapped, size):
    def shrink(fraction):
        os.truncate(path, size)

    with pytest.raises(VelpickError, match="has become shorter"):
        open_survey(path, progress=shrink)


def test_the_scan_reports_progress_and_can_be_cancelled(path, mapped, scans, private_home):
    def cancel(fraction):
        if fraction > 0.3:
            raise Cancelled

    with pytest.raises(Cancelled):
        open_survey(path, progress=cancel)
    assert not list(private_home.rglob("*.word"))
    fractions = []
    open_survey(path, progress=fractions.append)
    assert len(fractions) > 8 and fractions == sorted(fractions) and fractions[-1] == 1


@pytest.mark.parametrize("words", [{}, {"offset": 0}])
def test_the_headers_are_scanned_once(tmp_path, holds, scans, words):
    path = LINE.but(words).write(tmp_path / "line.sgy")
    open_survey(path)
    holds(open_survey(path), LINE)
    assert len(scans) == 1


def test_the_index_is_dropped_when_the_file_changes(path, holds, scans, private_home):
    open_survey(path)
    before, other = path.stat(), LINE.with_traces([200], cdp=999)
    other.write(path)
    os.utime(path, ns=(before.st_atime_ns, before.st_mtime_ns))
    holds(open_survey(path), other)
    assert len({word.parent for word in private_home.rglob("*.word")}) == 1


def test_a_damaged_or_unwritable_cache_only_costs_time(path, holds, scans, private_home):
    open_survey(path)
    for number, word in enumerate(sorted(private_home.rglob("*.word"))):
        stored = word.read_bytes()
        word.write_bytes([b"", stored[:-1], stored[:8] + b"\1" * (len(stored) - 8)][number % 3])
    holds(open_survey(path), LINE)
    shutil.rmtree(private_home / "cache")
    (private_home / "cache").touch()
    holds(open_survey(path), LINE)


def test_the_cache_keeps_to_its_size(tmp_path, scans, monkeypatch, private_home):
    monkeypatch.setattr(header_index, "CACHE_BYTES", 1000)
    for name in "abc":
        open_survey(LINE.write(tmp_path / name))
    assert len(list((private_home / "cache" / "index").iterdir())) == 1


@posix
@pytest.mark.parametrize(
    ("change", "cause"),
    [
        (lambda path: os.truncate(path, 5000), "become shorter"),
        (lambda path: path.unlink(), "deleted or replaced"),
        (lambda path: LINE.write(path.with_name("new")).replace(path), "deleted or replaced"),
        (lambda path: os.utime(LINE.sorted_by("cdp").write(path), (1, 1)), "rewritten"),
    ],
)
def test_a_file_that_changes_while_open_is_an_error(path, change, cause):
    survey = open_survey(path)
    change(path)
    for read in (lambda: survey.gather(150), lambda: survey.read_headers([0])):
        with pytest.raises(VelpickError, match=rf"line\.sgy has .*{cause}"):
            read()


@posix
def test_a_file_that_is_touched_or_renamed_reads_on(path, holds):
    survey = open_survey(path)
    os.utime(path, (1, 1))
    path.rename(path.with_name("renamed.sgy"))
    holds(survey, LINE)


def test_a_closed_survey_says_so_and_the_file_is_unchanged(path):
    with open_survey(path, ReadOptions(interval=0.002, offsets=(0, 10))) as survey:
        survey.gather(150)
    with pytest.raises(VelpickError, match="has been closed"):
        survey.gather(150)
    assert path.read_bytes() == bytes(LINE)


@pytest.mark.parametrize("positioned", [True, False])
def test_threads_share_a_survey(path, holds, monkeypatch, positioned):
    if not positioned:
        for name in ("pread", "preadv"):
            monkeypatch.delattr(os, name, raising=False)
    survey = open_survey(path)
    with ThreadPoolExecutor(3) as pool:
        list(pool.map(holds, [survey] * 3, [LINE] * 3))


def test_a_survey_travels_as_its_path_and_options(path, holds):
    parcel = pickle.dumps(open_survey(path, ReadOptions(interval=0.002)))
    assert len(parcel) < 1000
    holds(pickle.loads(parcel), LINE, step_s=0.002)
    LINE.take(slice(100)).write(path)
    with pytest.raises(VelpickError, match="A worker sees a different file"):
        pickle.loads(parcel).gather(110)
    path.unlink()
    with pytest.raises(VelpickError, match="A worker cannot see"):
        pickle.loads(parcel).gather(110)
