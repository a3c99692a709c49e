"""Saving what a widget shows as PNG or SVG."""

from pathlib import Path

from PyQt6.QtCore import QBuffer, QIODevice, QPoint
from PyQt6.QtGui import QPainter
from PyQt6.QtSvg import QSvgGenerator
from PyQt6.QtWidgets import QWidget

from velpick.core.errors import OutputError
from velpick.core.io.atomic import atomic_output

PICTURE_FILES = "PNG picture (*.png);;SVG drawing (*.svg)"


def save_picture(widget: QWidget, path: Path, inputs: tuple[Path, ...] = ()) -> None:
    """Write the widget in the format that the ending of ``path`` names."""
    picture = QBuffer()
    picture.open(QIODevice.OpenModeFlag.WriteOnly)
    if path.suffix.lower() == ".png":
        widget.grab().save(picture, "PNG")
    elif path.suffix.lower() == ".svg":
        drawing = QSvgGenerator()
        drawing.setOutputDevice(picture)
        drawing.setSize(widget.size())
        drawing.setViewBox(widget.rect())
        drawing.setResolution(widget.logicalDpiY())
        drawing.setTitle("velpick")
        with QPainter(drawing) as painter:
            widget.render(painter, QPoint())
    else:
        raise OutputError(f"{path} does not name a picture format: end it in .png or .svg.")
    with atomic_output(path, inputs) as scratch:
        scratch.write_bytes(picture.data().data())
