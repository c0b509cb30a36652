"""Rainflow cycles that know when they happened and how fast the shaft turned."""

from collections.abc import Sequence
from dataclasses import dataclass, fields
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Flags, Floats, Integers
from ...base.compiled import compiled
from ..block import EMPTY_BLOCK, Block, Places
from ..places import time_at
from .counter import Cycles, RainflowCounter


@dataclass(frozen=True)
class TimedCycles:
    amplitude: Floats
    mean: Floats
    count: Floats
    start_s: Floats
    end_s: Floats
    speed_rpm: Floats  # of the faster of the two reversals, with its sign

    @staticmethod
    def join(parts: Sequence["TimedCycles"]) -> "TimedCycles":
        return TimedCycles(*(np.concatenate([getattr(part, f.name) for part in parts]) for f in fields(TimedCycles)))

    def __getitem__(self, which: Flags | Integers) -> "TimedCycles":
        return TimedCycles(*(getattr(self, field.name)[which] for field in fields(self)))


@dataclass(frozen=True)
class Reach:
    """A block that starts at `first_index`, and the earlier samples that may still be asked for."""

    held: Block
    held_indexes: Integers
    block: Block
    first_index: int

    def columns_at(self, indexes: Integers, *names: str) -> list[NDArray[Any]]:
        """Reading a column is the cost, so only those named are read."""
        places, earlier = indexes - self.first_index, np.flatnonzero(indexes < self.first_index)
        held_places = np.searchsorted(self.held_indexes, indexes[earlier])
        if len(earlier) == len(indexes):
            return [getattr(self.held, name)[held_places] for name in names]
        found = [self.block.column_at(name, places) for name in names]
        for name, column in zip(names, found, strict=True):
            column[earlier] = getattr(self.held, name)[held_places]
        return found

    def samples_at(self, indexes: Integers) -> Block:
        return Block(*self.columns_at(indexes, *(field.name for field in fields(Block))))

    @property
    def fastest_rpm(self) -> float:
        speeds_rpm = np.append(self.held.speed_rpm, self.block.speed_span_rpm if len(self.block) else 0.0)
        return float(np.abs(speeds_rpm).max())

    def timed(self, cycles: Cycles) -> TimedCycles:
        """Of cycles whose reversals are among its samples."""
        known = (self.block.speed_rpm, self.held.time_s, self.held.speed_rpm)
        speed_rpm, held_s, held_rpm = (np.require(column, np.float64, ["C", "W"]) for column in known)
        held = self.held_indexes, held_s, held_rpm
        columns = _times_and_speeds(cycles.start, cycles.end, self.first_index, self.block.places, speed_rpm, *held)
        return TimedCycles(cycles.range / 2, cycles.mean, cycles.count, *columns)


@compiled
def _times_and_speeds(
    starts: Integers,
    ends: Integers,
    first_index: int,
    places: Places,
    speed_rpm: Floats,
    held_indexes: Integers,
    held_s: Floats,
    held_rpm: Floats,
) -> tuple[Floats, Floats, Floats]:
    """As `timed` gives them, from the columns of a `Reach`."""
    start_s, end_s, faster_rpm = np.empty(len(starts)), np.empty(len(starts)), np.empty(len(starts))
    for cycle in range(len(starts) if len(speed_rpm) else 0):
        start, end = max(0, starts[cycle] - first_index), max(0, ends[cycle] - first_index)
        start_s[cycle], end_s[cycle] = time_at(places, start), time_at(places, end)
        start_rpm, end_rpm = speed_rpm[np.uint64(start)], speed_rpm[np.uint64(end)]
        faster_rpm[cycle] = start_rpm if abs(start_rpm) > abs(end_rpm) else end_rpm
    for cycle in range(len(starts)):  # the few that began earlier are mended apart, which keeps the loop above plain
        if starts[cycle] >= first_index:
            continue
        place = np.searchsorted(held_indexes, starts[cycle])
        start_s[cycle], start_rpm = held_s[place], held_rpm[place]
        if ends[cycle] < first_index:
            place = np.searchsorted(held_indexes, ends[cycle])
            end_s[cycle], end_rpm = held_s[place], held_rpm[place]
        else:
            end_rpm = speed_rpm[ends[cycle] - first_index]
        faster_rpm[cycle] = start_rpm if abs(start_rpm) > abs(end_rpm) else end_rpm
    return start_s, end_s, faster_rpm


class BlockCounter:
    """Counts across gaps, and returns each cycle with the samples at its two reversals."""

    def __init__(self) -> None:
        self._counter = RainflowCounter()
        self._open_samples = EMPTY_BLOCK
        self._open_indexes: Integers = np.empty(0, np.int64)

    @property
    def open_samples(self) -> Block:
        """Fed to a new counter, these put it where this one is."""
        return self._open_samples

    def feed(self, block: Block) -> tuple[Cycles, Block, Block]:
        cycles, reach = self.count(block)
        return cycles, reach.samples_at(cycles.start), reach.samples_at(cycles.end)

    def finish(self) -> tuple[Cycles, Block, Block]:
        cycles = self._counter.finish()
        reach = self._move_on(EMPTY_BLOCK)
        return cycles, reach.samples_at(cycles.start), reach.samples_at(cycles.end)

    def count(self, block: Block) -> tuple[Cycles, Reach]:
        """As `feed`, for a caller that wants less than all the samples."""
        return self._counter.feed(block.values), self._move_on(block)

    def _move_on(self, counted: Block) -> Reach:
        reach = Reach(self._open_samples, self._open_indexes, counted, self._counter.sample_count - len(counted))
        self._open_indexes = self._counter.open_indexes
        self._open_samples = reach.samples_at(self._open_indexes)
        return reach


def timed(cycles: Cycles, starts: Block, ends: Block) -> TimedCycles:
    faster_rpm = np.where(np.abs(starts.speed_rpm) > np.abs(ends.speed_rpm), starts.speed_rpm, ends.speed_rpm)
    return TimedCycles(cycles.range / 2, cycles.mean, cycles.count, starts.time_s, ends.time_s, faster_rpm)
