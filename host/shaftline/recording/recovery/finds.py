"""What a search of a damaged file has found. The rows wait in a temporary database, so that memory stays bounded."""

import marshal
import sqlite3
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..rows import Row
from ..run import Frame
from ..schema import Stream

COPIED_TABLES = ("marks", "nmea", "clock", "health", "links")
# Which of several versions of a row is believed, the least trusted first.
UNLISTED, SPARE, LISTED = 0, 1, 1 << 62


class FoundRows:
    def __init__(self) -> None:
        self.database = sqlite3.connect("")
        self.database.execute("CREATE TABLE found (name, id, trust, content, PRIMARY KEY (name, id)) WITHOUT ROWID")

    def close(self) -> None:
        self.database.close()

    def add(self, name: str, row: Row, trust: int) -> None:
        if 0 < row[0] < 1 << 62:
            self.database.execute(
                "INSERT INTO found VALUES (?, ?, ?, ?) ON CONFLICT (name, id) DO UPDATE "
                "SET trust = excluded.trust, content = excluded.content WHERE excluded.trust > trust",
                (name, row[0], trust, marshal.dumps(row)),
            )

    def each(self, name: str) -> Iterator[Row]:
        found = self.database.execute("SELECT content FROM found WHERE name = ? ORDER BY id", (name,))
        return (marshal.loads(content) for (content,) in found)

    def count(self, name: str) -> int:
        return int(self.database.execute("SELECT count(*) FROM found WHERE name = ?", (name,)).fetchone()[0])


@dataclass
class Salvage:
    frames: Iterator[tuple[Stream, Frame]]  # each has passed its checksum
    notes: list[str] = field(default_factory=list)  # what is lost or in doubt, apart from samples
