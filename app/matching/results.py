"""The panels that show what a match did: wavelets or filters step by step, and the mis-tie."""

from PyQt6.QtCore import QSize, Qt
from PyQt6.QtWidgets import QGridLayout, QHBoxLayout, QLabel, QListWidget, QWidget

from velpick.app.kit.labels import plain_label, plain_tip
from velpick.app.matching.source_strip import side_colours
from velpick.app.plots.panel import Span
from velpick.app.plots.wavelet_view import NamedWavelet, WaveletView
from velpick.core.matching.design import MatchDesign, Stage
from velpick.core.matching.report import COLUMNS, STAGE_NAMES, cells
from velpick.core.matching.wavelets import Gallery

_STAGE_TIPS: dict[Stage, str] = {
    "before": "As recorded, and correlated if need be",
    "shaped": "After shaping, spiking and the band-pass",
    "after": "After the correction",
    "in_band": "After the correction, within the band that the match filter was designed in",
}
_FIGURE_TIPS = (
    "Correlation at zero lag; 1 is a perfect tie",
    "Where the envelope of the cross-correlation peaks; positive if the corrected side is late",
    "Phase of the cross-correlation at that shift",
    "RMS difference at equal RMS: 0 is alike, 141 unrelated, 200 reversed",
)


class StepBrowser(QWidget):
    """A list of steps beside the chosen step's wavelets, or filters, and their spectra."""

    def __init__(self, tip: str, span_s: Span) -> None:
        super().__init__()
        self._gallery: Gallery = {}
        self._design: MatchDesign | None = None
        self._span_s = span_s
        self._wanted = ""
        self.steps = QListWidget()
        self.steps.setToolTip(plain_tip(tip))
        self.steps.setFixedWidth(self.fontMetrics().horizontalAdvance("Deconvolved") + 20)
        self.steps.setHorizontalScrollBarPolicy(Qt.ScrollBarPolicy.ScrollBarAlwaysOff)
        self.steps.currentTextChanged.connect(self._show_step)
        self.view = WaveletView()
        for panel in self.view.panels:
            panel.legend.hide()
        layout = QHBoxLayout(self)
        layout.setContentsMargins(4, 0, 0, 2)
        layout.addWidget(self.steps)
        layout.addWidget(self.view, 1)

    def sizeHint(self) -> QSize:
        window = self.window()
        return QSize(600, max(window.height() // 4 if window else 0, 110))

    def show_gallery(self, gallery: Gallery, design: MatchDesign | None) -> None:
        """List these steps; the one last looked at stays chosen, or else the last."""
        self._gallery, self._design, titles = gallery, design, list(gallery)
        wanted = self._wanted
        self.steps.clear()
        self.steps.addItems(titles)
        self.steps.setCurrentRow(titles.index(wanted) if wanted in titles else len(titles) - 1)
        self._wanted = wanted

    def step(self, rows: int) -> None:
        self.steps.setCurrentRow((self.steps.currentRow() + rows) % max(self.steps.count(), 1))

    def _show_step(self, title: str) -> None:
        if self._design is None or title not in self._gallery:
            self.view.show_wavelets([])
            return
        self._wanted, records = title, self._design.records
        colours, wavelets = side_colours(records), self._gallery[title]
        named = [
            NamedWavelet(wavelet, records.sides[side].name, colours[side], dashed=place > 0)
            for place, (side, wavelet) in enumerate(wavelets.items())
        ]
        self.view.show_wavelets(named, self._span_s, 2 * self._design.flow.settings.shaping.band[1])


class MistieTable(QWidget):
    """The four figures at each stage, and what they were measured on.

    Attributes:
        cells: the label of each figure, by stage and by its place in ``COLUMNS``.
    """

    def __init__(self) -> None:
        super().__init__()
        self.cells: dict[Stage, list[QLabel]] = {}
        self._headings: dict[Stage, QLabel] = {}
        self.basis = plain_label(role="hint")
        grid = QGridLayout(self)
        grid.setContentsMargins(8, 2, 8, 2)
        grid.setVerticalSpacing(1)
        for row, (name, tip) in enumerate(zip(COLUMNS, _FIGURE_TIPS, strict=True), 1):
            label = plain_label(name, wrap=False)
            label.setToolTip(plain_tip(tip))
            grid.addWidget(label, row, 0)
        for column, (stage, name) in enumerate(STAGE_NAMES.items(), 1):
            heading = self._headings[stage] = plain_label(name, wrap=False, role="heading")
            heading.setToolTip(plain_tip(_STAGE_TIPS[stage]))
            self.cells[stage] = [plain_label(wrap=False) for _ in COLUMNS]
            for row, label in enumerate([heading, *self.cells[stage]]):
                grid.addWidget(label, row, column, Qt.AlignmentFlag.AlignRight)
        grid.addWidget(self.basis, len(COLUMNS) + 1, 0, 1, len(STAGE_NAMES) + 1)
        grid.setRowStretch(len(COLUMNS) + 2, 1)
        self.show_design(None)

    def show_design(self, design: MatchDesign | None) -> None:
        tie = design.tie if design else None
        blank: dict[Stage, tuple[str, ...]] = {"before": ("–",) * 4, "after": ("–",) * 4}
        texts = {stage: cells(mistie) for stage, mistie in tie.figures.items()} if tie else blank
        for stage, labels in self.cells.items():
            for label in (self._headings[stage], *labels):
                label.setVisible(stage in texts)
            for label, text in zip(labels, texts.get(stage, ("",) * 4), strict=True):
                label.setText(text.replace("-", "−"))
        if tie:
            correction = tie.correction.replace("-", "−") or "none"
            self.basis.setText(f"Correction: {correction}. {tie.basis}")
        else:
            self.basis.setText("There are no traces of two sources to compare." if design else "")
