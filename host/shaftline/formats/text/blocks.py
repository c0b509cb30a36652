"""Reads a text file as blocks of whole lines in UTF-8, and parses a clean block at Arrow's speed."""

import codecs
import os
import re
from collections import deque
from collections.abc import Callable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from pathlib import Path
from typing import Any, TypeVar

import numpy as np
import pyarrow as pa  # type: ignore[import-untyped]
from pyarrow import csv

from ...base.arrays import Integers
from ...base.errors import InputError
from ...base.files import open_input
from ...base.progress import OnProgress
from ..cells.layout import Layout

MAX_LINE_BYTES = 1 << 20
BLOCK_BYTES = 1 << 20
LINE_BREAK = r"\r{0,3}\n|\r"
# The last lines come as a block of their own, to be searched for totals and for a line that is cut off.
_END_LINES = 40
# Only for speed: a block with any other mark of a missing value is read cell by cell.
_NULLS = ["", "NaN", "nan", "NAN", "NA", "N/A", "n/a", "#N/A", "null", "NULL", "OVER", "Over", "OVF", "-", "--", "---"]
_THREADS = min(os.cpu_count() or 1, 8)
Plain = tuple[Integers, dict[int, Any]]
_Item = TypeVar("_Item")
_Result = TypeVar("_Result")
_LINE_FEED, _RETURN, _SPACE = b"\n\r "


def worked_ahead(work: Callable[[_Item], _Result], items: Iterator[_Item]) -> Iterator[_Result]:
    """`map`, with a few items under way on other threads. Arrow parses without Python's lock."""
    under_way: deque[Future[_Result]] = deque()
    with ThreadPoolExecutor(_THREADS) as pool:
        for item in items:
            under_way.append(pool.submit(work, item))
            if len(under_way) > _THREADS:
                yield under_way.popleft().result()
        while under_way:
            yield under_way.popleft().result()


def line_blocks(path: Path, encoding: str, on_progress: OnProgress) -> Iterator[tuple[memoryview, bool]]:
    """Each block, and whether it is the last. Only the last can end without a line break."""
    decoder = codecs.getincrementaldecoder(encoding)(errors="replace")
    keeps_ascii = not codecs.lookup(encoding).name.startswith(("utf-16", "utf-32"))
    size_bytes, held, ends_in_returns = path.stat().st_size, b"", None
    with open_input(path) as file:
        while read := file.read(BLOCK_BYTES):
            if not (keeps_ascii and read.isascii() and not decoder.getstate()[0]):
                read = decoder.decode(read).replace("\ufeff", "").encode(errors="replace")
            if ends_in_returns is None:
                ends_in_returns = read.count(b"\r", 0, 1 << 16) > 2 * read.count(b"\n", 0, 1 << 16) + 1
            text = held + (read.replace(b"\r\n", b"\n").replace(b"\r", b"\n") if ends_in_returns else read)
            _check_line_lengths(path, text)
            cut = len(text)
            for _ in range(_END_LINES):
                cut = max(0, text.rfind(b"\n", 0, cut))
            cut += cut > 0
            held = text[cut:]
            on_progress(min(1.0, file.tell() / size_bytes))
            if cut:
                yield memoryview(text)[:cut], False
    yield memoryview(held.rstrip(b"\x1a\0")), True


def _check_line_lengths(path: Path, text: bytes) -> None:
    start = 0
    while len(text) - start > MAX_LINE_BYTES:
        start = text.rfind(b"\n", start, start + MAX_LINE_BYTES + 1) + 1
        if not start:
            raise InputError(f"{path}: a line is longer than {MAX_LINE_BYTES:,} bytes. Put one sample in each row.")


def lines_of(block: memoryview | bytes) -> list[str]:
    """After a final line break comes an empty line."""
    text = str(block, "utf-8", "replace")
    return re.split(LINE_BREAK, text) if "\r" in text else text.split("\n")


def count_lines(block: memoryview) -> int:
    return int(np.count_nonzero(np.frombuffer(block, np.uint8) == _LINE_FEED))


def _single_spaced(block: memoryview) -> bytes:
    codes = np.frombuffer(bytes(block).replace(b"\t", b" ").replace(b"\r", b" "), np.uint8)
    follows_space = np.concatenate(([True], (codes[:-1] == _SPACE) | (codes[:-1] == _LINE_FEED)))
    return bytes(codes[~((codes == _SPACE) & follows_space)]).replace(b" \n", b"\n")


def _filled_lines(block: memoryview | bytes) -> Integers:
    codes = np.frombuffer(block, np.uint8)
    starts = np.concatenate(([0], np.flatnonzero(codes == _LINE_FEED)[:-1] + 1))
    return np.flatnonzero((codes[starts] != _LINE_FEED) & (codes[starts] != _RETURN))


def parse_plain(
    block: memoryview,
    line_count: int,
    layout: Layout,
    delimiter: str | None,
    width: int,
    needed: list[int],
    texts: set[int],
) -> Plain | None:
    """The place of each row among the lines, and an Arrow array for each needed column. None unless every line
    is empty or is a row of `width` plain cells."""
    numbers = set(needed) - texts
    decimals = {layout.styles[index].decimal for index in numbers} or {"."}
    whole = block.obj
    assert isinstance(whole, bytes)
    marks = [mark for mark in (b"#", b"%", b"/") if mark in whole]
    if len(decimals) > 1 or needed[-1] >= width or (marks and re.search(rb"(?m)^[ \t]*(#|%|//)", block)):
        return None
    text = block if delimiter else _single_spaced(block)
    try:
        table = csv.read_csv(
            pa.py_buffer(text),
            csv.ReadOptions(column_names=list(map(str, range(width))), block_size=len(text) + 1, use_threads=False),
            csv.ParseOptions(delimiter=delimiter or " ", quote_char='"' if b'"' in whole else False),
            csv.ConvertOptions(
                column_types={str(index): pa.float64() if index in numbers else pa.string() for index in needed},
                include_columns=[str(index) for index in needed],
                null_values=_NULLS,
                decimal_point=decimals.pop(),
            ),
        )
    except (pa.ArrowInvalid, ValueError):
        return None
    places = np.arange(line_count) if table.num_rows == line_count else _filled_lines(text)
    if not table.num_rows or table.column(0).num_chunks > 1:
        return None
    has_nulls = any(column.null_count for column in table.columns)
    if len(places) != table.num_rows or (has_nulls and re.search(rb"(?m)^[,;|\t ]+\r*$", text)):
        return None
    return places, {index: table[str(index)].chunk(0) for index in needed}
