"""The words of the 240-byte SEG-Y trace header, on arrays of big-endian headers."""

from typing import Literal, NamedTuple, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from velpick.core.errors import VelpickError
from velpick.core.traces import Floats, Integers

Headers: TypeAlias = NDArray[np.uint8]
"""Trace by 240 bytes."""
ByteOrder: TypeAlias = Literal["big", "little"]

HEADER_BYTES = 240


class Word(NamedTuple):
    """A header word: its first byte, counted from 1 as the standard does, and its length."""

    byte: int
    size: int = 4
    signed: bool = True

    def dtype(self, order: ByteOrder = "big") -> np.dtype:
        sign = "i" if self.signed else "u"
        return np.dtype(f"{'>' if order == 'big' else '<'}{sign}{self.size}")

    @property
    def span(self) -> str:
        return f"{self.byte}-{self.byte + self.size - 1}"


def _consecutive(first_byte: int, size: int, names: str) -> dict[str, Word]:
    return {name: Word(first_byte + size * i, size) for i, name in enumerate(names.split())}


WORDS: dict[str, Word] = {
    **_consecutive(1, 4, "trace_in_line trace_in_file field_record channel source_point"),
    **_consecutive(21, 4, "cdp trace_in_cdp"),
    **_consecutive(29, 2, "trace_id summed_traces stacked_traces data_use"),
    **_consecutive(37, 4, "offset receiver_elevation source_elevation source_depth"),
    **_consecutive(53, 4, "receiver_datum source_datum source_water_depth receiver_water_depth"),
    **_consecutive(69, 2, "elevation_scalar coordinate_scalar"),
    **_consecutive(73, 4, "source_x source_y receiver_x receiver_y"),
    **_consecutive(89, 2, "coordinate_units weathering_velocity subweathering_velocity"),
    **_consecutive(95, 2, "source_uphole_time receiver_uphole_time"),
    **_consecutive(99, 2, "source_static receiver_static total_static"),
    **_consecutive(105, 2, "lag_a lag_b delay mute_start mute_end"),
    "sample_count": Word(115, 2, signed=False),
    "sample_interval": Word(117, 2, signed=False),
    **_consecutive(119, 2, "gain_type gain_constant initial_gain correlated"),
    **_consecutive(127, 2, "sweep_start_frequency sweep_end_frequency sweep_length sweep_type"),
    **_consecutive(135, 2, "sweep_start_taper sweep_end_taper taper_type"),
    **_consecutive(141, 2, "alias_frequency alias_slope notch_frequency notch_slope"),
    **_consecutive(149, 2, "low_cut_frequency high_cut_frequency low_cut_slope high_cut_slope"),
    **_consecutive(157, 2, "year day hour minute second time_basis trace_weight"),
    **_consecutive(171, 2, "roll_switch_group first_trace_group last_trace_group"),
    **_consecutive(177, 2, "gap_size overtravel"),
    **_consecutive(181, 4, "cdp_x cdp_y inline crossline shotpoint"),
    **_consecutive(201, 2, "shotpoint_scalar trace_unit"),
    "transduction_mantissa": Word(205),
    **_consecutive(209, 2, "transduction_exponent transduction_unit device_id"),
    **_consecutive(215, 2, "time_scalar source_type"),
    **_consecutive(219, 2, "source_tilt_vertical source_tilt_crossline source_tilt_inline"),
    "source_measurement_mantissa": Word(225),
    **_consecutive(229, 2, "source_measurement_exponent source_measurement_unit"),
    **_consecutive(233, 4, "unassigned_1 unassigned_2"),
}

TIME_WORDS = tuple(name for name, word in WORDS.items() if 95 <= word.byte <= 113)
"""The words in milliseconds, to which the time scalar applies."""

# Trace identification codes: dead and dummy; time breaks, sweeps, signatures and the like.
DEAD_IDS = (2, 3)
AUXILIARY_IDS = (4, 5, 6, 7, 8, 9, 10, 18, 19, 20, 21, 22)
# Pressure, and the three components of motion as recorded and as rotated.
SENSOR_IDS = range(11, 18)

