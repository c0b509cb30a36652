"""A signal as the analysis sees it: blocks of samples that know their time and the shaft's speed."""

import math
from collections.abc import Sequence
from dataclasses import dataclass, fields
from functools import cached_property
from itertools import pairwise
from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..base.arrays import Flags, Floats, Integers

_MEASURED = "values", "speed_rpm", "clipped"


class Places(NamedTuple):
    """Where a block's samples lie, for the loops in `places`: by the two lists or, if they are empty, by the rest."""

    numbers: Integers
    time_s: Floats
    first_number: int = 0
    start_s: float = 0.0  # the time of number 0
    rate_hz: float = 1.0


@dataclass(frozen=True)
class Block:
    """Samples in order. A missing sample is left out, and shows as a step in `number`."""

    number: Integers  # from 0 at the start of the input, or of the span that was asked for
    time_s: Floats
    values: Floats
    speed_rpm: Floats  # zero where the input has no speed
    clipped: Flags

    @staticmethod
    def of(number: Integers, time_s: Floats, values: Floats, clipped: Flags | None = None) -> "Block":
        unclipped = np.zeros(len(values), dtype=np.bool_)
        return Block(number, time_s, values, np.zeros(len(values)), unclipped if clipped is None else clipped)

    @staticmethod
    def join(blocks: Sequence["Block"]) -> "Block":
        blocks = [block for block in blocks if len(block)] or [EMPTY_BLOCK]
        if len(blocks) == 1:
            return blocks[0]
        columns = (np.concatenate([getattr(block, name) for block in blocks]) for name in _MEASURED)
        if all(isinstance(one, EvenBlock) and one.is_followed_by(other) for one, other in pairwise(blocks)):
            return blocks[0]._with(*columns)
        number, time_s = (np.concatenate([getattr(block, name) for block in blocks]) for name in ("number", "time_s"))
        return Block(number, time_s, *columns)

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, which: slice | Integers | Flags) -> "Block":
        return Block(
            self.number[which], self.time_s[which], self.values[which], self.speed_rpm[which], self.clipped[which]
        )

    @cached_property
    def speed_span_rpm(self) -> tuple[float, float]:
        """The least speed and the greatest."""
        from ..base.loops import span

        return span(np.ascontiguousarray(self.speed_rpm), 0, len(self))

    @property
    def places(self) -> Places:
        return Places(np.require(self.number, np.int64, ["C", "W"]), np.require(self.time_s, np.float64, ["C", "W"]))

    def number_at(self, index: int) -> int:
        return int(self.number[index])

    def time_at(self, index: int) -> float:
        return float(self.time_s[index])

    @property
    def is_unbroken(self) -> bool:
        return self.number_at(-1) - self.number_at(0) < len(self)

    def column_at(self, name: str, indexes: Integers) -> NDArray[Any]:
        """An index below 0 gives any value."""
        column: NDArray[Any] = getattr(self, name).take(indexes, mode="clip")
        return column

    def copy(self) -> "Block":
        """A part that is kept would otherwise keep the whole in memory."""
        return self._with(self.values.copy(), self.speed_rpm.copy(), self.clipped.copy())

    def with_values(self, values: Floats) -> "Block":
        return self._with(values, self.speed_rpm, self.clipped)._knowing(vars(self).get("speed_span_rpm"))

    def with_speed(self, speed_rpm: Floats, span_rpm: tuple[float, float] | None = None) -> "Block":
        """Give its least and greatest where they are known, to spare a search."""
        return self._with(self.values, speed_rpm, self.clipped)._knowing(span_rpm)

    def with_clipped(self, clipped: Flags) -> "Block":
        return self._with(self.values, self.speed_rpm, clipped)

    def _knowing(self, span_rpm: tuple[float, float] | None) -> "Block":
        if span_rpm:
            vars(self)["speed_span_rpm"] = span_rpm
        return self

    def _with(self, values: Floats, speed_rpm: Floats, clipped: Flags) -> "Block":
        return Block(self.number, self.time_s, values, speed_rpm, clipped)


