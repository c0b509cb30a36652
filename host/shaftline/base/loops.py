"""Compiled loops behind `arrays` and `signals`, kept apart so that importing those does not load the compiler."""

import math

import numpy as np
from numpy.typing import NDArray

from .compiled import compiled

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
def interpolate_rising(x: _Floats, known_x: _Floats, known_y: _Floats) -> _Floats:
    """As `np.interp`, for an `x` that never falls."""
    y = np.empty(len(x))
    bounds = np.searchsorted(x, known_x)
    y[: bounds[0]], y[bounds[-1] :] = known_y[0], known_y[-1]
    for piece in range(len(known_x) - 1):
        if bounds[piece] < bounds[piece + 1]:
            from_x, from_y = known_x[piece], known_y[piece]
            slope = (known_y[piece + 1] - from_y) / (known_x[piece + 1] - from_x)
            some_x, some_y = x[bounds[piece] : bounds[piece + 1]], y[bounds[piece] : bounds[piece + 1]]
            for index in range(len(some_x)):
                some_y[index] = slope * (some_x[index] - from_x) + from_y
    return y


@compiled
def extents_in_order(first: _Floats, second: _Floats, totals: tuple[float, float, float]) -> _Floats:
    """`extent_in_order` of two arrays and of their product, a row each, in the time of one."""
    total_a, total_b, total_ab = totals
    least_a = least_b = least_ab = math.inf
    most_a = most_b = most_ab = -math.inf
    for index in range(len(first)):
        a, b = first[index], second[index]
        ab = a * b
        total_a, least_a, most_a = total_a + a, a if a < least_a else least_a, a if a > most_a else most_a
        total_b, least_b, most_b = total_b + b, b if b < least_b else least_b, b if b > most_b else most_b
        total_ab += ab
        least_ab, most_ab = ab if ab < least_ab else least_ab, ab if ab > most_ab else most_ab
    return np.array([[least_a, total_a, most_a], [least_b, total_b, most_b], [least_ab, total_ab, most_ab]])
