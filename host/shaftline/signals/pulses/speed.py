"""Points of speed against time from a stretch of pulses, to be joined by straight lines.

The mean speed over whole turns is placed at their middle. That is exact for even acceleration, and indifferent both to
the marks' spacing and to the shaft's vibration. Only a slow shaft is timed over less than a turn.
"""

from dataclasses import dataclass, field
from itertools import pairwise

import numpy as np

from ...base.arrays import Floats
from .mending import Mended, mend
from .spacing import learn_spacing

_LONGEST_TURN_TIMED_S = 1.5
_SAMPLES_TIMED_OVER = 400  # an edge may be off by one
_LONGEST_TIMED_S = 2.5
_STOPPED_AFTER_GAPS = 4
_STOPPED_AFTER_S = 60.0
# No shaft stops dead from this speed within a turn and is back at it within these seconds; a tacho's signal does.
_RUNNING_RPM, _LONGEST_DROPOUT_S = 30.0, 10.0
_LEAP_RPM = 45.0  # nor does one halve or double this speed from one pulse to the next


@dataclass(frozen=True)
class Stretch:
    """All the edges of an unbroken part of the signal."""

    start_s: float
    end_s: float
    edges_s: Floats
    signs: Floats


@dataclass
class Tachometer:
    per_turn: int
    step_s: float
    spacing: Floats | None = None
    missed: int = 0
    doubled: int = 0
    leaps: int = 0
    first_leap_s: float = np.inf
    sudden_stops_s: list[float] = field(default_factory=list)  # the first few

    def points(self, stretch: Stretch) -> tuple[Floats, Floats]:
        """Times that rise, and speeds in rpm."""
        if self.spacing is None:
            self.spacing = learn_spacing(stretch.edges_s, self.per_turn, self.step_s)
        spacing = np.ones(1) if self.spacing is None else self.spacing
        turns = [0, *(np.flatnonzero(np.diff(stretch.signs)) + 1).tolist(), len(stretch.signs)]
        runs = []
        for first, end in pairwise(turns):
            if end - first > 1:
                mended = mend(stretch.edges_s[first:end], spacing, self.step_s)
                self.missed += mended.missed
                self.doubled += mended.doubled
                for time_s, pace_s in mended.leaps:
                    if 60 / self.per_turn / pace_s > _LEAP_RPM:
                        self.leaps, self.first_leap_s = self.leaps + 1, min(self.first_leap_s, time_s)
                runs += [(float(stretch.signs[first]), *run) for run in self._between_stops(mended)]
        return self._joined(stretch, runs)

    def _between_stops(self, mended: Mended) -> list[tuple[Floats, Floats]]:
        times_s, turned = mended.times_s, np.diff(mended.marks)
        gaps_s = np.diff(times_s)
        paces_s = gaps_s / turned
        padded_s = np.pad(paces_s, 1, constant_values=np.inf)
        is_stop = (paces_s > _STOPPED_AFTER_GAPS * np.minimum(padded_s[:-2], padded_s[2:])) | (
            gaps_s > _STOPPED_AFTER_S
        )
        for gap in np.flatnonzero(is_stop & (gaps_s < _LONGEST_DROPOUT_S)).tolist():
            sides_s = [
                side.mean() for side in (paces_s[max(0, gap - 4) : gap], paces_s[gap + 1 : gap + 5]) if len(side)
            ]
            if len(sides_s) == 2 and max(sides_s) < min(1.5 * min(sides_s), 60 / _RUNNING_RPM / self.per_turn):
                marks = gaps_s[gap] * float(np.mean(1 / np.array(sides_s)))
                self.missed += max(0, round(marks - turned[gap]))
                is_stop[gap], turned[gap] = False, marks
        cuts = np.flatnonzero(is_stop) + 1
        runs = zip(np.split(times_s, cuts), np.split(np.append(0.0, np.cumsum(turned)), cuts), strict=True)
        return [(run_s, marks / self.per_turn) for run_s, marks in runs if len(run_s) > 1]

    def _timed(self, times_s: Floats, turns: Floats) -> tuple[Floats, Floats]:
        turn_s = np.diff(times_s) / np.diff(turns)
        wanted_s = min(_SAMPLES_TIMED_OVER * self.step_s, _LONGEST_TIMED_S)
        whole = np.maximum(1, np.floor(wanted_s / turn_s))
        span = np.minimum(
            np.where(turn_s > _LONGEST_TURN_TIMED_S, _LONGEST_TURN_TIMED_S / turn_s, whole), turns[-1] - turns[0]
        )
        begins = np.clip((turns[1:] + turns[:-1] - span) / 2, turns[0], turns[-1] - span)
        slack = 0.05 / self.per_turn
        first = np.clip(np.searchsorted(turns, begins + slack, side="right") - 1, 0, len(turns) - 2)
        last = np.clip(np.searchsorted(turns, turns[first] + span - slack), first + 1, len(turns) - 1)
        return (times_s[first] + times_s[last]) / 2, 60 * (turns[last] - turns[first]) / (
            times_s[last] - times_s[first]
        )

    def _joined(self, stretch: Stretch, runs: list[tuple[float, Floats, Floats]]) -> tuple[Floats, Floats]:
        """Between runs the shaft is at rest, from about when its next pulse was due."""
        if not runs:
            is_rest = stretch.end_s - stretch.start_s > _LONGEST_DROPOUT_S
            return np.array([stretch.start_s, stretch.end_s] * is_rest), np.zeros(2 * is_rest)
        middles_s = [(before[1][-1] + after[1][0]) / 2 for before, after in pairwise(runs)]
        bounds_s = [stretch.start_s, *middles_s, stretch.end_s]
        parts = []
        for place, (sign, edges_s, turns) in enumerate(runs):
            at_s, speeds_rpm = self._timed(edges_s, turns)
            first_gap_s, last_gap_s = (60 / self.per_turn / speeds_rpm[end] for end in (0, -1))
            if place or edges_s[0] - stretch.start_s > _STOPPED_AFTER_GAPS * first_gap_s:
                parts.append(([max(bounds_s[place], edges_s[0] - first_gap_s)], [0.0]))
            parts.append((at_s.tolist(), (sign * speeds_rpm).tolist()))
            if place < len(runs) - 1 or stretch.end_s - edges_s[-1] > _STOPPED_AFTER_GAPS * last_gap_s:
                parts.append(([min(bounds_s[place + 1], edges_s[-1] + last_gap_s)], [0.0]))
                if speeds_rpm[-1] > max(
                    _RUNNING_RPM, 0.95 * speeds_rpm[max(0, np.searchsorted(at_s, at_s[-1] - 3) - 1)]
                ):
                    self.sudden_stops_s = [*self.sudden_stops_s, float(edges_s[-1])][:3]
        times_s, speeds_rpm = (np.concatenate(column) for column in zip(*parts, strict=True))
        # The ends hold, so that no line is drawn from here across a rest in the next stretch.
        times_s = np.concatenate(([stretch.start_s], times_s, [stretch.end_s]))
        is_held = np.ones(len(times_s), np.bool_)
        is_held[[0, -1]] = speeds_rpm[[0, -1]] == 0
        times_s, speeds_rpm = times_s[is_held], np.pad(speeds_rpm, 1, mode="edge")[is_held]
        rises = np.append(True, times_s[1:] > np.maximum.accumulate(times_s)[:-1])
        return times_s[rises], speeds_rpm[rises]
