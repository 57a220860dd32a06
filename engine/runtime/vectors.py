"""Explicit SIMD vectors for kernels.

A vector is 64 bytes of one numpy type: 16 float32, 8 uint64 and so on. They are LLVM's generic vectors, which it
maps onto whatever the processor has, so no instruction set is assumed. `+ - * /`, `& | ^ ~ >>` and the comparisons
work lane by lane on two vectors of one type; a comparison gives a mask for `where` and `mask_bits`. Sums of int16
saturate, so that its lowest value can stand for -inf.
"""

import operator
from collections.abc import Callable
from typing import Any

import numpy as np
from llvmlite import ir
from numba import types
from numba.core import cgutils
from numba.extending import intrinsic, lower_builtin, models, register_model, type_callable

VECTOR_BYTES = 64


class Vector(types.Type):
    """The numba type of a vector: so many lanes of one element type."""

    def __init__(self, element: Any, lanes: int) -> None:
        self.element, self.lanes = element, lanes
        super().__init__(f"Vector({element}x{lanes})")


@register_model(Vector)
class _VectorModel(models.PrimitiveModel):
    """Tells numba to hold a `Vector` as an LLVM vector."""

    def __init__(self, manager: Any, vector: Vector) -> None:
        element = manager.lookup(vector.element).get_value_type()
        super().__init__(manager, vector, ir.VectorType(element, vector.lanes))


def lanes_of(dtype: Any) -> int:
    """How many elements of a numpy type a vector holds. Inside a kernel, use `lane_count`."""
    return VECTOR_BYTES // np.dtype(dtype).itemsize


def aligned_empty(shape: tuple[int, ...], dtype: Any) -> np.ndarray:
    """An array that starts on a vector boundary, so that loads do not straddle cache lines."""
    size = np.dtype(dtype).itemsize
    for extent in shape:
        size *= extent
    raw = np.empty(size + VECTOR_BYTES, np.uint8)
    return np.ndarray(shape, dtype, raw, -raw.__array_interface__["data"][0] % VECTOR_BYTES)


