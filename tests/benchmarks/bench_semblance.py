"""The direct engine beside a plain compiled loop, and beside suvelan and sfvscan if on the PATH."""

import shutil
import subprocess
import sys
import tempfile
from dataclasses import replace
from functools import partial
from pathlib import Path

import numba
import numpy as np
from timing import best_time, best_times, peak_allocated_mb, peak_resident_mb, print_table, verdict

from support.processes import VELPICK
from velpick.core.jobs.progress import no_progress
from velpick.core.lanes import WIDTH, largest, splat
from velpick.core.semblance.eta import eta_spectra
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import velocity_spectra
from velpick.core.semblance.workers import run_tasks
from velpick.core.synthetic.gathers import PRIMARIES, model_gather, write_gather
from velpick.core.traces import Sampling

GATHER = model_gather(PRIMARIES, 262 + 25 * np.arange(120), Sampling(0, 0.004, 1500), snr_db=0)
SCAN = SpectrumSettings(vmin=1400, vmax=5380, dv=20, engine="direct")
VELOCITIES = SCAN.velocity_axis("m").values

# For each sample: the interpolation, w = x²/t, wq, q², dq and wq².
MULTIPLICATIONS = 6


@numba.njit(fastmath=True, error_model="numpy")
def plain_conventional(samples, offsets, velocities, interval_s):
    """One loop over velocity, trace and time, with an 11-sample boxcar and a 50 % stretch mute."""
    count = samples.shape[1]
    panel = np.zeros((len(velocities), count), np.float32)
    for column, velocity in enumerate(velocities):
        total, energy, fold = np.zeros((3, count), np.float32)
        for k, offset in enumerate(offsets):
            moveout = np.float32((offset / velocity / interval_s) ** 2)
            for row in range(int(np.sqrt(moveout / 1.25)) + 1, count):
                t = np.sqrt(np.float32(row) ** 2 + moveout)
                index = int(t)
                if index < count - 1:
                    before, after = samples[k, index], samples[k, index + 1]
                    q = before + (t - np.float32(index)) * (after - before)
                    total[row] += q
                    energy[row] += q * q
                    fold[row] += np.float32(1)
        for row in range(count):
            above = below = np.float32(0)
            for near in range(max(row - 5, 0), min(row + 6, count)):
                if fold[near] >= 4:
                    above += total[near] * total[near] / fold[near]
                    below += energy[near]
            panel[column, row] = above / below if below > 0 else 0
    return panel.T


@numba.njit(nogil=True)
def multiply_adds(rounds, scale):
    """Ten independent vectors a round, which keeps every multiplier of the core busy."""
    a, b, c, d, e = splat(1), splat(2), splat(3), splat(4), splat(5)
    f, g, h, i, j = splat(6), splat(7), splat(8), splat(9), splat(10)
    for _ in range(rounds):
        a, b, c, d, e = a * scale + 1, b * scale + 1, c * scale + 1, d * scale + 1, e * scale + 1
        f, g, h, i, j = f * scale + 1, g * scale + 1, h * scale + 1, i * scale + 1, j * scale + 1
    return largest(a + b + c + d + e + f + g + h + i + j)


def call(words, source, target):
    with source.open("rb") as stdin, target.open("wb") as stdout:
        subprocess.run(
            words.split(), stdin=stdin, stdout=stdout, stderr=subprocess.PIPE, check=True
        )


def suvelan(folder):
    """The run, and one with a single velocity. Builds differ in the byte order that they read."""
    words = "suvelan fv=1400 dv=20 dtratio=1 nsmooth=11 smute=1.5 nv="
    files = folder / "gather.su", folder / "panel.su"
    for order in "<>":
        fields = {
            "names": ["cdp", "offset", "ns", "dt", "samples"],
            "formats": [order + "i4", order + "i4", order + "u2", order + "u2", order + "1500f4"],
            "offsets": [20, 36, 114, 116, 240],
        }
        traces = np.zeros(len(GATHER.offsets), fields)
        traces["cdp"], traces["ns"], traces["dt"] = 1, 1500, 4000
        traces["offset"], traces["samples"] = GATHER.offsets, GATHER.samples
        traces.tofile(files[0])
        try:
            call(words + "200", *files)
        except subprocess.CalledProcessError:
            continue
        panel = np.fromfile(files[1], traces.dtype)["samples"].T
        return [partial(call, words + count, *files) for count in ("200", "1")], panel
    sys.exit("suvelan read the gather in neither byte order")


def sfvscan(folder):
    """The three runs, and three with a single velocity."""
    GATHER.samples.tofile(folder / "gather.bin")
    axes = "n1=1500 o1=0 d1=0.004 n2=120 o2=262 d2=25 esize=4 data_format=native_float"
    (folder / "gather.rsf").write_text(f'{axes} in="{folder / "gather.bin"}"\n')

    def three_panels(count):
        for kind in ("sembl", "weighted", "avo"):
            words = f"sfvscan type={kind} half=n v0=1400 dv=20 nv={count} nb=5 --out=stdout"
            call(words, folder / "gather.rsf", folder / "panel.rsf")

    return [partial(three_panels, count) for count in (200, 1)]


