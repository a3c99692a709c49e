"""The export dialog, on the demo line's true picks."""

from pathlib import Path
from tempfile import TemporaryDirectory

from velpick.app.tables.export import ExportDialog
from velpick.core.io.survey import open_survey
from velpick.core.project import Project
from velpick.core.synthetic.lines import demo_line


def draw(studio):
    model = demo_line(small=True)
    with TemporaryDirectory() as folder:
        model.write(Path(folder) / "line.sgy")
        with open_survey(Path(folder) / "line.sgy") as survey:
            project = Project(survey.path, picks=model.true_picks(every=5))
            dialog = studio.show(ExportDialog(None, project, survey, None), (720, 340))
            dialog.format_box.setCurrentIndex(dialog.format_box.findData("handvel"))
            studio.save(dialog, "export")
