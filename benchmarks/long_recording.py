"""A recording of any length: ten simulated minutes of steady running, laid end to end."""

import sqlite3
from contextlib import closing
from importlib import resources
from pathlib import Path

from shaftline.recording.schema import frame_checksum
from shaftline.ship.file import load_ship
from shaftline.ship.particulars import Particulars
from shaftline.simulator.trial import simulate_trial

TANKER = Path(str(resources.files("shaftline") / "examples" / "tanker.toml"))
PIECE_S = 600


def make_long_recording(path: Path, duration_s: int) -> int:
    """Return its samples. The duration is rounded down to whole pieces."""
    simulate_trial(Particulars(load_ship(TANKER)), "steady", path, duration_s=PIECE_S)
    with closing(sqlite3.connect(path)) as connection, connection:
        frames = connection.execute("SELECT * FROM frames ORDER BY sequence").fetchall()
        notes = {name: connection.execute(f"SELECT * FROM {name}").fetchall() for name in ("clock", "health")}
        length, pieces = sum(frame[3] for frame in frames), duration_s // PIECE_S
        for piece in range(1, pieces):
            shift = piece * length
            connection.executemany(
                "INSERT INTO frames VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)",
                (
                    (
                        stream,
                        sequence + piece * len(frames),
                        first + shift,
                        count,
                        settings,
                        excitation,
                        frame_checksum(first + shift, count, excitation, edges, samples),
                        edges,
                        samples,
                    )
                    for stream, sequence, first, count, settings, excitation, _, edges, samples in frames
                ),
            )
            clocks = [(one, at + shift, time_s + piece * PIECE_S, trip_s) for one, at, time_s, trip_s in notes["clock"]]
            connection.executemany("INSERT INTO clock VALUES (?, ?, ?, ?)", clocks)
            healths = [(one, at + shift, *rest) for one, at, *rest in notes["health"]]
            connection.executemany("INSERT INTO health VALUES (?, ?, ?, ?, ?, ?)", healths)
        connection.execute("UPDATE streams SET end_sample = ?", (pieces * length,))
    return int(pieces * length)
