"""Keeps the stretches in which a signal is missing or flagged."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats, Integers
from ..block import Block

SPANS_KEPT = 100


def is_slow_log(sample_rate_hz: float) -> bool:
    """With over a second between samples, any leap may be the ship's own."""
    return sample_rate_hz < 0.99


@dataclass(frozen=True)
class Span:
    start_s: float
    end_s: float
    samples: int


class SpanLog:
    """Counts stretches of samples, and keeps the first few. Stretches that touch are one."""

    def __init__(self) -> None:
        self.spans: list[Span] = []
        self.count = 0
        self.samples = 0
        self._end_number = -1

    def add(self, first_numbers: Integers, lengths: Integers, starts_s: Floats, ends_s: Floats) -> None:
        if not len(lengths):
            return
        joined = int(first_numbers[0] == self._end_number)
        if joined and len(self.spans) == self.count:
            last = self.spans.pop()
            self.spans.append(Span(last.start_s, float(ends_s[0]), last.samples + int(lengths[0])))
        for index in range(joined, min(len(lengths), joined + SPANS_KEPT - len(self.spans))):
            self.spans.append(Span(float(starts_s[index]), float(ends_s[index]), int(lengths[index])))
        self.count += len(lengths) - joined
        self.samples += int(lengths.sum())
        self._end_number = int(first_numbers[-1] + lengths[-1])


class FlagLog(SpanLog):
    """The stretches in which a flag is set."""

    def __init__(self) -> None:
        super().__init__()
        self._fed = 0

    def skip(self, samples: int) -> None:
        """For a block that is known to have no flag set."""
        self._fed += samples

    def feed(self, block: Block, flags: Flags) -> None:
        self.feed_places(block, np.flatnonzero(flags) if flags.any() else np.empty(0, np.int64))

    def feed_places(self, block: Block, places: Integers) -> None:
        """`places` are the indexes of the flagged samples, in order."""
        if len(places):
            breaks = np.flatnonzero(places[1:] != places[:-1] + 1)
            firsts, lasts = places[np.append(0, breaks + 1)], places[np.append(breaks, -1)]
            starts_s, ends_s = block.column_at("time_s", firsts), block.column_at("time_s", lasts)
            self.add(self._fed + firsts, lasts - firsts + 1, starts_s, ends_s)
        self._fed += len(block)


class GapLog(SpanLog):
    def __init__(self, sample_rate_hz: float) -> None:
        super().__init__()
        self._period_s = 1 / sample_rate_hz
        self._next_number = 0

    def feed(self, block: Block) -> None:
        if not len(block):
            return
        if block.number_at(-1) - self._next_number >= len(block):
            lengths = np.diff(block.number, prepend=self._next_number - 1) - 1
            after = np.flatnonzero(lengths)
            ends_s = block.time_s[after]
            self.add(
                block.number[after] - lengths[after], lengths[after], ends_s - lengths[after] * self._period_s, ends_s
            )
        self._next_number = block.number_at(-1) + 1

    def finish(self, length: int, end_s: float) -> None:
        """Samples missing at the very end are a gap too."""
        self.feed(Block.of(np.array([length]), np.array([end_s]), np.zeros(1)))
