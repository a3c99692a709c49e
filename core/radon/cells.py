"""Vector operations on the fields of a cell, for use inside kernels.

A grid is C-ordered float32, row by column by field, and a cell is row × width + column. Numba
vectorises long loops only, so left to itself it would move the few fields of a cell one at a time.
Nothing here checks an index.
"""

import math
from collections.abc import Iterable
from functools import reduce
from typing import Any

from llvmlite import ir
from numba import types
from numba.extending import intrinsic

FIELD_COUNT = 6
"""The fields of ``splines.fields``. The convolution takes them as three complex numbers."""

TILE = 4
"""This many cells fill whole vector registers."""

_GRID = types.Array(types.float32, 3, "C")
_FIELDS = types.UniTuple(types.float32, FIELD_COUNT)
_TAPS = types.UniTuple(types.float32, 4)
_TWIDDLES = types.Array(types.complex64, 1, "C")
_INDEX, _FLOAT = ir.IntType(32), ir.FloatType()


def _vector(builder: Any, lanes: list[Any]) -> Any:
    vector = ir.Constant(ir.VectorType(_FLOAT, len(lanes)), ir.Undefined)
    for index, lane in enumerate(lanes):
        vector = builder.insert_element(vector, lane, _INDEX(index))
    return vector


def _items(builder: Any, values: Any) -> list[Any]:
    return [builder.extract_value(values, i) for i in range(values.type.count)]


def _weighted_sum(
    builder: Any, weights: list[Any], vectors: Iterable[Any], total: Any = None
) -> Any:
    for weight, vector in zip(weights, vectors, strict=True):
        scale = _vector(builder, [weight] * vector.type.count)
        term = builder.fmul(scale, vector, flags=["contract"])
        total = term if total is None else builder.fadd(total, term, flags=["contract"])
    return total


def _address(context: Any, builder: Any, grid: Any, cell: Any, cell_count: int) -> Any:
    data = context.make_array(_GRID)(context, builder, grid).data
    first = builder.gep(data, [builder.mul(cell, cell.type(FIELD_COUNT))])
    vector = ir.VectorType(_FLOAT, cell_count * FIELD_COUNT)
    return builder.bitcast(first, vector.as_pointer())


@intrinsic
def add_to_cell(typing: Any, grid: Any, cell: Any, weight: Any, values: Any) -> Any:
    """Add ``weight`` times the fields ``values`` to a cell."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        grid, cell, weight, values = args
        address = _address(context, builder, grid, cell, 1)
        vector = _vector(builder, _items(builder, values))
        total = _weighted_sum(builder, [weight], [vector], builder.load(address, align=4))
        builder.store(total, address, align=4)

    return types.void(_GRID, types.intp, types.float32, _FIELDS), generate


@intrinsic
def patch_sum(typing: Any, grid: Any, cell: Any, width: Any, down: Any, along: Any) -> Any:
    """The fields of the 4 × 4 cells from ``cell`` on, weighted by row and by column and summed."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> Any:
        grid, cell, width, down, along = args
        firsts = (builder.add(cell, builder.mul(width, width.type(row))) for row in range(4))
        rows = [builder.load(_address(context, builder, grid, i, 4), align=4) for i in firsts]
        line = _weighted_sum(builder, _items(builder, down), rows)
        picks = [[FIELD_COUNT * column + i for i in range(FIELD_COUNT)] for column in range(4)]
        masks = [ir.Constant(ir.VectorType(_INDEX, FIELD_COUNT), pick) for pick in picks]
        columns = [builder.shuffle_vector(line, line, mask) for mask in masks]
        total = _weighted_sum(builder, _items(builder, along), columns)
        lanes = [builder.extract_element(total, _INDEX(i)) for i in range(FIELD_COUNT)]
        return context.make_tuple(builder, _FIELDS, lanes)

    return _FIELDS(_GRID, types.intp, types.intp, _TAPS, _TAPS), generate


