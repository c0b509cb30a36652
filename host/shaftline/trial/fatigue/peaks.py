"""Counting peaks about the running mean. Source: Choi et al. (2023), section 2.3.3.

The paper does not say how its mean was taken. Ours is centred and triangular: a plain window would let
through enough of the vibration to move the damage by a fifth.
"""

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.compiled import compiled
from ...signals.block import EMPTY_BLOCK, Block
from ...signals.counting.timed import Reach, TimedCycles

_VALUES, _SUMS, _SUMS_OF_MEANS = range(3)


@compiled
def _follow(
    values: Floats, datum: float, fed: int, steps: int, reach: int, rings: Floats, place: int, peak: float
) -> tuple[Integers, Floats]:
    """Takes a centred mean twice over, each lagging by `reach`, and follows the signal's excursions from it.

    `place` and `peak` are the open excursion's sample and distance. Return the same of each excursion; the last is
    still open. Steps beyond the values use up the lag, at the signal's end.
    """
    places, distances = np.empty(steps + 1, np.int64), np.empty(steps + 1)
    recent, sums, sums_of_means, mask = rings[_VALUES], rings[_SUMS], rings[_SUMS_OF_MEANS], rings.shape[1] - 1
    count, end, per_width = 0, fed + len(values), 1 / (2 * reach + 1)
    # Each ring holds, at n, the sum of all before n.
    total, total_of_means = sums[fed & mask], sums_of_means[max(0, fed - reach) & mask]
    now = fed
    while now < fed + steps:
        first, second = now - reach, now - 2 * reach  # the centres of the two means
        if now < end and second >= reach:
            # Both windows are whole, as nearly always. This goes as far as it can before an index passes a ring's end.
            furthest = max(now & mask, (now + 1) & mask, second & mask, (first + 1) & mask, (second - reach) & mask)
            new = values[now - fed : now - fed + mask + 1 - furthest]
            new_recent, new_sums = recent[now & mask :], sums[(now + 1) & mask :]
            old_recent, old_sums = recent[second & mask :], sums[second & mask :]
            new_means, old_means = sums_of_means[(first + 1) & mask :], sums_of_means[(second - reach) & mask :]
            sign, height = np.sign(peak), abs(peak)
            for at in range(len(new)):
                value = new[at] - datum
                total += value
                total_of_means += (total - old_sums[at]) * per_width
                new_recent[at], new_sums[at], new_means[at] = value, total, total_of_means
                distance = old_recent[at] - (total_of_means - old_means[at]) * per_width
                if distance * sign > 0:
                    place = second + at if distance * sign > height else place
                    height = distance * sign if distance * sign > height else height
                else:
                    places[count], distances[count] = place, sign * height
                    count += height != 0
                    place, sign, height = second + at, np.sign(distance), abs(distance)
            now, peak = now + len(new), sign * height
            continue
        if now < end:
            value = values[now - fed] - datum
            total += value
            recent[now & mask], sums[(now + 1) & mask] = value, total
        if 0 <= first < end:
            total_of_means += (total - sums[max(0, second) & mask]) * (1 / (min(now + 1, end) - max(0, second)))
            sums_of_means[(first + 1) & mask] = total_of_means
        now += 1
        if second < 0:
            continue
        low = max(0, second - reach)
        mean = (total_of_means - sums_of_means[low & mask]) * (1 / (min(first + 1, end) - low))
        distance = recent[np.uint64(second & mask)] - mean
        if distance * peak > 0:
            is_further = abs(distance) > abs(peak)
            place, peak = second if is_further else place, distance if is_further else peak
        else:
            places[count], distances[count] = place, peak
            count += peak != 0
            place, peak = second, distance
    places[count], distances[count] = place, peak
    return places[: count + 1], distances[: count + 1]


class PeakCounter:
    """Each excursion from the running mean is half a cycle, as large as its greatest distance from it."""

    def __init__(self, window_samples: int) -> None:
        self._reach = max(1, window_samples // 4)
        self._rings: Floats = np.zeros((3, 1 << (2 * self._reach + 2).bit_length()))
        self._datum = 0.0  # taken off first, so that a constant has exactly no excursion
        self._fed = self._open_place = 0
        self._open_distance = 0.0
        self._held, self._held_places = EMPTY_BLOCK, np.empty(0, np.int64)  # the open peak, and those not yet judged

    def feed(self, block: Block, *, last: bool = False) -> TimedCycles:
        if not self._fed and len(block):
            self._datum = float(block.values[0])
        fed, lag = self._fed, 2 * self._reach
        places, distances = _follow(
            np.ascontiguousarray(block.values),
            self._datum,
            fed,
            len(block) + lag * last,
            self._reach,
            self._rings,
            self._open_place,
            self._open_distance,
        )
        self._fed, self._open_place, self._open_distance = fed + len(block), int(places[-1]), float(distances[-1])
        closed = len(places) - (not last or not self._open_distance)
        known, distances = Reach(self._held, self._held_places, block, fed), distances[:closed]
        values, time_s, speed_rpm = known.columns_at(places[:closed], "values", "time_s", "speed_rpm")
        if not last:
            self._hold(known, places[-1:][: bool(self._open_distance)], max(0, self._fed - lag))
        return TimedCycles(np.abs(distances), values - distances, np.full(closed, 0.5), time_s, time_s, speed_rpm)

    def _hold(self, known: Reach, open_place: Integers, first: int) -> None:
        self._held_places = np.concatenate((open_place, np.arange(first, self._fed)))
        if first >= known.first_index:
            self._held = Block.join([known.samples_at(open_place), known.block[first - known.first_index :]])
        else:
            self._held = known.samples_at(self._held_places)
