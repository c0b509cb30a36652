"""A log of tags and values, of which one tag was chosen: the tags that hold a speed are offered beside it."""

import re
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from pathlib import Path

import numpy as np

from ...base.progress import OnProgress
from ..row_choice import VALUE_NAME
from ..table import Column, Reading, Rows, Table
from ..units import find_unit
from .layout import Layout

_MOST_TAGS = 12  # each is another pass over the file


def with_speed_tags(table: Table, reopen: Callable[[Path, Reading], Table]) -> Table:
    layout: Layout | None = getattr(table, "layout", None)
    speeds = {where: column for where, column in layout.other_tags.items() if _is_speed(column)} if layout else {}
    if layout is None or not 0 < len(speeds) <= _MOST_TAGS or not any(map(_is_time, table.columns)):
        return table
    others = [(column, reopen(table.path, layout.reading.with_condition(where))) for where, column in speeds.items()]
    return _TagsTable(table, others)


def _is_speed(column: Column) -> bool:
    unit = find_unit(column.unit or "")
    return unit.quantity == "speed" if unit else re.search("rpm|speed", column.name, re.IGNORECASE) is not None


class _TagsTable:
    """Each further tag is a group of its own: its times, and then its values."""

    def __init__(self, chosen: Table, others: list[tuple[Column, Table]]) -> None:
        self.path, self.warnings, self.zero_utc_s = chosen.path, chosen.warnings, chosen.zero_utc_s
        self.columns = list(chosen.columns)
        self._origins = [(chosen, index) for index in range(len(chosen.columns))]
        for tag, table in others:
            columns = list(enumerate(table.columns))
            values = {at: tag.name for at, column in columns if column.is_numeric and VALUE_NAME.fullmatch(column.name)}
            times = {at: f"time of {tag.bare_name}" for at, column in columns if values and _is_time(column)}
            for index, name in (times | values).items():
                self.columns.append(replace(table.columns[index], name=name, group=tag.name))
                self._origins.append((table, index))

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        for table in dict.fromkeys(self._origins[index][0] for index in columns):
            own = [index for index in columns if self._origins[index][0] is table]
            # Each table's dates count from the midnight before its own first row.
            later_s = (table.zero_utc_s or 0.0) - (self.zero_utc_s or 0.0)
            for rows in table.read([self._origins[index][1] for index in own], on_progress):
                found = {
                    index: values + later_s * self.columns[index].is_stamp
                    for index, values in zip(own, rows.values, strict=True)
                }
                yield Rows(rows.lines, [found.get(index, np.full(len(rows.lines), np.nan)) for index in columns])
            self.warnings += [warning for warning in table.warnings if warning not in self.warnings]


def _is_time(column: Column) -> bool:
    unit = find_unit(column.unit or "")
    is_time = unit.quantity == "time" if unit else re.search("time|^ts?$|epoch", column.name, re.IGNORECASE)
    return column.is_numeric and bool(is_time)
