"""The Source matching workspace on its demo."""

from support.gestures import settle, wait_until
from velpick.app.matching.workspace import MatchingWorkspace


def draw(studio):
    workspace = studio.show(MatchingWorkspace())
    workspace.open_demo()
    settle(workspace)
    wait_until(workspace.job_strip.isHidden)
    studio.save(workspace, "matching")
