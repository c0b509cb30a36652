"""Rainflow counting, unbinned and block by block. Source: ASTM E1049-85, section 5.4.4."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, fields

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.compiled import compiled
from ...base.read_ahead import read_ahead
from .reversals import ReversalFinder

CycleRow = tuple[float, float, float, int, int]
_BLOCK_SAMPLES = 1 << 16  # stays in a core's cache
_SHARED_BLOCK_SAMPLES = 1 << 18  # worth handing to another core
_TWO_CORES_FROM_SAMPLES = 1 << 22
_ONE, _TWO = np.uint64(1), np.uint64(2)


@compiled
def _places_of_large(ranges: Floats, counts: Floats, least_range: float) -> Integers:
    places, found = np.empty(len(ranges), np.int64), np.uint64(0)
    for index in range(len(ranges)):
        places[found] = index
        found += np.uint64((ranges[index] >= least_range) | (counts[index] < 1))
    return places[:found]


@dataclass(frozen=True)
class Cycles:
    """One entry a cycle or half cycle, in the order in which they close."""

    range: Floats
    mean: Floats
    count: Floats  # 1.0 or 0.5
    start: Integers  # the samples at the two reversals, counted from 0
    end: Integers

    def __len__(self) -> int:
        return len(self.range)

    def __getitem__(self, which: slice | Integers) -> "Cycles":
        return Cycles(self.range[which], self.mean[which], self.count[which], self.start[which], self.end[which])

    def without_small(self, least_range: float) -> "Cycles":
        """Half cycles all stay."""
        return self[_places_of_large(self.range, self.count, least_range)] if least_range else self

    @staticmethod
    def empty(length: int) -> "Cycles":
        floats = np.empty(length), np.empty(length), np.empty(length)
        return Cycles(*floats, np.empty(length, np.int64), np.empty(length, np.int64))

    def rows(self, which: slice | Integers = slice(None)) -> Iterator[CycleRow]:
        return zip(*(getattr(self, field.name)[which].tolist() for field in fields(self)), strict=True)

    @staticmethod
    def join(parts: Sequence["Cycles"]) -> "Cycles":
        return Cycles(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(Cycles)))


@compiled
def _close_cycles(
    new_values: Floats,
    new_indexes: Integers,
    values: Floats,
    indexes: Integers,
    open_count: int,
    ranges: Floats,
    means: Floats,
    counts: Floats,
    starts: Integers,
    ends: Integers,
) -> tuple[int, int]:
    """`values[:open_count]` is the stack of open reversals. Return its new depth, and the cycles closed."""
    depth, closed = np.uint64(open_count), np.uint64(0)
    for source in range(len(new_values)):
        value = new_values[source]
        while depth >= _TWO:
            first, second = values[depth - _TWO], values[depth - _ONE]
            if abs(value - second) < abs(second - first):
                break
            ranges[closed] = abs(second - first)
            means[closed] = 0.5 * (first + second)
            starts[closed] = indexes[depth - _TWO]
            ends[closed] = indexes[depth - _ONE]
            if depth == _TWO:  # the range holds the starting point
                counts[closed] = 0.5
                values[0], indexes[0] = second, indexes[1]
                depth = _ONE
            else:
                counts[closed] = 1.0
                depth -= _TWO
            closed += _ONE
        values[depth], indexes[depth] = value, new_indexes[source]
        depth += _ONE
    return int(depth), int(closed)


class _Stack:
    def __init__(self) -> None:
        self._values: Floats = np.empty(0)
        self._indexes: Integers = np.empty(0, np.int64)
        self.depth = 0

    @property
    def indexes(self) -> Integers:
        return self._indexes[: self.depth]

    def close(self, values: Floats, indexes: Integers, room: Cycles) -> int:
        """Write the cycles that these reversals close into `room`, which holds one for each and for each open one."""
        if self.depth + len(values) > len(self._values):
            more = self.depth + 2 * len(values)
            self._values = np.concatenate((self._values[: self.depth], np.empty(more)))
            self._indexes = np.concatenate((self.indexes, np.empty(more, np.int64)))
        self.depth, closed = _close_cycles(
            values,
            indexes,
            self._values,
            self._indexes,
            self.depth,
            room.range,
            room.mean,
            room.count,
            room.start,
            room.end,
        )
        return closed

    def write_halves(self, room: Cycles) -> int:
        """What stays open, as half cycles."""
        values, count = self._values[: self.depth], max(0, self.depth - 1)
        room.range[:count], room.mean[:count] = np.abs(np.diff(values)), 0.5 * (values[:-1] + values[1:])
        room.count[:count], room.start[:count], room.end[:count] = 0.5, self.indexes[:-1], self.indexes[1:]
        return count


class RainflowCounter:
    """Feed it finite samples in blocks of any size, then call `finish` once."""

    def __init__(self) -> None:
        self._finder = ReversalFinder()
        self._stack = _Stack()

    @property
    def sample_count(self) -> int:
        return self._finder.sample_count

    @property
    def open_indexes(self) -> Integers:
        """The samples fed so far that a later cycle can still start or end at, in order."""
        return np.append(self._stack.indexes, np.arange(max(1, self.sample_count - 1), self.sample_count))

    def feed(self, samples: Floats) -> Cycles:
        """Return the cycles that these samples close."""
        values, indexes = self._finder.feed(samples)
        room = Cycles.empty(self._stack.depth + len(values))
        return room[: self._stack.close(values, indexes, room)]

    def finish(self) -> Cycles:
        """Return the cycles that the last sample closes, then all that stay open, as half cycles."""
        room = Cycles.empty(self._stack.depth + 1)
        closed = self._stack.close(*self._finder.finish(), room)
        return room[: closed + self._stack.write_halves(room[closed:])]


def count_array(samples: Floats) -> Cycles:
    """As `RainflowCounter`, but straight into the result. If long, one core finds reversals while another closes."""
    is_long = len(samples) >= _TWO_CORES_FROM_SAMPLES
    size = _SHARED_BLOCK_SAMPLES if is_long else _BLOCK_SAMPLES
    finder, stack, full = ReversalFinder(), _Stack(), list[Cycles]()
    room, used, starts = Cycles.empty(0), 0, range(0, len(samples), size)

    def reversals() -> Iterator[tuple[Floats, Integers]]:
        yield from (finder.feed(samples[start : start + size]) for start in starts)
        yield finder.finish()

    for done, (values, indexes) in enumerate(read_ahead(reversals()) if is_long else reversals()):
        if (needed := stack.depth + len(values)) > len(room) - used:
            # Room for twice the cycles that this block points to. What is never written takes no memory.
            full += [room[:used]] * bool(used)
            room, used = Cycles.empty(2 * needed + (len(starts) - done) * len(values)), 0
        used += stack.close(values, indexes, room[used:])
    last = room[: used + stack.write_halves(room[used:])]
    return Cycles.join([*full, last]) if full else last
