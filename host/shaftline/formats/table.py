"""What every reader of another maker's file gives: named columns of numbers, block by block."""

import re
import sys
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Protocol, Self

from ..base.arrays import Floats, Integers
from ..base.errors import InputError
from ..base.progress import OnProgress
from .units import find_unit, split_heading, unit_under

MAX_COLUMNS = 10_000
SAMPLE_ROWS = 2000  # from which a table's layout is judged
# For the formats that must be held whole, or that are compressed.
MAX_UNPACKED_BYTES = 1 << 30
_LINES = re.compile(r" *lines? *= *(\d{0,15})-(\d{0,15}) *", re.IGNORECASE)


@dataclass(frozen=True)
class Reading:
    """The user's word on what a file leaves open."""

    encoding: str | None = None
    decimal: str | None = None
    date_order: str | None = None
    sheet: str | None = None
    where: tuple[str, ...] = ()  # each is COLUMN=VALUE; only the rows that meet them all are read
    is_list: bool = False  # its rows are separate things, such as gauges or ships, and not a signal

    def __post_init__(self) -> None:
        for condition in self.where:
            if not condition.partition("=")[0].strip() or "=" not in condition:
                raise InputError(f"--where is {condition!r}. Give COLUMN=VALUE, such as Shaft=PORT.")
        if self.decimal not in (None, "point", "comma"):
            raise InputError(f"--decimal is {self.decimal!r}. Give point or comma.")
        if self.date_order not in (None, "dmy", "mdy", "ymd"):
            raise InputError(f"--date-order is {self.date_order!r}. Give dmy, mdy or ymd.")

    def conditions(self) -> list[tuple[str, str]]:
        """Each column that `where` names, and its value."""
        parts = (condition.partition("=") for condition in self.where if not _LINES.fullmatch(condition))
        return [(name.strip(), value.strip()) for name, _, value in parts]

    def with_condition(self, condition: str) -> Self:
        """In place of its own, and within the same lines."""
        return replace(self, where=(*filter(_LINES.fullmatch, self.where), condition))

    def lines(self) -> tuple[int, int]:
        """The first and the last line that `where` allows, as in line=102-300."""
        spans = [span for span in map(_LINES.fullmatch, self.where) if span]
        first = max([1, *(int(span[1]) for span in spans if span[1])])
        last = min([sys.maxsize, *(int(span[2]) for span in spans if span[2])])
        if last < first:
            raise InputError(f"--where asks for the lines from {first} to {last}. Give the earlier one first.")
        return first, last


AS_FOUND = Reading()


@dataclass(frozen=True)
class EvenClock:
    rate_hz: float
    start_s: float = 0.0
    is_packed: bool = False  # its empty cells only pad it to the length of faster columns

    @staticmethod
    def of_step(step_s: float, start_s: float = 0.0, *, is_packed: bool = False) -> "EvenClock | None":
        if not (1e-9 <= step_s <= 1e9 and abs(start_s) < 1e12):
            return None
        whole_hz = max(1, round(1 / step_s))
        is_whole = float(f"{1 / whole_hz:.5e}") == step_s  # a step is often written with six digits
        return EvenClock(float(whole_hz if is_whole else f"{1 / step_s:.10g}"), start_s, is_packed)


@dataclass(frozen=True)
class Column:
    name: str  # as the file has it
    bare_name: str  # without its unit
    unit: str | None
    is_numeric: bool = True
    clock: EvenClock | int | None = None  # where the file states one; a number is the index of a time column
    group: str = ""  # only the columns of one group share their rows
    is_stamp: bool = False  # dates or times of day, given as seconds
    socket: str = ""  # such as CH1, for a channel that has a name of its own too

    @staticmethod
    def headed(heading: str, unit: str | None = None) -> "Column":
        """`unit` is one that the file states apart from the heading."""
        bare_name, own_unit = split_heading(heading)
        stated = (unit or "").strip().strip("[]()").strip()
        stated = own_unit or "" if stated in ("", "-") else stated
        return Column(heading, bare_name, unit_under(heading, stated))

    def as_stamp(self) -> Self:
        return replace(self, unit="s", is_stamp=True)


def is_time_channel(column: Column) -> bool:
    unit = find_unit(column.unit or "")
    is_named = any(word in column.name.casefold() for word in ("time", "zeit"))
    return column.is_stamp or (is_named and unit is not None and unit.quantity == "time")


@dataclass(frozen=True)
class Rows:
    lines: Integers  # where each row is in the file, for messages
    values: list[Floats]  # a missing value is NaN


class Table(Protocol):
    path: Path
    columns: list[Column]
    warnings: list[str]
    # The date, in seconds since 1970, at which its columns of dates read zero; or, if it has none, its clocks.
    zero_utc_s: float | None

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        """Read these columns from the start. It may be called again. A shorter column is padded with NaN."""


class Tally:
    """One warning for a thing that may happen in many lines, kept up to date however often the file is read."""

    def __init__(self, warnings: list[str], wording: str) -> None:
        self._warnings = warnings
        self._wording = wording
        self._count = 0
        self._first_line = 0

    def add(self, line: int, count: int = 1) -> None:
        self._first_line = self._first_line or line
        self._count += count
        start = f"{self._wording} (first in line {self._first_line}; "
        for place, earlier in enumerate(self._warnings):
            if earlier.startswith(start):
                count_then = int(earlier.removeprefix(start).split()[0].replace(",", ""))
                self._warnings[place] = f"{start}{max(count_then, self._count):,} in all)."
                return
        self._warnings.append(f"{start}{self._count:,} in all).")


def check_width(path: Path, width: int) -> None:
    if width > MAX_COLUMNS:
        raise InputError(f"{path}: {width:,} columns, and the limit is {MAX_COLUMNS:,}. Put samples in rows.")


def check_unpacked_size(path: Path, size_bytes: int) -> None:
    if size_bytes > MAX_UNPACKED_BYTES:
        raise InputError(
            f"{path}: unpacked it takes {size_bytes:,} bytes, and the limit for this format is "
            f"{MAX_UNPACKED_BYTES:,}. Save it as CSV, TDMS or Parquet, which may be of any length."
        )