@intrinsic
def copy_cell(typing: Any, target: Any, to: Any, source: Any, at: Any) -> Any:
    """Copy the cell ``at`` of one grid to the cell ``to`` of another."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        target, to, source, at = args
        fields = builder.load(_address(context, builder, source, at, 1), align=4)
        builder.store(fields, _address(context, builder, target, to, 1), align=4)

    return types.void(_GRID, types.intp, _GRID, types.intp), generate


@intrinsic
def multiply_cell(
    typing: Any, target: Any, to: Any, source: Any, at: Any, real: Any, imaginary: Any
) -> Any:
    """As ``copy_cell``, with each pair of fields multiplied by a complex number."""

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        target, to, source, at, real, imaginary = args
        fields = builder.load(_address(context, builder, source, at, 1), align=4)
        product = _weighted_sum(builder, [real, imaginary], [fields, _times_i(builder, fields)])
        builder.store(product, _address(context, builder, target, to, 1), align=4)

    return types.void(_GRID, types.intp, _GRID, types.intp, types.float32, types.float32), generate


def _times_i(builder: Any, vector: Any) -> Any:
    count = vector.type.count
    swap = ir.Constant(ir.VectorType(_INDEX, count), [i ^ 1 for i in range(count)])
    signs = ir.Constant(vector.type, [-1.0, 1.0] * (count // 2))
    return builder.fmul(builder.shuffle_vector(vector, vector, swap), signs, flags=["contract"])


def _fourier_sums(builder: Any, x: list[Any]) -> list[Any]:
    """The discrete Fourier transform of 2, 4 or an odd number of complex vectors."""
    count, add, subtract = len(x), builder.fadd, builder.fsub
    if count == 2:
        return [add(*x), subtract(*x)]
    if count == 4:
        (a, b), (c, d) = _fourier_sums(builder, x[::2]), _fourier_sums(builder, x[1::2])
        d = _times_i(builder, d)
        return [
            add(a, c),
            subtract(b, d, flags=["contract"]),
            subtract(a, c),
            add(b, d, flags=["contract"]),
        ]
    half = range(1, count // 2 + 1)
    even = [add(x[n], x[-n]) for n in half]
    odd = [_times_i(builder, subtract(x[n], x[-n])) for n in half]
    result = [reduce(add, even, x[0])] * count
    for k in half:
        angles = [math.tau * k * n / count for n in half]
        a = _weighted_sum(builder, [_FLOAT(math.cos(angle)) for angle in angles], even, x[0])
        b = _weighted_sum(builder, [_FLOAT(math.sin(angle)) for angle in angles], odd)
        result[k], result[-k] = subtract(a, b), add(a, b)
    return result


def butterfly_of(radix: int) -> Any:
    """One step of a Fourier transform down the rows of a tile, which is ``TILE`` cells wide.

    The step replaces ``radix`` rows, ``stride`` apart, with their transform, and multiplies all
    but the first by the complex ``twiddles`` from ``at`` on.
    """
    piece = ir.VectorType(_FLOAT, 8)
    pieces = TILE * FIELD_COUNT // piece.count

    def generate(context: Any, builder: Any, signature: Any, args: Any) -> None:
        tile, row, stride, twiddles, at = args
        start = builder.bitcast(
            _address(context, builder, tile, row.type(0), 1), piece.as_pointer()
        )
        rows = [builder.add(row, builder.mul(stride, row.type(n))) for n in range(radix)]
        firsts = [builder.gep(start, [builder.mul(n, row.type(pieces))]) for n in rows]
        table = builder.gep(context.make_array(_TWIDDLES)(context, builder, twiddles).data, [at])
        table = builder.bitcast(table, _FLOAT.as_pointer())
        parts = [builder.load(builder.gep(table, [_INDEX(n)])) for n in range(2 * radix - 2)]
        for index in range(pieces):
            places = [builder.gep(first, [_INDEX(index)]) for first in firsts]
            sums = _fourier_sums(builder, [builder.load(place, align=4) for place in places])
            for n, (place, y) in enumerate(zip(places, sums, strict=True)):
                if n:
                    y = _weighted_sum(builder, parts[2 * n - 2 : 2 * n], [y, _times_i(builder, y)])
                builder.store(y, place, align=4)

    @intrinsic
    def butterfly(typing: Any, tile: Any, row: Any, stride: Any, twiddles: Any, at: Any) -> Any:
        return types.void(_GRID, types.intp, types.intp, _TWIDDLES, types.intp), generate

    return butterfly