# The offset word is whole. A fractional offset is kept as a float in the unassigned bytes 233-236,
# with this mark after it.
EXACT_OFFSET_MARK = int.from_bytes(b"XOFF")

_TIME_SCALARS = [sign * 10**power for sign in (1, -1) for power in range(5)]


def new_headers(count: int, **words: ArrayLike) -> Headers:
    """Headers of ``count`` live traces, with each named word set to one value or one a trace."""
    headers = np.zeros((count, HEADER_BYTES), np.uint8)
    for name, values in {"trace_id": 1, **words}.items():
        set_word(headers, name, values)
    return headers


def word_view(headers: Headers, word: Word, order: ByteOrder = "big") -> Integers:
    """One word of each header, sharing its memory."""
    return headers[:, word.byte - 1 : word.byte - 1 + word.size].view(word.dtype(order))[:, 0]


def get_word(headers: Headers, name: str) -> Integers:
    """The word as stored, with no scalar applied."""
    return word_view(headers, WORDS[name]).astype(np.int64)


def set_word(headers: Headers, name: str, values: ArrayLike) -> None:
    """Store values, rounded to whole numbers; velpick still reads a fractional offset exactly."""
    word, exact = WORDS[name], np.asarray(values)
    whole, limits = np.rint(exact), np.iinfo(word.dtype())
    fits = (whole >= limits.min) & (whole <= limits.max)
    if not fits.all():
        raise VelpickError(
            f"The {name.replace('_', ' ')} {exact[~fits].flat[0]:g} does not fit bytes "
            f"{word.span} of a SEG-Y trace header: keep it from {limits.min} to {limits.max}."
        )
    word_view(headers, word)[:] = whole
    if name == "offset":
        marks = word_view(headers, WORDS["unassigned_2"])
        headers[marks == EXACT_OFFSET_MARK, 232:] = 0
        if np.abs(exact - whole).max(initial=0) > 1e-4:
            headers[:, 232:236].view(">f4")[:, 0] = exact
            marks[:] = EXACT_OFFSET_MARK


def scale_of(scalars: ArrayLike) -> Floats:
    """The factor that a SEG-Y scalar stands for: 0 means 1, and a negative one divides."""
    values = np.asarray(scalars, np.float64)
    size = np.maximum(np.abs(values), 1.0)
    return np.where(values < 0, 1 / size, size)


def is_time_scalar(values: ArrayLike) -> NDArray[np.bool_]:
    """Which values are the signed powers of ten that the standard allows in bytes 215-216."""
    return np.isin(values, _TIME_SCALARS)


def get_scaled(headers: Headers, name: str) -> Floats:
    """A word with its scalar applied: times in seconds, elevations and coordinates as lengths."""
    values, byte = get_word(headers, name), WORDS[name].byte
    if name in TIME_WORDS:
        scalars = get_word(headers, "time_scalar")
        return values * scale_of(scalars * is_time_scalar(scalars)) / 1000
    if 41 <= byte <= 65:
        return values * scale_of(get_word(headers, "elevation_scalar"))
    if 73 <= byte <= 85 or name in ("cdp_x", "cdp_y"):
        return values * scale_of(get_word(headers, "coordinate_scalar"))
    return values.astype(np.float64)


def _reversal() -> Integers:
    order = np.arange(HEADER_BYTES)
    for byte, size, _ in WORDS.values():
        order[byte - 1 : byte - 1 + size] = np.arange(byte - 1, byte - 1 + size)[::-1]
    return order


_REVERSAL = _reversal()


def to_big_endian(headers: Headers, order: ByteOrder) -> Headers:
    """A copy of stored headers with every standard word big-endian."""
    return headers.copy() if order == "big" else np.ascontiguousarray(headers[:, _REVERSAL])
