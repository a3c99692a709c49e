"""``python tests/benchmarks [topic ...]``: run the benchmarks, each in its own process."""

import argparse
import os
import subprocess
import sys
from pathlib import Path

from timing import hardware

FOLDER = Path(__file__).resolve().parent


def main():
    known = sorted(path.stem.removeprefix("bench_") for path in FOLDER.glob("bench_*.py"))
    parser = argparse.ArgumentParser(prog="python tests/benchmarks", description=__doc__)
    parser.add_argument("topics", nargs="*", metavar="topic", help=", ".join(known))
    topics = parser.parse_args().topics or known
    if unknown := sorted(set(topics) - set(known)):
        parser.error(f"no benchmark of {', '.join(unknown)}: choose from {', '.join(known)}")

    paths = [str(FOLDER), str(FOLDER.parent), os.environ.get("PYTHONPATH", "")]
    environment = {
        "OMP_NUM_THREADS": "1",
        "OPENBLAS_NUM_THREADS": "1",
        "QT_QPA_PLATFORM": "offscreen",
        **os.environ,
        "PYTHONPATH": os.pathsep.join(filter(None, paths)),
    }
    print(hardware())
    failed = []
    for topic in topics:
        print(f"\n## {topic}", flush=True)
        command = [sys.executable, "-c", f"import bench_{topic}; bench_{topic}.run()"]
        if subprocess.run(command, env=environment, check=False).returncode:
            failed.append(topic)
    if failed:
        sys.exit(f"These benchmarks failed: {', '.join(failed)}")


if __name__ == "__main__":
    main()
