"""A recording's tables, in either format. In format 2 every row is checked as it is read, and so is their number."""

import itertools
import operator
import sqlite3
import threading
from collections import Counter
from collections.abc import Iterable, Iterator
from contextlib import closing, contextmanager
from pathlib import Path
from typing import Any

import numpy as np

from ..base.arrays import Floats
from . import rows, schema
from .notes import Calibration
from .rows import Row
from .schema import Stream

_ROWS_AT_ONCE = 4096


def empty_recording() -> bytes:
    with closing(sqlite3.connect(":memory:")) as draft:
        draft.execute(f"PRAGMA page_size = {schema.PAGE_BYTES}")
        draft.execute(f"PRAGMA application_id = {schema.APPLICATION_ID}")
        draft.execute(f"PRAGMA user_version = {schema.FORMAT_VERSION}")
        for statement in schema.STATEMENTS:
            draft.execute(statement)
        for row in ((number, name, 0) for number, name in enumerate(schema.TABLES, 1) if name != "counts"):
            draft.execute("INSERT INTO counts VALUES (?, ?, ?, ?)", (*row, rows.checksum("counts", row)))
        draft.commit()
        return draft.serialize()


class Tables:
    def __init__(self, path: Path, *, writable: bool) -> None:
        self.path = path
        self.connection = schema.connect(path, writable=writable)
        self.connection.isolation_level = None  # transactions are begun by name
        self._in_use = threading.Lock()  # a thread that reads ahead may be in a query when another closes the file
        self._added: Counter[str] = Counter()
        try:
            if not writable:
                self.query("PRAGMA cache_size = 64")  # each page is read once, and these few fit a core's own cache
            self.version: int = self.query("PRAGMA user_version")[0][0]
            statements = {sql for (sql,) in self.query("SELECT sql FROM sqlite_master")}
            if self.version != 1 and (self.version != 2 or not statements.issuperset(schema.STATEMENTS)):
                raise self.damaged("its tables are not those of a recording")
        except BaseException:
            self.close()
            raise

    def close(self) -> None:
        with self._in_use:
            self.connection.close()

    def damaged(self, cause: object) -> Exception:
        return schema.damaged(self.path, cause)

    def query(self, sql: str, *values: object) -> list[Any]:
        try:
            with self._in_use:
                return self.connection.execute(sql, values).fetchall()
        except (sqlite3.Error, UnicodeDecodeError, MemoryError, OverflowError) as error:
            raise self.damaged(error) from None

    @contextmanager
    def snapshot(self) -> Iterator[None]:
        """What is read within is of one moment, even from a file that is being recorded. Keep it brief."""
        self.query("BEGIN")
        try:
            yield
        finally:
            self.connection.rollback()

    def select(self, name: str, condition: str, *values: object) -> list[Row]:
        return list(self._bare(self._select(name, condition, *values)))

    def each(self, name: str) -> Iterator[Row]:
        """All of a table, in bounded memory. Chunks come by stream and sequence, and other rows by id."""
        return self._bare(itertools.chain.from_iterable(self._batches(name)))

    def numbers(self, name: str) -> Floats:
        """A table that holds nothing else."""
        stored, width = itertools.chain.from_iterable(self._batches(name)), len(rows.KINDS[name])
        values = np.fromiter(itertools.chain.from_iterable(stored), np.float64)
        return values.reshape(-1, width + (self.version > 1))[:, :width]

    def _bare(self, stored: Iterable[Row]) -> Iterator[Row]:
        """Without their checksums."""
        return map(operator.itemgetter(slice(-1)), stored) if self.version > 1 else iter(stored)

    def _select(self, name: str, condition: str, *values: object) -> list[Row]:
        columns = ", ".join(["rowid", *rows.COLUMNS[name], *["checksum"] * (self.version > 1)])
        found = self.query(f"SELECT {columns} FROM {name} {condition}", *values)
        if not (rows.are_sound(name, found) if self.version > 1 else all(rows.fits(name, row) for row in found)):
            raise self.damaged(f"a row of its table `{name}` is damaged")
        return found

    def _batches(self, name: str) -> Iterator[list[Row]]:
        expected, count = self._row_count(name)[2] if self.version > 1 else 0, 0
        order, places = ("stream, sequence", (1, 2)) if name == "chunks" else ("rowid", (0,))
        key_of, last = operator.itemgetter(*places), (-1, -1, -1)
        condition = f"WHERE ({order}) > ({', '.join('?' * len(places))}) ORDER BY {order} LIMIT {_ROWS_AT_ONCE}"
        while found := self._select(name, condition, *(last[place] for place in places)):
            keys, last = [key_of(last), *map(key_of, found)], found[-1]
            if not all(map(operator.lt, keys, keys[1:])):
                raise self.damaged(f"its table `{name}` is out of order")
            count += len(found)
            yield found
        if count < expected:
            raise self.damaged(f"{expected - count:,} rows of its table `{name}` are missing")

    def about(self) -> dict[str, str]:
        return {key: value for _, key, value in self.each("about")}

    def streams(self) -> list[Stream]:
        return [Stream(*row) for row in self.each("streams")]

    def calibrations(self) -> list[Calibration]:
        return [Calibration(*row[1:]) for row in self.each("calibrations")]

    # What follows is for the writer, within its transaction. SQLite's errors are left to it.

    def insert(self, name: str, values: Row, *, row_id: int | None = None, body: bytes | None = None) -> Row:
        if row_id is None:
            row_id = self.connection.execute(f"SELECT coalesce(max(rowid), 0) + 1 FROM {name}").fetchone()[0]
        stored = self._as_stored(name, (row_id, *values)) | ({} if body is None else {"body": body})
        self.connection.execute(
            f"INSERT INTO {name} ({', '.join(stored)}) VALUES ({', '.join('?' * len(stored))})", list(stored.values())
        )
        self._added[name] += 1
        return row_id, *values

    def update(self, name: str, row: Row) -> None:
        stored = self._as_stored(name, row)
        changes = ", ".join(f"{column} = ?" for column in list(stored)[1:])
        self.connection.execute(f"UPDATE {name} SET {changes} WHERE rowid = ?", [*list(stored.values())[1:], row[0]])

    def delete(self, name: str, condition: str, *values: object) -> None:
        self._added[name] -= self.connection.execute(f"DELETE FROM {name} {condition}", values).rowcount

    def keep_spare(self, name: str, row: Row) -> None:
        """A copy on another page, for `recover`."""
        if self.version > 1:
            self.insert("spares", (name, rows.encode(name, row)))

    def store_counts(self) -> None:
        for name, added in self._added.items():
            if added and self.version > 1:
                row_id, _, count = self._row_count(name)
                self.update("counts", (row_id, name, count + added))
        self._added.clear()

    def _row_count(self, name: str) -> Row:
        if not (found := self.select("counts", "WHERE name = ?", name)):
            raise self.damaged("a row of its table `counts` is missing")
        return found[0]

    def _as_stored(self, name: str, row: Row) -> dict[str, object]:
        # SQLite would turn −0 into 0, after the checksum was taken.
        row = tuple(value + 0.0 if isinstance(value, float) else value for value in row)
        stored = dict(zip(["rowid", *rows.COLUMNS[name]], row, strict=True))
        return stored | {"checksum": rows.checksum(name, row)} if self.version > 1 else stored
