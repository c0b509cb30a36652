"""Which clock each column of a table follows, where that clock starts, and its rate."""

import math
import re
from bisect import bisect_right
from dataclasses import dataclass
from datetime import UTC, datetime
from functools import cached_property, lru_cache

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.progress import unwatched
from ...formats.dates import epoch_zero_s
from ...formats.table import Column, EvenClock, Table
from ...formats.units import Unit, find_unit
from ..columns import Choice, choose, find_column, hint_for, warn_once
from ..headings import could_hold, is_named_like, is_something_else
from ..origin import Used
from ..source import Selection
from .rate import Pace, pace_of

_PACE_FROM_SAMPLES = 10_000
_MOST_CELLS_FOR_PACE = 2_000_000
# The years 2001 to 2099 in seconds since 1970. In another unit, the number is a thousand times larger or smaller.
_EPOCH_S = (1e9, 4.1e9)
SAME_RUN_S = 86_400.0


@dataclass(frozen=True)
class Clock:
    source: Choice | EvenClock
    origin_s: float = 0.0  # its reading at the start of the input

    def __str__(self) -> str:
        return str(self.source) if isinstance(self.source, Choice) else "from the stated rate"

    @property
    def used(self) -> Used | None:
        return self.source.used if isinstance(self.source, Choice) else None


ROW_NUMBERS = Clock(EvenClock(1.0))


