"""Dewesoft's d7d, d7z, dxd and dxz, through dwdatareader, which wraps the maker's own library."""

from dataclasses import dataclass, replace
from functools import cache, lru_cache, partial
from pathlib import Path
from typing import Any

from ..dates import moment_s
from ..libraries import check_installed, load_extra, pass_on, read_as
from ..table import Column, EvenClock, check_width
from .apart import Apart
from .channels import Channel, ChannelTable

_KIND = "a Dewesoft file"
_TIMES, _VALUES = 0, 1
_LAST_REAL_TYPE = 8  # the later ones are complex, text or bytes
_CAN_NOT_SUPPORTED = 10


@dataclass(frozen=True)
class _Found:
    key: str
    unit: str
    length: int
    clock: EvenClock | None  # unless its times are uneven, or storing paused


@cache
def _opened(path: Path) -> Any:
    return load_extra(path, _KIND, "dwdatareader", "dewesoft").DWFile(str(path), lambda channel: channel.name)


@lru_cache(maxsize=2)
def _whole(path: Path, key: str) -> Any:
    return _opened(path)[key].scaled()


def _samples(path: Path, key: str, which: int, start: int, end: int) -> Any:
    """A channel without a rate comes only whole. In another, a time multiplied by the rate gives a sample's place."""
    channel = _opened(path)[key]
    if not channel.sample_rate:
        return _whole(path, key)[which][start:end]
    return channel.scaled((start + 0.5) / channel.sample_rate, count=end - start)[which]


def _found(path: Path, key: str) -> _Found:
    channel = _opened(path)[key]
    length, rate_hz = channel.number_of_samples, channel.sample_rate
    first_s, last_s = (float(_samples(path, key, _TIMES, place, place + 1)[0]) for place in (0, length - 1))
    clock = EvenClock(rate_hz, first_s) if abs((last_s - first_s) * rate_hz - (length - 1)) < 0.5 else None
    return _Found(key, channel.unit, length, clock)


def _contents(path: Path) -> tuple[list[_Found], float | None, list[str]]:
    """The channels, the date and the warnings."""
    file, found, left_out, warnings = _opened(path), [], [], []
    check_width(path, len(file))
    for key, channel in file.items():
        try:
            if channel.data_type > _LAST_REAL_TYPE or channel.array_size != 1:
                left_out.append(key)
            elif channel.number_of_samples > 1:
                found.append(_found(path, key))
        except RuntimeError as error:
            if getattr(error, "status", None) != _CAN_NOT_SUPPORTED:
                raise
            left_out.append(key)
    if file.storing_type.name in ("ST_ALWAYS_SLOW", "ST_FAST_ON_TRIGGER_SLOW_OTH"):
        warnings.append("Where Dewesoft stored only statistics, and no samples, nothing was read.")
    if left_out:
        warnings.append(
            f"{len(left_out)} channels of text, arrays, complex numbers or CAN messages that its library cannot decode "
            f"were left out, such as {', '.join(left_out[:5])}."
        )
    return found, moment_s(file.info.start_store_time), warnings


def open_dewesoft(path: Path) -> ChannelTable:
    check_installed(path, _KIND, "dwdatareader", "dewesoft")
    apart = Apart()

    def part(key: str, which: int, _file: None, start: int, end: int) -> Any:
        return apart.call(_samples, path, key, which, start, end)

    with read_as(path, _KIND):
        found, zero_utc_s, warnings = apart.call(_contents, path)
    for line in apart.printed():
        pass_on(warnings, line)
    channels: list[Channel] = []
    for each in found:
        group = f"{each.clock} {each.length}" if each.clock else each.key
        column = replace(Column.headed(each.key, each.unit), clock=each.clock or len(channels), group=group)
        if each.clock is None:
            times = replace(Column.headed(f"time of {each.key}", "s"), group=group)
            channels.append(Channel(times, each.length, partial(part, each.key, _TIMES)))
        channels.append(Channel(column, each.length, partial(part, each.key, _VALUES)))
    return ChannelTable(path, _KIND, channels, warnings=warnings, zero_utc_s=zero_utc_s)
