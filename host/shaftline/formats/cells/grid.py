"""A table whose cells come row by row and already apart: a sheet, or text that has been turned."""

from collections.abc import Callable, Generator, Iterator, Sequence
from contextlib import closing
from itertools import islice, takewhile, zip_longest
from pathlib import Path

from ...base.progress import OnProgress, unwatched
from ..overflow import without_overflow
from ..table import SAMPLE_ROWS, Reading, Rows, check_width
from .headings import find_headings
from .kinds import is_value, is_word
from .layout import find_layout
from .numbers import is_missing
from .rows import NumberedRow, Remark, RowReader
from .sections import first_table, starts_a_table

# Given the most cells that are wanted of a row, if that is known. A row has no empty cells at its end.
RowSource = Callable[[int | None, OnProgress], Generator[NumberedRow, None, None]]
MOST_CHANNELS_IN_ROWS = 200
_FEWEST_SAMPLES_IN_A_ROW = 5
_CELLS_AT_ONCE = 200_000
_COMMENT_MARKS = ("#", "//", "%")


def is_comment(line: str) -> bool:
    stripped = line.lstrip()
    if not stripped.startswith(_COMMENT_MARKS):
        return False
    first = stripped.replace(";", ",").replace("\t", ",").partition(",")[0].strip()
    return not (first[1:].strip("#") and is_missing(first))  # #N/A is a cell


def channel_rows(rows: Sequence[list[str]]) -> list[int]:
    """If the table lies in rows, those that are channels: a name, perhaps a unit, and more samples than channels."""
    long = [place for place, row in enumerate(rows) if len(row) > _FEWEST_SAMPLES_IN_A_ROW][: MOST_CHANNELS_IN_ROWS + 1]
    if not long or len(long) > min(MOST_CHANNELS_IN_ROWS, max(len(rows[place]) for place in long) - 2):
        return []
    for row in (rows[place] for place in long):
        if not is_word(row[0]) or 2 * sum(map(is_value, row[2:50])) <= len(row[2:50]):
            return []
    below = [row for row in rows[long[0] :] if len(row) <= _FEWEST_SAMPLES_IN_A_ROW]
    is_named_apart = len({rows[place][0] for place in long}) == len(long)
    return long if is_named_apart and not any(any(map(is_value, row)) for row in below) else []


def turned(channels: Sequence[Iterator[str]]) -> Generator[NumberedRow, None, None]:
    """Columns as rows, numbered as the file's columns are."""
    for number, cells in enumerate(zip_longest(*channels, fillvalue=""), 1):
        yield number, list(cells)


def first_rows(path: Path, source: RowSource, first_line: int = 1) -> list[list[str]]:
    rows = []
    with closing(source(None, unwatched)) as all_rows:
        for _, row in islice(all_rows, first_line - 1, first_line - 1 + SAMPLE_ROWS):
            rows.append(row)
            if len(rows) > MOST_CHANNELS_IN_ROWS:
                check_width(path, len(row))
    return rows


class GridTable:
    def __init__(
        self, path: Path, reading: Reading, source: RowSource, rows: list[list[str]], warnings: list[str]
    ) -> None:
        """`rows` are the source's `first_rows`."""
        self.path = path
        self.warnings = warnings
        self._source = source
        first_line, self._last_line = reading.lines()
        self._skipped = 0
        if first_line > 1 and starts_a_table(next(filter(any, later := first_rows(path, source, first_line)), [])):
            rows, self._skipped = later, first_line - 1
        rows = first_table(rows[: self._last_line - self._skipped])
        width = max(map(len, rows), default=0)
        check_width(path, width)
        rows = [[*row, *[""] * (width - len(row))] if row else row for row in rows]
        commented = {number: row for number, row in enumerate(rows) if row and is_comment(row[0])}
        rows = [[] if number in commented else row for number, row in enumerate(rows)]
        self.layout = find_layout(path, rows, find_headings(path, rows, commented), reading, "\t")
        self.columns = self.layout.columns
        self.zero_utc_s = self.layout.zero_utc_s

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        return without_overflow(self, columns, self._read(columns, on_progress))

    def texts(self, column: int) -> dict[int, str]:
        """As `TextTable.texts`."""
        return {line: "".join(row[column : column + 1]) for line, row in self._source(len(self.columns), unwatched)}

    def _read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        reader, width = RowReader(self.path, self.layout, columns, self.warnings, self._skipped), len(self.columns)
        with closing(self._source(width, on_progress)) as all_rows:
            rows = islice(all_rows, self._skipped + self.layout.headings.first_data_row, None)
            full = (
                (number, Remark(row) if is_comment(row[0]) else [*row, *[""] * width][:width])
                for number, row in takewhile(lambda numbered: numbered[0] <= self._last_line, rows)
                if row
            )
            count = min(10_000, _CELLS_AT_ONCE // width + 50)
            block = list(islice(full, count))
            while block:
                following = list(islice(full, count))
                yield reader.read(block, is_end=not following)
                block = following
        reader.finish()
