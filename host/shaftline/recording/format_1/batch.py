"""A batch of stored frames as columns, checked without a step of Python a frame."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Flags, Integers
from ...base.compiled import compiled

_NUMBERS = ("sequence", "first_sample", "sample_count", "settings", "excitation_code", "checksum")
_FRAMES = "FROM frames WHERE stream = ? AND sequence > ? AND sequence <= ? ORDER BY sequence LIMIT ?"
ROW_QUERY = f"SELECT {', '.join(_NUMBERS)}, edges, samples {_FRAMES}"
# One row for the whole batch, so that SQLite does the joining, and without Python's lock.
_JOINED = [f"group_concat({name})" for name in (*_NUMBERS, "length(edges)", "length(samples)")]
_JOINED += ["group_concat(edges, '')", "group_concat(samples, '')"]
JOINED_QUERY = f"SELECT {', '.join(f'CAST({part} AS BLOB)' for part in _JOINED)} FROM ({ROW_QUERY})"
_Bytes = NDArray[np.uint8]


def _crc_tables() -> NDArray[np.uint32]:
    """For CRC-32 eight bytes at a time."""
    first = np.arange(256, dtype=np.uint32)
    for _ in range(8):
        first = np.where(first & 1, (first >> 1) ^ np.uint32(0xEDB88320), first >> 1)
    tables = [first]
    for _ in range(7):
        tables.append((tables[-1] >> 8) ^ first[tables[-1] & 0xFF])
    return np.array(tables)


_CRC = _crc_tables()


@compiled
def _crc_on(crc: int, data: _Bytes) -> int:
    whole = len(data) // 8 * 8
    for word in range(whole // 8):
        at = np.uint64(8 * word)
        following = 0
        for place in range(8):
            following ^= _CRC[7 - place, np.uint8(data[at + np.uint64(place)] ^ (crc >> 8 * place))]
        crc = following
    for byte in data[whole:]:
        crc = _CRC[0, np.uint8(byte ^ crc)] ^ (crc >> 8)
    return crc


@compiled
def _checksums(heads: _Bytes, edges: _Bytes, edge_ends: Integers, samples: _Bytes, sample_ends: Integers) -> Integers:
    """As `store.frame_checksum`."""
    checksums = np.empty(len(heads), np.int64)
    for frame in range(len(heads)):
        crc = _crc_on(_crc_on(0xFFFFFFFF, heads[frame]), edges[edge_ends[frame] : edge_ends[frame + 1]])
        checksums[frame] = (
            _crc_on(crc, samples[sample_ends[frame] : sample_ends[frame + 1]]) ^ 0x7FFFFFFF
        ) - 0x80000000
    return checksums


@compiled
def _parse_integers(text: _Bytes, numbers: Integers) -> bool:
    """Whether `text` is as many integers as `numbers` holds, between commas."""
    count, value, sign = 0, 0, 1
    for character in text:
        if 48 <= character <= 57:
            value = 10 * value + (character - 48)
        elif character == 45:
            sign = -1
        elif character == 44 and count + 1 < len(numbers):
            numbers[count] = sign * value
            count, value, sign = count + 1, 0, 1
        else:
            return False
    numbers[count] = sign * value
    return count + 1 == len(numbers)


@dataclass(frozen=True)
class Batch:
    sequences: Integers
    first_samples: Integers
    sample_counts: Integers
    settings_ids: Integers
    excitation_codes: Integers
    checksums: Integers
    edge_ends: Integers  # in `edges`, after a leading 0
    sample_ends: Integers
    edges: bytes
    samples: bytes

    @staticmethod
    def of_joined(row: Sequence[bytes | None]) -> "Batch | None":
        """None if a value is damaged, or if this SQLite is an old one that joins only up to a zero byte."""
        *texts, edges, samples = (part or b"" for part in row)
        columns = np.empty((len(texts), texts[0].count(b",") + 1), np.int64)
        pairs = zip(texts, columns, strict=True)
        if not all(text and _parse_integers(np.frombuffer(text, np.uint8), column) for text, column in pairs):
            return None
        is_whole = (columns[-2].sum(), columns[-1].sum()) == (len(edges), len(samples))
        return Batch._of_columns(columns, edges, samples) if is_whole and (np.diff(columns[0]) > 0).all() else None

    @staticmethod
    def of_rows(rows: Sequence[Sequence[Any]]) -> "Batch":
        """A value of the wrong type is replaced by one that fails the frame's checks."""
        numbers = [[value if isinstance(value, int) else -1 for value in row[:-2]] for row in rows]
        edges, samples = ([row[at] if isinstance(row[at], bytes) else b"?" for row in rows] for at in (-2, -1))
        columns = np.vstack((np.array(numbers).T, list(map(len, edges)), list(map(len, samples))))
        return Batch._of_columns(columns, b"".join(edges), b"".join(samples))

    @staticmethod
    def _of_columns(columns: Integers, edges: bytes, samples: bytes) -> "Batch":
        edge_ends, sample_ends = np.cumsum(np.pad(columns[-2:], ((0, 0), (1, 0))), axis=1)
        sequences, firsts, counts, settings, excitations, checksums = columns[:-2]
        return Batch(
            sequences=sequences,
            first_samples=firsts,
            sample_counts=counts,
            settings_ids=settings,
            excitation_codes=excitations,
            checksums=checksums,
            edge_ends=edge_ends,
            sample_ends=sample_ends,
            edges=edges,
            samples=samples,
        )

    def is_sound(self, bytes_per_sample: int, settings_ids: Sequence[int]) -> Flags:
        heads = np.empty(len(self.sequences), [("first", ">u8"), ("count", ">u2"), ("excitation", ">i4")])
        heads["first"], heads["count"] = self.first_samples, self.sample_counts
        heads["excitation"] = self.excitation_codes
        edges, samples = np.frombuffer(self.edges, np.uint8), np.frombuffer(self.samples, np.uint8)
        checksums = _checksums(
            heads.view(np.uint8).reshape(len(heads), -1), edges, self.edge_ends, samples, self.sample_ends
        )
        sound: Flags = (
            (checksums == self.checksums)
            & (heads["excitation"] == self.excitation_codes)
            & (np.diff(self.sample_ends) == bytes_per_sample * self.sample_counts)
            & np.isin(self.settings_ids, settings_ids)
        )
        return sound
