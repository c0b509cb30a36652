"""Finds the threshold and hysteresis that give a signal's pulses: those whose edges come most regularly."""

from collections.abc import Callable, Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from .edges import EdgeFinder, Trigger, without_bounces

Samples = Callable[[], Iterable[tuple[Floats, Floats]]]  # times and values, from the start

_MOST_WINDOWS = 1 << 14
_EDGES_AT_ONCE = 1 << 14
# Shares of the way from a signal's bottom to its top. The first suits a square wave, and is taken unless another does
# clearly better: the narrow ones suit a magnetic pickup, whose swing grows with speed, the rest a pulse that fades.
_BANDS = ((0.3, 0.6), (0.42, 0.58), (0.47, 0.53), (0.15, 0.3), (0.7, 0.85))
_CLEARLY_BETTER = 1.02
_ENOUGH_TO_JUDGE = 6
_FEW_SAMPLES = 10


class Windows:
    """The least and the greatest value in each of a bounded number of equal stretches."""

    def __init__(self, samples: Samples) -> None:
        self.lows: Floats = np.empty(0)
        self.highs: Floats = np.empty(0)
        count, shift = 0, 2
        for _, values in samples():
            while (count + len(values)) >> shift > _MOST_WINDOWS:
                self._merge(np.arange(0, len(self.lows), 2), self.lows, self.highs)
                shift += 1
            held = len(self.lows)
            places = np.append(np.arange(held), np.arange(count, count + len(values)) >> shift)
            starts = np.flatnonzero(np.diff(places, prepend=-1))
            self._merge(starts, np.append(self.lows, values), np.append(self.highs, values))
            count += len(values)

    def _merge(self, starts: np.ndarray, lows: Floats, highs: Floats) -> None:
        if len(starts):
            self.lows, self.highs = np.minimum.reduceat(lows, starts), np.maximum.reduceat(highs, starts)

    def spans(self) -> Iterator[tuple[float, float]]:
        """The bottom and the top; then narrower ones, in case the widest is that of a few spikes."""
        lows, highs, rank, width = np.sort(self.lows), np.sort(self.highs)[::-1], 1, np.inf
        while rank <= max(len(lows) // 4, min(1, len(lows))):
            low, high = float(lows[rank - 1]), float(highs[rank - 1])
            if 0 < high - low < 0.7 * width:
                width = high - low
                yield low, high
            rank *= 2


@dataclass(frozen=True)
class Found:
    trigger: Trigger
    count: int


class _Attempt:
    def __init__(self, trigger: Trigger, per_turn: int, step_s: float, gap_s: float) -> None:
        self.trigger = trigger
        self._finder = EdgeFinder(trigger, gap_s)
        self._per_turn, self._step_s = per_turn, step_s
        self._edges_s: Floats = np.empty(0)
        self.count = self.regular = self.judged = 0

    @property
    def score(self) -> int:
        return 2 * self.regular - self.judged

    def feed(self, times_s: Floats, values: Floats) -> None:
        self._edges_s = np.append(self._edges_s, self._finder.feed(times_s, values))
        while len(self._edges_s) > _EDGES_AT_ONCE:
            self.judge()

    def judge(self) -> None:
        """A gap is regular if it is like the one before, or like the one a turn before."""
        edges_s, self._edges_s = without_bounces(self._edges_s[:_EDGES_AT_ONCE]), self._edges_s[_EDGES_AT_ONCE:]
        gaps_s = np.diff(edges_s)
        is_regular = np.zeros(len(gaps_s), np.bool_)
        for lag in (1, self._per_turn):
            is_like = np.abs(gaps_s[lag:] - gaps_s[:-lag]) <= np.maximum(0.15 * gaps_s[lag:], 1.1 * self._step_s)
            # Gaps of a few samples are alike by chance in mere noise, but seldom several in a row.
            is_in_a_row = np.all([np.roll(is_like, shift) for shift in range(-2, 3)], axis=0)
            is_regular[lag:] |= np.where(gaps_s[lag:] < _FEW_SAMPLES * self._step_s, is_in_a_row, is_like)
        self.count += len(edges_s)
        self.regular += int(is_regular.sum())
        self.judged += len(gaps_s[1:])


def find_trigger(samples: Samples, windows: Windows, *, per_turn: int, step_s: float, gap_s: float) -> Found | None:
    """None if the signal is flat, or noise, or has fewer than two pulses."""
    few = None
    for place, (low, high) in enumerate(windows.spans()):
        triggers = (Trigger(low + below * (high - low), low + above * (high - low)) for below, above in _BANDS)
        attempts = [_Attempt(trigger, per_turn, step_s, gap_s) for trigger in triggers]
        for times_s, values in samples():
            for attempt in attempts:
                attempt.feed(times_s, values)
        best = attempts[0]
        for attempt in attempts:
            attempt.judge()
            best = attempt if attempt.score > max(0, _CLEARLY_BETTER * best.score) else best
        if best.judged >= _ENOUGH_TO_JUDGE and best.score > best.judged**0.5:
            return Found(best.trigger, best.count)
        # Too few to show a rhythm, but every threshold sees the same ones, which noise would not give.
        if (
            not place
            and 2 <= best.count <= _ENOUGH_TO_JUDGE + min(3 * per_turn, 24)
            and len({attempt.count for attempt in attempts}) == 1
        ):
            few = Found(best.trigger, best.count)
    return few
