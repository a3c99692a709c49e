"""Shows workspaces and saves pictures of them."""

from PyQt6.QtWidgets import QApplication

from support.gestures import settle
from velpick.app.kit.theme import apply_theme

APPLICATION = QApplication.instance() or QApplication([])


class Studio:
    def __init__(self, folder, data):
        self._folder, self._data, self._shown = folder, data, []
        folder.mkdir(exist_ok=True)
        apply_theme("light")

    def __enter__(self):
        return self

    def __exit__(self, *error):
        for widget in self._shown:
            getattr(widget, "close_without_asking", widget.close)()

    def real_file(self, name):
        """The path of a file in the data folder; None, with a remark, if it is not there."""
        path = next(self._data.rglob(name), None) if self._data else None
        if path is None:
            print(f"{name} not found: its pictures are left as they are")
        return path

    def show(self, widget, size=(1366, 720)):
        self._shown.append(widget)
        widget.resize(*size)
        widget.show()
        APPLICATION.processEvents()
        return widget

    def save(self, widget, name):
        """Write docs/images/<name>.png once the widget's jobs have ended."""
        if hasattr(widget, "jobs"):
            settle(widget)
        widget.grab().save(str(self._folder / f"{name}.png"))
        print("drew", name)
