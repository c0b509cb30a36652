"""Miner's sum over a stream of cycles, and the few cycles worth naming."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats
from ...base.compiled import compiled
from ...base.loops import span
from ...signals.counting.counter import Cycles
from ...signals.counting.timed import Reach, TimedCycles
from .method import MeanStressLaw
from .sn_line import SnLine

WORST_CYCLES_KEPT = 10
OVERLOADS_KEPT = 100
_BELOW_ROUNDING = 2.0**-56
_CYCLES_AT_ONCE, _MOST_PARTS = 20_000, 16
# About half an hour of a node's noise. Until then, even a phase at rest keeps all its digits.
_CYCLES_ALL_CHARGED = 1 << 18


@compiled
def _charge(total: float, damages: Floats, all_before: int) -> float:
    """Add them one by one, so that not even rounding depends on where blocks are cut.

    From `all_before` on, one that is too small to move the sum becomes zero. Nearly all of a long record's are.
    """
    for index in range(len(damages)):
        if index >= all_before and total + damages[index] == total:
            damages[index] = 0.0
        total += damages[index]
    return total


@dataclass(frozen=True)
class RatedCycle:
    start_s: float
    end_s: float
    amplitude_mpa: float
    mean_mpa: float  # as measured
    line_mean_mpa: float  # the one that set the S-N line
    speed_rpm: float
    count: float
    low_cycle_limit_mpa: float
    high_cycle_limit_mpa: float
    damage: float


class MinerSum:
    """D = Σ n/N. Source: Palmgren and Miner, as in Choi et al. (2023), equation 4.

    The line's mean stress follows `law`; without one it is each cycle's own.
    """

    def __init__(self, line: SnLine, law: MeanStressLaw | None) -> None:
        self._line = line
        self._law = law
        self._waiting: tuple[TimedCycles, ...] = ()
        self._cycles = 0
        self.damage = 0.0
        self.overload_count = 0
        self.worst: list[RatedCycle] = []
        self.overloads: list[RatedCycle] = []  # the largest

    def least_felt_range_mpa(self, cycles: Cycles, reach: Reach) -> float:
        """Those of these cycles that are smaller may be left out, and not one bit of any result will change."""
        if self._cycles < _CYCLES_ALL_CHARGED or not len(cycles):
            return 0.0
        if self._law:
            most_mean_mpa = self._law.mean_mpa(reach.fastest_rpm)
        else:
            most_mean_mpa = max(map(abs, span(cycles.mean, 0, len(cycles))))
        unfelt = min(self.damage * _BELOW_ROUNDING, self.worst[-1].damage / 2)
        return 2 * self._line.amplitude_doing_less(unfelt, most_mean_mpa)

    def add_later(self, cycles: TimedCycles) -> None:
        """After `settle`, all is as if `add` had been called. Gathering the cycles first is quicker."""
        self._waiting = (*self._waiting, cycles)
        if len(self._waiting) >= _MOST_PARTS or sum(len(part.count) for part in self._waiting) >= _CYCLES_AT_ONCE:
            self.settle()

    def settle(self) -> None:
        waiting, self._waiting = self._waiting, ()
        if waiting:
            self.add(TimedCycles.join(waiting))

    def add(self, cycles: TimedCycles) -> Floats:
        """Return each cycle's damage."""
        line_mean_mpa = self._law.mean_mpa(cycles.speed_rpm) if self._law else np.abs(cycles.mean)
        per_cycle, is_overload = self._line.damage_per_cycle(cycles.amplitude, line_mean_mpa)
        damage = cycles.count * per_cycle
        self.damage = _charge(self.damage, damage, _CYCLES_ALL_CHARGED - self._cycles)
        self._cycles += len(damage)
        self.overload_count += int(is_overload.sum())

        def rated(candidates: Flags, rank: Floats, most: int) -> list[RatedCycle]:
            if not len(indexes := np.flatnonzero(candidates)):
                return []
            if len(indexes) > most:  # which spares sorting them all
                indexes = indexes[rank[indexes] >= np.partition(rank[indexes], -most)[-most]]
            return [
                RatedCycle(
                    start_s=float(cycles.start_s[index]),
                    end_s=float(cycles.end_s[index]),
                    amplitude_mpa=float(cycles.amplitude[index]),
                    mean_mpa=float(cycles.mean[index]),
                    line_mean_mpa=float(line_mean_mpa[index]),
                    speed_rpm=float(cycles.speed_rpm[index]),
                    count=float(cycles.count[index]),
                    low_cycle_limit_mpa=self._line.low_cycle_limit_mpa(float(line_mean_mpa[index])),
                    high_cycle_limit_mpa=self._line.high_cycle_limit_mpa(float(line_mean_mpa[index])),
                    damage=float(damage[index]),
                )
                for index in indexes[np.argsort(-rank[indexes], kind="stable")[:most]]
            ]

        least_worst = self.worst[-1].damage if len(self.worst) == WORST_CYCLES_KEPT else -1.0
        worst = self.worst + rated(damage > least_worst, damage, WORST_CYCLES_KEPT)
        self.worst = sorted(worst, key=lambda cycle: -cycle.damage)[:WORST_CYCLES_KEPT]
        overloads = self.overloads + rated(is_overload, cycles.amplitude, OVERLOADS_KEPT)
        self.overloads = sorted(overloads, key=lambda cycle: -cycle.amplitude_mpa)[:OVERLOADS_KEPT]
        return damage
