"""The sentences of ``core`` name command-line flags; the window names its own controls."""

import re
from collections.abc import Iterable
from pathlib import Path

from velpick.core.io.read_options import ReadOptions
from velpick.core.settings import Field, fields_of

_FLAG = re.compile(
    r" \((?P<aside>--[a-z-]+)\)|(?<!\S)(?P<verb>give |and )?(?P<flag>--[a-z-]+)"
    r"(?:(?: [A-Z][A-Z\d]+\b)+|(?P<value> (?:\d+(?:\.\d+)?|ft)\b))?"
)
_READING = fields_of(ReadOptions)


def in_window_words(
    sentence: str, path: Path | None = None, fields: Iterable[Field] = _READING
) -> str:
    """``sentence`` with the label of its control in place of the flag of any of ``fields``.

    ``path`` is left as it is, whatever it holds.
    """
    labels = {field.flag: field.label for field in fields}

    def control(found: re.Match[str]) -> str:
        if found["aside"] in labels:
            return ""
        if found["flag"] not in labels:
            return found[0]
        verb = (found["verb"] or "").replace("give", "set")
        value = f" to{found['value']}" if found["value"] else ""
        return f"{verb}“{labels[found['flag']]}”{value}"

    parts = sentence.split(str(path)) if path else [sentence]
    return str(path).join(_FLAG.sub(control, part) for part in parts)


def in_workspace_words(sentence: str, fields: Iterable[Field]) -> str:
    """The same outside the file check, to which a reading flag then points."""
    sentence = in_window_words(sentence, fields=fields)
    reading = in_window_words(sentence)
    return sentence if reading == sentence else f"{reading} The file check is on Ctrl+I."
