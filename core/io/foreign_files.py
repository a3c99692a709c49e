"""Name a file that is neither SEG-Y nor SU."""

import re

_UNPACK = "unpack it and open the SEG-Y or SU file inside"
_CONVERT = "convert it to SEG-Y first"
_CHOOSE = "choose a SEG-Y or SU file"

_SIGNATURES = (
    (rb"PK(\x03\x04|\x05\x06)", "a zip archive", _UNPACK),
    (rb"\x1f\x8b\x08", "compressed with gzip", _UNPACK),
    (rb"BZh[1-9]1AY", "compressed with bzip2", _UNPACK),
    (rb"\xfd7zXZ\x00", "compressed with xz", _UNPACK),
    (rb"7z\xbc\xaf\x27\x1c", "a 7-Zip archive", _UNPACK),
    (rb"Rar!\x1a\x07", "a RAR archive", _UNPACK),
    (rb".{257}ustar[\x00 ]", "a tar archive", _UNPACK),
    (rb"%PDF-", "a PDF document", _CHOOSE),
    (rb"\x89PNG|\xff\xd8\xff[\xdb\xe0\xe1]", "a picture", _CHOOSE),
    (rb"\x89HDF", "an HDF5 file", _CONVERT),
    (rb"\x93NUMPY", "a NumPy array", _CONVERT),
    (rb"MATLAB \d\.\d MAT-file", "a MATLAB file", _CONVERT),
    (rb"version https://git-lfs", "a Git LFS pointer, not the data", "run git lfs pull"),
)
# These few bytes can also begin a true survey, so they count only once that reading has failed.
_HINTS = (
    (rb"\x55\x3a|\x3a\x55", "a SEG-2 file", _CONVERT),
    (rb".{4}SD\d\.\d", "a SEG-D file", _CONVERT),
    (rb"..(\x80[\x15\x22\x24\x36\x38\x42\x44\x48\x58\x80]|\x00\x15|\x00\x48)", "a SEG-D file",
     _CONVERT),
    (rb"[0-9 ]{6}[DRQM][ \x00]", "a miniSEED file", _CONVERT),
    (rb"\xff\xfe|\xfe\xff|[^\x00-\x08\x0e-\x19]*\Z", "text, not seismic traces", _CHOOSE),
)  # fmt: skip


def signed_kind(head: bytes) -> str | None:
    """What the file is, and the remedy, if its first bytes leave no doubt."""
    return _first_match(_SIGNATURES, head)


def likely_kind(head: bytes) -> str | None:
    """The same for a file that has already failed to read as a survey."""
    return _first_match(_HINTS, head)


def _first_match(kinds: tuple[tuple[bytes, str, str], ...], head: bytes) -> str | None:
    for pattern, kind, remedy in kinds:
        if re.match(pattern, head, re.DOTALL):
            return f"{kind}: {remedy}"
    return None
