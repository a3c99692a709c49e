"""A program that picks the demo line in the real event loop, and waits mid-drag to be killed."""

import json
import time

from PyQt6.QtWidgets import QApplication

from support.gestures import dragging, press, wait_until
from support.picking import pick, picked, ready, spectrum
from velpick.app.launch import run_window


def work(window):
    window.resize(1366, 720)
    press(window, "Ctrl+D")
    made = {}
    for step in range(3):
        press(window, "PgDown")
        ready(window)
        pick(window, (0.6, 1500), (1.5, 2000 + 100 * step), (2.5, 2800))
        made[window.session.location] = picked(window)
    promised = time.monotonic() + 1
    with dragging(spectrum(window), (2800, 2.5), (3300, 2.7)):
        wait_until(lambda: time.monotonic() > promised)
        print(json.dumps(made), flush=True)
        wait_until(lambda: False)


if __name__ == "__main__":
    application = QApplication([])
    run_window(work)
