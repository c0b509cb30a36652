"""A row's bytes and its checksum. SQLite does not notice a changed byte inside a value, so each row keeps a CRC-32."""

import struct
import zlib
from collections.abc import Sequence
from itertools import repeat
from typing import Any

from .schema import TABLES

Row = tuple[Any, ...]  # its id first, and no checksum
_CODES = {"INTEGER": "q", "REAL": "d", "TEXT": "t", "BLOB": "b"}
COLUMNS = {name: [column.split()[0] for column in columns.split(", ")] for name, columns in TABLES.items()}
KINDS = {name: "q" + "".join(_CODES[one.split()[1]] for one in columns.split(", ")) for name, columns in TABLES.items()}
_NUMERIC = {name: struct.Struct(f">{kinds}") for name, kinds in KINDS.items() if set(kinds) <= {"q", "d"}}
_SEEDS = {name: zlib.crc32(name.encode()) for name in TABLES}
_TYPES = {"q": (int,), "d": (int, float), "t": (str,), "b": (bytes,)}  # SQLite keeps a whole real as an integer


def fits(name: str, row: Sequence[object]) -> bool:
    """Whether it has the table's columns and types."""
    kinds = KINDS[name]
    return len(row) == len(kinds) and all(isinstance(v, _TYPES[kind]) for v, kind in zip(row, kinds, strict=True))


def encode(name: str, row: Row) -> bytes:
    if layout := _NUMERIC.get(name):
        return layout.pack(*row)
    parts = []
    for value, kind in zip(row, KINDS[name], strict=True):
        if kind in "qd":
            parts.append(struct.pack(f">{kind}", value))
        else:
            content = value.encode() if kind == "t" else value
            parts += [struct.pack(">I", len(content)), content]
    return b"".join(parts)


def decode(name: str, content: bytes) -> Row:
    values, at = [], 0
    for kind in KINDS[name]:
        (value,) = struct.unpack_from(f">{kind if kind in 'qd' else 'I'}", content, at)
        at += 8 if kind in "qd" else 4 + value
        if kind in "tb":
            value = content[at - value : at].decode() if kind == "t" else content[at - value : at]
        values.append(value)
    return tuple(values)


def checksum(name: str, row: Row) -> int:
    return zlib.crc32(encode(name, row), _SEEDS[name])


def are_sound(name: str, stored: Sequence[Row]) -> bool:
    """As `is_sound` of each, but quicker for a day's rows of numbers."""
    if not stored or not (layout := _NUMERIC.get(name)):
        return all(is_sound(name, row) for row in stored)
    *columns, checksums = zip(*stored, strict=True)
    try:
        return tuple(map(zlib.crc32, map(layout.pack, *columns), repeat(_SEEDS[name]))) == checksums
    except struct.error:
        return False


def is_sound(name: str, stored: Row) -> bool:
    """`stored` is a row and its checksum, which may be any values at all."""
    try:
        return bool(checksum(name, stored[:-1]) == stored[-1])
    except (struct.error, TypeError, AttributeError, ValueError):
        return False
