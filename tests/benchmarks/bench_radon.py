"""The log-polar engine on square gathers: speed, growth, memory, accuracy and ``auto``."""

import time
from dataclasses import replace
from functools import partial

import numpy as np
from scipy.ndimage import uniform_filter1d
from timing import best_times, peak_allocated_mb, peak_resident_mb, print_table, verdict

from support.radon_reference import spline_spectra, spline_sums
from support.semblance_reference import panels_of, ratio
from velpick.core import velocity_spectra
from velpick.core.jobs.progress import no_progress
from velpick.core.radon import plan
from velpick.core.radon.choice import log_polar_pays, scan_of
from velpick.core.radon.engine import live_traces, scan_panels
from velpick.core.radon.splines import ENERGY, STACK
from velpick.core.synthetic.dense import dense_gather, dense_settings

LEAST_RATIOS = {512: 15, 1024: 40, 2048: 150}
STRETCHES = {"off": None, "0.5": 0.5}
NUMPY_VELOCITIES = 32

cpu_times = partial(best_times, repeats=3, clock=time.process_time)


def numpy_ab(gather, velocities):
    """AB semblance with no mute, in plain numpy: one pass over the gather for each velocity."""
    tau, x, samples = gather.time.values, gather.offsets[:, None], gather.samples
    rows, sums = np.arange(len(x))[:, None], []
    for velocity in velocities:
        place = np.sqrt(tau**2 + (x / velocity) ** 2) / gather.time.step
        live = place <= len(tau) - 1
        cell = np.minimum(place.astype(int), len(tau) - 2)
        below = samples[rows, cell]
        q = live * (below + (place - cell) * (samples[rows, cell + 1] - below))
        sums.append([term.sum(0) for term in (live, x * live, x**2 * live, q, x * q, q * q)])
    n, sx, sxx, sq, sxq, sqq = np.transpose(sums, (1, 2, 0))
    fitted = ratio(sq**2, n) + ratio((sxq - ratio(sx * sq, n)) ** 2, sxx - ratio(sx**2, n))
    return ratio(uniform_filter1d(fitted, 11, axis=0), uniform_filter1d(sqq, 11, axis=0))


def spectra_by(engine, gather, settings):
    return partial(velocity_spectra, gather, replace(settings, engine=engine), threads=1)


def unplanned(work):
    plan._recent.clear()
    work()


def speed(gathers):
    rows, before_s = [], None
    for size, gather in gathers.items():
        settings = dense_settings(size)
        some = settings.velocity_axis("m").values[:: size // NUMPY_VELOCITIES]
        fast = spectra_by("log-polar", gather, settings)
        assert fast().engine == "log-polar"
        works = [partial(numpy_ab, gather, some), partial(unplanned, fast), fast]
        numpy_s, first_s, fast_s = cpu_times(works)
        numpy_s *= size / len(some)
        growth, memory_mb = fast_s / (before_s or fast_s), peak_allocated_mb(works[1])
        met = numpy_s / fast_s >= LEAST_RATIOS[size] and growth <= 5 and memory_mb < 1000
        rows.append([
            size, f"{numpy_s:.1f}", f"{first_s:.2f}", f"{fast_s:.2f}",
            f"{numpy_s / fast_s:.0f} ({LEAST_RATIOS[size]})", f"{growth:.1f}" if before_s else "",
            f"{memory_mb:.0f}", verdict(met),
        ])  # fmt: skip
        before_s = fast_s
    print_table(
        "Log-polar (three panels) against numpy (AB alone): no mute, one thread, CPU time",
        ["N", "numpy, s", "with planning, s", "plan reused, s", "ratio (target)",
         "growth (at most 5)", "peak MB", "targets"],
        rows,
    )  # fmt: skip
    print(f"\nnumpy's time is that of {NUMPY_VELOCITIES} evenly spaced velocities, scaled to all.")
    print(f"The whole process has held at most {peak_resident_mb():.0f} MB.")


def crossover(gathers):
    rows = []
    for size, gather in gathers.items():
        for name, stretch in STRETCHES.items():
            settings = dense_settings(size, stretch)
            velocity = settings.velocity_axis("m")
            works = [spectra_by(engine, gather, settings) for engine in ("direct", "log-polar")]
            if stretch:
                scan = replace(scan_of(gather, velocity, stretch), coordinates="log-polar")
                works.append(partial(scan_panels, gather, scan, settings, no_progress, 1))
            times_s = cpu_times(works, repeats=2)
            pays = log_polar_pays(gather, velocity, stretch)
            rows.append([
                size, name, f"{times_s[0]:.3f}", f"{times_s[1]:.3f}",
                f"{times_s[2]:.3f}" if stretch else "", "log-polar" if pays else "direct",
                f"{times_s[pays] / min(times_s[:2]):.2f}",
            ])  # fmt: skip
    print_table(
        "The two engines: one thread, CPU seconds",
        ["N", "stretch mute", "direct", "log-polar", "the same without log-log coordinates",
         "auto takes", "its time over the faster's"],
        rows,
    )  # fmt: skip


def fast_sums(gather, settings):
    """Σq and Σq² as the engine first forms them, each time by velocity."""
    planned = plan.plan_for(scan_of(gather, settings.velocity_axis("m"), settings.stretch))
    traces, sums = live_traces(planned, gather), planned.blank_sums()
    planned.block_sums(traces, sums, 1, no_progress)
    for run in planned.velocity_runs():
        edges, planes = planned.edges(traces, run), planned.blank_planes(run)
        planned.edge_sums(traces, run, edges, planes)
        sums[run] *= edges.is_filled(gather.time.count)[..., None]
        sums[run] += planes[..., : gather.time.count].transpose(0, 2, 1)
    peak = np.abs(gather.samples).max()
    return sums[..., STACK].T * peak, sums[..., ENERGY].T * peak**2


def accuracy(gathers):
    rows = []
    for size, gather in gathers.items():
        every = size**2 // 2**16 + 1
        for name, stretch in STRETCHES.items():
            settings = dense_settings(size, stretch)
            truths = spline_sums(gather, settings.velocity_axis("m").values[::every], stretch)
            s, e = (
                100 * np.linalg.norm(sums[:, ::every] - truth) / np.linalg.norm(truth)
                for sums, truth in zip(fast_sums(gather, settings), truths, strict=True)
            )
            truth, energy = spline_spectra(gather, settings, every)
            panels = panels_of(spectra_by("log-polar", gather, settings)())[:, :, ::every]
            errors = np.abs(panels - truth)[:, energy > 1e-3 * energy.max()]
            worst, mean = errors.max(), errors.mean(axis=1).max()
            rows.append([
                size, name, f"{s:.3f}", f"{e:.3f}", f"{worst:.4f}", f"{mean:.0e}",
                verdict(s <= 0.15 and e <= 0.4 and worst <= 0.02 and mean <= 3e-4),
            ])  # fmt: skip
    print_table(
        "Errors against the direct sum of splines in float64",
        ["N", "stretch mute", "Σq, % (0.15)", "Σq², % (0.4)", "semblance, largest (0.02)",
         "mean (3e-4)", "targets"],
        rows,
    )  # fmt: skip


def run():
    gathers = {size: dense_gather(size) for size in LEAST_RATIOS}
    speed(gathers)
    crossover(gathers)
    accuracy(gathers)
