"""Opens any input, knowing it by its content."""

from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from ..base.errors import InputError
from ..formats.table import AS_FOUND, Reading
from ..recording.schema import is_recording
from ..ship.file import ShipFile, load_ship
from ..ship.particulars import Particulars
from .recorded.source import RecordingSource
from .source import Source


def open_source(path: Path, ship_file: ShipFile | None = None, reading: Reading = AS_FOUND) -> closing[Source]:
    """`ship_file` replaces the one inside a recording."""
    if is_recording(path):
        return closing(RecordingSource(path, ship_file))
    from ..formats.opening import open_table  # the readers of tables are slow to load
    from .table.source import TableSource

    return closing(TableSource(open_table(path, reading), ship_file))


@contextmanager
def open_with_ship(path: Path, ship_path: Path | None, reading: Reading) -> Iterator[tuple[Source, Particulars]]:
    ship_file = load_ship(ship_path) if ship_path else None
    with open_source(path, ship_file, reading) as source:
        if isinstance(source, RecordingSource):
            ship_file = source.ship_file
        if ship_file is None:
            raise InputError(f"{path}: only a recording carries its own ship file. Give one with --ship.")
        yield source, Particulars(ship_file)
