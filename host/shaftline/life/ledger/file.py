"""The ledger: one shaft's ship file and entries, in one SQLite file."""

import sqlite3
from dataclasses import dataclass, field
from json import JSONDecodeError
from pathlib import Path

from pydantic import ValidationError

from ...base.errors import InputError
from ...ship.file import ShipFile, parse_ship
from ...ship.particulars import Particulars
from ..entry import Entry
from ..timeline import arrange
from ..totals import Life, add_up
from . import store

MAX_ENTRIES = 100_000
LEDGER = store.Kind(
    "ledger",
    0x53484C46,  # "SHLF"
    1,
    (
        "CREATE TABLE shaft (revision INTEGER NOT NULL, entry_count INTEGER NOT NULL, ship_toml TEXT NOT NULL,"
        " checksum INTEGER NOT NULL)",
        "CREATE TABLE entries (identity TEXT PRIMARY KEY, entry_json TEXT NOT NULL, checksum INTEGER NOT NULL)",
    ),
    "Restore it from a copy, or add the recordings to a new ledger.",
)


@dataclass(frozen=True)
class Ledger:
    ship_file: ShipFile
    entries: dict[str, Entry] = field(default_factory=dict)  # by identity
    revision: int = 0

    def life(self) -> Life:
        return add_up(arrange(self.entries.values()), Particulars(self.ship_file))


def load(path: Path) -> Ledger | None:
    """None if there is none yet."""
    with store.transaction(path, LEDGER, writing=False) as connection:
        if connection is None:
            return None
        shaft = connection.execute("SELECT * FROM shaft").fetchall()
        if len(shaft) != 1:
            raise store.damaged(path, LEDGER, "its ship file is missing")
        revision, entry_count, *ship = shaft[0]
        rows = connection.execute("SELECT * FROM entries")
        try:
            entries = {identity: store.unpack(_checked(path, *row)) for identity, *row in rows}
        except (ValidationError, JSONDecodeError):
            raise store.damaged(path, LEDGER, "an entry is not understood") from None
    if len(entries) != entry_count:
        raise store.damaged(path, LEDGER, f"it holds {len(entries)} entries of {entry_count}")
    return Ledger(parse_ship(_checked(path, *ship), f"the ship file inside {path}"), entries, revision)


def load_existing(path: Path) -> Ledger:
    if (ledger := load(path)) is None:
        problem = "the file is empty" if path.exists() else "no such ledger"
        raise InputError(f"{path}: {problem}. Check the name, or start one with `shaftline life add`.")
    return ledger


def save(path: Path, before: Ledger, after: Ledger) -> bool:
    """In one step. False, with nothing written, if another program has changed the ledger since `before`."""
    if len(after.entries) > MAX_ENTRIES:
        raise InputError(f"{path}: a ledger holds at most {MAX_ENTRIES:,} recordings. Record longer files.")
    with store.transaction(path, LEDGER, writing=True) as connection:
        assert connection
        if _revision(connection) != before.revision:
            return False
        connection.executemany("DELETE FROM entries WHERE identity = ?", zip(before.entries.keys() - after.entries))
        for identity, entry in after.entries.items():
            if entry != before.entries.get(identity):
                text = store.pack(entry)
                connection.execute("REPLACE INTO entries VALUES (?, ?, ?)", (identity, text, store.checksum(text)))
        connection.execute("DELETE FROM shaft")
        ship_toml = after.ship_file.text
        row = before.revision + 1, len(after.entries), ship_toml, store.checksum(ship_toml)
        connection.execute("INSERT INTO shaft VALUES (?, ?, ?, ?)", row)
    return True


def _revision(connection: sqlite3.Connection) -> int:
    return int(connection.execute("SELECT total(revision) FROM shaft").fetchone()[0])


def _checked(path: Path, text: object, checksum: object) -> str:
    if not isinstance(text, str) or store.checksum(text) != checksum:
        raise store.damaged(path, LEDGER, "a row fails its checksum")
    return text
