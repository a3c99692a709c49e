"""A user's text file as numbered lines, whichever editor or spreadsheet saved it."""

import codecs
import re
from collections.abc import Iterator
from dataclasses import dataclass
from pathlib import Path

import numpy as np

from velpick.core.errors import VelpickError
from velpick.core.io.small_files import read_whole
from velpick.core.jobs.progress import Progress, no_progress

MAX_BYTES = 100_000_000
MAX_LINES = 2_000_000
MAX_FIELDS = 8_000_000

# A spreadsheet's errors, such as #N/A and #DIV/0!, are cells and not comments.
COMMENT = re.compile(r"\s*+\"?(?:#(?!N/A|[A-Z]++(?:/0)?[!?])|%|!|\*|//)++")

_BYTE_ORDER_MARKS = {
    codecs.BOM_UTF32_LE: "utf-32",
    codecs.BOM_UTF32_BE: "utf-32",
    codecs.BOM_UTF16_LE: "utf-16",
    codecs.BOM_UTF16_BE: "utf-16",
}
_SIGNATURES = {
    b"PK\x03\x04": "a spreadsheet or a zip archive",
    b"\xd0\xcf\x11\xe0": "a spreadsheet or an office document",
    b"\x1f\x8b": "a gzip archive",
    b"%PDF": "a PDF document",
    b"{\\rtf": "a rich-text document",
}
_PLAIN_FORMS = {
    **{code: code - 0xFEE0 for code in range(0xFF01, 0xFF5F)},  # full-width letters and digits
    **dict.fromkeys(map(ord, "\u00a0\u2007\u2009\u202f\u3000"), ord(" ")),
    **dict.fromkeys(map(ord, "\u2212\u2013"), ord("-")),
    **dict.fromkeys(map(ord, "\u201c\u201d"), ord('"')),
    **dict.fromkeys(map(ord, "\ufeff\u200b"), None),
}
_THOUSANDS_SPACE = re.compile(r"(?<![\d.,]\d{3})(?<=\d)[\u00a0\u2009\u202f\u2019](?=\d{3}(?!\d))")
_INLINE_COMMENT = re.compile(r"\s#\s")


@dataclass(frozen=True)
class TextFile:
    """Decoded text.

    Attributes:
        source: the name that messages give the file.
        lines: without their ends; ``lines[0]`` is line 1.
        progress: hears how far ``content`` has come.
    """

    source: str
    lines: list[str]
    progress: Progress = no_progress

    def content(self) -> Iterator[tuple[int, str]]:
        """The number and text of each line that is neither blank nor a comment."""
        for number, line in enumerate(self.lines, 1):
            if not number % 4096:
                self.progress(number / len(self.lines))
            if line.strip(' \t\f,;|"') and not COMMENT.match(line):
                yield number, _INLINE_COMMENT.split(line, 1)[0] if "#" in line else line

    def error(self, line_number: int, cause_and_remedy: str) -> VelpickError:
        return VelpickError(f"{self.source}, line {line_number}: {cause_and_remedy}.")


def read_text_file(path: Path | str, what: str = "a table") -> TextFile:
    """Read UTF-8, UTF-16, UTF-32 or Windows-1252 text with any line ends.

    ``what`` names the kind of file in messages.

    Raises:
        VelpickError: the file is unreadable, empty, not text, or past a limit.
    """
    content = read_whole(path, MAX_BYTES, what)
    for signature, kind in _SIGNATURES.items():
        if content.startswith(signature):
            raise VelpickError(f"{path} is {kind}, not text: save or unpack it as CSV or text.")
    if encoding := _wide_encoding(content):
        content = content.decode(encoding, "replace").encode()
    content = content.rstrip(b"\0\x1a")
    if b"\0" in content:
        raise VelpickError(f"{path} holds binary data, not {what}: choose a text file.")
    _check_size(content, path, what)
    try:
        text = content.decode()
    except UnicodeDecodeError:
        text = content.removeprefix(codecs.BOM_UTF8).decode("cp1252", "replace")
    file = text_file(text, str(path))
    if not any(line.strip() for line in file.lines):
        raise VelpickError(f"{path} is empty: choose a file that holds {what}.")
    return file


def text_file(text: str, source: str) -> TextFile:
    """Text that is already in memory, such as the clipboard's."""
    lines = text.replace("\r\n", "\n").replace("\r", "\n").split("\n")
    if not text.isascii():
        lines = [
            line if line.isascii() else _THOUSANDS_SPACE.sub("", line).translate(_PLAIN_FORMS)
            for line in lines
        ]
    if "```" in text:
        lines = ["" if line.startswith("```") else line for line in lines]
    return TextFile(source, lines)


def _wide_encoding(content: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS.items():
        if content.startswith(mark):
            return encoding
    # With no mark, Latin text in UTF-16 shows itself by a zero in every other byte.
    even, odd = content[0:400:2], content[1:400:2]
    for high, low, encoding in ((odd, even, "utf-16-le"), (even, odd, "utf-16-be")):
        if high.count(0) > 0.8 * len(high) and 0 not in low:
            return encoding
    return None


def _check_size(content: bytes, path: Path | str, what: str) -> None:
    """Count before splitting, because each line and field costs some 60 bytes once split."""
    if max(content.count(b"\n"), content.count(b"\r")) > MAX_LINES:
        excess = f"{MAX_LINES:,} lines"
    elif len(content) > MAX_FIELDS and _field_count(content) > MAX_FIELDS:
        excess = f"{MAX_FIELDS:,} values"
    else:
        return
    raise VelpickError(f"{path} has more than {excess}, the limit for {what}: thin it or split it.")


def _field_count(content: bytes, block: int = 1 << 20) -> int:
    count = 0
    for start in range(0, len(content), block):
        codes = np.frombuffer(content[start : start + block], np.uint8)
        blank = codes <= ord(" ")
        marks = (codes == ord(",")) | (codes == ord(";")) | (codes == ord("\t"))
        count += int(np.count_nonzero(marks))
        count += int(np.count_nonzero(blank[1:] & ~(blank | marks)[:-1] & ~marks[1:]))
    return count
