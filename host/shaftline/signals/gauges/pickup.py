"""Signed shaft speed from the edges of the two Hall switches, through stops and reversals.

The switches pass a magnet in four steps. Only a whole pass counts, so a shaft that rocks on a magnet and a
switch that chatters add nothing. A turn's mean speed is placed at the turn's middle, which is exact for even
acceleration and indifferent to how the magnets are spaced.
"""

from array import array
from collections import deque
from collections.abc import Sequence

import numpy as np

from shaftline_wire.messages import EDGE_AHEAD, EDGE_ASTERN

from ...base.arrays import Floats, Integers

# With no pass for this long the shaft counts as stopped. It also bounds how long samples wait for a speed.
STOPPED_AFTER_S = 30.0
# So it does when a pass is this many times later than the last one would have it.
_STOPPED_AFTER_INTERVALS = 4
_MANY_EDGES = 32


def whole_passes(edge_codes: Sequence[int]) -> list[tuple[int, int]]:
    """Those in which both switches came on and went off in order: the last edge's index, and 1 ahead or −1 astern."""
    passes, steps = [], 0
    for index, code in enumerate(edge_codes):
        steps += bool(code & EDGE_AHEAD) - bool(code & EDGE_ASTERN)
        if not code & 3:
            passes += [(index, steps // 4)] * (abs(steps) == 4)
            steps = 0
    return passes


class SpeedTracker:
    """Turns edges into points of speed against time, to be joined by straight lines."""

    def __init__(self, magnets: int, start_s: float = 0.0) -> None:
        self._magnets = magnets
        self._passes_s: deque[float] = deque(maxlen=magnets + 1)  # the last turn, all one way
        self._direction = 0
        self._steps = 0
        self._entered_s = start_s
        self._interval_s = STOPPED_AFTER_S
        self._watching_since_s = start_s
        self._stopped = False
        self._last_point = (-np.inf, 0.0)
        self._points = array("d")  # times and speeds in turn
        self.pass_count = 0

    def add_edges(self, times_s: Floats, codes: Integers) -> None:
        if len(codes) >= _MANY_EDGES and self._add_plain_running(times_s, codes):
            return
        for time_s, code in zip(times_s.tolist(), codes.tolist(), strict=True):
            self._steps += bool(code & EDGE_AHEAD) - bool(code & EDGE_ASTERN)
            if not code & 12:
                self._entered_s = time_s
            if not code & 3:  # both switches are off the magnet
                # Two edges too close to tell apart cost a pass two of its four steps.
                if abs(self._steps) >= 2:
                    self._add_pass(time_s, 1 if self._steps > 0 else -1)
                self._steps = 0

    def skip(self, from_s: float, to_s: float) -> None:
        """Edges between these times were not seen, so no turn may be timed across them."""
        self._check_for_stop(from_s)
        if self._stopped or from_s - max(self._last_point[0], 0.0) > STOPPED_AFTER_S:
            self._add_point(from_s, self._last_point[1])
        self._passes_s.clear()
        self._steps = 0
        self._interval_s = STOPPED_AFTER_S
        self._watching_since_s = to_s
        self._stopped = False

    def take(self, now_s: float) -> tuple[Floats, Floats, float]:
        """New points (s, rpm), and the time up to which no later edge can change the speed."""
        self._check_for_stop(now_s)
        points, self._points = np.frombuffer(self._points).reshape(-1, 2), array("d")
        settled_s = self._last_point[0]
        if self._stopped:
            settled_s = max(settled_s, (self._passes_s[0] if self._passes_s else now_s) - STOPPED_AFTER_S)
        return points[:, 0], points[:, 1], settled_s

    def _add_plain_running(self, times_s: Floats, codes: Integers) -> bool:
        """What `add_edges` would do, at once, if the shaft neither stops nor turns round. Otherwise nothing."""
        ends = np.flatnonzero(codes & 3 == 0)
        if self._stopped or len(self._passes_s) <= self._magnets or not len(ends):
            return False
        steps = self._steps + np.cumsum(np.sign(codes & EDGE_AHEAD) - np.sign(codes & EDGE_ASTERN))
        passes_s = np.concatenate((self._passes_s, times_s[ends]))
        intervals_s = np.diff(passes_s[self._magnets :])
        longest_s = np.minimum(
            STOPPED_AFTER_S, _STOPPED_AFTER_INTERVALS * np.append(self._interval_s, intervals_s[:-1])
        )
        begins_s, ends_s = passes_s[1 : -self._magnets], passes_s[self._magnets + 1 :]
        is_plain = (self._direction * np.diff(steps[ends], prepend=0) >= 2) & (intervals_s > 0)
        if not (is_plain & (intervals_s <= longest_s)).all() or (begins_s[0] + ends_s[0]) / 2 <= self._last_point[0]:
            return False
        speeds_rpm = self._direction * 60.0 / (ends_s - begins_s)
        self._points.frombytes(np.column_stack(((begins_s + ends_s) / 2, speeds_rpm)).tobytes())
        self._passes_s.extend(ends_s[-self._magnets - 1 :].tolist())
        self._last_point, self._interval_s = (self._points[-2], self._points[-1]), float(intervals_s[-1])
        self._steps, self.pass_count = int(steps[-1] - steps[ends[-1]]), self.pass_count + len(ends)
        self._entered_s = float(np.append(self._entered_s, times_s[codes & 12 == 0])[-1])
        return True

    def _add_pass(self, time_s: float, direction: int) -> None:
        self.pass_count += 1
        self._check_for_stop(time_s)
        passes_s = self._passes_s
        if passes_s and time_s <= passes_s[-1]:
            return
        if passes_s and direction != self._direction:
            # The shaft came back to the edge of the magnet that it had left, so it turned round half way between.
            self._add_point((passes_s[-1] + self._entered_s) / 2, 0.0)
            self._stopped = False
            self._watching_since_s = time_s
            self._interval_s = STOPPED_AFTER_S
            passes_s.clear()
        elif passes_s:
            self._interval_s = time_s - passes_s[-1]
            if len(passes_s) == 1:
                self._note_start_from_rest(passes_s[0])
        self._direction = direction
        passes_s.append(time_s)
        if len(passes_s) > 1:
            turns = (len(passes_s) - 1) / self._magnets
            self._add_point((passes_s[0] + time_s) / 2, direction * 60 * turns / (time_s - passes_s[0]))

    def _note_start_from_rest(self, first_pass_s: float) -> None:
        if self._stopped or first_pass_s - self._watching_since_s > 2 * self._interval_s:
            self._add_point(self._watching_since_s, 0.0)
            self._add_point(first_pass_s - self._interval_s, 0.0)
        self._stopped = False

    def _check_for_stop(self, now_s: float) -> None:
        last_s = self._passes_s[-1] if self._passes_s else self._watching_since_s
        if now_s - last_s <= min(STOPPED_AFTER_S, _STOPPED_AFTER_INTERVALS * self._interval_s):
            return
        if not self._stopped:
            self._watching_since_s = last_s + (self._interval_s if len(self._passes_s) > 1 else 0.0)
            self._add_point(self._watching_since_s, 0.0)
        self._stopped = True
        self._passes_s.clear()
        self._interval_s = STOPPED_AFTER_S

    def _add_point(self, time_s: float, speed_rpm: float) -> None:
        if time_s > self._last_point[0]:
            self._last_point = (time_s, speed_rpm)
            self._points.extend(self._last_point)
