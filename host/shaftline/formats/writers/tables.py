"""Writes CSV, Parquet and xlsx."""

import csv
import io
import json
import re
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]

from .table import ExportTable, Grid, spooled

MAX_SHEET_ROWS = 1_048_575  # under the headings
_FORMULA_START = re.compile(r"\s*[=+\-@＝＋－＠]")


def _printable(text: str) -> str:
    return re.sub(r"[\x00-\x1f\x7f\ud800-\udfff\ufffe\uffff]", " ", text)


def _arrow_batches(table: ExportTable, schema: Any) -> Iterator[Any]:
    for batch in table.batches:
        arrays = [
            pa.array(values, from_pandas=True).cast(field.type) for values, field in zip(batch, schema, strict=True)
        ]
        yield pa.record_batch(arrays, schema=schema)


def _schema(table: ExportTable) -> Any:
    return pa.schema(
        [
            pa.field(field.heading, pa.int64() if field.is_whole else pa.float64(), metadata={"unit": field.unit or ""})
            for field in table.fields
        ],
        metadata={"shaftline": json.dumps(table.notes)},
    )


def write_csv(table: ExportTable, path: Path) -> None:
    from pyarrow import csv as arrow_csv

    # A spreadsheet runs a cell that starts like a formula, even in quotes. It may split at semicolons, too.
    headings = [re.sub(r";(?=\s*[=+\-@])", ";'", _printable(field.heading)) for field in table.fields]
    line = io.StringIO()
    csv.writer(line, lineterminator="\n").writerow("'" * bool(_FORMULA_START.match(text)) + text for text in headings)
    schema = _schema(table)
    with path.open("wb") as file:
        file.write(
            line.getvalue().encode("ascii" if line.getvalue().isascii() else "utf-8-sig")
        )  # Excel needs the mark
        with arrow_csv.CSVWriter(file, schema, write_options=arrow_csv.WriteOptions(include_header=False)) as writer:
            for batch in _arrow_batches(table, schema):
                writer.write(batch)


def write_parquet(table: ExportTable, path: Path) -> None:
    from pyarrow import parquet

    schema = _schema(table)
    with path.open("wb") as file, parquet.ParquetWriter(file, schema, compression="zstd") as writer:
        for batch in _arrow_batches(table, schema):
            writer.write(batch)


def write_xlsx(table: ExportTable, path: Path) -> None:
    from openpyxl import Workbook

    with spooled(table.batches, len(table.fields), MAX_SHEET_ROWS, "a worksheet") as spool:
        book = Workbook(write_only=True)
        book.properties.description = table.notes.get("Made by")
        sheet = book.create_sheet(table.title)
        sheet.freeze_panes = "A2"
        _append(sheet, [[field.heading for field in table.fields]], width=20)
        for batch in spool.batches():
            _append(sheet, np.column_stack(batch).tolist())
        if table.grid:
            _append(book.create_sheet("grid"), _grid_rows(table.grid))
        _append(book.create_sheet("about"), [list(note) for note in table.notes.items()], width=40)
        book.save(path)


def _grid_rows(grid: Grid) -> list[list[Any]]:
    corner = f"range from (down), mean from (across){f', {grid.unit}' * bool(grid.unit)}"
    rows = np.column_stack((grid.range_edges[:-1], grid.counts)).tolist()
    return [[corner, *grid.mean_edges[:-1].tolist()], *rows]


def _append(sheet: Any, rows: list[list[Any]], width: int | None = None) -> None:
    from openpyxl.cell import WriteOnlyCell
    from openpyxl.utils import get_column_letter

    def cell(value: str | float) -> Any:
        if value != value:
            return None
        if not isinstance(value, str) and float(f"{value:.16g}") == value:
            return value
        # As text, since openpyxl would run `=…` as a formula, and would round a number to 16 digits.
        written = WriteOnlyCell(sheet, _printable(value) if isinstance(value, str) else repr(value).removesuffix(".0"))
        written.data_type = "s" if isinstance(value, str) else "n"
        if isinstance(value, str) and _FORMULA_START.match(value):
            written.quotePrefix = True
        return written

    for place in range(len(rows[0]) if width and rows else 0):
        sheet.column_dimensions[get_column_letter(place + 1)].width = width
    for row in rows:
        sheet.append([cell(value) for value in row])
