"""Resamples a signal at equal steps of shaft angle, and cuts it into windows of whole turns."""

from dataclasses import dataclass

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view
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
    count = 0
    for index in range(len(values)):
        speed_rpm, number = speeds_rpm[index], numbers[index]
        if number != last_number + 1 or not least_rpm <= speed_rpm * way <= most_rpm:
            filled, total, place, way = 0.0, 0.0, 0.0, np.sign(speed_rpm)
            if not least_rpm <= abs(speed_rpm) <= most_rpm:
                continue
        last_number = number
        left = advance = speed_rpm * way * points_per_rpm
        while filled + left >= 1:
            left -= 1 - filled
            place += 1
            points[_VALUE, count] = total + (1 - filled) * values[index]
            points[_TIME, count] = number + 1 - left / advance
            points[_SIGNED_PLACE, count] = place * way
            filled, total, count = 0.0, 0.0, count + 1
        filled += left
        total += left * values[index]
    state[_FILLED], state[_SUM], state[_LAST_NUMBER], state[_WAY], state[_PLACE] = (
        filled,
        total,
        last_number,
        way,
        place,
    )
    return count


@dataclass(frozen=True)
class Windows:
    values: Floats  # a row a window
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
        fastest_rpm = min(self._range_rpm[1], max(block.speed_rpm.max(), -block.speed_rpm.min()))
        points = np.empty((3, int(len(block) * fastest_rpm * self._points_per_rpm) + 3))
        count = _resample(
            block.number, block.values, block.speed_rpm, self._points_per_rpm, *self._range_rpm, self._state, points
        )
        return points[:, :count]


class WindowCutter:
    def __init__(self, sample_rate_hz: float, turns: int, hop_turns: float) -> None:
        self.turns = turns
        self._rate_hz = sample_rate_hz
        self._length, self._hop = turns * POINTS_PER_TURN, round(hop_turns * POINTS_PER_TURN)
        assert self._hop.bit_count() == 1
        self._held: Floats = np.empty((3, 0))

    def feed(self, new_points: Floats) -> Windows | None:
        points, length = np.hstack((self._held, new_points)), self._length
        self._held = points[:, -length:]
        places = np.abs(points[_SIGNED_PLACE, length:]).astype(np.int64)
        lasts = length + np.flatnonzero((places > length) & (places & (self._hop - 1) == 1))
        if not len(lasts):
            return None
        begin, middle, end = (points[_TIME, lasts - back] for back in (length, length // 2, 0))
        speed_rpm = np.sign(points[_SIGNED_PLACE, lasts]) * 60 * self.turns * self._rate_hz / (end - begin)
        values = sliding_window_view(points[_VALUE], length)[lasts - length + 1]
        return Windows(values, middle, speed_rpm, 2 * (2 * middle - begin - end) / (end - begin))


def order_amplitudes(windows: Windows, sample_rate_hz: float, top_order: float) -> Floats:
    """Amplitudes at orders 0, 1/turns, 2/turns… through a Hann window. Zero where the sample rate cannot show one."""
    length = windows.values.shape[1]
    orders = np.arange(round(top_order * length / POINTS_PER_TURN) + 1) * POINTS_PER_TURN / length
    kept_by_steps = length * np.sinc(orders / POINTS_PER_TURN)
    return _through_hann(np.fft.rfft(windows.values), orders, kept_by_steps, windows.speed_rpm / 60 / sample_rate_hz)


@compiled
def _through_hann(
    spectra: NDArray[np.complex128], orders: Floats, kept_by_steps: Floats, turns_per_sample: Floats
) -> Floats:
    """The Hann window is three taps in the spectrum; leaving out the mean there keeps it from leaking.

    Holding each sample for its period and averaging over each step of angle are two boxes, of known loss.
    """
    amplitudes = np.zeros((len(spectra), len(orders)))
    for row in range(len(spectra)):
        lines, found, per_order = spectra[row], amplitudes[row], abs(turns_per_sample[row])
        lines[0] = 0
        for below in range(len(orders) - 1):
            line = lines[below + 1] + lines[below + 1] - lines[below] - lines[below + 2]
            squared = (per_order * orders[below + 1]) ** 2
            kept = (1 - squared * (1.6449 - 0.77 * squared)) * kept_by_steps[below + 1]
            found[below + 1] = np.sqrt(line.real**2 + line.imag**2) / kept if squared < 0.45**2 else 0.0
    return amplitudes
