"""Chooses what is drawn over the spectra, and redraws the picture as picks change."""

import html
from dataclasses import dataclass, replace

from PyQt6.QtCore import QObject, pyqtSignal

from velpick.app.kit.runner import JobRunner
from velpick.app.plots.sketch import Style
from velpick.app.session import Session
from velpick.app.velocity import marks
from velpick.app.velocity.analyses import Analyses
from velpick.app.velocity.correction import Correction
from velpick.app.velocity.panels import VelocityPanels
from velpick.app.velocity.picking import Picker
from velpick.core.velocity.analysis import Analysis
from velpick.core.velocity.field import VelocityField
from velpick.core.velocity.picks import VelocityFunction

_GLYPHS = {"o": "○", "d": "◇", "x": "✕", "t": "▽"}


@dataclass(frozen=True)
class Layers:
    interval: bool = True
    neighbours: bool = True
    guide: bool = True
    error_bars: bool = False
    multiples: bool = False


class Overlays(QObject):
    """Draws the current analysis, its marks and the corrected gather."""

    key_changed = pyqtSignal(str)
    """Rich text that names the marks on view."""

    def __init__(
        self,
        session: Session,
        analyses: Analyses,
        picker: Picker,
        panels: VelocityPanels,
        jobs: JobRunner,
    ) -> None:
        super().__init__(panels)
        self.layers = Layers()
        self._session, self._analyses, self._picker = session, analyses, picker
        self._panels = panels
        self._correction = Correction(panels.corrected, jobs)
        self._surroundings: tuple[tuple[object, ...], marks.Marks] = ((), {})
        self._drawn: tuple[object, ...] = ()
        self._key = ""
        analyses.ready.connect(self._show_analysis)
        analyses.missing.connect(self._show_analysis)
        picker.changed.connect(self.redraw)

    def set_layer(self, name: str, shown: bool) -> None:
        self.layers = replace(self.layers, **{name: shown})
        self.redraw()

    def redraw(self) -> None:
        analysis, panels = self._analyses.current, self._panels
        if analysis is None or analysis is not panels.analysis:
            return
        session, own = self._session, self._picker.function
        state = (
            session.project,
            analysis,
            self.layers,
            own,
            self._picker.selected,
            panels.gather.display,
        )
        if _same(state, self._drawn):
            return
        self._drawn = state
        function = own or session.field.function_at(session.location)
        how = "Corrected" if own else "Corrected, interpolated" if function else "No picks yet"
        panels.corrected.set_title(how, "The gather after the moveout correction.")
        stretch = session.project.stack.stretch
        self._correction.show(analysis.to_correct, function, stretch, panels.gather.clip)
        self._show_marks(self._marks(analysis, own) if analysis.spectra else {})

    def _show_analysis(self) -> None:
        self._panels.show_analysis(self._analyses.current)
        self._drawn = ()
        if self._analyses.current is None:
            self._correction.forget()
            self._show_marks({})
        self.redraw()

    def _marks(self, analysis: Analysis, own: VelocityFunction) -> marks.Marks:
        time = analysis.gather.time
        drawn = marks.function_marks(own, self._picker.selected, time)
        if not self.layers.interval:
            del drawn["interval"]
        if self.layers.error_bars:
            drawn |= marks.uncertainty_marks(own)
        if self.layers.multiples:
            drawn |= marks.multiple_marks(own, analysis.gather.length_unit, time)
        # These stay as they are through a drag.
        basis = (self._session.project, analysis, self.layers)
        if not _same(basis, self._surroundings[0]):
            self._surroundings = basis, self._surrounding_marks(analysis)
        return drawn | self._surroundings[1]

    def _surrounding_marks(self, analysis: Analysis) -> marks.Marks:
        session, project = self._session, self._session.project
        location, time = analysis.location, analysis.gather.time
        drawn: marks.Marks = {}
        if self.layers.neighbours:
            neighbours = [project.picks.at(at) for at in session.field.neighbours(location)]
            drawn |= marks.neighbour_marks(
                neighbours, session.surrounding_field.function_at(location), time
            )
        if self.layers.guide and project.guide:
            guide = VelocityField(project.guide, project.stack.interpolation).function_at(location)
            drawn |= marks.guide_marks(guide, project.corridor, time)
        return drawn

    def _show_marks(self, drawn: marks.Marks) -> None:
        self._panels.show_marks(drawn)
        styles = [s for name, s in marks.STYLES.items() if len(drawn.get(name, marks.NOTHING)[0])]
        key = " &nbsp; ".join(_key_entry(style) for style in reversed(styles) if style.name)
        if key != self._key:
            self._key = key
            self.key_changed.emit(key)


def _same(these: tuple[object, ...], those: tuple[object, ...]) -> bool:
    return list(map(id, these)) == list(map(id, those))


def _key_entry(style: Style) -> str:
    glyph = _GLYPHS.get(style.symbol) or ("╍" if style.dashed else "━")
    swatch = f'<span style="color:{style.colour}; background:#33204f">&nbsp;{glyph}&nbsp;</span>'
    return f"{swatch} {html.escape(style.name)}"
