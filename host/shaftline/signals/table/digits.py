"""Restores times that were written with a fixed number of digits, and so grow coarser as they grow.

With six digits, 999.995 is followed by 1000.00, 1000.00, 1000.01: no row is doubled, and none is lost.
"""

import math
from collections.abc import Iterator

import numpy as np

from ...base.arrays import Floats
from ...base.compiled import compiled
from ...formats.table import Rows, Tally

_LEAST_DIGITS = 5  # as MATLAB's csvwrite writes
_DIGITS, _LAST, _HAS_SHOWN = range(3)


@compiled
def _restore(times: Floats, values: Floats, state: Floats, step: float, known_tick: float) -> Floats:
    """Each time is one step after the last, as nearly as its rounding allows."""
    digits, last, has_shown = state[_DIGITS], state[_LAST], state[_HAS_SHOWN]
    finest = 1.01 * max(step, known_tick)
    finest_decade = math.floor(math.log10(finest))
    exact_below = 10 ** (finest_decade + digits)
    restored = times.copy()
    for row, time in enumerate(times):
        if math.isnan(values[row]) and not has_shown:  # another channel's row may well share a time
            continue
        if math.isnan(last) and abs(time) >= exact_below:  # the first times were judged with the rate
            digits = math.floor(math.log10(abs(time))) + 1 - finest_decade
            exact_below = 10.0 ** (finest_decade + digits)
        if abs(time) >= exact_below:
            tick = 10 ** (math.floor(math.log10(abs(time))) + 1 - digits)
            while tick > finest and abs(time / tick - np.rint(time / tick)) > 1e-6:
                digits, tick, exact_below = digits + 1, tick / 10, exact_below * 10
            if tick > finest and abs(last + step - time) < tick / 2 + step:
                restored[row] = min(max(last + step, time - tick / 2), time + tick / 2)
                has_shown = max(has_shown, abs(restored[row] - time) > step / 4)
            elif tick > finest and has_shown:  # after a jump
                restored[row] = time - tick / 2
        last = last + step if math.isnan(time) else restored[row]
    state[_DIGITS], state[_LAST], state[_HAS_SHOWN] = digits, last, has_shown
    return restored


def with_restored_digits(blocks: Iterator[Rows], step: float, known_tick: float, warnings: list[str]) -> Iterator[Rows]:
    """The columns start with the time and the signal. `step` and the clock's `known_tick` are in the time's unit."""
    state = np.array([_LEAST_DIGITS, math.nan, 0.0])
    tally = Tally(warnings, "Times with too few digits to tell the rows apart were spaced evenly")
    for rows in blocks:
        written, values = (np.require(column, requirements=["C", "W"]) for column in rows.values[:2])
        times = _restore(written, values, state, step, known_tick)
        if state[_HAS_SHOWN] and (moved := np.abs(times - written) > step / 4).any():
            tally.add(int(rows.lines[np.argmax(moved)]), int(moved.sum()))
        yield Rows(rows.lines, [times, *rows.values[1:]])
