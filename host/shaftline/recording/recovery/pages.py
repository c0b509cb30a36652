"""Reads a damaged SQLite file page by page, trusting none of it. Source: sqlite.org, "Database File Format".

SQLite itself gives up at the first broken page, and with it on every page that the broken one led to.
"""

import struct
from collections.abc import Iterator
from contextlib import suppress
from typing import Any, BinaryIO, NamedTuple

from .. import chunk
from ..chunk import Chunk
from ..schema import PAGE_BYTES

SECTOR_BYTES = 512
TABLE_LEAF, INDEX_LEAF, TABLE_INTERIOR = 13, 10, 5
_MOST_LOCAL_BYTES = PAGE_BYTES - 35
_LEAST_LOCAL_BYTES = (PAGE_BYTES - 12) * 32 // 255 - 23
_OVERFLOW_BYTES = PAGE_BYTES - 4
_MOST_ROW_BYTES = 1 << 22  # far above a ship file, or a chunk of four channels of noise
_MOST_COLUMNS = 16
_INTEGER_BYTES = (0, 1, 2, 3, 4, 6, 8)
_DEAD_SECTOR = bytes(SECTOR_BYTES)


class Cell(NamedTuple):
    row_id: int
    values: list[Any]
    page: int
    at: int
    end: int
    is_listed: bool = True  # False if it was found by trying every byte of the page


def _varint(data: bytes, at: int) -> tuple[int, int]:
    """Its value, and where it ends."""
    value = 0
    for end in range(at, at + 8):
        value = value << 7 | data[end] & 0x7F
        if data[end] < 0x80:
            return value, end + 1
    return value << 8 | data[at + 8], at + 9


def _record(payload: bytes) -> list[Any]:
    """Raises ValueError or IndexError unless the record fills the payload exactly."""
    values: list[Any] = []
    start, at = _varint(payload, 0)
    end = header_end = start
    while at < header_end and len(values) < _MOST_COLUMNS:
        kind, at = _varint(payload, at)
        start, end = end, end + (_INTEGER_BYTES[kind] if kind < 7 else 8 if kind == 7 else max(0, kind - 12) // 2)
        if end > len(payload) or kind in (10, 11):
            raise ValueError
        content = payload[start:end]
        if kind >= 12:
            values.append(content.decode() if kind % 2 else content)
        elif kind == 7:
            values.append(struct.unpack(">d", content)[0])
        else:
            values.append(None if not kind else kind - 8 if kind > 7 else int.from_bytes(content, "big", signed=True))
    if (at, end) != (header_end, len(payload)) or not values:
        raise ValueError
    return values


class Pages:
    """Numbered from 1. What cannot be read, and what lies beyond the end, is zeros."""

    def __init__(self, file: BinaryIO) -> None:
        self._file = file
        self.count = -(-file.seek(0, 2) // PAGE_BYTES)
        self._kept = 0, b""

    def read(self, number: int) -> bytes:
        if self._kept[0] != number:
            start = (number - 1) * PAGE_BYTES
            if (content := self._read(start, PAGE_BYTES)) is None:
                sectors = (self._read(at, SECTOR_BYTES) for at in range(start, start + PAGE_BYTES, SECTOR_BYTES))
                content = b"".join(sector or _DEAD_SECTOR for sector in sectors)
            self._kept = number, content
        return self._kept[1]

    def cells(self, number: int, *, searches: bool = False) -> tuple[list[Cell], bool]:
        """The rows of a table's page, and whether they are all of them. If not, it `searches` for more."""
        page = self.read(number)
        places = _listed_places(page) if page[0] == TABLE_LEAF else []
        cells = [cell for at in places if (cell := self.cell(number, at))]
        first_at = min(places, default=PAGE_BYTES)
        is_whole = page[0] == TABLE_LEAF and len({cell.at for cell in cells}) == len(places)
        is_whole &= first_at == int.from_bytes(page[5:7], "big")
        if searches and not is_whole and page[0] not in (INDEX_LEAF, TABLE_INTERIOR):
            found = (self.cell(number, at) for at in range(8, PAGE_BYTES - 4) if page[at] and at not in places)
            cells += [cell._replace(is_listed=False) for cell in found if cell]
        return cells, is_whole or page[0] == TABLE_INTERIOR

    def cell(self, number: int, at: int) -> Cell | None:
        page = self.read(number)
        try:
            size, start = _varint(page, at)
            row_id, start = _varint(page, start)
            local = size
            if size > _MOST_LOCAL_BYTES:
                local = _LEAST_LOCAL_BYTES + (size - _LEAST_LOCAL_BYTES) % _OVERFLOW_BYTES
                local = local if local <= _MOST_LOCAL_BYTES else _LEAST_LOCAL_BYTES
            if not 0 < page[start] <= 4 * _MOST_COLUMNS or not (payload := self._gather(page, start, local, size)):
                return None
            return Cell(row_id, _record(payload), number, at, start + local)
        except (ValueError, IndexError):
            return None

    def index_entries(self, number: int) -> Iterator[list[Any]]:
        page = self.read(number)
        for at in _listed_places(page) if page[0] == INDEX_LEAF else []:
            with suppress(ValueError, IndexError):
                size, start = _varint(page, at)
                yield _record(page[start : start + size])

    def touches_dead_sector(self, cell: Cell) -> bool:
        page, first = self.read(cell.page), cell.at - cell.at % SECTOR_BYTES
        return any(page[at : at + SECTOR_BYTES] == _DEAD_SECTOR for at in range(first, cell.end, SECTOR_BYTES))

    def chunks(self, number: int) -> Iterator[Chunk]:
        """Those that begin on this page, found by their magic: the page's own list of rows is not needed."""
        page, at = self.read(number), -1
        while (at := page.find(chunk.MAGIC, at + 1)) >= 0:
            size = chunk.stated_length(page[at : at + 16])
            rest = size % _OVERFLOW_BYTES
            # How much of it is on this page depends on the length of the columns before it, which is not known.
            shares = (rest, size) if rest == size else (rest, *range(_LEAST_LOCAL_BYTES - 64, _LEAST_LOCAL_BYTES))
            bodies = (self._gather(page, at, local, size) for local in shares)
            if found := next(filter(None, map(chunk.checked, bodies)), None):
                yield found

    def _gather(self, page: bytes, at: int, local: int, size: int) -> bytes | None:
        """`size` bytes, of which `local` are here, and the rest on a chain of pages."""
        if size > _MOST_ROW_BYTES or at + local > PAGE_BYTES:
            return None
        parts, following = [page[at : at + local]], page[at + local : at + local + 4]
        for _ in range(local, size, _OVERFLOW_BYTES):
            if not 1 < (number := int.from_bytes(following, "big")) <= self.count:
                return None
            overflow = self.read(number)
            following = overflow[:4]
            parts.append(overflow[4:])
        return b"".join(parts)[:size]

    def _read(self, start: int, size: int) -> bytes | None:
        try:
            self._file.seek(start)
            return self._file.read(size).ljust(size, b"\0")
        except OSError:
            return None


def _listed_places(page: bytes) -> list[int]:
    count = min(int.from_bytes(page[3:5], "big"), (PAGE_BYTES - 8) // 2)
    return list(struct.unpack_from(f">{count}H", page, 8))
