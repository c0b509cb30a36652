"""Parquet, through Arrow."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.parquet as pq  # type: ignore[import-untyped]

from ..base.arrays import Floats
from ..base.errors import InputError
from ..base.files import open_input
from ..base.progress import OnProgress
from .overflow import without_overflow
from .stamps import StampReader, stamp_kind
from .table import Column, Reading, Rows, check_unpacked_size, check_width, read_as

_KIND = "a Parquet file"
_CELLS_AT_ONCE = 1 << 19


def _is_text(kind: Any) -> bool:
    return bool(pa.types.is_string(kind) or pa.types.is_large_string(kind))


class ParquetTable:
    def __init__(self, path: Path, reading: Reading) -> None:
        self.path = path
        self.warnings: list[str] = []
        self._date_order = reading.date_order
        with read_as(path, _KIND), open_input(path) as raw:
            file = pq.ParquetFile(raw)
            check_width(path, len(file.schema_arrow))
            groups = [file.metadata.row_group(index) for index in range(file.num_row_groups)]
            sizes = (
                group.column(index).total_uncompressed_size for group in groups for index in range(group.num_columns)
            )
            check_unpacked_size(path, max(sizes, default=0))
            first = next(file.iter_batches(16), None)
            if first is None:
                raise InputError(f"{path}: the file has no rows. Check that it was saved whole.")
            self._first = [column.drop_null()[:1] for column in first.columns]
            self.columns = [self._column(field, cell) for field, cell in zip(first.schema, self._first, strict=True)]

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
            for batch in file.iter_batches(_CELLS_AT_ONCE // max(4, len(names)), columns=sorted(set(names))):
                values = [
                    stamps[place].read(batch[name].cast(pa.string())) if place in stamps else _numbers(batch[name])
                    for place, name in enumerate(names)
                ]
                yield Rows(done + 1 + np.arange(len(batch)), values)
                done += len(batch)
                on_progress(done / file.metadata.num_rows)


def _numbers(cells: Any) -> Floats:
    if not pa.types.is_temporal(cells.type):
        return np.asarray(cells.cast(pa.float64(), safe=False).to_numpy(zero_copy_only=False))
    times = cells.to_numpy(zero_copy_only=False)
    return np.asarray((times - np.datetime64(0, "s") if times.dtype.kind == "M" else times) / np.timedelta64(1, "s"))
