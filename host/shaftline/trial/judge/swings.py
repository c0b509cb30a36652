"""Cuts a signal into working cycles, and gives the vibratory stress of each. No sample is left out."""

from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats
from ...base.compiled import compiled
from ...base.lanes import WIDTH, all_lanes, greater_lanes, lanes_at, lesser_lanes, running_greatest, running_least
from ...base.loops import first_place
from ...base.vectors import add_in_any_order, fetch_ahead, greater, lesser
from ...signals.block import Block, Places
from ...signals.places import number_at, time_at

SLOWEST_CYCLE_HZ = 0.25
_LEAST_SAMPLES = 4
_ROWS_AT_ONCE, _LAST = 4096, WIDTH - 1
_NEARLY = 0.98  # of the way to where the present speed would end the cycle
_COUNT, _START, _SPEEDS, _TOP, _TOP_S, _TOP_RPM, _BOTTOM, _BOTTOM_S, _BOTTOM_RPM, _RISE, _FALL = range(11)
_AMPLITUDE, _PHASE, _NEXT, _LAST_TOP, _LAST_BOTTOM, _LAST_RPM, _LAST_RISE, _LAST_FALL = range(11, 19)
_COLUMNS, _STATE = _AMPLITUDE + 1, _LAST_FALL + 1
_CLOSING = Block.of(np.array([-2]), np.zeros(1), np.zeros(1))  # follows no sample, and so ends the open cycle


@compiled
def _close(state: Floats, row: Floats, is_joined: bool) -> None:
    """A vibration both rises and falls, within its cycle or from the one before. A change of load does only one.

    So what goes only one way is left out, as far as the level has moved.
    """
    top, bottom = state[_TOP], state[_BOTTOM]
    rise = max(state[_RISE], state[_LAST_RISE], top - state[_LAST_BOTTOM])
    fall = max(state[_FALL], state[_LAST_FALL], state[_LAST_TOP] - bottom)
    moved = abs(top + bottom - state[_LAST_TOP] - state[_LAST_BOTTOM]) if state[_LAST_TOP] > -np.inf else np.inf
    state[_AMPLITUDE] = max(min(top - bottom, rise, fall), top - bottom - moved) / 2
    # A tacho's noise must not choose the limit: the speed strays no further from its mean than that has moved.
    mean_rpm = state[_SPEEDS] / state[_COUNT]
    reach_rpm = abs(mean_rpm - state[_LAST_RPM]) if state[_LAST_TOP] > -np.inf else 0.0
    at_peaks_rpm = (state[_TOP_RPM] + state[_BOTTOM_RPM]) / 2
    state[_TOP_RPM] = state[_BOTTOM_RPM] = min(max(at_peaks_rpm, mean_rpm - reach_rpm), mean_rpm + reach_rpm)
    state[_LAST_RPM] = mean_rpm
    for column in range(_COLUMNS):
        row[column] = state[column]
    state[_LAST_TOP], state[_LAST_BOTTOM] = (top, bottom) if is_joined else (-np.inf, np.inf)
    state[_LAST_RISE], state[_LAST_FALL] = (state[_RISE], state[_FALL]) if is_joined else (0.0, 0.0)
    state[_COUNT] = state[_SPEEDS] = state[_RISE] = state[_FALL] = state[_PHASE] = 0.0
    state[_TOP], state[_BOTTOM] = -np.inf, np.inf


@compiled
def _sum_speeds(speeds_rpm: Floats, first: int, end: int, least_rpm: float, grid: float) -> tuple[float, float]:
    """The advance in phase, and the sum of the speeds.

    Adding `grid` and taking it off rounds a speed's last bits away, so that a cycle's sums are exact in any order.
    """
    advance = speeds = 0.0
    for offset in range(end - first):
        speed_rpm = (speeds_rpm[np.uint64(first + offset)] + grid) - grid
        advance = add_in_any_order(advance, greater(abs(speed_rpm), least_rpm))
        speeds = add_in_any_order(speeds, speed_rpm)
    return advance, speeds


@compiled
def _follow(values: Floats, speeds_rpm: Floats, first: int, end: int, state: Floats) -> tuple[float, float]:
    """Brings the greatest rise and fall up to date. Return the greatest value so far, and the least."""
    tops, bottoms = all_lanes(state[_TOP]), all_lanes(state[_BOTTOM])
    rises, falls = all_lanes(state[_RISE]), all_lanes(state[_FALL])
    rest = end - (end - first) % WIDTH
    for at in range(first, rest, WIDTH):
        fetch_ahead(values, at, WIDTH)
        fetch_ahead(speeds_rpm, at + end - first, WIDTH)  # the next cycle's
        own = lanes_at(values, at)
        highs, lows = running_greatest(own), running_least(own)
        rises = greater_lanes(rises, own - lesser_lanes(bottoms, lows))
        falls = greater_lanes(falls, greater_lanes(tops, highs) - own)
        tops, bottoms = greater_lanes(tops, all_lanes(highs[_LAST])), lesser_lanes(bottoms, all_lanes(lows[_LAST]))
    top, bottom, rise, fall = tops[0], bottoms[0], running_greatest(rises)[_LAST], running_greatest(falls)[_LAST]
    for at in range(rest, end):
        top, bottom = greater(top, values[at]), lesser(bottom, values[at])
        rise, fall = greater(rise, values[at] - bottom), greater(fall, top - values[at])
    state[_RISE], state[_FALL] = rise, fall
    return top, bottom


