"""Recordings read as docs/recordings.md describes them, with none of shaftline's code; and turned into format 1."""

import sqlite3
import struct
import zlib
from contextlib import closing
from pathlib import Path

import numpy as np
from pcodec import standalone

FORMAT_1_SAMPLE = Path(__file__).parent / "samples" / "recording-1.shaft"
HEAD = struct.Struct(">8sIIIH8s8sHBBqqqIIIHIBB")


def frames_of_chunk(body):
    """Stream, sequence, first sample, samples a channel, settings, excitation code, edges and samples of each."""
    magic, crc, length, stream, _, _, _, _, channels, _, _, sequence, first, count, _, _, *settings = HEAD.unpack_from(
        body
    )
    assert (magic, crc, length) == (b"SHFTCHNK", zlib.crc32(body[12:]), len(body))
    parts, at = [], HEAD.size
    for _ in range(1 + channels):
        parts.append(body[at + 4 : at + 4 + int.from_bytes(body[at : at + 4], "big")])
        at += 4 + len(parts[-1])
    table = zlib.decompress(parts[0])
    codes = np.column_stack([standalone.simple_decompress(part) for part in parts[1:]])
    samples, edges = codes.astype(">i4").view(np.uint8).reshape(-1, 4)[:, 1:].tobytes(), memoryview(table)[7 * count :]
    at = 0
    for length, excitation, edge_count in struct.iter_unpack(">HiB", table[: 7 * count]):
        own = bytes(edges[: 4 * edge_count]), samples[at : at + 3 * channels * length]
        yield stream, sequence, first, length, tuple(settings), excitation, *own
        sequence, first, at, edges = sequence + 1, first + length, at + len(own[1]), edges[4 * edge_count :]


def fill_frames(bodies, target):
    """The `frames` and `settings` of format 1."""
    ids = {}
    for body in bodies:
        for stream, sequence, first, count, settings, excitation, edges, samples in frames_of_chunk(body):
            crc = zlib.crc32(struct.pack(">QHi", first, count, excitation) + edges + samples)
            place = stream, sequence, first, count, ids.setdefault(settings, len(ids) + 1)
            row = *place, excitation, crc - (crc >> 31 << 32), edges, samples
            target.execute("INSERT INTO frames VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?)", row)
    target.executemany("INSERT INTO settings VALUES (?, ?, ?, ?, ?)", [(ids[each], *each) for each in ids])


def bodies_of(connection):
    return [body for (body,) in connection.execute("SELECT body FROM chunks ORDER BY stream, sequence")]


def format_1_statements():
    with closing(sqlite3.connect(f"{FORMAT_1_SAMPLE.as_uri()}?mode=ro", uri=True)) as sample:
        return dict(sample.execute("SELECT name, sql FROM sqlite_master WHERE sql NOTNULL"))


def query(path, sql):
    """In format 2, `frames` and `settings` are made for the query."""
    with closing(sqlite3.connect(path, timeout=30)) as connection:
        if "frames" in sql.split() and connection.execute("PRAGMA user_version").fetchone() == (2,):
            bodies = bodies_of(connection)
            for name in ("frames", "settings"):
                connection.execute(format_1_statements()[name].replace("TABLE", "TEMP TABLE"))
            fill_frames(bodies, connection)
        return connection.execute(sql).fetchall()


def as_format_1(path):
    """Rewrite it as the released recorder would have. Plain SQL can then alter it, as no checksum stands in the way."""
    with closing(sqlite3.connect(path)) as new, closing(sqlite3.connect(":memory:")) as old:
        if new.execute("PRAGMA user_version").fetchone() == (1,):
            return path
        old.executescript("PRAGMA page_size = 16384; PRAGMA application_id = 0x53484654; PRAGMA user_version = 1")
        old.executescript(";".join(format_1_statements().values()))
        for name in ("about", "streams", "calibrations", "health", "clock", "links", "marks", "nmea"):
            columns = [row[1] for row in old.execute(f"PRAGMA table_info({name})")]
            columns[0] = "id" if name == "links" else columns[0]
            rows = new.execute(f"SELECT {', '.join(columns)} FROM {name} ORDER BY id")
            old.executemany(f"INSERT INTO {name} VALUES ({', '.join('?' * len(columns))})", rows)
        fill_frames(bodies_of(new), old)
        old.commit()
        content = old.serialize()
    Path(path).write_bytes(content)
    return path
