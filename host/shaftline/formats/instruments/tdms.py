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

from ...base.errors import InputError
from ...base.files import open_input
from ..dates import plausible
from ..libraries import heeded, read_as
from ..table import Column, EvenClock, check_width, is_time_channel
from ..units import find_unit
from .channels import Channel, ChannelTable, named_apart
from .tdms_segments import History, histories_of

_KIND = "a TDMS file"
_LOGGER = "nptdms"
_CURE = "Save it again from LabVIEW or DIAdem with scaled values, and with each setting in a file of its own."
_SECOND = np.timedelta64(1, "s")


def _part(names: tuple[str, str], origin: Any, file: Any, start: int, end: int) -> Any:
    values = file[names[0]][names[1]].read_data(start, end - start)
    return (values - origin) / _SECOND if values.dtype.kind == "M" else values


def _refused(message: str, _file: Any, _start: int, _end: int) -> None:
    raise InputError(message)


def _paused_times(clock: EvenClock, firsts: list[int], delays_s: list[float], _file: Any, start: int, end: int) -> Any:
    samples = np.arange(start, end)
    return clock.start_s + samples / clock.rate_hz + np.array(delays_s)[np.searchsorted(firsts, samples, "right") - 1]


def _column(channel: Any, history: History, origin: Any) -> Column:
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
    step_s = float(properties["wf_increment"]) * x_unit.factor
    start_s = float(properties.get("wf_start_offset", 0.0)) * x_unit.factor
    for sample, started in history.starts[:1]:
        start_s += float((started - origin) / _SECOND) - sample * step_s
    return replace(column, clock=EvenClock.of_step(step_s, start_s))


def _scale_fault(channel: Any) -> str | None:
    """npTDMS gives the raw values where it does not know a scale, and only logs that."""
    notes: list[str] = []
    with heeded(notes, _LOGGER):
        channel.dtype  # noqa: B018
    kinds = [note.rpartition(": ")[2].rstrip(".") for note in notes if "scale type" in note]
    return f"its scale is of the type {kinds[0]}, which cannot be applied" if kinds else None


def _without_steps_beside_times(columns: list[Column]) -> list[Column]:
    # A time channel shows pauses, which a waveform's step may not.
    timed = {column.group for column in columns if is_time_channel(column)}
    # A step of 1 is also what LabVIEW writes when it was given none.
    beside_times = {column.group for column in columns if column.name.casefold() == "time"}
    timed |= beside_times & {c.group for c in columns if isinstance(c.clock, EvenClock) and c.clock.rate_hz == 1}
    return [replace(column, clock=None) if column.group in timed else column for column in columns]


def open_tdms(path: Path) -> ChannelTable:
    log_manager.console_handler.setLevel(logging.CRITICAL)  # its warnings go into the result instead
    warnings: list[str] = []
    with read_as(path, _KIND), heeded(warnings, _LOGGER):
        with open_input(path) as raw:
            histories = histories_of(raw)
        with _opened(path) as file:
            filled = [channel for group in file.groups() for channel in group.channels() if len(channel)]
            check_width(path, len(filled))
            faults = {channel.path: _scale_fault(channel) or histories[channel.path].change for channel in filled}
            found = [channel for channel in filled if channel.dtype.kind in "fiuM"]
            starts = [channel[0] for channel in found if channel.dtype.kind == "M"]
            starts += [start for channel in found for _, start in histories[channel.path].starts[:1]]
            origin = min(starts, default=None)
            columns = _without_steps_beside_times([_column(each, histories[each.path], origin) for each in found])
            if file.file_status.incomplete_final_segment:
                warnings.insert(0, "The file's last segment is cut off. The samples before the cut were read.")
    channels, prefixes = [], [channel.group_name for channel in found]
    times: dict[str, Channel] = {}
    for channel, column in zip(found, columns, strict=True):
        part = partial(_part, (channel.group_name, channel.name), origin)
        if fault := faults[channel.path]:
            part = partial(_refused, f"{path}: {column.name!r} cannot be read, since {fault}. {_CURE}")
        if (
            isinstance(clock := column.clock, EvenClock)
            and (runs := histories[channel.path].delays_s(1 / clock.rate_hz))[0][1:]
        ):
            group = f"{column.group} {clock} {runs}"
            heading = replace(Column.headed(f"time of {column.name}", "s"), group=group)
            times.setdefault(group, Channel(heading, len(channel), partial(_paused_times, clock, *runs)))
            column = replace(column, group=group, clock=len(found) + list(times).index(group))
        channels.append(Channel(column, len(channel), part))
    return ChannelTable(
        path,
        _KIND,
        [*named_apart(channels, prefixes), *times.values()],
        opener=partial(_opened, path),
        warnings=warnings,
        zero_utc_s=None if origin is None else plausible(float((origin - np.datetime64(0, "s")) / _SECOND)),
        logger_name=_LOGGER,
    )


@contextmanager
def _opened(path: Path) -> Iterator[Any]:
    """Given a name, npTDMS would trust an index file beside it, which may be stale."""
    with open_input(path) as raw, TdmsFile.open(raw) as file:
        yield file
