"""The text and binary headers at the start of a SEG-Y file."""

import re
import struct

from velpick.core.io.headers import ByteOrder

TEXT_BYTES = 3200
FILE_HEADER_BYTES = 3600

BINARY_WORDS: dict[str, tuple[int, str]] = {
    "job": (3201, "i"),
    "line": (3205, "i"),
    "reel": (3209, "i"),
    "traces_per_ensemble": (3213, "h"),
    "auxiliary_traces_per_ensemble": (3215, "h"),
    "sample_interval": (3217, "H"),
    "field_sample_interval": (3219, "H"),
    "sample_count": (3221, "H"),
    "field_sample_count": (3223, "H"),
    "format_code": (3225, "h"),
    "ensemble_fold": (3227, "h"),
    "sorting_code": (3229, "h"),
    "vertical_sum_code": (3231, "h"),
    "sweep_start_frequency": (3233, "h"),
    "sweep_end_frequency": (3235, "h"),
    "sweep_length": (3237, "h"),
    "sweep_type": (3239, "h"),
    "sweep_channel": (3241, "h"),
    "sweep_start_taper": (3243, "h"),
    "sweep_end_taper": (3245, "h"),
    "taper_type": (3247, "h"),
    "correlated": (3249, "h"),
    "gain_recovered": (3251, "h"),
    "amplitude_recovery": (3253, "h"),
    "measurement_system": (3255, "h"),
    "impulse_polarity": (3257, "h"),
    "vibratory_polarity": (3259, "h"),
    "extended_sample_count": (3269, "I"),
    "extended_sample_interval": (3273, "d"),
    "byte_order_mark": (3297, "I"),
    "major_revision": (3501, "B"),
    "minor_revision": (3502, "B"),
    "fixed_length": (3503, "h"),
    "extended_text_headers": (3505, "h"),
    "trace_header_extensions": (3507, "H"),
    "survey_type": (3509, "H"),
    "trace_count": (3513, "Q"),
    "first_trace_position": (3521, "Q"),
    "trailer_records": (3529, "i"),
}
"""First byte in the file, from 1, and ``struct`` code."""

WRITER_LINE = "Written by velpick"
NULL_LINE = "Null value (no data):"

_PLAIN = re.compile(r"[A-Za-z0-9 ]")


def parse_binary(head: bytes, order: ByteOrder) -> dict[str, int]:
    """The words of the binary header, from the file's first 3600 bytes."""
    mark = ">" if order == "big" else "<"
    return {
        name: struct.unpack_from(mark + code, head, byte - 1)[0]
        for name, (byte, code) in BINARY_WORDS.items()
    }


def pack_binary(**words: float) -> bytes:
    """A big-endian binary header of 400 bytes."""
    head = bytearray(FILE_HEADER_BYTES)
    for name, value in words.items():
        byte, code = BINARY_WORDS[name]
        struct.pack_into(">" + code, head, byte - 1, value)
    return bytes(head[TEXT_BYTES:])


def revision_of(binary: dict[str, int]) -> int:
    """0, 1 or 2. Some writers swap the two revision bytes, and revision 0 leaves anything there."""
    major, minor = binary["major_revision"], binary["minor_revision"]
    if (major, minor) == (1, 2):
        return 2
    number = major or minor
    return number if number in (1, 2) and minor <= 2 else 0


def decode_text(block: bytes) -> str:
    """EBCDIC or ASCII, whichever gives more letters, digits and spaces."""
    readings = (block.decode("latin-1"), block.decode("cp037"))
    return max(readings, key=lambda text: len(_PLAIN.findall(text)))


def is_text(block: bytes) -> bool:
    return bool(block) and len(_PLAIN.findall(decode_text(block))) > 0.6 * len(block)


def text_lines(block: bytes) -> list[str]:
    """A text header as printable lines: cards of 80 columns, unless it has line ends of its own."""
    text = decode_text(block)
    cards = [text[i : i + 80] for i in range(0, len(text), 80)]
    lines = text.split("\n") if text.count("\n") > 2 else cards
    return ["".join(c if c.isprintable() else " " for c in line).rstrip() for line in lines]