def least_times(works, rounds):
    """Ours are short and so get more tries, between the long runs of the others."""
    ours = [partial(velocity_spectra, GATHER, SCAN, threads=1)]
    times = [best_times(ours, 12) + best_times(works, 1) for _ in range(rounds)]
    return np.min(times, axis=0).tolist()


def against_peers(folder):
    plain = partial(plain_conventional, GATHER.samples, GATHER.offsets, VELOCITIES, 0.004)
    conventional = velocity_spectra(GATHER, SCAN).conventional
    works, panel = suvelan(folder) if shutil.which("suvelan") else ([], None)
    one, plain_s, *su = least_times([plain, *works], rounds=6)

    def row(name, seconds, target=None, panel=None):
        difference = "" if panel is None else f"{np.abs(panel - conventional).mean():.4f}"
        wanted = f"{target}: {verdict(seconds >= target * one)}" if target else ""
        return name, f"{seconds * 1e3:.1f}", f"{seconds / one:.1f}", wanted, difference

    rows = [
        row("velpick, all three panels", one),
        row("plain loop, conventional", plain_s, 3, plain()),
    ]
    if su:
        rows.append(row("suvelan, conventional", su[0] - su[1], 10, panel))
    if shutil.which("sfvscan"):
        full, bare = best_times(sfvscan(folder), 2)
        rows.append(row("sfvscan, once for each panel", full - bare))
    columns = ["program", "ms", "times velpick's", "target", "mean difference from velpick"]
    print_table("120 traces × 1500 samples × 200 velocities, one thread", columns, rows)
    print("\nA program's time is less that of a run with one velocity, which starts it and reads.")
    for missing in (name for name in ("suvelan", "sfvscan") if not shutil.which(name)):
        print(f"{missing} is not on the PATH.")
    return one


def least_arithmetic_s():
    """The time for the multiplications of the live samples alone, at the core's measured peak."""
    tau, live = GATHER.time.values[:, None], 0
    for offset in GATHER.offsets:
        t = np.hypot(tau, offset / VELOCITIES)
        live += np.count_nonzero(t <= np.minimum(1.5 * tau, GATHER.time.last))
    each_s = best_time(lambda: multiply_adds(10**6, np.float32(0.5)), 30) / 1e7
    return live / WIDTH * MULTIPLICATIONS * each_s


def two_over_one():
    """For the spectrum, and for arithmetic that shares nothing, which the machine alone limits."""
    sums = [partial(multiply_adds, 300_000, np.float32(0.5))] * 16
    works = [partial(velocity_spectra, GATHER, SCAN, threads=count) for count in (1, 2)]
    works += [partial(run_tasks, sums, count, no_progress) for count in (1, 2)]
    times = best_times(works, 200)
    return times[0] / times[1], times[2] / times[3]


def command_s(folder, *flags, code=0):
    words = [*VELPICK, "spectrum", folder / "gather.sgy", "-o", folder / "spectra.npz", *flags]

    def work():
        done = subprocess.run(words, capture_output=True, text=True, check=False)
        assert done.returncode == code, done.stderr

    return best_time(work, 3)


def run():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        one = against_peers(folder)
        write_gather(folder / "gather.sgy", GATHER, "benchmark")
        start, refusal = command_s(folder), command_s(folder, "--dv", "0.0001", code=1)
    sparse = replace(GATHER, samples=GATHER.samples[::2], offsets=GATHER.offsets[::2])
    sparse_s = best_time(lambda: velocity_spectra(sparse, SCAN, threads=1), 30)
    eta_s = best_time(lambda: eta_spectra(GATHER, 2.0, SCAN, threads=1))
    allocated = peak_allocated_mb(lambda: velocity_spectra(GATHER, SCAN))
    gain, bare_gain = two_over_one()
    limit = f"share of the core's peak rate of multiplication, {WIDTH} lanes"
    rows = [
        ("two threads over one", f"{gain:.2f}", f"1.7: {verdict(gain >= 1.7)}"),
        ("the same for bare arithmetic", f"{bare_gain:.2f}", ""),
        (limit, f"{least_arithmetic_s() / one:.0%}", ""),
        ("60 traces, all summed exactly, one thread", f"{sparse_s * 1e3:.1f} ms", ""),
        ("spectrum of 51 η at one time, one thread", f"{eta_s * 1e3:.0f} ms", ""),
        ("`velpick spectrum`, start to end", f"{start:.2f} s", f"2 s: {verdict(start <= 2)}"),
        ("refusal of `--dv 0.0001`", f"{refusal:.2f} s", f"1 s: {verdict(refusal <= 1)}"),
        ("peak memory of one spectrum", f"{allocated:.0f} MB", ""),
        ("peak memory of this whole process", f"{peak_resident_mb():.0f} MB", ""),
    ]
    print_table("The direct engine on the same gather", ["measure", "result", "target"], rows)
