"""Excel's workbooks up to 2003, through xlrd. They are held whole, and have at most 65,536 rows a sheet."""

import io
from collections.abc import Generator
from functools import partial
from pathlib import Path
from typing import Any

import xlrd  # type: ignore[import-untyped]

from ...base.errors import InputError
from ...base.files import read_small_file
from ...base.progress import OnProgress
from ..cells.grid import GridTable
from ..cells.rows import NumberedRow
from ..libraries import pass_on, read_as
from ..table import Reading
from .sheets import Sheet, as_text, open_sheet, trimmed

MAX_XLS_BYTES = 100_000_000
_KIND = "an xls workbook"


def _text(kind: int, value: Any, date_mode: int) -> str:
    if kind == xlrd.XL_CELL_DATE:
        moment = xlrd.xldate_as_datetime(value, date_mode)
        # No log is dated in the calendar's first year, so such a value is a time that has elapsed.
        return as_text(moment if value > 366 else moment - xlrd.xldate_as_datetime(0, date_mode))
    if kind == xlrd.XL_CELL_ERROR:
        return str(xlrd.error_text_from_code.get(value, "#N/A"))
    if kind == xlrd.XL_CELL_BOOLEAN:
        return str(bool(value))
    return as_text(value).removesuffix(".0") if kind == xlrd.XL_CELL_NUMBER else as_text(value)


def _rows(path: Path, sheet: Any, width: int | None, on_progress: OnProgress) -> Generator[NumberedRow, None, None]:
    with read_as(path, _KIND):
        for row in range(sheet.nrows):
            cells = zip(sheet.row_types(row)[:width], sheet.row_values(row), strict=False)
            yield row + 1, trimmed([_text(kind, value, sheet.book.datemode) for kind, value in cells])
    on_progress(1.0)


def open_xls(path: Path, reading: Reading) -> GridTable:
    content, log = read_small_file(path, _KIND, MAX_XLS_BYTES), io.StringIO()
    if "EncryptedPackage".encode("utf-16-le") in content:
        raise InputError(f"{path}: this is a workbook with a password. Save it as xlsx or CSV, without one.")
    try:
        with read_as(path, _KIND):
            book = xlrd.open_workbook(file_contents=content, logfile=log, ragged_rows=True)
    except InputError as error:
        raise InputError(f"{error} Save it as xlsx or CSV if you can.") from None
    warnings: list[str] = []
    for line in filter(str.strip, log.getvalue().splitlines()):
        pass_on(warnings, line)
    sheets = [Sheet(sheet.name, not sheet.visibility, partial(_rows, path, sheet)) for sheet in book.sheets()]
    return open_sheet(path, sheets, reading, warnings)
