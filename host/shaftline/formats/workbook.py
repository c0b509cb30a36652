"""Reads a sheet of an xlsx workbook."""

import warnings
import zipfile
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from datetime import date, time, timedelta
from itertools import islice
from pathlib import Path
from typing import Any

from ..base.errors import InputError
from ..base.files import open_input
from ..base.progress import OnProgress
from .layout import SAMPLE_ROWS, Layout, find_headings, find_layout, is_value
from .overflow import without_overflow
from .rows import NumberedRow, RowReader
from .table import Reading, Rows, check_unpacked_size, check_width, read_as
from .text.fields import is_comment

MAX_PACKING_RATIO = 100  # of a part over 16 MB; a sheet of numbers packs about tenfold
_MAX_SHEET_ROWS = 1 << 20
_ROWS_AT_ONCE = 10_000
_FEW_ROWS = 10


def _as_text(value: object) -> str:
    if isinstance(value, timedelta):
        minutes, seconds = divmod(value.total_seconds(), 60)
        return f"{minutes // 60:.0f}:{minutes % 60:02.0f}:{seconds:09.6f}"
    if isinstance(value, date | time):
        return value.isoformat().removesuffix("T00:00:00")
    return "" if value is None else str(value).strip()


class WorkbookTable:
    def __init__(self, path: Path, reading: Reading) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._check_size()
        with self._opened() as book:
            sheets = self._candidates(book, reading.sheet)
            samples = {sheet.title: [row for _, row in islice(self._rows(sheet), SAMPLE_ROWS)] for sheet in sheets}
        self._sheet = self._choose(samples)
        self.layout = self._find_layout(samples[self._sheet], reading)
        self.columns = self.layout.columns

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        return without_overflow(self, columns, self._read(columns, on_progress))

    def texts(self, column: int) -> dict[int, str]:
        """As `TextTable.texts`."""
        with self._opened() as book:
            return {line: "".join(row[column : column + 1]) for line, row in self._rows(book[self._sheet])}

    def _check_size(self) -> None:
        with read_as(self.path, "a workbook"), zipfile.ZipFile(self.path) as archive:
            parts = archive.infolist()
        if not any(part.filename.endswith("workbook.xml") for part in parts):
            raise InputError(f"{self.path}: an archive, but no xlsx workbook. Unpack it, or save it as xlsx or CSV.")
        check_unpacked_size(self.path, sum(part.file_size for part in parts))
        if any(part.file_size > max(1 << 24, MAX_PACKING_RATIO * part.compress_size) for part in parts):
            raise InputError(
                f"{self.path}: unpacked it is over {MAX_PACKING_RATIO} times larger, which is the limit. Save the "
                "sheet as CSV."
            )

    @contextmanager
    def _opened(self) -> Iterator[Any]:
        import openpyxl

        # Opened here, since openpyxl would go by the name's ending.
        with open_input(self.path) as file, read_as(self.path, "a workbook"):
            with warnings.catch_warnings(action="ignore"):
                book = openpyxl.load_workbook(file, read_only=True, data_only=True, keep_links=False)
            yield book

    def _candidates(self, book: Any, wanted: str | None) -> list[Any]:
        sheets = book.worksheets
        if wanted is None:
            return [sheet for sheet in sheets if sheet.sheet_state == "visible"]
        named = [sheet for sheet in sheets if sheet.title.casefold() == wanted.casefold()]
        found = named or [sheet for place, sheet in enumerate(sheets, 1) if str(place) == wanted]
        if not found:
            names = ", ".join(repr(sheet.title) for sheet in sheets)
            raise InputError(f"{self.path}: --sheet {wanted!r} is no sheet. Choose one of: {names}.")
        return found

    def _choose(self, samples: dict[str, list[list[str]]]) -> str:
        """A cover sheet has a few numbers too."""
        counts = {name: sum(any(map(is_value, row)) for row in rows) for name, rows in samples.items()}
        most = max(counts.values(), default=0)
        if not most:
            raise InputError(
                f"{self.path}: found no rows of numbers. If the cells are formulas, open and save the workbook so "
                "that it holds their results."
            )
        filled = [name for name, count in counts.items() if count >= min(most, max(_FEW_ROWS, most / 20))]
        if len(filled) > 1:
            options = " or ".join(f'--sheet "{name}"' for name in filled[:6])
            raise InputError(f"{self.path}: more than one sheet holds data. Choose with {options}.")
        return filled[0]

    def _find_layout(self, rows: list[list[str]], reading: Reading) -> Layout:
        width = max(map(len, rows))
        rows = [[*row, *[""] * (width - len(row))] if row else row for row in rows]
        commented = {number: row for number, row in enumerate(rows) if row and is_comment(row[0])}
        rows = [[] if number in commented else row for number, row in enumerate(rows)]
        return find_layout(self.path, rows, find_headings(self.path, rows, commented), reading, "\t")

    def _rows(self, sheet: Any) -> Iterator[NumberedRow]:
        sheet.reset_dimensions()  # some programs state them wrongly
        for number, values in enumerate(islice(sheet.iter_rows(values_only=True), _MAX_SHEET_ROWS), 1):
            row = [_as_text(value) for value in values]
            while row and not row[-1]:
                row.pop()
            check_width(self.path, len(row))
            yield number, row

    def _read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        reader, width = RowReader(self.path, self.layout, columns, self.warnings), len(self.columns)
        with self._opened() as book:
            stated_rows = book[self._sheet].max_row or _MAX_SHEET_ROWS
            rows = islice(self._rows(book[self._sheet]), self.layout.headings.first_data_row, None)
            full = ((number, [*row, *[""] * width][:width]) for number, row in rows if row and not is_comment(row[0]))
            block = list(islice(full, _ROWS_AT_ONCE))
            while block:
                following = list(islice(full, _ROWS_AT_ONCE))
                yield reader.read(block, is_end=not following)
                on_progress(min(1.0, block[-1][0] / stated_rows))
                block = following
