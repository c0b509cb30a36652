"""What a compiled loop needs to be quick, and numba does not offer.

The compiler takes several steps of a loop at a time only if their order cannot matter. With `min`, `max` and `+`, NaN
and rounding can make it matter. `lesser`, `greater` and `add_in_any_order` tell it that they will not.
"""

from collections.abc import Callable
from typing import Any, cast

from llvmlite import ir
from numba import float64, intp, void
from numba.core import cgutils
from numba.extending import intrinsic
from numpy.typing import NDArray

_AHEAD_BYTES, _LINE_BYTES = 4096, 64
_Step = Callable[[float, float], float]


def _step(build: Callable[[Any, Any], object]) -> _Step:
    def typed(_context: object, _first: object, _second: object) -> object:
        return float64(float64, float64), lambda _context, builder, _signature, pair: build(builder, pair)

    return cast(_Step, intrinsic(typed))


def _choice(name: str) -> _Step:
    def build(builder: Any, pair: Any) -> object:
        double = ir.DoubleType()
        function = builder.module.declare_intrinsic(name, [double], ir.FunctionType(double, [double, double]))
        return builder.call(function, pair, fastmath=("nnan", "nsz"))

    return _step(build)


lesser, greater = _choice("llvm.minnum"), _choice("llvm.maxnum")
add_in_any_order = _step(lambda builder, pair: builder.fadd(*pair, flags=("reassoc", "nsz")))


def _typed_fetch(_context: object, array: Any, _index: object, count: Any) -> object:
    def build(context: Any, builder: Any, _signature: object, arguments: Any) -> None:
        data, word = context.make_array(array)(context, builder, arguments[0]).data, ir.IntType(32)
        place = builder.bitcast(builder.gep(data, [arguments[1]]), ir.IntType(8).as_pointer())
        kind = ir.FunctionType(ir.VoidType(), [place.type, word, word, word])
        fetch = cgutils.get_or_insert_function(builder.module, kind, "llvm.prefetch.p0")
        for offset in range(_AHEAD_BYTES, _AHEAD_BYTES + 8 * count.literal_value, _LINE_BYTES):
            builder.call(fetch, [builder.gep(place, [word(offset)]), word(0), word(3), word(1)])

    return void(array, intp, count), build


# `fetch_ahead(values, index, count)` asks memory for `count` values some way after `index`, even beyond the end.
# A loop with branches is too uneven for the processor to do so by itself, and would wait half its time.
fetch_ahead = cast(Callable[[NDArray[Any], int, int], None], intrinsic(prefer_literal=True)(_typed_fetch))
