"""``velpick match`` and ``velpick mistie``."""

import argparse
import json
import sys
from collections.abc import Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import replace
from pathlib import Path

from velpick.app.cli.common import add_input, add_output, opened_input, progress_bar, warn
from velpick.app.cli.flags import add_flags, settings_from
from velpick.core.errors import SettingError
from velpick.core.jobs.batch import Execution
from velpick.core.matching.comparison import compare
from velpick.core.matching.design import design_match
from velpick.core.matching.records import Records, records_of
from velpick.core.matching.report import STAGE_NAMES, as_json, describe, table
from velpick.core.matching.settings import ComparisonSettings, MatchSettings, SourceSettings
from velpick.core.matching.survey import write_matched

_TITLES = (
    "vibroseis (given the sweep too, impulsive records are kept to its band)",
    "recording filter",
    "shaping",
    "traces compared",
    "tie",
)


def match_arguments(parser: argparse.ArgumentParser) -> None:
    add_output(parser, "the SEG-Y file to write, with the input's trace headers")
    parser.add_argument("--json", action="store_true", help="print the mis-tie figures as JSON")
    add_flags(parser, SourceSettings(), "sources (with none of these, bytes 217-218 are read)")
    for defaults, title in zip(MatchSettings().groups, _TITLES, strict=True):
        add_flags(parser, defaults, title)
    add_input(parser)
    add_flags(parser, Execution(), "execution")


def match_command(args: argparse.Namespace) -> None:
    sources, execution = settings_from(args, SourceSettings()), settings_from(args, Execution())
    settings = MatchSettings(*(settings_from(args, group) for group in MatchSettings().groups))  # type: ignore[arg-type]
    if sources.source == "vibroseis" and settings.shaping.shaping and not settings.sweep.is_given:
        args.parser.error("--source vibroseis needs --sweep F1 F2 SECONDS or --pilot FILE")
    second = sources.other or sources.reference
    with _opened_records(args, args.file, sources) as records:
        with progress_bar("Designing") as progress:
            design = design_match(records, settings, progress)
        warn(design.notes)
        print(*describe(design), sep="\n", file=sys.stderr)
        with progress_bar("Matching") as progress:
            inputs = [args.file, *([second] if second else [])]
            write_matched(
                design, args.output, inputs=inputs, execution=execution, progress=progress
            )
    figures = design.tie.figures if design.tie else {}
    if args.json:
        print(json.dumps({stage: as_json(mistie) for stage, mistie in figures.items()}))
    elif figures:
        print(*table({STAGE_NAMES[stage]: mistie for stage, mistie in figures.items()}), sep="\n")


def mistie_arguments(parser: argparse.ArgumentParser) -> None:
    parser.add_argument(
        "reference",
        type=Path,
        metavar="REFERENCE",
        help="the file that FILE is measured against; alone, a file that holds both sources",
    )
    parser.add_argument("--json", action="store_true", help="print the figures as JSON")
    parser.add_argument(
        "--band",
        type=float,
        nargs=2,
        metavar=("LOW", "HIGH"),
        help="band-pass both first [Hz; default off]",
    )
    add_flags(parser, ComparisonSettings(), "traces compared")
    add_flags(parser, SourceSettings(), "sources in one file", ("source", "other", "reference"))
    add_input(parser, required=False)


def mistie_command(args: argparse.Namespace) -> None:
    sources = settings_from(args, SourceSettings())
    if args.band and not 0 < args.band[0] < args.band[1]:
        raise SettingError("--band takes two frequencies above zero: give the lower one first.")
    if args.file:
        sources = replace(sources, reference=str(args.reference))
    with _opened_records(args, args.file or args.reference, sources) as records:
        result = compare(records, settings_from(args, ComparisonSettings()), args.band)
    warn(result.notes)
    if args.json:
        basis = {"pairs": result.pairs, "overlap": result.overlap, "warnings": result.notes}
        print(json.dumps(as_json(result.mistie) | basis))
    else:
        print(*table({f"{result.pairs} pair{'s' * (result.pairs != 1)}": result.mistie}), sep="\n")


@contextmanager
def _opened_records(
    args: argparse.Namespace, path: Path, sources: SourceSettings
) -> Iterator[Records]:
    with ExitStack() as stack:
        survey, second = stack.enter_context(opened_input(args, path))[0], None
        if name := sources.other or sources.reference:
            second = stack.enter_context(opened_input(args, Path(name)))[0]
        yield records_of(survey, second, sources)
