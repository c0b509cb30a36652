"""Text with a fixed header: Campbell TOA5, catman's ASCII export and MicroStrain SensorConnect."""

import re
from dataclasses import replace

from ...base.errors import InputError
from ..cells.headings import Headings
from ..cells.kinds import is_value
from ..cells.layout import Layout, find_layout
from ..dates import written_s
from ..table import EvenClock, Reading, is_time_channel
from ..units import find_unit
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
        # The date at the top is that of the export; T0 is that of the measurement.
        started = next((row[0].partition("=")[2] for row in rows[start:first] if row and row[0].startswith("T0")), "")
        zero_utc_s = written_s(started, reading.date_order or ("dmy" if "." in started[:5] else None))
        return replace(layout, columns=columns, zero_utc_s=layout.zero_utc_s if layout.first_stamps else zero_utc_s)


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
