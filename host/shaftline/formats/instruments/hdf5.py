"""Plain HDF5, and MATLAB 7.3 which is built on it, through h5py."""

from collections.abc import Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from typing import Any

import h5py  # type: ignore[import-untyped]
import numpy as np

from ...base.errors import InputError
from ..encoding import decode_label
from ..libraries import heeded, read_as
from ..table import MAX_UNPACKED_BYTES, check_unpacked_size
from .channels import ChannelTable
from .named_arrays import Variables, channels_of, stated_zero_s

_KIND = "an HDF5 file"
_MAX_DEPTH = 8
_MAX_PACKING_RATIO = 2000  # deflate reaches about 1,030
_MAX_TEXTS = 10_000


class _Field:
    """One field of a data set of records."""

    ndim = 1

    def __init__(self, records: Any, name: str) -> None:
        self._values = records.fields(name)
        self.dtype, self.shape, self.size = records.dtype[name], records.shape, records.size

    def __getitem__(self, span: Any) -> Any:
        return self._values[span]


class _Packed:
    """A data set whose attributes say how to scale it and which value is none, as netCDF's do."""

    def __init__(self, item: Any) -> None:
        self._item = item
        self.dtype, self.shape, self.size, self.ndim = item.dtype, item.shape, item.size, item.ndim
        self.chunks = item.chunks

    def __getitem__(self, where: Any) -> Any:
        values, stated = self._item[where], self._item.attrs
        marks = [mark for key in ("_FillValue", "missing_value") for mark in np.ravel(stated.get(key, []))]
        factor, offset = (float(np.ravel(stated.get(*key))[0]) for key in (("scale_factor", 1), ("add_offset", 0)))
        return np.where(np.isin(values, marks), np.nan, np.asarray(values, np.float64) * factor + offset)


def _plain(value: Any) -> Any:
    """A text, a list of texts, or a single number. Longer lists of numbers are settings, and no signal."""
    array = np.asarray(value)
    if array.dtype.kind not in "OSU":
        return array if array.size == 1 else np.empty(0)
    texts = [decode_label(text) if isinstance(text, bytes) else str(text) for text in array.ravel()[:_MAX_TEXTS]]
    return texts[0] if len(texts) == 1 else np.array(texts, object)


def _attributes(item: Any, prefix: str) -> Iterator[tuple[str, Any]]:
    for key in item.attrs:
        if not key.startswith("MATLAB_") and item.attrs.get_id(key).dtype.kind in "fiuOSU":
            yield prefix + key, _plain(item.attrs[key])


def _variables(group: Any, prefix: str, seen: set[Any]) -> Iterator[tuple[str, Any]]:
    """Nothing is followed out of the file, nor twice."""
    yield from _attributes(group, prefix)
    for key in group:
        if key.startswith("#") or not isinstance(group.get(key, getlink=True), h5py.HardLink):
            continue
        item, name = group[key], prefix + key
        if item.id in seen:
            continue
        seen.add(item.id)
        if isinstance(item, h5py.Group):
            yield from _variables(item, f"{name}.", seen) if item.name.count("/") <= _MAX_DEPTH else ()
        elif isinstance(item, h5py.Dataset) and item.size and not (item.external or item.is_virtual):
            yield from () if {"MATLAB_empty", "MATLAB_object_decode"} & set(item.attrs) else _data_set(item, name)


def _data_set(item: Any, name: str) -> Iterator[tuple[str, Any]]:
    yield from _attributes(item, f"{name}.")
    if item.attrs.get("MATLAB_class") in (b"char", "char"):
        yield from [(name, "".join(map(chr, np.ravel(item[()]))))] if item.size < 1000 else ()
    elif h5py.check_string_dtype(item.dtype):
        yield from [(name, _plain(item[()]))] if item.size <= _MAX_TEXTS else ()
    elif item.dtype.names and item.ndim == 1:
        yield from ((f"{name}.{field}", _Field(item, field)) for field in item.dtype.names)
    else:
        yield (
            name,
            _Packed(item) if {"scale_factor", "add_offset", "_FillValue", "missing_value"} & {*item.attrs} else item,
        )


@contextmanager
def opened_variables(path: Path) -> Iterator[Variables]:
    with h5py.File(path, "r") as file:
        variables = dict(_variables(file, "", set()))
        size_bytes = sum(value.size * value.dtype.itemsize for value in variables.values() if hasattr(value, "dtype"))
        if size_bytes > max(MAX_UNPACKED_BYTES, _MAX_PACKING_RATIO * path.stat().st_size):
            raise InputError(f"{path}: it declares {size_bytes:,} bytes that were never written. Save it again.")
        for value in variables.values():
            if getattr(value, "chunks", None):
                check_unpacked_size(path, int(np.prod(value.chunks)) * value.dtype.itemsize)
        yield variables


def open_hdf5(path: Path) -> ChannelTable:
    warnings: list[str] = []
    with read_as(path, _KIND), heeded(warnings), opened_variables(path) as variables:
        channels, zero_utc_s = channels_of(path, variables), stated_zero_s(variables)
    opener = partial(opened_variables, path)
    return ChannelTable(path, _KIND, channels, opener=opener, warnings=warnings, zero_utc_s=zero_utc_s)
