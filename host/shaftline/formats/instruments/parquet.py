"""Parquet, through Arrow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.parquet as pq  # type: ignore[import-untyped]

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.files import open_input
from ...base.progress import OnProgress
from ..cells.stamps import StampReader, midnight_s, stamp_kind
from ..libraries import read_as
from ..overflow import without_overflow
from ..row_choice import RowChoice
from ..table import SAMPLE_ROWS, Column, Reading, Rows, check_unpacked_size, check_width

_KIND = "a Parquet file"
_CELLS_AT_ONCE = 1 << 19


def _is_text(kind: Any) -> bool:
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


class ParquetTable:
    def __init__(self, path: Path, reading: Reading) -> None:
        self.path = path
        self.warnings: list[str] = []
        self.zero_utc_s: float | None = None
        self._date_order = reading.date_order
        with read_as(path, _KIND), open_input(path) as raw:
            file = pq.ParquetFile(raw)
            check_width(path, len(file.schema_arrow))
            groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
            sizes = (
                group.column(index).total_uncompressed_size for group in groups for index in range(group.num_columns)
            )
            check_unpacked_size(path, max(sizes, default=0))
            first = next(file.iter_batches(min(SAMPLE_ROWS, _CELLS_AT_ONCE // max(1, len(file.schema_arrow)))), None)
            if first is None:
                raise InputError(f"{path}: the file has no rows. Check that it was saved whole.")
            self._first = [column.drop_null()[:1] for column in first.columns]
            self.columns = [self._column(field, cell) for field, cell in zip(first.schema, self._first, strict=True)]
        self._sample = first
        self._choice: RowChoice | None = None
        for column, cell in zip(self.columns, self._first, strict=True):
            if column.is_stamp and self.zero_utc_s is None:
                self.zero_utc_s = midnight_s(cell[0].as_py(), self._date_order) if _is_text(cell.type) else 0.0

    def choose_rows(self, reading: Reading) -> None:
        def sample(index: int) -> list[str]:
            cells = self._sample.column(index)
            is_plain = _is_text(cells.type) or pa.types.is_integer(cells.type) or pa.types.is_dictionary(cells.type)
            return ["" if cell is None else str(cell) for cell in cells.to_pylist()] if is_plain else []

        self._choice = RowChoice(self.path, self.columns, reading, sample)

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        return without_overflow(self, columns, self._read(columns, on_progress))

    def _column(self, field: Any, first: Any) -> Column:
        stated = field.metadata or {}
        column = Column.headed(
            field.name, (stated.get(b"unit") or stated.get(b"units") or b"").decode(errors="replace")
        )
        kind = field.type
        if pa.types.is_temporal(kind) or (
            _is_text(kind) and len(first) and stamp_kind(first[0].as_py()) in ("both", "clock")
        ):
            return column.as_stamp()
        return replace(
            column, is_numeric=pa.types.is_integer(kind) or pa.types.is_floating(kind) or pa.types.is_decimal(kind)
        )

    def _read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        stamps = {
            place: StampReader(self._first[index].cast(pa.string())[0].as_py(), self._date_order)
            for place, index in enumerate(columns)
            if self.columns[index].is_stamp
            and (_is_text(self._first[index].type) or pa.types.is_time(self._first[index].type))
        }
        done = 0
        with read_as(self.path, _KIND), open_input(self.path) as raw:
            file = pq.ParquetFile(raw, buffer_size=1 << 20, pre_buffer=False)
            names = [self.columns[index].name for index in columns]
            sieve = self._choice.sieve(columns, self.warnings) if self._choice else None
            labels = {index: self.columns[index].name for index in sieve.columns} if sieve else {}
            wanted = sorted({*names, *labels.values()})
            for batch in file.iter_batches(_CELLS_AT_ONCE // max(4, len(names)), columns=wanted):
                lines, done = done + 1 + np.arange(len(batch)), done + len(batch)
                if sieve:
                    kept = sieve.keep(lines, {index: batch[name] for index, name in labels.items()})
                    lines, batch = lines[kept], batch.filter(kept)
                values = [
                    stamps[place].read(batch[name].cast(pa.string())) if place in stamps else _numbers(batch[name])
                    for place, name in enumerate(names)
                ]
                if sieve:
                    sieve.watch(lines, values)
                yield Rows(lines, values)
                on_progress(done / file.metadata.num_rows)
        if sieve:
            sieve.finish()


def _numbers(cells: Any) -> Floats:
    if not pa.types.is_temporal(cells.type):
        return np.asarray(cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
    times = cells.to_numpy(zero_copy_only=False)
    return np.asarray((times - np.datetime64(0, "s") if times.dtype.kind == "M" else times) / np.timedelta64(1, "s"))
