"""Tells the ringing after a shock, such as a clutch's, from vibration that belongs to a speed."""

import numpy as np

from ...base.arrays import Flags
from .swings import Swings, no_swings

_LONGEST_S = 10.0
_KEPT = 1000
# A resonance grows only as the speed moves: by less than exp(1 + this × the share by which it moved).
_GROWTH_PER_SPEED = 15.0


class RingingFinder:
    """A shock is a leap in amplitude that dies away again. Swings are held back until it has, or has failed to."""

    def __init__(self, sample_rate_hz: float, least_mpa: float) -> None:
        self.spans_s: list[tuple[float, float]] = []
        self._least_mpa = least_mpa
        self._held = no_swings(sample_rate_hz)
        self._given = 0  # of those held, which are kept to compare with

    def feed(self, new: Swings, *, is_last: bool = False) -> tuple[Swings, Flags]:
        swings, start = self._held + new, self._given
        amplitudes_mpa, starts_s = swings.amplitude_mpa, swings.start_s
        rings, end = np.zeros(len(swings), np.bool_), len(swings)
        for first in (start + np.flatnonzero(self._leaps(swings)[start:])).tolist():
            if rings[first]:
                continue
            within = int(np.searchsorted(starts_s, starts_s[first] + _LONGEST_S))
            after_mpa, before_mpa = amplitudes_mpa[first:within], amplitudes_mpa[max(0, first - 2) : first].min()
            died = np.flatnonzero(after_mpa < np.maximum(1.5 * before_mpa, 0.25 * np.maximum.accumulate(after_mpa)))
            died = died[died > 0]
            if len(died):
                rings[first : first + died[0]] = True
                if len(self.spans_s) < _KEPT:
                    self.spans_s.append((float(starts_s[first]), float(starts_s[first + died[0]])))
            elif within == len(swings) and not is_last:
                end = first
                break
        self._held, self._given = swings[max(0, end - 2) :], min(end, 2)
        return swings[start:end], rings[start:end]

    def _leaps(self, swings: Swings) -> Flags:
        amplitudes_mpa, speeds_rpm = swings.amplitude_mpa, np.abs(swings.mean_rpm)
        leaps = np.zeros(len(swings), np.bool_)
        for back in (1, 2):  # a shock may fall at the very end of a cycle
            moved = np.abs(speeds_rpm[back:] - speeds_rpm[:-back]) / np.maximum(speeds_rpm[back:], 1e-9)
            growth = np.exp(1 + _GROWTH_PER_SPEED * np.minimum(moved, 1))
            leaps[back:] |= amplitudes_mpa[back:] > np.maximum(growth * amplitudes_mpa[:-back], self._least_mpa)
        return leaps
