"""Panels side by side on one time axis, with one crosshair."""

import math
from collections.abc import Sequence
from functools import partial

from PyQt6.QtCore import Qt, pyqtSignal
from PyQt6.QtWidgets import QHBoxLayout, QSizePolicy, QWidget

from velpick.app.kit.runner import one_shot
from velpick.app.plots.curve_panel import CurvePanel
from velpick.app.plots.image_panel import DisplaySettings, ImagePanel
from velpick.app.plots.panel import Panel

_SETTLE_MS = 120
_MOST_TRACES = 2000


class PanelRow(QWidget):
    """Panels of equal width beside one time ruler. Hide a panel with ``setVisible``.

    Panels added with the same ``link`` also share their horizontal axis.
    """

    hovered = pyqtSignal(object, float, float)
    """The panel under the pointer, and the point."""
    left = pyqtSignal()
    view_settled = pyqtSignal()
    """A pan or a zoom has paused."""

    def __init__(self, panels: Sequence[Panel] = (), y_name: str = "Time (s)") -> None:
        super().__init__()
        self.panels: list[Panel] = []
        self._links: dict[Panel, str] = {}
        self._syncing = False
        self._layout = QHBoxLayout(self)
        self._layout.setContentsMargins(2, 0, 6, 0)
        self._layout.setSpacing(0)
        self.setFocusPolicy(Qt.FocusPolicy.ClickFocus)
        self.ruler = ImagePanel()
        self.ruler.set_axis_names(y=y_name)
        self.ruler.view.setBorder(None)
        self.ruler.canvas.setMinimumWidth(0)
        self.ruler.setFixedWidth(int(self.ruler.canvas.y_axis.fixedWidth) + 1)
        self._layout.addWidget(self.ruler)
        self._settle = one_shot(self, _SETTLE_MS, self.view_settled.emit)
        for panel in panels:
            self.add_panel(panel)

    def add_panel(self, panel: Panel, link: str = "traces", stretch: int = 10) -> None:
        """Add a panel on the right. An empty ``link`` leaves its horizontal axis its own."""
        panel.canvas.y_axis.hide()
        panel.canvas.y_axis.setWidth(0)
        panel.canvas.grid.setContentsMargins(0, 0, 0, 0)
        panel.heading.show()
        # Every panel's footer is as high as the ruler's, so that their time axes line up.
        if isinstance(panel, CurvePanel):
            panel.legend.setWordWrap(False)
            panel.legend.setFixedHeight(self.ruler.colour_bar.maximumHeight())
        panel.column.setContentsMargins(3, 0, 1, 0)
        panel.setSizePolicy(QSizePolicy.Policy.Ignored, QSizePolicy.Policy.Preferred)
        self.panels.append(panel)
        self._links[panel] = link
        self._layout.addWidget(panel, stretch)
        panel.view.sigYRangeChanged.connect(partial(self._follow, panel, 1))
        panel.view.sigXRangeChanged.connect(partial(self._follow, panel, 0))
        panel.canvas.hovered.connect(partial(self._hover, panel))
        panel.canvas.left.connect(self._leave)
        panel.extents_set.connect(partial(self._share_extents, panel))

    def set_display(self, display: DisplaySettings) -> None:
        for panel in self.panels:
            if isinstance(panel, ImagePanel):
                panel.set_display(display)

    def zoom_to_fit(self) -> None:
        for panel in reversed(self.panels):
            panel.zoom_to_fit()

    def zoom_time(self, factor: float) -> None:
        self.panels[0].view.scaleBy(y=factor)

    def visible_traces(self, count: int, most: int = _MOST_TRACES) -> range:
        """The positions on view along a line of ``count`` traces, thinned to at most ``most``."""
        low, high = self.panels[0].view.viewRange()[0]
        start, stop = max(math.floor(low), 0), min(math.ceil(high) + 1, count)
        stride = max(math.ceil((stop - start) / most), 1)
        return range(start - start % stride, stop, stride)

    def linked_to(self, source: Panel) -> list[Panel]:
        """The panels that share the horizontal axis of ``source``, itself included."""
        link = self._links[source]
        return [p for p in self.panels if p is source or (link and self._links[p] == link)]

    def _sharing(self, source: Panel, axis: int) -> list[Panel]:
        return [self.ruler, *self.panels] if axis == 1 else self.linked_to(source)

    def _share_extents(self, source: Panel) -> None:
        """Keep a panel that is filled later from resetting the zoom of the others."""
        for axis in (0, 1):
            for panel in self._sharing(source, axis):
                panel.extents[axis] = source.extents[axis]

    def _follow(self, source: Panel, axis: int, *unused: object) -> None:
        if self._syncing:
            return
        self._syncing = True
        span = source.view.viewRange()[axis]
        name = "xy"[axis]
        for panel in self._sharing(source, axis):
            if panel is source:
                continue
            # Limits of its own would stop a panel from following, and its axis would then lie.
            for limit in (f"{name}Limits", f"{name}Range"):
                panel.view.state["limits"][limit] = list(source.view.state["limits"][limit])
            panel.view.setRange(**{f"{name}Range": span}, padding=0)
        self._syncing = False
        self._settle.start()

    def _hover(self, source: Panel, x: float, y: float) -> None:
        linked = self.linked_to(source)
        for panel in self.panels:
            panel.show_cursor(x if panel in linked else None, y)
        self.hovered.emit(source, x, y)

    def _leave(self) -> None:
        for panel in self.panels:
            panel.show_cursor(None, None)
        self.left.emit()
