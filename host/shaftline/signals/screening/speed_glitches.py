"""Finds where a tachometer's reading leaps away and back, as no shaft can, and bridges the speed there."""

from collections.abc import Iterable, Iterator

import numpy as np

from ...base.arrays import Flags, Floats
from ...base.compiled import compiled
from ..block import Block
from .quality import FlagLog, is_slow_log

LONGEST_GLITCH_S = 10.0
_EDGE_S, _HISTORY_S = 0.25, 1.0
_LEAST_LEAP = 0.05  # of MCR speed
_OVER_HISTORY = 3.0  # times the range of the second before, so that ripple and ramps are no leaps
_GREAT_LEAPS = 4  # so many times the least: it may come back more gently, as when a slow tacho is interpolated
_OPENING = 4  # histories, which are seen whole before any is given back
_UNDECIDED, _NO_GLITCH = -1, 0


@compiled
def _end_of_glitch(speeds: Floats, first: int, leap: float, edge: int, history: int, longest: int) -> int:
    """The first sound sample after a leap at `first`, if the speed comes back as sharply as it left."""
    anchor = first - edge
    history = min(history, anchor)
    before = speeds[anchor - history : anchor + 1][:: -max(1, history // 31)]
    if abs(speeds[first] - speeds[anchor]) <= _OVER_HISTORY * (before.max() - before.min()):
        return _NO_GLITCH
    slope = (speeds[anchor] - speeds[anchor - history]) / history
    peak, last_far, last_off = 0.0, first, 0.0
    for index in range(first, min(len(speeds), first + longest + 2)):
        off = abs(speeds[index] - speeds[anchor] - slope * (index - anchor))
        if last_off < 0.3 * peak and (off >= last_off or index > last_far + 4 * edge):
            return index - 1
        peak, last_off = max(peak, off), off
        if off >= 0.6 * peak:
            last_far = index
        elif off >= 0.3 * peak and index > last_far + edge * (1 + (peak > _GREAT_LEAPS * leap)):
            return _NO_GLITCH
    return _UNDECIDED if len(speeds) < first + longest + 2 else _NO_GLITCH


@compiled
def _bridge(
    speeds: Floats, flags: Flags, index: int, leap: float, edge: int, history: int, longest: int, is_last: bool
) -> int:
    """Return the sample to go on from. It is within `speeds` if a leap there awaits more samples."""
    while index < len(speeds):
        if abs(speeds[index] - speeds[index - edge]) <= leap:
            index += 1
            continue
        end = _end_of_glitch(speeds, index, leap, edge, history, longest)
        if end == _UNDECIDED and not is_last:
            break
        if (
            end == _UNDECIDED
            and abs(speeds[index] - speeds[index - 1]) > _GREAT_LEAPS * leap
            and len(speeds) - index <= 2 * history
        ):
            speeds[index:], flags[index:] = speeds[index - 1], True  # the record ends before it can come back
            return len(speeds)
        if end > index:
            anchor = index - edge
            slope = (speeds[end] - speeds[anchor]) / (end - anchor)
            for inside in range(index, end):
                speeds[inside], flags[inside] = speeds[anchor] + slope * (inside - anchor), True
        index = end + 1 if end > index else index + edge
    return index


class SpeedScreen:
    """Gives each block back at once, but for the first seconds, and while a leap may yet prove a glitch."""

    def __init__(self, sample_rate_hz: float, mcr_speed_rpm: float | None) -> None:
        """With no `mcr_speed_rpm`, nothing is screened."""
        self.glitches = FlagLog()
        self._leap_rpm = _LEAST_LEAP * mcr_speed_rpm if mcr_speed_rpm and not is_slow_log(sample_rate_hz) else None
        self._edge = max(1, round(_EDGE_S * sample_rate_hz))
        self._history = max(4, round(_HISTORY_S * sample_rate_hz))
        self._longest = round(LONGEST_GLITCH_S * sample_rate_hz)
        self._past: Floats = np.empty(0)
        self._held: list[Block] = []
        self._resume = self._edge + self._history // 2  # counted from the first sample that was not given back

    def feed(self, block: Block, *, is_last: bool = False) -> list[Block]:
        if self._leap_rpm is None:
            return [block]
        is_opening = not len(self._past)
        if is_opening and not is_last and sum(map(len, self._held)) + len(block) < _OPENING * self._history:
            self._held.append(block)
            return []
        if not self._held and len(block) and self._is_calm(*block.speed_span_rpm, self._leap_rpm):
            self._resume = max(0, self._resume - len(block))
            return self._give(block, None)
        known, start = Block.join([*self._held, block]), len(self._past)
        speeds = np.concatenate((self._past, known.speed_rpm))
        flags = np.zeros(len(speeds), np.bool_)
        if is_opening:
            self._mend_opening(speeds[: _OPENING * self._history], flags, _GREAT_LEAPS * self._leap_rpm)
        sizes = self._edge, self._history, self._longest
        resume = _bridge(speeds, flags, start + self._resume, self._leap_rpm, *sizes, is_last) - start
        decided = min(resume, len(known))
        self._held, self._resume = [known[decided:]] * (decided < len(known)), resume - decided
        return self._give(known.with_speed(speeds[start:])[:decided], flags[start : start + decided])

    def finish(self) -> list[Block]:
        return self.feed(Block.join([]), is_last=True) if self._held else []

    def over(self, blocks: Iterable[Block]) -> Iterator[Block]:
        for block in filter(len, blocks):
            yield from self.feed(block)
        yield from self.finish()

    def _mend_opening(self, speeds: Floats, flags: Flags, leap_rpm: float) -> None:
        """A glitch that the record begins with shows only its return."""
        leaps = 1 + np.flatnonzero(np.abs(np.diff(speeds)) > leap_rpm)
        if len(leaps) and 2 * leaps[-1] <= len(speeds):
            wrong = np.flatnonzero(np.abs(speeds[: leaps[-1]] - speeds[leaps[-1]]) > leap_rpm)
            speeds[wrong], flags[wrong] = speeds[leaps[-1]], True

    def _is_calm(self, least_rpm: float, most_rpm: float, leap_rpm: float) -> bool:
        past = self._past[-self._edge :]
        return bool(past.max(initial=most_rpm) - past.min(initial=least_rpm) <= leap_rpm)

    def _give(self, block: Block, flags: Flags | None) -> list[Block]:
        if flags is None:
            self.glitches.skip(len(block))
        else:
            self.glitches.feed(block, flags)
        kept = self._edge + self._history
        self._past = np.concatenate((self._past, block.speed_rpm[-kept:]))[-kept:]
        return [block] if len(block) else []
