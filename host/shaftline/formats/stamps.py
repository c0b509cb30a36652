"""Dates and times of day, as seconds."""

import re
from contextlib import suppress
from datetime import date
from typing import Any

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.compute as pc  # type: ignore[import-untyped]

from ..base.arrays import Floats
from .cells import CellError, is_missing

_DAY_S = 86_400
_MONTHS = ("jan", "feb", "mar", "apr", "may", "jun", "jul", "aug", "sep", "oct", "nov", "dec")
_DATE = (
    r"\d{1,4}[-/]\d{1,2}[-/]\d{1,4}|\d{1,2}\.\d{1,2}\.(?:\d{4}|\d\d)|\d{4}\. ?\d{1,2}\. ?\d{1,2}\.?"
    r"|\d{4}년 ?\d{1,2}월 ?\d{1,2}일|\d{1,4}[- /][A-Za-z]{3,9}[- /]\d{2,4}|[A-Za-z]{3,9} \d{1,2},? \d{4}"
)
_STAMP = (
    r"^\s*'?(?:(?:Mon|Tue|Wed|Thu|Fri|Sat|Sun)[a-z]*,? |\d+ days?,? )?"
    rf"(?P<date>{_DATE}|20\d\d[01]\d[0-3]\d[T _])?[T _,]*(?P<before>오전|오후)? ?"
    r"(?:(?P<first>\d{1,5}):(?P<second>[0-5]?\d)(?::(?P<third>[0-6]?\d))?(?:[.,:](?P<fraction>\d+))?)?"
    r" ?(?P<after>[AaPp][Mm])? ?(?:Z|UTC|[A-Z]{2,3}T)?(?P<zone>[+-]\d\d(?::?\d\d)?)?"
    rf"(?:,? +(?P<late_date>{_DATE}))?\s*$"
)
_PATTERN = re.compile(_STAMP, re.ASCII)


def stamp_kind(cell: str) -> str | None:
    """`date`, `clock`, `both`, or `pair` for 12:34, which may be hours and minutes or minutes and seconds."""
    match = _PATTERN.match(cell) if len(cell) < 80 else None
    if match is None or not (match["date"] or match["first"]):
        return None
    if match["date"] or match["late_date"]:
        return "both" if match["first"] else "date"
    return "clock" if any(match[part] for part in ("third", "fraction", "before", "after")) else "pair"


def _days_by_order(text: str, orders: set[str]) -> dict[str, int]:
    """The day's number, in each of these orders that makes a date of it."""
    parts = re.findall(r"\d+|[A-Za-z]+", re.sub(r"^(\d{4})(\d\d)(\d\d).$", r"\1-\2-\3", text))
    own = "ymd" if len(parts[0]) == 4 and parts[0].isdigit() else "mdy" if parts[0].isalpha() else None
    own = own or ("dmy" if parts[1].isalpha() else None)
    days = {}
    for order in orders:
        year, month, day = (parts[(own or order).index(part)] for part in "ymd")
        with suppress(ValueError):
            month_number = _MONTHS.index(month[:3].lower()) + 1 if month.isalpha() else int(month)
            days[order] = date(int(year) + 2000 * (len(year) <= 2), month_number, int(day)).toordinal()
    return days


