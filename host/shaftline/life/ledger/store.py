"""Entries in SQLite, for the ledger and for the fleet's cache."""

import json
import sqlite3
import zlib
from collections.abc import Iterator
from contextlib import closing, contextmanager
from dataclasses import asdict, dataclass
from pathlib import Path

from pydantic import TypeAdapter

from ...base.errors import InputError
from ...base.files import SQLITE_MAGIC, read_head
from ..entry import Entry

_ENTRY = TypeAdapter(Entry)
_STORED_NAMES = {"coverage": "footprint"}  # as format 1 spells them
_FIELD_NAMES = {stored: name for name, stored in _STORED_NAMES.items()}
_PATIENCE_S = 60.0


@dataclass(frozen=True)
class Kind:
    name: str
    application_id: int
    version: int
    tables: tuple[str, ...]
    cure: str  # for one that is damaged


def pack(entry: Entry) -> str:
    stored = {_STORED_NAMES.get(name, name): value for name, value in asdict(entry).items()}
    return json.dumps(stored, separators=(",", ":"))


def unpack(text: str) -> Entry:
    return _ENTRY.validate_python({_FIELD_NAMES.get(name, name): value for name, value in json.loads(text).items()})


def checksum(text: str) -> int:
    """SQLite does not notice a changed byte inside a value."""
    return zlib.crc32(text.encode())


def is_blank(path: Path) -> bool:
    """An empty file is what SQLite leaves of a first step that was cut short."""
    return not path.exists() or not read_head(path, 1)


@contextmanager
def transaction(path: Path, kind: Kind, *, writing: bool) -> Iterator[sqlite3.Connection | None]:
    """All of it or none. Writing makes the file if it is blank; reading a blank one gives None."""
    if is_blank(path) and not writing:
        yield None
        return
    foreign = InputError(f"{path}: not a shaftline {kind.name}, and it was left as it is. Give another name.")
    # While a journal lies beside it, a file's first page may not have been written yet.
    if not is_blank(path) and read_head(path, len(SQLITE_MAGIC)) != SQLITE_MAGIC and not _has_journal(path):
        raise foreign
    try:
        with closing(sqlite3.connect(path.resolve(), _PATIENCE_S, isolation_level=None)) as connection:
            connection.execute("PRAGMA synchronous = EXTRA")
            connection.execute("BEGIN IMMEDIATE" if writing else "BEGIN")
            owner, version, changes = (
                connection.execute(f"PRAGMA {name}").fetchone()[0]
                for name in ("application_id", "user_version", "schema_version")
            )
            is_new = not (owner or version or changes)
            if not is_new and owner != kind.application_id:
                raise foreign
            if version > kind.version:
                raise InputError(
                    f"{path}: {kind.name} format {version} is newer than this shaftline. Install a newer one."
                )
            if is_new and writing:
                pragmas = f"PRAGMA application_id = {kind.application_id}", f"PRAGMA user_version = {kind.version}"
                for statement in (*pragmas, *kind.tables):
                    connection.execute(statement)
            yield connection if writing or not is_new else None
            connection.execute("COMMIT")
    except sqlite3.OperationalError as error:
        if getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) == sqlite3.SQLITE_ERROR:
            raise damaged(path, kind, error) from None
        raise InputError(
            f"{path}: the {kind.name} cannot be {'written' if writing else 'opened'} ({error}), and is unchanged. "
            "Check its folder and the free space, and that no other program has it open."
        ) from None
    except (sqlite3.Error, UnicodeDecodeError) as error:
        raise damaged(path, kind, error) from None


def damaged(path: Path, kind: Kind, cause: object) -> InputError:
    return InputError(f"{path}: the {kind.name} is damaged ({cause}). {kind.cure}")


def _has_journal(path: Path) -> bool:
    return path.with_name(path.name + "-journal").exists()
