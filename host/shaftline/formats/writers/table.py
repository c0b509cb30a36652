"""What is exported, whatever the format: columns of numbers, a batch at a time."""

import tempfile
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ..table import MAX_UNPACKED_BYTES

Batch = list[Floats]  # an array a column; NaN where a column has no value
# What we write as MAT or UFF, we must be able to read back, and those are held whole.
MAX_WHOLE_VALUES = (MAX_UNPACKED_BYTES - (1 << 24)) // 8
_ROWS_AT_ONCE = 1 << 16


@dataclass(frozen=True)
class Field:
    name: str
    unit: str | None = None
    rate_hz: float | None = None  # of a channel; the first column is then the time
    is_whole: bool = False

    @property
    def heading(self) -> str:
        return f"{self.name} [{self.unit}]" if self.unit else self.name


@dataclass(frozen=True)
class Grid:
    """The rainflow matrix as such, for the formats that can hold it beside its list of cells."""

    range_edges: Floats
    mean_edges: Floats
    counts: Floats  # a row a range, a column a mean
    unit: str | None


@dataclass(frozen=True)
class ExportTable:
    title: str
    fields: list[Field]
    batches: Iterable[Batch]  # to be read once
    notes: dict[str, str] = field(default_factory=dict)  # where it came from, and what was done to it
    grid: Grid | None = None


class Spool:
    """Columns that wait on disk, for work that must know their length or read them twice."""

    def __init__(self, paths: list[Path], rows: int) -> None:
        self._paths = paths
        self.rows = rows

    def column(self, index: int) -> Floats:
        return np.fromfile(self._paths[index])

    def batches(self) -> Iterator[Batch]:
        for start in range(0, self.rows, _ROWS_AT_ONCE):
            yield [np.fromfile(path, count=_ROWS_AT_ONCE, offset=8 * start) for path in self._paths]


@contextmanager
def spooled(batches: Iterable[Batch], width: int, most_rows: float = np.inf, kind: str = "") -> Iterator[Spool]:
    with tempfile.TemporaryDirectory(prefix="shaftline-") as folder:
        paths, rows = [Path(folder) / str(index) for index in range(width)], 0
        for batch in batches:
            if (rows := rows + len(batch[0])) > most_rows:
                raise InputError(
                    f"This export has more than {most_rows:,.0f} rows, too many for {kind}. Choose a shorter span "
                    "with --from and --to, or write CSV, Parquet or TDMS."
                )
            for path, values in zip(paths, batch, strict=True):
                with path.open("ab") as file:
                    np.asarray(values, np.float64).tofile(file)
        for path in paths:
            path.touch()
        yield Spool(paths, rows)
