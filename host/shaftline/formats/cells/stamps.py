"""Dates and times of day, as seconds."""

import re
from collections.abc import Sequence
from contextlib import suppress
from datetime import date
from itertools import pairwise
from typing import Any

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.compute as pc  # type: ignore[import-untyped]

from ...base.arrays import Floats
from .numbers import CellError, is_missing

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
# Digits alone, to the minute, second or millisecond. As a count since 1970, no unit would make a date of these.
_COMPACT = (
    r"^\s*(20\d\d)(0[1-9]|1[0-2])([0-3]\d)[T _-]?([01]\d|2[0-3])([0-5]\d)(?:([0-5]\d)(?:[._](\d+)|(\d{3}))?)?Z?\s*$"
)
_SPELT_OUT = r"\1-\2-\3 \4:\5:\6.\7\8"


def _match(cell: str) -> re.Match[str] | None:
    if len(cell) >= 80:
        return None
    if len(cell) > 11 and cell.startswith("20"):
        cell = re.sub(_COMPACT, _SPELT_OUT, cell).replace(":.", "").removesuffix(".")
    return _PATTERN.match(cell)


def unpadded_digits(cells: Sequence[str]) -> int | None:
    """Some loggers write 9.010 s as 9:10 or 9.10. If these did, the digits that their fractions should have."""
    found = [match for cell in cells[:1000] if (match := _match(cell)) and match["fraction"] and match["third"]]
    fractions = [match["fraction"] for match in found]
    if not found or any(len(text) > 6 or (text[0] == "0" and text != "0") for text in fractions):
        return None
    steps = [(a["fraction"], b["fraction"]) for a, b in pairwise(found) if a["third"] == b["third"]]
    is_after_colon = found[0].string[found[0].start("fraction") - 1] == ":"
    if not is_after_colon and not (any(a > b for a, b in steps) and all(int(a) <= int(b) for a, b in steps)):
        return None
    longest, rolls_over = max(map(len, fractions)), 0 < len(steps) < len(found) - 1
    return 6 if longest > 3 else longest if rolls_over and 2 * len(steps) > len(found) else 3


def stamp_kind(cell: str) -> str | None:
    """`date`, `clock`, `both`, or `pair` for 12:34, which may be hours and minutes or minutes and seconds."""
    match = _match(cell)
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

    def __init__(self, first_stamp: str, date_order: str | None, fraction_digits: int | None = None) -> None:
        """`fraction_digits` is what `unpadded_digits` gave."""
        self._fraction_digits = fraction_digits
        match = _match(first_stamp)
        self._first_date = self._last_date = (match["date"] or match["late_date"]) if match else None
        self._orders = _possible_orders(self._first_date or "", date_order)
        self._last_clock_s: Floats = np.empty(0)
        self._wrapped_s = 0.0

    def read(self, cells: Any) -> Floats:
        """`cells` is an Arrow array of strings."""
        if not self._fraction_digits and self._first_date and re.fullmatch(r"\d{4}-\d\d-\d\d", self._first_date):
            for zone in (None, "UTC"):
                with suppress(pa.ArrowInvalid, ValueError):
                    instants = cells.cast(pa.timestamp("ns", zone)).to_numpy(zero_copy_only=False)
                    return np.asarray((instants - np.datetime64(self._first_date)) / np.timedelta64(1, "s"))
        cells = pc.fill_null(cells, "")
        spelt = cells
        if pc.any(pc.match_substring_regex(cells, _COMPACT)).as_py():
            spelt = pc.replace_substring_regex(pc.replace_substring_regex(cells, _COMPACT, _SPELT_OUT), r":?\.$", "")
        parts = pc.extract_regex(spelt, _STAMP)
        field = {name: pc.fill_null(pc.struct_field(parts, name), "") for name in _PATTERN.groupindex}
        field["date"] = pc.if_else(pc.equal(field["date"], ""), field.pop("late_date"), field["date"])
        has = {name: pc.not_equal(texts, "").to_numpy(zero_copy_only=False) for name, texts in field.items()}
        if self._fraction_digits:
            field["fraction"] = pc.utf8_lpad(field["fraction"], self._fraction_digits, "0")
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


def midnight_s(stamp: str, date_order: str | None) -> float | None:
    """The start of a stamp's day in seconds since 1970. None if it has no date, or if that can be read in two ways."""
    match = _match(stamp)
    text = (match["date"] or match["late_date"]) if match else None
    days = set(_days_by_order(text, _possible_orders(text, date_order)).values()) if text else set()
    return float(_DAY_S * (days.pop() - date(1970, 1, 1).toordinal())) if len(days) == 1 else None


def instant_s(stamp: str, date_order: str | None) -> float | None:
    """A date with its time of day, in seconds since 1970."""
    if stamp_kind(stamp) != "both" or (day_s := midnight_s(stamp, date_order)) is None:
        return None
    try:
        return day_s + float(StampReader(stamp, date_order).read(pa.array([stamp]))[0])
    except CellError:
        return None


def _possible_orders(date_text: str, stated: str | None) -> set[str]:
    is_dotted = re.fullmatch(r"\d\d?\.\d\d?\.\d{4}", date_text)
    return {stated} if stated else {"dmy"} if is_dotted else {"dmy", "mdy", "ymd"}
