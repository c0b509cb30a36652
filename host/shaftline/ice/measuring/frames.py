"""Cuts a stream into overlapping frames, the same way wherever its blocks were cut."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...signals.block import Block


@dataclass(frozen=True)
class Frame:
    """Samples without a gap. Those from `first` up to `end` are its own; the rest are its neighbours'."""

    block: Block
    first: int
    end: int


def frames(blocks: Iterable[Block], own_samples: int, margin_samples: int) -> Iterator[Frame]:
    held: list[Block] = []
    count = first = 0

    def rest() -> Iterator[Frame]:
        if count > first:
            yield Frame(Block.join(held), first, count)

    for block in filter(len, blocks):
        starts = [0, *(np.flatnonzero(np.diff(block.number) != 1) + 1).tolist()]
        for start, end in zip(starts, [*starts[1:], len(block)], strict=True):
            if held and block.number[start] != held[-1].number[-1] + 1:
                yield from rest()
                held, count, first = [], 0, 0
            held.append(block[start:end])
            count += end - start
            while count >= first + own_samples + margin_samples:
                joined, own_end = Block.join(held), first + own_samples
                yield Frame(joined[: own_end + margin_samples], first, own_end)
                held, first = [joined[own_end - margin_samples :]], margin_samples
                count = len(held[0])
    yield from rest()
