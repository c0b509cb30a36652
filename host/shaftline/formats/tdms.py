"""NI TDMS, through npTDMS."""

import logging
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np
from nptdms import TdmsFile  # type: ignore[import-untyped]
from nptdms.log import log_manager  # type: ignore[import-untyped]

from ..base.files import open_input
from .channels import Channel, ChannelTable, named_apart
from .table import Column, EvenClock, is_time_channel, read_as
from .units import find_unit

_KIND = "a TDMS file"
_SECOND = np.timedelta64(1, "s")


def _part(names: tuple[str, str], origin: Any, file: Any, start: int, end: int) -> Any:
    values = file[names[0]][names[1]].read_data(start, end - start)
    return (values - origin) / _SECOND if values.dtype.kind == "M" else values


def _column(channel: Any, origin: Any) -> Column:
    properties = channel.properties
    unit = next(
        (str(properties[key]) for key in ("unit_string", "NI_UnitDescription", "unit") if key in properties), None
    )
    column = replace(Column.headed(channel.name, unit), group=f"{channel.group_name}/{len(channel)}")
    if channel.dtype.kind == "M":
        return column.as_stamp()
    x_unit = find_unit(str(properties.get("wf_xunit_string") or "s"))
    if "wf_increment" not in properties or x_unit is None or x_unit.quantity != "time":
        return column
    start_s = float(properties.get("wf_start_offset", 0.0)) * x_unit.factor
    if (started := _start_time(channel)) is not None:
        start_s += float((started - origin) / _SECOND)
    return replace(column, clock=EvenClock.of_step(float(properties["wf_increment"]) * x_unit.factor, start_s))


def _start_time(channel: Any) -> Any:
    """LabVIEW's zero, in 1904, stands for no time."""
    started = channel.properties.get("wf_start_time")
    return started if isinstance(started, np.datetime64) and started > np.datetime64("1971") else None


def open_tdms(path: Path) -> ChannelTable:
    log_manager.set_level(logging.ERROR)
    with read_as(path, _KIND), open_input(path) as raw, TdmsFile.open(raw) as file:
        found = [c for group in file.groups() for c in group.channels() if len(c) and c.dtype.kind in "fiuM"]
        starts = [channel[0] if channel.dtype.kind == "M" else _start_time(channel) for channel in found]
        origin = min((start for start in starts if start is not None), default=None)
        columns = [_column(channel, origin) for channel in found]
        is_cut_off = file.file_status.incomplete_final_segment
    # A time channel shows pauses, which a waveform's step cannot.
    timed_groups = {column.group for column in columns if is_time_channel(column)}
    # A step of 1 is also what LabVIEW writes when it was given none.
    beside_times = {column.group for column in columns if column.name.casefold() == "time"}
    timed_groups |= beside_times & {c.group for c in columns if isinstance(c.clock, EvenClock) and c.clock.rate_hz == 1}
    channels = [
        Channel(
            replace(column, clock=None) if column.group in timed_groups else column,
            len(channel),
            partial(_part, (channel.group_name, channel.name), origin),
        )
        for channel, column in zip(found, columns, strict=True)
    ]
    warnings = ["The file's last segment is cut off. The samples before the cut were read."] * is_cut_off
    return ChannelTable(
        path, _KIND, named_apart(channels, [c.group_name for c in found]), partial(_opened, path), warnings
    )


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """Given a name, npTDMS would trust an index file beside it, which may be stale."""
    with open_input(path) as raw, TdmsFile.open(raw) as file:
        yield file
