"""The rainflow cycles of any one channel."""

from collections.abc import Iterator
from dataclasses import replace
from typing import Any

import numpy as np

from ...base.errors import InputError
from ...base.progress import OnProgress
from ..block import Block
from ..screening.faults import Faults
from ..source import EVERYTHING, Selection, Source
from ..treatment import first_number_of
from .counter import CycleRow, Cycles
from .timed import BlockCounter
from .verify import verify_cycles

_LARGEST_KEPT = 10


class ChannelCycles:
    def __init__(self, source: Source, column: str, selection: Selection = EVERYTHING) -> None:
        self._source = source
        self._channel = source.channel(column, selection)
        self.what_was_read = self._channel.what_was_read
        self._samples = 0
        self._faults = Faults(self._channel.signal.sample_rate_hz, has_speed=False)
        self._cycle_count = 0.0
        self.largest: list[CycleRow] = []

    def count(self, on_progress: OnProgress) -> Iterator[Cycles]:
        """`start` and `end` are the input's own sample numbers, in which missing samples keep their place."""
        counter = BlockCounter()
        for block in self._channel.blocks(on_progress):
            self._samples += len(block)
            self._faults.feed(block)
            yield self._noted(*counter.feed(block))
        if not self._samples:
            raise InputError(
                f"{self._source.path}: the channel holds no samples. `shaftline info` lists those that do."
            )
        self._faults.finish()
        yield self._noted(*counter.finish())

    def summary(self, *, verify: bool) -> dict[str, Any]:
        channel = self._channel
        missing = channel.signal.length - channel.signal.unused_samples - self._samples
        warnings = [*self._source.warnings, *channel.signal.warnings]
        if missing:
            warnings.append(f"{missing:,} samples are missing. Counting carried on across them.")
        if self._faults.clipping.samples:
            warnings.append(f"{self._faults.clipping.samples:,} samples are clipped, so the true ranges are larger.")
        if self._faults.spikes.count:
            warnings.append(f"Lone spikes: {self._faults.spikes.count:,}. They were counted; --despike removes them.")
        check = verify_cycles(channel.values(), channel.values()) if verify else None
        if check and check.first_difference:
            warnings.append(f"The count differs from {check.peer}: {check.first_difference}.")
        return {
            "unit": channel.unit,
            **channel.read_as_json(),
            "simulated": self._source.simulated,
            "samples": self._samples,
            "missing_samples": missing,
            "cycle_count": self._cycle_count,
            "verified": check and check.first_difference is None,
            "warnings": warnings,
        }

    def _noted(self, cycles: Cycles, starts: Block, ends: Block) -> Cycles:
        first_number = first_number_of(self._channel.signal)
        cycles = replace(cycles, start=first_number + starts.number, end=first_number + ends.number)
        self._cycle_count += float(cycles.count.sum())
        candidates = cycles.rows(np.argsort(-cycles.range, kind="stable")[:_LARGEST_KEPT])
        self.largest = sorted([*self.largest, *candidates], key=lambda row: -row[0])[:_LARGEST_KEPT]
        return cycles
