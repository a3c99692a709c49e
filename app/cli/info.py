"""``velpick info``: what a survey holds and what is odd about it."""

import argparse
import json
import os
import sys

from velpick.app.cli.common import add_input, opened_input
from velpick.core.io.likely_words import likely_cdp_words, likely_line_words, likely_offset_words
from velpick.core.io.raw_headers import read_raw_headers
from velpick.core.io.summary import describe, offset_range, remarks
from velpick.core.io.survey import Survey


def info_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    parser.add_argument("--json", action="store_true", help="print one JSON object, for scripts")


def info_command(args: argparse.Namespace) -> None:
    with opened_input(args) as (survey, _):
        text = json.dumps(_figures(survey), indent=2) if args.json else _report(survey)
    # A file's name may hold what the terminal's encoding cannot show.
    encoding = sys.stdout.encoding or "utf-8"
    print(text.encode(encoding, "backslashreplace").decode(encoding))


def _figures(survey: Survey) -> dict[str, object]:
    least, most = offset_range(survey)
    return {
        "traces": survey.trace_count,
        "samples": survey.time.count,
        "interval_s": survey.time.step,
        "start_s": survey.time.first,
        "length_unit": survey.length_unit,
        "cdps": len(survey.folds),
        "max_fold": int(survey.folds.max()),
        "offset_min": least,
        "offset_max": most,
        "warnings": [finding.text for finding in remarks(survey)],
    }


def _report(survey: Survey) -> str:
    rows = [("File", os.fspath(survey.path)), *describe(survey)]
    # On a terminal the warnings already stand just above, from standard error.
    shown = survey.findings if sys.stdout.isatty() and sys.stderr.isatty() else ()
    rows += [
        ("Warning" if f.serious else "Note", f.text) for f in remarks(survey) if f not in shown
    ]
    return "\n".join(f"{label:<15}{value}" for label, value in rows + _suggestions(survey))


def _suggestions(survey: Survey) -> list[tuple[str, str]]:
    doubted = {finding.option for finding in survey.findings if finding.serious}
    if not doubted & {"cdp_byte", "offset_byte", "inline_byte"}:
        return []
    headers, rows = read_raw_headers(survey.path, survey.options), []
    offset_byte = survey.options.offset_byte
    if "cdp_byte" in doubted:
        words = likely_cdp_words(headers, offset_byte)
        rows += [("Likely CDP", f"--cdp-byte {word.byte} for {word}") for word in words]
    if "offset_byte" in doubted or not survey.has_offsets:
        words = likely_offset_words(headers)
        rows += [("Likely offset", f"--offset-byte {word.byte} for {word}") for word in words]
    if not survey.is_3d:
        for inline, crossline in likely_line_words(headers, offset_byte):
            flags = f"--inline-byte {inline.byte} --crossline-byte {crossline.byte}"
            rows.append(("If it is 3D", f"{flags} for {inline}, and {crossline}"))
    return rows
