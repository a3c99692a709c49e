"""What the benchmarks share: clocks, memory and Markdown tables."""

import platform
import sys
import time
import tracemalloc
from pathlib import Path

from velpick.core.jobs.batch import processor_count


def best_time(work, repeats=5, clock=time.perf_counter):
    """The least seconds that ``work()`` takes, after one call that compiles and warms it."""
    return best_times([work], repeats, clock)[0]


def best_times(works, repeats=5, clock=time.perf_counter):
    """``best_time`` of each, taken in turns so that a busy spell slows all alike."""
    best = [float("inf")] * len(works)
    for work in works:
        work()
    for _ in range(repeats):
        for index, work in enumerate(works):
            start = clock()
            work()
            best[index] = min(best[index], clock() - start)
    return best


def peak_allocated_mb(work):
    """The most memory that Python, numpy and numba hold at once for ``work()``."""
    tracemalloc.start()
    try:
        work()
        return tracemalloc.get_traced_memory()[1] / 1e6
    finally:
        tracemalloc.stop()


def peak_resident_mb():
    """The most memory that this process has held; NaN where the system does not say."""
    try:
        import resource
    except ImportError:
        return float("nan")
    peak = resource.getrusage(resource.RUSAGE_SELF).ru_maxrss
    return peak / 1e6 if sys.platform == "darwin" else peak * 1024 / 1e6


def print_table(title, columns, rows):
    """Print a heading and a Markdown table."""
    print(f"\n### {title}\n")
    for row in (columns, ["---"] * len(columns), *rows):
        print("| " + " | ".join(map(str, row)) + " |")
    sys.stdout.flush()


def verdict(met):
    return "met" if met else "MISSED"


def hardware():
    """One line on the processor and the software."""
    import llvmlite.binding
    import numba
    import numpy

    name, cpuinfo = platform.processor() or platform.machine(), Path("/proc/cpuinfo")
    if cpuinfo.exists():
        lines = [line for line in cpuinfo.read_text().splitlines() if line.startswith("model name")]
        name = lines[0].partition(":")[2].strip() if lines else name
    return (
        f"{name} ({llvmlite.binding.get_host_cpu_name()}), {processor_count()} processors, "
        f"{platform.system()}, Python {platform.python_version()}, "
        f"numpy {numpy.__version__}, numba {numba.__version__}"
    )
