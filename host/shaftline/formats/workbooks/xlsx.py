"""xlsx, through openpyxl, a row at a time."""

import re
import zipfile
from collections.abc import Generator, Iterator
from contextlib import contextmanager
from functools import partial
from itertools import islice
from pathlib import Path
from typing import Any

import openpyxl

from ...base.errors import InputError
from ...base.files import open_input
from ...base.progress import OnProgress
from ..cells.grid import GridTable
from ..cells.rows import NumberedRow
from ..libraries import heeded, read_as
from ..table import Reading, check_unpacked_size
from .sheets import Sheet, as_text, open_sheet, trimmed

MAX_PACKING_RATIO = 100  # a sheet of numbers packs about tenfold
_PACKING_COUNTS_FROM_BYTES = 2 << 20
_MAX_ROW_BYTES = 4 << 20  # Excel's 16,384 cells take a quarter of this
_MAX_SHEET_ROWS = 1 << 20
_ROWS_AT_ONCE = 100
_KIND = "a workbook"
_OTHER_ARCHIVES = {
    "xl/workbook.bin": "an Excel binary workbook (xlsb). Save it as xlsx or CSV",
    "content.xml": "an OpenDocument file. Save it as xlsx or CSV",
    "word/document.xml": "a Word document. Give the table that it was made from",
    "Index/Document.iwa": "an Apple Numbers file. Export it as xlsx or CSV",
}


def _check_rows(path: Path, part: Any) -> None:
    """openpyxl builds a whole row before it gives any of it."""
    since_row_bytes = 0
    while block := part.read(1 << 18):
        since_row_bytes = 0 if re.search(rb"[</:]row[ >]", block) else since_row_bytes + len(block)
        if since_row_bytes > _MAX_ROW_BYTES:
            raise InputError(f"{path}: a row takes over {_MAX_ROW_BYTES:,} bytes, which is the limit. Save it as CSV.")


def _check_size(path: Path) -> None:
    with read_as(path, _KIND), zipfile.ZipFile(path) as archive:
        parts, names = archive.infolist(), archive.namelist()
        if not any(name.endswith("workbook.xml") for name in names):
            what = next((what for name, what in _OTHER_ARCHIVES.items() if name in names), None)
            raise InputError(f"{path}: this is {what or 'a zip archive, but no xlsx workbook. Unpack it first'}.")
        check_unpacked_size(path, sum(part.file_size for part in parts))
        for part in parts:
            if part.file_size > max(_PACKING_COUNTS_FROM_BYTES, MAX_PACKING_RATIO * part.compress_size):
                raise InputError(
                    f"{path}: unpacked it is over {MAX_PACKING_RATIO} times larger, which is the limit. Save the "
                    "sheet as CSV."
                )
            if "worksheets/" in part.filename and part.file_size > _MAX_ROW_BYTES:
                with archive.open(part) as content:
                    _check_rows(path, content)


@contextmanager
def _opened(path: Path, warnings: list[str]) -> Iterator[Any]:
    # Opened here, since openpyxl would go by the name's ending.
    with open_input(path) as file, read_as(path, _KIND):
        with heeded(warnings):
            book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
        yield book


def _texts(values: tuple[Any, ...]) -> list[str]:
    """A cell that has only a style can make a row thousands of cells long."""
    row, filled = [], len(values) - values.count(None)
    for value in values:
        if not filled:
            break
        row.append(as_text(value))
        filled -= value is not None
    return trimmed(row)


def _rows(
    path: Path, name: str, warnings: list[str], width: int | None, on_progress: OnProgress
) -> Generator[NumberedRow, None, None]:
    with _opened(path, warnings) as book:
        sheet = book[name]
        stated_rows = sheet.max_row or _MAX_SHEET_ROWS
        sheet.reset_dimensions()  # some programs state them wrongly
        rows = enumerate(islice(sheet.iter_rows(max_col=width, values_only=True), _MAX_SHEET_ROWS), 1)
        while True:
            with heeded(warnings):
                block = [(number, _texts(tuple(values))) for number, values in islice(rows, _ROWS_AT_ONCE)]
            if not block:
                return
            yield from block
            on_progress(min(1.0, block[-1][0] / stated_rows))


def open_xlsx(path: Path, reading: Reading) -> GridTable:
    _check_size(path)
    warnings: list[str] = []
    with _opened(path, warnings) as book:
        sheets = [
            Sheet(sheet.title, sheet.sheet_state == "visible", partial(_rows, path, sheet.title, warnings))
            for sheet in book.worksheets
        ]
    return open_sheet(path, sheets, reading, warnings)
