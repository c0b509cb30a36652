"""LabVIEW's LVM."""

import math
import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from itertools import accumulate

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ..cells.headings import Headings
from ..cells.kinds import is_value
from ..cells.layout import Layout, find_layout
from ..cells.rows import NumberedRow
from ..dates import LEAST_PAUSE_S, written_s
from ..table import Column, EvenClock, Reading, Rows
from .fields import split_fields
from .reader import TextTable

_JOINED = "The file has several segments and no time column, so they were joined end to end."


def _number(text: str) -> float:
    try:
        return float(text.replace(",", "."))
    except ValueError:
        return math.nan


@dataclass(frozen=True)
class _Start:
    """When a segment starts, by its X0 and by the computer's clock."""

    x0_s: float
    utc_s: float | None

    @staticmethod
    def of(header: dict[str, list[str]]) -> "_Start":
        x0, date, time = ("".join(header.get(key, [])[1:2]) for key in ("X0", "Date", "Time"))
        return _Start(_number(x0), written_s(f"{date} {time}", "ymd"))


@dataclass
class _SegmentClock:
    """Times the rows of segments that have no time column. It serves one pass over the file."""

    clock: EvenClock
    first: _Start
    starts: dict[int, _Start]  # by the last line of each later header
    warnings: list[str]
    count: int = 0
    delay_s: float = 0.0
    passed: int = 0  # the last line that was timed

    def times_s(self, lines: Integers) -> Floats:
        delays_s = np.full(len(lines), self.delay_s)
        for line in [line for line in [*self.starts] if self.passed < line < lines[-1]]:
            place = int(np.searchsorted(lines, line))
            self._begin(self.starts[line], (self.count + place) / self.clock.rate_hz)
            delays_s[place:] = self.delay_s
        times_s: Floats = self.clock.start_s + (self.count + np.arange(len(lines))) / self.clock.rate_hz + delays_s
        self.count, self.passed = self.count + len(lines), int(lines[-1])
        return times_s

    def _begin(self, start: _Start, unbroken_s: float) -> None:
        since_s, least_s = start.x0_s - self.first.x0_s, 0.75 / self.clock.rate_hz
        if not since_s > 0:
            since_s = start.utc_s - self.first.utc_s if start.utc_s and self.first.utc_s else 0.0
            least_s = max(least_s, LEAST_PAUSE_S)
        if not 0 < since_s < 1e10:
            self.warnings += [_JOINED] * (_JOINED not in self.warnings)
        elif since_s - unbroken_s - self.delay_s > least_s:
            self.delay_s = since_s - unbroken_s


class LabViewTable(TextTable):
    """A header, then segments, each of which may have a header of its own."""

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        start = next((number for number, line in enumerate(lines) if line.startswith("X_Value")), None)
        if start is None:
            raise InputError(f"{self.path}: there is no X_Value line. Save it from LabVIEW with its segment header.")
        self._delimiter = lines[start][7:8] or "\t"
        self._header = {row[0]: row for line in lines[:start] if (row := split_fields(line, self._delimiter))}
        self._names = self._fields(lines[start])
        if not reading.decimal and (stated := self._header.get("Decimal_Separator", [])[1:2]) in (["."], [","]):
            reading = replace(reading, decimal="point" if stated == ["."] else "comma")
        units = [
            "s" if name == "X_Value" and self._is_timed(1) else self._entry("Y_Unit_Label", index)
            for index, name in enumerate(self._names)
        ]
        rows = [[] if re.match(r"[A-Za-z*]", line) else self._fields(line) for line in lines]
        layout = find_layout(self.path, rows, Headings(self._names, units, start + 1), reading, self._delimiter)
        self._has_times = any(is_value(row[0]) for row in rows[start + 1 :] if row)
        columns = [
            replace(column, is_numeric=self._has_times)
            if name == "X_Value"
            else replace(column, is_numeric=False)
            if name == "Comment"
            else replace(column, clock=self._clock(index))
            for index, (name, column) in enumerate(zip(self._names, layout.columns, strict=False))
        ]
        self._starts: dict[int, _Start] = {}
        self._segment = dict(self._header)
        self._shared_clock = self._clock_of_segments(columns)
        if self._shared_clock:
            columns = [replace(column, clock=0 if index else None) for index, column in enumerate(columns)]
            columns[0] = replace(columns[0], is_numeric=True)
        first = _Start.of(self._header)
        # The date is that of the first sample, whose time is X0.
        zero_utc_s = first.utc_s - (first.x0_s if abs(first.x0_s) < 1e8 else 0.0) if first.utc_s else None
        return replace(layout, columns=columns, zero_utc_s=zero_utc_s)

    def _clock_of_segments(self, columns: list[Column]) -> EvenClock | None:
        """The one clock of all channels, if there are no times but several segments, between which may be pauses."""
        clocks = {column.clock for column in columns if column.is_numeric}
        if self._has_times or len(clocks) != 1 or not isinstance(clock := clocks.pop(), EvenClock):
            return None
        headers = (bytes(block).count(b"X_Value") for block, _ in self._blocks_after(self._skipped, unwatched))
        return clock if any(count > 1 for count in accumulate(headers)) else None

    def _read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        if not self._shared_clock or 0 not in columns:
            yield from super()._read(columns, on_progress)
            return
        clock = _SegmentClock(self._shared_clock, _Start.of(self._header), self._starts, self.warnings)
        for rows in super()._read(columns, on_progress):
            if len(rows.lines):
                times_s = clock.times_s(rows.lines)
                yield Rows(rows.lines, [own if at else times_s for at, own in zip(columns, rows.values, strict=True)])

    def _entry(self, key: str, column: int) -> str:
        return "".join(self._header.get(key, [])[column : column + 1]) if column else ""

    def _number(self, key: str, column: int) -> float:
        return _number(self._entry(key, column))

    def _is_timed(self, column: int) -> bool:
        return self._entry("X_Dimension", column) in ("Time", "")

    def _clock(self, column: int) -> EvenClock | int | None:
        """A single X column holds the times of the first channel, and of any other with the same step."""
        step_s = self._number("Delta_X", column)
        if not self._is_timed(column):
            return None
        if self._has_times and self._names[column - 1] == "X_Value":
            return column - 1
        if self._has_times and not abs(step_s - self._number("Delta_X", 1)) > 0:
            return 0
        is_slower = any(_number(other) < step_s for other in set(self._header.get("Delta_X", [])))
        start_s = self._number("X0", column)
        return EvenClock.of_step(step_s, 0.0 if math.isnan(start_s) else start_s, is_packed=is_slower)

    def _numbered_rows(self, lines: Iterator[tuple[int, str]]) -> Iterator[NumberedRow]:
        for number, row in super()._numbered_rows(lines):
            key = row[0] if row else ""
            if key in ("X0", "Date", "Time"):
                self._segment[key] = row
            elif key in ("X_Value", "Y_Unit_Label") or (key == "Delta_X" and not self._has_times):
                self._check_segment(number, row)
            elif not key or not (key in self._header or key.startswith("***")):
                yield number, row

    def _check_segment(self, number: int, row: list[str]) -> None:
        first = self._names if row[0] == "X_Value" else self._header.get(row[0], row)
        if [*filter(None, row)] != [*filter(None, first)]:
            raise InputError(
                f"{self.path}, line {number}: this segment has other channels, units or rates than the first. Save "
                "each kind of segment in a file of its own."
            )
        if row[0] == "X_Value":
            self._starts.setdefault(number, _Start.of(self._segment))
        if not self._has_times and not self._shared_clock and _JOINED not in self.warnings:
            self.warnings.append(_JOINED)
