"""A program that checks the pointer against the picture, at the display scale in force."""

import sys
from dataclasses import replace
from pathlib import Path

import numpy as np
from PyQt6.QtCore import QPoint
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QApplication

from support.gestures import LEFT, PLAIN, press, scroll
from support.picking import picked, ready, spectrum
from velpick.app.window import Window

CONTROL = PLAIN.ControlModifier


def bright_centre(panel):
    """The middle of the one bright cell, read from the painted pixels, in the mouse's units."""
    image = panel.canvas.viewport().grab().toImage()
    pixels = np.frombuffer(image.bits().asstring(image.sizeInBytes()), np.uint8)
    blue, green, red, _ = np.moveaxis(pixels.reshape(image.height(), -1, 4).astype(int), 2, 0)
    rows, columns = np.nonzero((green > 150) & (green - blue > 40) & (red < 255))
    x, y = ((n.mean() + 0.5) / image.devicePixelRatio() for n in (columns, rows))
    return QPoint(round(x), round(y))


def check(window, time_s, velocity):
    panel, space = spectrum(window), window.velocity
    point = panel.canvas.viewport().mapTo(window, bright_centre(panel))
    width, height = (abs(size) for size in panel.view.viewPixelSize())
    QTest.mouseMove(window.windowHandle(), point)
    time_text, velocity_text, value, *_ = space.readout.text().split("     ")
    QTest.mouseClick(window.windowHandle(), LEFT, PLAIN, point)
    ((found_s, found),) = picked(window)
    read_out = float(time_text.split()[0]), float(velocity_text.split()[0])
    for t, v in (read_out, (time_s, velocity)):
        assert abs(found_s - t) <= height and abs(found - v) <= width, (found_s, t, found, v)
    press(window, "Ctrl+Z")
    panel.canvas.left.emit()
    return float(value.split()[1])


def main(path):
    window = Window()
    window.resize(1366, 720)
    window.show()
    window.open_path(path)
    analysis = ready(window)
    spectra, row, column = analysis.spectra, 301, 77
    time_s, velocity = spectra.time.values[row], spectra.velocity.values[column]
    for reach, notches in ((3, 0), (0, 12), (0, 6)):
        spike = np.zeros_like(spectra.conventional)
        spike[row - reach : row + reach + 1, column - reach : column + reach + 1] = 1
        shown = replace(analysis, spectra=replace(spectra, conventional=spike), peak=1.0)
        window.velocity.panels.show_analysis(shown)
        for modifier in (PLAIN, CONTROL):
            scroll(spectrum(window), velocity, time_s, notches, modifier)
        assert check(window, time_s, velocity) == 1
    print(window.devicePixelRatio())
    window.close_without_asking()


if __name__ == "__main__":
    application = QApplication([])
    main(Path(sys.argv[1]))
