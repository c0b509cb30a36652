"""Cuts a record into phases, and finds its crash asterns. The phases are those of Choi et al. (2023)."""

from collections.abc import Iterator
from dataclasses import dataclass
from itertools import pairwise

import numpy as np

from ...base.arrays import Flags, true_runs
from ...signals.block import ShipSpeed
from ..fatigue.method import MeanStressLaw
from .log import Ticks

STANDSTILL_KN = 0.5
# Shares of MCR speed.
_TURNING = 0.02
_LEAST_APPROACH = 0.3
_LEAST_ASTERN = 0.1
_SHORTEST_S = 5.0  # a briefer stop or turn is part of what surrounds it
_LONGEST_COAST_S = 1800.0
_LONGEST_LOG_GAP_S = 30.0


@dataclass(frozen=True)
class Phase:
    name: str
    start_s: float
    end_s: float
    damage: float
    end_known: bool  # False for braking that may hide a standstill and going astern


@dataclass(frozen=True)
class CrashAstern:
    start_s: float  # the engine is stopped
    reversal_s: float
    end_s: float  # the shaft stops turning astern, or the record ends
    approach_speed_rpm: float
    damage: float


def find_phases(ticks: Ticks, law: MeanStressLaw, ship: ShipSpeed | None) -> tuple[list[Phase], list[CrashAstern]]:
    """The phases cover the record without a break, so their damage adds up to the whole."""
    runs = _runs_of_turning(ticks, law.mcr_speed_rpm)
    cuts: dict[int, tuple[str, bool]] = {
        first: (("astern", "stopped", "ahead")[way + 1], True) for first, _, way in runs
    }
    driving = _is_driving(ticks, law)
    crashes = []
    for place, (first, end, way) in enumerate(runs):
        if way >= 0:
            continue
        ahead = next((run for run in runs[max(0, place - 2) : place] if run[2] > 0), None)
        is_crash = False
        if ahead and ticks.time_s(first) - ticks.time_s(ahead[1]) < _LONGEST_COAST_S:
            stop = _engine_stop(ticks, driving, ahead[0], ahead[1])
            if stop < ahead[1]:
                cuts[stop] = ("windmilling", True)
            approach_rpm = float(
                np.median(ticks.speed_rpm[max(ahead[0], stop - ticks.count(10)) : max(stop, ahead[0] + 1)])
            )
            is_crash = (
                stop > ahead[0]
                and approach_rpm >= _LEAST_APPROACH * law.mcr_speed_rpm
                and -ticks.speed_rpm[first:end].min() >= _LEAST_ASTERN * law.mcr_speed_rpm
            )
            if is_crash:
                times_s = ticks.time_s(stop), ticks.time_s(first), ticks.time_s(end)
                crashes.append(CrashAstern(*times_s, approach_rpm, float(ticks.damage[stop:end].sum())))
            cuts[first] = ("braking", False)
        cuts.update(_by_ship_speed(ticks, ship, first, end))
    phases = [
        Phase(
            cuts[first][0], ticks.time_s(first), ticks.time_s(end), float(ticks.damage[first:end].sum()), cuts[first][1]
        )
        for first, end in pairwise([*sorted(cuts), len(ticks)])
    ]
    return phases, crashes


def _runs_of_turning(ticks: Ticks, mcr_speed_rpm: float) -> list[tuple[int, int, int]]:
    """First tick, end tick and way: 1 ahead, −1 astern, 0 stopped. Neighbours differ."""
    speed_rpm = ticks.smoothed(ticks.speed_rpm, 1.0)
    ways = np.where(np.abs(speed_rpm) > _TURNING * mcr_speed_rpm, np.sign(speed_rpm), 0).astype(np.int64)
    bounds = [0, *(np.flatnonzero(np.diff(ways)) + 1).tolist(), len(ways)]
    lasting = [(first, end) for first, end in pairwise(bounds) if end - first >= ticks.count(_SHORTEST_S)]
    runs: list[tuple[int, int, int]] = []
    for first, end in lasting or [max(pairwise(bounds), key=lambda run: run[1] - run[0])]:
        way = int(ways[first])
        if runs and runs[-1][2] == way:
            runs[-1] = (runs[-1][0], end, way)
        elif runs:
            cut = (
                first
                if way * runs[-1][2] >= 0
                else runs[-1][1] + int(np.argmin(np.abs(speed_rpm[runs[-1][1] : first + 1])))
            )
            runs[-1:] = [(runs[-1][0], cut, runs[-1][2]), (cut, end, way)]
        else:
            runs.append((0, end, way))
    runs[-1] = (runs[-1][0], len(ways), runs[-1][2])
    return runs


