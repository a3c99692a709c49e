"""Redraw the manual's pictures: ``python docs/pictures [--data FOLDER] [TOPIC ...]``.

Each module here defines ``draw(studio)``. The few pictures of real data need ``--data``.
"""

import argparse
import os
import sys
import tempfile
from importlib import import_module
from pathlib import Path

HERE = Path(__file__).resolve().parent


def main():
    topics = sorted({path.stem for path in HERE.glob("*.py")} - {"__main__", "studio"})
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("topics", nargs="*", help=", ".join(topics))
    parser.add_argument("--data", type=Path, help="a folder that holds npra_31_81.sgy somewhere")
    args = parser.parse_args()
    os.environ.setdefault("QT_QPA_PLATFORM", "offscreen")
    sys.path.append(str(HERE.parents[1] / "tests"))
    from studio import Studio

    for topic in args.topics or topics:
        with tempfile.TemporaryDirectory() as home:
            os.environ["VELPICK_HOME"] = home
            with Studio(HERE.parent / "images", args.data) as studio:
                import_module(topic).draw(studio)


main()
