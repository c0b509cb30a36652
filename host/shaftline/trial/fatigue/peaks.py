"""Counting peaks about the running mean. Source: Choi et al. (2023), section 2.3.3.

The paper does not say how its mean was taken. Ours is centred and triangular: a plain window would let
through enough of the vibration to move the damage by a fifth.
"""

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ...base.arrays import Floats, Integers
from ...base.compiled import compiled
from ...base.loops import first_place, span
from ...base.vectors import fetch_ahead
from ...signals.block import EMPTY_BLOCK, Block
from ...signals.counting.timed import Reach, TimedCycles

_VALUES, _SUMS, _SUMS_OF_MEANS = range(3)
_AT_ONCE = 2048  # stays in a core's first cache


@compiled
def _centre(values: Floats, datum: float, fed: int, now: int, stop: int, reach: int, rings: Floats, out: Floats) -> int:
    """Takes a centred mean twice over, each lagging by `reach`. Return how many distances from it are in `out`.

    Steps from `now` to `stop` are made. Those beyond the values use up the lag, at the signal's end.
    """
    recent, sums, sums_of_means, mask = rings[_VALUES], rings[_SUMS], rings[_SUMS_OF_MEANS], rings.shape[1] - 1
    count, end, per_width = 0, fed + len(values), 1 / (2 * reach + 1)
    # Each ring holds, at n, the sum of all before n.
    total, total_of_means = sums[min(now, end) & mask], sums_of_means[min(max(0, now - reach), end) & mask]
    while now < stop:
        first, second = now - reach, now - 2 * reach  # the centres of the two means
        if now < end and second >= reach:
            # Both windows are whole, as nearly always. This goes as far as it can before an index passes a ring's end.
            new, next_new, old = now & mask, (now + 1) & mask, second & mask
            new_mean, old_mean = (first + 1) & mask, (second - reach) & mask
            steps = min(stop - now, end - now, mask + 1 - max(new, next_new, old, new_mean, old_mean))
            for at in range(steps):
                fetch_ahead(values, now - fed + at, 1)
                recent[np.uint64(new + at)] = value = values[np.uint64(now - fed + at)] - datum
                sums[np.uint64(next_new + at)] = total = total + value
                total_of_means += (total - sums[np.uint64(old + at)]) * per_width
                sums_of_means[np.uint64(new_mean + at)] = total_of_means
            for at in range(steps):  # apart, it compiles to vector instructions
                mean = (sums_of_means[np.uint64(new_mean + at)] - sums_of_means[np.uint64(old_mean + at)]) * per_width
                out[np.uint64(count + at)] = recent[np.uint64(old + at)] - mean
            now, count = now + steps, count + steps
            continue
        if now < end:
            value = values[now - fed] - datum
            total += value
            recent[now & mask], sums[(now + 1) & mask] = value, total
        if 0 <= first < end:
            total_of_means += (total - sums[max(0, second) & mask]) * (1 / (min(now + 1, end) - max(0, second)))
            sums_of_means[(first + 1) & mask] = total_of_means
        now += 1
        if second >= 0:
            low = max(0, second - reach)
            mean = (total_of_means - sums_of_means[low & mask]) * (1 / (min(first + 1, end) - low))
            out[count], count = recent[second & mask] - mean, count + 1
    return count


@compiled
def _ends_of_sides(distances: Floats, count: int, ends: Integers) -> int:
    """Where each run of one sign ends. Zero is a sign of its own. Return how many."""
    found, one = 0, np.uint64(1)
    was_over, was_under = np.uint64(distances[0] > 0), np.uint64(distances[0] < 0)
    for first in range(0, count, 64):
        over = under = np.uint64(0)
        for bit in range(64):  # compiles to vector comparisons
            over |= np.uint64(distances[np.uint64(first + bit)] > 0) << np.uint64(bit)
            under |= np.uint64(distances[np.uint64(first + bit)] < 0) << np.uint64(bit)
        changes = (over ^ (over << one | was_over)) | (under ^ (under << one | was_under))
        while changes:
            end, changes = first + int(np.int64(trailing_zeros(changes))), changes & (changes - one)
            ends[found] = end
            found += end < count
        was_over, was_under = over >> np.uint64(63), under >> np.uint64(63)
    ends[found] = count
    return found + (count > 0)


@compiled
def _follow(
    values: Floats, datum: float, fed: int, steps: int, reach: int, rings: Floats, place: int, peak: float
) -> tuple[Integers, Floats]:
    """Follows the signal's excursions from its running mean.

    `place` and `peak` are the open excursion's sample and distance. Return the same of each excursion; the last is
    still open.
    """
    places, peaks, found = np.empty(4 * _AT_ONCE, np.int64), np.empty(4 * _AT_ONCE), 0
    distances, ends = np.zeros(_AT_ONCE), np.empty(_AT_ONCE + 1, np.int64)
    for now in range(fed, fed + steps, _AT_ONCE):
        if found + _AT_ONCE >= len(peaks):
            places, peaks = np.concatenate((places, places)), np.concatenate((peaks, peaks))
        stop = min(now + _AT_ONCE, fed + steps)
        count, first = _centre(values, datum, fed, now, stop, reach, rings, distances), 0
        for side in range(_ends_of_sides(distances, count, ends)):
            least, most = span(distances, first, ends[side])
            furthest = most if most > 0 else least
            if not furthest * np.sign(peak) > 0:
                places[found], peaks[found] = place, peak
                found, peak = found + (peak != 0), 0.0
            if abs(furthest) > abs(peak):
                place, peak = stop - 2 * reach - count + first_place(distances, first, furthest), furthest
            first = ends[side]
    places[found], peaks[found] = place, peak
    return places[: found + 1], peaks[: found + 1]


class PeakCounter:
    """Each excursion from the running mean is half a cycle, as large as its greatest distance from it."""

    def __init__(self, window_samples: int) -> None:
        self._reach = max(1, window_samples // 4)
        self._rings: Floats = np.zeros((3, 1 << (2 * self._reach + 2 + _AT_ONCE).bit_length()))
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
