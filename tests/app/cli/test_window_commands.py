"""``velpick``, ``velpick FILE`` and ``velpick demo``, on machines with and without a display."""

import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from support.processes import VELPICK, environment
from velpick.app import display
from velpick.app.cli.main import COMMANDS
from velpick.core import open_survey
from velpick.core.io.pick_files import read_picks

NO_DISPLAY = dict.fromkeys(["QT_QPA_PLATFORM", "DISPLAY", "WAYLAND_DISPLAY"])
on_linux = pytest.mark.skipif(sys.platform != "linux", reason="it is about X11")

# The real command, which prints its platform and closes once it has drawn a spectrum.
UNTIL_A_SPECTRUM = """
import sys
from PyQt6.QtCore import QTimer
from PyQt6.QtWidgets import QApplication
from velpick.app.cli.main import run_process
from velpick.app.velocity.spectrum_panel import SpectrumPanel
show = SpectrumPanel.show_spectra
def show_and_close(panel, *arguments):
    show(panel, *arguments)
    print(QApplication.platformName())
    QTimer.singleShot(50, panel.window().close)
SpectrumPanel.show_spectra = show_and_close
sys.exit(run_process())
"""


def run(*command, folder=None, **changes):
    return subprocess.run(
        command, env=environment(**changes), cwd=folder, capture_output=True, text=True, timeout=300
    )


def test_help_names_every_command_and_loads_nothing_heavy():
    done = run(sys.executable, "-X", "importtime", *VELPICK[1:], "--help")
    assert all(f"  {name} " in done.stdout for name in COMMANDS)
    assert not [name for name in ("numpy", "numba", "PyQt6") if name in done.stderr]


@pytest.mark.parametrize("command", COMMANDS)
def test_each_command_has_help_and_a_wrong_call_exits_with_2(velpick, command):
    assert f"usage: velpick {command}" in velpick(command, "--help").out
    assert velpick(command, "--no-such-flag").code == 2


def test_a_mistyped_command_is_guessed_and_a_missing_file_is_named(velpick):
    assert "Did you mean stack?" in velpick("stak").err
    outcome = velpick("absent.sgy")
    assert outcome.code == 1 and "absent.sgy" in outcome.err and outcome.err.count("\n") == 1


@on_linux
def test_with_no_display_the_window_says_what_to_do_and_the_demo_is_written(tmp_path):
    refused = run(*VELPICK, **NO_DISPLAY)
    assert refused.returncode == 1 and "xvfb" in refused.stderr

    done = run(*VELPICK, "demo", folder=tmp_path, **NO_DISPLAY)
    assert (done.returncode, done.stderr) == (0, "")
    line, table, picture = (tmp_path / name for name in done.stdout.split())
    with open_survey(line) as survey:
        assert set(read_picks(table).table.functions) <= set(survey.locations)
    assert picture.read_bytes().startswith(b"\x89PNG")


@on_linux
def test_a_platform_that_cannot_start_ends_with_one_sentence():
    done = run(*VELPICK, **NO_DISPLAY | {"QT_QPA_PLATFORM": "xcb"})
    assert done.returncode == 1
    assert done.stderr.startswith("velpick: ") and done.stderr.count("\n") == 1


@on_linux
def test_a_missing_library_is_named_with_its_package(monkeypatch):
    monkeypatch.setattr(display, "_loads", lambda library: "icccm" not in library)
    assert "install libxcb-icccm4`" in display._lacking(display._FOR_X11)


@pytest.mark.skipif(not shutil.which("xvfb-run"), reason="Xvfb is not installed")
def test_a_real_window_opens_a_file_and_closes_cleanly(line_file):
    done = run("xvfb-run", "-a", sys.executable, "-c", UNTIL_A_SPECTRUM, line_file, **NO_DISPLAY)
    assert done.returncode == 0, done.stderr
    assert set(done.stdout.split()) == {"xcb"}
    assert "Traceback" not in done.stderr


@pytest.mark.parametrize(
    ("name", "content", "cause"),
    [("a.sgy", b"PK\3\4" + bytes(5000), "zip"), ("a.velpick", b'{"format": "velp', "damaged")],
)
def test_a_hopeless_file_is_refused_before_any_window(velpick, tmp_path, name, content, cause):
    (tmp_path / name).write_bytes(content)
    outcome = velpick(tmp_path / name)
    assert outcome.code == 1 and cause in outcome.err


@on_linux
def test_standard_output_on_a_full_disk_is_no_traceback(line_file):
    with Path("/dev/full").open("w") as full:
        command = [*VELPICK, "info", line_file]
        done = subprocess.run(command, stdout=full, stderr=subprocess.PIPE, text=True)
    assert (done.returncode, done.stderr) == (1, "velpick: the disk is full: free some space.\n")