class EvenBlock(Block):
    """Samples that follow one another on a steady clock. Their numbers and times are listed only if asked for.

    Those two lists would be half of a block, and writing and reading them a good part of a long record's time.
    """

    _first_number: int
    _clock: tuple[float, float]

    def __init__(
        self, first_number: int, clock: tuple[float, float], values: Floats, speed_rpm: Floats, clipped: Flags
    ) -> None:
        """`clock` is the time of number 0, and the samples a second."""
        vars(self).update(_first_number=first_number, _clock=clock, values=values, speed_rpm=speed_rpm, clipped=clipped)

    def __getattr__(self, name: str) -> NDArray[Any]:
        if name not in ("number", "time_s"):
            raise AttributeError(name)
        kind = np.int64 if name == "number" else np.float64
        column: NDArray[Any] = np.arange(self._first_number, self._first_number + len(self), dtype=kind)
        if name == "time_s":
            column /= self._clock[1]
            column += self._clock[0]
        vars(self)[name] = column
        return column

    def __getitem__(self, which: slice | Integers | Flags) -> Block:
        columns = self.values[which], self.speed_rpm[which], self.clipped[which]
        if isinstance(which, slice) and which.step is None:
            return EvenBlock(self._first_number + which.indices(len(self))[0], self._clock, *columns)
        if isinstance(which, np.ndarray) and which.dtype != np.bool_:
            indexes = np.asarray(which, np.int64) % max(1, len(self))
            return Block(self.column_at("number", indexes), self.column_at("time_s", indexes), *columns)
        return Block(self.number[which], self.time_s[which], *columns)

    @property
    def places(self) -> Places:
        return Places(EMPTY_BLOCK.number, EMPTY_BLOCK.time_s, self._first_number, *self._clock)

    def number_at(self, index: int) -> int:
        return self._first_number + index % len(self.values)

    def time_at(self, index: int) -> float:
        return self._clock[0] + self.number_at(index) / self._clock[1]

    def column_at(self, name: str, indexes: Integers) -> NDArray[Any]:
        if name == "number":
            return self._first_number + indexes
        if name == "time_s":
            return self._clock[0] + (self._first_number + indexes) / self._clock[1]
        return super().column_at(name, indexes)

    def is_followed_by(self, other: Block) -> bool:
        place = self._clock, self._first_number + len(self)
        return isinstance(other, EvenBlock) and (other._clock, other._first_number) == place

    def _with(self, values: Floats, speed_rpm: Floats, clipped: Flags) -> Block:
        return EvenBlock(self._first_number, self._clock, values, speed_rpm, clipped)


EMPTY_BLOCK = Block.of(np.empty(0, np.int64), np.empty(0), np.empty(0))


@dataclass(frozen=True)
class ShipSpeed:
    """With or without its sign: only the size is used."""

    time_s: Floats
    speed_kn: Floats


class SpeedJoiner:
    """Holds samples back until the speed around them is known, then interpolates it to their times."""

    def __init__(self) -> None:
        self._held: list[Block] = []
        self._times_s: Floats = np.empty(0)
        self._speeds_rpm: Floats = np.empty(0)

    def add_samples(self, block: Block) -> None:
        self._held.append(block)

    def add_speeds(self, times_s: Floats, speeds_rpm: Floats) -> None:
        self._times_s = np.concatenate((self._times_s, times_s))
        self._speeds_rpm = np.concatenate((self._speeds_rpm, speeds_rpm))

    def release(self, until_s: float) -> Block:
        """The held samples up to `until_s`. No speed added later may change theirs."""
        from .places import count_before, interpolate_at

        held = Block.join(self._held)
        count = count_before(held.places, len(held), math.nextafter(until_s, math.inf), len(held))
        ready, self._held = held[:count], [held[count:]] * (count < len(held))
        if not count or not len(self._times_s):
            return ready.with_speed(np.zeros(count))
        speed_rpm, least_rpm, most_rpm = interpolate_at(ready.places, count, self._times_s, self._speeds_rpm)
        keep_from = max(0, int(np.searchsorted(self._times_s, ready.time_at(-1), side="right")) - 1)
        self._times_s, self._speeds_rpm = self._times_s[keep_from:], self._speeds_rpm[keep_from:]
        return ready.with_speed(speed_rpm, (least_rpm, most_rpm))


class Tail:
    """The newest samples of a signal. They are seldom copied, and a block once returned never changes."""

    def __init__(self) -> None:
        self._room = EMPTY_BLOCK
        self._first = self._end = 0

    def add(self, block: Block, *, since_s: float) -> Block:
        """Return those from `since_s` on."""
        if self._end + len(block) > len(self._room):
            kept = self._room[self._first : self._end]
            self._room, self._first, self._end = Block.join([kept, block, kept, block]), 0, len(kept)
        for field in fields(Block):
            getattr(self._room, field.name)[self._end : self._end + len(block)] = getattr(block, field.name)
        self._end += len(block)
        self._first += int(np.searchsorted(self._room.time_s[self._first : self._end], since_s))
        return self._room[self._first : self._end]
