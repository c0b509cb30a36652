"""Turns rows of text cells into numbers, whether they come from a text file or a workbook."""

import re
from collections.abc import Iterable, Sequence
from contextlib import suppress
from pathlib import Path
from typing import Any

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]
import pyarrow.compute as pc  # type: ignore[import-untyped]

from ...base.arrays import Floats, Integers
from ...base.errors import InputError
from ..table import Rows, Tally
from .kinds import is_value, is_word
from .layout import Layout, has_date
from .numbers import CellError
from .sections import Sections
from .stamps import StampReader

_SUMMARY = re.compile(
    r"(grand |sub)?(totals?|sum|summe|mean|average|avg|min|minimum|max|maximum|std\.? ?(dev)?|합계|평균|최대|최소):?",
    re.IGNORECASE,
)
NumberedRow = tuple[int, list[str]]


class Remark(list[str]):
    """The cells of a comment, which may be a heading."""


class RowReader:
    """Serves one pass over the file."""

    def __init__(
        self, path: Path, layout: Layout, columns: Sequence[int], warnings: list[str], skipped_lines: int = 0
    ) -> None:
        """`skipped_lines` come before the rows from which the layout was found."""
        self._path = path
        self._layout = layout
        self.columns = columns
        self._numeric = [index for index, column in enumerate(layout.columns) if column.is_numeric] or [0]
        self._stamps = {
            # Columns with dates count from the same midnight.
            place: StampReader(
                (has_date(stamp) and layout.first_date) or stamp, layout.reading.date_order, layout.unpadded.get(index)
            )
            for place, index in enumerate(columns)
            if (stamp := layout.first_stamps.get(index))
        }
        self._first_line = layout.reading.lines()[0]
        self._sieve = layout.choice.sieve(columns, warnings)
        self._sections = Sections(path, layout.above, layout.headings.names, len(layout.columns), len(self._numeric))
        self._short = Tally(warnings, "Lines that are short of fields were read as gaps")
        self._notes = Tally(warnings, "Lines of text or totals among the data were left out")
        for row in layout.headings.passed_over:
            self._notes.add(skipped_lines + row + 1)

    def read(self, rows: Iterable[NumberedRow], *, is_end: bool = False) -> Rows:
        kept = [(line, cells) for line, row in rows if (cells := self._data_cells(line, row)) is not None]
        footer = len(kept)
        while is_end and footer and len(self._numeric) > 1 and is_word(kept[footer - 1][1][self._numeric[0]]):
            footer -= 1
        for line, _ in kept[footer:]:
            self._notes.add(line)
        lines = np.array([line for line, _ in kept[:footer]], np.int64)
        texts = {index: pa.array([row[index] for _, row in kept[:footer]], pa.string()) for index in self.needed()}
        return self._convert(lines, texts)

    def needed(self) -> list[int]:
        return sorted({*self.columns, *self.needed_as_text()})

    def needed_as_text(self) -> set[int]:
        layout = self._layout
        stamps = [index for index in self.columns if index in layout.first_stamps]
        dates = [layout.date_columns[index] for index in stamps if index in layout.date_columns]
        fractions = [layout.fractions[index][0] for index in stamps if index in layout.fractions]
        return {*stamps, *dates, *fractions, *(self._sieve.columns if self._sieve else ())}

    def read_plain(self, lines: Integers, arrays: dict[int, Any]) -> Rows:
        """From Arrow arrays, of text or of numbers, that hold nothing but rows of data."""
        self._sections.saw_data([])
        return self._convert(lines, arrays)

    def finish(self) -> None:
        if self._sieve:
            self._sieve.finish()

    def _convert(self, lines: Integers, arrays: dict[int, Any]) -> Rows:
        self._sections.check(lines[-1:].tolist(), self._first_line)
        if early := int(np.searchsorted(lines, self._first_line)):
            lines, arrays = lines[early:], {index: cells[early:] for index, cells in arrays.items()}
        if self._sieve and not (kept := self._sieve.keep(lines, arrays)).all():
            lines, arrays = lines[kept], {index: cells.filter(kept) for index, cells in arrays.items()}
        if not len(lines):
            return Rows(lines, [np.empty(0) for _ in self.columns])
        try:
            values = [self._values(place, lines, arrays) for place in range(len(self.columns))]
        except InputError:
            if self._sieve:  # a cell may be odd because it is another signal's
                self._sieve.watch(lines, [np.zeros(len(lines))] * len(self.columns))
            raise
        if self._sieve:
            self._sieve.watch(lines, values)
        return Rows(lines, values)

    def _data_cells(self, line: int, row: list[str]) -> list[str] | None:
        if isinstance(row, Remark):
            self._sections.is_heading(line, row)
            return None
        if (cells := self._sample_cells(line, row)) and any(cells):
            self._sections.saw_data(row)
        return cells

    def _sample_cells(self, line: int, row: list[str]) -> list[str] | None:
        width, headings = len(self._layout.columns), self._layout.headings
        if len(row) == width and row[0][:1].isdigit() and row[self._numeric[0]][-1:].isdigit():
            return row
        if not any(row):
            return [""] if width == 1 and row else None
        cells = [row[index] for index in self._numeric if index < len(row)]
        is_text = not any(map(is_value, cells)) and any(map(is_word, cells if len(row) >= width else row))
        is_total = any(map(_SUMMARY.fullmatch, [row[0], *cells]))
        may_be_heading = is_text or (is_word(row[0]) and (not self._numeric[0] or len(row) != width))
        is_heading = may_be_heading and not self._layout.reading.is_list and self._sections.is_heading(line, row)
        if is_heading or (is_text and len(self._numeric) > 1) or is_total or row in (headings.names, headings.units):
            self._notes.add(line)
            return None
        is_torn = len(row) > width and "\0" in "".join(row)
        if any(map(is_value, row[width:])) and not is_torn:
            self._sections.saw_data(row)
            self._sections.check([line], self._first_line)
            raise InputError(
                f"{self._path}, line {line}: {len(row)} fields, where the table has {width}. Mend or delete the line."
            )
        if is_torn or (len(row) <= self._numeric[-1] and not self._layout.is_ragged):
            self._sections.saw_data(row)
            self._short.add(line)
            return [""] * width  # its last number may be cut short, or the others may have slipped
        return [*row, *[""] * width][:width]

    def _values(self, place: int, lines: Integers, arrays: dict[int, Any]) -> Floats:
        index = self.columns[place]
        cells = arrays[index]
        if not pa.types.is_string(cells.type):
            # `to_numpy` first imports pandas, wherever that is installed.
            return np.asarray(cells.to_numpy(zero_copy_only=False) if cells.null_count else np.from_dlpack(cells))
        try:
            if place not in self._stamps:
                return self._numbers(index, cells)
            if (dates := self._layout.date_columns.get(index)) is not None:
                joined = pc.binary_join_element_wise(
                    pc.utf8_trim_whitespace(arrays[dates]), pc.utf8_trim_whitespace(cells), " "
                )
                cells = pc.if_else(pc.equal(cells, ""), "", joined)
            seconds = self._stamps[place].read(cells)
            if fraction := self._layout.fractions.get(index):
                index, cells = fraction[0], arrays[fraction[0]]
                seconds = seconds + fraction[1] * self._numbers(index, cells)
            return seconds
        except CellError as error:
            raise InputError(
                f"{self._path}, line {lines[error.row]}: {cells[error.row].as_py()[:40]!r} in "
                f"{self._layout.columns[index].name!r} {error}."
            ) from None

    def _numbers(self, index: int, cells: Any) -> Floats:
        style = self._layout.styles[index]
        if style.decimal == ".":
            with suppress(pa.ArrowInvalid):
                return np.asarray(cells.cast(pa.float64()).to_numpy(zero_copy_only=False))
        values = np.empty(len(cells))
        for row, cell in enumerate(cells.to_pylist()):
            try:
                values[row] = style.read((cell or "").strip())
            except ValueError as error:
                raise CellError(row, str(error)) from None
        return values
