"""MATLAB files: up to version 7 through SciPy, held whole; version 7.3 through h5py, a block at a time."""

import re
import struct
import zlib
from collections.abc import Iterator
from contextlib import contextmanager, nullcontext
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..base.files import open_input
from .channels import Channel, ChannelTable
from .table import Column, EvenClock, check_unpacked_size, check_width, is_time_channel, read_as

_KIND = "a MATLAB file"
_COMPRESSED = 15
_MAX_DEPTH = 8
_RATE_NAME = re.compile(r"fs|(sample|sampling)_?(rate|freq|frequency)(_hz)?|rate_hz", re.IGNORECASE)
_NAME_LISTS = ("names", "labels", "channels", "channel_names", "colheaders")
_UNIT_LISTS = ("units", "channel_units")
_VALUES_NAME = re.compile(r"[._](data|values?|y)$", re.IGNORECASE)


def mat_version(head: bytes) -> str | None:
    """Version 4, which some instruments still write, has no mark: it starts with its first variable's header."""
    if head.startswith((b"MATLAB", b"Octave")) and head[126:128] in (b"IM", b"MI"):
        return "7.3" if head[124:128] in (b"\0\2IM", b"\2\0MI") else "5"
    for order, first_kind in (("<", 0), (">", 1000)) if len(head) > 20 else ():
        kind, _, _, is_complex, name_size = struct.unpack_from(f"{order}5I", head)
        if 0 <= kind - first_kind <= 52 and is_complex < 2 and re.fullmatch(rb"[ -~]+\0+", head[20 : 20 + name_size]):
            return "4"
    return None


def _unpacked_bytes(path: Path) -> int:
    """Each variable states its size in its first eight bytes."""
    total = 0
    with open_input(path) as file:
        order = "<" if file.read(128)[-2:] == b"IM" else ">"
        while len(tag := file.read(8)) == 8:
            kind, size = struct.unpack(f"{order}2I", tag)
            end = file.tell() + size
            if kind == _COMPRESSED:
                size = struct.unpack(f"{order}2I", zlib.decompressobj().decompress(file.read(min(size, 1024)), 8))[1]
            total += size
            file.seek(end)
    return total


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


def _hdf5_variables(group: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
    import h5py  # type: ignore[import-untyped]

    for key in group:
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        item = group[key]
        if isinstance(item, h5py.Group):
            yield from _hdf5_variables(item, depth + 1) if depth < _MAX_DEPTH else ()
        elif not (item.external or item.is_virtual or {"MATLAB_empty", "MATLAB_object_decode"} & set(item.attrs)):
            name = item.name[1:].replace("/", ".")
            if item.attrs.get("MATLAB_class") not in (b"char", "char"):
                yield name, item
            elif item.size < 1000:
                yield name, "".join(map(chr, np.ravel(item[()])))


def _part(name: str, axis: int, place: int, variables: dict[str, Any], start: int, end: int) -> Any:
    array = variables[name]
    return array[start:end] if array.ndim == 1 else array[start:end, place] if axis == 0 else array[place, start:end]


def _text_for(variables: dict[str, Any], name: str, *fields: str) -> str | None:
    """Beside `x` as `x_unit`, beside `s.data` as `s.unit`, or as catman puts it, in `x_Header.Unit`."""
    stem = _VALUES_NAME.sub("", name).casefold()
    keys = {f"{stem}{joint}{field}" for field in fields for joint in ("_", ".", "_header.")}
    return next((text for key, text in variables.items() if isinstance(text, str) and key.casefold() in keys), None)


def _listed(variables: dict[str, Any], name: str, fields: tuple[str, ...], width: int) -> list[str]:
    """A text for each column of a matrix, from a list beside it."""
    scope = name[: name.rfind(".") + 1]
    for key, texts in variables.items() if width > 1 else ():
        is_beside = key.startswith(scope) and key.removeprefix(scope).casefold() in fields
        if is_beside and isinstance(texts, np.ndarray) and texts.shape == (width,):
            return [text.strip() if isinstance(text, str) else "" for text in texts.tolist()]
    return []


def _rate_for(variables: dict[str, Any], name: str, lengths: dict[str, int]) -> float | None:
    """The rate in the same structure, or else in one around it. It is that of the longest arrays there."""
    rates = {
        key.rpartition(".")[0]: float(np.ravel(value[()])[0])
        for key, value in variables.items()
        if _RATE_NAME.fullmatch(key.rpartition(".")[2]) and _is_numeric(value) and value.size == 1
    }
    scope = name
    while scope:
        if 1e-6 <= rates.get(scope := scope.rpartition(".")[0], 0) <= 1e7:
            longest = max(length for other, length in lengths.items() if other.startswith(scope + "." * bool(scope)))
            return rates[scope] if lengths[name] >= 0.9 * longest else None
    return None


def _is_numeric(value: Any) -> bool:
    return not isinstance(value, str) and value.dtype.kind in "fiu"


def _channels(path: Path, variables: dict[str, Any]) -> list[Channel]:
    arrays = {
        name: array for name, array in variables.items() if _is_numeric(array) and array.size > 1 and array.ndim < 3
    }
    check_width(path, sum(array.size // max(array.shape) for array in arrays.values()))
    others = {name: value for name, value in variables.items() if name not in arrays}
    lengths = {name: max(array.shape) for name, array in arrays.items()}
    channels = []
    for name, array in arrays.items():
        length, axis = max(array.shape), int(np.argmax(array.shape))
        width, rate_hz = array.size // length, _rate_for(others, name, lengths)
        heading, unit = _text_for(others, name, "name", "signalname") or name, _text_for(others, name, "unit", "units")
        names, units = (_listed(others, name, fields, width) for fields in (_NAME_LISTS, _UNIT_LISTS))
        for place in range(width):
            numbered = heading if width == 1 else f"{heading} {place + 1}"
            column = Column.headed(names[place] if names else numbered, units[place] if units else unit)
            column = replace(column, clock=EvenClock(rate_hz) if rate_hz else None, group=str(length))
            channels.append(Channel(column, length, partial(_part, name, axis, place)))
    # A vector of times shows pauses, which a rate cannot.
    timed = {channel.column.group for channel in channels if is_time_channel(channel.column)}
    return [replace(c, column=replace(c.column, clock=None)) if c.column.group in timed else c for c in channels]


@contextmanager
def _opened_hdf5(path: Path) -> Iterator[dict[str, Any]]:
    import h5py

    with h5py.File(path, "r") as file:
        yield dict(_hdf5_variables(file))


def open_mat(path: Path, version: str) -> ChannelTable:
    with read_as(path, _KIND):
        if version == "7.3":
            with _opened_hdf5(path) as variables:
                return ChannelTable(path, _KIND, _channels(path, variables), partial(_opened_hdf5, path))
        from scipy.io import loadmat

        check_unpacked_size(path, path.stat().st_size if version == "4" else _unpacked_bytes(path))
        with open_input(path) as file:
            variables = dict(_flattened("", loadmat(file, simplify_cells=True)))
        return ChannelTable(path, _KIND, _channels(path, variables), partial(nullcontext, variables))
