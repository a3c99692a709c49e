"""The Velocity workspace on the demo line and on the 3D demo."""

from support.gestures import hover, press, wait_until
from support.picking import pick, ready, spectrum
from velpick.app.window import Window
from velpick.core.synthetic.lines import demo_line, demo_survey


def draw(studio):
    window = studio.show(Window(), (1366, 740))
    window.opener.open_model("line")
    ready(window)
    picks = demo_line().true_picks().at(window.session.location).picks
    pick(window, *((p.time_s, p.velocity) for p in picks))
    window.velocity.picker.select(None)
    window.velocity.docks["Settings"].hide()
    window.velocity.docks["Picks"].show()
    point_and_save(studio, window, picks[4], "velocity")

    window.velocity.picker.select(4)
    for key in ("F6", "E", "M", "F", "F8"):
        press(window, key)
    point_and_save(studio, window, picks[4], "judging")
    for key in ("E", "M", "F", "F8"):
        press(window, key)

    window.session.undo_stack.setClean()
    window.opener.open_model("survey-3d")
    wait_until(lambda: window.session.survey.is_3d)
    session, truth = window.session, demo_survey().true_picks()
    functions = {at: truth.at(at) for at in session.stops[:-4]}
    odd = session.stops[1]
    functions[odd] = functions[odd].scaled(1.08)
    session.edit("Pick", picks=session.project.picks.with_functions(functions))
    point_and_save(studio, window, session.function.picks[4], "map")


def point_and_save(studio, window, at, name):
    ready(window)
    hover(spectrum(window, "ab"), at.velocity, at.time_s)
    ready(window)
    wait_until(window.velocity.job_strip.isHidden)
    studio.save(window, name)
