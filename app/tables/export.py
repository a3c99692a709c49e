"""Exporting the picks, with a preview of the file and of what its format rounds or refuses."""

from pathlib import Path

from PyQt6.QtWidgets import QCheckBox, QComboBox, QHBoxLayout, QLabel, QPushButton, QWidget

from velpick.app.cli.flags import command_line
from velpick.app.kit.dialogs import ask_save_path, show_text
from velpick.app.kit.labels import plain_label, plain_tip
from velpick.app.kit.preferences import preferences
from velpick.app.tables.dialog import TableDialog, preview_of, size_of
from velpick.core.errors import VelpickError
from velpick.core.io.pick_files import RenderedPicks, render_picks, write_rendered
from velpick.core.io.pick_formats.base import PickFormat
from velpick.core.io.pick_formats.registry import EXPORT_FORMATS
from velpick.core.io.project_file import SUFFIX
from velpick.core.io.survey import Survey
from velpick.core.jobs.progress import Progress
from velpick.core.project import Project
from velpick.core.velocity.statics import datum_description

_FORMAT_KEY, _DIX_KEY = "export/format", "export/dix"


def export_picks(
    parent: QWidget | None, project: Project, survey: Survey, project_path: Path | None = None
) -> Path | None:
    """Ask how and where to export the picks. Returns the file written, or None."""
    dialog = ExportDialog(parent, project, survey, project_path)
    return dialog.path if dialog.run() else None


