"""Flags lone spikes, flat lines and plateaus in one compiled pass. Flags do not depend on where blocks are cut."""

import math
from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from ...base.arrays import Floats
from ...base.compiled import compiled
from ...base.vectors import add_in_any_order, fetch_ahead
from ..block import EMPTY_BLOCK, Block, Places
from ..places import is_unbroken
from .quality import is_slow_log

FaultFlags = NDArray[np.uint8]
SPIKE, FLAT, EXTREME, PLATEAU, LONG_PLATEAU = 1, 2, 4, 8, 16

# A jump of this much stress is worth a look however large the rest of the record is.
NOTABLE_STRESS_MPA = 2.5
_MAX_SPIKE_SAMPLES = 3
_NEIGHBOURS = 20  # on each side
_SPIKE_OVER_STEPS = 6.0  # how many times larger than four in five of the steps around it
_FLAT_S, _MAX_FLAT_SAMPLES = 1.0, 4096
_LEAST_DROPOUT_SAMPLES = _MAX_SPIKE_SAMPLES + 1
_TURNING_RPM = 1.0
# Long enough to take out torsional vibration, short enough to follow a manoeuvre.
_SMOOTHING_S = 2.0
_SMOOTHING_A_GROUP = 0.016
_GRID = 3.0 * 2**24  # added and taken off, it rounds a value so that sums are exact in any order

# What the pass carries from block to block. All of it leaves spikes and flat lines out.
TOP, BOTTOM, LEAST_STEP, LEAST_POWER, MOST_POWER, BIG_STEPS, STEP_SQUARES, BEND_SQUARES = range(8)
_POWER, _GROUP_SUM, _GROUP_SAMPLES, _SPIKE_LEFT, _RUN_FLAG, _SOUND_RUN = range(8, 14)
_ONE, _TWO = np.uint64(1), np.uint64(2)
_STRIDE = 64
_MUST_MEND = -1


@compiled
def _stands_out(values: Floats, first: int, end: int, height: float) -> bool:
    """Whether `height` dwarfs the steps around values[first:end]. A few may be large: other spikes."""
    steps = large = 0
    for index in range(max(1, first - _NEIGHBOURS), min(len(values), end + 1 + _NEIGHBOURS)):
        if index < first or index > end:
            steps += 1
            large += _SPIKE_OVER_STEPS * abs(values[index] - values[index - 1]) > height
    return steps >= _NEIGHBOURS and 5 * large <= steps


@compiled
def _mend_spike(values: Floats, places: Places, first: int, least_height: float, may_mend: bool) -> int:
    """The samples in a spike that starts at `first`, which are put on the line between its neighbours; or 0."""
    for end in range(first + 1, min(first + _MAX_SPIKE_SAMPLES, len(values)) + 1):
        joins_before = first > 0 and is_unbroken(places, first - 1, first)
        joins_after = end < len(values) and is_unbroken(places, end - 1, end)
        if not (joins_before or joins_after):
            continue
        before = values[first - 1] if first else values[end]
        after = values[end] if end < len(values) else before
        height = math.inf
        for index in range(first, end):
            height = min(height, max(values[index] - max(before, after), min(before, after) - values[index]))
        returns = abs(after - before) < height or not (joins_before and joins_after)
        if height > least_height and returns and _stands_out(values, first, end, height):
            for index in range(first, end if may_mend else first):
                values[index] = before + (after - before) * (index - first + 1) / (end - first + 1)
            return end - first
    return 0


@compiled
def _is_rounding(step: float, least_step: float) -> bool:
    """A smooth peak, written with few digits, is flat too; but it is reached by a few of the smallest steps."""
    multiple = step / least_step
    return multiple < 8.5 and abs(multiple - round(multiple)) < 0.05


@compiled
def _flag_of_run(
    values: Floats, speeds_rpm: Floats, first: int, flat_samples: int, least_step: float, has_speed: bool
) -> int:
    """What the run of equal values that starts at `first` is."""
    value, length = values[first], 1
    while length < flat_samples and first + length < len(values) and values[first + length] == value:
        length += 1
    is_turning = max(abs(speeds_rpm[first]), abs(speeds_rpm[first + length - 1])) > _TURNING_RPM
    if first < 2:
        return FLAT if length == flat_samples and (is_turning or (not has_speed and value != 0)) else 0
    step, earlier_step = abs(value - values[first - 1]), abs(values[first - 1] - values[first - 2])
    moves, largest, steps = 0, 0.0, min(_NEIGHBOURS, first - 1)
    for index in range(first - steps, first):
        moves += values[index] != values[index - 1]
        largest = max(largest, abs(values[index] - values[index - 1]))
    is_lively = 2 * moves > steps  # a slow or coarse logger repeats its values all the time
    jumped = step > 3 * largest and steps == _NEIGHBOURS and not _is_rounding(step, least_step)
    if is_lively and jumped and length >= _LEAST_DROPOUT_SAMPLES:
        return FLAT
    if length == flat_samples:
        return FLAT if is_lively and (is_turning if has_speed else value != 0) else 0
    if earlier_step == 0 or (_is_rounding(step, least_step) and _is_rounding(earlier_step, least_step)):
        return 0
    return LONG_PLATEAU if length >= 5 else PLATEAU


