"""The Attenuation workspace on its demo, and on the NPRA line 31-81."""

from dataclasses import replace

from support.gestures import settle, wait_until
from velpick.app.attenuation.workspace import AttenuationWorkspace


def draw(studio):
    workspace = studio.show(AttenuationWorkspace(), (860, 352))
    workspace.open_demo()
    save(studio, workspace, "attenuation", second="1/Q")
    if path := studio.real_file("npra_31_81.sgy"):
        workspace.open_file(path)
        save(studio, workspace, "attenuation-npra", second="Absorption gradient", third="1/Q")


def save(studio, workspace, name, **panels):
    settle(workspace)
    workspace.docks["Settings"].hide()
    form = workspace.attributes.form
    form.set_settings(replace(form.settings, **panels))
    workspace.attributes.redraw()
    settle(workspace)
    workspace.notices.clear()
    wait_until(workspace.job_strip.isHidden)
    studio.save(workspace.content, name)
