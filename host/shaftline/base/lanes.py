"""Eight numbers that a compiled loop works on as one, where the compiler would not see that it can.

Each lane is rounded as a lone number would be, so no result depends on how wide the processor is.
"""

import operator
from collections.abc import Callable
from functools import partial
from typing import Any, Protocol, Self, cast

from llvmlite import ir
from numba import float64, intp, types, void
from numba.core import cgutils
from numba.extending import intrinsic, models, overload, register_model

from .arrays import Floats

WIDTH = 8
_DOUBLE, _WORD = ir.DoubleType(), ir.IntType(32)
_VECTOR = ir.VectorType(_DOUBLE, WIDTH)


class Lanes(Protocol):
    def __add__(self, other: Self, /) -> Self: ...
    def __sub__(self, other: Self, /) -> Self: ...
    def __mul__(self, other: Self, /) -> Self: ...
    def __getitem__(self, lane: int, /) -> float: ...


class _LanesType(types.Type):  # type: ignore[misc]
    pass


_LANES = _LanesType("Lanes")
register_model(_LanesType)(lambda manager, kind: models.PrimitiveModel(manager, kind, _VECTOR))


def _joined(builder: Any, numbers: Any) -> object:
    vector = _VECTOR(None)
    for lane, number in enumerate(numbers):
        vector = builder.insert_element(vector, number, _WORD(lane))
    return vector


def _address(context: Any, builder: Any, signature: Any, arguments: Any) -> object:
    assert signature.args[0].layout == "C" and signature.args[0].dtype == float64
    data = context.make_array(signature.args[0])(context, builder, arguments[0]).data
    return builder.bitcast(builder.gep(data, [arguments[1]]), _VECTOR.as_pointer())


def _of_two(build: Callable[[Any, Any, Any], object]) -> Callable[[Lanes, Lanes], Lanes]:
    def typed(_context: object, _first: object, _second: object) -> object:
        return _LANES(_LANES, _LANES), lambda _context, builder, _signature, pair: build(builder, *pair)

    return cast(Callable[[Lanes, Lanes], Lanes], intrinsic(typed))


def _choose(relation: str, builder: Any, one: object, other: object) -> object:
    return builder.select(builder.fcmp_ordered(relation, other, one), other, one)


def _running(relation: str) -> Callable[[Lanes], Lanes]:
    def build(_context: object, builder: Any, _signature: object, arguments: Any) -> object:
        (lanes,) = arguments
        for earlier in ("00224466", "01114555", "01233333"):
            lanes = _choose(relation, builder, lanes, builder.shuffle_vector(lanes, lanes, _picks(earlier)))
        return lanes

    def typed(_context: object, _lanes: object) -> object:
        return _LANES(_LANES), build

    return cast(Callable[[Lanes], Lanes], intrinsic(typed))


def _picks(order: str) -> object:
    return ir.VectorType(_WORD, WIDTH)([int(digit, 16) for digit in order])


def _typed_lanes(_context: object, _numbers: object) -> object:
    def build(_context: object, builder: Any, _signature: object, arguments: Any) -> object:
        return _joined(builder, cgutils.unpack_tuple(builder, arguments[0]))

    return _LANES(types.UniTuple(float64, WIDTH)), build


def _typed_all(_context: object, _number: object) -> object:
    return _LANES(float64), lambda _context, builder, _signature, number: _joined(builder, [*number] * WIDTH)


def _typed_load(_context: object, array: object, _index: object) -> object:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> object:
        return builder.load(_address(context, builder, signature, arguments), align=8)

    return _LANES(array, intp), build


def _typed_store(_context: object, array: object, _index: object, _lanes: object) -> object:
    def build(context: Any, builder: Any, signature: Any, arguments: Any) -> None:
        builder.store(arguments[2], _address(context, builder, signature, arguments), align=8)

    return void(array, intp, _LANES), build


def _typed_lane(_context: object, _lanes: object, _lane: object) -> object:
    return float64(_LANES, intp), lambda _context, builder, _signature, pair: builder.extract_element(*pair)


def _typed_pick(_context: object, _first: object, _second: object, order: Any) -> object:
    def build(_context: object, builder: Any, _signature: object, arguments: Any) -> object:
        return builder.shuffle_vector(*arguments[:2], _picks(order.literal_value))

    return _LANES(_LANES, _LANES, order), build


def _as_operator(symbol: object, step: Callable[[Any, Any], object]) -> None:
    @overload(symbol)
    def typed(first, second):  # type: ignore[no-untyped-def]  # numba would hold annotations against the lambda
        return (lambda first, second: step(first, second)) if _LANES in (first, second) else None


lanes_of = cast(Callable[[tuple[float, ...]], Lanes], intrinsic(_typed_lanes))
all_lanes = cast(Callable[[float], Lanes], intrinsic(_typed_all))
# Of a contiguous array, counted as if it were flat. Nothing checks that all eight lie within it.
lanes_at = cast(Callable[[Floats, int], Lanes], intrinsic(_typed_load))
put_lanes = cast(Callable[[Floats, int, Lanes], None], intrinsic(_typed_store))
# `picked(first, second, "08192a3b")` takes from each in turn: a digit names one of their sixteen lanes.
picked = cast(Callable[[Lanes, Lanes, str], Lanes], intrinsic(prefer_literal=True)(_typed_pick))
lesser_lanes, greater_lanes = _of_two(partial(_choose, "<")), _of_two(partial(_choose, ">"))
running_least, running_greatest = _running("<"), _running(">")  # in each lane, of that lane and those before it
_as_operator(operator.add, _of_two(ir.IRBuilder.fadd))
_as_operator(operator.sub, _of_two(ir.IRBuilder.fsub))
_as_operator(operator.mul, _of_two(ir.IRBuilder.fmul))
_as_operator(operator.getitem, intrinsic(_typed_lane))
