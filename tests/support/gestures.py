"""Real mouse and key events, aimed at points in a panel's data."""

import time
from contextlib import contextmanager

from PyQt6.QtCore import QPoint, QPointF, Qt, QTimer
from PyQt6.QtGui import QKeySequence, QWheelEvent
from PyQt6.QtTest import QTest
from PyQt6.QtWidgets import QAbstractButton, QApplication

LEFT, RIGHT = Qt.MouseButton.LeftButton, Qt.MouseButton.RightButton
PLAIN, SHIFT = Qt.KeyboardModifier.NoModifier, Qt.KeyboardModifier.ShiftModifier


def wait_until(condition, timeout_s=90):
    """Run the event loop until ``condition()``. The time allows for compiling."""
    deadline = time.monotonic() + timeout_s
    QApplication.processEvents()
    while not condition():
        assert time.monotonic() < deadline, "timed out"
        time.sleep(0.002)
        QApplication.processEvents()


def settle(*owners):
    """Wait until every job of these workspaces or dialogs has ended and been delivered."""
    wait_until(lambda: not any(owner.jobs.busy for owner in owners))
    QApplication.processEvents()


def pixel(panel, x, y):
    QApplication.processEvents()
    return panel.canvas.to_pixel(x, y).toPoint()


def hover(panel, x, y):
    for nudge in (QPoint(1, 1), QPoint()):
        QTest.mouseMove(panel.canvas.viewport(), pixel(panel, x, y) + nudge)
    QApplication.processEvents()


def click(panel, x, y, button=LEFT):
    QTest.mouseClick(panel.canvas.viewport(), button, PLAIN, pixel(panel, x, y))


@contextmanager
def dragging(panel, start, end, button=LEFT, modifier=PLAIN):
    """Press at ``start`` and move to ``end``; the button is let go after the block."""
    surface, first, last = panel.canvas.viewport(), pixel(panel, *start), pixel(panel, *end)
    QTest.mousePress(surface, button, modifier, first)
    for point in ((first + last) / 2, last):
        QTest.mouseMove(surface, point)
    yield
    QTest.mouseRelease(surface, button, modifier, last)


def drag(panel, start, end, button=LEFT, modifier=PLAIN):
    with dragging(panel, start, end, button, modifier):
        pass


def box(panel, corner, opposite):
    drag(panel, corner, opposite, modifier=SHIFT)


def scroll(panel, x, y, notches, modifier=PLAIN):
    point = QPointF(pixel(panel, x, y))
    wheel = QWheelEvent(
        point, point, QPoint(), QPoint(0, 120 * notches), Qt.MouseButton.NoButton, modifier,
        Qt.ScrollPhase.NoScrollPhase, False,
    )  # fmt: skip
    QApplication.sendEvent(panel.canvas.viewport(), wheel)


def press(widget, keys):
    """Press a shortcut such as "Ctrl+Z" in the widget's window."""
    window = widget.window()
    if not window.isActiveWindow():
        window.activateWindow()
        wait_until(window.isActiveWindow, 5)
    combination = QKeySequence(keys)[0]
    QTest.keyClick(
        window.focusWidget() or window, combination.key(), combination.keyboardModifiers()
    )


def type_into(control, text):
    """Replace the text of a spin box or a line edit, and press Enter."""
    control.selectAll()
    QTest.keyClicks(control, text)
    QTest.keyClick(control, Qt.Key.Key_Return)


def click_button(parent, text):
    (button,) = (
        b for b in parent.findChildren(QAbstractButton) if b.text().replace("&", "") == text
    )
    QTest.mouseClick(button, LEFT)


@contextmanager
def answering(*handlers):
    """Handle the modal dialogs that the block opens: each by a button's text or by a function."""
    waiting, errors, handled = list(handlers), [], []

    def poll():
        dialog = QApplication.activeModalWidget()
        if dialog is None or dialog in handled:
            return
        handled.append(dialog)
        try:
            handler = waiting.pop(0)
            click_button(dialog, handler) if isinstance(handler, str) else handler(dialog)
        except Exception as error:
            errors.append(error)
            dialog.reject()

    timer = QTimer()
    timer.timeout.connect(poll)
    timer.start(5)
    try:
        yield
        wait_until(lambda: errors or not waiting, 60)
    finally:
        timer.stop()
    if errors:
        raise errors[0]
