"""The times at which a sampled signal's pulses rise."""

import math
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Flags, Floats

_BOUNCE_SHARE = 0.1
_NEIGHBOURS = 4


@dataclass(frozen=True)
class Trigger:
    """A pulse rises through `high`, having been below `low` since the last."""

    low: float
    high: float


class EdgeFinder:
    def __init__(self, trigger: Trigger, gap_s: float) -> None:
        """No edge is timed across a step longer than `gap_s`."""
        self._trigger = trigger
        self._gap_s = gap_s
        self._last_s = self._last = math.nan
        self._is_armed = False

    def feed(self, times_s: Floats, values: Floats) -> Floats:
        """Each edge lies on the straight line between the samples around it."""
        times_s, values = np.append(self._last_s, times_s), np.append(self._last, values)
        self._last_s, self._last = float(times_s[-1]), float(values[-1])
        high, is_low = self._trigger.high, values < self._trigger.low
        ups = np.flatnonzero((values[:-1] <= high) & (values[1:] > high))
        # The falls between one rise and the next; a first sample has none before it, and is not low.
        falls = np.searchsorted(np.flatnonzero(is_low[1:] & ~is_low[:-1]), np.append(ups, len(values)))
        is_armed = np.diff(falls, prepend=-self._is_armed) > 0
        self._is_armed = bool(is_armed[-1])
        ups = ups[is_armed[:-1]]
        steps_s = times_s[ups + 1] - times_s[ups]
        edges_s = times_s[ups] + steps_s * (high - values[ups]) / (values[ups + 1] - values[ups])
        return edges_s[steps_s <= self._gap_s]


def without_bounces(edges_s: Floats) -> Floats:
    """Leaves out an edge that follows another far sooner than the pulses on both sides of it do."""
    steps_s = np.diff(edges_s)
    if len(steps_s) < 5:
        return edges_s
    padded = np.pad(steps_s, _NEIGHBOURS, mode="reflect")
    longest_s = np.lib.stride_tricks.sliding_window_view(padded, _NEIGHBOURS).max(axis=1)
    usual_s = np.minimum(longest_s[: len(steps_s)], longest_s[_NEIGHBOURS + 1 :])
    is_kept: Flags = np.append(True, steps_s > _BOUNCE_SHARE * usual_s)
    # Of a lone pair, the first is the stray one if the second lies much more evenly between its neighbours.
    pairs = np.flatnonzero(~is_kept[3:-2] & is_kept[1:-4] & is_kept[2:-3] & is_kept[4:-1] & is_kept[5:]) + 2
    lead_s = steps_s[pairs + 1] - steps_s[pairs - 1]
    early = pairs[np.abs(lead_s - steps_s[pairs]) < 0.5 * np.abs(lead_s + steps_s[pairs])]
    is_kept[early], is_kept[early + 1] = False, True
    return edges_s[is_kept]
