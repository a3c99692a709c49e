"""The pointer is true, at every display scale. Qt takes the scale once, when it starts."""

import subprocess
import sys

import pytest

from support.processes import environment


@pytest.mark.parametrize("scale", ["1", "1.5", "2"])
def test_a_click_on_a_painted_cell_picks_that_cell_at_any_zoom(line_file, scale):
    command = [sys.executable, "-m", "support.pointer_check", line_file]
    changes = environment(QT_SCALE_FACTOR=scale, QT_QPA_PLATFORM="offscreen")
    run = subprocess.run(command, env=changes, capture_output=True, text=True, timeout=300)
    assert run.returncode == 0, run.stderr
    assert float(run.stdout) == float(scale)
