"""What leaves the Line workspace: SEG-Y files, and the commands that write the same."""

from pathlib import Path
from typing import Literal, TypeAlias

from velpick.app.cli.flags import command_line
from velpick.app.kit.workspace import Writer
from velpick.app.session import Session
from velpick.core.jobs.progress import Progress
from velpick.core.velocity.settings import FieldSettings

Output: TypeAlias = Literal["stack", "nmo", "rms", "interval"]


def file_name(session: Session, output: Output) -> str:
    return f"{session.project.survey_path.stem}_{output}.sgy"


def writer(session: Session, output: Output) -> Writer:
    """Writes the output of the project as it is now, whatever is edited meanwhile."""
    survey, project = session.survey, session.project
    assert survey
    inputs = [session.project_path] if session.project_path else []

    def write(path: Path, progress: Progress) -> None:
        from velpick.core.velocity import export

        if output == "stack":
            export.write_stack(survey, project, path, inputs=inputs, progress=progress)
        elif output == "nmo":
            export.write_corrected(survey, project, path, inputs=inputs, progress=progress)
        else:
            settings = FieldSettings(output)
            export.write_velocity(survey, project, path, settings, inputs=inputs, progress=progress)

    return write


def commands(session: Session, outputs: list[Output]) -> str:
    """The commands read the project file, since only that holds the mutes and killed traces."""
    path = session.project_path or session.project.survey_path.with_suffix(".velpick").name
    lines = []
    if session.project_path is None or not session.undo_stack.isClean():
        lines.append("# First save the project (Ctrl+S): the commands read it from this file.")
    for output in outputs:
        words = (
            [output, path] if output in ("stack", "nmo") else ["velocity", path, "--kind", output]
        )
        lines.append(command_line(*words, "-o", file_name(session, output)))
    return "\n".join(lines)
