"""``velpick q``: attribute sections, interval Q and the inverse-Q filter."""

import argparse
import json
import math
from typing import Any

import numpy as np

from velpick.app.cli.common import add_input, add_output, opened_input, progress_bar, warn
from velpick.app.cli.flags import add_flags, flags_for, settings_from
from velpick.core.attenuation import maps, suitability, whole_survey
from velpick.core.attenuation.attributes import KINDS, Attribute, attribute_traces
from velpick.core.attenuation.estimate import IntervalQ
from velpick.core.attenuation.interval import Interval, Surface, mean_spectra
from velpick.core.attenuation.settings import (
    AttributeSettings,
    CheckSettings,
    CompensationSettings,
    RatioSettings,
)
from velpick.core.attenuation.volume import SurveyVolume, traces_within
from velpick.core.io.horizon_files import read_horizon
from velpick.core.io.q_profile_file import names_a_table, q_profile_from
from velpick.core.io.survey import Survey
from velpick.core.jobs.batch import Execution
from velpick.core.settings import Settings
from velpick.core.traces import Integers

_PROBED_TRACES = 24
_SEISMIC = "seismic"
_RANGES = ("cdps", "inlines", "crosslines")


def q_arguments(parser: argparse.ArgumentParser) -> None:
    add_input(parser)
    task = parser.add_mutually_exclusive_group(required=True)
    task.add_argument(
        "--attribute", choices=[*KINDS, _SEISMIC], metavar="NAME", help="write one listed below"
    )
    task.add_argument(
        "--between", nargs=2, metavar=("T1", "T2"),
        help="measure Q between two times in seconds, or two horizon files",
    )  # fmt: skip
    task.add_argument(
        "--compensate", metavar="Q",
        help="inverse-Q filter with one Q, pairs such as 0.5:60,2:120, or a table of time and Q",
    )  # fmt: skip
    add_output(
        parser, "the SEG-Y file to write; with --between or --along, a CSV map", required=False
    )
    parser.add_argument(
        "--along", metavar="T",
        help="write --attribute as a CSV map, at this time in seconds or along this horizon file",
    )  # fmt: skip
    parser.add_argument(
        "--shift", type=float, default=0.0, metavar="SECONDS", help="move --along down by this"
    )
    parser.add_argument(
        "--resolved-only", action="store_true",
        help="write the null where 1/Q lies within two standard errors of zero",
    )  # fmt: skip
    interval = parser.add_argument_group("interval Q")
    interval.add_argument("--json", action="store_true", help="print JSON")
    for name in _RANGES:
        interval.add_argument(
            f"--{name}", type=int, nargs=2, metavar=("FIRST", "LAST"), help=f"use only these {name}"
        )
    add_flags(parser, CheckSettings(), "cross-checks of interval Q")
    add_flags(parser, RatioSettings(), "spectral ratio (--between and inverse-q)")
    add_flags(parser, AttributeSettings(), "relative attributes")
    add_flags(parser, CompensationSettings(), "inverse-Q filter")
    add_flags(parser, Execution(), "running")
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "attributes (only inverse-q is Q; the others are relative):\n" + "\n".join(
        f"  {name:<21}{kind.title} ({kind.unit})\n{'':23}absorption shows {kind.absorption}"
        for name, kind in KINDS.items()
    )
    parser.epilog += f"\n  {_SEISMIC:<21}the traces' own amplitude, for --along"


def q_command(args: argparse.Namespace) -> None:
    _check_call(args)
    with opened_input(args) as (survey, _):
        suitability.check_seismic_in_time(survey)
        if _measures_q(args):
            suitability.check_stacked(survey, settings_from(args, RatioSettings()))
        if args.between:
            _interval_q(args, survey)
            return
        warn(suitability.input_notes(survey))
        (_attribute if args.attribute else _compensate)(args, survey)


def _measures_q(args: argparse.Namespace) -> bool:
    return bool(args.between or (args.attribute in KINDS and KINDS[args.attribute].is_q))


def _check_call(args: argparse.Namespace) -> None:
    """A flag that the task would ignore is a wrong call, not a silent no-op."""
    if not args.between and args.output is None:
        args.parser.error("the following arguments are required: -o/--output")
    uses: dict[Settings, bool] = {
        RatioSettings(): _measures_q(args),
        AttributeSettings(): args.attribute in KINDS and not _measures_q(args),
        CheckSettings(): bool(args.between),
        CompensationSettings(): args.compensate is not None,
    }
    idle = [
        word
        for defaults, used in uses.items()
        for word in ([] if used else flags_for(settings_from(args, defaults)))
        if word.startswith("--")
    ]
    if args.attribute in KINDS and not _measures_q(args):
        given = settings_from(args, AttributeSettings())
        used = flags_for(Attribute.using(args.attribute, given, RatioSettings()).settings)
        idle += [word for word in flags_for(given) if word.startswith("--") and word not in used]
    if not args.between:
        names = ("json", *_RANGES)
        idle += [f"--{name}" for name in names if getattr(args, name)]
    if args.along and not args.attribute:
        idle.append("--along")
    if args.shift and not args.along:
        args.parser.error("--shift needs --along")
    if args.resolved_only and (args.attribute != "inverse-q" or args.along):
        idle.append("--resolved-only")
    if idle:
        task = "--between" if args.between else args.attribute or "--compensate"
        task += " with --along" * bool(args.along and args.attribute)
        args.parser.error(f"{idle[0]} does not apply to {task}")
    if args.attribute == _SEISMIC and not args.along:
        args.parser.error("--attribute seismic needs --along")


