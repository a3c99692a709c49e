"""A vector of float32 for numba kernels, which stays in one of the processor's registers.

LLVM vectorises only innermost loops, which would keep a semblance's sums in memory. With
``Lanes`` a kernel holds them in registers while it loops over the traces. Every operation has
a generic form, so it compiles for any processor. ``+ - * /``, ``< <= >`` and ``&`` work lane by
lane, and a number beside a vector stands for that number in every lane.

Indices count the items of a C-contiguous array as if it were flat, and are not checked.
"""

import math
import operator
from collections.abc import Callable
from typing import Any, TypeAlias

import llvmlite.binding
import numba
import numpy as np
from llvmlite import ir
from numba.core import cgutils, types
from numba.extending import (
    intrinsic,
    lower_builtin,
    models,
    register_jitable,
    register_model,
    type_callable,
)

from velpick.core.traces import Floats

Lanes: TypeAlias = Any
"""``WIDTH`` floats inside a kernel; there is no such value in Python."""


def _features() -> list[str]:
    features = numba.config.CPU_FEATURES
    if features is None:
        try:
            features = llvmlite.binding.get_host_cpu_features().flatten()
        except RuntimeError:
            features = ""
    avx_off = not numba.config.ENABLE_AVX
    return [name for name in features.split(",") if not (avx_off and "avx" in name)]


def _width_and_permutation() -> tuple[int, str | None]:
    features = _features()
    if "+avx512f" in features:
        return 16, "llvm.x86.avx512.permvar.sf.512"
    if "+avx2" in features:
        return 8, "llvm.x86.avx2.permps"
    return 4, None


WIDTH, _PERMUTATION = _width_and_permutation()
PICK_IS_FAST = _PERMUTATION is not None

inlined = register_jitable(forceinline=True, error_model="numpy", _nrt=False)
"""Decorates a function that kernels share. It counts no references, so it cannot make an array."""


