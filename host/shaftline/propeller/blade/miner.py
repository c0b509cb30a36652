"""Miner's sum over a measured blade stress, on the curve of Kim and Kang (2004)."""

import numpy as np

from ...base.arrays import RunningExtent, add_in_order
from ...signals.block import Block
from ...signals.counting.counter import Cycles, RainflowCounter
from . import fatigue

_RIPPLE_SHARE = 0.05  # of its mean: a cycle with less amplitude has R above 0.9


class BladeMiner:
    """Feed it blocks of stress in MPa, then call `finish` once.

    The curve charges even the slightest cycle for its mean stress, so a gauge's noise can outweigh the real load.
    Cycles whose amplitude is below the gate are therefore summed apart.
    """

    def __init__(self, gate_mpa: float) -> None:
        self.gate_mpa = gate_mpa
        self.stress_mpa = RunningExtent()
        self.clipped_samples = 0
        self.cycle_count = 0.0
        self.max_amplitude_mpa = 0.0
        self.damage = 0.0
        self.gated_damage = 0.0
        self.ripple_damage = 0.0  # the part of `damage` from cycles that are slight beside their mean
        self.worst: tuple[float, float] | None = None  # the mean and amplitude of the most damaging cycle
        self._worst_damage = 0.0
        self._counter = RainflowCounter()

    def feed(self, block: Block) -> None:
        self.stress_mpa.add(block.values)
        self.clipped_samples += int(block.clipped.sum())
        self._charge(self._counter.feed(block.values))

    def finish(self) -> None:
        self._charge(self._counter.finish())

    def _charge(self, cycles: Cycles) -> None:
        if not len(cycles):
            return
        amplitudes_mpa = cycles.range / 2
        each = fatigue.damage_per_cycle(cycles.mean, amplitudes_mpa)
        damages, counted = each * cycles.count, amplitudes_mpa >= self.gate_mpa
        self.cycle_count += float(cycles.count[counted].sum())
        self.max_amplitude_mpa = max(self.max_amplitude_mpa, float(amplitudes_mpa.max()))
        self.damage = add_in_order(self.damage, damages[counted])
        self.gated_damage = add_in_order(self.gated_damage, damages[~counted])
        is_ripple = counted & (amplitudes_mpa < _RIPPLE_SHARE * cycles.mean)
        self.ripple_damage = add_in_order(self.ripple_damage, damages[is_ripple])
        worst = int(np.argmax(each * counted))
        if counted[worst] and each[worst] > self._worst_damage:
            self._worst_damage = float(each[worst])
            self.worst = float(cycles.mean[worst]), float(amplitudes_mpa[worst])