def _vector_of(element: Any) -> Vector:
    return Vector(element, VECTOR_BYTES * 8 // element.bitwidth)


def _is_float(vector: Vector) -> bool:
    return isinstance(vector.element, types.Float)


def _shuffle(builder: Any, first: Any, second: Any, lanes: list[int]) -> Any:
    return builder.shuffle_vector(first, second, ir.Constant(ir.VectorType(ir.IntType(32), len(lanes)), lanes))


def _compare(builder: Any, vector: Vector, sign: str, first: Any, second: Any) -> Any:
    if _is_float(vector):
        return builder.fcmp_ordered(sign, first, second)
    return (builder.icmp_signed if vector.element.signed else builder.icmp_unsigned)(sign, first, second)


def _larger(builder: Any, vector: Vector, first: Any, second: Any) -> Any:
    return builder.select(_compare(builder, vector, ">", first, second), first, second)


def _call(builder: Any, name: str, *vectors: Any) -> Any:
    kind = ir.FunctionType(vectors[0].type, [vector.type for vector in vectors])
    return builder.call(cgutils.get_or_insert_function(builder.module, kind, name), vectors)


def _add(builder: Any, vector: Vector, first: Any, second: Any) -> Any:
    if vector.element == types.int16:
        return _call(builder, f"llvm.sadd.sat.v{vector.lanes}i16", first, second)
    return (builder.fadd if _is_float(vector) else builder.add)(first, second)


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
    array_type, vector = signature.args[0], _vector_of(signature.args[0].dtype)
    array = context.make_array(array_type)(context, builder, arguments[0])
    index = context.cast(builder, arguments[1], signature.args[1], types.intp)
    if context.enable_boundscheck:
        for end in (index, builder.add(index, index.type(vector.lanes - 1))):
            cgutils.do_boundscheck(context, builder, end, array.nitems)
    return builder.bitcast(builder.gep(array.data, [index]), context.get_value_type(vector).as_pointer())


@intrinsic
def load(_: Any, array: Any, index: Any) -> Any:
    """The vector that starts at a flat index of a C-contiguous array."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.load(_address(context, builder, signature, arguments), align=1)

    return (_vector_of(array.dtype)(array, index), build) if array.layout == "C" else None


@intrinsic
def store(_: Any, array: Any, index: Any, vector: Any) -> Any:
    """Write a vector at a flat index of a C-contiguous array."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=1)

    fits = array.layout == "C" and vector == _vector_of(array.dtype)
    return (types.void(array, index, vector), build) if fits else None


@intrinsic
def splat(_: Any, array: Any, value: Any) -> Any:
    """`value` in every lane of a vector of the array's type."""
    vector = _vector_of(array.dtype)

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        empty = ir.Constant(context.get_value_type(vector), ir.Undefined)
        scalar = context.cast(builder, arguments[1], value, vector.element)
        return _shuffle(builder, builder.insert_element(empty, scalar, ir.IntType(32)(0)), empty, [0] * vector.lanes)

    return vector(array, value), build


@intrinsic
def lane_numbers(_: Any, array: Any) -> Any:
    """0, 1, 2, ... as a vector of the array's type."""
    vector = _vector_of(array.dtype)
    return vector(array), lambda context, *_: ir.Constant(context.get_value_type(vector), list(range(vector.lanes)))


@intrinsic
def lane_count(_: Any, array: Any) -> Any:
    """How many elements of the array a vector holds, as a compile-time constant."""
    return types.intp(array), lambda context, *_: context.get_constant(types.intp, _vector_of(array.dtype).lanes)


@intrinsic
def lowest(_: Any, array: Any) -> Any:
    """The lowest value of the array's type: -inf for floats."""
    value = -np.inf if isinstance(array.dtype, types.Float) else array.dtype.minval
    return array.dtype(array), lambda context, *_: context.get_constant(array.dtype, value)


@intrinsic
def maximum(_: Any, first: Any, second: Any) -> Any:
    """The larger of two vectors in each lane."""
    return first(first, first), lambda _, builder, __, arguments: _larger(builder, first, *arguments)


@intrinsic
def multiply_add(_: Any, first: Any, second: Any, third: Any) -> Any:
    """first * second + third. Floats are fused where the processor can."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        if not _is_float(first):
            return _add(builder, first, builder.mul(arguments[0], arguments[1]), arguments[2])
        product = builder.fmul(arguments[0], arguments[1], flags=["contract"])
        return builder.fadd(product, arguments[2], flags=["contract"])

    return first(first, first, first), build


@intrinsic
def square_root(_: Any, vector: Any) -> Any:
    """The square root of each lane of a vector of floats."""
    name = f"llvm.sqrt.v{vector.lanes}f{vector.element.bitwidth}"
    return vector(vector), lambda _, builder, __, arguments: _call(builder, name, *arguments)


@intrinsic
def where(_: Any, mask: Any, chosen: Any, otherwise: Any) -> Any:
    """In each lane, `chosen` if the mask is set and `otherwise` if not."""
    return chosen(mask, chosen, chosen), lambda _, builder, __, arguments: builder.select(*arguments)


@intrinsic
def mask_bits(_: Any, mask: Any) -> Any:
    """A mask as an integer, with lane 0 in the lowest bit."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        return builder.zext(builder.bitcast(arguments[0], ir.IntType(mask.lanes)), ir.IntType(64))

    return types.uint64(mask), build


@intrinsic
def shift_in(_: Any, previous: Any, vector: Any) -> Any:
    """`vector` moved up one lane, with the last lane of `previous` in lane 0."""
    lanes = list(range(vector.lanes - 1, 2 * vector.lanes - 1))
    return vector(vector, vector), lambda _, builder, __, arguments: _shuffle(
        builder, arguments[0], arguments[1], lanes
    )


@intrinsic
def spread_last(_: Any, vector: Any) -> Any:
    """The last lane in every lane."""
    lanes = [vector.lanes - 1] * vector.lanes
    return vector(vector), lambda _, builder, __, arguments: _shuffle(builder, arguments[0], arguments[0], lanes)


@intrinsic
def running_maximum(_: Any, vector: Any) -> Any:
    """In each lane, the largest of that lane and all below it."""

    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> Any:
        value, half = arguments[0], 1
        while half < vector.lanes:
            # The upper half of each group takes the last lane of its lower half. Small groups need only
            # the cheap shuffles that stay within 128 bits.
            sources = [lane // half * half - 1 if lane & half else lane for lane in range(vector.lanes)]
            value = _larger(builder, vector, value, _shuffle(builder, value, value, sources))
            half *= 2
        return value

    return vector(vector), build


@intrinsic
def lane(_: Any, vector: Any, index: Any) -> Any:
    """The value in one lane of a vector."""
    return vector.element(vector, index), lambda _, builder, __, arguments: builder.extract_element(*arguments)


def _define(function: Callable[..., Any], emit: Callable[..., Any], gives_mask: bool = False) -> None:
    """Typed and lowered directly: an `overload` would compile a function of its own for each operator and type."""

    def result(first: Any, second: Any) -> Any:
        if not isinstance(first, Vector) or first != second:
            return None
        return Vector(types.boolean, first.lanes) if gives_mask else first

    type_callable(function)(lambda _: result)
    lower_builtin(function, Vector, Vector)(
        lambda _, builder, given, arguments: emit(builder, given.args[0], *arguments)
    )


def _define_arithmetic(name: str, on_floats: str, on_integers: str) -> None:
    def emit(builder: Any, vector: Vector, first: Any, second: Any) -> Any:
        return getattr(builder, on_floats if _is_float(vector) else on_integers)(first, second)

    _define(getattr(operator, name), emit)
    _define(getattr(operator, "i" + name.rstrip("_")), emit)


def _define_comparison(name: str, sign: str) -> None:
    _define(getattr(operator, name), lambda builder, vector, *pair: _compare(builder, vector, sign, *pair), True)


_define(operator.add, _add)
_define(operator.iadd, _add)
for _name, _on_floats, _on_integers in (
    ("sub", "fsub", "sub"),
    ("mul", "fmul", "mul"),
    ("truediv", "fdiv", "sdiv"),
    ("and_", "and_", "and_"),
    ("or_", "or_", "or_"),
    ("xor", "xor", "xor"),
    ("rshift", "lshr", "lshr"),
):
    _define_arithmetic(_name, _on_floats, _on_integers)
for _name, _sign in (("lt", "<"), ("le", "<="), ("eq", "=="), ("ge", ">="), ("gt", ">")):
    _define_comparison(_name, _sign)
type_callable(operator.invert)(lambda _: lambda vector: vector if isinstance(vector, Vector) else None)
lower_builtin(operator.invert, Vector)(lambda _, builder, __, arguments: builder.not_(arguments[0]))
