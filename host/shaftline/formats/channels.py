"""A table over a file that stores each channel as an array of its own."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ..base.errors import InputError
from ..base.progress import OnProgress
from .overflow import without_overflow
from .table import Column, Rows, check_width, read_as

_CELLS_AT_ONCE = 1 << 19
_MOST_ROWS_AT_ONCE = 1 << 17


@dataclass(frozen=True)
class Channel:
    column: Column
    length: int
    part: Callable[[Any, int, int], Any]  # given the opened file, the samples from one place up to another


class ChannelTable:
    def __init__(
        self,
        path: Path,
        kind: str,
        channels: list[Channel],
        opener: Callable[[], AbstractContextManager[Any]],
        warnings: Sequence[str] = (),
        overflow_marks: Sequence[float] = (),
    ) -> None:
        if not any(channel.length for channel in channels):
            raise InputError(f"{path}: this is {kind}, but holds no signal in time. Is it the right file?")
        check_width(path, len(channels))
        self.path = path
        self.warnings = list(warnings)
        self.columns = [channel.column for channel in channels]
        self._kind = kind
        self._channels = channels
        self._opener = opener
        self._overflow_marks = overflow_marks

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        return without_overflow(self, columns, self._read(columns, on_progress), self._overflow_marks)

    def _read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        channels = [self._channels[index] for index in columns]
        length = max(channel.length for channel in channels)
        step = min(_MOST_ROWS_AT_ONCE, _CELLS_AT_ONCE // len(channels) + 1)
        with read_as(self.path, self._kind), self._opener() as file:
            for start in range(0, length, step):
                values = np.full((len(channels), min(step, length - start)), np.nan)
                for row, channel in zip(values, channels, strict=True):
                    if (end := min(start + step, channel.length)) > start:
                        with np.errstate(invalid="ignore"):
                            row[: end - start] = channel.part(file, start, end)
                yield Rows(start + 1 + np.arange(values.shape[1]), list(values))
                on_progress(min(1.0, (start + step) / length))


def named_apart(channels: list[Channel], prefixes: list[str]) -> list[Channel]:
    """Puts its prefix before each name that two channels share."""
    counts = Counter(channel.column.name for channel in channels)
    return [
        replace(channel, column=replace(channel.column, name=f"{prefix}/{channel.column.name}"))
        if counts[channel.column.name] > 1 and prefix
        else channel
        for channel, prefix in zip(channels, prefixes, strict=True)
    ]
