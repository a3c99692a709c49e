"""The command lines that reproduce what the Velocity workspace shows."""

from velpick.app.cli.flags import command_line, flags_for
from velpick.app.session import Session


def commands_for(session: Session) -> str:
    """Flags carry the settings; mutes, killed traces and guides need the saved project."""
    project, location = session.project, session.location
    preparation = project.preparation
    if isinstance(location, tuple):
        place = ["--inline", str(location[0]), "--crossline", str(location[1])]
    else:
        place = ["--cdp", str(location)]
    place += ["--span", str(project.analysis.span)]
    lines = []
    if session.project_path and session.undo_stack.isClean():
        words = [str(session.project_path), *place]
    else:
        parts = (
            project.read_options,
            project.spectrum,
            preparation.conditioning,
            preparation.statics,
        )
        words = [str(project.survey_path), *place, *(w for part in parts for w in flags_for(part))]
        if preparation.conditioning.agc is None:
            words += ["--agc", "off"]
        picked = (preparation.top_mutes, preparation.inner_mutes, preparation.killed)
        if any(picked) or preparation.applied_moveout or project.guide:
            lines.append("# Save the project first to include its mutes, killed traces and tables.")
    lines.append(command_line("spectrum", *words, "-o", "spectra.png"))
    lines.append(command_line("autopick", *words, "-o", "picks.csv"))
    return "\n".join(lines)
