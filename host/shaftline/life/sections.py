"""The damage of the line's other sections: in one recording, and added up."""

import math
from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np

from ..ship.particulars import Particulars
from ..signals.block import Block
from ..torsion import measuring_model
from ..trial import FatigueMethod, Route, Stop
from .entry import Count, SectionCount
from .open_cycles import SettledCounter, carried_cycles, open_reversals
from .rating import gated, miner_sum, rate_carried


class _Tally:
    def __init__(self, method: FatigueMethod) -> None:
        self.counter, self.miner, self._method = SettledCounter(), miner_sum(method), method
        self.max_amplitude_mpa = 0.0

    def feed(self, block: Block) -> None:
        for cycles in self.counter.feed(block, self.miner):
            self.miner.add(cycles[gated(cycles, self._method)])
            self.max_amplitude_mpa = float(np.max(cycles.amplitude, initial=self.max_amplitude_mpa))


class SectionCounter:
    """Feed it the blocks of the gauges' stress that count, then call `counts` once."""

    def __init__(self, particulars: Particulars, sample_rate_hz: float, *, has_speed: bool) -> None:
        self._route = route = Route(
            particulars,
            measuring_model(particulars),
            sample_rate_hz,
            has_speed=has_speed,
            deliver=lambda place, block: self._tallies[place].feed(block),
        )
        self._tallies: dict[int, _Tally] = {
            place: _Tally(stop.method) for place, stop in enumerate(route.stops) if stop.method
        }
        self.feed = route.feed

    def counts(self) -> list[SectionCount]:
        self._route.finish()
        found = []
        for place, tally in self._tallies.items():
            name, miner = self._route.stops[place].section.name, tally.miner
            if reason := self._route.trust(place).reason:
                found.append(SectionCount(name, reason=reason))
            else:
                reversals = tally.counter.open_reversals()
                found.append(SectionCount(name, miner.damage, tally.max_amplitude_mpa, miner.overload_count, reversals))
        return found


@dataclass(frozen=True)
class SectionLife:
    stop: Stop
    damages: list[float]  # in each recording
    max_amplitude_mpa: float = 0.0
    overloads: int = 0
    unassessed: int = 0  # recordings, whose damage here is in no figure
    reason: str = ""

    @property
    def damage(self) -> float | None:
        return math.fsum(self.damages) if self.unassessed < len(self.damages) else None


def other_section(stop: Stop, counts: Sequence[Count]) -> SectionLife:
    lacking = SectionCount(stop.section.name, reason=stop.reason or "It was counted with an earlier ship file.")
    own = [next((each for each in count.sections if each.name == lacking.name), lacking) for count in counts]
    if stop.reason:
        own = [lacking] * len(counts)
    reversals = [open_reversals(each.open_reversals, count.has_speed) for each, count in zip(own, counts, strict=True)]
    cycles, _, owners = carried_cycles(reversals)
    damage, amplitude_mpa, overloads = rate_carried(cycles, stop.own)
    return SectionLife(
        stop,
        (np.bincount(owners, damage, len(own)) + [each.damage for each in own]).tolist(),
        max([float(amplitude_mpa.max(initial=0.0)), *(each.max_amplitude_mpa for each in own)]),
        overloads + sum(each.overloads for each in own),
        sum(bool(each.reason) for each in own),
        next((each.reason for each in own if each.reason), ""),
    )