@compiled
def _skip_ordinary(
    values: Floats, places: Places, first: int, end: int, state: Floats, least_height: float, notable: float
) -> int:
    """The next sample of which `_flag` could make anything. Nearly all the time is spent here."""
    top, bottom, least_step = state[TOP], state[BOTTOM], state[LEAST_STEP]

    def is_odd(at: np.uint64) -> bool:  # unsigned, which spares the test for a negative index
        value, previous = values[at], values[at - _ONE]
        step = abs(value - previous)
        bend = abs((value - previous) - previous + values[at - _TWO])
        return bool(
            (value >= top)
            | (value <= bottom)
            | (step > least_height)
            | (step + bend > 2 * notable)
            | ((step != 0) & ((step < least_step) | ((values[at + _ONE] == value) & (values[at + _TWO] == value))))
        )

    index, end = first, min(end, len(values) - 2)
    while index < end:
        for one in range(index, min(end, index + (_STRIDE if index > first else 4))):
            if is_odd(np.uint64(one)) or not is_unbroken(places, one - 1, one):
                return one
        index += _STRIDE if index > first else 4
        is_whole = is_unbroken(places, min(index, end) - 1, end - 1)
        while index + _STRIDE <= end and (is_whole or is_unbroken(places, index - 1, index + _STRIDE - 1)):
            fetch_ahead(values, index, _STRIDE)
            odd = np.uint64(0)
            for offset in range(_STRIDE):  # with no way out, it compiles to vector comparisons
                odd |= np.uint64(is_odd(np.uint64(index + offset)))
            if odd:
                break
            index += _STRIDE
    return max(first, end)


@compiled
def _flag(
    values: Floats,
    places: Places,
    speeds_rpm: Floats,
    start: int,
    flags: FaultFlags,
    state: Floats,
    flat_samples: int,
    notable: float,
    smoothing: float,
    has_speed: bool,
    is_slow: bool,
    may_mend: bool,
) -> int:
    """Fills `flags` for the samples from `start`, and mends the spikes in `values`. Return all the flags, or'ed."""
    spike_left, run_flag, sound_run = int(state[_SPIKE_LEFT]), int(state[_RUN_FLAG]), int(state[_SOUND_RUN])
    index, end = start - 1, start + len(flags)
    while True:
        index += 1
        least_height = min(notable, max(8 * state[LEAST_STEP], 0.05 * (state[TOP] - state[BOTTOM])))
        if sound_run > 2:
            index = _skip_ordinary(values, places, index, end, state, least_height, notable)
        if index >= end:
            break
        value = values[index]
        step = value - values[index - 1] if index else 0.0
        if not is_slow and spike_left == 0 and (abs(step) > least_height or index == 0):
            # Nothing is known of the signal's size at its first sample, but for that sample's own.
            spike_left = _mend_spike(
                values, places, index, least_height if index else min(notable, abs(value) / 2), may_mend
            )
            if spike_left and not may_mend:
                return _MUST_MEND
        if spike_left:
            flags[index - start], spike_left, sound_run = SPIKE, spike_left - 1, 0
            continue
        flag = 0
        if not is_slow and (step != 0 or index == 0):
            if index + 2 < len(values) and values[index + 1] == value and values[index + 2] == value:
                flag = _flag_of_run(values, speeds_rpm, index, flat_samples, state[LEAST_STEP], has_speed)
            run_flag = flag & FLAT
        if run_flag:
            flags[index - start], sound_run = FLAT, 0
            continue
        sound_run = min(3, sound_run + 1) if index and is_unbroken(places, index - 1, index) else 1
        if value >= state[TOP] or value <= state[BOTTOM]:
            state[TOP], state[BOTTOM] = max(state[TOP], value), min(state[BOTTOM], value)
            flags[index - start] = flag | EXTREME
        if step != 0 and sound_run > 1:
            state[LEAST_STEP] = min(state[LEAST_STEP], abs(step))
        bend = step - values[index - 1] + values[index - 2] if sound_run > 2 else 0.0
        if sound_run > 2 and abs(step) + abs(bend) > 2 * notable:
            state[BIG_STEPS] += 1
            state[STEP_SQUARES] += step * step
            state[BEND_SQUARES] += bend * bend
    state[_SPIKE_LEFT], state[_RUN_FLAG], state[_SOUND_RUN] = spike_left, run_flag, sound_run
    present = np.uint8(0)
    for place in range(len(flags)):
        present = np.uint8(present | flags[place])
    if has_speed:
        if present & FLAT:
            is_kept = flags != FLAT
            _follow_power(values[start:end][is_kept], speeds_rpm[start:end][is_kept], state, smoothing)
        else:
            _follow_power(values[start:end], speeds_rpm[start:end], state, smoothing)
    return int(present)


