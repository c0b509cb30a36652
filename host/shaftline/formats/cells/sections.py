"""Notices where a table ends and another begins: at a heading or a setting that differs from the first table's."""

import re
from collections.abc import Iterable, Sequence
from functools import cached_property
from pathlib import Path

from ...base.errors import InputError
from ..row_choice import SIDE
from ..units import find_unit, split_heading
from .kinds import is_value, is_word

_Row = list[str]
_FEW_ROWS = 5
_KEY = re.compile(r"[^\W\d][^:=]{0,60}?(?= *[:=]| +[-+]?\d|$)")
_CHANGES_THE_MEANING = re.compile(
    r"rate|freq|interval|\bdt\b|resolution|unit|scal|range|factor|gain|ratio|shaft|channel|周波数|単位", re.IGNORECASE
)


def _meaning(row: _Row) -> tuple[tuple[str, str | None], ...]:
    """The same for `Torque [kNm]` and `torque (kN·m)`."""
    headings = (split_heading(cell) for cell in row if cell)
    return tuple((name.casefold(), getattr(find_unit(unit or ""), "symbol", unit)) for name, unit in headings)


def _key(row: _Row) -> str | None:
    """Of a setting such as `Rate,200` or `Rate: 200 Hz`."""
    match = _KEY.match(row[0]) if row else None
    return match[0].casefold() if match else None


def _has_unit(cell: str) -> bool:
    return find_unit(split_heading(cell)[1] or "") is not None or cell.endswith("]")


def _sides(row: _Row) -> set[str]:
    return {side.casefold() for side in SIDE.findall(" ".join(row)[:1000])}


def _length(row: _Row) -> int:
    return next((place for place in range(len(row), 0, -1) if row[place - 1]), 0)


def first_table(rows: list[_Row]) -> list[_Row]:
    """The rows before a second heading, so that a second table has no say in the first one's layout."""
    is_headed, samples, width = False, 0, 0
    for number, row in enumerate(rows[:-1]):
        if not any(row):
            continue
        if is_value(row[0]):
            samples, width = samples + (is_headed and len(row) > 1 and not any(map(is_word, row[:3]))), _length(row)
        elif _length(row) > 1 and not any(map(is_value, row)):
            if samples <= _FEW_ROWS:
                is_headed, samples = True, 0
            elif sum(map(_has_unit, row)) > 1 or width != _length(row) == _length(rows[number + 1]):
                return rows[:number]
    return rows


def starts_a_table(row: _Row) -> bool:
    """Whether this row, the first that was asked for, is a title, a setting or a heading."""
    cells = [cell for cell in row if cell]
    return not cells or (is_word(cells[0]) and sum(map(is_value, cells)) < 2)


class Sections:
    """Serves one pass over the file."""

    def __init__(self, path: Path, above: Iterable[_Row], names: _Row, width: int, numeric_count: int) -> None:
        """`above` are the first table's rows before its data."""
        self._path = path
        self._above = [row for row in above if any(row)]
        self._names = names
        self._keys = {key for row in self._above if (key := _key(row))}
        self._sides = {side for row in self._above for side in _sides(row)}
        self._width = width
        self._usual_length = width
        self._numeric_count = numeric_count
        self._pause_line = 0  # the first since the last row of data
        self._change: tuple[int, int, str] | None = None
        self._words: tuple[int, _Row] | None = None  # the last row of words since then, and its line

    @cached_property
    def _known(self) -> set[object]:
        return {_meaning(row) for row in self._above}

    @cached_property
    def _bare_names(self) -> set[str]:
        return {name for name, _ in _meaning(self._names)}

    def is_heading(self, line: int, row: _Row) -> bool:
        """Whether this is a heading or a setting, such as stand above the data."""
        key, has_values = _key(row), any(map(is_value, row))
        if has_values and key not in self._keys:
            return False
        self._pause_line = self._pause_line or line
        if _meaning(row) in self._known:
            return True
        self._words = self._words if has_values else (line, row)
        is_new = not has_values and self._looks_like_names([cell for cell in row if cell])
        is_other_side = len(self._sides) == 1 and len(" ".join(row).split()) < 4 and _sides(row) - self._sides
        if is_new or is_other_side or (key in self._keys and _CHANGES_THE_MEANING.search(key or "")):
            self._note_change(line, row)
            return True
        return key in self._keys and (has_values or len(row) < self._width)

    def _looks_like_names(self, cells: _Row) -> bool:
        telling = sum(_has_unit(cell) or split_heading(cell)[0].casefold() in self._bare_names for cell in cells)
        is_full = len(cells) >= max(3, self._numeric_count) and all(map(is_word, cells))
        return telling > 1 or is_full or (telling > 0 and len(cells) == self._width)

    def _note_change(self, line: int, row: _Row) -> None:
        self._change = self._change or (self._pause_line, line, ", ".join(filter(None, row))[:80])

    def saw_data(self, row: _Row) -> None:
        """Any words are a heading if the row below has as many cells, and the table has not."""
        if self._words and 1 < _length(self._words[1]) == _length(row) != self._usual_length:
            self._note_change(*self._words)
        self._pause_line, self._words, self._usual_length = 0, None, _length(row) or self._usual_length

    def check(self, data_lines: Sequence[int], first_line: int) -> None:
        """A heading over no data, such as that of a summary, does no harm."""
        if self._change and len(data_lines) and data_lines[-1] > self._change[1]:
            start, line, text = self._change
            raise InputError(
                f"{self._path}, line {line}: the heading changes to {text!r}, so another table begins. Read the first "
                f"with --where line={first_line}-{start - 1}, or this one with --where line={start}-. If it is only a "
                "remark, delete the line."
            )
