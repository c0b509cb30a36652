"""Works out from a table's first rows where its headings and its data are, and how its cells are written."""

import re
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import lru_cache
from pathlib import Path

from ..base.errors import InputError
from .cells import NumberStyle, decimal_marks_shown, first_ambiguous, is_missing, is_number, written
from .stamps import stamp_kind
from .table import Column, Reading, check_width
from .units import find_unit, looks_like_unit, split_heading

SAMPLE_ROWS = 2000
_SAMPLE_CELLS = 20_000
_Row = list[str]


@dataclass(frozen=True)
class Headings:
    names: _Row
    units: _Row
    first_data_row: int  # from 0
    passed_over: Sequence[int] = ()  # rows with numbers between the headings and the data


@dataclass(frozen=True)
class Layout:
    columns: list[Column]
    headings: Headings
    styles: list[NumberStyle]
    first_stamps: dict[int, str]  # of each column of dates or times
    date_columns: dict[int, int]  # for a column of times of day, the column that has their dates
    date_order: str | None
    is_ragged: bool  # rows leave out the empty cells at their end


@lru_cache(maxsize=1 << 15)
def is_value(cell: str) -> bool:
    return is_number(cell) or stamp_kind(cell) is not None


def is_word(cell: str) -> bool:
    return not is_value(cell) and not is_missing(cell)


def _sample(rows: Sequence[_Row]) -> list[_Row]:
    """The first and the last rows, of as many cells as are quickly judged."""
    half = max(3, _SAMPLE_CELLS // max(1, max(map(len, rows), default=1)) // 8)
    return list(rows) if len(rows) <= 2 * half else [*rows[:half], *rows[-half:]]


def _cells(rows: Sequence[_Row], index: int) -> _Row:
    return [row[index] for row in rows if index < len(row)]


def _holds_values(cells: _Row) -> bool:
    return sum(map(is_value, cells)) >= max(1, sum(map(is_word, cells)))


def find_headings(path: Path, rows: list[_Row], commented: dict[int, _Row]) -> Headings:
    """A comment is an empty row; `commented` has its cells, since it may hold the headings."""
    check_width(path, max(map(len, rows), default=0))
    body = [row for row in rows if any(map(is_value, row))]
    body = _sample(body[len(body) // 2 if len(body) > 5 else 0 :])
    width = Counter(map(len, reversed(body))).most_common(1)[0][0] if body else 0
    numeric = [index for index in range(width) if _holds_values(_cells(body, index))]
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
    return Headings(names, units, first_data_row, [number for number in between if any(map(is_value, rows[number]))])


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


def find_layout(path: Path, rows: list[_Row], headings: Headings, reading: Reading, delimiter: str | None) -> Layout:
    data = [row for row in rows[headings.first_data_row :] if any(map(is_value, row))]
    if not data:
        raise InputError(f"{path}: there are no rows of numbers under the headings. Check that it was saved whole.")
    lengths = Counter(map(len, data))
    usual = lengths.most_common(1)[0][0]
    width = max(usual, len(headings.names))
    check_width(path, width)
    named = len(headings.names)
    sample = _sample(data)
    if 1 < named < usual and any(_holds_values(_cells(sample, index)) for index in range(named, usual)):
        raise InputError(
            f"{path}, line {headings.first_data_row + 1}: {usual} fields, under {named} headings. Give each column "
            "a heading. If commas mark decimals as well as fields, save the file with semicolons."
        )
    cells = [_cells(sample, index) for index in range(width)]
    kinds = [Counter(map(stamp_kind, filter(is_value, column))).most_common(1) for column in cells]
    stamps = {
        index: kind[0][0] for index, kind in enumerate(kinds) if kind and kind[0][0] and _holds_values(cells[index])
    }
    columns = [_column(index, headings, cells[index], stamps.get(index)) for index in range(width)]
    date_columns = {
        index: beside
        for index, kind in stamps.items()
        for beside in (index + 1, index - 1)
        if kind in ("clock", "pair") and stamps.get(beside) == "date"
    }
    first_stamps = {index: next(filter(stamp_kind, cells[index])) for index in stamps}
    for clock, dates in date_columns.items():
        columns[clock], columns[dates] = columns[clock].as_stamp(), replace(columns[dates], is_numeric=False)
        first_stamps[clock] = first_stamps[dates]
    numbers = [[] if index in stamps or not columns[index].is_numeric else cells[index] for index in range(width)]
    short_rows = sum(count for length, count in lengths.items() if length < width)
    is_ragged = delimiter is not None and (usual < width or short_rows > max(2, len(data) // 20))
    styles = _styles(path, columns, numbers, reading, delimiter)
    return Layout(
        columns=columns,
        headings=headings,
        styles=styles,
        first_stamps=first_stamps,
        date_columns=date_columns,
        date_order=reading.date_order,
        is_ragged=is_ragged,
    )


def _column(index: int, headings: Headings, cells: _Row, stamp: str | None) -> Column:
    name, unit = ("".join(row[index : index + 1]) for row in (headings.names, headings.units))
    column = Column.headed(" ".join(name.split()) or f"column {index + 1}", unit)
    if stamp == "pair":  # its unit is that of its second number
        hint = f"{column.name} {unit}".casefold()
        return replace(column, unit="s" if "m:ss" in hint else "min" if "h:mm" in hint else None, is_stamp=True)
    if stamp:
        return column.as_stamp()
    if column.unit is None and len(units := {number.unit for number in map(written, cells[:20]) if number}) == 1:
        column = replace(column, unit=units.pop())
    is_empty = not any(map(is_word, cells)) and bool(name or any(cells))
    return replace(column, is_numeric=_holds_values(cells) or is_empty)


def _styles(
    path: Path, columns: list[Column], cells: list[_Row], reading: Reading, delimiter: str | None
) -> list[NumberStyle]:
    if reading.decimal:
        return [NumberStyle("," if reading.decimal == "comma" else ".", True, column.unit) for column in columns]
    shown = [decimal_marks_shown(column) for column in cells]
    in_file = set().union(*shown)
    styles = []
    for column, own, texts in zip(columns, shown, cells, strict=True):
        marks = own if len(own) == 1 else in_file
        decimal = next(iter(marks)) if len(marks) == 1 else "."
        doubtful = first_ambiguous(texts, "," if decimal == "." else ".")
        if doubtful and not marks and delimiter == ";" and not first_ambiguous(texts, "."):
            decimal, doubtful = ",", None
        # A column that has decimals elsewhere would have them on its thousands too, but for a whole number.
        is_grouped = any("." in text and "," in text for text in texts)
        if doubtful and (len(marks) != 1 or (own and not is_grouped)):
            raise InputError(
                f"{path}: in {column.name!r}, {doubtful!r} could have decimals or thousands. Give --decimal point "
                "or --decimal comma."
            )
        styles.append(NumberStyle(decimal, bool(doubtful) or is_grouped, column.unit))
    return styles
