"""The CSV files of Yokogawa, Kyowa, HIOKI and Graphtec recorders, whose headers have a setting in each row."""

import math
import re
from dataclasses import replace

from ...base.errors import InputError
from ..cells.headings import Headings
from ..cells.kinds import is_value
from ..cells.layout import Layout, find_layout
from ..dates import written_s
from ..table import Column, EvenClock, Reading
from ..units import split_heading
from .reader import TextTable

_Row = list[str]


def _number(cell: str) -> float:
    try:
        return float(cell.replace(",", "."))
    except ValueError:
        return math.nan


def _named(column: Column, name: str) -> Column:
    """A channel that the user named keeps its socket's name beside that."""
    if not name or re.sub(r"\s", "", name).casefold() == column.bare_name.casefold():
        return column
    return replace(column, name=name, bare_name=split_heading(name)[0], socket=column.bare_name)


class _RecorderTable(TextTable):
    def _split(self, lines: list[str]) -> tuple[list[_Row], int]:
        """The rows, and the first of them that holds samples."""
        self._delimiter = next((mark for mark in lines[0] if mark in ",;\t"), ",")
        rows = [self._fields(line) for line in lines]
        is_data = (len(row) > 1 and is_value(row[0] or row[1]) for row in rows)
        first = next((number for number, found in enumerate(is_data) if found), len(rows))
        self._header = rows[:first]
        return rows, first

    def _setting(self, key: str) -> _Row:
        """The row that starts with this key, without the key."""
        return next((row[1:] for row in self._header if row and re.fullmatch(key, row[0], re.IGNORECASE)), [])

    def _without_names(self, what: str) -> InputError:
        return InputError(f"{self.path}: its header has no {what}. Save it again with its whole header.")


class YokogawaTable(_RecorderTable):
    """The first column has no heading. It holds the times, or nothing if they were not saved."""

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        rows, first = self._split(lines)
        if not (names := [name for name in self._setting("TraceName") if name]):
            raise self._without_names("TraceName")
        is_stamp = first < len(rows) and ":" in rows[first][0]
        units = ["".join(self._setting("HUnit")[:1]), *self._setting("VUnit")]
        layout = find_layout(self.path, rows, Headings(["Time", *names], units, first), reading, self._delimiter)
        columns, steps_s = list(layout.columns), [_number(cell) for cell in self._setting("HResolution") if cell]
        has_times = bool(rows[first][0])
        columns[0] = replace(columns[0], is_numeric=has_times)
        for index, step_s in enumerate(steps_s[: len(names)] if units[0] == "s" else [], 1):
            if not has_times:
                start_s = _number("".join(self._setting("HOffset")[index - 1 : index]) or "0")
                clock = EvenClock.of_step(step_s, start_s, is_packed=step_s > min(steps_s))
                columns[index] = replace(columns[index], clock=clock)
        trigger_s = written_s(" ".join(self._setting("Date")[:1] + self._setting("Time")[:1]), "ymd")
        return replace(layout, columns=columns, zero_utc_s=layout.zero_utc_s if is_stamp else trigger_s)


class KyowaTable(_RecorderTable):
    """The first column has no heading. It holds seconds, milliseconds or sample numbers, so the rate is used."""

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        rows, first = self._split(lines)
        names, sockets = self._setting(r"CH ?(名称|name)"), self._setting(r"CH ?No\.?")
        if not any(sockets := sockets or names):
            raise self._without_names("channel numbers")
        headings = Headings(["", *filter(None, sockets)], ["", *self._setting("単位|units?")], first)
        layout = find_layout(self.path, rows, headings, reading, self._delimiter)
        rate_hz = _number("".join(self._setting(r"(サンプリング周波数|sampling (freq\w*\.?|rate)) ?\(Hz\)")[:1]))
        clock = EvenClock(rate_hz) if 0 < rate_hz < 1e9 else None
        columns = [replace(layout.columns[0], is_numeric=clock is None)]
        for column, name in zip(layout.columns[1:], [*names, *[""] * len(layout.columns)], strict=False):
            columns.append(replace(_named(column, name), clock=clock))
        date = " ".join(self._setting("試験日時|test date.*"))
        return replace(layout, columns=columns, zero_utc_s=written_s(date, "ymd"))


class HiokiTable(_RecorderTable):
    """The last row of the header has the sockets and their units. The values are already scaled."""

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        rows, first = self._split(lines)
        names = next(filter(any, reversed(self._header)), [])
        units = ["" if split_heading(name)[1] or name.casefold() not in ("time", "時間") else "s" for name in names[:1]]
        reading = replace(reading, date_order=reading.date_order or "ymd")
        layout = find_layout(self.path, rows, Headings(names, units, first), reading, self._delimiter)
        comments = [*self._comments(layout.columns), *[""] * len(layout.columns)]
        columns = [_named(column, comment) for column, comment in zip(layout.columns, comments, strict=False)]
        trigger_s = written_s(" ".join(self._setting("trigger time|トリガ時刻")), reading.date_order)
        return replace(layout, columns=columns, zero_utc_s=layout.zero_utc_s if layout.first_stamps else trigger_s)

    def _comments(self, columns: list[Column]) -> _Row:
        """Some models give each setting a row, and others each channel."""
        keys = ["", *(key.casefold() for key in self._setting("ch"))]
        if (at := next((at for at, key in enumerate(keys) if key in ("comment", "コメント")), None)) is None:
            return ["", *self._setting("comment|コメント")]
        comments = {row[0]: row[at] for row in self._header[:-1] if len(row) > at}
        return [comments.get(column.bare_name, "") for column in columns]


class GraphtecTable(_RecorderTable):
    """After the amplifiers' settings, which name the signals: a row of sockets, and a row of units."""

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        rows, _ = self._split(lines)
        start = next((at for at, row in enumerate(rows[:-3]) if row and row[0] in ("Data", "測定値", "データ")), None)
        if start is None:
            raise self._without_names("Data line")
        has_units = not any(map(is_value, rows[start + 2]))
        units = [re.sub(r"^(NO\.|Time|A\d{4,})$", "", unit) for unit in rows[start + 2]] if has_units else []
        headings = Headings(rows[start + 1], units, start + 2 + has_units)
        layout = find_layout(self.path, rows, headings, reading, self._delimiter)
        signals: dict[str, str] = {}
        for row in rows[:start]:
            signals |= {row[0]: row[1]} if len(row) > 3 and row[0] not in signals else {}
        return replace(layout, columns=[_named(column, signals.get(column.name, "")) for column in layout.columns])