def _is_driving(ticks: Ticks, law: MeanStressLaw) -> Flags:
    """The shaft carries a fair share of what the propeller law asks at its speed."""
    needed_mpa = np.maximum(0.3 * law.mean_mpa(ticks.speed_rpm), 0.02 * law.mcr_stress_mpa)
    return ticks.smoothed(ticks.stress_mpa, 2.0) > needed_mpa


def _engine_stop(ticks: Ticks, driving: Flags, first: int, end: int) -> int:
    """The tick at which the torque of a run ahead begins its last fall."""
    starts, lasts = true_runs(driving[first:end])
    lasting = lasts[lasts - starts >= ticks.count(_SHORTEST_S)]
    if not len(lasting):
        return first
    idle = first + int(lasting[-1]) + 1
    speed_rpm = ticks.speed_rpm[first:idle]
    if (
        end - idle < ticks.count(_SHORTEST_S)
        and speed_rpm[-min(len(speed_rpm), ticks.count(10))] < 0.5 * speed_rpm.max()
    ):
        # Driving at a crawl to the very reversal is what a wrong zero looks like, so go by the speed.
        return first + int(np.flatnonzero(speed_rpm >= 0.95 * np.quantile(speed_rpm, 0.95))[-1]) + 1
    earliest = max(first, idle - ticks.count(10))
    level_mpa = np.median(ticks.stress_mpa[max(first, earliest - ticks.count(10)) : earliest + 1])
    held = np.flatnonzero(ticks.smoothed(ticks.stress_mpa[earliest:idle], 1.0) >= 0.85 * level_mpa)
    return earliest + int(held[-1]) + 1 if len(held) else idle


def _by_ship_speed(
    ticks: Ticks, ship: ShipSpeed | None, first: int, end: int
) -> Iterator[tuple[int, tuple[str, bool]]]:
    """The phases of a run astern. Speed over ground has no sign, so the ship has stopped where it is least."""
    if ship is None:
        return
    times_s = ticks.start_s + (np.arange(first, end) + 0.5) * ticks.tick_s
    after = np.minimum(np.searchsorted(ship.time_s, times_s), len(ship.time_s) - 1)
    nearest_s = np.minimum(
        np.abs(ship.time_s[after] - times_s), np.abs(ship.time_s[np.maximum(after - 1, 0)] - times_s)
    )
    is_logged = nearest_s <= _LONGEST_LOG_GAP_S / 2
    speed_kn = np.where(is_logged, ticks.smoothed(np.interp(times_s, ship.time_s, np.abs(ship.speed_kn)), 8.0), np.inf)
    if not is_logged.any():
        return
    least = int(np.argmin(speed_kn))
    rises = speed_kn[least:][is_logged[least:]].max() > speed_kn[least] + STANDSTILL_KN
    if speed_kn[least] > STANDSTILL_KN and not rises:
        if speed_kn[is_logged][0] > speed_kn[least] + STANDSTILL_KN:
            yield first, ("braking", bool(is_logged[-1]))
        return
    # In a current or a sideways drift the least speed is not zero.
    slow = np.flatnonzero(speed_kn <= max(STANDSTILL_KN, np.hypot(speed_kn[least], 0.6 * STANDSTILL_KN)))
    begins, ends = int(slow[0]), int(slow[-1]) + 1
    if not is_logged[max(0, begins - 1) : ends + 1].all():
        return
    if begins:
        yield first, ("braking", True)
    yield first + begins, ("standstill" if begins or speed_kn[least] <= STANDSTILL_KN else "astern", True)
    if first + ends < end and (begins or speed_kn[least] <= STANDSTILL_KN):
        yield first + ends, ("astern", True)
