"""Dewesoft's d7d, d7z, dxd and dxz, through dwdatareader, which wraps the maker's own library."""

from dataclasses import replace
from functools import partial
from pathlib import Path
from typing import Any

from ..dates import moment_s
from ..libraries import heeded, load_extra, read_as
from ..table import Column, EvenClock, check_width
from .channels import Channel, ChannelTable
from .spool import Spool

_KIND = "a Dewesoft file"
_TIMES, _VALUES = 0, 1
_LAST_REAL_TYPE = 8  # the later ones are complex, text or bytes


def _part(key: str, which: int, file: Any, start: int, end: int) -> Any:
    """The library finds a sample by multiplying a time by the rate, whatever pauses lie before it."""
    channel = file[key]
    return channel.scaled((start + 0.5) / channel.sample_rate, count=end - start)[which]


def _channels(file: Any, key: str, first_index: int, spool: Spool) -> list[Channel]:
    """The signal, after a column of its times if they are uneven or storing paused."""
    channel = file[key]
    length, rate_hz = channel.number_of_samples, channel.sample_rate
    column = replace(Column.headed(key, channel.unit), group=key)
    times = replace(Column.headed(f"time of {key}", "s"), group=key)
    timed = replace(column, clock=first_index)
    if not rate_hz:  # such a channel comes only whole
        times_s, values = channel.scaled()
        return [Channel.held(times, spool.add([times_s])), Channel.held(timed, spool.add([values]))]
    first_s, last_s = (float(_part(key, _TIMES, file, place, place + 1)[0]) for place in (0, length - 1))
    if abs((last_s - first_s) * rate_hz - (length - 1)) < 0.5:
        even = replace(column, clock=EvenClock(rate_hz, first_s), group=f"{rate_hz} {first_s} {length}")
        return [Channel(even, length, partial(_part, key, _VALUES))]
    return [Channel(times, length, partial(_part, key, _TIMES)), Channel(timed, length, partial(_part, key, _VALUES))]


def open_dewesoft(path: Path) -> ChannelTable:
    library = load_extra(path, _KIND, "dwdatareader", "dewesoft")
    opener = partial(library.DWFile, str(path), lambda channel: channel.name)
    warnings: list[str] = []
    channels: list[Channel] = []
    spool, left_out = Spool(), []
    with read_as(path, _KIND), heeded(warnings), opener() as file:
        check_width(path, len(file))
        for key, channel in file.items():
            try:
                if channel.data_type > _LAST_REAL_TYPE or channel.array_size != 1:
                    left_out.append(key)
                elif channel.number_of_samples > 1:
                    channels += _channels(file, key, len(channels), spool)
            except library.DWError as error:
                if error.status != library.DWStatus.DWSTAT_ERROR_CAN_NOT_SUPPORTED:
                    raise
                left_out.append(key)
        zero_utc_s = moment_s(file.info.start_store_time)
        if file.storing_type.name in ("ST_ALWAYS_SLOW", "ST_FAST_ON_TRIGGER_SLOW_OTH"):
            warnings.append("Where Dewesoft stored only statistics, and no samples, nothing was read.")
    if left_out:
        warnings.append(
            f"{len(left_out)} channels of text, arrays, complex numbers or CAN messages that its library cannot decode "
            f"were left out, such as {', '.join(left_out[:5])}."
        )
    return ChannelTable(path, _KIND, channels, opener=opener, warnings=warnings, zero_utc_s=zero_utc_s)
