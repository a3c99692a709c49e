"""Attenuation attributes on a real line, against PyWavelets, and a cube's memory as it grows."""

import tempfile
import time
from pathlib import Path

import numpy as np
import pywt
from timing import best_time, best_times, peak_allocated_mb, print_table, verdict

from velpick.core.attenuation.attributes import (
    KINDS,
    Attribute,
    attribute_section,
    attribute_traces,
)
from velpick.core.attenuation.scale import scale_frequencies
from velpick.core.attenuation.volume import LineVolume, SurveyVolume
from velpick.core.attenuation.whole_survey import write_attribute
from velpick.core.io.headers import new_headers
from velpick.core.io.segy_writer import segy_writer
from velpick.core.io.survey import open_survey
from velpick.core.jobs.batch import Execution
from velpick.core.traces import Sampling

LINE = Path(__file__).resolve().parents[3] / "shared" / "data" / "poststack" / "npra_31_81.sgy"
TWO_THREADS = Execution(workers=2)


def write_noise(path, inlines, crosslines, samples):
    random, numbers = np.random.default_rng(0), np.arange(1, crosslines + 1)
    with segy_writer(path, Sampling(0.0, 0.004, samples), "m", []) as writer:
        for inline in range(1, inlines + 1):
            white = random.standard_normal((crosslines, samples + 1), np.float32)
            headers = new_headers(crosslines, cdp=numbers, inline=inline, crossline=numbers)
            writer.append(white[:, 1:] + white[:, :-1], headers)
    return path


def against_pywavelets(survey, title):
    indices = np.arange(survey.trace_count)
    samples, centre = survey.read_traces(indices), 6 / (2 * np.pi)
    scales = centre / (scale_frequencies(survey.time.step) * survey.time.step)
    volume = LineVolume(samples, survey.time)
    ours, *theirs = best_times(
        [
            lambda: attribute_traces(volume, indices, Attribute("scale-centroid")),
            lambda: pywt.cwt(samples, scales, f"cmor2.0-{centre}", method="fft"),
            lambda: pywt.cwt(samples, scales, f"cmor2.0-{centre}", method="conv"),
        ],
        repeats=5,
        clock=time.process_time,
    )
    print_table(
        f"Centroid of scale, {title}, {len(scales)} scales, one thread",
        ["PyWavelets' transform alone", "its ms", "our ms, whole attribute", "ratio", "target", ""],
        [
            [
                method,
                f"{1e3 * t:.0f}",
                f"{1e3 * ours:.1f}",
                f"{t / ours:.1f}",
                10,
                verdict(t >= 10 * ours),
            ]
            for method, t in zip(("by FFT", "by convolution (its default)"), theirs, strict=True)
        ],
    )


def each_attribute(survey, title):
    rows, indices = [], np.arange(survey.trace_count)
    for name in list(KINDS)[:-1]:
        arguments = SurveyVolume(survey), indices, Attribute(name), TWO_THREADS
        seconds = best_time(lambda arguments=arguments: attribute_section(*arguments), repeats=2)
        target = 3 if name == "reassigned-centroid" else 1
        rows.append([name, f"{seconds:.3f}", target, verdict(seconds <= target)])
    print_table(f"Attributes, {title}, two threads", ["attribute", "s", "target, s", ""], rows)


def cube_memory(folder):
    peaks = []
    for inlines in (100, 300):
        with open_survey(write_noise(folder / "cube.sgy", inlines, 200, 500)) as survey:
            peaks.append([
                peak_allocated_mb(
                    lambda name=name, survey=survey: write_attribute(
                        survey, Attribute(name), folder / "out.sgy", execution=TWO_THREADS
                    )
                )
                for name in ("centroid", "inverse-q")
            ])  # fmt: skip
    print_table(
        "Peak memory while a cube's attribute is written, two threads",
        ["attribute", "MB for 20,000 traces", "MB for 60,000", "ratio", "target", ""],
        [
            [
                name,
                f"{small:.0f}",
                f"{large:.0f}",
                f"{large / small:.2f}",
                "under 1.5",
                verdict(large < 1.5 * small),
            ]
            for name, small, large in zip(("centroid", "inverse-q"), *peaks, strict=True)
        ],
    )


def run() -> None:
    with tempfile.TemporaryDirectory() as scratch:
        folder = Path(scratch)
        path = LINE if LINE.exists() else write_noise(folder / "noise.sgy", 1, 534, 1501)
        with open_survey(path) as survey:
            title = f"{path.name} ({survey.trace_count} × {survey.time.count})"
            against_pywavelets(survey, title)
            each_attribute(survey, title)
        cube_memory(folder)


if __name__ == "__main__":
    run()
