"""Accelerated Gold against its plain form and against PyLops' FISTA, and a whole real line."""

import tempfile
import time
from functools import partial
from pathlib import Path

import numpy as np
from timing import best_time, best_times, peak_allocated_mb, print_table, verdict

from support.deconvolution import objective, pylops_fista, relative_error
from velpick.core.deconvolution.gold import signed_gold, sparseness_weight
from velpick.core.deconvolution.settings import DeconvolutionSettings, DesignRegion, WaveletSettings
from velpick.core.deconvolution.survey import deconvolve_part, deconvolve_survey, design_for_survey
from velpick.core.io.survey import open_survey
from velpick.core.jobs.batch import Execution, processor_count
from velpick.core.synthetic.reflectivity import sparse_model, write_model

LINE = Path(__file__).resolve().parents[3] / "shared" / "data" / "poststack" / "npra_31_81.sgy"
DEFAULTS = DeconvolutionSettings()


class _Reached(Exception):
    pass


def fista_iterations_to(target, traces, wavelet, weight):
    """The first iteration whose objective is no higher than ``target``, from an untimed run."""
    reached = []

    def watch(x):
        reached.append(objective(x, traces, wavelet, weight))
        if reached[-1] <= target:
            raise _Reached

    try:
        pylops_fista(traces, wavelet, weight, 5000, watch=watch)
    except _Reached:
        return len(reached)
    raise AssertionError("FISTA did not reach Gold's objective")


def against_plain_and_fista():
    model = sparse_model(traces=250)
    problem = model.samples, model.wavelet, sparseness_weight(model.wavelet, model.noise_rms)
    fast = signed_gold(*problem)
    steps = fista_iterations_to(objective(fast.reflectivity, *problem), *problem)
    ways = [partial(pylops_fista, *problem, steps, way) for way in ("fft", "overlapadd")]
    gold_s, *fista_s = best_times([partial(signed_gold, *problem), *ways], 3, time.process_time)
    start = time.process_time()
    plain = signed_gold(*problem, iterations=5000, tolerance=None, accelerated=False)
    plain_s = time.process_time() - start

    def row(name, iterations, seconds, x, least):
        ratio = seconds / gold_s
        apart = np.mean(list(map(relative_error, fast.reflectivity, x)))
        target = f"{least}: {verdict(ratio >= least)}"
        return name, iterations, f"{seconds:.2f}", f"{ratio:.1f}", target, f"{apart:.2%}"

    print_table(
        "250 traces × 400 samples at S/N 5, one thread",
        ["solver", "iterations", "processor s", "times Gold's", "target", "mean L2 from Gold"],
        [
            ("Gold", f"{np.median(fast.iterations):.0f} (median)", f"{gold_s:.2f}", 1, "", ""),
            row("Gold, unaccelerated", 5000, plain_s, plain.reflectivity, 15),
            row("PyLops FISTA, to the same objective", steps, min(fista_s), ways[0](), 1),
        ],
    )


def real_line(folder):
    with open_survey(LINE) as survey:
        design = partial(design_for_survey, survey, WaveletSettings(), DesignRegion(), DEFAULTS)
        box = np.arange(142, 392), design(), DEFAULTS, survey.time.between(1.864, 2.264)
        works = {
            "the design": design,
            "a box of 250 traces × 400 ms": partial(deconvolve_part, survey, *box),
            "the whole line, to SEG-Y": partial(
                deconvolve_survey, survey, design(), DEFAULTS, folder / "out.sgy"
            ),
        }
        rows = [(name, f"{best_time(work, 1):.2f}") for name, work in works.items()]
    title = f"{LINE.name}, 534 × 1501, default settings, {processor_count()} threads"
    print_table(title, ["work", "s"], rows)


def streaming(folder):
    rows = []
    for traces in (1000, 4000):
        write_model(sparse_model(traces=traces), folder / "in.sgy", "sparse")
        with open_survey(folder / "in.sgy") as survey:
            design = design_for_survey(survey, WaveletSettings(), DesignRegion(), DEFAULTS)
            work = partial(
                deconvolve_survey, survey, design, DEFAULTS, folder / "out.sgy",
                execution=Execution(workers=2),
            )  # fmt: skip
            rows.append((traces, f"{peak_allocated_mb(work):.0f}"))
    print_table("Memory as the file grows, two threads", ["traces of 400 samples", "peak MB"], rows)


def run():
    against_plain_and_fista()
    with tempfile.TemporaryDirectory() as folder:
        streaming(Path(folder))
        if LINE.exists():
            real_line(Path(folder))
