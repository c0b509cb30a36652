"""Which clock each column of a table follows, where that clock starts, and its rate."""

import math
import re
from dataclasses import dataclass
from datetime import UTC, datetime

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.progress import unwatched
from ...formats.table import Column, EvenClock, Table
from ...formats.units import Unit, find_unit
from ..columns import Choice, choose, find_column, hint_for, is_named_like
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
        starts_s = [self._start_s(other) for other in self._in_use()] if source == own else []
        return Clock(source, min([start_s, *(s for s in starts_s if abs(s - start_s) < SAME_RUN_S)]))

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
        return {
            index: Pace.even(clock.source.rate_hz)
            if isinstance(clock.source, EvenClock)
            else pace_of(np.concatenate([[], *kept[index]]) * clock.source.unit.factor)
            for index, clock in clocks.items()
        }

    def _own(self, index: int) -> Choice | EvenClock | None:
        """The clock that the file states; or the nearest time column to the left, or else to the right."""
        column = self._table.columns[index]
        if column.clock is not None:
            return column.clock if isinstance(column.clock, EvenClock) else self._as_time(column.clock)
        times = [time for time in self._times if time.column.group == column.group]
        # Beside elapsed time, a date or an hour counter is no second clock. Elapsed time has the more digits.
        times = [time for time in times if not time.column.is_stamp] or times
        finest = min((time.unit.factor for time in times), default=0.0)
        times = [time for time in times if time.unit.factor == finest]
        return next((time for time in reversed(times) if time.index <= index), times[0] if times else None)

    def _in_use(self) -> set[Choice | EvenClock]:
        columns, times = enumerate(self._table.columns), {time.index for time in self.time_columns}
        return {own for i, column in columns if column.is_numeric and i not in times and (own := self._own(i))}

    def _start_s(self, source: Choice | EvenClock) -> float:
        return source.start_s if isinstance(source, EvenClock) else self._first(source.index) * source.unit.factor

    def _first(self, index: int) -> float:
        if index not in self._firsts:
            present = (rows.values[0][~np.isnan(rows.values[0])] for rows in self._table.read([index], unwatched))
            self._firsts[index] = next((float(values[0]) for values in present if len(values)), math.nan)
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
        warning = f"Column {index + 1}, {column.name!r}, was read as times in {stated.unit.symbol}, like --time."
        self._table.warnings += [] if warning in self._table.warnings else [warning]
        return stated.unit

    def _epoch_unit(self, index: int, column: Column) -> Unit | None:
        for symbol in ("s", "ms", "us", "ns"):
            unit = find_unit(symbol)
            if unit and _EPOCH_S[0] <= (first_s := self._first(index) * unit.factor) <= _EPOCH_S[1]:
                warning = (
                    f"{column.name!r} was read as {symbol} since 1970, from "
                    f"{datetime.fromtimestamp(first_s, UTC):%Y-%m-%d %H:%M} UTC. If it is not, give --time COLUMN:UNIT."
                )
                is_plain = re.search("epoch|unix", column.name, re.IGNORECASE)
                self._table.warnings += [] if is_plain or warning in self._table.warnings else [warning]
                return unit
        return None
