"""The flags that name one location of a survey."""

import argparse

from velpick.core.io.survey import Survey
from velpick.core.traces import Location


def add_place(parser: argparse.ArgumentParser, otherwise: str) -> None:
    group = parser.add_argument_group("location")
    group.add_argument("--cdp", type=int, metavar="N", help=f"the gather's CDP; {otherwise}")
    for name in ("inline", "crossline"):
        group.add_argument(f"--{name}", type=int, metavar="N", help=f"in 3D, the gather's {name}")


def chosen_place(args: argparse.Namespace, survey: Survey) -> Location | None:
    """The survey's location that the flags name, if they name one."""
    lines = (args.inline, args.crossline)
    if lines == (None, None):
        return None if args.cdp is None else survey.locate(args.cdp)
    if None in lines or args.cdp is not None:
        args.parser.error("give either --cdp, or both --inline and --crossline")
    return survey.locate(lines)