def padded(count: int) -> int:
    """The least multiple of ``WIDTH`` that holds ``count``."""
    return -(-count // WIDTH) * WIDTH


def aligned_empty(*shape: int) -> Floats:
    """A float32 array that starts on a cache line."""
    size = math.prod(shape)
    room = np.empty(size + 16, np.float32)
    start = -room.ctypes.data % 64 // 4
    return room[start : start + size].reshape(shape)


_INT = ir.IntType(32)
_FLOATS = ir.VectorType(ir.FloatType(), WIDTH)
_INTS = ir.VectorType(_INT, WIDTH)
_BITS = ir.VectorType(ir.IntType(1), WIDTH)


class _Vector(types.Type):
    """The numba type of a vector of floats, or of the flags that a comparison gives."""

    def __init__(self, name: str) -> None:
        super().__init__(name)


_lanes, _mask = _Vector("Lanes"), _Vector("Mask")


@register_model(_Vector)
class _VectorModel(models.PrimitiveModel):
    def __init__(self, manager: Any, kind: Any) -> None:
        super().__init__(manager, kind, _FLOATS if kind == _lanes else _BITS)


def _spread(context: Any, builder: Any, value: Any, kind: Any) -> Any:
    if isinstance(kind, _Vector):
        return value
    number = context.cast(builder, value, kind, types.float32)
    first = builder.insert_element(_FLOATS(ir.Undefined), number, _INT(0))
    return builder.shuffle_vector(first, first, _INTS([0] * WIDTH))


def _lanewise(emit: Callable[..., Any]) -> Callable[..., Any]:
    """A code generator that calls ``emit(builder, *vectors)``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        pairs = zip(values, signature.args, strict=True)
        return emit(builder, *(_spread(context, builder, *pair) for pair in pairs))

    return generate


def _define(function: Any, result: Any, emit: Callable[..., Any]) -> None:
    def type_of(a: Any, b: Any) -> Any:
        return result if isinstance(a, _Vector) or isinstance(b, _Vector) else None

    type_callable(function)(lambda context: type_of)
    for pair in ((_Vector, _Vector), (_Vector, types.Number), (types.Number, _Vector)):
        lower_builtin(function, *pair)(_lanewise(emit))


def _arithmetic(name: str) -> Callable[..., Any]:
    # "contract" lets a product and a sum fuse, and allows no other change to the result.
    return lambda builder, a, b: getattr(builder, name)(a, b, flags=["contract"])


def _comparison(sign: str) -> Callable[..., Any]:
    return lambda builder, a, b: builder.fcmp_ordered(sign, a, b)


_define(operator.add, _lanes, _arithmetic("fadd"))
_define(operator.iadd, _lanes, _arithmetic("fadd"))
_define(operator.sub, _lanes, _arithmetic("fsub"))
_define(operator.mul, _lanes, _arithmetic("fmul"))
_define(operator.truediv, _lanes, _arithmetic("fdiv"))
_define(operator.lt, _mask, _comparison("<"))
_define(operator.le, _mask, _comparison("<="))
_define(operator.gt, _mask, _comparison(">"))
_define(operator.and_, _mask, lambda builder, a, b: builder.and_(a, b))


def _call(builder: Any, name: str, value: Any, result: Any = _FLOATS) -> Any:
    kind = ir.FunctionType(result, [_FLOATS])
    function = cgutils.get_or_insert_function(builder.module, kind, f"llvm.{name}.v{WIDTH}f32")
    return builder.call(function, [value])


def _item(context: Any, builder: Any, signature: Any, values: Any) -> Any:
    """The address of ``array[index]``, for a call that starts with those two."""
    array = context.make_array(signature.args[0])(context, builder, values[0])
    return builder.gep(
        array.data, [context.cast(builder, values[1], signature.args[1], types.intp)]
    )


def _is_flat(array: Any, *kinds: Any) -> bool:
    return bool(array.layout == "C" and array.dtype in kinds)


@intrinsic
def splat(typer: Any, number: Any) -> Any:
    """The number in every lane."""
    return _lanes(number), _lanewise(lambda builder, a: a)


@intrinsic
def ramp(typer: Any) -> Any:
    """0, 1, 2, ..."""
    return _lanes(), _lanewise(lambda builder: _FLOATS([float(i) for i in range(WIDTH)]))


@intrinsic
def sqrt(typer: Any, a: Any) -> Any:
    return _lanes(a), _lanewise(lambda builder, a: _call(builder, "sqrt", a))


@intrinsic
def inverse_sqrt(typer: Any, a: Any) -> Any:
    """1/√a for a > 0, to 3e-7: the processor's estimate and a Newton step, where that is faster."""

    def emit(builder: Any, a: Any) -> Any:
        root = _call(builder, "sqrt", a)
        root.fastmath.add("fast")
        return builder.fdiv(_FLOATS([1.0] * WIDTH), root, flags=["fast"])

    return _lanes(a), _lanewise(emit)


@intrinsic
def floor(typer: Any, a: Any) -> Any:
    return _lanes(a), _lanewise(lambda builder, a: _call(builder, "floor", a))


@intrinsic
def whole(typer: Any, a: Any) -> Any:
    """The whole part, towards zero, of numbers within ±2³¹."""
    emit = _lanewise(lambda builder, a: builder.sitofp(builder.fptosi(a, _INTS), _FLOATS))
    return _lanes(a), emit


@intrinsic
def pick(typer: Any, a: Any, lanes: Any) -> Any:
    """``a[int(lane) % WIDTH]`` for each of ``lanes``: one instruction on x86 with AVX2."""

    def emit(builder: Any, a: Any, lanes: Any) -> Any:
        indices = builder.fptosi(lanes, _INTS)
        if _PERMUTATION:
            kind = ir.FunctionType(_FLOATS, [_FLOATS, _INTS])
            function = cgutils.get_or_insert_function(builder.module, kind, _PERMUTATION)
            return builder.call(function, [a, indices])
        indices, result = builder.and_(indices, _INTS([WIDTH - 1] * WIDTH)), _FLOATS(ir.Undefined)
        for lane in map(_INT, range(WIDTH)):
            value = builder.extract_element(a, builder.extract_element(indices, lane))
            result = builder.insert_element(result, value, lane)
        return result

    return _lanes(a, lanes), _lanewise(emit)


@intrinsic
def where(typer: Any, mask: Any, a: Any, b: Any) -> Any:
    return _lanes(mask, a, b), _lanewise(lambda builder, mask, a, b: builder.select(mask, a, b))


@intrinsic
def at_most(typer: Any, a: Any, limit: Any) -> Any:
    """The lesser of the two; ``limit`` where ``a`` is NaN."""
    emit = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered("<", a, b), a, b))
    return _lanes(a, limit), emit


