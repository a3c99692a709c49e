"""Small SEG-Y and SU files with any quirk, written byte by byte and without velpick's own code."""

import struct
from dataclasses import dataclass, field, replace

import numpy as np

WORDS = {
    "record": (9, "i4"), "channel": (13, "i4"), "cdp": (21, "i4"), "trid": (29, "i2"),
    "fold": (33, "i2"), "offset": (37, "i4"), "scalco": (71, "i2"), "sx": (73, "i4"),
    "sy": (77, "i4"), "gx": (81, "i4"), "gy": (85, "i4"), "counit": (89, "i2"),
    "delay": (109, "i2"), "ns": (115, "u2"), "dt": (117, "u2"), "cdpx": (181, "i4"),
    "cdpy": (185, "i4"), "inline": (189, "i4"), "crossline": (193, "i4"), "scaltime": (215, "i2"),
}  # fmt: skip
BINARY = {
    "dt": (3217, "H"), "ns": (3221, "H"), "code": (3225, "h"), "sorting": (3229, "h"),
    "unit": (3255, "h"), "long_ns": (3269, "I"), "fine_dt": (3273, "d"), "mark": (3297, "I"),
    "revision": (3501, "B"), "minor": (3502, "B"), "texts": (3505, "h"), "extensions": (3507, "H"),
    "traces": (3513, "Q"), "first_trace": (3521, "Q"), "trailers": (3529, "i"),
}  # fmt: skip
CODES = {
    "ibm": 1, "i4": 2, "i2": 3, "f4": 5, "f8": 6, "i3": 7, "i1": 8, "i8": 9,
    "u4": 10, "u2": 11, "u8": 12, "u3": 15, "u1": 16,
}  # fmt: skip


def cards(*lines, code="cp037"):
    """A text header of 3200 bytes."""
    lines = [*lines, *[""] * (40 - len(lines))]
    return "".join(f"C{i:2} {line}".ljust(80) for i, line in enumerate(lines, 1)).encode(code)


def ibm_words(values, spare_digits=0):
    """Hexadecimal floats, with ``spare_digits`` leading zeros in the fraction."""
    size = np.abs(np.asarray(values, np.float64))
    power = -(-np.frexp(size)[1] // 4) + spare_digits
    fraction = (size / 16.0**power * 2**24).astype(np.int64)
    return np.where(fraction > 0, (np.asarray(values) < 0) << 31 | (power + 64) << 24 | fraction, 0)


@dataclass(frozen=True)
class Model:
    """What a file is to hold. ``words`` are keyed by a name in ``WORDS`` or by a first byte."""

    samples: np.ndarray
    words: dict
    binary: dict = field(default_factory=dict)
    text: bytes = cards("A TEST LINE")
    after_binary: bytes = b""
    extension: bytes = b""
    encoding: str = "f4"
    order: str = ">"
    su: bool = False

    def but(self, words=None, binary=None, **changes):
        words, binary = self.words | (words or {}), self.binary | (binary or {})
        return replace(self, words=words, binary=binary, **changes)

    def word(self, name):
        return np.broadcast_to(self.words.get(name, 0), len(self.samples))

    def take(self, traces):
        words = {name: self.word(name)[traces] for name in self.words}
        return self.but(words, samples=self.samples[traces])

    def sorted_by(self, *names):
        return self.take(np.lexsort([self.word(name) for name in reversed(names)]))

    def moved(self, **bytes_of):
        """With these words in other bytes, and zero in their own."""
        moves = {byte: self.word(name) for name, byte in bytes_of.items()}
        return self.but(dict.fromkeys(bytes_of, 0) | moves)

    def with_traces(self, traces, samples=None, **words):
        """With some traces' samples or words replaced."""
        changed = {name: self.word(name).copy() for name in words}
        for name, value in words.items():
            changed[name][traces] = value
        all_samples = self.samples.copy()
        if samples is not None:
            all_samples[traces] = samples
        return self.but(changed, samples=all_samples)

    def head(self):
        if self.su:
            return b""
        head = bytearray(self.text + bytes(400))
        usual = {"dt": 4000, "ns": self.samples.shape[1] % 2**16, "code": CODES[self.encoding]}
        for name, value in (usual | {"unit": 1, "revision": 1} | self.binary).items():
            byte, code = BINARY[name]
            struct.pack_into(self.order + code, head, byte - 1, value)
        return bytes(head) + self.after_binary

    def records(self):
        count = len(self.samples)
        headers = np.zeros((count, 240), np.uint8)
        usual = {"trid": 1, "ns": self.samples.shape[1] % 2**16, "dt": 4000}
        for name, values in (usual | self.words).items():
            byte, kind = WORDS.get(name, (name, "i4"))
            stored = np.broadcast_to(np.rint(values), count).astype(self.order + kind)
            headers[:, byte - 1 : byte - 1 + int(kind[1])] = stored[:, None].view(np.uint8)
        extension = np.tile(np.frombuffer(self.extension, np.uint8), (count, 1))
        return np.hstack([headers, extension, self._encoded().reshape(count, -1)])

    def _encoded(self):
        if self.encoding == "ibm":
            return ibm_words(self.samples).astype(self.order + "u4").view(np.uint8)
        if self.encoding[1] == "3":
            wide = self.samples.astype(self.order + "i4")[..., None].view(np.uint8)
            return wide[..., 1:] if self.order == ">" else wide[..., :3]
        return self.samples.astype(self.order + self.encoding).view(np.uint8)

    def __bytes__(self):
        return self.head() + self.records().tobytes()

    def write(self, path):
        path.write_bytes(bytes(self))
        return path


def noise(traces, samples, seed=0):
    """Whole numbers that every signed format holds, under a mute, as real traces have."""
    values = np.random.default_rng(seed).integers(-120, 121, (traces, samples)).astype(float)
    values[:, : samples // 4] = 0
    return values


def line(shots=6, channels=8, samples=80):
    """A split-spread line sorted by CDP: from CDP 101, with a fold of up to ``channels / 2``."""
    shot, channel = (a.ravel() for a in np.indices((shots, channels)))
    offset = 50 * channel - 50 * (channels // 4) - 25
    source = 500_000 + 50 * shot
    words = {
        "record": shot + 11, "channel": channel + 1, "cdp": 101 + 2 * shot + channel,
        "offset": offset, "scalco": -10, "sx": 10 * source, "gx": 10 * (source + offset),
        "sy": 60_000_000, "gy": 60_000_000,
    }  # fmt: skip
    return Model(noise(shots * channels, samples), words).sorted_by("cdp", "offset")


NO_COORDINATES = dict.fromkeys(["sx", "sy", "gx", "gy"], 0)


def cube(inlines=4, crosslines=5, fold=1, samples=20):
    """Inlines from 10 and crosslines from 200 by twos; stacked, unless it has a fold."""
    inline, crossline, rank = (a.ravel() for a in np.indices((inlines, crosslines, fold)))
    words = {
        "inline": 10 + inline, "crossline": 200 + 2 * crossline,
        "cdp": 1 + inline * crosslines + crossline, "offset": (fold > 1) * 100 * (rank + 1),
    }  # fmt: skip
    return Model(noise(len(inline), samples), words)


def stack(traces=40, samples=20):
    return Model(noise(traces, samples), {"cdp": 101 + np.arange(traces)})
