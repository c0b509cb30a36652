import numpy as np
import pytest

from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.signals.block import Block
from shaftline.signals.opening import open_source
from shaftline.signals.source import Selection


@pytest.fixture
def logged(tmp_path):
    """Writes columns, by their headings, as a CSV file."""

    def write(columns):
        import pyarrow as pa
        from pyarrow import csv

        path = tmp_path / f"log-{len(list(tmp_path.glob('log-*')))}.csv"
        length = max(np.size(values) for values in columns.values())
        csv.write_csv(
            pa.table({name: np.broadcast_to(values, length).copy() for name, values in columns.items()}), path
        )
        return path

    return write


@pytest.fixture
def read_stress(tanker):
    """All of a file's samples, what was read, and the warnings."""

    def read(path, ship=tanker, **options):
        ship_file = load_ship(ship)
        with open_source(path, ship_file) as source:
            stress = source.stress(Selection(**options), Particulars(ship_file))
            return Block.join(list(stress.blocks())), stress.origin, " ".join(source.warnings + stress.signal.warnings)

    return read
