"""Samples' numbers and times for compiled loops: listed, or worked out for samples that follow one another."""

import numpy as np

from ..base.arrays import Floats
from ..base.compiled import compiled
from .block import Places


@compiled
def number_at(places: Places, index: int) -> int:
    return places.numbers[np.uint64(index)] if len(places.numbers) else places.first_number + index


@compiled
def time_at(places: Places, index: int) -> float:
    if len(places.time_s):
        return float(places.time_s[np.uint64(index)])
    return places.start_s + (places.first_number + index) / places.rate_hz


@compiled
def is_unbroken(places: Places, first: int, last: int) -> bool:
    return number_at(places, last) - number_at(places, first) == last - first


@compiled
def count_before(places: Places, count: int, time_s: float, guess: int) -> int:
    """The samples before that time. It reads only those between there and the `guess`."""
    before = min(guess, count)
    while before < count and time_at(places, before) < time_s:
        before += 1
    while before and time_at(places, before - 1) >= time_s:
        before -= 1
    return before


@compiled
def interpolate_at(places: Places, count: int, known_s: Floats, known: Floats) -> tuple[Floats, float, float]:
    """As `np.interp` at the samples' times; and the least and the greatest of that."""
    found = np.empty(count)
    first = length = count_before(places, count, known_s[0], 0)
    found[:first] = known[0]
    least, most = np.inf, -np.inf
    for piece in range(len(known_s) - 1):
        end = count_before(places, count, known_s[piece + 1], first + length)
        from_s, start, length = known_s[piece], known[piece], end - first
        slope = (known[piece + 1] - start) / (known_s[piece + 1] - from_s)
        if len(places.time_s):
            for step in range(length):
                found[np.uint64(first + step)] = slope * (places.time_s[np.uint64(first + step)] - from_s) + start
        else:
            number, start_s, rate_hz = float(places.first_number + first), places.start_s, places.rate_hz
            for step in range(length):
                # Exact, and unlike a 64-bit integer, it becomes a float in one vector instruction.
                time_s = start_s + (number + np.float64(np.int32(step))) / rate_hz
                found[np.uint64(first + step)] = slope * (time_s - from_s) + start
        if length:
            least, most = min(least, found[first], found[end - 1]), max(most, found[first], found[end - 1])
        first = end
    found[first:] = known[-1]
    return found, min(least, found[0], found[-1]), max(most, found[0], found[-1])
