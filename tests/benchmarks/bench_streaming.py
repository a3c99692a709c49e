"""Every whole-survey command at ten times the traces: time, and heap against the index."""

import io
import os
import tempfile
import time
from contextlib import chdir, redirect_stderr, redirect_stdout
from functools import partial

from large_survey import true_picks, write_large_cube, write_large_survey
from timing import best_times, peak_allocated_mb, print_table, verdict

from velpick.app.cli.main import main
from velpick.core import open_survey
from velpick.core.io.pick_files import write_picks

TRACES = {"line": (60_000, 600_000), "cube": (10_000, 100_000)}
COMMANDS = (
    "autopick line.sgy --every 100 -o out.csv",
    "nmo line.sgy --picks line.csv -o out.sgy",
    "stack line.sgy --picks line.csv -o out.sgy",
    "velocity line.sgy --picks line.csv -o out.sgy",
    "match line.sgy --source vibroseis --sweep 8 80 6 --records correlated -o out.sgy",
    "q cube.sgy --attribute centroid -o out.sgy",
    "q cube.sgy --between 0.3 0.8",
    "q cube.sgy --compensate 80 -o out.sgy",
    "decon cube.sgy --method wiener -o out.sgy",
)


def command(folder, words):
    """Run a command line in this process, so that start-up does not flatter a ratio."""
    with chdir(folder), redirect_stdout(io.StringIO()), redirect_stderr(io.StringIO()) as said:
        try:
            code = main(words.split())
        except SystemExit as stop:
            code = stop.code
    if code:
        raise RuntimeError(said.getvalue())


def write_inputs(folder, line_traces, cube_traces, **line):
    with chdir(folder):
        write_large_cube("cube.sgy", cube_traces // 100, samples=line.get("samples", 250))
        with open_survey(write_large_survey("line.sgy", line_traces, **line)) as survey:
            write_picks(true_picks(survey), "line.csv", "csv")


def measure(words, folders):
    name, file, *flags = words.split(" -o ")[0].split()
    counts = TRACES[file.removesuffix(".sgy")]
    works = [partial(command, folder, f"{words} --workers 1") for folder in folders]
    short_s, long_s = best_times(works, 2, time.process_time)
    heaps = [peak_allocated_mb(work) for work in works]
    ratio = long_s / short_s
    return [
        f"`{name} {' '.join(flags)}`" if name in ("q", "decon") else f"`{name}`",
        f"{counts[0]:,} to {counts[1]:,}",
        f"{ratio:.1f}, {verdict(ratio <= 11)}",
        f"{heaps[0]:.0f} to {heaps[1]:.0f}",
        f"{1e6 * (heaps[1] - heaps[0]) / (counts[1] - counts[0]):.0f}",
    ]


def run():
    with tempfile.TemporaryDirectory() as small, tempfile.TemporaryDirectory() as large:
        os.environ["VELPICK_HOME"] = small
        for folder, *counts in zip((small, large), *TRACES.values(), strict=True):
            write_inputs(folder, *counts)
        rows = [measure(words, (small, large)) for words in COMMANDS]
    columns = [
        "command",
        "traces",
        "processor time (target 11)",
        "peak heap, MB",
        "bytes for each added trace",
    ]
    print_table("Ten times the traces, of 1240 bytes each; the index is included", columns, rows)
