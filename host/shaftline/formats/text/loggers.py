"""Text with a fixed header: Campbell TOA5, catman's ASCII export, MicroStrain SensorConnect and LabVIEW LVM."""

import math
import re
from collections.abc import Iterator
from dataclasses import replace

from ...base.errors import InputError
from ..layout import Headings, Layout, find_layout, is_value
from ..rows import NumberedRow
from ..table import EvenClock, Reading, is_time_channel
from ..units import find_unit
from .fields import split_fields
from .reader import TextTable


class CampbellTable(TextTable):
    """Four lines: the station, names, units, and how each value was processed."""

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        self._delimiter = next((mark for mark in lines[0] if mark in ",;\t"), ",")
        rows = [self._fields(line) for line in [*lines, "", ""]]
        return find_layout(self.path, rows, Headings(rows[1], rows[2], 4), reading, self._delimiter)


class CatmanTextTable(TextTable):
    """After MAXLINES: names, units, and then each channel's settings, among which is its step."""

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        counted = next((number for number, line in enumerate(lines) if line.startswith("MAXLINES")), len(lines))
        start = next((number for number in range(counted + 1, len(lines) - 1) if lines[number].strip()), None)
        if start is None:
            raise InputError(f"{self.path}: there is no MAXLINES line with data. Export it again from catman.")
        stated = re.search(r"(?m)^SEPARATOR: *(32|44|59)\b", "\n".join(lines[:counted]))
        self._delimiter = chr(int(stated[1])) if stated else "\t"
        rows = [self._fields(line) for line in lines]
        settings_end = next((number for number in range(start + 2, len(rows)) if not any(rows[number])), start + 2)
        first = next((n for n in range(settings_end, len(rows)) if any(map(is_value, rows[n]))), len(rows))
        layout = find_layout(self.path, rows, Headings(rows[start], rows[start + 1], first), reading, self._delimiter)
        width = len(layout.columns)
        steps = next((row for row in rows[start:first] if row and row[0].startswith("dt")), [])
        steps_s = {index: step_s for index, cell in enumerate(steps[:width]) if (step_s := _catman_step_s(cell))}
        times = {steps_s.get(index): index for index, column in enumerate(layout.columns) if is_time_channel(column)}
        columns = list(layout.columns)
        for index, step_s in steps_s.items():
            even = EvenClock.of_step(step_s, is_packed=step_s > min(steps_s.values()))
            columns[index] = replace(columns[index], clock=times.get(step_s, even))
        return replace(layout, columns=columns)


def _catman_step_s(cell: str) -> float | None:
    """From `dt =0,8333 ms`."""
    match = re.fullmatch(r"dt *= *(\d+(?:[.,]\d+)?) *(\S+)", cell)
    unit = find_unit(match[2]) if match else None
    return float(match[1].replace(",", ".")) * unit.factor if match and unit and unit.quantity == "time" else None


class SensorConnectTable(TextTable):
    """Sections of settings, of which CHANNEL_INFO has the units; then DATA_START, names and rows."""

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        start = next((number for number, line in enumerate(lines[:-1]) if line.startswith("DATA_START")), None)
        if start is None:
            raise InputError(f"{self.path}: there is no DATA_START line with data. Export it again from SensorConnect.")
        header = "\n".join(lines[:start])
        self._delimiter = next((mark for mark in lines[start + 1] if mark in ",;\t"), ",")
        rows = [self._fields(line) for line in lines]
        keys = next((row for row in rows[:start] if row[:1] == ["Channel"]), [])
        channels = {row[0]: dict(zip(keys, row, strict=False)) for row in rows[:start] if row}
        has_names = not any(map(is_value, rows[start + 1]))
        names = rows[start + 1] if has_names else []
        spellings = [[channels.get(name, {}).get(key, "") for key in ("UnitSymbol", "Unit")] for name in names]
        units = [next(filter(find_unit, pair), pair[0] or pair[1]) for pair in spellings]
        if stated := re.search(r"(?m)^DateTimeFormat\W+([MDY])", header):
            reading = replace(reading, date_order=reading.date_order or {"M": "mdy", "D": "dmy", "Y": "ymd"}[stated[1]])
        return find_layout(self.path, rows, Headings(names, units, start + 1 + has_names), reading, self._delimiter)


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
        return replace(layout, columns=columns)

    def _entry(self, key: str, column: int) -> str:
        return "".join(self._header.get(key, [])[column : column + 1]) if column else ""

    def _number(self, key: str, column: int) -> float:
        try:
            return float(self._entry(key, column).replace(",", "."))
        except ValueError:
            return math.nan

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
        is_slower = any(self._number("Delta_X", other) < step_s for other in range(len(self._names)))
        start_s = self._number("X0", column)
        return EvenClock.of_step(step_s, 0.0 if math.isnan(start_s) else start_s, is_packed=is_slower)

    def _numbered_rows(self, lines: Iterator[tuple[int, str]]) -> Iterator[NumberedRow]:
        for number, row in super()._numbered_rows(lines):
            key = row[0] if row else ""
            if key in ("X_Value", "Y_Unit_Label") or (key == "Delta_X" and not self._has_times):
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
        warning = "The file has several segments and no time column, so they were joined end to end."
        if not self._has_times and warning not in self.warnings:
            self.warnings.append(warning)
