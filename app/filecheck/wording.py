"""The reader's sentences name command-line flags; the window names its own controls."""

import re
from pathlib import Path

from velpick.core.io.read_options import ReadOptions
from velpick.core.settings import fields_of

_LABELS = {field.flag: field.label for field in fields_of(ReadOptions)}
_FLAG = re.compile(r"(?<!\S)(?P<verb>give |and )?(?P<flag>--[a-z-]+)(?: FIRST STEP|(?P<value> "
                   r"(?:\d+(?:\.\d+)?|ft)\b))?")  # fmt: skip


def in_window_words(sentence: str, path: Path | None = None) -> str:
    """``sentence`` with the label of its control in place of each reading flag.

    ``path`` is left as it is, whatever it holds.
    """

    def control(found: re.Match[str]) -> str:
        if found["flag"] not in _LABELS:
            return found[0]
        verb = (found["verb"] or "").replace("give", "set")
        value = f" to{found['value']}" if found["value"] else ""
        return f"{verb}“{_LABELS[found['flag']]}”{value}"

    parts = sentence.split(str(path)) if path else [sentence]
    return str(path).join(_FLAG.sub(control, part) for part in parts)
