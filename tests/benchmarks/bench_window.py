"""How quickly the window answers, at 1920 × 1080, on gathers of 120 traces × 1500 samples."""

import os
import statistics
import subprocess
import sys
import tempfile
import time
from dataclasses import replace
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QEventLoop, Qt, QTimer
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication
from timing import print_table, verdict

from support.gestures import LEFT, PLAIN, pixel, press
from support.processes import VELPICK
from velpick.app.kit.theme import apply_theme
from velpick.app.launch import keep_responsive
from velpick.app.window import TITLES, Window
from velpick.core.synthetic.lines import demo_line
from velpick.core.traces import Sampling
from velpick.core.velocity.settings import AnalysisSettings

# The command itself, which ends once its first spectrum has been painted.
FIRST_SPECTRUM = """
import os, sys
from velpick.app.cli.main import run_process
from velpick.app.velocity.spectrum_panel import SpectrumPanel
from PyQt6.QtCore import QTimer
show = SpectrumPanel.show_spectra
def show_and_end(panel, *arguments):
    show(panel, *arguments)
    QTimer.singleShot(0, lambda: (panel.window().repaint(), os._exit(0)))
SpectrumPanel.show_spectra = show_and_end
run_process()
"""


def run():
    with tempfile.TemporaryDirectory() as folder:
        os.environ["VELPICK_HOME"] = folder
        path = Path(folder) / "line.sgy"
        offsets, time_axis = np.arange(1, 121) * 25.0, Sampling(0.0, 0.004, 1500)
        model = replace(demo_line(small=True), offsets=offsets, time=time_axis)
        model.write(path)
        application = QApplication([])
        apply_theme("light")
        window = Window()
        keep_responsive(window)
        window.resize(1920, 1080)
        window.show()
        application.processEvents()
        window.opener.open(path)
        loading = ("the first opening, which loads the compiler", longest_gap_ms(window))
        window.session.edit("Pick", picks=model.true_picks(every=4), analysis=AnalysisSettings(2))
        rest(window)
        figures = [
            ("Step to a location computed ahead", steps_ms(window, ahead=True), 30),
            ("Step to any other location", steps_ms(window, ahead=False), 100),
            ("One frame of a drag", drag_frame_ms(window), 1000 / 60),
            *((f"Longest stall: {name}", ms, 50) for name, ms in [loading, *stalls_ms(window)]),
        ]
        window.close_without_asking()
        application.processEvents()
        figures.append(("From the command to the first spectrum", command_ms(path), 2000))
        figures.append(("`velpick --help`", help_ms(), 300))
    rows = [
        (name, f"{ms:.0f}", f"{limit:.0f}", f"{ms / limit:.2f}", verdict(ms <= limit))
        for name, ms, limit in figures
    ]
    print_table("The window", ["", "ms", "limit, ms", "share of the limit", ""], rows)


def run_until(condition):
    while not condition():
        QApplication.processEvents(QEventLoop.ProcessEventsFlag.WaitForMoreEvents)
    QApplication.processEvents()


def rest(window, pause_s=0.15):
    """Until the jobs, and those that timers start after them, have ended."""
    for _ in range(3):
        end = time.perf_counter() + pause_s
        run_until(lambda end=end: time.perf_counter() > end and not busy(window))


def busy(window):
    return any(workspace.jobs.busy for workspace in window.workspaces.values())


def steps_ms(window, ahead):
    """The median time from the key to the end of painting."""
    session, space, times = window.session, window.velocity, []
    session.go_to(session.stops[0])
    for _ in range(11):
        rest(window, 0.05)
        start = time.perf_counter()
        if ahead:
            press(window, "PgDown")
        else:
            session.go_to(101 + (session.location - 101 + 7) % 24)
        run_until(lambda: space.analyses.current is not None)
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)


def drag_frame_ms(window):
    session, panel = window.session, window.velocity.panels.spectra["conventional"]
    session.go_to(next(iter(session.project.picks.functions)))
    rest(window)
    pick, surface = session.function.picks[4], panel.canvas.viewport()
    points = [pixel(panel, pick.velocity + 15 * i, pick.time_s) for i in range(60)]
    QTest.mousePress(surface, LEFT, PLAIN, points[0])
    times = []
    for point in points[10:]:
        start = time.perf_counter()
        QTest.mouseMove(surface, point)
        QApplication.processEvents()
        QApplication.processEvents()
        times.append(time.perf_counter() - start)
    QTest.mouseRelease(surface, LEFT, PLAIN, points[-1])
    return 1000 * statistics.median(times)


def stalls_ms(window):
    session, space = window.session, window.velocity
    fine = replace(session.project.spectrum, dv=2.0)
    line = window.workspace("Line")
    jobs = {
        "spectra of 2000 velocities": lambda: session.edit("Scan", spectrum=fine),
        "undoing that": session.undo_stack.undo,
        "trial stacks": lambda: space.trial_stacks.set_mode("constant"),
        "picking the line": space.functions.autopick_all,
        "residual moveout": line.go_to_worst,
        "stacking the line": lambda: window.bring_to_front("Line"),
    }
    for name, start in jobs.items():
        start()
        QApplication.processEvents()
        yield name, longest_gap_ms(window)
        space.trial_stacks.set_mode("")
        rest(window, 0.02)
    for title in TITLES[2:]:
        window.bring_to_front(title).open_demo()
        rest(window)
        window.front.open_demo()
        yield f"the demo of {title}", longest_gap_ms(window)


def longest_gap_ms(window):
    """Between the ticks of a 1 ms timer, until the jobs have ended."""
    ticks, timer = [time.perf_counter()], QTimer()
    timer.setTimerType(Qt.TimerType.PreciseTimer)
    timer.timeout.connect(lambda: ticks.append(time.perf_counter()))
    timer.start(1)
    rest(window)
    timer.stop()
    return 1000 * np.diff(ticks).max()


def command_ms(path):
    return process_ms([sys.executable, "-c", FIRST_SPECTRUM, str(path)])


def help_ms():
    return process_ms([*VELPICK, "--help"])


def process_ms(command):
    times = []
    for _ in range(5):
        start = time.perf_counter()
        subprocess.run(command, check=True, capture_output=True, timeout=300)
        times.append(time.perf_counter() - start)
    return 1000 * statistics.median(times)