class Clocks:
    def __init__(self, table: Table, selection: Selection) -> None:
        self._table = table
        self._firsts: dict[int, float] = {}
        self._stated: Choice | EvenClock | None = None
        if selection.rate_hz:
            self._stated = EvenClock(selection.rate_hz)
        elif selection.time is not None:
            self._stated = self._chosen_time(selection.time)
        found = [choice for index in range(len(table.columns)) if (choice := self._as_time(index))]
        named = [choice for choice in found if choice.column.is_stamp or is_named_like(choice.column, "time")]
        # A scan time or an hour counter is the clock only where nothing else could be, with or without a unit.
        self._times = [each for each in named if each.column.is_stamp or not is_something_else(each.column, "time")]
        if not self._times and not any(could_hold(column, "time") for column in table.columns):
            self._times = named or (found if len(found) == 1 else [])
        self.time_columns = [choice for choice in [*self._times, self._stated] if isinstance(choice, Choice)]

    def of(self, index: int, beside: int | None = None) -> Clock | None:
        """--time and --rate are about the column `beside`, and any other that shares its clock."""
        own = self._own(index)
        is_apart = beside is not None and own is not None and own != self._own(beside)
        source = own if is_apart or self._stated is None else self._stated
        if source is None:
            return None
        group = self._table.columns[index].group
        if isinstance(source, Choice) and source.column.group != group:
            if beside is not None and beside != index:
                return None
            raise InputError(
                f"{self._table.path}: {self._table.columns[index].name!r} and {source.column.name!r} do not share "
                "their rows. Choose columns of one length, or leave out --time."
            )
        start_s = self._start_s(source)
        if own is None or (source is self._stated and isinstance(source, EvenClock)):
            return Clock(source, start_s)
        if source != own or math.isnan(start_s):
            return Clock(source, start_s)
        of_this_run = bisect_right(self._starts_s, start_s - SAME_RUN_S)
        return Clock(source, min([start_s, *self._starts_s[of_this_run : of_this_run + 1]]))

    def required(self, index: int, beside: int | None = None) -> Clock:
        if (clock := self.of(index, beside)) is None:
            name = self._table.columns[index].name
            raise InputError(f"{self._table.path}: the sample rate of {name!r} is not known. {self.cure()}")
        return clock

    def cure(self) -> str:
        hint = hint_for(self._table, "time")
        return f"{hint} Or give --rate HZ." if hint else "Give --time COLUMN:UNIT, or --rate HZ."

    def paces(self, clocks: dict[int, Clock]) -> dict[int, Pace | None]:
        """Each column's own, from the rows in which it has a value."""
        times = {index: clock.source for index, clock in clocks.items() if isinstance(clock.source, Choice)}
        wanted = sorted({*times, *(time.index for time in times.values())})
        kept: dict[int, list[Floats]] = {index: [] for index in times}
        enough = min(_PACE_FROM_SAMPLES, _MOST_CELLS_FOR_PACE // max(1, len(times)))
        short = dict.fromkeys(times, enough)
        for rows in self._table.read(wanted, unwatched) if wanted else ():
            values = dict(zip(wanted, rows.values, strict=True))
            for index in list(short):
                raw = values[times[index].index]
                kept[index].append(raw[~np.isnan(raw) & ~np.isnan(values[index])][: short[index]])
                short[index] -= len(kept[index][-1])
            if not (short := {index: count for index, count in short.items() if count}):
                break
        pace_of_bytes = lru_cache(maxsize=16)(lambda times_s: pace_of(np.frombuffer(times_s)))  # most are the same
        return {
            index: Pace.even(clock.source.rate_hz)
            if isinstance(clock.source, EvenClock)
            else pace_of_bytes((np.concatenate([[], *kept[index]]) * clock.source.unit.factor).tobytes())
            for index, clock in clocks.items()
        }

    def _own(self, index: int) -> Choice | EvenClock | None:
        """The clock that the file states; or the nearest time column to the left, or else to the right."""
        column = self._table.columns[index]
        if column.clock is not None:
            return column.clock if isinstance(column.clock, EvenClock) else self._as_time(column.clock)
        times = self._times_of_groups.get(column.group)
        return times[max(0, bisect_right(times, index, key=lambda time: time.index) - 1)] if times else None

    @cached_property
    def _times_of_groups(self) -> dict[str, list[Choice]]:
        groups: dict[str, list[Choice]] = {}
        for time in self._times:
            groups.setdefault(time.column.group, []).append(time)
        for group, times in groups.items():
            # Beside elapsed time, a date or an hour counter is no second clock. Elapsed time has the more digits.
            best = min((time.column.is_stamp, time.unit.factor) for time in times)
            groups[group] = [time for time in times if (time.column.is_stamp, time.unit.factor) == best]
        return groups

    @cached_property
    def _starts_s(self) -> list[float]:
        """Of the clocks that some column follows, in order."""
        columns, times = enumerate(self._table.columns), {time.index for time in self.time_columns}
        in_use = {own for i, column in columns if column.is_numeric and i not in times and (own := self._own(i))}
        return sorted(start_s for source in in_use if not math.isnan(start_s := self._start_s(source)))

    def _start_s(self, source: Choice | EvenClock) -> float:
        return source.start_s if isinstance(source, EvenClock) else self._first(source.index) * source.unit.factor

    def _first(self, index: int) -> float:
        """Those of all that may be times are read at once, since there can be one for each channel."""
        if index not in self._firsts:
            columns = self._table.columns
            stated = {column.clock for column in columns if isinstance(column.clock, int)}
            named = {i for i, column in enumerate(columns) if column.is_numeric and is_named_like(column, "time")}
            wanted = sorted(({index} | stated | named) - set(self._firsts))
            for rows in self._table.read(wanted, unwatched):
                for other, values in zip(wanted, rows.values, strict=True):
                    if len(present := values[~np.isnan(values)]):
                        self._firsts.setdefault(other, float(present[0]))
                if index in self._firsts:
                    break
            else:
                self._firsts = dict.fromkeys(wanted, math.nan) | self._firsts
        return self._firsts[index]

    def _chosen_time(self, spec: str) -> Choice:
        index, written = find_column(self._table.path, self._table.columns, "--time", spec)
        column = self._table.columns[index]
        if column.is_stamp and column.unit and written and find_unit(written) != find_unit(column.unit):
            raise InputError(f"{self._table.path}: {column.name!r} holds dates or times of day. Leave its unit out.")
        unit = None if written or find_unit(column.unit or "") else self._epoch_unit(index, column)
        return Choice(index, column, unit) if unit else choose(self._table, "time", spec)

    def _as_time(self, index: int) -> Choice | None:
        column = self._table.columns[index]
        unit = find_unit(column.unit or "")
        if unit is None and self._stated is None and column.is_numeric and is_named_like(column, "time"):
            unit = self._epoch_unit(index, column)
        if column.unit is None and isinstance(self._stated, Choice):
            unit = self._unit_beside(self._stated, index, column)
        return Choice(index, column, unit) if unit and unit.quantity == "time" and column.is_numeric else None

    def _unit_beside(self, stated: Choice, index: int, column: Column) -> Unit | None:
        """The unit given for `time 1` is that of `time 2`, or of the times of channels of another length."""
        if index == stated.index:
            return stated.unit
        is_namesake = re.sub(r"[\W\d_]", "", column.name) == re.sub(r"[\W\d_]", "", stated.column.name)
        is_time = column.is_numeric and is_named_like(column, "time")
        if not is_time or not (is_namesake or column.group != stated.column.group):
            return None
        warn_once(
            self._table, f"Column {index + 1}, {column.name!r}, was read as times in {stated.unit.symbol}, like --time."
        )
        return stated.unit

    def _epoch_unit(self, index: int, column: Column) -> Unit | None:
        for symbol in ("s", "ms", "us", "ns"):
            unit = find_unit(symbol)
            if unit and _EPOCH_S[0] <= (first_s := self._first(index) * unit.factor) <= _EPOCH_S[1]:
                zero_s = epoch_zero_s(first_s)
                if zero_s or not re.search("epoch|unix", column.name, re.IGNORECASE):
                    warn_once(
                        self._table,
                        f"{column.name!r} was read as {symbol} since {1904 if zero_s else 1970}, from "
                        f"{datetime.fromtimestamp(zero_s + first_s, UTC):%Y-%m-%d %H:%M} UTC. If it is not, give "
                        "--time COLUMN:UNIT.",
                    )
                return unit
        return None
