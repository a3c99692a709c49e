"""The Line workspace on the demo line, with one function picked too fast."""

from support.gestures import press, settle, wait_until
from velpick.app.line.workspace import LineWorkspace
from velpick.app.session import Session
from velpick.core.io.survey import open_survey
from velpick.core.project import Project
from velpick.core.synthetic.lines import demo_line


def draw(studio):
    session, model = Session(), demo_line(multiples=False)
    workspace = studio.show(LineWorkspace(session), (1000, 600))
    model.write(path := workspace.scratch_path("line.sgy"))
    picks = model.true_picks(28)
    picks = picks.with_functions({157: picks.at(157).scaled(1.05)})
    with open_survey(path) as survey:
        session.load(survey, Project(path, picks=picks))
        for key in ("R", "A", "F6"):
            press(workspace, key)
        settle(workspace)
        press(workspace, "W")
        settle(workspace)
        wait_until(workspace.job_strip.isHidden)
        studio.save(workspace, "line")
