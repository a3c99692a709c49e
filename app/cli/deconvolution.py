"""``velpick decon``."""

import argparse
import sys
from pathlib import Path

from velpick.app.cli.common import add_input, add_output, opened_input, progress_bar, warn
from velpick.app.cli.flags import add_flags, settings_from
from velpick.core.deconvolution.settings import DeconvolutionSettings, DesignRegion, WaveletSettings
from velpick.core.deconvolution.survey import (
    deconvolve_survey,
    describe,
    design_for_survey,
    design_notes,
)
from velpick.core.errors import OutputError
from velpick.core.io.wavelet_files import write_wavelet
from velpick.core.jobs.batch import Execution


def decon_arguments(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "the SEG-Y file to write, with FILE's trace headers")
    parser.add_argument(
        "--save-wavelet",
        type=Path,
        metavar="FILE",
        help="also write the wavelet used: .sgy for one trace, else seconds and amplitude",
    )
    add_flags(parser, DeconvolutionSettings(), "method")
    add_flags(parser, WaveletSettings(), "wavelet")
    add_flags(parser, DesignRegion(), "design region")
    add_input(parser)
    add_flags(parser, Execution(), "execution")


def decon_command(args: argparse.Namespace) -> None:
    settings = settings_from(args, DeconvolutionSettings())
    wavelet = settings_from(args, WaveletSettings())
    region, execution = settings_from(args, DesignRegion()), settings_from(args, Execution())
    if args.save_wavelet and args.save_wavelet.resolve() == args.output.resolve():
        raise OutputError(f"{args.output} is named for two outputs: choose another name for one.")
    with opened_input(args) as (survey, _):
        inputs = [args.file, survey.path, *([wavelet.file] if wavelet.file else [])]
        design = design_for_survey(survey, wavelet, region, settings)
        warn(design_notes(design, settings))
        print(*describe(design, settings), sep="\n", file=sys.stderr)
        if args.save_wavelet:
            write_wavelet(design.wavelet, args.save_wavelet, inputs)
        with progress_bar("Deconvolving") as progress:
            deconvolve_survey(
                survey, design, settings, args.output,
                inputs=inputs, execution=execution, progress=progress,
            )  # fmt: skip
