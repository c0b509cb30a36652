"""Adds frames to a recording of format 1."""

import struct
import zlib
from collections.abc import Sequence
from typing import Any

from ..run import Frame, Setup
from ..schema import Stream
from ..tables import Tables

# The last frame of a timed recording is cut short; if the recording goes on, it is made whole.
_INSERT = """INSERT INTO frames VALUES (?, ?, ?, ?, ?, ?, ?, ?, ?) ON CONFLICT (stream, sequence) DO UPDATE SET
sample_count = excluded.sample_count, checksum = excluded.checksum, samples = excluded.samples
WHERE excluded.sample_count > sample_count"""


def frame_checksum(first_sample: int, sample_count: int, excitation_code: int, edges: bytes, samples: bytes) -> int:
    """A CRC-32, as a signed number."""
    head = struct.pack(">QHi", first_sample, sample_count, excitation_code) + edges
    return (zlib.crc32(samples, zlib.crc32(head)) ^ 0x80000000) - 0x80000000


def frame_of_row(row: Sequence[Any], setups: dict[int, Setup]) -> Frame | None:
    """None if it is damaged."""
    _, sequence, first, count, settings_id, excitation, checksum, edges, samples = row
    try:
        is_sound = checksum == frame_checksum(first, count, excitation, edges, samples) and isinstance(sequence, int)
        frame = Frame(sequence, first, count, setups[settings_id], excitation, edges, samples)
    except (KeyError, TypeError, struct.error):
        return None
    return frame if is_sound and frame.sample_count else None


class FrameStore:
    def __init__(self, tables: Tables) -> None:
        self._tables = tables
        self._settings_ids: dict[Setup, int] = {}
        self._unwritten: list[tuple[int, Frame]] = []

    def add(self, stream: Stream, frame: Frame) -> None:
        self._unwritten.append((stream.id, frame))

    def spans(self, stream: Stream, from_sequence: int) -> list[tuple[int, int]]:
        query = "SELECT sequence FROM frames WHERE stream = ? AND sequence >= ?"
        sequences = {sequence for (sequence,) in self._tables.query(query, stream.id, from_sequence)}
        sequences |= {frame.sequence for one, frame in self._unwritten if one == stream.id}
        firsts = sorted(each for each in sequences if each == from_sequence or each - 1 not in sequences)
        ends = sorted(each + 1 for each in sequences if each + 1 not in sequences and each >= from_sequence)
        return list(zip([first for first in firsts if first >= from_sequence], ends, strict=True))

    def write(self, _streams: Sequence[Stream], *, is_last: bool) -> None:  # noqa: ARG002
        for stream_id, (sequence, first, count, setup, excitation, edges, samples) in self._unwritten:
            checksum = frame_checksum(first, count, excitation, edges, samples)
            row = stream_id, sequence, first, count, self._settings_id(setup), excitation, checksum, edges, samples
            self._tables.connection.execute(_INSERT, row)
        self._unwritten.clear()

    def _settings_id(self, setup: Setup) -> int:
        if setup not in self._settings_ids:
            self._tables.connection.execute("INSERT OR IGNORE INTO settings VALUES (NULL, ?, ?, ?, ?)", setup)
            query = "SELECT id FROM settings WHERE (gain_codes, divider_ppm, mode, flags) = (?, ?, ?, ?)"
            self._settings_ids[setup] = self._tables.query(query, *setup)[0][0]
        return self._settings_ids[setup]
