"""The shaft's mean speed, stress and power, and its damage, tick by tick.

Ticks are a quarter of a second for the first 9 hours, or a sample each if those are slower. Then they double as often
as needed, so memory is bounded.
"""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Extent, Floats
from ...base.compiled import compiled
from ...base.lanes import WIDTH, all_lanes, greater_lanes, lanes_at, lanes_of, lesser_lanes, picked, put_lanes
from ...base.vectors import fetch_ahead
from ...signals.block import Block, Places
from ...signals.places import time_at

TURNING = 0.02  # of MCR speed: any slower, and the shaft counts as at rest
_FIRST_TICK_S = 0.25
_MAX_TICKS = 1 << 17
_COUNT, _SPEED, _STRESS, _PRODUCT, _SQUARE = range(5)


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
def _end_of_tick(places: Places, count: int, first: int, guess: int, start_s: float, per_s: float, tick: int) -> int:
    """It is nearly always at the `guess`, so the times are not all read."""
    end = min(max(guess, first + 1), count)
    while end < count and (time_at(places, end) - start_s) * per_s < tick + 1:
        end += 1
    while end > first + 1 and (time_at(places, end - 1) - start_s) * per_s >= tick + 1:
        end -= 1
    return end


@compiled
def _add_samples(
    sums: Floats, start_s: float, per_s: float, places: Places, speed_rpm: Floats, stress: Floats, whole: Floats
) -> None:
    """A row is the speed, the stress, their product and the stress squared: once for the tick, and once for the whole.

    `whole` has the rows' least, their sum and their greatest.
    """
    least, totals, most = lanes_at(whole, 0), lanes_at(whole, WIDTH), lanes_at(whole, 2 * WIDTH)
    first = length = 0
    while first < len(stress):
        tick = max(0, int((time_at(places, first) - start_s) * per_s))
        end = _end_of_tick(places, len(stress), first, first + length, start_s, per_s, tick)
        length = end - first
        own = sums[tick, _SPEED], sums[tick, _STRESS], sums[tick, _PRODUCT], sums[tick, _SQUARE]
        totals = lanes_of((*own, totals[4], totals[5], totals[6], 0.0))
        for offset in range(length):
            fetch_ahead(speed_rpm, first + offset, 1)
            fetch_ahead(stress, first + offset, 1)
            rpm, mpa = all_lanes(speed_rpm[np.uint64(first + offset)]), all_lanes(stress[np.uint64(first + offset)])
            row = picked(rpm, mpa, "092b4d6f") * picked(all_lanes(1.0), mpa, "01ab45ef")
            least, totals, most = lesser_lanes(least, row), totals + row, greater_lanes(most, row)
        for lane in range(4):
            sums[tick, _SPEED + lane] = totals[lane]
        sums[tick, _COUNT] += length
        first = end
    put_lanes(whole, 0, least)
    put_lanes(whole, WIDTH, totals)
    put_lanes(whole, 2 * WIDTH, most)


@compiled
def _add_damage(sums: Floats, start_s: float, per_s: float, time_s: Floats, damage: Floats) -> None:
    for index in range(len(time_s)):
        sums[np.uint64(max(0, int((time_s[index] - start_s) * per_s)))] += damage[index]


class _TickSums:
    def __init__(self, origin_s: float, tick_s: float, *columns: int) -> None:
        self._origin_s, self.tick_s = origin_s, tick_s
        self.sums: Floats = np.zeros((_MAX_TICKS, *columns))

    def reach(self, time_s: float) -> tuple[Floats, float, float]:
        """Make room for that time. Return the sums, when they begin, and the ticks a second."""
        while time_s - self._origin_s >= _MAX_TICKS * self.tick_s:
            self.sums[: _MAX_TICKS // 2] = self.sums[0::2] + self.sums[1::2]
            self.sums[_MAX_TICKS // 2 :] = 0
            self.tick_s *= 2
        return self.sums, self._origin_s, 1 / self.tick_s


class ShaftLog:
    """`feed` and `add_damage` share nothing, so the two may run at once."""

    def __init__(self, start_s: float, sample_rate_hz: float) -> None:
        self._start_s, self._rate_hz = start_s, sample_rate_hz
        tick_s = max(_FIRST_TICK_S, 1 / sample_rate_hz)
        # Slow samples lie on the edges of their ticks, where a little jitter would move them into the one before.
        origin_s = start_s - (tick_s / 4 if tick_s > _FIRST_TICK_S else 0.0)
        self._samples, self._damage = _TickSums(origin_s, tick_s, _SQUARE + 1), _TickSums(origin_s, tick_s)
        self._whole: Floats = np.repeat([[np.inf], [0.0], [-np.inf]], WIDTH, axis=1)
        self.samples = 0

    def feed(self, block: Block) -> None:
        if len(block):
            speed_rpm, stress_mpa = np.ascontiguousarray(block.speed_rpm), np.ascontiguousarray(block.values)
            sums = self._samples.reach(block.time_at(-1))
            _add_samples(*sums, block.places, speed_rpm, stress_mpa, self._whole)
            self.samples += len(block)

    def extents(self) -> tuple[Extent, Extent, Extent]:
        """Of the speed, the stress and their product. There must have been a sample."""
        speed_rpm, stress_mpa, product = (
            Extent(least, total / self.samples, most) for least, total, most in self._whole.T[4:7].tolist()
        )
        return speed_rpm, stress_mpa, product

    def add_damage(self, time_s: Floats, damage: Floats) -> None:
        if len(time_s):
            _add_damage(*self._damage.reach(float(time_s.max())), time_s, damage)

    def ticks(self, end_s: float) -> Ticks:
        sums, damage, tick_s = self._samples.reach(end_s)[0], self._damage.reach(end_s)[0], self._samples.tick_s
        sums = sums[: max(1, int(np.ceil((end_s - self._start_s) / tick_s - 1e-9)))]
        measured = sums[:, _COUNT] > 0
        at, every = np.flatnonzero(measured), np.arange(len(sums))
        speed_rpm, stress_mpa, product, square = (
            np.interp(every, at, sums[at, column] / sums[at, _COUNT]) for column in (_SPEED, _STRESS, _PRODUCT, _SQUARE)
        )
        return Ticks(
            start_s=self._start_s,
            end_s=end_s,
            tick_s=tick_s,
            measured=measured,
            speed_rpm=speed_rpm,
            stress_mpa=stress_mpa,
            stress_times_speed=product,
            deviation_mpa=measured * np.sqrt(np.maximum(square - stress_mpa**2, 0)),
            covered_s=sums[:, _COUNT] / self._rate_hz,
            damage=damage[: len(sums)].copy(),
        )