def _attribute(args: argparse.Namespace, survey: Survey) -> None:
    settings, ratio = settings_from(args, AttributeSettings()), settings_from(args, RatioSettings())
    attribute = Attribute(args.attribute, settings, ratio)
    if args.along:
        _attribute_map(args, survey, None if args.attribute == _SEISMIC else attribute)
        return
    with progress_bar(attribute.title) as progress:
        whole_survey.write_attribute(
            survey,
            attribute,
            args.output,
            [" ".join([f"From {survey.path.name}", *flags_for(settings), *flags_for(ratio)])],
            resolved_only=args.resolved_only,
            inputs=[args.file],
            execution=settings_from(args, Execution()),
            progress=progress,
        )
    print(f"{args.output}: {attribute.description} Blanks are {whole_survey.NULL}.")
    if attribute.name == "inverse-q":
        _warn_of_unresolved(survey, attribute, args.resolved_only)


def _attribute_map(args: argparse.Namespace, survey: Survey, attribute: Attribute | None) -> None:
    along = maps.Along(_surface(args.along, survey) + args.shift, attribute)
    _write_map(args, survey, np.arange(survey.trace_count), along, [args.along])
    print(
        f"{args.output}: {attribute.description if attribute else 'Amplitude.'} Blanks are empty."
    )


def _write_map(
    args: argparse.Namespace,
    survey: Survey,
    indices: Integers,
    quantity: maps.Quantity,
    surfaces: list[str],
) -> None:
    with progress_bar("Mapping") as progress:
        maps.write_map(
            survey, indices, quantity, args.output, inputs=[args.file, *surfaces],
            execution=settings_from(args, Execution()), progress=progress,
        )  # fmt: skip


def _warn_of_unresolved(survey: Survey, attribute: Attribute, dropped: bool) -> None:
    live = np.flatnonzero(survey.live)
    probed = live[len(live) // 2 :][:_PROBED_TRACES]
    if not len(probed):
        return
    result = attribute_traces(SurveyVolume(survey), probed, attribute)
    warn(f"On the middle traces, {doubt}" for doubt in result.doubts)
    share = np.count_nonzero(result.unresolved) / max(np.isfinite(result.values).sum(), 1)
    if not dropped and share >= 0.01:
        warn([
            f"On the middle traces {share:.0%} of the values lie within two standard errors of "
            "zero: see --attribute inverse-q-error, or leave them out with --resolved-only."
        ])  # fmt: skip


def _compensate(args: argparse.Namespace, survey: Survey) -> None:
    inputs = [args.file, *[args.compensate] * names_a_table(args.compensate)]
    profile, notes = q_profile_from(args.compensate)
    warn(notes)
    with progress_bar("Inverse-Q filter") as progress:
        whole_survey.write_compensated(
            survey,
            profile,
            settings_from(args, CompensationSettings()),
            args.output,
            [f"From {survey.path.name}"],
            inputs=inputs,
            execution=settings_from(args, Execution()),
            progress=progress,
        )


def _interval_q(args: argparse.Namespace, survey: Survey) -> None:
    settings, execution = settings_from(args, RatioSettings()), settings_from(args, Execution())
    top, base = (_surface(text, survey) for text in args.between)
    ranges = tuple((name, getattr(args, name)) for name in _RANGES if getattr(args, name))
    indices = traces_within(survey, ranges)
    with progress_bar("Averaging spectra") as progress:
        spectra = mean_spectra(
            SurveyVolume(survey), indices, top, base, settings, execution, progress
        )
    if args.output:
        interval = Interval.between(SurveyVolume(survey), indices, top, base, settings)
        _write_map(args, survey, indices, maps.Between(interval, settings), args.between)
    result = IntervalQ(spectra, settings.band, settings_from(args, CheckSettings()).ricker)
    notes = [*suitability.input_notes(survey), *result.notes]
    warn(notes)
    print(json.dumps(_as_json(result, notes), indent=2) if args.json else _as_text(result))


def _surface(text: str, survey: Survey) -> Surface:
    try:
        return float(text)
    except ValueError:
        horizon = read_horizon(text, survey)
    warn(horizon.notes)
    return horizon.times_s


def _as_json(result: IntervalQ, notes: list[str]) -> dict[str, Any]:
    """What is not known is null."""

    def number(value: float) -> float | None:
        return value if math.isfinite(value) else None

    return {
        "q": result.q,
        "q_low": result.q_low,
        "q_high": result.q_high,
        "resolved": result.resolved,
        "inverse_q": number(result.inverse_q),
        "standard_error": number(result.error),
        "band_hz": result.band_hz,
        "top_s": round(result.spectra.top_s, 6),
        "base_s": round(result.spectra.base_s, 6),
        "traces": result.spectra.traces,
        "cross_checks_inverse_q": {
            name.replace(" ", "_").replace("-", "_"): number(value)
            for name, value in result.cross_checks.items()
        },
        "warnings": notes,
    }


def _as_text(result: IntervalQ) -> str:
    rows = result.details | result.check_texts
    return "\n".join([result.headline, *(f"  {name:<18}{text}" for name, text in rows.items())])
