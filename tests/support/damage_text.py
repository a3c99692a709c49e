"""Seeded damage to a text file, of the kinds that editors, scripts and disks do."""

import re

_TOKENS = (
    b"", b"0", b"-1", b"-0", b"1e999", b"1e-320", b"1e28", b"nan", b"inf", b"9" * 400, b"-999.25",
    b"0.5", b"1,5", b"1.2.3", b"null", b"true", b"[]", b"{}", b'"x"', b'"', b"=", b"#", b"\\",
    b",", b";", b"\t", b" ", b"\n", b"\r", b"\x0c", b"\xff", b"\0", "²".encode(), "٣".encode(),
    b"ms", b"(ft/s)", b"cdp=", b"VELF", b"HANDVEL 1", b"----", b"x", b"inline", b"time",
)  # fmt: skip


def damaged(content, random):
    """``content`` after one to three mishaps, drawn from a ``random.Random``."""
    for _ in range(random.randint(1, 3)):
        start = random.randint(0, len(content))
        kind = random.randrange(8)
        if kind == 0:
            content = content[:start]
        elif kind == 1:
            content = content[:start] + bytes([random.randrange(256)]) + content[start + 1 :]
        elif kind == 2:
            content = content[:start] + content[start + random.randint(1, 20) :]
        elif kind == 3:
            content = content[:start] + random.choice(_TOKENS) + content[start:]
        elif kind == 4:
            lines = content.split(b"\n")
            moved = random.choice(lines)
            lines[random.randrange(len(lines))] = moved
            content = b"\n".join(lines)
        elif words := list(re.finditer(rb"[\w.]+", content)):
            word = random.choice(words)
            content = content[: word.start()] + random.choice(_TOKENS) + content[word.end() :]
    return content
