"""The words around the sections: titles, the read-out, and why there is no stack."""

import math
from collections.abc import Collection

from velpick.app.line.feed import Result
from velpick.app.line.plots import TITLES, LinePlots
from velpick.core.io.survey import Survey
from velpick.core.project import Project
from velpick.core.traces import Location, location_label
from velpick.core.velocity.sections import Quantity, can_stack, give_the_same


def title(
    survey: Survey,
    quantity: Quantity,
    wanted: Project,
    drawn: Result | None,
    running: bool,
    edits_back: int,
    overlay: Quantity | None,
) -> str:
    """What a panel really shows, which may lag behind the project that is ``wanted``."""
    project, text = drawn.project if drawn else wanted, TITLES[quantity]
    if quantity == "stack" and not can_stack(survey, project):
        text = "Stack as delivered" if survey.is_stacked else "Nearest traces"
    if quantity == "stack" and overlay:
        text += " with RMS velocity" if overlay == "rms" else " with interval velocity"
    if not give_the_same(quantity, project, wanted):
        return text + (" (updating)" if running else " (out of date)")
    if edits_back:
        text += f", before {edits_back} edits" if edits_back > 1 else ", before the last edit"
    return text if running or (drawn and drawn.complete) else f"{text} (unfinished)"


def readout(
    plots: LinePlots,
    shown: Collection[Quantity],
    location: Location,
    x: float,
    time_s: float | None,
) -> str:
    """The values at a point; with no time, that of the residual curve alone."""
    label = location_label(location)
    parts = [label[0].upper() + label[1:]]
    values = []
    if time_s is not None:
        parts.append(f"{time_s:.3f} s")
        for quantity, panel in plots.sections.items():
            layout = (
                f"{{:.0f}} {panel.scale.unit}" if panel.scale and quantity != "ab" else "{:.3g}"
            )
            values.append((quantity, panel.value_at(x, time_s), layout))
    for quantity, value, layout in [*values, ("residual", plots.residual_at(x), "{:.1f} ms")]:
        if quantity in shown:
            parts.append(
                f"{TITLES[quantity]}: {'blank' if math.isnan(value) else layout.format(value)}"
            )
    return "     ".join(parts)


def lack_notes(survey: Survey, project: Project) -> list[str]:
    if not (survey.has_offsets or survey.is_stacked):
        return ["The traces have no offsets to stack with: give them in File check (Ctrl+I)."]
    if project.picks:
        return []
    if survey.is_stacked:
        return ["The file is stacked already: import a table in Velocity to see it over the stack."]
    return ["There are no picks yet: click a trace to pick there in Velocity, or import a table."]
