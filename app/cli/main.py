"""The ``velpick`` command: finds the subcommand, runs it, and turns errors into exit codes."""

import argparse
import atexit
import errno
import gc
import os
import signal
import sys
from collections.abc import Sequence
from importlib import import_module

from velpick.core.errors import VelpickError

# Only the chosen command's module is imported, which keeps --help instant. The module defines
# ``<command>_arguments(parser)`` and ``<command>_command(args)``.
COMMANDS = {
    "demo": ("window", "open the window on a generated line, or write that line to a folder"),
    "info": ("info", "say what a survey holds and what is odd about it"),
    "spectrum": ("spectrum", "write one gather's semblance panels as a picture or as arrays"),
    "autopick": ("autopick", "pick velocities with no window"),
    "convert": ("convert", "convert a pick table to another format"),
    "nmo": ("line", "correct gathers for moveout"),
    "stack": ("line", "correct and stack gathers"),
    "velocity": ("line", "write the RMS or interval velocity field"),
    "q": ("attenuation", "attenuation attributes, interval Q and inverse-Q filtering"),
    "decon": ("deconvolution", "Gold, Wiener or spiking deconvolution"),
    "match": ("matching", "shape or match vibroseis and impulsive records"),
    "mistie": ("matching", "measure the mis-tie between two files"),
    "synth": ("synth", "write a test model"),
}

_OVERVIEW = """\
usage: velpick [FILE]
       velpick COMMAND [options]

Seismic velocity analysis. With no command, opens the window on a SEG-Y, SU or
.velpick file, or on a start page.

commands:
{commands}

`velpick COMMAND --help` lists a command's options; `velpick --version` gives the version."""


def run_process() -> int:
    """``main`` as a process of its own, which is what the installed command is."""
    # The compiler makes a million lasting objects. Looking them over as it loads, and again at the
    # exit, would add a third to a short command.
    gc.set_threshold(100_000)
    atexit.register(gc.freeze)
    # A batch system stops a job in this way, and the half-written output must go too.
    signal.signal(signal.SIGTERM, signal.default_int_handler)
    try:
        code = main()
        sys.stdout.flush()
    except OSError as error:
        if error.errno not in (errno.EPIPE, errno.ENOSPC):
            raise
        # Python would try to write the rest again as it ends.
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        if error.errno == errno.ENOSPC:
            print("velpick: the disk is full: free some space.", file=sys.stderr)
        return 1
    return code


def main(argv: Sequence[str] | None = None) -> int:
    """Run a command line. Returns 0 on success and 1 on bad input; a wrong call exits with 2."""
    words = list(sys.argv[1:] if argv is None else argv)
    if words[:1] in (["-h"], ["--help"]):
        rows = (f"  {name:<10}{summary}" for name, (_, summary) in COMMANDS.items())
        print(_OVERVIEW.format(commands="\n".join(rows)))
        return 0
    if words[:1] == ["--version"]:
        from importlib.metadata import version

        print("velpick", version("velpick"))
        return 0
    try:
        _run(words)
    except VelpickError as error:
        print(f"velpick: {error}", file=sys.stderr)
        return 1
    except KeyboardInterrupt:
        print("velpick: interrupted; no output was left half written.", file=sys.stderr)
        return 130
    return 0


def _run(words: list[str]) -> None:
    if words and words[0] in COMMANDS:
        command = words.pop(0)
        home, summary = COMMANDS[command]
        name = f"velpick {command}"
    else:
        command, home, summary, name = "open", "window", "open the window", "velpick"
    module = import_module(f"velpick.app.cli.{home}")
    parser = argparse.ArgumentParser(name, description=summary, allow_abbrev=False)
    getattr(module, f"{command}_arguments")(parser)
    parser.set_defaults(parser=parser)
    getattr(module, f"{command}_command")(parser.parse_args(words))
