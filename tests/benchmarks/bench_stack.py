"""``velpick stack`` against Seismic Unix, and on two workers.

Seismic Unix's ``sunmo`` and ``sustack`` are used if they are on the PATH.
"""

import os
import shutil
import subprocess
import sys
import tempfile
from functools import partial
from pathlib import Path

import numpy as np
from large_survey import true_picks, write_large_survey
from timing import best_times, print_table, verdict

from velpick.core.io.headers import to_big_endian
from velpick.core.io.pick_files import write_picks
from velpick.core.io.survey import open_survey
from velpick.core.jobs.batch import Execution, run_parts
from velpick.core.project import Project
from velpick.core.velocity.export import write_stack
from velpick.core.velocity.moveout import stack_gather

FOLD, SAMPLES, GATHERS = 120, 1500, 1500
ONE, TWO = Execution(1), Execution(2)


def run():
    with tempfile.TemporaryDirectory() as name:
        os.environ["VELPICK_HOME"] = name
        speed(Path(name))


def write_sorted_su(survey, path):
    """The gathers as Seismic Unix wants them: sorted by CDP, in this machine's byte order."""
    with path.open("wb") as file:
        for location in survey.locations:
            gather = survey.gather(location)
            # Swapping the bytes of each word is its own inverse.
            headers = to_big_endian(survey.read_headers(gather.trace_indices), sys.byteorder)
            headers[:, 180:] = 0
            file.write(np.hstack([headers, gather.samples.view(np.uint8)]))


def seismic_unix(source, table, output):
    with source.open("rb") as gathers, output.open("wb") as stack:
        sunmo = ["sunmo", f"par={table}", "smute=1.5"]
        with subprocess.Popen(sunmo, stdin=gathers, stdout=subprocess.PIPE) as corrected:
            subprocess.run(["sustack"], stdin=corrected.stdout, stdout=stack, check=True)


def speed(folder):
    shots = write_large_survey(folder / "shots.sgy", FOLD * GATHERS, SAMPLES, fold=FOLD)
    su, table, out = folder / "gathers.su", folder / "picks.par", folder / "stack.sgy"
    with open_survey(shots) as by_shot:
        project = Project(shots, picks=true_picks(by_shot))
        write_picks(project.picks, table, "su")
        write_sorted_su(by_shot, su)
        command = [Path(sys.executable).with_name("velpick"), "stack", su, "--picks", table]
        command += ["-o", out, "--workers", "1"]
        with open_survey(su) as by_cdp:
            gather, function = by_cdp.gather(by_cdp.fullest_location), project.picks.at(1)

            def arithmetic(execution):
                def part(_):
                    for _ in range(20):
                        stack_gather(gather, function)

                list(run_parts(part, range(30), execution))

            works = {
                "shot": partial(write_stack, by_shot, project, out, execution=ONE),
                "shot, two": partial(write_stack, by_shot, project, out, execution=TWO),
                "cdp, two": partial(write_stack, by_cdp, project, out, execution=TWO),
                "cdp": partial(write_stack, by_cdp, project, out, execution=ONE),
                "memory": partial(arithmetic, ONE),
                "memory, two": partial(arithmetic, TWO),
                "command": partial(subprocess.run, command, check=True, capture_output=True),
            }
            if shutil.which("sunmo") and shutil.which("sustack"):
                works["su"] = partial(seismic_unix, su, table, folder / "stack.su")
            took = dict(zip(works, best_times(list(works.values()), repeats=2), strict=True))

    names = {
        "su": "`sunmo` piped to `sustack` (two processes), sorted by CDP",
        "command": "`velpick stack --workers 1`, start-up included, index cached, same file",
        "cdp": "the stack alone, same file",
        "shot": "the stack alone, SEG-Y sorted by shot",
    }
    rows = []
    for key in (key for key in names if key in took):
        ratio = took.get("su", np.nan) / took[key]
        against = f"{ratio:.2f}, {verdict(ratio >= 1)}" if "su" in took and key != "su" else ""
        rows.append([names[key], f"{1000 * took[key] / GATHERS:.2f}", against])
    title = f"Stacking {GATHERS} gathers of {FOLD} × {SAMPLES} on one thread"
    print_table(title, ["way", "ms a gather", "speed over Seismic Unix (target 1)"], rows)

    names = {"cdp": "sorted by CDP", "shot": "sorted by shot", "memory": "one gather in memory"}
    gains = {key: took[key] / took[f"{key}, two"] for key in names}
    rows = [[names[key], f"{gain:.2f}, {verdict(gain >= 1.7)}"] for key, gain in gains.items()]
    print_table("Two workers over one", ["input", "speed (target 1.7)"], rows)
