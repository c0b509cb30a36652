"""MATLAB's tables and timetables, through mat-io. They are unpacked whole, and then kept on disk."""

from collections.abc import Iterator
from dataclasses import replace
from pathlib import Path
from typing import Any

import numpy as np

from ..table import Column, check_width, is_time_channel
from .channels import Channel
from .spool import Spool

_SECOND = np.timedelta64(1, "s")
_MAX_DEPTH = 8


def _objects(name: str, value: Any, depth: int = 0) -> Iterator[tuple[str, Any]]:
    """Whatever is no plain array, also within structures and cells."""
    if not isinstance(value, np.ndarray):
        yield name, value
    elif depth < _MAX_DEPTH and value.dtype.hasobject:
        for place, element in enumerate(value.ravel(), 1):
            own = name if value.size == 1 else f"{name}({place})"
            for field in value.dtype.names or [None]:
                yield from _objects(f"{own}.{field}" if field else own, element[field] if field else element, depth + 1)


def _channels(name: str, frame: Any, first_index: int, spool: Spool) -> list[Channel]:
    units = list(frame.attrs.get("VariableUnits") or frame.attrs.get("varUnits") or [])
    # A variable of several columns is spread over them, so that the units would slip.
    units = units if len(units) == frame.shape[1] else [""] * frame.shape[1]
    arrays = [(str(key), unit, series.to_numpy()) for (key, series), unit in zip(frame.items(), units, strict=True)]
    if frame.index.dtype.kind in "mM":
        arrays.insert(0, (str(frame.index.name or "Time"), "", frame.index.to_numpy()))
    channels = []
    for key, unit, values in arrays:
        column = replace(Column.headed(key, unit), name=f"{name}.{key}", group=name)
        if values.dtype.kind == "M":
            column, values = column.as_stamp(), (values - np.datetime64(0, "s")) / _SECOND
        elif values.dtype.kind == "m":
            column, values = replace(column, unit="s"), values / _SECOND
        if values.dtype.kind in "fiu":
            channels.append(Channel.held(column, spool.add([values])))
        elif isinstance(values[0], str):
            channels.append(Channel.held(replace(column, is_numeric=False), values.astype(str)))
    if frame.index.dtype.kind in "mM" or (channels and is_time_channel(channels[0].column)):
        channels[1:] = [replace(each, column=replace(each.column, clock=first_index)) for each in channels[1:]]
    return channels


def table_channels(matio: Any, path: Path, first_index: int, warnings: list[str]) -> list[Channel]:
    """`first_index` is the place that the first of them will have among the file's columns."""
    channels: list[Channel] = []
    spool, left_out = Spool(), []
    for key, variable in matio.load_from_mat(str(path), add_table_attrs=True).items():
        for name, value in () if key.startswith("__") else _objects(key, variable):
            if type(value).__name__ == "DataFrame":
                channels += _channels(name, value, first_index + len(channels), spool) if len(value) else []
                check_width(path, len(channels))
            elif kind := getattr(value, "classname", None):
                left_out.append(f"{name} ({kind})")
    if left_out:
        warnings.append(f"These objects were left out: {', '.join(left_out[:10])}. Save them as arrays or timetables.")
    return channels
