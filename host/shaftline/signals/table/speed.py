"""The shaft's speed, from a table's column of speed or of angle."""

import math

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.errors import InputError
from ...formats.table import Table, Tally
from ..columns import Choice

# An encoder's steps would show as speed if its angle were differenced from one sample to the next.
_ANGLE_INTERVAL_S = 0.05
_LONG_SILENCE_S = 15.0
_EARLY_END_S = 2.0
BROKEN_LOOP = "Currents outside 3.6 to 21 mA, as from a broken loop, were left out"


class SpeedPoints:
    """Points of speed against time. Empty cells are passed over."""

    def __init__(self, table: Table, choice: Choice, warnings: list[str], step_s: float) -> None:
        """`step_s` is the usual time from one row to the next."""
        self._table = table
        self._choice = choice
        self._warnings = warnings
        self._step_s = step_s
        self._failures = Tally(warnings, f"{choice.column.name!r}: {BROKEN_LOOP}")
        self._anchor: Floats = np.empty((2, 0))  # time and angle at the start of the open interval
        self._newest: Floats = np.empty((2, 0))
        self._silence_s = (0.0, 0.0)  # the longest, and when it began
        self.last_s = -math.inf

    @property
    def found(self) -> bool:
        return self.last_s > -math.inf

    def feed(self, times_s: Floats, values: Floats, lines: Integers) -> tuple[Floats, Floats]:
        present = ~np.isnan(values)
        if (failed := self._choice.scale.has_failed(values)).any():
            self._failures.add(int(lines[failed][0]), int(failed.sum()))
            present &= ~failed
        which = slice(None) if present.all() else present
        scaled = (values[which] - self._choice.zero) * self._choice.unit.factor
        if self._choice.unit.quantity == "speed":
            return self._noted(times_s[which], scaled)
        points = np.hstack((self._newest, [times_s[which], scaled]))
        self._refuse_wrapping(points[1], lines[which])
        # The offset keeps a time that is rounded on the edge of an interval from falling either way.
        opens_interval = np.diff(np.floor(points[0] / _ANGLE_INTERVAL_S + 0.00317), prepend=-math.inf) != 0
        opens_interval[: self._newest.shape[1]] = False
        self._newest = points[:, -1:]
        return self._between(points[:, opens_interval])

    def finish(self, end_s: float) -> tuple[Floats, Floats]:
        points = self._between(self._newest) if not self.found else (np.empty(0), np.empty(0))
        if not self.found:
            raise self.absence()
        ends_early = end_s - self.last_s > max(_EARLY_END_S, 3 * self._silence_s[0])
        silence_s, from_s = max(self._silence_s, (end_s - self.last_s, self.last_s))
        warning = (
            f"{self._choice.column.name!r} gives no speed for {silence_s:.4g} s, from {from_s:.1f} s. The speeds "
            "on either side were used, so prefer the damage by measured mean."
        )
        is_notable = silence_s > _LONG_SILENCE_S or ends_early
        if is_notable and silence_s > 3.5 * self._step_s and warning not in self._warnings:
            self._warnings.append(warning)
        return points

    def absence(self) -> InputError:
        return InputError(
            f"{self._table.path}: {self._choice.column.name!r} gives no speed. Fill it in, delete it, or choose "
            "another column with --speed or --angle."
        )

    def _between(self, anchors: Floats) -> tuple[Floats, Floats]:
        anchors = np.hstack((self._anchor, anchors))
        self._anchor = anchors[:, -1:]
        spans_s, turned_deg = np.diff(anchors)
        timed = spans_s > 0
        return self._noted((anchors[0, 1:] - spans_s / 2)[timed], turned_deg[timed] / spans_s[timed] / 6)

    def _noted(self, times_s: Floats, speeds_rpm: Floats) -> tuple[Floats, Floats]:
        if len(times_s):
            steps_s = np.diff(times_s, prepend=self.last_s if self.found else 0.0)
            longest = int(np.argmax(steps_s))
            self._silence_s = max(
                self._silence_s, (float(steps_s[longest]), float(times_s[longest] - steps_s[longest]))
            )
            self.last_s = float(times_s[-1])
        return times_s, speeds_rpm

    def _refuse_wrapping(self, angles_deg: Floats, lines: Integers) -> None:
        steps_deg = np.diff(angles_deg)
        if len(steps_deg) < 2 or np.abs(angles_deg).max() > 720:
            return
        if (jumps := np.flatnonzero(np.abs(steps_deg) > 180)).size:
            raise InputError(
                f"{self._table.path}, line {lines[jumps[0] - len(steps_deg)]}: {self._choice.column.name!r} starts "
                "again each turn. Give a cumulative angle, or a speed with --speed."
            )
