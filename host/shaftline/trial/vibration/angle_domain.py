"""Resamples a signal at equal steps of shaft angle, and cuts it into windows of whole turns."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats, Integers
from ...base.compiled import compiled
from ...signals.block import Block

POINTS_PER_TURN = 128
_FILLED, _SUM, _LAST_NUMBER, _WAY, _PLACE = range(5)
_VALUE, _TIME, _SIGNED_PLACE = range(3)


@compiled
def _resample(
    numbers: Integers,
    values: Floats,
    speeds_rpm: Floats,
    points_per_rpm: float,
    least_rpm: float,
    most_rpm: float,
    is_plain: bool,
    state: Floats,
    points: Floats,
) -> int:
    """Each point is the mean over its step of angle, which keeps what is faster from folding into the orders.

    A point has its value; its end, in samples; and its place in a stretch of unbroken turning, negative astern.
    """
    filled, total, last_number, way, place = (
        state[_FILLED],
        state[_SUM],
        state[_LAST_NUMBER],
        state[_WAY],
        state[_PLACE],
    )
    count, index = np.uint64(0), 0
    found, ends, places = points[_VALUE], points[_TIME], points[_SIGNED_PLACE]
    while index < len(values):
        speed_rpm, number = speeds_rpm[index], numbers[index]
        if number != last_number + 1 or not least_rpm <= speed_rpm * way <= most_rpm:
            filled, total, place, way = 0.0, 0.0, 0.0, np.sign(speed_rpm)
            if not least_rpm <= abs(speed_rpm) <= most_rpm:
                index += 1
                continue
        # Where nothing can break the turning, the rest of the block needs no more looking at.
        end = len(values) if is_plain else index + 1
        own_speeds, own_values = speeds_rpm[index:end], values[index:end]
        per_rpm = way * points_per_rpm
        for at in range(len(own_values)):
            value = own_values[at]
            left = advance = own_speeds[at] * per_rpm
            while filled + left >= 1:
                left -= 1 - filled
                place += 1
                found[count], places[count] = total + (1 - filled) * value, place * way
                ends[count] = number + at + 1 - left / advance
                filled, total, count = 0.0, 0.0, count + np.uint64(1)
            filled += left
            total += left * value
        last_number, index = number + end - index - 1, end
    state[_FILLED], state[_SUM], state[_LAST_NUMBER], state[_WAY], state[_PLACE] = (
        filled,
        total,
        last_number,
        way,
        place,
    )
    return int(count)


@dataclass(frozen=True)
class Windows:
    points: Floats
    firsts: Integers  # of each window, among the points
    length: int
    middle: Floats  # in samples
    speed_rpm: Floats
    speed_change: Floats  # from the window's first half to its second, as a share of its speed


class AngleResampler:
    def __init__(self, sample_rate_hz: float, least_rpm: float, most_rpm: float) -> None:
        self._points_per_rpm = POINTS_PER_TURN / 60 / sample_rate_hz
        # With under four samples a turn, not even the first order can be seen.
        self._range_rpm = least_rpm, min(most_rpm, 15 * sample_rate_hz)
        self._state: Floats = np.zeros(5)

    def feed(self, block: Block) -> Floats:
        (least_rpm, most_rpm), low, high = self._range_rpm, block.speed_rpm.min(), block.speed_rpm.max()
        is_unbroken = block.number[-1] - block.number[0] + 1 == len(block)
        is_plain = is_unbroken and low * high > 0 and all(least_rpm <= abs(rpm) <= most_rpm for rpm in (low, high))
        points = np.empty((3, int(len(block) * min(most_rpm, max(high, -low)) * self._points_per_rpm) + 3))
        settings = self._points_per_rpm, least_rpm, most_rpm, bool(is_plain)
        count = _resample(block.number, block.values, block.speed_rpm, *settings, self._state, points)
        return points[:, :count]


@compiled
def _window_ends(signed_places: Floats, length: int, hop: int) -> Integers:
    """The points whose places are one more than a multiple of `hop`, with a whole window before them."""
    lasts, count = np.empty(len(signed_places) // hop + 1, np.int64), 0
    for index in range(length, len(signed_places)):
        place = int(abs(signed_places[np.uint64(index)]))
        if place & (hop - 1) == 1 and place > length:
            lasts[count], count = index, count + 1
    return lasts[:count]


class WindowCutter:
    def __init__(self, sample_rate_hz: float, turns: int, hop_turns: float) -> None:
        self.turns = turns
        self._rate_hz = sample_rate_hz
        self._length, self._hop = turns * POINTS_PER_TURN, round(hop_turns * POINTS_PER_TURN)
        assert self._hop.bit_count() == 1
        self._held: Floats = np.empty((3, 0))

    def feed(self, new_points: Floats) -> Windows | None:
        points, length = np.concatenate((self._held, new_points), axis=1), self._length
        self._held = points[:, -length:]
        lasts = _window_ends(points[_SIGNED_PLACE], length, self._hop)
        if not len(lasts):
            return None
        begin, middle, end = (points[_TIME, lasts - back] for back in (length, length // 2, 0))
        speed_rpm = np.sign(points[_SIGNED_PLACE, lasts]) * 60 * self.turns * self._rate_hz / (end - begin)
        change = 2 * (2 * middle - begin - end) / (end - begin)
        return Windows(points[_VALUE], lasts - length + 1, length, middle, speed_rpm, change)


def order_squares(windows: Windows, sample_rate_hz: float, top_order: float, *, folds: int = 1) -> Floats:
    """Squared amplitudes through a Hann window, at orders 0, folds/turns, 2·folds/turns…

    They are zero where the sample rate cannot show one. `folds` is 1 or 2: folding a window in two leaves just its
    even lines, for half the work.
    """
    length = windows.length
    orders = np.arange(0, round(top_order * length / POINTS_PER_TURN) + 1, folds) * POINTS_PER_TURN / length
    kept_by_steps = length * np.sinc(orders / POINTS_PER_TURN)
    taper = 2 - 2 * np.cos(2 * np.pi / length * np.arange(length))
    spectra = np.fft.rfft(_tapered(windows.points, windows.firsts, taper, folds))
    return _corrected_squares(spectra, orders, kept_by_steps, windows.speed_rpm / 60 / sample_rate_hz)


@compiled
def _tapered(points: Floats, firsts: Integers, taper: Floats, folds: int) -> Floats:
    """Each window without its mean, which would leak into the first line. The even lines do not mind it."""
    width = len(taper) // folds
    rows, late_taper = np.empty((len(firsts), width)), taper[width:]
    for row in range(len(firsts)):
        early, late, tapered = points[firsts[row] :], points[firsts[row] + width :], rows[row]
        datum = early[0]
        if folds == 2:
            for at in range(width):
                tapered[at] = taper[at] * (early[at] - datum) + late_taper[at] * (late[at] - datum)
            continue
        total = 0.0
        for at in range(width // 4):
            total += (early[4 * at] + early[4 * at + 1]) + (early[4 * at + 2] + early[4 * at + 3]) - 4 * datum
        for at in range(width):
            tapered[at] = taper[at] * (early[at] - datum - total / width)
    return rows


@compiled
def _corrected_squares(
    spectra: NDArray[np.complex128], orders: Floats, kept_by_steps: Floats, turns_per_sample: Floats
) -> Floats:
    """Holding each sample for its period and averaging over each step of angle are two boxes, of known loss."""
    squares = np.empty((len(spectra), len(orders)))
    for row in range(len(spectra)):
        lines, found, per_order = spectra[row], squares[row], turns_per_sample[row]
        for at in range(len(orders)):
            squared = (per_order * orders[at]) ** 2
            kept = (1 - squared * (1.6449 - 0.77 * squared)) * kept_by_steps[at]
            square = (lines[at].real ** 2 + lines[at].imag ** 2) / (kept * kept)
            found[at] = square if squared < 0.45**2 else 0.0
        found[0] = 0.0
    return squares
