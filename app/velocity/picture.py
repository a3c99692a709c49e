"""The Velocity panels drawn straight to a file, with no window."""

from pathlib import Path

from velpick.app.kit.pictures import save_picture
from velpick.app.kit.theme import apply_theme
from velpick.app.velocity.marks import function_marks
from velpick.app.velocity.panels import VelocityPanels
from velpick.core.project import Project
from velpick.core.velocity.analysis import Analysis
from velpick.core.velocity.field import VelocityField
from velpick.core.velocity.moveout import correct_moveout


def save_panels(analysis: Analysis, project: Project, path: Path, inputs: tuple[Path, ...]) -> None:
    """The gather and its spectra and, if the project has picks, those and the corrected gather."""
    apply_theme("light")
    panels = VelocityPanels()
    panels.resize(1500, 860)
    panels.show_analysis(analysis)
    table = project.picks.converted(analysis.gather.length_unit)
    function = VelocityField(table, project.stack.interpolation).function_at(analysis.location)
    if function:
        corrected = correct_moveout(analysis.gather, function, project.stack.stretch)
        panels.corrected.show_gather(corrected, panels.gather.clip)
        panels.show_marks(function_marks(function, None, analysis.gather.time))
    else:
        panels.corrected.hide()
    try:
        save_picture(panels, path, inputs)
    finally:
        panels.deleteLater()
