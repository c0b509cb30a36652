"""A table over a file that stores each channel as an array of its own."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from contextlib import AbstractContextManager, ExitStack, nullcontext
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.progress import OnProgress
from ..libraries import heeded, read_as
from ..overflow import without_overflow
from ..row_choice import RowChoice
from ..table import SAMPLE_ROWS, Column, Reading, Rows, check_width

_CELLS_AT_ONCE = 1 << 19
_MOST_ROWS_AT_ONCE = 1 << 17


@dataclass(frozen=True)
class Channel:
    column: Column
    length: int
    part: Callable[[Any, int, int], Any]  # given the opened file, the samples from one place up to another

    @staticmethod
    def held(column: Column, values: Any) -> "Channel":
        """Of an array, or of anything else that can be sliced."""
        return Channel(column, len(values), lambda _, start, end: values[start:end])


class ChannelTable:
    def __init__(
        self,
        path: Path,
        kind: str,
        channels: list[Channel],
        *,
        opener: Callable[[], AbstractContextManager[Any]] = nullcontext,
        warnings: Sequence[str] = (),
        overflow_marks: Sequence[float] = (),
        zero_utc_s: float | None = None,
        logger_name: str | None = None,
    ) -> None:
        """`logger_name` is where the format's library logs its warnings."""
        if not any(channel.length and channel.column.is_numeric for channel in channels):
            advice = " ".join(warnings) or "Is it the right file?"
            raise InputError(f"{path}: this is {kind}, but holds no signal in time. {advice}")
        check_width(path, len(channels))
        self.path = path
        self.warnings = list(warnings)
        self.columns = [channel.column for channel in channels]
        self.zero_utc_s = zero_utc_s
        self._kind = kind
        self._channels = channels
        self._opener = opener
        self._overflow_marks = overflow_marks
        self._logger_name = logger_name
        self._choice: RowChoice | None = None

    def choose_rows(self, reading: Reading) -> None:
        def sample(index: int) -> list[str]:
            channel = self._channels[index]
            if channel.column.is_numeric and not index:  # it has no empty cells, beside which settings could stand
                return ["0"]
            with read_as(self.path, self._kind), self._opener() as file:
                return [*map(str, _labels(channel, file, 0, min(channel.length, SAMPLE_ROWS)).to_pylist())]

        self._choice = RowChoice(self.path, self.columns, reading, sample)

    def read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        return without_overflow(self, columns, self._read(columns, on_progress), self._overflow_marks)

    def _read(self, columns: Sequence[int], on_progress: OnProgress) -> Iterator[Rows]:
        channels = [self._channels[index] for index in columns]
        length = max(channel.length for channel in channels)
        step = min(_MOST_ROWS_AT_ONCE, _CELLS_AT_ONCE // len(channels) + 1)
        sieve = self._choice.sieve(columns, self.warnings) if self._choice else None
        with read_as(self.path, self._kind), ExitStack() as stack:
            with heeded(self.warnings, self._logger_name):
                file = stack.enter_context(self._opener())
            for start in range(0, length, step):
                values = np.full((len(channels), min(step, length - start)), np.nan)
                with heeded(self.warnings, self._logger_name), np.errstate(invalid="ignore", over="ignore"):
                    for row, channel in zip(values, channels, strict=True):
                        if (end := min(start + step, channel.length)) > start:
                            row[: end - start] = channel.part(file, start, end)
                lines = start + 1 + np.arange(values.shape[1])
                if sieve:
                    labels = {at: _labels(self._channels[at], file, start, int(lines[-1])) for at in sieve.columns}
                    kept = sieve.keep(lines, labels)
                    lines, values = lines[kept], values[:, kept]
                    sieve.watch(lines, list(values))
                yield Rows(lines, list(values))
                on_progress(min(1.0, (start + step) / length))
        if sieve:
            sieve.finish()


def _labels(channel: Channel, file: Any, start: int, end: int) -> Any:
    import pyarrow as pa  # type: ignore[import-untyped]

    return pa.array(channel.part(file, start, end).tolist()).cast(pa.string())


def named_apart(channels: list[Channel], prefixes: list[str]) -> list[Channel]:
    """Puts its prefix before each name that two channels share."""
    counts = Counter(channel.column.name for channel in channels)
    return [
        replace(channel, column=replace(channel.column, name=f"{prefix}/{channel.column.name}"))
        if counts[channel.column.name] > 1 and prefix
        else channel
        for channel, prefix in zip(channels, prefixes, strict=True)
    ]
