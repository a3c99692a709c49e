"""Kernels are cached even where they are installed read-only."""

import subprocess
import sys

import pytest

from support.processes import environment

MODULE = """
from velpick.core.compiled import kernel
from velpick.core.jobs.compiling import is_compiling

@kernel()
def double(x):
    return 2 * x

print(double(21), sum(double.stats.cache_hits.values()), is_compiling())
"""


@pytest.mark.skipif(sys.platform != "linux", reason="it moves the cache folder as Linux does")
def test_a_folder_that_cannot_hold_the_cache_leaves_it_to_the_users(tmp_path):
    (tmp_path / "installed.py").write_text(MODULE)
    # Permissions do not stop the root user, but a file in the folder's place does.
    (tmp_path / "__pycache__").touch()
    changes = environment(XDG_CACHE_HOME=str(tmp_path / "user"), NUMBA_CACHE_DIR=None)
    command = [sys.executable, tmp_path / "installed.py"]
    runs = [subprocess.check_output(command, env=changes, text=True).split() for _ in range(2)]
    assert runs == [["42", "0", "False"], ["42", "1", "False"]]
