"""Finds where a controllable-pitch propeller pulls astern while its shaft goes on turning ahead."""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np

from ...base.arrays import Floats, true_runs
from ...signals.block import Block, ShipSpeed
from ..fatigue.method import MeanStressLaw
from .log import Ticks

_SHORTEST_S, _LONGEST_REVERSAL_S = 5.0, 600.0
_LEAST_AHEAD, _LEAST_ASTERN = 0.3, 0.1  # of the greatest pitch
_LEAST_SPEED = 0.3  # of MCR speed
_LEAST_APPROACH_KN = 3.0
_SLOWED_TO = 0.35  # of the ship's approach speed


@dataclass(frozen=True)
class PitchReversal:
    """In ticks."""

    start: int  # the pitch begins to come off
    reversal: int
    end: int
    is_crash: bool


def by_pitch(ticks: Ticks, law: MeanStressLaw, pitch: Iterable[Block]) -> Iterator[PitchReversal]:
    """`pitch` is in any unit, positive ahead."""
    sums, counts = np.zeros((2, len(ticks)))
    for block in pitch:
        places = np.floor((block.time_s - ticks.start_s) / ticks.tick_s).astype(np.int64)
        inside = (places >= 0) & (places < len(ticks))
        sums += np.bincount(places[inside], block.values[inside], len(ticks))
        counts += np.bincount(places[inside], minlength=len(ticks))
    if not sums.any():
        return
    shares = np.interp(np.arange(len(ticks)), np.flatnonzero(counts), sums[counts > 0] / counts[counts > 0])
    shares /= np.abs(shares).max()
    turns = ticks.speed_rpm > 0.1 * law.mcr_speed_rpm
    since = 0
    for first, last in zip(*(ends.tolist() for ends in true_runs((shares < 0) & turns)), strict=True):
        if last + 1 - first < ticks.count(_SHORTEST_S) or -shares[first : last + 1].min() < _LEAST_ASTERN:
            continue
        earliest, since = max(since, first - ticks.count(_LONGEST_REVERSAL_S)), last + 1
        ahead = np.flatnonzero(shares[earliest:first] >= _LEAST_AHEAD)
        if not len(ahead):
            yield PitchReversal(first, first, last + 1, is_crash=False)
            continue
        start = _top_of_fall(ticks, shares, earliest, earliest + int(ahead[-1]), 0.02)
        yield PitchReversal(start, first, last + 1, bool(ticks.speed_rpm[start] >= _LEAST_SPEED * law.mcr_speed_rpm))


def by_torque(ticks: Ticks, law: MeanStressLaw, ship: ShipSpeed) -> Iterator[PitchReversal]:
    """The torque dips as the pitch passes zero. When it is back and the ship still loses her way, it pulls astern."""
    speed_kn = ticks.smoothed(np.interp(ticks.middles_s, ship.time_s, np.abs(ship.speed_kn)), 8.0)
    stress_mpa, since = ticks.smoothed(ticks.stress_mpa, 2.0), 0
    while since < len(ticks):
        fastest_kn = np.maximum.accumulate(speed_kn[since:])
        slowed = np.flatnonzero((fastest_kn >= _LEAST_APPROACH_KN) & (speed_kn[since:] < _SLOWED_TO * fastest_kn))
        if not len(slowed):
            return
        earliest, since, approach_kn = since, since + int(slowed[0]), fastest_kn[slowed[0]]
        leaving = earliest + int(np.flatnonzero(speed_kn[earliest:since] >= 0.9 * approach_kn)[-1])
        earliest = max(earliest, leaving - ticks.count(_LONGEST_REVERSAL_S / 5))
        dip = earliest + int(np.argmin(stress_mpa[earliest:since]))
        if dip == earliest or ticks.speed_rpm[earliest:since].min() < _LEAST_SPEED * law.mcr_speed_rpm:
            continue
        ahead_mpa, astern_mpa = (part - stress_mpa[dip] for part in (stress_mpa[earliest:dip], stress_mpa[dip:since]))
        level_mpa = float(np.median(astern_mpa))
        if ahead_mpa.max() < 0.5 * stress_mpa[earliest:dip].max() or level_mpa < 0.2 * ahead_mpa.max():
            continue
        falling = earliest + int(np.flatnonzero(ahead_mpa >= 0.5 * ahead_mpa.max())[-1])
        eased = np.flatnonzero(stress_mpa[since:] - stress_mpa[dip] < 0.3 * level_mpa)
        start = _top_of_fall(ticks, stress_mpa, earliest, falling, 0.05 * float(ahead_mpa.max()))
        since = since + int(eased[0]) if len(eased) else len(ticks)
        yield PitchReversal(start, dip, since, is_crash=True)


def _top_of_fall(ticks: Ticks, values: Floats, earliest: int, falling: int, slack: float) -> int:
    """Back from a tick within a fall to where it began."""
    top, step = falling, ticks.count(10.0)
    while top > earliest and values[max(earliest, top - step)] > values[top] + slack:
        top = max(earliest, top - step)
    return top + int(np.flatnonzero(values[top : falling + 1] >= values[top] - slack)[-1])