@compiled
def _follow_power(values: Floats, speeds_rpm: Floats, state: Floats, smoothing: float) -> None:
    """The extremes of the smoothed product of signal and speed."""
    power, least, most = state[_POWER], state[LEAST_POWER], state[MOST_POWER]
    group = max(1, int(_SMOOTHING_A_GROUP / smoothing))  # summing is quicker than filtering
    total, summed = state[_GROUP_SUM], int(state[_GROUP_SAMPLES])
    first = 0
    while first < len(values):
        count = min(group - summed, len(values) - first)
        fetch_ahead(values, first, _STRIDE)
        fetch_ahead(speeds_rpm, first + count - 1, 1)
        for offset in range(count):
            total = add_in_any_order(total, (values[np.uint64(first + offset)] + _GRID) - _GRID)
        first, summed = first + count, summed + count
        if summed == group:
            # The 1e-30 keeps a long rest from decaying into subnormal numbers, which are slow.
            power = (1 - group * smoothing) * power + (smoothing * total * speeds_rpm[first - 1] + 1e-30)
            least, most, total, summed = min(least, power), max(most, power), 0.0, 0
    state[_POWER], state[LEAST_POWER], state[MOST_POWER] = power, least, most
    state[_GROUP_SUM], state[_GROUP_SAMPLES] = total, summed


@dataclass(frozen=True)
class Flagged:
    block: Block  # as it came
    flags: FaultFlags
    mended: Floats  # the values, with each spike put on the line between its neighbours
    present: int  # all its flags, or'ed


class Screen:
    """Gives the samples back with their flags, about a second late.

    `notable` is a jump that matters in the signal's own unit. Smaller ones are judged by the signal's range so far.
    In a slow log nothing is flagged.
    """

    def __init__(self, sample_rate_hz: float, has_speed: bool, notable: float = math.inf) -> None:
        self._flat_samples = min(max(round(_FLAT_S * sample_rate_hz), 2 * _NEIGHBOURS), _MAX_FLAT_SAMPLES)
        smoothing = min(1.0, 1 / (_SMOOTHING_S * sample_rate_hz))
        self._settings = self._flat_samples, notable, smoothing, has_speed, is_slow_log(sample_rate_hz)
        self._held = EMPTY_BLOCK
        self._held_mended: Floats = np.empty(0)
        self._returned = 0  # of those held, which are kept as neighbours
        self.state: Floats = np.zeros(_SOUND_RUN + 1)
        self.state[[TOP, BOTTOM, LEAST_STEP]] = -math.inf, math.inf, math.inf

    def feed(self, block: Block) -> list[Flagged]:
        # Only the head of a long block is joined to what is held: copying the rest would cost more than marking it.
        head = self._flat_samples + 2 * _NEIGHBOURS
        first = self._advance(Block.join([self._held, block[:head]]), self._flat_samples)
        return [first, self._advance(block, self._flat_samples)] if len(block) > head else [first]

    def finish(self) -> Flagged:
        return self._advance(self._held, 0)

    def over(self, blocks: Iterable[Block]) -> Iterator[Flagged]:
        for block in blocks:
            yield from self.feed(block)
        yield self.finish()

    def _advance(self, known: Block, held_back: int) -> Flagged:
        """`known` starts with the samples that are held."""
        start = self._returned
        stop = max(start, len(known) - held_back)
        flags = np.zeros(stop - start, np.uint8)
        places, speeds_rpm = known.places, np.ascontiguousarray(known.speed_rpm)
        # The values are copied only if there is a spike to mend, which is seldom.
        mended, state, present = np.require(known.values, np.float64, ["C", "W"]), self.state.copy(), _MUST_MEND
        if np.array_equal(self._held_mended, self._held.values):
            present = _flag(mended, places, speeds_rpm, start, flags, self.state, *self._settings, False)
        if present == _MUST_MEND:
            mended, self.state[:] = np.concatenate((self._held_mended, known.values[len(self._held) :])), state
            present = _flag(mended, places, speeds_rpm, start, flags, self.state, *self._settings, True)
        keep_from = max(0, stop - 2 * _NEIGHBOURS)
        self._held, self._held_mended = known[keep_from:].copy(), mended[keep_from:].copy()
        self._returned = stop - keep_from
        return Flagged(known[start:stop], flags, mended[start:stop], present)
