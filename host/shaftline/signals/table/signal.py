"""One column of a table as a signal: its times, its gaps, and the shaft's speed beside it."""

import math
from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from ...base.arrays import Floats
from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...formats.table import EvenClock, Rows, Table, Tally
from ..block import Block, SpeedJoiner
from ..columns import Choice
from ..scale import AS_IT_IS, Scale
from .clock import Clock
from .rate import Pace, RateWatch
from .speed import BROKEN_LOOP, SpeedPoints
from .times import Numbering, with_mended_times

_MAX_SAMPLES_WITHOUT_SPEED = 1_000_000


@dataclass(frozen=True)
class TimedColumn:
    index: int
    clock: Clock
    pace: Pace
    scale: Scale = AS_IT_IS  # which says what readings are faults; it is not applied
    needs_one_rate: bool = False

    def rows(self, table: Table, beside: list[int], warnings: list[str], on_progress: OnProgress) -> Iterator[Rows]:
        """The times in seconds from the start of the input, the column, and the columns `beside` it."""
        source, origin_s = self.clock.source, self.clock.origin_s
        if isinstance(source, Choice):
            blocks = table.read([source.index, self.index, *beside], on_progress)
            return with_mended_times(blocks, self.pace, source.unit.factor, origin_s, warnings)
        return _evenly_timed(table.read([self.index, *beside], on_progress), source, origin_s)


def _evenly_timed(blocks: Iterator[Rows], clock: EvenClock, origin_s: float) -> Iterator[Rows]:
    count = 0
    for rows in blocks:
        which = ~np.isnan(rows.values[0]) if clock.is_packed else slice(None)
        if len(lines := rows.lines[which]):
            times_s = np.arange(count, count + len(lines)) / clock.rate_hz + (clock.start_s - origin_s)
            yield Rows(lines, [times_s, *(values[which] for values in rows.values)])
            count += len(lines)


class SpeedCurve(Protocol):
    def points(self) -> Iterator[tuple[Floats, Floats]]:
        """Times, and the speeds then in rpm, from the start."""


class TableSignal:
    unused_samples = 0

    def __init__(
        self, table: Table, column: TimedColumn, speed: tuple[Choice, TimedColumn | None] | SpeedCurve | None = None
    ) -> None:
        """The speed has a timed column of its own unless it shares the signal's rows."""
        self._table = table
        self._column = column
        self._speed = speed
        self._zero, self._factor = 0.0, 1.0
        self.sample_rate_hz = column.pace.rate_hz
        self.has_speed = speed is not None
        self.length = 0
        self.warnings: list[str] = []

    def scaled(self, zero: float, factor: float) -> "TableSignal":
        scaled = TableSignal(self._table, self._column, self._speed)
        scaled._zero, scaled._factor = zero, factor
        return scaled

    def unused_between(self, first_number: int, end_number: int) -> int:  # noqa: ARG002
        return 0

    def blocks(self, on_progress: OnProgress) -> Iterator[Block]:
        if self._speed is None:
            yield from (block for block, _ in self._samples([], on_progress))
            return
        if not isinstance(self._speed, tuple):
            yield from self._with_curve(self._speed, on_progress)
            return
        choice, apart = self._speed
        step_s = 1 / (apart or self._column).pace.rate_hz
        points, joiner = SpeedPoints(self._table, choice, self.warnings, step_s), SpeedJoiner()
        own_rows = apart.rows(self._table, [], self.warnings, unwatched) if apart else None
        last_s = 0.0
        for block, rows in self._samples([] if apart else [choice.index], on_progress):
            joiner.add_samples(block)
            last_s = float(block.time_s[-1]) if len(block) else last_s
            if own_rows is None:
                joiner.add_speeds(*points.feed(rows.values[0], rows.values[2], rows.lines))
            while own_rows and points.last_s < last_s and (more := next(own_rows, None)):
                joiner.add_speeds(*points.feed(more.values[0], more.values[1], more.lines))
            # Where the speed has stopped coming, its last value is held rather than all the samples.
            waiting_s = last_s - _MAX_SAMPLES_WITHOUT_SPEED / self.sample_rate_hz
            if waiting_s > 0 and not points.found:
                raise points.absence()
            yield joiner.release(max(points.last_s, waiting_s) if points.found else -math.inf)
        joiner.add_speeds(*points.finish(last_s))
        yield joiner.release(math.inf)

    def _with_curve(self, curve: SpeedCurve, on_progress: OnProgress) -> Iterator[Block]:
        points, joiner, known_s = curve.points(), SpeedJoiner(), -math.inf
        for block, _ in self._samples([], on_progress):
            joiner.add_samples(block)
            while len(block) and known_s < block.time_s[-1] and (more := next(points, None)):
                joiner.add_speeds(*more)
                known_s = float(more[0][-1])
            yield joiner.release(math.inf)

    def _samples(self, beside: list[int], on_progress: OnProgress) -> Iterator[tuple[Block, Rows]]:
        pace = self._column.pace
        numbering = Numbering(pace)
        # With a stated rate or a coarse clock, only its place among the rows shows that a cell is empty.
        counts_rows = pace.tick_s > 0 or isinstance(self._column.clock.source, EvenClock)
        watch = RateWatch() if self._column.needs_one_rate and not counts_rows else None
        failures = Tally(self.warnings, f"{self._table.columns[self._column.index].name!r}: {BROKEN_LOOP}")
        for rows in self._column.rows(self._table, beside, self.warnings, on_progress):
            times_s, values = rows.values[:2]
            present = ~np.isnan(values)
            if (failed := self._column.scale.has_failed(values)).any():
                failures.add(int(rows.lines[failed][0]), int(failed.sum()))
                present &= ~failed
            which = slice(None) if present.all() else present
            if watch and (change := watch.change(times_s[which], rows.lines[which])):
                raise InputError(f"{self._table.path}, {change}")
            numbers = (
                numbering.feed(times_s, times_s)[which] if counts_rows else numbering.feed(times_s, times_s[which])
            )
            self.length = numbering.length
            yield Block.of(numbers, times_s[which], (values[which] - self._zero) * self._factor), rows
