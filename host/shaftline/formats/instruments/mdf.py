"""ASAM MDF, versions 2 to 4, through asammdf."""

import gc
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

import numpy as np

from ..dates import moment_s
from ..libraries import heeded, load_extra, read_as
from ..table import Column, check_width
from .channels import Channel, ChannelTable, named_apart

_KIND = "an ASAM MDF file"
_LOGGER = "asammdf"
_SYNC_BY_TIME = 1


def _signal(file: Any, group: int, index: int, start: int, end: int) -> Any:
    return file.get(
        group=group, index=index, record_offset=start, record_count=end - start, ignore_invalidation_bits=True
    )


def _part(group: int, index: int, file: Any, start: int, end: int) -> Any:
    signal = _signal(file, group, index, start, end)
    invalid = signal.invalidation_bits
    return signal.samples if invalid is None else np.where(invalid, np.nan, signal.samples)


def _times(group: int, file: Any, start: int, end: int) -> Any:
    return file.get_master(group, record_offset=start, record_count=end - start)


def _group_channels(file: Any, number: int, first_index: int) -> list[Channel]:
    group, master = file.groups[number], file.masters_db.get(number)
    length = group.channel_group.cycles_nr
    is_timed = master is not None and getattr(group.channels[master], "sync_type", _SYNC_BY_TIME) == _SYNC_BY_TIME
    channels = []
    if is_timed and length:
        times = replace(Column.headed("time", "s"), group=str(number))
        channels.append(Channel(times, length, partial(_times, number)))
    for index, channel in enumerate(group.channels) if length else ():
        first = _signal(file, number, index, 0, 1)
        if not (is_timed and index == master) and first.samples.dtype.kind in "fiu" and first.samples.ndim == 1:
            clock = first_index if is_timed else None
            column = replace(Column.headed(channel.name, first.unit), group=str(number), clock=clock)
            channels.append(Channel(column, length, partial(_part, number, index)))
    return channels


@contextmanager
def _opened(asammdf: Any, path: Path) -> Iterator[Any]:
    usual_hook = sys.unraisablehook
    try:
        file = asammdf.MDF(path, process_bus_logging=False)
    except Exception as error:
        # A file that failed to open fails again as it is freed, and Python would print that as a traceback.
        sys.unraisablehook = lambda _: None
        file, cause = None, str(error) or type(error).__name__
    finally:
        if sys.unraisablehook is not usual_hook:
            gc.collect()
            sys.unraisablehook = usual_hook
    if file is None:
        raise ValueError(cause)
    with file:
        yield file


def open_mdf(path: Path) -> ChannelTable:
    opener = partial(_opened, load_extra(path, _KIND, "asammdf", "mdf"), path)
    warnings: list[str] = []
    channels: list[Channel] = []
    prefixes: list[str] = []
    with read_as(path, _KIND), heeded(warnings, _LOGGER), opener() as file:
        check_width(path, sum(len(group.channels) for group in file.groups))
        for number in range(len(file.groups)):
            channels += _group_channels(file, number, len(channels))
            prefixes += [str(number + 1)] * (len(channels) - len(prefixes))
        zero_utc_s = moment_s(file.start_time)
    channels = named_apart(channels, prefixes)
    return ChannelTable(
        path, _KIND, channels, opener=opener, warnings=warnings, zero_utc_s=zero_utc_s, logger_name=_LOGGER
    )
