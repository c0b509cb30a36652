"""Mends a column of times so that it always rises, and numbers its samples. No value is ever made up."""

import math
from collections.abc import Iterator

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.compiled import compiled
from ...formats.table import Rows, Tally
from .digits import with_restored_digits
from .rate import Pace

_REMEMBERED_ROWS = 1 << 16
_UNTIMED, _STRAY, _COPY, _REPEAT, _BACK = range(1, 6)
_WORDINGS = {
    _UNTIMED: "Rows with no time were put one step after the row before",
    _STRAY: "Rows with a stray time were put between their neighbours",
    _COPY: "Rows that repeat the time and the value of an earlier row were left out",
    _REPEAT: "Rows that repeat the time of the row before were kept",
    _BACK: "The clock jumps back. The rows were kept in their order, and later times were moved to follow on",
}
_LAST_RAW, _LAST_MENDED, _SHIFT, _SEEN, _FIRST_SEEN = range(5)


@compiled
def _was_seen(time_s: float, value: float, seen: Floats, first: int, end: int) -> bool:
    low, high = max(first, end - _REMEMBERED_ROWS), end
    while low < high:
        middle = (low + high) // 2
        if seen[middle % _REMEMBERED_ROWS, 0] < time_s:
            low = middle + 1
        else:
            high = middle
    earlier_s, earlier = seen[low % _REMEMBERED_ROWS]
    return bool(low < end and earlier_s == time_s and (earlier == value or (math.isnan(earlier) and math.isnan(value))))


@compiled
def _mend(
    raw_s: Floats, values: Floats, state: Floats, seen: Floats, step_s: float, gap_s: float, tick_s: float
) -> tuple[Floats, Integers]:
    """The time of each row of `values`, NaN for one to leave out, and what was wrong with it. `raw_s` may go on
    for one more row."""
    times_s, faults = np.full(len(values), np.nan), np.zeros(len(values), np.int64)
    last_raw_s, last_s, shift_s = state[_LAST_RAW], state[_LAST_MENDED], state[_SHIFT]
    count, first = int(state[_SEEN]), int(state[_FIRST_SEEN])
    for row in range(len(values)):
        time_s, value = raw_s[row], values[row]
        if math.isnan(time_s):
            if not math.isnan(value):
                faults[row] = _UNTIMED
                last_s = times_s[row] = 0.0 if math.isnan(last_s) else last_s + step_s
            continue
        if not count and not math.isnan(last_s):
            shift_s = last_s + step_s - time_s
        if count and not 0 < time_s - last_raw_s <= gap_s:
            next_step_s = raw_s[row + 1] - last_raw_s if row + 1 < len(raw_s) else math.nan
            is_held = time_s == last_raw_s
            if not (tick_s and is_held) and time_s <= last_raw_s and _was_seen(time_s, value, seen, first, count):
                # A held time that the next row makes up for is a late clock, not a copy.
                is_late = is_held and 1.5 * step_s < next_step_s <= 2.5 * step_s
                if not (is_late or (is_held and math.isnan(value))):
                    faults[row] = _COPY
                    continue
            if is_held and not tick_s and 1.5 * step_s < next_step_s <= 2.5 * step_s:
                faults[row], time_s = _REPEAT, last_raw_s + next_step_s / 2
            elif is_held:
                faults[row] = 0 if tick_s or math.isnan(value + seen[(count - 1) % _REMEMBERED_ROWS, 1]) else _REPEAT
            elif 0 <= next_step_s <= gap_s + step_s and not 0 < time_s - last_raw_s <= next_step_s:
                faults[row], time_s = _STRAY, last_raw_s + next_step_s / 2
            elif time_s < last_raw_s:
                faults[row], shift_s, first = _BACK, last_s + step_s - time_s, count
        seen[count % _REMEMBERED_ROWS, 0], seen[count % _REMEMBERED_ROWS, 1] = time_s, value
        last_raw_s, time_s = time_s, time_s + shift_s
        if count and tick_s:
            time_s = min(max(last_s + step_s, time_s), time_s + tick_s)
        last_s = times_s[row] = max(time_s, last_s + 1e-3 * step_s) if count else time_s
        count += 1
    state[_LAST_RAW], state[_LAST_MENDED], state[_SHIFT] = last_raw_s, last_s, shift_s
    state[_SEEN], state[_FIRST_SEEN] = count, first
    return times_s, faults


def with_mended_times(
    blocks: Iterator[Rows], pace: Pace, factor: float, origin_s: float, warnings: list[str]
) -> Iterator[Rows]:
    """The first column is the time, which comes back as seconds from `origin_s`; the second is the signal."""
    state, seen = np.zeros(5), np.zeros((_REMEMBERED_ROWS, 2))
    state[_LAST_MENDED] = math.nan
    tallies = {fault: Tally(warnings, wording) for fault, wording in _WORDINGS.items()}
    blocks = with_restored_digits(blocks, 1 / pace.rate_hz / factor, pace.tick_s / factor, warnings)
    rows = next(blocks, None)
    while rows is not None:
        following = next(blocks, None)
        raw_s = np.concatenate((rows.values[0], following.values[0][:1] if following else [])) * factor - origin_s
        values = np.require(rows.values[1], requirements=["C", "W"])
        times_s, faults = _mend(raw_s, values, state, seen, 1 / pace.rate_hz, pace.gap_s, pace.tick_s)
        for fault in np.unique(faults[faults > 0]).tolist():
            tallies[fault].add(int(rows.lines[np.argmax(faults == fault)]), int(np.sum(faults == fault)))
        kept = ~np.isnan(times_s)
        which = slice(None) if kept.all() else kept
        if kept.any():
            yield Rows(rows.lines[which], [column[which] for column in (times_s, *rows.values[1:])])
        rows = following


class Numbering:
    """Numbers samples by their times, leaving room for those that are missing."""

    def __init__(self, pace: Pace) -> None:
        self._pace = pace
        self._first_row_s: float | None = None
        self._last_row_s = 0.0
        self._last_s: float | None = None
        self._next_number = 0

    @property
    def length(self) -> int:
        """Rows without a value after the last sample are missing too."""
        return self._next_number + (0 if self._last_s is None else self._whole_steps(self._last_row_s - self._last_s))

    def feed(self, row_times_s: Floats, times_s: Floats) -> Integers:
        """`times_s` are those of the rows that hold a sample."""
        self._first_row_s = float(row_times_s[0]) if self._first_row_s is None else self._first_row_s
        self._last_row_s = float(row_times_s[-1])
        if not len(times_s):
            return np.empty(0, np.int64)
        if self._last_s is None:
            self._next_number, self._last_s = self._whole_steps(times_s[0] - self._first_row_s), float(times_s[0])
        steps_s = np.diff(times_s, prepend=self._last_s)
        numbers = np.arange(self._next_number, self._next_number + len(times_s))
        if (is_gap := steps_s > self._pace.gap_s).any():
            missing = np.maximum(np.rint(np.minimum(steps_s * self._pace.rate_hz, 1e12)) - 1, 0)
            numbers += np.cumsum(np.where(is_gap, missing, 0).astype(np.int64))
        self._last_s, self._next_number = float(times_s[-1]), int(numbers[-1]) + 1
        return numbers

    def _whole_steps(self, span_s: float) -> int:
        return int(min(span_s * self._pace.rate_hz + 0.002, 1e12) + 0.1 * (self._pace.tick_s > 0))
