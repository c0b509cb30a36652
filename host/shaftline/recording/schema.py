"""The tables of a recording, and opening one."""

import sqlite3
from dataclasses import dataclass
from pathlib import Path

from shaftline_wire.envelope import Header
from shaftline_wire.messages import SETTING_SIMULATED, Settings

from ..base.errors import InputError
from ..base.files import SQLITE_MAGIC, read_head
from .card.finding import is_log

FORMAT_VERSION = 2
APPLICATION_ID = 0x53484654  # "SHFT"
SUFFIX = ".shaft"
PAGE_BYTES = 16384
_HEADER_BYTES = 100

# A row is its `id`, these columns, and a checksum of them all. Format 1 has only these columns.
TABLES = {
    "about": "key TEXT, value TEXT",
    "streams": "node INTEGER, node_id BLOB, boot_id BLOB, sample_rate_hz INTEGER, channel_count INTEGER, "
    "simulated INTEGER, start_sequence INTEGER, start_sample INTEGER, end_sample INTEGER, position INTEGER",
    "calibrations": "utc TEXT, stage TEXT, node_id BLOB, channel TEXT, kind TEXT, value REAL, "
    "deviation_mv_per_v REAL, samples INTEGER, excitation_v REAL",
    "marks": "time_s REAL, name TEXT",
    "nmea": "time_s REAL, sentence TEXT",
    "clock": "stream INTEGER, sample INTEGER, host_time_s REAL, round_trip_s REAL",
    "health": "stream INTEGER, sample INTEGER, battery_mv INTEGER, signal_dbm INTEGER, overruns INTEGER, "
    "converter_faults INTEGER",
    "links": "damaged_frames INTEGER, foreign_frames INTEGER",  # its id is the node
    "counts": "name TEXT, row_count INTEGER",
    "spares": "name TEXT, content BLOB",
    "chunks": "stream INTEGER, sequence INTEGER, frame_count INTEGER, first_sample INTEGER, sample_count INTEGER, "
    "edge_count INTEGER",  # and, after its checksum, its `body`
}
# A file's own statements are compared with these, so they can change only with the format's version.
STATEMENTS = [
    *(
        f"CREATE TABLE {name} (id INTEGER PRIMARY KEY, {columns}, checksum INTEGER{', body BLOB' * (name == 'chunks')})"
        for name, columns in TABLES.items()
    ),
    "CREATE INDEX places ON chunks (stream, sequence, frame_count, first_sample, sample_count, edge_count, checksum)",
    """CREATE VIEW gaps AS
WITH pieces AS (
    SELECT node, stream, sequence, sequence + frame_count AS next_sequence,
        position + first_sample - start_sample AS start, sample_count AS length
    FROM chunks JOIN streams ON streams.id = stream
    UNION ALL
    SELECT node, id, NULL, NULL, max(position + end_sample - start_sample), 0 FROM streams GROUP BY node
), steps AS (
    SELECT *, lag(start + length, 1, 0) OVER walk AS expected, lag(stream, 1, stream) OVER walk AS last_stream,
        lag(next_sequence) OVER walk AS expected_sequence
    FROM pieces WINDOW walk AS (PARTITION BY node ORDER BY start)
)
SELECT node, expected AS first_sample, start - expected AS sample_count,
    CASE WHEN stream != last_stream THEN 'restart' WHEN sequence = expected_sequence THEN 'node' ELSE 'link' END
    AS cause
FROM steps WHERE start > expected""",
]


@dataclass
class Stream:
    """What one node sent between two of its restarts. Sample numbers are the node's own, from its boot."""

    id: int
    node: int  # from 1, in the order of --node
    node_id: bytes
    boot_id: bytes
    sample_rate_hz: int
    channel_count: int
    simulated: bool
    start_sequence: int
    start_sample: int
    end_sample: int
    position: int  # of `start_sample` among the recording's samples of this node

    @staticmethod
    def of(header: Header, settings: Settings, start_sequence: int, start_sample: int) -> "Stream":
        """A new one, of the boot that sent this header."""
        return Stream(
            id=0,
            node=settings.node_number,
            node_id=header.node_id,
            boot_id=header.boot_id,
            sample_rate_hz=settings.sample_rate_hz,
            channel_count=settings.channel_count,
            simulated=bool(settings.flags & SETTING_SIMULATED),
            start_sequence=start_sequence,
            start_sample=start_sample,
            end_sample=start_sample,
            position=0,
        )

    def number_of(self, node_sample: int) -> int:
        return self.position + node_sample - self.start_sample


def is_recording(path: Path) -> bool:
    """Whether the file is to be treated as a recording, sound or not."""
    return is_log(path) or read_head(path, len(SQLITE_MAGIC)) == SQLITE_MAGIC or path.suffix.lower() == SUFFIX


def connect(path: Path, *, writable: bool) -> sqlite3.Connection:
    header = read_head(path, _HEADER_BYTES)
    if not header:
        raise InputError(f"{path}: the file is empty. Copy it again from the laptop that recorded it.")
    is_ours = header[68:72] == APPLICATION_ID.to_bytes(4, "big")
    if not header.startswith(SQLITE_MAGIC) or (len(header) == _HEADER_BYTES and not is_ours):
        raise InputError(
            f"{path}: not a shaftline recording. Name a file made by `shaftline record`. If it was one, "
            f"{_recover_advice(path)}"
        )
    if (version := int.from_bytes(header[60:64], "big")) > FORMAT_VERSION:
        raise InputError(
            f"{path}: recording format {version} is newer than this shaftline. Install a newer one. If there is "
            f"none, the file is damaged: {_recover_advice(path)}"
        )
    # A journal means that a recorder is at work or was killed; undoing its last step needs write access.
    has_journal = path.with_name(path.name + "-journal").exists()
    stated_bytes = int.from_bytes(header[16:18], "big") * int.from_bytes(header[28:32], "big")
    if not has_journal and path.stat().st_size < max(stated_bytes, _HEADER_BYTES):
        raise InputError(
            f"{path}: the recording is cut off at byte {path.stat().st_size:,}. Copy it again from the laptop "
            f"that recorded it. Failing that, {_recover_advice(path)}"
        )
    # The authority is left empty, so that a Windows network path is not taken for one.
    uri = "file://" + ("" if path.resolve().as_uri().startswith("file:///") else "//")
    uri += path.resolve().as_uri().removeprefix("file://")
    try:  # one thread may open it for another
        return sqlite3.connect(
            f"{uri}?mode={'rw' if writable or has_journal else 'ro'}", uri=True, check_same_thread=False
        )
    except sqlite3.Error as error:
        raise damaged(path, error) from None


def is_locked(error: object) -> bool:
    return getattr(error, "sqlite_errorcode", 0) & 0xFF in (sqlite3.SQLITE_BUSY, sqlite3.SQLITE_LOCKED)


def damaged(path: Path, cause: object) -> InputError:
    if is_locked(cause):
        return InputError(f"{path}: another program holds it locked. Close it there, and try again.")
    return InputError(
        f"{path}: the recording cannot be read ({cause}). Copy it again from the original. Failing that, "
        f"{_recover_advice(path)}"
    )


def _recover_advice(path: Path) -> str:
    return f'`shaftline recover "{path}" --out NEW.shaft` saves what it still holds.'
