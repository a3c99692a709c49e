"""``velpick synth``: write a model with a known answer."""

import argparse

from velpick.app.cli.common import add_output
from velpick.core.synthetic.catalogue import all_models


def synth_arguments(parser: argparse.ArgumentParser) -> None:
    models = all_models()
    parser.add_argument("model", choices=models, metavar="MODEL", help="one of the models below")
    add_output(parser, "the SEG-Y file to write")
    width = max(map(len, models)) + 2
    parser.formatter_class = argparse.RawDescriptionHelpFormatter
    parser.epilog = "models:\n" + "\n".join(
        f"  {name:<{width}}{model.summary}" for name, model in models.items()
    )


def synth_command(args: argparse.Namespace) -> None:
    all_models()[args.model].write(args.output)
