"""What a gather costs each command, what the client spends on it, and what 10 TB would take."""

import os
import tempfile
import time
from functools import partial
from pathlib import Path

from bench_streaming import command, write_inputs
from timing import best_time, print_table

from support.cluster import Cluster
from velpick.core.jobs.batch import Execution, run_parts

FOLD, SAMPLES, GATHERS = 120, 1500, 600
GATHER_BYTES = FOLD * (240 + 4 * SAMPLES)
SURVEY_GATHERS, WORKERS = 10e12 / GATHER_BYTES, 100
EVERY, CUBE_TRACES = 40, 1200
# Each command's arguments, and how many gathers' worth of traces it works on.
COMMANDS = {
    "stack": ("line.sgy --picks line.csv -o out.sgy", GATHERS),
    "nmo": ("line.sgy --picks line.csv -o out.sgy", GATHERS),
    "match": (
        "line.sgy --source vibroseis --sweep 8 80 6 --records correlated -o out.sgy",
        GATHERS,
    ),
    "autopick": (f"line.sgy --every {EVERY} --span 1 -o out.csv", GATHERS / EVERY),
    "q": ("cube.sgy --attribute inverse-q -o out.sgy", CUBE_TRACES / FOLD),
    "decon": ("cube.sgy -o out.sgy", CUBE_TRACES / FOLD),
}


def cost_s(folder, words, gathers):
    """This process's processor time, for each gather."""
    return best_time(partial(command, folder, words), 1, time.process_time) / gathers


def row(name, seconds, threads):
    return [name, f"{1000 * seconds:.2f}", f"{SURVEY_GATHERS * seconds / threads / 3600:.2f}"]


def run():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VELPICK_HOME"] = folder
        write_inputs(folder, FOLD * GATHERS, CUBE_TRACES, samples=SAMPLES, fold=FOLD)
        rows = [
            row(f"`{name}`", cost_s(folder, f"{name} {words} --workers 1", gathers), WORKERS)
            for name, (words, gathers) in COMMANDS.items()
        ]
        columns = ["command", "ms", f"hours for 10 TB on {WORKERS} threads"]
        print_table(f"A gather of {FOLD} × {SAMPLES} on one thread", columns, rows)

        with Cluster(Path(folder)) as cluster:
            address, rows = cluster.fill(2).address, []
            for name in ("stack", "nmo"):
                words = f"{name} {COMMANDS[name][0]} --scheduler {address}"
                rows.append(row(f"a gather of `{name}`", cost_s(folder, words, GATHERS), 1))
            start = time.process_time()
            list(run_parts(abs, range(GATHERS), Execution(None, address)))
            rows.append(row("a part with no work", (time.process_time() - start) / GATHERS, 1))
        columns = ["work", "ms", "hours, once for each gather of 10 TB"]
        print_table("Processor time of a cluster's client", columns, rows)
