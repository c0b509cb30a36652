"""Resamples a signal at equal steps of shaft angle, and cuts it into windows of whole turns."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from ...base.arrays import Floats, Integers
from ...base.compiled import compiled
from ...base.vectors import fetch_ahead
from ...signals.block import Block, Places
from ...signals.places import number_at
from .spectra import hann_squares

POINTS_PER_TURN = 128
_POST_POINTS = 32  # windows begin, end and are halved only at every so many points
_FILLED, _SUM, _LAST_NUMBER, _WAY, _PLACE = range(5)
_POINT, _TIME, _SIGNED_PLACE = range(3)


@compiled
def _resample(
    places: Places,
    values: Floats,
    speeds_rpm: Floats,
    points_per_rpm: float,
    least_rpm: float,
    most_rpm: float,
    is_plain: bool,
    state: Floats,
    points: Floats,
    posts: Floats,
) -> tuple[int, int]:
    """Each point is the mean over its step of angle, which keeps what is faster from folding into the orders.

    A post has its point's index; its end, in samples; and its place in a stretch of unbroken turning, negative astern.
    Return how many there are of each.
    """
    filled, total, last_number, way = state[_FILLED], state[_SUM], state[_LAST_NUMBER], state[_WAY]
    place, count, post, index = int(state[_PLACE]), np.uint64(0), 0, 0
    while index < len(values):
        speed_rpm, number = speeds_rpm[index], number_at(places, index)
        if number != last_number + 1 or not least_rpm <= speed_rpm * way <= most_rpm:
            filled, total, place, way = 0.0, 0.0, 0, np.sign(speed_rpm)
            if not least_rpm <= abs(speed_rpm) <= most_rpm:
                index += 1
                continue
        # Where nothing can break the turning, the rest of the block needs no more looking at.
        end, per_rpm = len(values) if is_plain else index + 1, way * points_per_rpm
        for at in range(end - index):
            value = values[np.uint64(index + at)]
            left = advance = speeds_rpm[np.uint64(index + at)] * per_rpm
            while filled + left >= 1:
                fetch_ahead(values, index + at, 16)
                fetch_ahead(speeds_rpm, index + at, 16)
                left -= 1 - filled
                points[count] = total + (1 - filled) * value
                if not place & (_POST_POINTS - 1):
                    posts[post, _POINT], posts[post, _SIGNED_PLACE] = count, place * way
                    posts[post, _TIME], post = number + at + 1 - left / advance, post + 1
                filled, total, count, place = 0.0, 0.0, count + np.uint64(1), place + 1
            filled += left
            total += left * value
        last_number, index = number + end - index - 1, end
    state[_FILLED], state[_SUM], state[_LAST_NUMBER], state[_WAY] = filled, total, last_number, way
    state[_PLACE] = place
    return int(count), post


@dataclass(frozen=True)
class Windows:
    points: Floats
    firsts: Integers  # of each window, among the points
    length: int
    middle: Floats  # in samples
    speed_rpm: Floats
    speed_change: Floats  # from the window's first half to its second, as a share of its speed


class AngleResampler:
    def __init__(self, sample_rate_hz: float, least_rpm: float, most_rpm: float, most_turns: int) -> None:
        """`most_turns` are those of the longest window that will be asked for."""
        self._rate_hz, self._kept = sample_rate_hz, most_turns * POINTS_PER_TURN
        self._points_per_rpm = POINTS_PER_TURN / 60 / sample_rate_hz
        # With under four samples a turn, not even the first order can be seen.
        self._range_rpm = least_rpm, min(most_rpm, 15 * sample_rate_hz)
        self._state: Floats = np.zeros(5)
        self._points: Floats = np.empty(0)
        self._posts: Floats = np.empty((0, 3))
        self._old_posts = 0

    def feed(self, block: Block) -> None:
        (least_rpm, most_rpm), (low, high) = self._range_rpm, block.speed_span_rpm
        is_plain = block.is_unbroken and least_rpm <= max(low, -high) and max(high, -low) <= most_rpm
        room = int(len(block) * min(most_rpm, max(high, -low)) * self._points_per_rpm) + 3
        held, held_posts = self._points[-self._kept :], self._posts[-self._kept // _POST_POINTS :]
        points, posts = np.empty(len(held) + room), np.empty((room // _POST_POINTS + 1 if is_plain else room, 3))
        settings = self._points_per_rpm, least_rpm, most_rpm, bool(is_plain)
        values, speeds_rpm, new = np.ascontiguousarray(block.values), np.ascontiguousarray(block.speed_rpm), len(held)
        count, post_count = _resample(block.places, values, speeds_rpm, *settings, self._state, points[new:], posts)
        points[: len(held)] = held
        held_posts[:, _POINT] += len(held) - len(self._points)
        posts[:post_count, _POINT] += len(held)
        self._points, self._old_posts = points[: len(held) + count], len(held_posts)
        self._posts = np.concatenate((held_posts, posts[:post_count]))

    def windows(self, turns: int, hop_turns: float) -> Windows | None:
        """Those that ended in the last block."""
        length, hop, posts = turns * POINTS_PER_TURN, round(hop_turns * POINTS_PER_TURN), self._posts
        assert hop % _POST_POINTS == length % (2 * _POST_POINTS) == 0
        places = np.abs(posts[self._old_posts :, _SIGNED_PLACE]).astype(np.int64)
        lasts = self._old_posts + np.flatnonzero((places % hop == 0) & (places >= length))
        if not len(lasts):
            return None
        begin, middle, end = (posts[lasts - back // _POST_POINTS, _TIME] for back in (length, length // 2, 0))
        speed_rpm = np.sign(posts[lasts, _SIGNED_PLACE]) * 60 * turns * self._rate_hz / (end - begin)
        change = 2 * (2 * middle - begin - end) / (end - begin)
        firsts = posts[lasts, _POINT].astype(np.int64) - length + 1
        return Windows(self._points, firsts, length, middle, speed_rpm, change)


def order_squares(windows: Windows, sample_rate_hz: float, top_order: float, *, folds: int = 1) -> Floats:
    """Squared amplitudes through a Hann window, at orders 0, folds/turns, 2·folds/turns…

    They are zero where the sample rate cannot show one.
    """
    orders, kept_by_steps = _lines(windows.length, top_order, folds)
    squares = hann_squares(windows.points, windows.firsts, windows.length, len(orders), folds)
    _correct(squares, orders, kept_by_steps, windows.speed_rpm / 60 / sample_rate_hz)
    return squares


@cache
def _lines(length: int, top_order: float, folds: int) -> tuple[Floats, Floats]:
    orders = np.arange(0, round(top_order * length / POINTS_PER_TURN) + 1, folds) * POINTS_PER_TURN / length
    return orders, length * np.sinc(orders / POINTS_PER_TURN)


@compiled
def _correct(squares: Floats, orders: Floats, kept_by_steps: Floats, turns_per_sample: Floats) -> None:
    """Holding each sample for its period and averaging over each step of angle are two boxes, of known loss."""
    for row in range(len(squares)):
        per_order = turns_per_sample[row]
        for at in range(len(orders)):
            squared = (per_order * orders[at]) ** 2
            kept = (1 - squared * (1.6449 - 0.77 * squared)) * kept_by_steps[at]
            squares[row, at] = squares[row, at] / (kept * kept) if squared < 0.45**2 else 0.0
        squares[row, 0] = 0.0
