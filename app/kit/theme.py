"""The light and the dark look, and the colours of curves that read well on both."""

from importlib.resources import files

from PyQt6.QtCore import QDir, Qt
from PyQt6.QtGui import QColor, QPalette
from PyQt6.QtWidgets import QApplication

BLUE, ORANGE, GREEN, PINK, RED, GREY = (
    "#2f8fdd", "#e58a00", "#12a579", "#cc66b0", "#e5483c", "#8a8f98",
)  # fmt: skip
SERIES = (BLUE, ORANGE, GREEN, PINK, RED, GREY)
"""The colours of overlaid curves, in order."""

THEMES = ("system", "light", "dark")

_Role = QPalette.ColorRole
_LIGHT_AND_DARK = {
    _Role.Window: ("#f3f4f6", "#26282d"),
    _Role.Base: ("#ffffff", "#1a1c20"),
    _Role.AlternateBase: ("#f3f4f6", "#22242a"),
    _Role.Button: ("#eceef1", "#363940"),
    _Role.Mid: ("#c4c8cf", "#4a4e57"),
    _Role.WindowText: ("#1c1f24", "#e4e6ea"),
    _Role.Text: ("#1c1f24", "#e4e6ea"),
    _Role.ButtonText: ("#1c1f24", "#e4e6ea"),
    _Role.PlaceholderText: ("#626873", "#a0a6b0"),
    _Role.ToolTipBase: ("#ffffff", "#363940"),
    _Role.ToolTipText: ("#1c1f24", "#e4e6ea"),
    _Role.Highlight: ("#2673bd", "#2f7fce"),
    _Role.HighlightedText: ("#ffffff", "#ffffff"),
    _Role.Link: ("#1a62a8", "#6db3f5"),
}


def apply_theme(name: str) -> None:
    """Give the whole application one of ``THEMES``."""
    application, hints = QApplication.instance(), QApplication.styleHints()
    assert isinstance(application, QApplication) and hints
    dark = name == "dark" or (name != "light" and hints.colorScheme() == Qt.ColorScheme.Dark)
    palette = QPalette(*(QColor(_LIGHT_AND_DARK[r][dark]) for r in (_Role.Button, _Role.Window)))
    for role, colours in _LIGHT_AND_DARK.items():
        palette.setColor(role, QColor(colours[dark]))
    for role in (_Role.WindowText, _Role.Text, _Role.ButtonText):
        palette.setColor(
            QPalette.ColorGroup.Disabled, role, QColor("#757a84" if dark else "#9ba0a9")
        )
    if not application.styleSheet():
        application.setStyle("Fusion")
    application.setPalette(palette)
    resources = files("velpick.resources")
    QDir.setSearchPaths("resources", [str(resources)])
    # Setting the sheet again makes its palette() references, and the widgets, take the new colours.
    application.setStyleSheet(resources.joinpath("style.qss").read_text("utf-8"))
