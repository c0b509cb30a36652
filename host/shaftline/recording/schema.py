"""The tables of a recording, and opening one."""

import sqlite3
import struct
import zlib
from dataclasses import dataclass
from pathlib import Path

from ..base.errors import InputError
from ..base.files import SQLITE_MAGIC, read_head
from .notes import Calibration

FORMAT_VERSION = 1
APPLICATION_ID = 0x53484654  # "SHFT"
SUFFIX = ".shaft"
_HEADER_BYTES = 100

SCHEMA = f"""
PRAGMA page_size = 16384;
PRAGMA application_id = {APPLICATION_ID};
PRAGMA user_version = {FORMAT_VERSION};
CREATE TABLE about (key TEXT PRIMARY KEY, value TEXT NOT NULL);
CREATE TABLE streams (
    id INTEGER PRIMARY KEY, node INTEGER NOT NULL, node_id BLOB NOT NULL, boot_id BLOB NOT NULL,
    sample_rate_hz INTEGER NOT NULL, channel_count INTEGER NOT NULL, simulated INTEGER NOT NULL,
    start_sequence INTEGER NOT NULL, start_sample INTEGER NOT NULL, end_sample INTEGER NOT NULL,
    position INTEGER NOT NULL
);
CREATE TABLE settings (
    id INTEGER PRIMARY KEY, gain_codes INTEGER NOT NULL, divider_ppm INTEGER NOT NULL, mode INTEGER NOT NULL,
    flags INTEGER NOT NULL, UNIQUE (gain_codes, divider_ppm, mode, flags)
);
CREATE TABLE frames (
    stream INTEGER NOT NULL, sequence INTEGER NOT NULL, first_sample INTEGER NOT NULL,
    sample_count INTEGER NOT NULL, settings INTEGER NOT NULL, excitation_code INTEGER NOT NULL,
    checksum INTEGER NOT NULL, edges BLOB NOT NULL, samples BLOB NOT NULL, UNIQUE (stream, sequence)
);
CREATE TABLE health (
    stream INTEGER NOT NULL, sample INTEGER NOT NULL, battery_mv INTEGER NOT NULL, signal_dbm INTEGER NOT NULL,
    overruns INTEGER NOT NULL, converter_faults INTEGER NOT NULL
);
CREATE TABLE clock (
    stream INTEGER NOT NULL, sample INTEGER NOT NULL, host_time_s REAL NOT NULL, round_trip_s REAL NOT NULL
);
CREATE TABLE links (node INTEGER PRIMARY KEY, damaged_frames INTEGER NOT NULL, foreign_frames INTEGER NOT NULL);
CREATE TABLE marks (time_s REAL NOT NULL, name TEXT NOT NULL);
CREATE TABLE nmea (time_s REAL NOT NULL, sentence TEXT NOT NULL);
CREATE TABLE calibrations (
    utc TEXT NOT NULL, stage TEXT NOT NULL, node_id BLOB NOT NULL, channel TEXT NOT NULL, kind TEXT NOT NULL,
    value REAL NOT NULL, deviation_mv_per_v REAL NOT NULL, samples INTEGER NOT NULL, excitation_v REAL NOT NULL
);
CREATE VIEW gaps AS
WITH pieces AS (
    SELECT node, stream, sequence, position + first_sample - start_sample AS start, sample_count AS length
    FROM frames JOIN streams ON streams.id = stream
    UNION ALL
    SELECT node, max(id), NULL, position + end_sample - start_sample, 0 FROM streams GROUP BY node
), steps AS (
    SELECT *, lag(start + length, 1, 0) OVER walk AS expected, lag(stream, 1, stream) OVER walk AS last_stream,
        lag(sequence) OVER walk AS last_sequence
    FROM pieces WINDOW walk AS (PARTITION BY node ORDER BY start)
)
SELECT node, expected AS first_sample, start - expected AS sample_count,
    CASE WHEN stream != last_stream THEN 'restart' WHEN sequence = last_sequence + 1 THEN 'node' ELSE 'link' END
    AS cause
FROM steps WHERE start > expected;
"""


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

    def number_of(self, node_sample: int) -> int:
        return self.position + node_sample - self.start_sample


def frame_checksum(first_sample: int, sample_count: int, excitation_code: int, edges: bytes, samples: bytes) -> int:
    """SQLite does not notice a changed byte inside a value, so each frame keeps a CRC-32, as a signed number."""
    head = struct.pack(">QHi", first_sample, sample_count, excitation_code) + edges
    return (zlib.crc32(samples, zlib.crc32(head)) ^ 0x80000000) - 0x80000000


def is_recording(path: Path) -> bool:
    """Whether the file is to be treated as a recording, sound or not."""
    return read_head(path, len(SQLITE_MAGIC)) == SQLITE_MAGIC or path.suffix.lower() == SUFFIX


def connect(path: Path, *, writable: bool) -> sqlite3.Connection:
    header = read_head(path, _HEADER_BYTES)
    if not header:
        raise InputError(f"{path}: the file is empty. Copy it again from the laptop that recorded it.")
    is_ours = header[68:72] == APPLICATION_ID.to_bytes(4, "big")
    if not header.startswith(SQLITE_MAGIC) or (len(header) == _HEADER_BYTES and not is_ours):
        raise InputError(f"{path}: not a shaftline recording. Name a file made by `shaftline record`.")
    if (version := int.from_bytes(header[60:64], "big")) > FORMAT_VERSION:
        raise InputError(f"{path}: recording format {version} is newer than this shaftline. Install a newer one.")
    # A journal means that a recorder is at work or was killed; undoing its last step needs write access.
    has_journal = path.with_name(path.name + "-journal").exists()
    stated_bytes = int.from_bytes(header[16:18], "big") * int.from_bytes(header[28:32], "big")
    if not has_journal and path.stat().st_size < max(stated_bytes, _HEADER_BYTES):
        raise InputError(
            f"{path}: the recording is cut off at byte {path.stat().st_size:,}. Copy it again from the laptop "
            "that recorded it."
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


def damaged(path: Path, cause: object) -> InputError:
    return InputError(f"{path}: the recording cannot be read ({cause}). Copy it again from the original.")


def read_streams(connection: sqlite3.Connection) -> list[Stream]:
    return [Stream(*row) for row in connection.execute("SELECT * FROM streams ORDER BY id")]


def read_calibrations(connection: sqlite3.Connection) -> list[Calibration]:
    return [Calibration(*row) for row in connection.execute("SELECT * FROM calibrations ORDER BY rowid")]
