"""The three things that can be exported, each as a table."""

import math
from collections.abc import Iterator
from itertools import chain

import numpy as np

from ...base.errors import InputError
from ...base.progress import OnProgress, unwatched
from ...formats.writers.table import Batch, ExportTable, Field, spooled
from ..block import Block
from ..counting.timed import BlockCounter
from ..screening.fault_flags import NOTABLE_STRESS_MPA
from ..screening.faults import Faults
from ..treatment import first_number_of
from .choice import Chosen
from .matrix import cells_of, rainflow_matrix
from .merge import side_by_side


class Contents:
    """Also counts each channel's samples as they pass."""

    def __init__(self, chosen: list[Chosen], on_progress: OnProgress) -> None:
        self.chosen = chosen
        self._on_progress = on_progress
        self.samples = [0] * len(chosen)
        self.clipped_samples = [0] * len(chosen)
        self.faults: Faults | None = None  # of the channel whose cycles were counted

    def channels(self) -> ExportTable:
        is_timed = self.chosen[0].is_timed
        if odd := [entry.name for entry in self.chosen if entry.is_timed != is_timed]:
            raise InputError(
                f"Of {self.chosen[0].name!r} and {odd[0]!r}, only one has a clock. Export them apart, with --channel."
            )
        fields = [
            Field("time", "s") if is_timed else Field("sample", is_whole=True),
            *(
                Field(entry.name, entry.channel.unit, entry.channel.signal.sample_rate_hz if is_timed else None)
                for entry in self.chosen
            ),
        ]
        return ExportTable("channels", fields, side_by_side([self._blocks(place) for place in range(len(self.chosen))]))

    def cycles(self) -> ExportTable:
        unit = self.chosen[0].channel.unit
        fields = [Field("range", unit), Field("mean", unit), Field("count")]
        fields += [Field("start", is_whole=True), Field("end", is_whole=True)]
        fields += [Field("start time", "s"), Field("end time", "s")] * self.chosen[0].is_timed
        return ExportTable("cycles", fields, (batch[: len(fields)] for batch in self._cycles()))

    def matrix(self, bins: int) -> ExportTable:
        unit = self.chosen[0].channel.unit
        with spooled((batch[:3] for batch in self._cycles()), 3) as spool:
            grid = rainflow_matrix(spool.batches, bins, unit)
        fields = [Field(f"{name} {edge}", unit) for name in ("range", "mean") for edge in ("from", "to")]
        return ExportTable("matrix", [*fields, Field("count")], [cells_of(grid)], grid=grid)

    def _blocks(self, place: int) -> Iterator[Block]:
        for block in self.chosen[place].channel.blocks(unwatched if place else self._on_progress):
            self.samples[place] += len(block)
            self.clipped_samples[place] += int(block.clipped.sum())
            yield block

    def _cycles(self) -> Iterator[Batch]:
        counter, signal = BlockCounter(), self.chosen[0].channel.signal
        notable = NOTABLE_STRESS_MPA if self.chosen[0].channel.unit == "MPa" else math.inf
        self.faults = Faults(signal.sample_rate_hz, signal.has_speed, notable)
        for block in chain(self._blocks(0), [None]):
            if block is not None:
                self.faults.feed(block)
            cycles, starts, ends = counter.finish() if block is None else counter.feed(block)
            if len(cycles):
                numbers = [(first_number_of(signal) + at.number).astype(np.float64) for at in (starts, ends)]
                yield [cycles.range, cycles.mean, cycles.count, *numbers, starts.time_s, ends.time_s]
        self.faults.finish()
