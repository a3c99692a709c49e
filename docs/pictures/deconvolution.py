"""The Deconvolution workspace on the wedge, and on a box of a real line."""

from support.gestures import click, press, settle, wait_until
from velpick.app.deconvolution.workspace import DeconvolutionWorkspace


def save(studio, workspace, name):
    settle(workspace)
    workspace.notices.clear()
    workspace.readout.clear()
    wait_until(workspace.job_strip.isHidden)
    studio.save(workspace, name)


def draw(studio):
    workspace = studio.show(DeconvolutionWorkspace(), (1000, 640))
    workspace.open_demo()
    settle(workspace)
    press(workspace, "F9")
    click(workspace.input_panel, 1, 0.1)
    save(studio, workspace, "deconvolution-wedge")
    if path := studio.real_file("npra_31_81.sgy"):
        workspace.open_file(path)
        settle(workspace)
        for key in ("F6", "Z"):
            press(workspace, key)
        save(studio, workspace, "deconvolution-line")
