"""Compiled loops behind `arrays` and `signals`, kept apart so that importing those does not load the compiler."""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros
from numpy.typing import NDArray

from .compiled import compiled
from .vectors import greater, lesser

_Floats = NDArray[np.float64]


@compiled
def extent_in_order(values: _Floats, total: float) -> tuple[float, float, float]:
    """The least value, `total` with each value added in turn, and the greatest."""
    least, most = math.inf, -math.inf
    for index in range(len(values)):
        value = values[index]
        total += value
        least, most = value if value < least else least, value if value > most else most
    return least, total, most


@compiled
def span(values: _Floats, first: int, end: int) -> tuple[float, float]:
    """The least and the greatest of `values[first:end]`."""
    least, most = math.inf, -math.inf
    for offset in range(end - first):
        value = values[np.uint64(first + offset)]
        least, most = lesser(least, value), greater(most, value)
    return least, most


@compiled
def first_place(values: _Floats, first: int, wanted: float) -> int:
    """Of a value that is there, from `first` on. Looking for it afterwards is quicker than keeping track of it."""
    while first + 64 <= len(values):
        places = np.uint64(0)
        for bit in range(64):  # with no way out, it compiles to vector comparisons
            places |= np.uint64(values[np.uint64(first + bit)] == wanted) << np.uint64(bit)
        if places:
            return first + int(np.int64(trailing_zeros(places)))
        first += 64
    while first < len(values) and values[np.uint64(first)] != wanted:
        first += 1
    return min(first, len(values) - 1)  # a NaN must not lead out of the array


@compiled
def scaled(values: _Floats, zero: float, factor: float) -> _Floats:
    return (values - zero) * factor
