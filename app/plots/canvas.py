"""The drawing surface of a plot, and the gestures that are the same on all of them."""

from collections.abc import Callable
from dataclasses import dataclass

import pyqtgraph as pg
from PyQt6.QtCore import QEvent, QPointF, QRectF, QSize, Qt, pyqtSignal
from PyQt6.QtGui import QKeyEvent, QMouseEvent, QPainter, QWheelEvent

from velpick.app.plots.axes import Axis
from velpick.app.plots.sketch import Sketch

CLICK_SLACK_PX = 5
"""A press that wanders less than this is a click, at the place where it began."""

_ZOOM_PER_NOTCH = 0.8
_Button = Qt.MouseButton
_Modifier = Qt.KeyboardModifier


@dataclass
class _Press:
    button: Qt.MouseButton
    start_px: QPointF
    last_px: QPointF
    gesture: str
    moved: bool = False


class Canvas(pg.GraphicsView):
    """Turns the mouse into signals in data coordinates.

    The wheel zooms the main axis, and the other one with Ctrl. A drag pans, unless it starts on
    something that ``grabber`` claims; with Shift it draws a box; with the right button it zooms to
    the box.
    """

    hovered = pyqtSignal(float, float)
    left = pyqtSignal()
    clicked = pyqtSignal(float, float)
    right_clicked = pyqtSignal(float, float)
    dragged = pyqtSignal(float, float)
    dropped = pyqtSignal()
    boxed = pyqtSignal(QRectF)

    def __init__(self, downward: bool) -> None:
        super().__init__()
        self.grabber: Callable[[float, float], bool] = lambda x, y: False
        self._downward = downward
        self._press: _Press | None = None
        self.view = pg.ViewBox(
            enableMenu=False, enableMouse=False, invertY=downward, defaultPadding=0
        )
        self.view.disableAutoRange()
        self.sketch = Sketch(self)
        self.x_axis, self.y_axis = (Axis(side, self.fontMetrics()) for side in ("bottom", "left"))
        self.grid = pg.GraphicsLayout()
        self.grid.setContentsMargins(0, 0, 0, 0)
        self.grid.setSpacing(0)
        self.grid.addItem(self.y_axis, 0, 0)
        self.grid.addItem(self.view, 0, 1)
        self.grid.addItem(self.x_axis, 1, 1)
        self.x_axis.linkToView(self.view)
        self.y_axis.linkToView(self.view)
        self.setCentralItem(self.grid)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.setAcceptDrops(False)
        # The view paints its own ground.
        self.viewport().setAutoFillBackground(False)
        self.viewport().setAttribute(Qt.WidgetAttribute.WA_OpaquePaintEvent)
        self.setMinimumSize(40, 90)

    def sizeHint(self) -> QSize:
        return QSize(240, 150)

    def drawForeground(self, painter: QPainter, area: QRectF) -> None:
        self.sketch.paint(painter)

    def to_data(self, pixel: QPointF) -> tuple[float, float]:
        point = self.view.mapSceneToView(self.viewportTransform().inverted()[0].map(pixel))
        return point.x(), point.y()

    def to_pixel(self, x: float, y: float) -> QPointF:
        return QPointF(self.viewportTransform().map(self.view.mapViewToScene(QPointF(x, y))))

    def _on_plot(self, pixel: QPointF) -> bool:
        return bool(self.view.viewRect().contains(*self.to_data(pixel)))

    def mousePressEvent(self, event: QMouseEvent) -> None:
        pixel = event.position()
        if self._press or not self._on_plot(pixel):
            return
        gesture = "pan"
        if event.button() == _Button.RightButton:
            gesture = "zoom"
        elif event.button() == _Button.LeftButton:
            if event.modifiers() & _Modifier.ShiftModifier:
                gesture = "box"
            elif self.grabber(*self.to_data(pixel)):
                gesture = "drag"
        self._press = _Press(event.button(), pixel, pixel, gesture)

    def mouseDoubleClickEvent(self, event: QMouseEvent) -> None:
        self.mousePressEvent(event)

    def mouseMoveEvent(self, event: QMouseEvent) -> None:
        pixel, press = event.position(), self._press
        if press is not None:
            travel = pixel - press.start_px
            press.moved |= max(abs(travel.x()), abs(travel.y())) > CLICK_SLACK_PX
            if not press.moved:
                return
            self._continue(press, pixel)
        if self._on_plot(pixel):
            self.hovered.emit(*self.to_data(pixel))
        elif press is None:
            self.left.emit()

    def _continue(self, press: _Press, pixel: QPointF) -> None:
        if press.gesture == "pan":
            (x0, y0), (x1, y1) = self.to_data(press.last_px), self.to_data(pixel)
            self.view.translateBy(x=x0 - x1, y=y0 - y1)
        elif press.gesture == "drag":
            self.dragged.emit(*self._within_view(pixel))
        else:
            corners = (QPointF(*self._within_view(p)) for p in (press.start_px, pixel))
            self.view.updateScaleBox(*(self.view.mapFromView(corner) for corner in corners))
        press.last_px = pixel

    def _within_view(self, pixel: QPointF) -> tuple[float, float]:
        (x, y), ((x0, x1), (y0, y1)) = self.to_data(pixel), self.view.viewRange()
        return min(max(x, x0), x1), min(max(y, y0), y1)

    def mouseReleaseEvent(self, event: QMouseEvent) -> None:
        press = self._press
        if press is None or event.button() != press.button:
            return
        self._press = None
        if press.gesture == "drag":
            self.dropped.emit()
        elif not press.moved and press.gesture != "box":
            if press.button != _Button.MiddleButton:
                signal = self.clicked if press.gesture == "pan" else self.right_clicked
                signal.emit(*self.to_data(press.start_px))
        elif press.moved and press.gesture != "pan":
            self.view.rbScaleBox.hide()
            corners = (QPointF(*self._within_view(p)) for p in (press.start_px, event.position()))
            box = QRectF(*corners).normalized()
            if press.gesture == "box":
                self.boxed.emit(box)
            elif not box.isEmpty():
                self.view.setRange(box, padding=0)

    def wheelEvent(self, event: QWheelEvent) -> None:
        factor = _ZOOM_PER_NOTCH ** (event.angleDelta().y() / 120)
        other_axis = bool(event.modifiers() & _Modifier.ControlModifier)
        axis = "y" if self._downward != other_axis else "x"
        self.view.scaleBy(center=QPointF(*self.to_data(event.position())), **{axis: factor})
        event.accept()

    def leaveEvent(self, event: QEvent) -> None:
        self.left.emit()

    def keyPressEvent(self, event: QKeyEvent) -> None:
        event.ignore()
