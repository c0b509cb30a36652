"""What earlier runs found, so that a run reads only what is new. It can be deleted at any time."""

import json
from collections.abc import Iterable
from contextlib import suppress
from pathlib import Path

from ...base.errors import InputError
from ..ledger import store
from .job import Done, Job, ShipText

CACHE = store.Kind(
    "fleet cache",
    0x53484643,  # "SHFC"
    1,
    (
        "CREATE TABLE results (job TEXT PRIMARY KEY, ship_json TEXT NOT NULL, entry_json TEXT NOT NULL,"
        " checksum INTEGER NOT NULL)",
    ),
    "Delete it, and every file is read again.",
)


class Cache:
    def __init__(self, path: Path | None) -> None:
        self._path = path
        self.warnings: list[str] = []

    def recall(self, jobs: Iterable[Job]) -> dict[Job, Done]:
        if self._path is None:
            return {}
        known: dict[Job, Done] = {}
        ships: dict[str, ShipText] = {}
        with store.transaction(self._path, CACHE, writing=False) as connection:
            for job in jobs if connection else ():
                assert connection
                for _, ship, entry, checksum in connection.execute("SELECT * FROM results WHERE job = ?", (job.key,)):
                    with suppress(ValueError, TypeError):  # a row that is not sound is read again
                        done = Done(store.unpack(entry), ships.setdefault(ship, ShipText(*json.loads(ship))))
                        if store.checksum(ship + entry) == checksum:
                            known[job] = done
        return known

    def keep(self, job: Job, done: Done) -> None:
        """At once, so that a run which is stopped has lost nothing."""
        if self._path is None:
            return
        ship, entry = json.dumps([done.ship.text, done.ship.origin]), store.pack(done.entry)
        try:
            with store.transaction(self._path, CACHE, writing=True) as connection:
                assert connection
                row = job.key, ship, entry, store.checksum(ship + entry)
                connection.execute("REPLACE INTO results VALUES (?, ?, ?, ?)", row)
        except InputError as error:
            self._path = None
            self.warnings.append(f"{error} The next run will read the files again; --cache chooses another place.")
