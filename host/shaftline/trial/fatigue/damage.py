"""Miner's sum over a stream of cycles, and the few cycles worth naming."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats, add_in_order
from ...signals.counting.timed import TimedCycles
from .method import MeanStressLaw
from .sn_line import SnLine

WORST_CYCLES_KEPT = 10
OVERLOADS_KEPT = 100
_BELOW_ROUNDING = 2.0**-56
_CYCLES_AT_ONCE, _MOST_PARTS = 20_000, 16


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
        self.damage = 0.0
        self.overload_count = 0
        self.worst: list[RatedCycle] = []
        self.overloads: list[RatedCycle] = []  # the largest

    def add_later(self, cycles: TimedCycles) -> None:
        """After `settle`, all is as if `add` had been called, to the last bit; but it is quicker.

        It passes over the many cycles that are too small to move the sum, and gathers the others.
        """
        if len(self.worst) == WORST_CYCLES_KEPT and len(cycles.amplitude) and not self._law:
            unseen = min(self.damage * _BELOW_ROUNDING, self.worst[-1].damage / 2)
            least_mpa = self._line.amplitude_doing_less(unseen, float(np.abs(cycles.mean).max()))
            cycles = cycles[np.flatnonzero(cycles.amplitude >= least_mpa)]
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
        self.damage = add_in_order(self.damage, damage)
        self.overload_count += int(is_overload.sum())

        def rated(candidates: Flags, rank: Floats, most: int) -> list[RatedCycle]:
            if not len(indexes := np.flatnonzero(candidates)):
                return []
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