@intrinsic
def at_least(typer: Any, a: Any, limit: Any) -> Any:
    """The greater of the two; ``limit`` where ``a`` is NaN."""
    emit = _lanewise(lambda builder, a, b: builder.select(builder.fcmp_ordered(">", a, b), a, b))
    return _lanes(a, limit), emit


@intrinsic
def largest(typer: Any, a: Any) -> Any:
    """The greatest of the lanes, as a number."""
    emit = _lanewise(lambda builder, a: _call(builder, "vector.reduce.fmax", a, ir.FloatType()))
    return types.float32(a), emit


@intrinsic
def all_of(typer: Any, mask: Any) -> Any:
    """Whether a comparison holds in every lane."""
    bits = ir.IntType(WIDTH)
    emit = _lanewise(lambda b, mask: b.icmp_signed("==", b.bitcast(mask, bits), bits(-1)))
    return types.boolean(mask), emit


@intrinsic
def load(typer: Any, array: Any, index: Any) -> Any:
    """``array[index : index + WIDTH]``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item = _item(context, builder, signature, values)
        return builder.load(builder.bitcast(item, _FLOATS.as_pointer()), align=4)

    return (_lanes(array, index), generate) if _is_flat(array, types.float32) else None


@intrinsic
def item(typer: Any, array: Any, index: Any) -> Any:
    """``array[index]``, without numba's test for an index that counts from the end.

    An integer is widened, because a loop that counts in 32 bits wastes registers on its addresses.
    """
    result = types.intp if array.dtype == types.int32 else types.float32

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        value = builder.load(_item(context, builder, signature, values))
        return context.cast(builder, value, array.dtype, result)

    is_flat = _is_flat(array, types.float32, types.int32)
    return (result(array, index), generate) if is_flat else None


@intrinsic
def gather(typer: Any, array: Any, index: Any, steps: Any) -> Any:
    """``array[index + step]`` for the whole number in each lane of ``steps``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = _item(context, builder, signature, values)
        steps, result = builder.fptosi(values[2], _INTS), _FLOATS(ir.Undefined)
        for lane in map(_INT, range(WIDTH)):
            value = builder.load(builder.gep(start, [builder.extract_element(steps, lane)]))
            result = builder.insert_element(result, value, lane)
        return result

    return (_lanes(array, index, steps), generate) if _is_flat(array, types.float32) else None


@intrinsic
def store(typer: Any, array: Any, index: Any, a: Any) -> Any:
    """``array[index : index + WIDTH] = a``; an int32 array takes the whole part."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        item = _item(context, builder, signature, values)
        value = builder.fptosi(values[2], _INTS) if array.dtype == types.int32 else values[2]
        builder.store(value, builder.bitcast(item, value.type.as_pointer()), align=4)
        return context.get_dummy_value()

    is_flat = _is_flat(array, types.float32, types.int32)
    return (types.none(array, index, a), generate) if is_flat else None


@intrinsic
def transpose(typer: Any, array: Any, index: Any) -> Any:
    """Transpose in place the ``WIDTH`` × ``WIDTH`` square that starts at ``array[index]``."""

    def generate(context: Any, builder: Any, signature: Any, values: Any) -> Any:
        start = builder.bitcast(_item(context, builder, signature, values), _FLOATS.as_pointer())
        places = [builder.gep(start, [_INT(row)]) for row in range(WIDTH)]
        rows = [builder.load(place, align=4) for place in places]
        half = WIDTH // 2
        zips = [_INTS([at + i // 2 + i % 2 * WIDTH for i in range(WIDTH)]) for at in (0, half)]
        # Interleaving the two halves of the rows log₂ WIDTH times swaps row and column.
        for _ in range(half.bit_length()):
            pairs = zip(rows[:half], rows[half:], strict=True)
            rows = [builder.shuffle_vector(a, b, order) for a, b in pairs for order in zips]
        for row, place in zip(rows, places, strict=True):
            builder.store(row, place, align=4)
        return context.get_dummy_value()

    return (types.none(array, index), generate) if _is_flat(array, types.float32) else None
