"""Counts the same samples with our counter and with the `rainflow` package, and compares every cycle."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from itertools import zip_longest

import rainflow

from ...base.arrays import Floats
from .counter import CycleRow, RainflowCounter


@dataclass(frozen=True)
class Verification:
    peer: str
    cycles_compared: int
    first_difference: str | None


def verify_cycles(for_us: Iterable[Floats], for_peer: Iterable[Floats]) -> Verification:
    """Both arguments yield the same samples. There are two so that neither side has to be stored."""
    samples = (sample for block in for_peer for sample in block.tolist())
    theirs = (cycle for cycle in rainflow.extract_cycles(samples) if cycle[0] != 0)
    peer, compared = f"rainflow {rainflow.__version__}", 0
    for compared, (our_cycle, their_cycle) in enumerate(zip_longest(_our_cycles(for_us), theirs), 1):
        if our_cycle != their_cycle:
            return Verification(peer, compared, f"cycle {compared} is {our_cycle} here and {their_cycle} there")
    return Verification(peer, compared, None)


def _our_cycles(blocks: Iterable[Floats]) -> Iterator[CycleRow]:
    counter = RainflowCounter()
    for block in blocks:
        yield from counter.feed(block).rows()
    yield from counter.finish().rows()
