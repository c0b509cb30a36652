"""The shaft's mean speed, stress and power, and its damage, tick by tick.

Ticks are a quarter of a second for the first 9 hours, or a sample each if those are slower. Then they double as often
as needed, so memory is bounded.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats
from ...base.compiled import compiled
from ...signals.block import Block

TURNING = 0.02  # of MCR speed: any slower, and the shaft counts as at rest
_FIRST_TICK_S = 0.25
_MAX_TICKS = 1 << 17
_COUNT, _SPEED, _STRESS, _PRODUCT, _SQUARE, _DAMAGE = range(6)


@dataclass(frozen=True)
class Ticks:
    """Means are bridged across ticks without samples, which `measured` marks False."""

    start_s: float
    end_s: float
    tick_s: float
    measured: np.ndarray
    speed_rpm: Floats
    stress_mpa: Floats
    stress_times_speed: Floats
    deviation_mpa: Floats  # the root mean square about the tick's mean
    covered_s: Floats
    damage: Floats  # of the cycles whose second reversal falls in the tick

    def __len__(self) -> int:
        return len(self.damage)

    @property
    def middles_s(self) -> Floats:
        return self.start_s + (np.arange(len(self)) + 0.5) * self.tick_s

    def time_s(self, tick: int) -> float:
        """When the tick begins."""
        return self.end_s if tick >= len(self) else self.start_s + tick * self.tick_s

    def count(self, duration_s: float) -> int:
        return max(1, round(duration_s / self.tick_s))

    def smoothed(self, values: Floats, duration_s: float) -> Floats:
        """A centred mean; near the ends, of what there is."""
        reach, sums = self.count(duration_s) // 2, np.concatenate(([0.0], np.cumsum(values)))
        low = np.maximum(np.arange(len(values)) - reach, 0)
        high = np.minimum(np.arange(len(values)) + reach + 1, len(values))
        means: Floats = (sums[high] - sums[low]) / (high - low)
        return means


@compiled
def _add_samples(sums: Floats, start_s: float, per_s: float, time_s: Floats, speed_rpm: Floats, stress: Floats) -> None:
    index = 0
    while index < len(time_s):
        tick = max(0, int((time_s[index] - start_s) * per_s))
        row = sums[tick]
        speeds, stresses, products, squares = row[_SPEED], row[_STRESS], row[_PRODUCT], row[_SQUARE]
        end, reach = index + 1, 1  # the tick's end is found by doubling and halving, not by reading every time
        while end + reach <= len(time_s) and (time_s[end + reach - 1] - start_s) * per_s < tick + 1:
            end, reach = end + reach, 2 * reach
        while reach := reach // 2:
            end += reach * (end + reach <= len(time_s) and (time_s[end + reach - 1] - start_s) * per_s < tick + 1)
        own_speeds, own_stresses = speed_rpm[index:end], stress[index:end]
        for at in range(len(own_speeds)):
            speeds += own_speeds[at]
            stresses += own_stresses[at]
            products += own_speeds[at] * own_stresses[at]
            squares += own_stresses[at] * own_stresses[at]
        count, index = row[_COUNT] + len(own_speeds), end
        row[_COUNT], row[_SPEED], row[_STRESS], row[_PRODUCT] = count, speeds, stresses, products
        row[_SQUARE] = squares


@compiled
def _add_damage(sums: Floats, start_s: float, per_s: float, time_s: Floats, damage: Floats) -> None:
    for index in range(len(time_s)):
        sums[max(0, int((time_s[index] - start_s) * per_s)), _DAMAGE] += damage[index]


class ShaftLog:
    def __init__(self, start_s: float, sample_rate_hz: float) -> None:
        self._start_s, self._rate_hz = start_s, sample_rate_hz
        self._tick_s = max(_FIRST_TICK_S, 1 / sample_rate_hz)
        # Slow samples lie on the edges of their ticks, where a little jitter would move them into the one before.
        self._origin_s = start_s - (self._tick_s / 4 if self._tick_s > _FIRST_TICK_S else 0.0)
        self._sums: Floats = np.zeros((_MAX_TICKS, 6))

    def feed(self, block: Block) -> None:
        if len(block):
            self._reach(float(block.time_s[-1]))
            _add_samples(self._sums, self._origin_s, 1 / self._tick_s, block.time_s, block.speed_rpm, block.values)

    def add_damage(self, time_s: Floats, damage: Floats) -> None:
        """At times that have been fed."""
        _add_damage(self._sums, self._origin_s, 1 / self._tick_s, time_s, damage)

    def ticks(self, end_s: float) -> Ticks:
        self._reach(end_s)
        sums = self._sums[: max(1, int(np.ceil((end_s - self._start_s) / self._tick_s - 1e-9)))]
        measured = sums[:, _COUNT] > 0
        at, every = np.flatnonzero(measured), np.arange(len(sums))
        speed_rpm, stress_mpa, product, square = (
            np.interp(every, at, sums[at, column] / sums[at, _COUNT]) for column in (_SPEED, _STRESS, _PRODUCT, _SQUARE)
        )
        return Ticks(
            start_s=self._start_s,
            end_s=end_s,
            tick_s=self._tick_s,
            measured=measured,
            speed_rpm=speed_rpm,
            stress_mpa=stress_mpa,
            stress_times_speed=product,
            deviation_mpa=measured * np.sqrt(np.maximum(square - stress_mpa**2, 0)),
            covered_s=sums[:, _COUNT] / self._rate_hz,
            damage=sums[:, _DAMAGE].copy(),
        )

    def _reach(self, time_s: float) -> None:
        while time_s - self._origin_s >= _MAX_TICKS * self._tick_s:
            self._sums[: _MAX_TICKS // 2] = self._sums[0::2] + self._sums[1::2]
            self._sums[_MAX_TICKS // 2 :] = 0
            self._tick_s *= 2
