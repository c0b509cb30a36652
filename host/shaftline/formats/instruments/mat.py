"""MATLAB files: up to version 7 through SciPy, a variable at a time; version 7.3 as HDF5, a block at a time."""

import importlib.util
import re
import struct
import zlib
from collections.abc import Callable, Iterator
from contextlib import nullcontext
from functools import partial
from pathlib import Path
from typing import Any, BinaryIO

import numpy as np

from ...base.files import open_input, read_head
from ..libraries import heeded, install_advice, load_extra, read_as
from ..table import check_unpacked_size
from .channels import ChannelTable
from .mat_tables import table_channels
from .named_arrays import Variables, channels_of, is_numeric, stated_zero_s
from .spool import Spool

_KIND = "a MATLAB file"
_HEADER_BYTES = 128
_COMPRESSED = 15
_OPAQUE = 17  # the class of a table, and of MATLAB's other objects
_MAX_DEPTH = 8
_HELD_VALUES = 1 << 14  # a larger array is kept on disk


def mat_version(head: bytes) -> str | None:
    """Version 4, which some instruments still write, has no mark: it starts with its first variable's header."""
    if head.startswith((b"MATLAB", b"Octave")) and head[126:128] in (b"IM", b"MI"):
        return "7.3" if head[124:128] in (b"\0\2IM", b"\2\0MI") else "5"
    for order, first_kind in (("<", 0), (">", 1000)) if len(head) > 20 else ():
        kind, _, _, is_complex, name_size = struct.unpack_from(f"{order}5I", head)
        if 0 <= kind - first_kind <= 52 and is_complex < 2 and re.fullmatch(rb"[ -~]+\0+", head[20 : 20 + name_size]):
            return "4"
    return None


class _OneVariable:
    """The file as if it held only one of its variables."""

    def __init__(self, file: BinaryIO, start: int, end: int) -> None:
        self._file = file
        self._skipped = start - _HEADER_BYTES
        self._end = end - self._skipped
        self._place = 0

    def tell(self) -> int:
        return self._place

    def seek(self, offset: int, whence: int = 0) -> int:
        self._place = offset + (0, self._place, self._end)[whence]
        return self._place

    def read(self, size: int) -> bytes:
        self._file.seek(self._place + self._skipped * (self._place >= _HEADER_BYTES))
        content = self._file.read(max(0, min(size, self._end - self._place)))
        self._place += len(content)
        return content


class _SpooledArray:
    """A vector or a matrix on disk, a channel after a channel."""

    def __init__(self, array: Any, spool: Spool) -> None:
        self.dtype, self.shape, self.size, self.ndim = array.dtype, array.shape, array.size, array.ndim
        self._length = max(array.shape)
        self._values = spool.add(np.atleast_2d(np.moveaxis(array, int(np.argmax(array.shape)), -1)))

    def __getitem__(self, where: Any) -> Any:
        span, place = (where, 0) if self.ndim == 1 else where if isinstance(where[0], slice) else where[::-1]
        return self._values[place * self._length + span.start : place * self._length + span.stop]


def _parts(path: Path, file: BinaryIO) -> list[_OneVariable]:
    """All variables but objects. Each states its unpacked size and its class in its first bytes."""
    header = file.read(_HEADER_BYTES)
    order = "<" if header[-2:] == b"IM" else ">"
    (objects_at,), parts, total_bytes = struct.unpack_from(f"{order}Q", header, 116), [], 0
    while len(tag := file.read(8)) == 8:
        kind, size = struct.unpack(f"{order}2I", tag)
        start, first = file.tell() - 8, file.read(min(size, 1024))
        first = zlib.decompressobj().decompress(first, 20) if kind == _COMPRESSED else tag + first
        _, size_bytes, _, _, flags = struct.unpack_from(f"{order}5I", first.ljust(20, b"\0"))
        total_bytes += size_bytes
        if flags & 0xFF != _OPAQUE and start != objects_at:
            parts.append(_OneVariable(file, start, start + 8 + size))
        file.seek(start + 8 + size)
    check_unpacked_size(path, total_bytes)
    return parts


def _flattened(name: str, value: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
    if depth > _MAX_DEPTH:
        return
    if isinstance(value, dict):
        for key, inner in value.items():
            if not key.startswith("__"):
                yield from _flattened(f"{name}.{key}" if name else key, inner, depth + 1)
    elif isinstance(value, list):
        for place, inner in enumerate(value, 1):
            yield from _flattened(f"{name}({place})", inner, depth + 1)
    else:
        yield name, value if isinstance(value, str) else np.asarray(value)


def _variables(path: Path, version: str) -> Variables:
    from scipy.io import loadmat

    def kept(part: Any) -> Variables:
        return {
            name: _SpooledArray(value, spool)
            if is_numeric(value) and value.size > _HELD_VALUES and value.ndim < 3
            else value
            for name, value in _flattened("", loadmat(part, simplify_cells=True))
        }

    spool = Spool()
    with open_input(path) as file:
        if version == "4":
            check_unpacked_size(path, path.stat().st_size)
            return kept(file)
        return {name: value for part in _parts(path, file) for name, value in kept(part).items()}


def _has_objects(path: Path, version: str) -> bool:
    """Their contents lie in a part of their own."""
    if version == "7.3":
        import h5py  # type: ignore[import-untyped]

        with h5py.File(path, "r") as file:
            return "#subsystem#" in file
    return version == "5" and bool(read_head(path, _HEADER_BYTES)[116:124].strip(b"\0 "))


def open_mat(path: Path, version: str) -> ChannelTable:
    warnings: list[str] = []
    opener: Callable[[], Any]
    with read_as(path, _KIND), heeded(warnings):
        if version == "7.3":
            from .hdf5 import opened_variables

            opener = partial(opened_variables, path)
        else:
            opener = partial(nullcontext, _variables(path, version))
        variables: Any
        with opener() as variables:
            channels, zero_utc_s = channels_of(path, variables), stated_zero_s(variables)
        if _has_objects(path, version):
            if channels and importlib.util.find_spec("matio") is None:
                warnings.append(f"Its tables and other objects were left out. {install_advice('matlab')}")
            else:
                matio = load_extra(path, "a MATLAB file of tables or other objects", "matio", "matlab")
                check_unpacked_size(path, path.stat().st_size)
                channels += table_channels(matio, path, len(channels), warnings)
    zero_utc_s = 0.0 if any(channel.column.is_stamp for channel in channels) else zero_utc_s
    return ChannelTable(path, _KIND, channels, opener=opener, warnings=warnings, zero_utc_s=zero_utc_s)
