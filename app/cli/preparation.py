"""The flags that say how gathers are prepared."""

import argparse
from dataclasses import replace
from pathlib import Path

from velpick.app.cli.convert import table_for
from velpick.app.cli.flags import add_flags, settings_from
from velpick.core.io.survey import Survey
from velpick.core.project import Preparation
from velpick.core.velocity.settings import ConditioningSettings, StaticsSettings


def add_preparation(parser: argparse.ArgumentParser, conditioning: ConditioningSettings) -> None:
    add_flags(parser, conditioning, "conditioning")
    add_flags(parser, StaticsSettings(), "statics")
    parser.add_argument(
        "--applied-moveout",
        type=Path,
        metavar="PICKS",
        help="the table that the gathers were delivered corrected with; its moveout is removed",
    )


def preparation_from(args: argparse.Namespace, survey: Survey, base: Preparation) -> Preparation:
    """``base`` with the flags that were given laid over it."""
    applied = base.applied_moveout
    if path := getattr(args, "applied_moveout", None):
        # A table of bare times and velocities is one function, which serves everywhere.
        applied = table_for(args, path, survey, survey.fullest_location)
    return replace(
        base,
        conditioning=settings_from(args, base.conditioning),
        statics=settings_from(args, base.statics),
        applied_moveout=applied,
    )
