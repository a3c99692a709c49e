"""Python in a process of its own, which can import the tests' support."""

import os
import sys
from pathlib import Path

VELPICK = [
    sys.executable,
    "-c",
    "import sys; from velpick.app.cli.main import run_process; sys.exit(run_process())",
]


def environment(**changes):
    """This process's environment with these changes; None removes a variable."""
    merged = {**os.environ, "PYTHONPATH": str(Path(__file__).parents[1]), **changes}
    return {name: value for name, value in merged.items() if value is not None}
