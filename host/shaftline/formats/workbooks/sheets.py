"""Chooses the sheet of a workbook that holds the data."""

from collections.abc import Generator
from dataclasses import dataclass
from datetime import date, time, timedelta
from pathlib import Path

from ...base.errors import InputError
from ...base.progress import OnProgress
from ..cells.grid import GridTable, RowSource, channel_rows, first_rows, turned
from ..cells.kinds import is_value
from ..cells.rows import NumberedRow
from ..table import Reading

_FEW_ROWS = 10


@dataclass(frozen=True)
class Sheet:
    name: str
    is_visible: bool
    rows: RowSource


def as_text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()


def trimmed(row: list[str]) -> list[str]:
    while row and not row[-1]:
        row.pop()
    return row


def _candidates(path: Path, sheets: list[Sheet], wanted: str | None) -> list[Sheet]:
    if wanted is None:
        return [sheet for sheet in sheets if sheet.is_visible]
    named = [sheet for sheet in sheets if sheet.name.casefold() == wanted.casefold()]
    found = named or [sheet for place, sheet in enumerate(sheets, 1) if str(place) == wanted]
    if not found:
        names = ", ".join(repr(sheet.name) for sheet in sheets)
        raise InputError(f"{path}: --sheet {wanted!r} is no sheet. Choose one of: {names}.")
    return found


def _upright(path: Path, sheet: Sheet, reading: Reading) -> tuple[RowSource, list[list[str]]]:
    """The sheet with one sample in each row, and its first rows."""
    rows = first_rows(path, sheet.rows)
    margin = min((next(at for at, cell in enumerate(row) if cell) for row in rows if row), default=0)
    channels = [rows[place][margin:] for place in channel_rows([row[margin:] for row in rows] if margin else rows)]
    if reading.is_list or not channels:
        return sheet.rows, rows

    def source(_width: int | None, _on_progress: OnProgress) -> Generator[NumberedRow, None, None]:
        return turned([iter(channel) for channel in channels])

    return source, first_rows(path, source)


def open_sheet(path: Path, sheets: list[Sheet], reading: Reading, warnings: list[str]) -> GridTable:
    """A cover sheet has a few numbers too."""
    found = {sheet.name: _upright(path, sheet, reading) for sheet in _candidates(path, sheets, reading.sheet)}
    counts = {name: sum(any(map(is_value, row)) for row in rows) for name, (_, rows) in found.items()}
    most = max(counts.values(), default=0)
    if not most:
        raise InputError(
            f"{path}: found no rows of numbers. If the cells are formulas, open and save the workbook so that it "
            "holds their results."
        )
    filled = [name for name, count in counts.items() if count >= min(most, max(_FEW_ROWS, most / 20))]
    if len(filled) > 1:
        options = " or ".join(f'--sheet "{name}"' for name in filled[:6])
        raise InputError(f"{path}: more than one sheet holds data. Choose with {options}.")
    return GridTable(path, reading, *found[filled[0]], warnings)