@compiled
def _cut(
    places: Places,
    values: Floats,
    speeds_rpm: Floats,
    least_rpm: float,
    cycle_length: float,
    state: Floats,
    rows: Floats,
) -> tuple[int, int]:
    """A cycle is over when its speeds, each at least `least_rpm`, add up to `cycle_length`.

    Return the rows filled and the samples used, which are all unless the rows ran out.
    """
    found = index = end = 0
    grid = 3 * 2.0 ** np.ceil(np.log2(cycle_length))
    least_rpm = (least_rpm + grid) - grid
    while index < len(values) and found < len(rows):
        is_joined = number_at(places, index) == state[_NEXT]
        if state[_COUNT] and (state[_PHASE] >= cycle_length or not is_joined):
            _close(state, rows[found], is_joined)
            found += 1
        if not state[_COUNT]:
            state[_START] = time_at(places, index)
        phase, speeds, first, offset = state[_PHASE], state[_SPEEDS], index, number_at(places, index) - index
        if index >= end:  # of the samples that follow one another
            end = len(values) if number_at(places, len(values) - 1) == len(values) - 1 + offset else index + 1
            while end < len(values) and number_at(places, end) == end + offset:
                end += 1
        stride = end - index
        while index < end and not phase >= cycle_length:
            guess = _NEARLY * (cycle_length - phase) / max(abs(speeds_rpm[index]), least_rpm)
            if guess < stride:
                stride = max(1, int(guess))
            stop = min(end, index + stride)
            advance, speed_sum = _sum_speeds(speeds_rpm, index, stop, least_rpm, grid)
            if stride > 1 and phase + advance >= cycle_length:
                stride //= 2
            else:
                index, phase, speeds = stop, phase + advance, speeds + speed_sum
        top, bottom = _follow(values, speeds_rpm, first, index, state)
        if top > state[_TOP]:
            peak = first_place(values, first, top)
            state[_TOP], state[_TOP_S], state[_TOP_RPM] = top, time_at(places, peak), speeds_rpm[peak]
        if bottom < state[_BOTTOM]:
            peak = first_place(values, first, bottom)
            state[_BOTTOM], state[_BOTTOM_S], state[_BOTTOM_RPM] = bottom, time_at(places, peak), speeds_rpm[peak]
        state[_PHASE], state[_SPEEDS] = phase, speeds
        state[_COUNT] += index - first
        state[_NEXT] = index + offset
    return found, index


@dataclass(frozen=True)
class Swings:
    """A row a working cycle."""

    rows: Floats
    sample_rate_hz: float

    def __len__(self) -> int:
        return len(self.rows)

    def __getitem__(self, which: slice | Flags) -> "Swings":
        return Swings(self.rows[which], self.sample_rate_hz)

    def __add__(self, other: "Swings") -> "Swings":
        return Swings(np.concatenate((self.rows, other.rows)), self.sample_rate_hz)

    @property
    def start_s(self) -> Floats:
        return self.rows[:, _START]

    @property
    def duration_s(self) -> Floats:
        return self.rows[:, _COUNT] / self.sample_rate_hz

    @property
    def amplitude_mpa(self) -> Floats:
        return self.rows[:, _AMPLITUDE]

    @property
    def time_s(self) -> Floats:
        """Midway between the greatest and the least stress."""
        return (self.rows[:, _TOP_S] + self.rows[:, _BOTTOM_S]) / 2

    @property
    def speed_rpm(self) -> Floats:
        """The mean of the speeds at those two, in which the speed's own ripple cancels."""
        return (self.rows[:, _TOP_RPM] + self.rows[:, _BOTTOM_RPM]) / 2

    @property
    def mean_rpm(self) -> Floats:
        return self.rows[:, _SPEEDS] / self.rows[:, _COUNT]

    @property
    def shows_vibration(self) -> Flags:
        return self.rows[:, _COUNT] >= _LEAST_SAMPLES

    def top(self) -> tuple[float, float]:
        """The greatest stress, and its time."""
        row = self.rows[np.argmax(self.rows[:, _TOP])]
        return float(row[_TOP]), float(row[_TOP_S])

    def bottom(self) -> tuple[float, float]:
        row = self.rows[np.argmin(self.rows[:, _BOTTOM])]
        return float(row[_BOTTOM]), float(row[_BOTTOM_S])


def no_swings(sample_rate_hz: float) -> Swings:
    return Swings(np.empty((0, _COLUMNS)), sample_rate_hz)


class SwingCutter:
    def __init__(self, sample_rate_hz: float, strokes: int | None) -> None:
        self._rate_hz = sample_rate_hz
        self._turns = 2 if strokes == 4 else 1
        self._state: Floats = np.zeros(_STATE)
        self._state[[_TOP, _LAST_TOP]], self._state[[_BOTTOM, _LAST_BOTTOM]] = -np.inf, np.inf

    def cycle_s(self, speed_rpm: float) -> float:
        return 1 / max(abs(speed_rpm) / 60 / self._turns, SLOWEST_CYCLE_HZ)

    def feed(self, block: Block) -> Swings:
        return self._run(block, self._state)

    def open_swing(self) -> Swings:
        """The cycle under way, as far as it has come."""
        return self._run(_CLOSING, self._state.copy())

    def _run(self, block: Block, state: Floats) -> Swings:
        rpm_per_hz, parts = 60.0 * self._turns, [np.empty((0, _COLUMNS))]
        sizes = SLOWEST_CYCLE_HZ * rpm_per_hz, self._rate_hz * rpm_per_hz
        while len(block):
            rows = np.empty((min(len(block), _ROWS_AT_ONCE), _COLUMNS))
            values, speeds_rpm = map(np.ascontiguousarray, (block.values, block.speed_rpm))
            found, used = _cut(block.places, values, speeds_rpm, *sizes, state, rows)
            block = block[used:]
            parts.append(rows[:found])
        return Swings(np.concatenate(parts), self._rate_hz)
