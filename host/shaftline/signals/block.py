"""A signal as the analysis sees it: blocks of samples that know their time and the shaft's speed."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace

import numpy as np

from ..base.arrays import Flags, Floats, Integers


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
        return Block(*(np.concatenate([getattr(block, f.name) for block in blocks]) for f in fields(Block)))

    def __len__(self) -> int:
        return len(self.values)

    def __getitem__(self, which: slice | Integers | Flags) -> "Block":
        return Block(
            self.number[which], self.time_s[which], self.values[which], self.speed_rpm[which], self.clipped[which]
        )

    def with_values(self, values: Floats) -> "Block":
        return Block(self.number, self.time_s, values, self.speed_rpm, self.clipped)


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
        from ..base.loops import interpolate_rising

        held = Block.join(self._held)
        count = int(np.searchsorted(held.time_s, until_s, side="right"))
        ready, self._held = held[:count], [held[count:]]
        if not count or not len(self._times_s):
            return replace(ready, speed_rpm=np.zeros(count))
        speed_rpm = interpolate_rising(ready.time_s, self._times_s, self._speeds_rpm)
        keep_from = max(0, int(np.searchsorted(self._times_s, ready.time_s[-1], side="right")) - 1)
        self._times_s, self._speeds_rpm = self._times_s[keep_from:], self._speeds_rpm[keep_from:]
        return replace(ready, speed_rpm=speed_rpm)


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
