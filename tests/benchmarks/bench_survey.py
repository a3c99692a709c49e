"""Opening a shot-sorted survey of two million traces, against segyio's memory-mapped scan."""

import os
import shutil
import tempfile
import tracemalloc
from pathlib import Path

import segyio
from large_survey import write_large_survey
from timing import best_time, best_times, print_table, verdict

from velpick.core import open_survey
from velpick.core.io.folders import user_folder

TRACES = 2_000_000
# First bytes of the words that opening reads.
WORDS = (9, 21, 29, 37, 109, 115, 117, 189, 193, 215)


def segyio_scan(path):
    with segyio.open(path, ignore_geometry=True) as file:
        file.mmap()
        return [file.attributes(byte)[:] for byte in WORDS]


def first_opening(path):
    shutil.rmtree(user_folder("cache"), ignore_errors=True)
    open_survey(path).close()


def measure(path):
    theirs, first = best_times([lambda: segyio_scan(path), lambda: first_opening(path)], 7)
    second = best_time(lambda: open_survey(path).close())
    tracemalloc.start()
    with open_survey(path) as survey:
        held = tracemalloc.get_traced_memory()[0] / survey.trace_count
        tracemalloc.stop()
        gather = best_time(lambda: survey.gather(survey.fullest_location))
        fold = survey.folds.max()
    cached = sum(word.stat().st_size for word in user_folder("cache").rglob("*.word")) / TRACES
    ratio = first / theirs
    return [
        ("segyio, mapped scan of the same ten words", f"{theirs:.2f} s", "", ""),
        ("First opening: scan, sort, checks and cache", f"{first:.2f} s, {ratio:.2f} times segyio",
         "1.5 times", verdict(ratio <= 1.5)),
        ("Second opening", f"{second:.2f} s", "1 s", verdict(second < 1)),
        (f"Reading a gather of {fold} scattered traces", f"{1000 * gather:.2f} ms", "", ""),
        ("Index, for each trace", f"{held:.0f} bytes in memory, {cached:.0f} on disk", "", ""),
    ]  # fmt: skip


def run(samples=250):
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VELPICK_HOME"] = folder
        path = write_large_survey(Path(folder) / "line.sgy", TRACES, samples)
        size = f"{TRACES:,} traces of {samples} samples, {path.stat().st_size / 1e9:.1f} GB"
        title = f"Opening {size}, from the system's file cache"
        print_table(title, ["Step", "Measured", "Target", ""], measure(path))
