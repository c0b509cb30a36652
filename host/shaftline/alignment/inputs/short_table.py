"""A short table of readings, whose columns are found by name and may hold words as well as numbers."""

import re
from collections.abc import Mapping
from dataclasses import dataclass, field
from pathlib import Path
from typing import Protocol, runtime_checkable

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.progress import unwatched
from ...formats.opening import open_list
from ...formats.table import AS_FOUND, Column, Reading
from ...formats.units import find_unit, symbols_of
from ...signals.origin import Used, rate_in_words

MAX_ROWS = 200_000


@runtime_checkable
class _Worded(Protocol):
    def texts(self, column: int) -> dict[int, str]: ...


@dataclass(frozen=True)
class FileRead:
    name: str
    units: dict[str, str | None]  # by the headings or channels that were used
    sample_rate_hz: float | None = None

    def __str__(self) -> str:
        columns = ", ".join(str(Used(name, unit)) for name, unit in self.units.items())
        return f"{self.name}: {columns}" + (f"; {rate_in_words(self.sample_rate_hz)}" if self.sample_rate_hz else "")

    def as_json(self) -> dict[str, object]:
        columns = [{"name": name, "unit": unit} for name, unit in self.units.items()]
        return {"file": self.name, "columns": columns, "sample_rate_hz": self.sample_rate_hz}


@dataclass(frozen=True)
class Files:
    """Opens tables, and keeps what is read of each."""

    reading: Reading = AS_FOUND
    read: list[FileRead] = field(default_factory=list)

    def open(self, path: Path, layout: str) -> "ShortTable":
        table = ShortTable(path, self.reading, layout)
        self.read.append(FileRead(path.name, table.units_used))
        return table


class ShortTable:
    def __init__(self, path: Path, reading: Reading, layout: str) -> None:
        """`layout` tells the user what the file should look like."""
        self.path, self._layout = path, layout
        try:
            self._table = open_list(path, reading)
        except InputError as error:
            raise InputError(f"{error} {layout}" if path.is_file() else str(error)) from None
        self.columns = self._table.columns
        self.units_used: dict[str, str | None] = {}
        self._lines: list[int] = []

    @property
    def warnings(self) -> list[str]:
        return [f"{self.path.name}: {warning}" for warning in self._table.warnings]

    def find(self, pattern: str) -> int | None:
        """The column whose heading starts with these words."""
        start = re.compile(rf"({pattern})(?![^\W_])", re.IGNORECASE)
        found = [index for index, column in enumerate(self.columns) if start.match(column.name.strip())]
        if len(found) > 1:
            names = " and ".join(repr(self.columns[index].name) for index in found[:2])
            raise InputError(f"{self.path}: both {names} could serve. Rename or delete one.")
        return found[0] if found else None

    def need(self, name: str, pattern: str | None = None) -> int:
        if (index := self.find(pattern or name)) is None:
            headings = ", ".join(repr(column.name[:40]) for column in self.columns[:12])
            raise InputError(f"{self.path}: no column is headed {name!r}; the headings are {headings}. {self._layout}")
        return index

    def factor(self, index: int, quantity: str) -> float:
        """To the first unit of that quantity in `formats.units`."""
        unit = find_unit(self.columns[index].unit or "")
        if unit is None or unit.quantity != quantity:
            raise self._no_unit(self.columns[index], symbols_of(quantity))
        return unit.factor

    def factor_among(self, index: int, factors: Mapping[str, float]) -> float:
        """For units that only these tables have."""
        column = self.columns[index]
        written = (column.unit or re.split(r"[ _/,]+", column.name.strip())[-1]).casefold()
        for symbol, factor in factors.items():
            if symbol.casefold() == written.strip():
                self.units_used[column.name] = symbol
                return factor
        raise self._no_unit(column, list(factors))

    def numbers(self, *indexes: int) -> list[Floats]:
        """An empty cell is NaN."""
        self.units_used |= {self.columns[index].name: self.columns[index].unit for index in indexes}
        blocks, self._lines = [], []
        for rows in self._table.read(indexes, unwatched):
            blocks.append(rows.values)
            self._lines += rows.lines.tolist()
            if len(self._lines) > MAX_ROWS:
                raise InputError(f"{self.path}: over {MAX_ROWS:,} rows, too many for this table. Thin it out.")
        if not self._lines:
            raise InputError(f"{self.path}: there are no readings. {self._layout}")
        return [np.concatenate(parts) for parts in zip(*blocks, strict=True)]

    def names(self, index: int, kind: str) -> list[str]:
        """For the same rows as the last call of `numbers`."""
        if not isinstance(self._table, _Worded):
            raise InputError(f"{self.path}: names can be read only from text or a workbook. Save the table as CSV.")
        texts, self.units_used[self.columns[index].name] = self._table.texts(index), None
        names = [texts.get(line, "").strip() for line in self._lines]
        if "" in names:
            raise InputError(f"{self.place(names.index(''))}: the {kind} is empty. Name it in every row.")
        return names

    def place(self, row: int) -> str:
        return f"{self.path}, line {self._lines[row]}"

    def refuse_blanks(self, index: int, values: Floats) -> None:
        if np.isnan(values).any():
            raise InputError(
                f"{self.place(int(np.isnan(values).argmax()))}: {self.columns[index].name!r} has no number. Give it, "
                "or delete the line."
            )

    def _no_unit(self, column: Column, symbols: list[str]) -> InputError:
        return InputError(
            f"{self.path}: the column {column.name!r} has no unit that fits it. Put one in its heading, as in "
            f"'{column.bare_name} [{symbols[0]}]'. The units are: {', '.join(symbols)}."
        )
