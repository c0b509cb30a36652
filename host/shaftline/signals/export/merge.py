"""Puts channels side by side without resampling any: a row for each time at which one of them has a sample."""

from collections.abc import Iterator, Sequence

import numpy as np

from ...formats.writers.table import Batch
from ..block import EMPTY_BLOCK, Block


def side_by_side(streams: Sequence[Iterator[Block]]) -> Iterator[Batch]:
    """The times, then each channel. Times must rise within each stream."""
    held = [EMPTY_BLOCK] * len(streams)
    while True:
        held = [
            block if len(block) else next(filter(len, stream), block)
            for block, stream in zip(held, streams, strict=True)
        ]
        if not any(map(len, held)):
            return
        until_s = min(block.time_s[-1] for block in held if len(block))
        counts = [int(np.searchsorted(block.time_s, until_s, side="right")) for block in held]
        yield _joined([block[:count] for block, count in zip(held, counts, strict=True)])
        held = [block[count:] for block, count in zip(held, counts, strict=True)]


def _joined(blocks: list[Block]) -> Batch:
    if all(np.array_equal(block.time_s, blocks[0].time_s) for block in blocks[1:]):
        return [blocks[0].time_s, *(block.values for block in blocks)]
    times_s = np.unique(np.concatenate([block.time_s for block in blocks]))
    columns = np.full((len(blocks), len(times_s)), np.nan)
    for column, block in zip(columns, blocks, strict=True):
        column[np.searchsorted(times_s, block.time_s)] = block.values
    return [times_s, *columns]
