"""Text whose channels lie in rows. It is held whole, since each sample needs a cell of every line."""

import re
from collections.abc import Generator, Iterator
from pathlib import Path

from ...base.errors import InputError
from ...base.files import read_head, read_small_file
from ...base.progress import OnProgress
from ..cells.grid import MOST_CHANNELS_IN_ROWS, GridTable, channel_rows, first_rows, is_comment, turned
from ..cells.rows import NumberedRow
from ..encoding import find_encoding
from ..table import Reading
from .fields import find_delimiter, split_fields

MAX_TURNED_BYTES = 100_000_000
_HEAD_BYTES = 1 << 16
_JUDGED_CHARACTERS = 4000


def _cells(line: str, delimiter: str | None) -> Iterator[str]:
    between = re.escape(delimiter) if delimiter else r"\s"
    cell = rf' *"([^"]*)" *(?:{between}|$)|([^{between}]*)(?:{between}|$)' if delimiter else r'"([^"]*)"|(\S+)'
    return ((match[1] or match[2] or "").strip() for match in re.finditer(cell, line) if match[0])


def _channel_lines(path: Path, text: str, reading: Reading) -> tuple[list[str], str | None]:
    lines = [line for line in re.split(r"[\r\n]+", text, maxsplit=2 * MOST_CHANNELS_IN_ROWS) if line.strip(" \t,;")]
    lines = [line for line in lines if not is_comment(line[:100])]
    if not lines or len(lines) >= 2 * MOST_CHANNELS_IN_ROWS or any(re.match(r'[\s"]*[-+.\d]', line) for line in lines):
        return [], None
    starts = [line[:_JUDGED_CHARACTERS] for line in lines]
    try:
        delimiter = find_delimiter(path, starts, reading.decimal)
    except InputError:
        return [], None
    rows = [split_fields(start.rstrip(f" {delimiter or ''}"), delimiter) for start in starts]
    return [lines[place] for place in channel_rows(rows)], delimiter


def open_turned(path: Path, reading: Reading) -> GridTable | None:
    """None unless the channels lie in rows."""
    warnings: list[str] = []
    head = read_head(path, _HEAD_BYTES)
    encoding = find_encoding(path, head, reading.encoding, warnings)
    if reading.is_list or not _channel_lines(path, head.decode(encoding, errors="replace"), reading)[0]:
        return None
    content = read_small_file(path, "a table whose channels lie in rows", MAX_TURNED_BYTES)
    lines, delimiter = _channel_lines(path, content.decode(encoding, errors="replace"), reading)

    def source(_width: int | None, on_progress: OnProgress) -> Generator[NumberedRow, None, None]:
        yield from turned([_cells(line, delimiter) for line in lines])
        on_progress(1.0)

    return GridTable(path, reading, source, first_rows(path, source), warnings) if lines else None
