"""Finds where a signal turns, 64 samples at a time and with no branch a sample. A flat top turns at its last sample."""

import math

import numpy as np
from numba.cpython.unsafe.numbers import trailing_zeros

from ...base.arrays import Floats, Integers
from ...base.compiled import compiled
from ...base.vectors import fetch_ahead

_WORD = 64
# Indexes are unsigned, which spares numba's test for a negative one.
_ZERO, _ONE, _LAST_BIT = np.uint64(0), np.uint64(1), np.uint64(_WORD - 1)


@compiled
def _find(
    samples: Floats, first_index: int, previous: float, slope: int, values: Floats, indexes: Integers
) -> tuple[int, int, bool]:
    """The reversals found, the slope at the end, and whether every sample is finite."""
    found, offset, all_finite = _ZERO, 0, True
    while offset < len(samples):
        if offset and slope and offset + _WORD <= len(samples):
            base, rises, falls, finite = np.uint64(offset), _ZERO, _ZERO, _ONE
            fetch_ahead(samples, offset, _WORD)
            for bit in range(_WORD):  # compiles to vector comparisons
                sample, before = samples[base + np.uint64(bit)], samples[base + np.uint64(bit) - _ONE]
                rises |= np.uint64(sample > before) << np.uint64(bit)
                falls |= np.uint64(sample < before) << np.uint64(bit)
                finite &= np.uint64(abs(sample) < math.inf)
            # A slope runs on through flat steps as a carry runs through an adder: a rise makes one, a fall ends it.
            flats = ~(rises | falls)
            was_rising = ((rises | flats) + rises + np.uint64(slope > 0)) ^ flats
            slope = 1 if (rises | (flats & was_rising)) >> _LAST_BIT else -1
            turns = (rises & ~was_rising) | (falls & was_rising)
            while turns:
                at = base + np.uint64(trailing_zeros(turns)) - _ONE
                values[found], indexes[found] = samples[at], first_index + np.int64(at)
                found += _ONE
                turns &= turns - _ONE
            offset += _WORD
            all_finite &= finite == _ONE
        else:
            sample, before = samples[offset], samples[offset - 1] if offset else previous
            step = (sample > before) - (sample < before)
            values[found], indexes[found] = before, first_index + offset - 1
            found += np.uint64(step * slope < 0)
            slope = step if step else slope
            offset += 1
            all_finite &= abs(sample) < math.inf
    return int(found), slope, all_finite


class NotFiniteError(ValueError):
    pass


class ReversalFinder:
    """The first and the last sample count as reversals, unless the signal is constant."""

    def __init__(self) -> None:
        self._previous = 0.0
        self._slope = 0
        self.sample_count = 0

    def feed(self, samples: Floats) -> tuple[Floats, Integers]:
        """The value and the index of each reversal that these samples show."""
        values, indexes = np.empty(len(samples) + 1), np.empty(len(samples) + 1, np.int64)
        if not len(samples):
            return values[:0], indexes[:0]
        start = int(not self.sample_count)
        if start:
            self._previous = values[0] = float(samples[0])
            indexes[0] = 0
        found, self._slope, all_finite = _find(
            np.ascontiguousarray(samples, dtype=np.float64),
            self.sample_count,
            self._previous,
            self._slope,
            values[start:],
            indexes[start:],
        )
        if not all_finite:
            at = int(np.argmin(np.isfinite(samples)))
            raise NotFiniteError(f"sample {self.sample_count + at} is {samples[at]}")
        self._previous = float(samples[-1])
        self.sample_count += len(samples)
        return values[: start + found], indexes[: start + found]

    def finish(self) -> tuple[Floats, Integers]:
        count = int(bool(self._slope))
        return np.full(count, self._previous), np.full(count, self.sample_count - 1, np.int64)
