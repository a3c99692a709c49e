"""Every pick format. A new one is a module that defines ``FORMAT``, and a line here."""

from importlib import import_module
from itertools import islice
from pathlib import Path

from velpick.core.io.pick_formats.base import PickFormat
from velpick.core.io.text_file import TextFile

# In order of detection: those with a keyword first, and plain columns, which take the rest, last.
_MODULES = (
    "su",
    "handvel",
    "western",
    "vfunc",
    "keywords",
    "promax",
    "csv",
    "columns",
    "opendtect",
)
_DETECTION_LINES = 2000

_ALL: list[PickFormat] = [import_module(f"{__package__}.{name}").FORMAT for name in _MODULES]

FORMATS = {format.name: format for format in _ALL}
EXPORT_FORMATS = {
    format.name: format
    for format in sorted(_ALL, key=lambda format: not format.has_headings)
    if format.write
}


def detect_format(file: TextFile) -> PickFormat:
    lines = [line[:1000] for _, line in islice(file.content(), _DETECTION_LINES)]
    return next(format for format in _ALL if format.detect(lines))


def format_for(path: Path | str) -> PickFormat:
    """The format that an output's ending suggests; CSV if it suggests none."""
    suffix = Path(path).suffix.lower()
    return next((f for f in EXPORT_FORMATS.values() if suffix in f.suffixes), FORMATS["csv"])
