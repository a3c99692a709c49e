"""``velpick spectrum``: one gather's three semblances, as a picture or as arrays."""

import argparse
from pathlib import Path

import numpy as np

from velpick.app.cli.common import add_input, add_output, opened_input, progress_bar, warn
from velpick.app.cli.convert import add_table_flags
from velpick.app.cli.flags import add_flags, settings_from
from velpick.app.cli.place import add_place, chosen_place
from velpick.app.cli.preparation import add_preparation, preparation_from
from velpick.app.display import start_qt
from velpick.core.errors import VelpickError
from velpick.core.io.atomic import atomic_output
from velpick.core.semblance.settings import SpectrumSettings
from velpick.core.semblance.spectra import Spectra
from velpick.core.velocity.analysis import Recipe, analyse
from velpick.core.velocity.settings import AnalysisSettings, ConditioningSettings

_SUFFIXES = (".png", ".svg", ".npz")


def spectrum_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    add_output(parser, "a picture (.png or .svg), or arrays (.npz)")
    add_place(parser, "by default the fullest")
    add_flags(parser, AnalysisSettings(), "supergather", skip=["every"])
    add_flags(parser, SpectrumSettings(), "spectrum")
    add_preparation(parser, ConditioningSettings())
    add_table_flags(parser)


def spectrum_command(args: argparse.Namespace) -> None:
    suffix = args.output.suffix.lower()
    if suffix not in _SUFFIXES:
        args.parser.error(f"{args.output} names no format: end it in .png, .svg or .npz")
    with opened_input(args) as (survey, project):
        survey.require_moveout()
        preparation = preparation_from(args, survey, project.preparation)
        span = settings_from(args, project.analysis).span
        recipe = Recipe(span, preparation, settings_from(args, project.spectrum))
        location = chosen_place(args, survey)
        with progress_bar("Computing spectra") as progress:
            analysis = analyse(
                survey, survey.fullest_location if location is None else location, recipe, progress
            )
        if analysis.spectra is None:
            raise VelpickError(f"{survey.path}: {analysis.refusal}")
        warn(analysis.warnings)
        inputs = tuple(filter(None, (args.file, survey.path, args.applied_moveout)))
    if suffix == ".npz":
        _save_arrays(analysis.spectra, args.output, inputs)
    else:
        start_qt(on_screen=False)
        from velpick.app.velocity.picture import save_panels

        save_panels(analysis, project, args.output, inputs)


def _save_arrays(spectra: Spectra, path: Path, inputs: tuple[Path, ...]) -> None:
    with atomic_output(path, inputs) as scratch, scratch.open("wb") as file:
        np.savez(
            file,
            time=spectra.time.values,
            velocity=spectra.velocity.values,
            conventional=spectra.conventional,
            weighted=spectra.weighted,
            ab=spectra.ab,
        )
