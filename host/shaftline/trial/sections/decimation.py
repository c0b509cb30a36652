"""Lowers a signal's rate to what torsional vibration needs, and keeps account of what that leaves out."""

import numpy as np

from ...base.arrays import Floats
from ...base.compiled import compiled
from ...signals.block import Block, Places
from ...signals.places import number_at, time_at

NUMBER, TIME, SPEED, LEFT_OUT, VALUE = range(5)  # the rows of a result
_NEXT, _LAST, _PHASE, _CENTRES, _RISING, _FALLING = range(4, 10)  # after the open centre's first four


@compiled
def _decimate(places: Places, values: Floats, speeds_rpm: Floats, factor: int, state: Floats, rows: Floats) -> int:
    """A triangular mean about every `factor`th sample. It runs straight across a gap of less than that many."""
    following, phase, centres = int(state[_NEXT]), int(state[_PHASE]), int(state[_CENTRES])
    last, rising, falling, count, index = state[_LAST], state[_RISING], state[_FALLING], 0, 0
    while index < len(values):
        # The usual case: the samples up to the next centre follow each other.
        run = min(factor - phase, len(values) - index) if phase else 0
        if run and number_at(places, index + run - 1) == following + run - 1:
            for step in range(run):
                last = values[np.uint64(index + step)]
                rising += (phase + step) * last
                falling += (factor - phase - step) * last
            index, following, phase = index + run, following + run, (phase + run) % factor
            continue
        missing = number_at(places, index) - following
        if not 0 <= missing < factor or not centres:
            following, phase, centres, rising, missing = number_at(places, index), 0, 0, 0.0, 0
        last = last + (values[index] - last) / (missing + 1) if missing else values[index]
        if phase:
            rising, falling = rising + phase * last, falling + (factor - phase) * last
        else:
            if centres > 1:
                rows[VALUE, count] = mean = falling / factor**2
                rows[NUMBER, count], rows[TIME, count], rows[SPEED, count] = state[NUMBER], state[TIME], state[SPEED]
                rows[LEFT_OUT, count] = state[LEFT_OUT] - mean
                count += 1
            state[NUMBER], state[TIME], state[SPEED] = following // factor, time_at(places, index), speeds_rpm[index]
            state[LEFT_OUT], centres = last, min(centres + 1, 2)
            rising, falling = 0.0, rising + factor * last
        index, following, phase = index + (missing == 0), following + 1, (phase + 1) % factor
    state[_NEXT], state[_PHASE], state[_CENTRES] = following, phase, centres
    state[_LAST], state[_RISING], state[_FALLING] = last, rising, falling
    return count


class Decimator:
    def __init__(self, factor: int) -> None:
        self._factor = factor
        self._state: Floats = np.zeros(_FALLING + 1)

    def feed(self, block: Block) -> Floats:
        most = min(len(block), (block.number_at(-1) - block.number_at(0)) // self._factor) + 3
        rows = np.empty((VALUE + 1, most))
        values, speeds_rpm = map(np.ascontiguousarray, (block.values, block.speed_rpm))
        count = _decimate(block.places, values, speeds_rpm, self._factor, self._state, rows)
        return rows[:, :count]

    def kept(self, cycles_a_result: Floats) -> Floats:
        """The share of a sine's amplitude that comes through."""
        return (np.sinc(cycles_a_result) / np.sinc(cycles_a_result / self._factor)) ** 2