class StampReader:
    """Gives seconds from the midnight before `first_stamp`. One reader serves one pass over one column."""

    def __init__(self, first_stamp: str, date_order: str | None) -> None:
        match = _PATTERN.match(first_stamp)
        self._first_date = self._last_date = (match["date"] or match["late_date"]) if match else None
        is_dotted = bool(re.fullmatch(r"\d\d?\.\d\d?\.\d{4}", self._first_date or ""))
        self._orders = {date_order} if date_order else {"dmy"} if is_dotted else {"dmy", "mdy", "ymd"}
        self._last_clock_s: Floats = np.empty(0)
        self._wrapped_s = 0.0

    def read(self, cells: Any) -> Floats:
        """`cells` is an Arrow array of strings."""
        if self._first_date and re.fullmatch(r"\d{4}-\d\d-\d\d", self._first_date):
            for zone in (None, "UTC"):
                with suppress(pa.ArrowInvalid, ValueError):
                    instants = cells.cast(pa.timestamp("ns", zone)).to_numpy(zero_copy_only=False)
                    return np.asarray((instants - np.datetime64(self._first_date)) / np.timedelta64(1, "s"))
        cells = pc.fill_null(cells, "")
        parts = pc.extract_regex(cells, _STAMP)
        field = {name: pc.fill_null(pc.struct_field(parts, name), "") for name in _PATTERN.groupindex}
        field["date"] = pc.if_else(pc.equal(field["date"], ""), field.pop("late_date"), field["date"])
        has = {name: pc.not_equal(texts, "").to_numpy(zero_copy_only=False) for name, texts in field.items()}
        is_stamp = has["date"] | has["first"]
        for row in np.flatnonzero(~is_stamp).tolist():
            if not is_missing(cells[row].as_py().strip()):
                raise CellError(row, "is no date or time. Write it like the others, or leave the cell empty")
        seconds, wrap_s = _clock_seconds(field, has)
        seconds[~is_stamp] = np.nan
        if self._first_date is None:
            return self._unwrapped(seconds, wrap_s)
        seconds[~has["date"]] = np.nan
        return seconds + _DAY_S * _mapped(field["date"], self._days_since_first)

    def _unwrapped(self, seconds: Floats, wrap_s: int) -> Floats:
        """A clock with no date starts again at midnight."""
        present = ~np.isnan(seconds)
        known = np.concatenate((self._last_clock_s, seconds[present]))
        steps = np.diff(known, prepend=known[:1])
        turns = np.cumsum((steps < -wrap_s / 2).astype(int) - (steps > wrap_s * 0.999))
        added_s = (self._wrapped_s + wrap_s * turns)[len(self._last_clock_s) :]
        if len(added_s):
            self._last_clock_s, self._wrapped_s = known[-1:], float(added_s[-1])
        seconds[present] += added_s
        return seconds

    def _days_since_first(self, text: str) -> float:
        """Where 01/02 could be either, the order is the one that makes it the day after the last."""
        first, last, days = (
            _days_by_order(day or "", self._orders) for day in (self._first_date, self._last_date, text)
        )
        self._orders &= set(first) & set(days)
        if not self._orders:
            raise ValueError("is no date in the order of those before it. Check it, or give --date-order")
        if len({days[order] - first[order] for order in self._orders}) > 1:
            self._orders = {order for order in self._orders if days[order] - last[order] in (0, 1)}
        since = {days[order] - first[order] for order in self._orders}
        if len(since) != 1:
            raise ValueError("could have the day or the month first. Give --date-order dmy, mdy or ymd")
        self._last_date = text
        return since.pop()


def _mapped(texts: Any, function: Any) -> Floats:
    """`function` of each text, called once for each different one, in order; 0 for an empty one."""
    coded = pc.dictionary_encode(texts)
    codes, values = coded.indices.to_numpy(), []
    for code, text in enumerate(coded.dictionary.to_pylist()):
        try:
            values.append(function(text) if text else 0.0)
        except ValueError as error:
            raise CellError(int(np.argmax(codes == code)), str(error)) from None
    return np.asarray(np.array(values, np.float64)[codes])


def _zone_s(zone: str) -> float:
    return int(zone[0] + "1") * (3600 * int(zone[1:3]) + 60 * int(zone[3:].lstrip(":") or 0))


def _clock_seconds(field: dict[str, Any], has: dict[str, Any]) -> tuple[Floats, int]:
    """The time of day in UTC, and the time after which such a clock starts again."""
    first, second, third = (_mapped(field[name], float) for name in ("first", "second", "third"))
    fraction = pc.binary_join_element_wise("0.", field["fraction"], "0", "").cast(pa.float64()).to_numpy()
    has_half = has["before"] | has["after"]
    is_late = sum(_mapped(field[name], lambda half: half.lower() in ("pm", "오후")) for name in ("before", "after"))
    first = np.where(has_half, first % 12 + 12 * is_late, first)
    has_hours = has["third"] | has_half | (has["date"] & ~has["fraction"])
    seconds = np.where(has_hours, 3600 * first + 60 * second + third, 60 * first + second)
    wrap_s = _DAY_S if has_hours.any() else 3600 if has["fraction"].any() or first.max(initial=0) > 23 else 1440
    return seconds + fraction - _mapped(field["zone"], _zone_s), wrap_s
