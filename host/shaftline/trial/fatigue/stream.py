"""From blocks of stress to damage, by each of the three methods at once."""

import copy
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.loops import span
from ...ship.keys import KEYS
from ...ship.particulars import Particulars
from ...signals.block import EMPTY_BLOCK, Block
from ...signals.counting.counter import Cycles
from ...signals.counting.timed import BlockCounter, TimedCycles, timed
from ...signals.screening.speed_glitches import SpeedScreen
from ...signals.thinning import AmplitudeSpectrum, TimeTotals
from .damage import MinerSum
from .method import MeanStressLaw, mean_stress_law, sn_line
from .peaks import PeakCounter
from .sn_line import SnLine

_MAX_RUNNING_MEAN_SAMPLES = 4_000_000


@dataclass(frozen=True)
class FatigueMethod:
    line: SnLine
    law: MeanStressLaw | None  # None where there is no speed
    uses_law: bool
    gate_mpa: float  # cycles of a smaller range are left out
    running_mean_s: float

    def speed_screen(self, sample_rate_hz: float) -> SpeedScreen:
        """Whatever counts cycles passes its blocks through this, so that no glitch sets a mean stress."""
        return SpeedScreen(sample_rate_hz, self.law.mcr_speed_rpm if self.law else None)


def fatigue_method(particulars: Particulars, has_speed: bool) -> FatigueMethod:
    line = sn_line(particulars)
    law = mean_stress_law(particulars) if has_speed else None
    uses_law = has_speed and particulars.value(KEYS.fatigue.mean_stress) == "speed"
    gate_mpa = particulars.value(KEYS.fatigue.gate_mpa)
    return FatigueMethod(line, law, uses_law, gate_mpa, particulars.value(KEYS.fatigue.running_mean_s))


class FatigueAnalyser:
    def __init__(
        self,
        method: FatigueMethod,
        sample_rate_hz: float,
        on_damage: Callable[[Floats, Floats], None] | None = None,
        *,
        counts_peaks: bool = True,
        for_plots: bool = False,
    ) -> None:
        """`on_damage` is given the time of each cycle's second reversal, and its damage."""
        self.method = method
        self._on_damage, self._for_plots = on_damage, for_plots
        self._rainflow = BlockCounter()
        self._peaks = PeakCounter(min(round(method.running_mean_s * sample_rate_hz), _MAX_RUNNING_MEAN_SAMPLES))
        self.measured_mean = MinerSum(method.line, None)
        self.speed_mean = MinerSum(method.line, method.law) if method.law else None
        self.main = self.speed_mean if self.speed_mean and method.uses_law else self.measured_mean
        self.peak_count = MinerSum(method.line, method.law if method.uses_law else None) if counts_peaks else None
        self._is_finished = False
        self.cycle_count = 0.0
        self.max_amplitude_mpa = 0.0
        self.damage_in_time = TimeTotals()
        self.spectrum = AmplitudeSpectrum()

    def feed(self, block: Block) -> None:
        self.feed_rainflow(block)
        self.feed_peaks(block)

    def feed_rainflow(self, block: Block) -> None:
        """It shares nothing with `feed_peaks`, so the two may run at once."""
        cycles, reach = self._rainflow.count(block)
        self._tally(cycles)
        miners = filter(None, (self.measured_mean, self.speed_mean))
        self._add(reach.timed(cycles.without_small(min(each.least_felt_range_mpa(cycles, reach) for each in miners))))

    def feed_peaks(self, block: Block) -> None:
        if self.peak_count:
            self.peak_count.add_later(self._gated(self._peaks.feed(block)))

    def finish(self) -> None:
        cycles, starts, ends = self._rainflow.finish()
        self._tally(cycles)
        self._add(timed(cycles, starts, ends))
        self._is_finished = True
        if self.peak_count:
            self.peak_count.add_later(self._gated(self._peaks.feed(EMPTY_BLOCK, last=True)))
            self.peak_count.settle()
        self.measured_mean.settle()
        if self.speed_mean:
            self.speed_mean.settle()

    def so_far(self, *, has_speed: bool) -> MinerSum:
        """The sum that `finish` would leave, if no more samples came."""
        ending, miner = BlockCounter(), copy.copy(self.main if has_speed else self.measured_mean)
        if self._is_finished:
            return miner
        ending.feed(self._rainflow.open_samples)
        miner.settle()
        miner.add(self._gated(timed(*ending.finish())))
        return miner

    def _gated(self, cycles: TimedCycles) -> TimedCycles:
        gate_mpa = self.method.gate_mpa
        return cycles[2 * cycles.amplitude >= gate_mpa] if gate_mpa else cycles

    def _add(self, cycles: TimedCycles) -> None:
        cycles = self._gated(cycles)
        for miner in (self.measured_mean, self.speed_mean):
            if miner is self.main:
                damage = self.main.add(cycles)
                if self._for_plots:
                    self.damage_in_time.add(cycles.end_s, damage)
                if self._on_damage:
                    self._on_damage(cycles.end_s, damage)
            elif miner:
                miner.add_later(cycles)

    def _tally(self, cycles: Cycles) -> None:
        if gate_mpa := self.method.gate_mpa:
            cycles = cycles[np.flatnonzero(cycles.range >= gate_mpa)]
        self.cycle_count += float(cycles.count.sum())
        self.max_amplitude_mpa = max(self.max_amplitude_mpa, span(cycles.range, 0, len(cycles))[1] / 2)
        if self._for_plots:
            self.spectrum.add(cycles.range / 2, cycles.count)
