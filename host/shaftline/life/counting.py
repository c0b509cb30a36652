"""One recording's settled damage, by phase and by speed band."""

from collections.abc import Iterable, Sequence

import numpy as np

from ..base.arrays import Flags, Floats, Integers
from ..signals.block import Block, ShipSpeed
from ..signals.counting.timed import TimedCycles
from ..trial import FatigueMethod, ShaftLog, band_width_rpm, find_phases
from .entry import NO_SPEED, PhaseShare, Share, Stretch
from .open_cycles import SettledCounter
from .rating import gated, miner_sum
from .sections import SectionCounter

_MOST_BANDS = 1000  # either way: a speed in the wrong unit must not fill the memory


def band_of(speed_rpm: Floats, band_rpm: float) -> Integers:
    return np.clip(np.floor(speed_rpm / band_rpm), -_MOST_BANDS, _MOST_BANDS).astype(np.int64)


class DamageCounter:
    """Feed it blocks of stress in MPa, then call `shares` once."""

    def __init__(
        self,
        method: FatigueMethod,
        start_s: float,
        sample_rate_hz: float,
        left_out: Sequence[Stretch],
        sections: SectionCounter | None = None,
    ) -> None:
        self._method = method
        self.sections = sections
        self._left_out_s = np.array(left_out).reshape(-1)
        self._log = ShaftLog(start_s, sample_rate_hz)
        self._band_damage = np.zeros(2 * _MOST_BANDS + 1)
        self.band_rpm = band_width_rpm(method.law.mcr_speed_rpm) if method.law else 0.0
        self.counter = SettledCounter()
        self.miner = miner_sum(method)
        self.samples = 0
        self.max_amplitude_mpa = 0.0

    def feed(self, block: Block) -> None:
        self._log.feed(block)  # a phase is judged by all that the recording shows
        if len(self._left_out_s):
            block = block[self._is_counted(block.time_s)]
        self.samples += len(block)
        if self.sections:
            self.sections.feed(block)
        for cycles in self.counter.feed(block, self.miner):
            self._add(cycles[gated(cycles, self._method)] if self._method.gate_mpa else cycles)

    def shares(
        self, end_s: float, counted_s: float, ship_speed: ShipSpeed | None, pitch: Iterable[Block] | None
    ) -> tuple[list[PhaseShare], dict[int, Share], int]:
        """The phases, the speed bands, and the number of crash asterns."""
        ticks, law = self._log.ticks(end_s), self._method.law
        if law is None:
            return [PhaseShare(NO_SPEED, ticks.start_s, self.miner.damage, counted_s)], {}, 0
        starts_s = ticks.start_s + ticks.tick_s * np.arange(len(ticks))
        is_counted = ticks.measured & self._is_counted(starts_s + ticks.tick_s / 2)
        weights = (is_counted if is_counted.any() else ticks.measured) * np.minimum(ticks.tick_s, end_s - starts_s)
        seconds = weights * (counted_s / weights.sum())
        phases, crashes = find_phases(ticks, law, ship_speed, pitch)
        phase_seconds = np.add.reduceat(seconds, np.searchsorted(starts_s, [phase.start_s for phase in phases]))
        band_seconds = np.bincount(self._places(ticks.speed_rpm), seconds, len(self._band_damage))
        return (
            [
                PhaseShare(phase.name, phase.start_s, phase.damage, float(duration_s), phase.end_known)
                for phase, duration_s in zip(phases, phase_seconds, strict=True)
            ],
            {
                index - _MOST_BANDS: Share(float(self._band_damage[index]), float(band_seconds[index]))
                for index in np.flatnonzero(self._band_damage + band_seconds).tolist()
            },
            int(self._is_counted(np.array([crash.reversal_s for crash in crashes])).sum()),
        )

    def _add(self, cycles: TimedCycles) -> None:
        damage = self.miner.add(cycles)
        self.max_amplitude_mpa = float(np.max(cycles.amplitude, initial=self.max_amplitude_mpa))
        if self._method.law:
            self._log.add_damage(cycles.end_s, damage)
            # One by one, so that not even rounding depends on where blocks are cut.
            np.add.at(self._band_damage, self._places(cycles.speed_rpm), damage)

    def _places(self, speed_rpm: Floats) -> Integers:
        return band_of(speed_rpm, self.band_rpm) + _MOST_BANDS

    def _is_counted(self, time_s: Floats) -> Flags:
        is_outside: Flags = np.searchsorted(self._left_out_s, time_s, side="right") % 2 == 0
        return is_outside
