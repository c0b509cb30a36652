"""Finds among a table's first rows its names, its units and its first row of data."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass
from pathlib import Path

from ...base.errors import InputError
from ..table import check_width
from ..units import find_unit, looks_like_unit, split_heading
from .kinds import is_value, is_word

_SAMPLE_CELLS = 20_000
_Row = list[str]


@dataclass(frozen=True)
class Headings:
    names: _Row
    units: _Row
    first_data_row: int  # from 0
    passed_over: Sequence[int] = ()  # rows with numbers between the headings and the data
    comments: Sequence[_Row] = ()  # above the data


def sample_of(rows: Sequence[_Row]) -> list[_Row]:
    """The first and the last rows, of as many cells as are quickly judged."""
    half = max(3, _SAMPLE_CELLS // max(1, max(map(len, rows), default=1)) // 8)
    return list(rows) if len(rows) <= 2 * half else [*rows[:half], *rows[-half:]]


def cells_of(rows: Sequence[_Row], index: int) -> _Row:
    return [row[index] for row in rows if index < len(row)]


def holds_values(cells: _Row) -> bool:
    return sum(map(is_value, cells)) >= max(1, sum(map(is_word, cells)))


def find_headings(path: Path, rows: list[_Row], commented: dict[int, _Row]) -> Headings:
    """A comment is an empty row; `commented` has its cells, since it may hold the headings."""
    check_width(path, max(map(len, rows), default=0))
    body = [row for row in rows if any(map(is_value, row))]
    body = sample_of(body[len(body) // 2 if len(body) > 5 else 0 :])
    width = Counter(map(len, reversed(body))).most_common(1)[0][0] if body else 0
    numeric = [index for index in range(width) if holds_values(cells_of(body, index))]
    if not numeric:
        raise InputError(f"{path}: found no rows of numbers. Give a recording, or a table with one sample a row.")
    candidates, first_data_row = _above_data(rows, numeric)
    if not candidates:
        above = [row for number, row in commented.items() if number < first_data_row and len(row) == width]
        candidates = [row for row in above if _is_heading(row, numeric)]
        # A lone comment above a lone column is a remark, unless it gives a unit.
        candidates = [row for row in candidates if width > 1 or find_unit(split_heading(row[0])[1] or "")]
    if not candidates and first_data_row and all(re.fullmatch(r"[-+]?\d+", cell) for row in body for cell in row):
        # Too few headings over whole numbers: decimal commas may have split them, which `find_layout` refuses.
        candidates = [
            row for row in rows[first_data_row - 1 :][:1] if 1 < len(row) >= width / 2 and all(map(is_word, row))
        ]
    names, units = _names_and_units(candidates)
    after = next((number + 1 for number, row in enumerate(rows) if row is (units or names)), first_data_row)
    between = [number for number in range(after, first_data_row) if any(rows[number])]
    if len(between) == 1 and len(numeric) == 1 and width > 1:  # a first row whose only number is mistyped
        return Headings(names, units, between[0])
    return Headings(
        names=names,
        units=units,
        first_data_row=first_data_row,
        passed_over=[number for number in between if any(map(is_value, rows[number]))],
        comments=[row for number, row in commented.items() if number < first_data_row],
    )


def _is_heading(row: _Row, numeric: list[int]) -> bool:
    cells = [row[index] for index in numeric if index < len(row)]
    words = sum(map(is_word, cells))
    if any(map(is_value, cells)) or len(cells) < len(numeric) - (len(numeric) > 2):
        return False
    return 2 * words > len(numeric) or any(find_unit(split_heading(cell)[1] or "") for cell in cells)


def _above_data(rows: list[_Row], numeric: list[int]) -> tuple[list[_Row], int]:
    """The rows that could be headings, and the first row of data."""
    candidates: list[_Row] = []
    numbered: list[_Row] = []  # such as `Time,1,2`
    first, data_rows = None, 0
    for number, row in enumerate(rows):
        cells = [row[index] for index in numeric if index < len(row) and row[index]]
        if not cells:
            continue
        if _is_heading(row, numeric) and row not in candidates:
            # Numbers above a heading with units, or above the only one, are settings.
            if first is not None and (len(numeric) == 1 or candidates) and not _unit_count(row):
                break
            candidates.append(row)
            first, data_rows = None, 0
        elif is_word(cells[0]) or (first is None and numeric[0] and is_word(row[0]) and len(row) <= numeric[-1]):
            numbered += [row] * (first is None and len(cells) == len(numeric))
        else:
            first, data_rows = number if first is None else first, data_rows + 1
            if data_rows > 5:
                break
    if not candidates and numbered and len(numeric) > 1 and all(c.isdigit() or is_word(c) for c in numbered[-1]):
        candidates = numbered[-1:]
    return candidates, len(rows) if first is None else first


def _unit_count(row: _Row) -> int:
    return sum(find_unit(split_heading(cell)[1] or "") is not None for cell in row)


def _is_units_row(row: _Row) -> bool:
    cells = [cell for cell in row if cell and cell.casefold().rstrip("s:") != "unit"]
    others = [cell for cell in cells if not looks_like_unit(cell)]
    if any(re.search("time|torque|speed", cell, re.IGNORECASE) or split_heading(cell)[1] for cell in others):
        return False
    return 2 * len(others) < len(cells) or (any(map(find_unit, cells)) and all(len(cell) <= 8 for cell in others))


def _names_and_units(candidates: list[_Row]) -> tuple[_Row, _Row]:
    for place in range(len(candidates) - 1, 0, -1):
        if _is_units_row(candidates[place]):
            return candidates[place - 1], candidates[place]
    widest = max((sum(map(bool, row)) for row in candidates), default=0)
    full = [row for row in reversed(candidates) if sum(map(bool, row)) >= widest - 1]
    return max(full, key=_unit_count, default=[]), []
