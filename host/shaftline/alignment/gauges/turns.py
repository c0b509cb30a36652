"""Whole turns of the shaft, from the pickup's edges. Between two passes of the index magnet the speed is even."""

from dataclasses import dataclass
from statistics import median, median_low

from shaftline_wire.messages import EDGE_AHEAD, EDGE_ASTERN

from ...base.arrays import Floats, Integers

_UNEVEN_SHARE = 0.1
_STEPS_A_PASS = 4


@dataclass(frozen=True)
class Turn:
    start_s: float
    end_s: float
    direction: int  # 1 is ahead

    @property
    def duration_s(self) -> float:
        return self.end_s - self.start_s


@dataclass(frozen=True)
class _Pass:
    time_s: float
    duration_s: float
    direction: int  # 0 if it was seen only in part


class TurnFinder:
    """Of several magnets, the index is the one next ahead of the pickup when the recording starts."""

    def __init__(self, magnets: int, inverted: bool) -> None:
        self._magnets, self._sign = magnets, -1 if inverted else 1
        self._edges_s: list[float] = []
        self._steps = 0
        self._gaps_s: list[tuple[float, float]] = []
        self._passes: list[_Pass] = []

    @property
    def pass_count(self) -> int:
        return len(self._passes)

    def add_gap(self, from_s: float, to_s: float) -> None:
        self._gaps_s.append((from_s, to_s))

    def add_edges(self, times_s: Floats, codes: Integers) -> None:
        for time_s, code in zip(times_s.tolist(), codes.tolist(), strict=True):
            self._steps += bool(code & EDGE_AHEAD) - bool(code & EDGE_ASTERN)
            self._edges_s = [self._edges_s[0] if self._edges_s else time_s, time_s]
            if not code & 3:  # both switches are off the magnet
                first_s, last_s = self._edges_s
                if self._steps:
                    whole = self._sign * self._steps // _STEPS_A_PASS if abs(self._steps) == _STEPS_A_PASS else 0
                    self._passes.append(_Pass((first_s + last_s) / 2, last_s - first_s, whole))
                self._edges_s, self._steps = [], 0

    def turns(self) -> tuple[list[Turn], list[str]]:
        """The turns that can be trusted, and why others cannot."""
        if not self._passes:
            return [], []
        hiding_s = median(passing.duration_s for passing in self._passes) / 2
        blind = [_Pass(from_s, 0.0, 0) for from_s, to_s in self._gaps_s if to_s - from_s > hiding_s]
        turns, notes, last, sector = [], [], None, 0
        for passing in sorted(self._passes + blind, key=lambda passing: passing.time_s):
            if not passing.direction:
                notes.append(
                    f"The pickup may have missed a magnet at {passing.time_s:.1f} s, so that turn was left out."
                )
                last = None
                if self._magnets > 1:
                    notes[-1] += " So were all after it, since the magnets cannot be told apart."
                    break
                continue
            magnet, sector = sector - (passing.direction < 0), sector + passing.direction
            if last and passing.direction != last.direction:
                last = None
            if magnet % self._magnets == 0:
                if last:
                    turns.append(Turn(last.time_s, passing.time_s, passing.direction))
                last = passing
        even = [turn for turn in turns if _is_even(turn, turns)]
        if len(even) < len(turns):
            notes.append(f"{len(turns) - len(even)} of {len(turns)} turns were left out for their uneven speed.")
        return even, notes[:5]


def _is_even(turn: Turn, turns: list[Turn]) -> bool:
    usual_s = median_low(other.duration_s for other in turns if other.direction == turn.direction)
    return abs(turn.duration_s / usual_s - 1) <= _UNEVEN_SHARE
