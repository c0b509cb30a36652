"""Reads CSV and other text tables, a block at a time."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence
from pathlib import Path

from ...base.errors import InputError
from ...base.files import read_head
from ...base.progress import OnProgress, unwatched
from ..cells.grid import is_comment
from ..cells.headings import find_headings
from ..cells.kinds import is_value, is_word
from ..cells.layout import Layout, find_layout
from ..cells.numbers import is_number
from ..cells.rows import NumberedRow, Remark, RowReader
from ..cells.sections import first_table, starts_a_table
from ..encoding import find_encoding
from ..not_read import unknown_binary
from ..overflow import without_overflow
from ..table import AS_FOUND, SAMPLE_ROWS, Reading, Rows, Tally
from .blocks import LINE_BREAK, MAX_LINE_BYTES, Plain, count_lines, line_blocks, lines_of, parse_plain, worked_ahead
from .fields import (
    find_delimiter,
    joined_stamps,
    split_fields,
    split_spaced_heading,
    uncommented,
    with_wrapped_cells_joined,
    with_wrapped_headings_joined,
)

_LINES_AT_ONCE = 20_000
_LINES_TO_COMPARE = 20


class TextTable:
    """An instrument whose text has a fixed header overrides `_find_layout`."""

    def __init__(self, path: Path, reading: Reading = AS_FOUND) -> None:
        self.path = path
        self.warnings: list[str] = []
        head = read_head(path, MAX_LINE_BYTES)
        if not head:
            raise InputError(f"{path}: the file is empty. Check that it was saved or copied whole.")
        self._encoding = find_encoding(path, head, reading.encoding, self.warnings)
        start = head[:4096].decode(self._encoding, errors="replace").rstrip("\0")
        if re.search(r"[\x01-\x08]", start) or len(re.findall(r"\0+", start)) > start.count("\n"):
            raise unknown_binary(path)
        first_line, self._last_line = reading.lines()
        self._skipped = 0
        lines = self._first_lines(first_line - 1)
        if first_line > 1 and not (filled := [line for line in lines if line.strip(" \t,;")]):
            raise InputError(f"{path}: it ends before line {first_line}. Check --where.")
        if first_line > 1 and (is_comment(filled[0]) or starts_a_table(re.split(r'[\s,;|"]+', filled[0][:200]))):
            self._skipped = first_line - 1
        lines = (lines if self._skipped or first_line == 1 else self._first_lines(0))[: self._last_line - self._skipped]
        self._delimiter: str | None = ","
        self._joins_stamps = False
        self.layout = self._find_layout(lines, reading)
        self.columns = self.layout.columns
        self.zero_utc_s = self.layout.zero_utc_s
        data = lines[self.layout.headings.first_data_row :][:200]
        widths = Counter(len(row) for row in map(self._fields, data) if row)
        self._usual_width = widths.most_common(1)[0][0] if widths else len(self.columns)

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        return without_overflow(self, columns, self._read(columns, on_progress))

    def texts(self, column: int) -> dict[int, str]:
        """One column's cells as they are written, by their line. For small tables."""
        blocks = b"".join(block for block, _ in line_blocks(self.path, self._encoding, unwatched))
        return {
            line: "".join(row[column : column + 1]) for line, row in self._numbered_rows(enumerate(lines_of(blocks), 1))
        }

    def _first_lines(self, skipped: int) -> list[str]:
        lines: list[str] = []
        size_bytes = 0
        for block, is_last in self._blocks_after(skipped, unwatched):
            part = lines_of(block[: 2 * MAX_LINE_BYTES])
            lines += part if is_last else part[:-1]
            size_bytes += len(block)
            if len(lines) >= SAMPLE_ROWS or size_bytes > 2 * MAX_LINE_BYTES:
                break
        return lines[:SAMPLE_ROWS]

    def _find_layout(self, lines: list[str], reading: Reading) -> Layout:
        lines = with_wrapped_headings_joined(lines)
        self._delimiter = find_delimiter(self.path, lines, reading.decimal)
        rows = [self._fields(line) for line in lines]
        if self._delimiter and (width := Counter(map(len, rows)).most_common(1)[0][0]) > 1:
            rows = [self._fields(line) for line in with_wrapped_cells_joined(lines, self._delimiter, width)]
        commented = {
            number: split_fields(uncommented(line), self._delimiter)
            for number, line in enumerate(lines)
            if is_comment(line)
        }
        if self._delimiter is None:
            rows = self._spaced_rows(lines, rows, commented)
        rows = first_table(rows)
        headings = find_headings(self.path, rows, commented)
        return find_layout(self.path, rows, headings, reading, self._delimiter)

    def _spaced_rows(self, lines: list[str], rows: list[list[str]], commented: dict[int, list[str]]) -> list[list[str]]:
        """Splits the headings to fit the data, or else joins each date to its time to fit the headings."""
        data = [number for number, row in enumerate(rows) if row and is_value(row[0])]
        if not data:
            return rows
        middle = lines[data[len(data) // 2]]
        above = {n: uncommented(lines[n]) for n in range(data[0]) if '"' not in lines[n]}
        width, joined_width = len(self._fields(middle)), len(split_fields(joined_stamps(middle), None))
        fits_apart = any(re.search(r"(?i)\bdate\s+time\b", line) for line in above.values())
        if joined_width < width and not fits_apart:
            self._joins_stamps, width = True, joined_width
            rows = [self._fields(line) for line in lines]
        for number, line in above.items():
            if fields := split_spaced_heading(line, width):
                (commented if number in commented else rows)[number] = fields
            elif len(rows[number]) != width:
                rows[number] = []
        return rows

    def _fields(self, line: str) -> list[str]:
        if is_comment(line):
            return []
        return split_fields(joined_stamps(line) if self._joins_stamps else line, self._delimiter)

    def _read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        reader = RowReader(self.path, self.layout, columns, self.warnings, self._skipped)
        needed, texts = reader.needed(), reader.needed_as_text()
        next_line = self._skipped + self.layout.headings.first_data_row + 1
        can_be_plain = (self._usual_width == len(self.columns) or self.layout.is_ragged) and not self._joins_stamps

        def parsed(item: tuple[memoryview, bool]) -> tuple[memoryview, bool, int, Plain | None]:
            block, is_last = item
            line_count, plain = count_lines(block), None
            if line_count and can_be_plain and not is_last:
                plain = parse_plain(block, line_count, self.layout, self._delimiter, self._usual_width, needed, texts)
            return block, is_last, line_count, plain

        blocks = self._blocks_after(next_line - 1, on_progress)
        for block, is_last, line_count, plain in worked_ahead(parsed, blocks):
            if next_line + line_count > self._last_line:
                lines = lines_of(block)[: self._last_line - next_line + 1]
                yield from self._read_slowly(reader, [*lines, ""], next_line, is_last=True)
                break
            if plain:
                yield reader.read_plain(next_line + plain[0], plain[1])
            else:
                yield from self._read_slowly(reader, lines_of(block), next_line, is_last=is_last)
            next_line += line_count
        reader.finish()

    def _blocks_after(self, to_skip: int, on_progress: OnProgress) -> Iterator[tuple[memoryview, bool]]:
        for block, is_last in line_blocks(self.path, self._encoding, on_progress):
            if to_skip > SAMPLE_ROWS and (line_count := count_lines(block)) < to_skip:
                to_skip -= line_count
                continue
            while to_skip and (ending := re.search(LINE_BREAK.encode(), block)):
                block, to_skip = block[ending.end() :], to_skip - 1
            if not to_skip:
                yield block, is_last

    def _read_slowly(self, reader: RowReader, lines: list[str], first_line: int, is_last: bool) -> Iterator[Rows]:
        if self._delimiter and self._usual_width > 1:
            lines = with_wrapped_cells_joined(lines, self._delimiter, self._usual_width)
        if is_last and lines[-1].strip() and _is_cut_off([self._fields(line) for line in lines], self._usual_width):
            Tally(self.warnings, "The last line is cut off, and was left out").add(first_line + len(lines) - 1)
            lines.pop()
        for start in range(0, len(lines), _LINES_AT_ONCE):
            part = enumerate(lines[start : start + _LINES_AT_ONCE], first_line + start)
            yield reader.read(self._numbered_rows(part), is_end=is_last)

    def _numbered_rows(self, lines: Iterator[tuple[int, str]]) -> Iterator[NumberedRow]:
        for number, line in lines:
            is_remark = not (row := self._fields(line)) and is_comment(line)
            yield number, Remark(split_fields(uncommented(line), self._delimiter)) if is_remark else row


def _is_cut_off(rows: list[list[str]], width: int) -> bool:
    """Whether a last row with no line break is short of fields, or its last number is short of digits."""
    last, before = rows[-1], [row[-1] for row in rows[:-1] if len(row) == width][-_LINES_TO_COMPARE:]
    if not any(last) or (is_word(last[0]) and not last[0][0].isdigit() and len(last) != width):
        return False
    if len(last) < width or re.fullmatch(r"[-+]|[-+\d.,]+[eE][-+]?", last[-1]):
        return True
    if len(before) < _LINES_TO_COMPARE or len(last) > width or not all(map(is_number, before)):
        return False
    *tails, last_tail = (len(re.sub(r"^[^.,]*", "", cell)) for cell in [*before, last[-1]])
    *wholes, last_whole = (len(re.sub(r"^[-+]|[.,].*", "", cell)) for cell in [*before, last[-1]])
    if len(set(tails)) == 1 and last_tail < tails[0]:
        return True
    # 1,000 may fall to 999, but not to 12.
    return not last_tail and last_whole < min(wholes) and not last[-1].lstrip("+-").startswith(("9", "8"))