class ExportDialog(TableDialog):
    def __init__(
        self, parent: QWidget | None, project: Project, survey: Survey, project_path: Path | None
    ) -> None:
        super().__init__(parent, "Export picks", "Export…")
        self._project, self._survey = project, survey
        self._project_path = project_path or survey.path.with_suffix(SUFFIX)
        self._rendered: RenderedPicks | None = None
        self.path: Path | None = None
        self.format_box, self.unit_box = QComboBox(), QComboBox()
        self.dix_box = QCheckBox("Add &interval velocity and depth")
        self.advice = plain_label(role="hint")
        self._fill_controls()
        self._lay_out()
        self.format_box.currentIndexChanged.connect(self._render)
        self.unit_box.currentIndexChanged.connect(self._render)
        self.dix_box.toggled.connect(self._render)
        self.buttons.accepted.connect(self._write)
        self._render()

    @property
    def format(self) -> PickFormat:
        return EXPORT_FORMATS[self.format_box.currentData()]

    @property
    def _adds_dix(self) -> bool:
        return self.format.holds_extras and self.dix_box.isChecked()

    def command_line(self) -> str:
        words = ["convert", str(self._project_path), "--format", self.format.name]
        words += ["--dix"] * self._adds_dix
        if self.unit_box.currentData() != self._project.picks.length_unit:
            words += ["--output-unit", self.unit_box.currentData()]
        return command_line(*words, "-o", self._suggested_name())

    def _fill_controls(self) -> None:
        for name, format in EXPORT_FORMATS.items():
            self.format_box.addItem(format.title[0].upper() + format.title[1:], name)
        stored = preferences()
        self.format_box.setCurrentIndex(max(self.format_box.findData(stored.value(_FORMAT_KEY)), 0))
        self.dix_box.setChecked(str(stored.value(_DIX_KEY)).lower() == "true")
        for unit in ("m", "ft"):
            self.unit_box.addItem(f"{unit}/s", unit)
        self.unit_box.setCurrentIndex(self.unit_box.findData(self._project.picks.length_unit))
        tips = {
            self.format_box: "The layout that the receiving system reads. Only CSV holds "
            "everything that is known of a pick.",
            self.unit_box: "Unit of the velocities written. Most systems expect that of the "
            "survey's offsets.",
            self.dix_box: "CSV only: the Dix velocity of the layer above each pick, and the "
            "pick's depth below the datum, in the velocities' length unit.",
            self.text: "The start of the file, as it will be written.",
            self.accept_button: "Choose a name and write the file.",
        }
        for control, tip in tips.items():
            control.setToolTip(plain_tip(tip))

    def _lay_out(self) -> None:
        row = QHBoxLayout()
        for text, box in (("&Format", self.format_box), ("&Velocities in", self.unit_box)):
            label = QLabel(text)
            label.setBuddy(box)
            row.addWidget(label)
            row.addWidget(box)
            row.addSpacing(12)
        row.addWidget(self.dix_box)
        row.addStretch()
        self.body.addLayout(row)
        for label in (self.summary, self.notes, self.problem, self.advice):
            self.body.addWidget(label)
        self.body.addWidget(self.text, 1)
        command = QPushButton("Command line…")
        command.setAutoDefault(False)
        command.setToolTip("Show the command that writes the same file")
        command.clicked.connect(self._show_command)
        self.footer.insertWidget(0, command)
        self.format_box.setFocus()

    def _show_command(self) -> None:
        explanation = "Once the project is saved, this command writes the same file."
        show_text(self, "Command line", explanation, self.command_line())

    def _render(self) -> None:
        format, unit, dix = self.format, self.unit_box.currentData(), self._adds_dix
        picks, survey = self._project.picks, self._survey
        self.dix_box.setEnabled(format.holds_extras)
        self.advice.setText(format.advice)
        self.advice.setVisible(bool(format.advice))
        self.accept_button.setEnabled(False)

        def work(progress: Progress) -> tuple[RenderedPicks, str]:
            table = picks if unit == picks.length_unit else picks.converted(unit)
            rendered = render_picks(
                table, format.name, survey=survey, interval=dix, progress=progress
            )
            return rendered, preview_of(rendered.text.splitlines())

        self.jobs.start("render", work, self._show, "Laying out the table", self._refuse)

    def _show(self, result: tuple[RenderedPicks, str]) -> None:
        self._rendered, preview = result
        picks = self._project.picks
        datum = datum_description(self._project.preparation.statics, picks.length_unit)
        self.summary.setText(f"{size_of(picks)}. {self._rendered.units}\nDatum: {datum}.")
        self.text.setPlainText(preview)
        self.show_remarks(self._notes())
        self.accept_button.setEnabled(True)

    def _notes(self) -> list[str]:
        notes = list(self._rendered.notes if self._rendered else ())
        own = self._project.picks.length_unit
        if self.unit_box.currentData() != own:
            notes.insert(0, f"The velocities are converted; the survey's offsets are in {own}.")
        if self._project.stack.interpolation == "first-pick" and len(self._project.picks) > 1:
            notes.append(
                "This project interpolates below the first pick, and other systems at equal "
                "time: between the locations their velocities will differ."
            )
        return notes

    def _refuse(self, error: VelpickError) -> None:
        self._rendered = None
        self.summary.clear()
        self.text.clear()
        self.show_remarks(error=error)

    def _suggested_name(self) -> str:
        return self._project_path.stem + self.format.suffixes[0]

    def _write(self) -> None:
        rendered, inputs = self._rendered, [self._survey.path]
        endings = " ".join(f"*{suffix}" for suffix in self.format.suffixes)
        kinds = f"{self.format_box.currentText()} ({endings});;All files (*)"
        path = ask_save_path(self, "Export picks", kinds, self._suggested_name())
        if path is None or rendered is None:
            return

        def written(_: None) -> None:
            self.path = path
            stored = preferences()
            stored.setValue(_FORMAT_KEY, self.format.name)
            stored.setValue(_DIX_KEY, self.dix_box.isChecked())
            self.accept()

        def failed(error: VelpickError) -> None:
            self.show_remarks(self._notes(), error)
            self.accept_button.setEnabled(True)

        self.accept_button.setEnabled(False)
        self.jobs.start(
            "write", lambda _: write_rendered(rendered, path, inputs), written, "", failed
        )
