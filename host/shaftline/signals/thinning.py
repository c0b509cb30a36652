"""Summaries of any length of signal in bounded memory, for plots. Bins double in width as the signal grows."""

import numpy as np

from ..base.arrays import Floats, Integers
from ..base.compiled import compiled
from ..base.loops import first_place, span
from .block import Block, Places
from .places import number_at

MAX_BINS = 1 << 14


@compiled
def _extremes_of_each_bin(places: Places, values: Floats, shift: int) -> Integers:
    """The indexes of each bin's first least and first greatest value, in order."""
    bins = (number_at(places, len(values) - 1) >> shift) - (number_at(places, 0) >> shift) + 1
    kept = np.empty(min(len(values), 2 * bins), np.int64)
    count = first = 0
    while first < len(values):
        number = number_at(places, first)
        next_number = ((number >> shift) + 1) << shift
        end = min(len(values), first + next_number - number)
        if number_at(places, end - 1) >= next_number:  # there is a gap
            end = first + int(np.searchsorted(places.numbers[first:end], next_number))
        low, high = span(values, first, end)
        least, most = first_place(values[:end], first, low), first_place(values[:end], first, high)
        kept[count] = min(least, most)
        count += 1 + (least != most)
        kept[count - 1] = max(least, most)
        first = end
    return kept[:count]


class Envelope:
    """The least and the greatest sample of each bin, at their own times, so that no peak is lost."""

    def __init__(self, max_bins: int = MAX_BINS) -> None:
        self._max_bins = max_bins
        self._shift = 0
        self._numbers: Integers = np.empty(0, np.int64)
        self.time_s: Floats = np.empty(0)
        self.values: Floats = np.empty(0)

    @property
    def samples_per_bin(self) -> int:
        return 1 << self._shift

    def add(self, block: Block) -> None:
        if not len(block):
            return
        first = int(self._numbers[0]) if len(self._numbers) else block.number_at(0)
        settled = max(0, len(self._numbers) - 2)  # only the last bin can still change
        while (block.number_at(-1) >> self._shift) - (first >> self._shift) >= self._max_bins:
            self._shift, settled = self._shift + 1, 0
        new = block[_extremes_of_each_bin(block.places, np.require(block.values, np.float64, ["C", "W"]), self._shift)]
        numbers = np.concatenate((self._numbers[settled:], new.number))
        time_s = np.concatenate((self.time_s[settled:], new.time_s))
        values = np.concatenate((self.values[settled:], new.values))
        kept = _extremes_of_each_bin(Places(numbers, time_s), values, self._shift)
        self._numbers = np.concatenate((self._numbers[:settled], numbers[kept]))
        self.time_s = np.concatenate((self.time_s[:settled], time_s[kept]))
        self.values = np.concatenate((self.values[:settled], values[kept]))


class TimeTotals:
    """Amounts summed in bins of time. They may come in any order."""

    def __init__(self, bins: int = 2048) -> None:
        self._bin_s = 2.0**-10
        self._totals: Floats = np.zeros(bins)

    def add(self, time_s: Floats, amounts: Floats) -> None:
        bins = len(self._totals)
        while len(time_s) and time_s.max() >= bins * self._bin_s:
            self._totals = np.concatenate((self._totals.reshape(-1, 2).sum(axis=1), np.zeros(bins // 2)))
            self._bin_s *= 2
        self._totals += np.bincount(np.maximum(time_s / self._bin_s, 0).astype(np.int64), amounts, bins)

    def running_total(self, end_s: float) -> tuple[Floats, Floats]:
        bins = min(len(self._totals), int(end_s / self._bin_s) + 1)
        times_s = np.append(self._bin_s * np.arange(bins), end_s)
        return times_s, np.concatenate(([0.0], np.cumsum(self._totals[:bins])))


class AmplitudeSpectrum:
    """How many cycles reach each amplitude, in steps of about 1 %."""

    _STEPS_PER_DECADE = 200
    _LEAST_DECADE, _DECADES = -6, 12

    def __init__(self) -> None:
        self._counts: Floats = np.zeros(self._STEPS_PER_DECADE * self._DECADES)

    def add(self, amplitudes: Floats, counts: Floats) -> None:
        steps = (np.log10(np.maximum(amplitudes, 1e-300)) - self._LEAST_DECADE) * self._STEPS_PER_DECADE
        self._counts += np.bincount(
            np.clip(steps, 0, len(self._counts) - 1).astype(np.int64), counts, len(self._counts)
        )

    def exceedances(self) -> tuple[Floats, Floats]:
        """The top of each step that holds a cycle, largest first, and the cycles in it or above."""
        steps = np.flatnonzero(self._counts)[::-1]
        return 10.0 ** ((steps + 1) / self._STEPS_PER_DECADE + self._LEAST_DECADE), np.cumsum(self._counts[steps])
